"""A simulated call log, in the form that `read_calls` gives."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from .. import limits, work
from ..errors import Refusal
from ..model import checks
from ..model.checks import Array
from ..model.openings import openings
from ..model.queue import Queue
from .callers import enforce_events, seeded
from .opening import expected_events, runs

FIRST_MONDAY = pd.Timestamp("2025-01-06")
STEP = 300  # seconds for which the volume and the staffing hold still
TWO_PEAKS = (0.55, 1.0, 1.3, 1.2, 0.95, 1.0, 1.15, 1.1, 0.9, 0.7, 0.45)
WORKING_WEEK = (1.15, 1.05, 1.0, 0.95, 0.85, 0, 0)


def simulate_log(
    queue: Queue,
    days: int,
    seed: int,
    *,
    hours: tuple[float, float] = (8, 18),
    daily: Sequence[float] = TWO_PEAKS,
    weekly: Sequence[float] = WORKING_WEEK,
) -> pd.DataFrame:
    """A call log for a centre whose volume follows the time of day and the weekday.

    Args:
        queue: The centre, in seconds. Its rate is the mean while open, and its agents are the
            staffing at that rate.
        days: The number of open days, from a Monday on.
        seed: A whole number of 0 or more. The same seed gives the same log.
        hours: The opening and closing times, in hours from midnight.
        daily: The relative volume at evenly spaced times from opening to closing, joined by
            straight lines.
        weekly: The relative volume of each weekday from Monday, with 0 for closed.

    Returns:
        A row for each call, with `arrival`, `wait`, `abandoned`, `handle_time` and `queue`. All
        times are in whole seconds.

    Example:
        >>> from solver import Queue, arrivals
        >>> from solver.simulation import simulate_log
        >>> log = simulate_log(Queue(arrivals.poisson(0.01), 4, 240), days=2, seed=1)
        >>> log["arrival"].dt.day_name().unique().tolist()
        ['Monday', 'Tuesday']
    """
    random = seeded(queue, seed)
    days = checks.whole("number of days", days, 1, limits.LOG_DAYS)
    table = _intervals(queue, _dates(days, weekly), _times(hours, daily))
    limits.enforce("calls in a log", table["calls"].sum(), limits.FILE_ROWS)
    parts = openings(table, queue)
    enforce_events(sum(expected_events(part, queue) for part in parts))
    blocks = []
    for done, part in enumerate(parts):
        opens = (table["start"].iloc[part.rows[0]] - FIRST_MONDAY).total_seconds()
        for _, _, calls in runs(part, queue, random, 1):
            blocks.append([opens + calls.arrival, calls.wait, calls.answered, calls.work])
            work.report(done / len(parts))
    arrival, wait, answered, handle_time = np.hstack(blocks)
    handle_time *= queue.handle_time / queue.agent_time
    return pd.DataFrame(
        {
            "arrival": FIRST_MONDAY + pd.to_timedelta(arrival.astype(np.int64), unit="s"),
            "wait": wait.round(),
            "abandoned": answered == 0,
            "handle_time": np.where(answered, handle_time.round(), np.nan),
            "queue": "Simulated",
        }
    )


def _dates(days: int, weekly: Sequence[float]) -> tuple[Array, Array]:
    """Each open day's midnight in seconds, and its relative volume."""
    volumes = _pattern("weekly", weekly)
    if len(volumes) != 7:
        raise Refusal("The weekly pattern needs seven values, from Monday to Sunday.")
    dates = np.flatnonzero(np.tile(volumes, days))[:days]
    return dates.astype(float) * 86400, volumes[dates % 7]


def _times(hours: tuple[float, float], daily: Sequence[float]) -> tuple[Array, Array]:
    """Each step's start in seconds from midnight, and its relative volume."""
    span = checks.array("opening hours", hours, 1)
    if span.size != 2 or not 0 <= span[0] < span[1] <= 24:
        raise Refusal("The hours must be an opening and a later closing time, from 0 to 24.")
    opens, closes = (span * 3600).round()
    starts, volumes = np.arange(opens, max(closes, opens + 1), STEP), _pattern("daily", daily)
    return starts, np.interp(starts + STEP / 2, np.linspace(opens, closes, len(volumes)), volumes)


def _pattern(name: str, values: Sequence[float]) -> Array:
    volumes = checks.array(f"{name} pattern", values, 1)
    if volumes.min() < 0 or volumes.max() == 0:
        raise Refusal(f"The {name} pattern needs a volume above 0, and none below.")
    return volumes


def _intervals(
    queue: Queue, dates: tuple[Array, Array], times: tuple[Array, Array]
) -> pd.DataFrame:
    volume = np.outer(dates[1], times[1]).ravel()
    volume /= volume.mean()
    # Square-root staffing keeps the service about level through the day.
    agents = queue.erlangs * volume + (queue.agents - queue.erlangs) * np.sqrt(volume)
    seconds = np.add.outer(dates[0], times[0]).ravel()
    return pd.DataFrame(
        {
            "start": FIRST_MONDAY + pd.to_timedelta(seconds, unit="s"),
            "seconds": STEP,
            "calls": queue.arrivals.rate * STEP * volume,
            "agents": np.maximum(agents.round(), 1),
        }
    )
