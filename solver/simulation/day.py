"""Simulate a staffing plan, with the queue carried from each interval into the next."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from .. import limits, work
from ..errors import Refusal
from ..model import checks, intervals
from ..model.checks import Array
from ..model.openings import Opening, openings
from ..model.queue import Queue
from . import estimates, time_scales
from .callers import enforce_events, replication_count, seeded
from .estimates import Estimate
from .opening import expected_events, runs

FIGURES = ("service_level", "abandonment", "asa")


@dataclass(frozen=True, eq=False)
class SimulatedDay:
    """The figures over all simulated calls, and `table` with those of each interval.

    `table` has the index of the intervals that were given, their `start` and `queue`, the three
    figures, and a `…_half_width` for each. A call counts in the interval in which it arrives.

    The service level and abandonment are shares from 0 to 1, and the ASA is in seconds.

    Example:
        >>> import pandas as pd
        >>> from solver import Queue, arrivals
        >>> from solver.simulation import simulate_day
        >>> row = {"start": "2026-03-02 09:00", "seconds": 1800, "calls": 10, "agents": 20}
        >>> day = simulate_day(pd.DataFrame([row]), Queue(arrivals.poisson(1), 1, 240))
        >>> day.service_level.value, day.table["asa"].tolist()
        (1.0, [0.0])
    """

    table: pd.DataFrame
    service_level: Estimate
    abandonment: Estimate
    asa: Estimate


def simulate_day(
    table: pd.DataFrame,
    queue: Queue,
    within: float = 20,
    definition: str = "offered",
    *,
    replications: int = 100,
    seed: int = 0,
    handle_time_of: str = "arrival",
) -> SimulatedDay:
    """Run a staffing plan many times.

    Args:
        table: The intervals, with `start`, `seconds`, `calls` and `agents`, and perhaps
            `handle_time` and `queue`.
        queue: It lends its patience, its arrival pattern, and its handle time where the table has
            none. Its times are in seconds.
        within: The service level's time, in seconds.
        definition: The service level's definition, as in `SteadyState.service_level`.
        replications: How many times to run the table, 10 or more.
        seed: A whole number of 0 or more. The same seed gives the same run.
        handle_time_of: With "arrival", a call takes the handle time of the interval in which it
            arrives. With "work", it goes at the pace of whichever interval the work is done in, as
            in a plan with carry-over.

    Returns:
        The service level, abandonment and ASA with 95% intervals, overall and for each interval.

    Example:
        >>> import pandas as pd
        >>> from solver import Queue, arrivals
        >>> from solver.simulation import simulate_day
        >>> starts = pd.date_range("2026-03-02 09:00", periods=2, freq="30min")
        >>> table = pd.DataFrame({"start": starts, "seconds": 1800, "calls": 60, "agents": [14, 8]})
        >>> day = simulate_day(table, Queue(arrivals.poisson(1), 1, handle_time=240))
        >>> day.table["service_level"].round(1).tolist()
        [1.0, 0.5]
    """
    random = seeded(queue, seed)
    within = checks.number("service-level threshold", within)
    estimates.checked_definition(definition)
    replications = replication_count(replications, fewest=10)
    if handle_time_of not in ("arrival", "work"):
        raise Refusal('The handle time must be that of the "arrival" or of the "work".')
    intervals.starts(table)
    parts = openings(table, queue)
    limits.enforce(
        "intervals × replications", len(table) * replications, limits.SIMULATED_INTERVALS
    )
    effort = np.cumsum([0, *(expected_events(part, queue) for part in parts)])
    enforce_events(effort[-1] * replications)

    tally = np.zeros((5, replications, len(table)))
    burst, delay = np.zeros((2, len(table)))
    for index, part in enumerate(parts):
        with work.stage(effort[index] / effort[-1], effort[index + 1] / effort[-1]):
            tally[:, :, part.rows] = _tally(
                part, queue, within, replications, random, paced=handle_time_of == "work"
            )
        burst[part.rows], delay[part.rows] = _bursts(part, queue)

    result = table[[name for name in ("start", "queue") if name in table]].copy()
    for name, figure in zip(FIGURES, _figures(tally, definition, burst, delay), strict=True):
        result[name], result[f"{name}_half_width"] = figure.value, figure.half_width
    whole = _figures(tally.sum(axis=2), definition, burst.max(initial=0), delay.max(initial=0))
    return SimulatedDay(result, *whole)


def _tally(
    opening: Opening,
    queue: Queue,
    within: float,
    replications: int,
    random: np.random.Generator,
    paced: bool,
) -> Array:
    """Offered, answered, answered in time, abandoned in time, and the answered calls' total wait,
    each indexed [replication, interval]."""
    tally = np.zeros((5, replications, len(opening.rows)))
    for run, places, calls in runs(opening, queue, random, replications, paced):
        answered, short = calls.answered, calls.wait <= within
        waits = np.where(answered, calls.wait, 0)
        for row, weights in enumerate((None, answered, answered & short, ~answered & short, waits)):
            tally[row, run] += np.bincount(places, weights, len(opening.rows))
        work.report((run + calls.arrival.max(initial=0) / opening.ends[-1]) / replications)
    return tally


def _bursts(opening: Opening, queue: Queue) -> tuple[Array, Array]:
    """The calls in a burst of waiting that every replication may have missed, and their wait."""
    pattern = queue.arrivals
    memory = np.maximum(opening.handle_times, time_scales.phase_memory(pattern))
    surge = pattern.D.sum(axis=1).max() / pattern.rate if pattern.has_surges else 1
    calls = surge * opening.rates * np.minimum(memory, opening.seconds)
    return np.maximum(calls, 1), opening.handle_times / np.sqrt(np.maximum(opening.agents, 1))


def _figures(tally: Array, definition: str, burst: Array, delay: Array) -> list[Estimate]:
    offered, served, in_time, short, waits = tally

    def unseen(counts: Array) -> Array:
        """The share of these calls that an outcome could have and still be missed by every run."""
        return estimates.MISSED * burst / np.maximum(counts.sum(axis=0), 1)

    part, whole = estimates.service_level(definition, offered, served, in_time, short)
    return [
        estimates.share(part, whole, unseen(whole)),
        estimates.share(offered - served, offered, unseen(offered)),
        estimates.mean(waits, served, unseen(served) * delay),
    ]
