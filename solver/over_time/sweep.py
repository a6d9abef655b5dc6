"""Carry the state forward in time, through one column of cells after another."""

import math
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import count, tee
from typing import NamedTuple

import numpy as np

from .. import limits, work
from ..model.checks import Array
from . import cells
from .cells import Cell, Response
from .free_agents import FreeAgents, likely_counts, thinned
from .polynomials import climb, line

NEGLIGIBLE = 1e-9


class Stretch(NamedTuple):
    """A time of constant calls and staffing, cut into `steps` of length `h`, in t as in τ.

    `pattern` is C and D as the bytes of a [2, m, m] array, so that a stretch can key a cache.
    """

    begin: float
    h: float
    steps: int
    agents: int
    agent_time: float
    pattern: bytes

    def matrices(self) -> Array:
        """The arrivals' C and D, [2, m, m]."""
        return _matrices(self.pattern)


class Place(NamedTuple):
    """A cell's range of τ, in which agents come free at the rate k. An atom has no height."""

    floor: float
    height: float
    k: float


class State(NamedTuple):
    """The masses c, [s, m], by busy agents, and F, [pm], for each place from the present up."""

    c: Array
    F: list[Array]


class SweepStep(NamedTuple):
    """One column. `cells` and `inflows` are those of the places that hold any mass."""

    begin: float
    c: Array  # as polynomials in t, for the highest busy counts, [count, p, m]
    places: list[Place]
    cells: list[Cell]
    inflows: list[Array]
    after: State


def places(stretches: Sequence[Stretch], index: int, step: int = 0) -> Iterator[Place]:
    """The places from that step up. The last stretch has no end, unless it has no agents.

    Where staffing rises, there is an atom for each newcomer: the next to be spoken for.
    """
    while True:
        begin, h, steps, agents, agent_time, _ = stretches[index]
        last = index + 1 == len(stretches)
        numbers = count(step) if last and agents else range(step, steps)
        for n in numbers:
            yield Place(begin + n * h, h, agents / agent_time)
        if last:
            return
        index, step = index + 1, 0
        for _ in range(stretches[index].agents - agents):
            yield Place(stretches[index].begin, height=0.0, k=0.0)


def idle(c: Array) -> Array:
    """Σ (s − n) c_n: the free agents, from the masses of the highest busy counts, [count, ...]."""
    return (c.T @ np.arange(len(c), 0, -1)).T


def climbed(
    F: list[Array], above: Iterator[Place], passing: Array, p: int, starts: Sequence[Array] = ()
) -> list[Array]:
    """F once some mass has climbed, in no time: U' = starts − κU, and κU joins F.

    `passing`, [m], climbs from the present, and `starts`, each [p, m], from the first places.
    """
    (first, last, _, _), result = line(p), []
    for n, place in enumerate(above):
        if n >= len(starts) and np.abs(passing).max() < NEGLIGIBLE / 1000:
            break
        start = starts[n] if n < len(starts) else np.zeros((p, len(passing)))
        if place.height:
            kappa = place.k * place.height
            U = climb(p, kappa).dot(first[:, None] * passing + start)
            stays, passing = kappa * U, last.dot(U)
        else:
            stays, passing = np.outer(np.eye(p)[0], passing), start[0]
        result.append(stays.ravel() + (F[n] if n < len(F) else 0))
    return result + F[len(result) :]


class Sweep:
    """Solves with p coefficients each way in a cell, and keeps the cells that it may meet again.

    With `until_free`, a run ends as soon as an agent is free. It refuses to work past `seconds`.
    A cell is charged as one with `priced` coefficients.
    """

    def __init__(
        self, callers: Response, p: int, m: int, seconds: float, until_free: bool = False
    ) -> None:
        self.callers, self.p, self.m, self.until_free = callers, p, m, until_free
        self.allowed, self.spent, self.priced = seconds, 0.0, p
        self.room = max(24, 4000 // m**2)
        self.held = 0.0  # megabytes of the cells that were solved for this step
        self.cell = lru_cache(self.room)(self._cell)
        self.alike: dict[tuple[object, ...], Cell] = {}

    def charge(self, seconds: float) -> None:
        """Add to the estimated work, and refuse if that passes the limit."""
        self.spent += seconds
        if self.spent > self.allowed:
            raise limits.TooLarge(
                "Following this queue over time needs too much computing: the limit is about "
                f"{limits.ENGINE_SECONDS} s, or {limits.PLAN_SECONDS // 60} minutes for a plan. "
                "Use a shorter time, fewer phases or a shorter queue."
            )

    def through(
        self, stretches: Sequence[Stretch], index: int, state: State, until: float = np.inf
    ) -> Iterator[SweepStep]:
        """The steps of one stretch, from the state at its beginning. `until` bounds the work."""
        stretch, size = stretches[index], self.p * self.m
        begin, h, steps, agents, agent_time, pattern = stretch
        C, D = stretch.matrices()
        counts = likely_counts(state.c, D.sum(axis=1).min() * agent_time)
        rows = 0 if self.until_free else len(counts) * size
        wanted = min(steps, (until - begin) / h + 1)
        self.charge(wanted * (2e-4 + rows * (5e-8 + 2e-9 * size)) + 4e-10 * rows * size**2)
        back = self.cell(pattern, h, 1.0, 0.0, h * agents / agent_time).outflow[size:]
        # With a limit of 0, even a call that is answered at once ends the run.
        calling, returning = h * D * (self.callers.limit > 0), back[:, :size]
        free = FreeAgents(h * C, calling, h / agent_time, counts, returning) if rows else None
        above = places(stretches, index)
        for n in range(steps):
            work.report()
            F, masses = state.F or [np.zeros(size)], np.zeros_like(state.c)
            c, U = np.zeros((0, self.p, self.m)), np.zeros(size)
            if free:
                c = free.step(state.c[counts.start :], back[:, size:] @ F[0])
                masses[counts.start :], U = line(self.p).last @ c, free.calling @ c[-1].ravel()
            above, column = tee(above)
            state = State(masses, F=[])
            step = SweepStep(begin + n * h, c, places=[], cells=[], inflows=[], after=state)
            self._pass_up(stretch, step, column, U, F)
            self.charge(1e-5 * len(state.F))
            next(above)  # The lowest place is now in the past.
            del state.F[0]
            yield step

    def _pass_up(
        self, stretch: Stretch, step: SweepStep, column: Iterator[Place], U: Array, F: list[Array]
    ) -> None:
        """Fill the step's lists, cell by cell, until nothing is left that climbs or waits."""
        h, nothing, self.held = stretch.h, np.zeros_like(U), 0.0
        for row, place in enumerate(column):
            if row >= len(F) and U.dot(U) < NEGLIGIBLE**2:
                return
            inflow = np.concatenate((U, F[row] if row < len(F) else nothing))
            if inflow.dot(inflow) < (NEGLIGIBLE / 100) ** 2:
                step.after.F.append(U := nothing)
                continue
            offset = round((place.floor - step.begin) / h, 8)
            cell = self.cell(stretch.pattern, h, place.height / h, offset, place.k * place.height)
            outflow = cell.outflow.dot(inflow)
            U = outflow[: len(U)]
            step.after.F.append(outflow[len(U) :])
            step.places.append(place)
            step.cells.append(cell)
            step.inflows.append(inflow)

    def restaffed(self, stretches: Sequence[Stretch], index: int, state: State) -> State:
        """The state once the agents of this stretch have taken over."""
        (c, F), agents = state, stretches[index].agents
        if (rise := agents - len(c)) >= 0:
            joined = np.zeros((rise, self.m))
            for row, atom in enumerate(F[:rise]):
                joined[row] = 0 if self.until_free else atom[: self.m]
            return State(np.vstack([c, joined]), F[rise:])
        c = thinned(c, agents)
        return State(c[:-1], climbed(F, places(stretches, index), c[-1], self.p))

    def forget(self) -> None:
        """Drop the solved cells."""
        self.cell.cache_clear()
        self.alike.clear()

    def _cell(self, pattern: bytes, h: float, ratio: float, offset: float, kappa: float) -> Cell:
        form, order = cells.shape(self.callers, self.p, h, ratio, offset), self.priced**2 * self.m
        # Cells in which g has the same constant value differ only in their outcomes.
        if (solved := self.alike.get(key := (pattern, h, ratio, kappa, form.level))) is None:
            self.charge(1.5e-8 * order**2 + 3e-11 * order**3)
            self.held += 16 * order * (self.priced + 2) * self.m / 2**20
            what = "megabytes for one step of a queue this long, with so many arrival phases"
            limits.enforce(what, self.held, limits.STEP_MEGABYTES)
            solve = _remembered if self.m <= 2 else _solved
            solved = solve(self.callers, self.p, pattern, h, ratio, offset, kappa)
            if form.level and len(self.alike) < self.room:
                self.alike[key] = solved
        self.charge(5e-4)
        return solved._replace(outcomes=form.outcomes @ solved.outcomes)


def _solved(
    callers: Response, p: int, pattern: bytes, h: float, ratio: float, offset: float, kappa: float
) -> Cell:
    C, D = _matrices(pattern)
    form, geometry = (
        cells.shape(callers, p, h, ratio, offset),
        cells.geometry(p, ratio, offset == 0),
    )
    return cells.solve(form, geometry, h * (C + D), h * D, kappa)


# Several questions about one centre meet the same cells. With two phases these take 25 MB.
_remembered = lru_cache(600)(_solved)


def _matrices(pattern: bytes) -> Array:
    entries = np.frombuffer(pattern)
    return entries.reshape(2, math.isqrt(len(entries) // 2), -1)
