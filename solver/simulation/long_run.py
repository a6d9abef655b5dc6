"""The long-run figures of a centre, from one run cut into batches."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import limits, work
from ..errors import Refusal
from ..model import checks
from ..model.checks import Array
from ..model.figures import NotConverged
from ..model.queue import Queue, require_stable
from . import estimates, time_scales
from .callers import CallStream, chain, enforce_events, pick, seeded
from .estimates import Estimate
from .team import AgentHeap, SettledCalls, handle_times

# A run is cut into slices of equal length. The first are the warm-up; the rest form the batches.
WARM_UP, BATCHES, SLICES_PER_BATCH = 20, 32, 10
MEASURED = BATCHES * SLICES_PER_BATCH
SLICES = WARM_UP + MEASURED
# Neighbouring slices may be this alike; batches ten times as long are then all but independent.
MOST_CORRELATION = 0.5

# The rows of a tally. From CURVES on come three curves: answered, abandoned and virtual waits.
OFFERED, SERVED, FREE, AT_ONCE, WAIT, WAIT_SERVED, SQUARE_SERVED, WORK, VIRTUAL, CURVES = range(10)
ANSWERED_CURVE, ABANDONED_CURVE, VIRTUAL_CURVE = range(3)


@dataclass(frozen=True, eq=False)
class Simulated:
    """The figures of `steady_state` as estimates, from `calls` simulated calls.

    The methods take one of the `times` that the run was given, or an array of them.

    Example:
        >>> from solver import Queue, arrivals, simulate
        >>> queue = Queue(arrivals.poisson(1 / 120), agents=1, handle_time=60)
        >>> run = simulate(queue, calls=50_000, seed=1, times=[20, 60])
        >>> run.service_level([20, 60]).value.round(1)
        array([0.6, 0.7])
    """

    p_no_wait: Estimate
    p_no_wait_served: Estimate
    p_abandon: Estimate
    mean_wait_served: Estimate
    var_wait_served: Estimate
    mean_wait: Estimate
    mean_queue: Estimate
    occupancy: Estimate
    calls: int
    times: Array
    _batches: Array = field(repr=False)
    _unseen: float = field(repr=False)
    _left_out: float = field(repr=False)

    def answered_within(self, t: ArrayLike) -> Estimate:
        """The share of offered calls that are answered within t."""
        return self.service_level(t, "offered")

    def abandoned_within(self, t: ArrayLike) -> Estimate:
        """The share of offered calls that hang up within t."""
        return self._share(self._curve(ABANDONED_CURVE, t), self._total(OFFERED, t))

    def cdf_served(self, t: ArrayLike) -> Estimate:
        """The share of answered calls that waited at most t."""
        return self.service_level(t, "answered")

    def cdf_delayed_served(self, t: ArrayLike) -> Estimate:
        """The share that waited at most t, among answered calls that had to wait."""
        at_once = self._total(AT_ONCE, t)
        # Within the ring time, none are in.
        delayed = np.maximum(self._curve(ANSWERED_CURVE, t) - at_once, 0)
        return self._share(delayed, self._total(SERVED, t) - at_once)

    def cdf_virtual(self, t: ArrayLike) -> Estimate:
        """The share of arriving callers who would be answered within t if they held on."""
        return self._share(self._curve(VIRTUAL_CURVE, t), self._total(OFFERED, t))

    def service_level(self, t: ArrayLike, definition: str = "offered") -> Estimate:
        """The service level at t. docs/analyst/library.md gives the four definitions."""
        part, whole = estimates.service_level(
            definition,
            offered=self._total(OFFERED, t),
            served=self._total(SERVED, t),
            in_time=self._curve(ANSWERED_CURVE, t),
            short=self._curve(ABANDONED_CURVE, t),
        )
        return self._share(part, whole)

    def _share(self, part: Array, whole: Array) -> Estimate:
        # The fewer the calls that a share is taken of, the more a missed burst would move it.
        scale = self.calls / np.maximum(whole.sum(axis=0), 1)
        return estimates.share(part, whole, self._unseen * scale).widened(self._left_out)

    def _total(self, row: int, t: ArrayLike) -> Array:
        return self._batches[:, np.full(np.shape(t), row)]

    def _curve(self, which: int, t: ArrayLike) -> Array:
        wanted = checks.array("times", t)
        if not np.isin(wanted, self.times).all():
            raise Refusal("A simulated curve is known only at the `times` given to simulate.")
        return self._batches[:, CURVES + which * len(self.times) + self.times.searchsorted(wanted)]


def simulate(
    queue: Queue, calls: int, seed: int, *, times: ArrayLike = (20,), handle_cv: float | None = None
) -> Simulated:
    """The long-run figures of a centre, by simulating its calls.

    Args:
        queue: A stable centre.
        calls: About how many to simulate after a warm-up. More are, if honest intervals need more.
        seed: A whole number of 0 or more. The same seed gives the same run.
        times: The waits at which the curves are wanted, in the queue's unit of time.
        handle_cv: Makes handle times lognormal, with this standard deviation over their mean. At 0
            they are fixed, and with None exponential.

    Returns:
        Each figure with its 95% interval.

    Example:
        >>> from solver import Queue, arrivals, simulate, steady_state
        >>> queue = Queue(arrivals.poisson(1 / 120), agents=1, handle_time=60)
        >>> run = simulate(queue, calls=50_000, seed=1)
        >>> print(run.mean_wait.covers(steady_state(queue).mean_wait))
        True
    """
    random = seeded(queue, seed)
    calls = checks.whole("number of calls", calls, 1, limits.SIMULATED_EVENTS)
    grid = _checked_times(times)
    cv = None if handle_cv is None else checks.number("handle-time CV", handle_cv, 0, 10)
    require_stable(queue)
    memory = time_scales.memory(queue, cv)
    length = _slice_length(queue, calls, memory)
    for tally in _longer_runs(queue, length, grid, cv, random):
        if _settled(tally[WARM_UP:]):
            return _figures(queue, tally[WARM_UP:], length * MEASURED, memory, grid)
        length *= 2
    raise NotConverged(
        "This centre's waits drift too slowly for a simulation to settle: "
        f"the limit is {limits.SIMULATED_EVENTS:,} calls and phase changes."
    )


def _checked_times(times: ArrayLike) -> Array:
    grid = np.unique(checks.array("times", times))
    limits.enforce("times on a simulated curve", grid.size, limits.SIMULATED_TIMES)
    if (grid < 0).any():
        raise Refusal("The times must not be negative.")
    return grid


def _slice_length(queue: Queue, calls: int, memory: float) -> float:
    pace = chain(queue.arrivals).pace
    asked = calls / queue.arrivals.rate / MEASURED
    enforce_events(asked * MEASURED * pace)
    needed = max(memory, time_scales.time_to_see_phases(queue.arrivals) / MEASURED)
    limits.enforce(
        "calls and phase changes needed to simulate a centre that changes this slowly",
        needed * MEASURED * pace,
        limits.SIMULATED_EVENTS,
    )
    return max(asked, needed)


def _longer_runs(
    queue: Queue, length: float, times: Array, cv: float | None, random: np.random.Generator
) -> Iterator[Array]:
    """The tally [slice, row] of a run, then of the same run carried on to twice the length."""
    events = chain(queue.arrivals)
    callers = CallStream(random, pick(random, queue.arrivals.phase_shares))
    team = AgentHeap(random, [0.0] * queue.agents)
    tally = np.zeros((SLICES, CURVES + 3 * len(times)))
    planned = length * SLICES
    while True:
        for arrival in callers.until(length * SLICES, events):
            patience = queue.patience.draw(random, len(arrival))
            handling = handle_times(random, queue.agent_time, cv, len(arrival))
            calls = team.serve(arrival, patience, handling).rung(queue, random)
            tally += _tally(calls, length, times, queue.ring_time)
            work.report(callers.clock / planned if callers.clock <= planned else None)
        yield tally
        length *= 2
        if length * MEASURED * events.pace > limits.SIMULATED_EVENTS:
            return
        tally = np.vstack([tally[::2] + tally[1::2], np.zeros_like(tally[::2])])


def _tally(calls: SettledCalls, length: float, times: Array, ring_time: float) -> Array:
    slices = np.minimum(calls.arrival / length, SLICES - 1).astype(int)
    answered, wait, free = calls.answered, calls.wait, calls.virtual == 0
    served_wait = wait * answered
    rows: tuple[Any, ...] = (
        *(None, answered, free, free & answered, wait, served_wait, served_wait**2),
        *(calls.work, calls.virtual),
    )
    totals = [np.bincount(slices, weights, SLICES) for weights in rows]

    def curve(waits: Array, counted: Any) -> Array:
        """How many of the counted calls waited at most each time, [slice, time]."""
        cells = slices * (len(times) + 1) + times.searchsorted(waits)
        counts = np.bincount(cells, counted, SLICES * (len(times) + 1))
        return counts.reshape(SLICES, -1).cumsum(axis=1)[:, :-1]

    curves = curve(wait, answered), curve(wait, ~answered), curve(calls.virtual + ring_time, None)
    return np.column_stack([*totals, *curves])


def _settled(slices: Array) -> bool:
    """Whether the waits of one slice say little about those of the next."""
    rate = slices[:, VIRTUAL].sum() / max(slices[:, OFFERED].sum(), 1)
    excess = slices[:, VIRTUAL] - rate * slices[:, OFFERED]
    return bool(excess[1:] @ excess[:-1] <= MOST_CORRELATION * (excess @ excess))


def _figures(
    queue: Queue, slices: Array, duration: float, memory: float, times: Array
) -> Simulated:
    batches = slices.reshape(BATCHES, SLICES_PER_BATCH, -1).sum(axis=1)
    offered, served, free, at_once, wait, wait_served, squares, busy = batches.T[:VIRTUAL]
    span = np.full(BATCHES, duration / BATCHES)
    # What the run may have missed: a few bursts, each as long as the centre's memory.
    unseen = estimates.MISSED * memory / duration
    left_out = time_scales.share_in_unseen_phases(queue.arrivals, duration)
    delay = max(
        queue.agent_time / math.sqrt(queue.agents), wait.sum() / max((offered - free).sum(), 1)
    )

    def share(part: Array, whole: Array) -> Estimate:
        """Σ part / Σ whole, widened for the calls in phases that the run seldom saw."""
        return estimates.share(part, whole, unseen).widened(left_out)

    def mean(total: Array, count: Array, size: float) -> Estimate:
        """Σ total / Σ count, widened likewise for calls that would each add about `size`."""
        return estimates.mean(total, count, unseen * size).widened(left_out * size)

    occupancy = mean(busy, span * queue.agents, 1)
    spread = estimates.variance(squares, wait_served, served, unseen * 2 * delay**2)
    return Simulated(
        p_no_wait=share(free, offered),
        p_no_wait_served=share(at_once, served),
        p_abandon=share(offered - served, offered),
        mean_wait_served=mean(wait_served, served, delay),
        var_wait_served=spread.widened(left_out * 2 * delay**2),
        mean_wait=mean(wait, offered, delay),
        mean_queue=mean(wait, span, delay * queue.arrivals.rate),
        occupancy=Estimate(min(occupancy.value, 1.0), occupancy.half_width),
        calls=int(offered.sum()),
        times=times,
        _batches=batches,
        _unseen=unseen,
        _left_out=left_out,
    )
