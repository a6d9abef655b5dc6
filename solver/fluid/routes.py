"""The three ways to a threshold: the wait rises to it, falls to it, or a caller endures it."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np

from .. import work
from ..model.checks import Array
from ..model.queue import Queue
from . import slabs
from .blocks import Blocks, expand, fundamental, identity, inverse, matmul
from .boundary import fewest_busy
from .staircase import Staircase

LevelZero = tuple[Blocks, Blocks]  # Φ(0) and T(0)

# A climb is exponential with rate k, so it passes this many times 1/k with a chance under 1e-13.
_LONGEST_CLIMB = 30


@dataclass(frozen=True)
class Route(ABC):
    """P(reached by t) = direct(t) + the inverse of `transform`, taken at t − delay.

    The start is the level a = `wait`, with π over the busy agents, [s + 1], and θ over the phases,
    [m]. π is all 0 if a > 0.
    """

    queue: Queue
    thresholds: Array  # distinct and rising
    horizons: Array
    wait: float
    busy: Array  # π
    phases: Array  # θ

    @abstractmethod
    def needed_levels(self) -> Array:
        """Levels that must be edges, the lowest and highest that matter among them."""

    @abstractmethod
    def transform(self, stairs: Staircase, z: Blocks, at_zero: LevelZero) -> Blocks:
        """E exp(−z(τ − delay)) over the paths that `direct` leaves out, as [threshold, z]."""

    def delays(self) -> Array:
        """The time max(a − b, 0) that the fall to each threshold b must take, [threshold]."""
        return np.maximum(self.wait - self.thresholds, 0)

    def direct(self, stairs: Staircase) -> Array:
        """The part of the chance that needs no inversion, [horizon, threshold]. By default none."""
        return np.zeros((len(self.horizons), len(self.thresholds)))

    def by_count(self) -> Array:
        """The start's mass at level 0, by busy agents and phase: πᵀθ, [s + 1, m]."""
        return np.outer(self.busy, self.phases)

    def by_level(self) -> dict[float, Array]:
        """The start's mass at each level above 0, [m]."""
        return {self.wait: self.phases}

    def busy_counts(self) -> range:
        """The numbers of busy agents that the centre can pass through."""
        fewest = int(np.argmax(np.append(self.by_count().any(axis=1), True)))
        return range(fewest_busy(self.queue, min(fewest, self.queue.agents - 1)), self.queue.agents)

    def level_zero(self, z: Blocks) -> LevelZero:
        """Φ(0) as [m, m, z] and T(0) as [1, m, z], by a recursion over the busy agents:

            F_i = (zI − C + iμ(I − F_{i−1}))⁻¹ D,
            Φ(0) = F_{s−1},        T(0) = Σ π_i θ F_i ⋯ F_{s−1}.

        F_i is the transform of the time from i busy agents to i + 1. Starting from F = I stops the
        count from falling below the first of `busy_counts`.
        """
        C, D = expand(self.queue.arrivals.C, 1), expand(self.queue.arrivals.D, 1)
        mass, eye = self.by_count(), identity(C)
        base, F = z * eye - C, eye
        T, started = np.zeros((1, len(C), len(z)), dtype=complex), False
        for i in self.busy_counts():
            F = matmul(inverse(base + i / self.queue.agent_time * (eye - F)), D)
            if mass[i].any():
                T, started = T + expand(mass[i, None], 1), True
            if started:
                T = matmul(T, F)
            if i % 64 == 0:
                work.report()
        return F, T + expand(mass[-1:], 1)

    def _climb(self, stairs: Staircase, z: Blocks, at_zero: LevelZero) -> dict[float, LevelZero]:
        """Φ, [m, m, z], and T, [1, m, z], at 0 and at each threshold. Up through each slab,

            Y = (I − RuΦ₀)⁻¹Tu,        Φ₁ = Rd + TdΦ₀Y,        T₁ = T₀Y.

        T gains θΦ(a) at a start a > 0, so it is meant only for thresholds above the start.
        """
        (phi, T), wanted, starts = at_zero, set(self.thresholds), self.by_level()
        reached = {0.0: at_zero}
        below = stairs.between(0, self.thresholds[-1])
        rising = slabs.each(slabs.timed_downward, self.queue, below, z, 1, self.needed_levels())
        for level, (Tu, Ru, Td, Rd) in rising:
            Y = matmul(fundamental(matmul(Ru, phi)), Tu)
            phi = Rd + matmul(matmul(Td, phi), Y)
            T = matmul(T, Y)
            if level in starts:
                T = T + matmul(expand(starts[level][None], 1), phi)
            if level in wanted:
                reached[level] = phi, T
        return reached


class Rise(Route):
    """The virtual wait first reaches thresholds above the start."""

    def needed_levels(self) -> Array:
        """0, the start and the thresholds. No path matters once it is above them."""
        return np.array([0, *self.by_level(), *self.thresholds])

    def transform(self, stairs: Staircase, z: Blocks, at_zero: LevelZero) -> Blocks:
        """T(b)e."""
        reached = self._climb(stairs, z, at_zero)
        return np.array([reached[b][1][0].sum(axis=0) for b in self.thresholds])


@dataclass(frozen=True)
class SpreadRise(Rise):
    """A rise from a start that is spread over counts and levels, with its own phases in each.

    Each threshold counts only the mass below it. `wait`, `busy` and `phases` play no part.
    """

    counts: Array
    levels: dict[float, Array]

    def by_count(self) -> Array:
        """The start's mass at level 0, by busy agents and phase, [s + 1, m]."""
        return self.counts

    def by_level(self) -> dict[float, Array]:
        """The start's mass at each level above 0, [m]."""
        return self.levels


class Recovery(Route):
    """The virtual wait first falls to thresholds below the start."""

    def busy_counts(self) -> range:
        """None, since the level is above 0 until it has recovered."""
        return range(0)

    def needed_levels(self) -> Array:
        """The thresholds, the start, and a top above which paths count as never returning."""
        # The level falls at speed 1, so a path that goes this high is back far too late to count.
        k, law = self.queue.capacity, self.queue.patience
        ladder = self.wait + np.geomspace(1 / k, 4 * self.horizons.max() + 1 / k, 100)
        # Nor does one go far where even the highest call rate is below capacity.
        joining = self.queue.arrivals.D.sum(axis=1).max() * np.diff(law.mean_up_to(ladder))
        drop = np.maximum(k * np.diff(ladder) - joining, 0).cumsum()
        top = ladder[1:][min(drop.searchsorted(_LONGEST_CLIMB), len(drop) - 1)]
        return np.array([*self.thresholds, self.wait, top])

    def transform(self, stairs: Staircase, z: Blocks, at_zero: LevelZero) -> Blocks:
        """θ Z ⋯ Z e, with one Z for each slab from a down to b. From Ψ = 0 at the top,

            Z = (I − RdΨ₁)⁻¹Td,        Ψ₀ = Ru + TuΨ₁Z.

        Z is `descent`, and both are [m, m, z]. The slabs time the climbs, which leaves out a − b.
        """
        m = len(self.phases)
        psi, carried = np.zeros((m, m, len(z)), dtype=complex), expand(self.phases[None], 1)
        reached = {}
        falling = slabs.each(slabs.timed_upward, self.queue, stairs, z, -1, self.needed_levels())
        for level, (Tu, Ru, Td, Rd) in falling:
            descent = matmul(fundamental(matmul(Rd, psi)), Td)
            psi = Ru + matmul(matmul(Tu, psi), descent)
            if level < self.wait:
                carried = matmul(carried, descent)
                reached[level] = carried[0].sum(axis=0)
        return np.array([reached[b] for b in self.thresholds])


class Actual(Route):
    """A caller arrives who will be answered after waiting at least the threshold.

    From a start at or above it, that caller may come while the level first falls to the
    threshold. This part ends at a fixed time, which a Fourier series would blur, so it is `direct`.
    """

    def needed_levels(self) -> Array:
        """0, the start, the thresholds, each level a − t that `direct` reads, and a top.

        The top is one longest climb above the thresholds, since no second climb starts there.
        """
        climb = 1 / self.queue.capacity
        passed = self.wait - self.horizons[self.horizons < self.delays().max()]
        above = self.thresholds[-1] + climb * np.array([1, 3, 8, _LONGEST_CLIMB])
        return np.array([0, self.wait, *self.thresholds, *passed, *above])

    def direct(self, stairs: Staircase) -> Array:
        """1 − q(max(a − t, b))e: a caller joins during the first fall. It is 0 for b ≥ a."""
        quiet = self._quiet(stairs)
        ends = np.maximum(self.wait - self.horizons[:, None], self.thresholds)
        levels = np.array(list(quiet))[::-1]
        hit = 1 - np.array(list(quiet.values()))[::-1].sum(axis=1)
        return hit[np.minimum(levels.searchsorted(ends), len(levels) - 1)]

    def transform(self, stairs: Staircase, z: Blocks, at_zero: LevelZero) -> Blocks:
        """T(b)(I − Ψ̃Φ)⁻¹r at each b, with q(b)Φ(b) in place of T(b) for b ≤ a.

        After a climb through b, Ψ̃ is the return to b with nobody joining and r is a caller joining
        first. `both` holds (Ψ̃, r) as [m, m + 1, z], and is swept down from 0 at the top.
        """
        reached, quiet, m = self._climb(stairs, z, at_zero), self._quiet(stairs), len(self.phases)
        both, values = np.zeros((m, m + 1, len(z)), dtype=complex), {}
        top = self.needed_levels()[-1]
        above = stairs.between(self.thresholds[0], top)
        for b, slab in slabs.each(slabs.until_a_caller_joins, self.queue, above, z, -1):
            both = slab.Ru + slab.Tu * matmul(both, slab.Td)
            if b not in reached:
                continue
            psi, r, (phi, T) = both[:, :m], both[:, m:], reached[b]
            if b == 0:
                values[b] = self._first_answered(z, psi, r, quiet[b])
                continue
            first = matmul(expand(quiet[b][None], 1), phi) if b <= self.wait else T
            values[b] = matmul(matmul(first, fundamental(matmul(psi, phi))), r)[0, 0]
        return np.array([values[b] for b in self.thresholds])

    def _first_answered(self, z: Blocks, psi: Blocks, r: Blocks, quiet: Array) -> Blocks:
        """A threshold of 0 is also met by a call that is answered at once.

        With ν = (zI − C)⁻¹d for the next call, it is q(0)((1 − π_s)ν + π_s(r + Ψ̃ν)), as [z].
        """
        C, D = expand(self.queue.arrivals.C, 1), expand(self.queue.arrivals.D, 1)
        next_call = matmul(inverse(z * identity(C) - C), D.sum(axis=1, keepdims=True))
        full = 0 if self.wait else self.busy[-1]
        either = (1 - full) * next_call + full * (r + matmul(psi, next_call))
        return quiet @ either[:, 0]

    def _quiet(self, stairs: Staircase) -> dict[float, Array]:
        """q(x), [m]: θ carried down from the start with nobody joining, at each edge it passes.

        q(a) = θ, and each slab multiplies q by exp((C + GD)h).
        """
        fall = stairs.between(min(self.thresholds[0], self.wait), self.wait)
        carried = {self.wait: (theta := self.phases)}
        if fall.g.size:
            descents = slabs.quiet_descents(self.queue, fall)
            for level, descent in zip(fall.levels[-2::-1], descents[::-1], strict=True):
                carried[level] = theta = theta @ descent
        return carried
