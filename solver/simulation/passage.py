"""First passage by replication: start the centre many times, and note when each wait is met."""

import numpy as np
from numpy.typing import ArrayLike

from .. import work
from ..model.checks import Array
from ..model.queue import Queue
from ..model.start import Start, passage_axes, starting_busy, starting_phases
from . import estimates
from .callers import CallStream, EventChain, chain, enforce_events, pick, replication_count, seeded
from .estimates import Estimate
from .team import AgentHeap, SettledCalls

# A replication looks up after this many events, then twice as many, to stop once it is decided.
FIRST_LOOK = 400
EMPTY = Start()


def simulate_first_passage(
    queue: Queue,
    thresholds: ArrayLike,
    horizons: ArrayLike,
    kind: str = "virtual",
    start: Start = EMPTY,
    *,
    replications: int = 2000,
    seed: int = 0,
) -> Estimate:
    """The chances of `first_passage`, by simulation.

    Args:
        queue: The centre.
        thresholds: One wait or several, in the queue's unit of time.
        horizons: One length of time from the start, or several.
        kind: "virtual" or "actual", as in `first_passage`.
        start: The state at time 0: a wait, or busy agents. By default the centre is empty.
        replications: How many times to play out the longest horizon.
        seed: A whole number of 0 or more. The same seed gives the same run.

    Returns:
        The chances with their 95% intervals, as [horizon, threshold].

    Example:
        >>> from solver import Queue, arrivals, first_passage, simulate_first_passage
        >>> queue = Queue(arrivals.poisson(1 / 120), agents=1, handle_time=60)
        >>> run = simulate_first_passage(queue, [120], [600], replications=400)
        >>> run.covers(first_passage(queue, [120], [600]))
        array([[ True]])
    """
    random = seeded(queue, seed)
    replications = replication_count(replications)
    levels, ends = passage_axes(thresholds, horizons, kind)
    phases, events = starting_phases(queue, start), chain(queue.arrivals)
    busy = starting_busy(queue, start) if start.wait == 0 else None
    setting_up = (queue.agents + levels.size * ends.size) / 10
    enforce_events(replications * (events.pace * ends.max() + setting_up))

    hits = np.zeros((ends.size, levels.size))
    for done in range(replications):
        callers = CallStream(random, pick(random, phases))
        team = AgentHeap(random, _free_times(queue, start.wait, busy, random))
        with work.stage(done / replications, (done + 1) / replications):
            met = _meeting_times(queue, callers, events, team, levels, ends.max(), kind, start.wait)
        hits += met <= ends[:, None]
    return estimates.chance(hits, replications)


def _free_times(
    queue: Queue, wait: float, busy: Array | None, random: np.random.Generator
) -> list[float]:
    """Behind a wait, one agent is free at exactly that time and the others some time later."""
    working = queue.agents - 1 if busy is None else pick(random, busy)
    later = wait + random.exponential(queue.agent_time, working)
    return [wait] * (queue.agents - working) + later.tolist()


def _meeting_times(
    queue: Queue,
    callers: CallStream,
    events: EventChain,
    team: AgentHeap,
    levels: Array,
    horizon: float,
    kind: str,
    wait: float,
) -> Array:
    """When one replication first meets each level; past the horizon if it does not by then."""
    random = callers.random
    # With every agent busy and nobody waiting, a new caller already faces a wait.
    at_once = (wait <= levels) & (levels <= team.free[0]) & (kind == "virtual")
    met = np.where(at_once, 0.0, np.inf)
    while callers.clock < horizon and np.isinf(met).any():
        look = min(2 * callers.clock + FIRST_LOOK / events.pace, horizon)
        for arrival in callers.until(look, events):
            patience = queue.patience.draw(random, len(arrival))
            calls = team.serve(
                arrival, patience, random.exponential(queue.agent_time, len(arrival))
            )
            if kind == "actual":
                found = _first(np.where(calls.answered, calls.wait, -1), arrival, levels)
            else:
                found = _virtual(calls, team.free[0], callers.clock, levels, wait)
            met = np.minimum(met, found)
            work.report(callers.clock / horizon)
    return met


def _virtual(
    calls: SettledCalls, last_free: float, clock: float, levels: Array, wait: float
) -> Array:
    """The virtual wait rises only at a call, and is at its lowest just before the next."""
    free = np.append(calls.next_free, last_free)
    rises = _first(free[1:] - calls.arrival, calls.arrival, levels)
    if levels.min() >= wait:
        return rises
    falls = _first(np.append(calls.arrival, clock) - free, free, -levels) - levels
    return np.where(levels < wait, falls, rises)


def _first(heights: Array, times: Array, levels: Array) -> Array:
    """The first of `times` whose height is at least each level, or infinity."""
    return np.append(times, np.inf)[np.maximum.accumulate(heights).searchsorted(levels)]
