"""The table of intervals that day plans and the simulator take, and its one check."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from .. import limits
from ..errors import Refusal
from . import checks
from .checks import Array, Counts
from .queue import Queue

DAY = 86_400


class Demand(NamedTuple):
    """One value for each interval. `rate` is NaN where the calls are missing."""

    seconds: Array
    rate: Array
    handle_time: Array


def demand(table: pd.DataFrame, queue: Queue) -> Demand:
    """The work that a table brings. A handle time that is empty or 0 is the queue's: reports
    write 0 for an interval in which no call was answered."""
    calls, seconds = column(table, "calls"), column(table, "seconds", checks.SMALLEST)
    limits.enforce("rows", len(table), limits.FILE_ROWS)
    if np.isnan(seconds).any():
        row = np.isnan(seconds).argmax()
        raise Refusal(f'Row {row + 1}, column "seconds": the interval has no length.')
    handle = column(table, "handle_time") if "handle_time" in table else np.zeros(len(table))
    return Demand(seconds, calls / seconds, np.where(handle > 0, handle, queue.handle_time))


def agent_counts(table: pd.DataFrame) -> Array:
    """The whole agents in each interval, or NaN. A fraction of an agent is not counted."""
    counts = np.floor(column(table, "agents") + 1e-9)
    limits.enforce("agents", np.nanmax(counts, initial=0), limits.AGENTS)
    return counts


def column(table: pd.DataFrame, name: str, low: float = 0.0) -> Array:
    """A column as floats, with NaN where a cell is empty."""
    if not isinstance(table, pd.DataFrame) or name not in table:
        raise Refusal(f'The table must be a DataFrame with a column "{name}".')
    values = pd.to_numeric(table[name], errors="coerce").to_numpy(float, na_value=np.nan)
    bad = table[name].notna().to_numpy() & ~((values >= low) & (values <= checks.LARGEST))
    if bad.any():
        row, kind = bad.argmax(), "above 0" if low else "of 0 or more"
        raise Refusal(f'Row {row + 1}, column "{name}": the value must be a number {kind}.')
    return values


def starts(table: pd.DataFrame) -> pd.Series:
    """When each interval begins."""
    try:
        times = pd.to_datetime(table["start"])
    except (KeyError, TypeError, ValueError):
        times = pd.Series([pd.NaT])
    if times.isna().any():
        raise Refusal('The table needs a column "start", with a date and time in every row.')
    return times


def at_volume(queue: Queue, rate: float, handle_time: float, agents: float = 1) -> Queue:
    """One interval as a queue, with this queue's patience and arrival pattern."""
    pattern = queue.arrivals.with_rate(rate)
    return replace(queue, arrivals=pattern, handle_time=handle_time, agents=int(agents))


def weekday(days: Counts) -> Counts:
    """Monday as 0 to Sunday as 6, from days since 1970."""
    return (days + 3) % 7  # 1 January 1970 was a Thursday
