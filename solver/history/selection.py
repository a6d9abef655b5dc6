"""Filters on the dates and times of a history."""

import datetime
from collections.abc import Collection, Iterable
from typing import Any

import numpy as np
import pandas as pd

from ..errors import Refusal
from ..model import checks
from ..model.checks import Counts, Flags
from ..model.intervals import DAY, weekday
from . import calls

Date = datetime.date | str


def select_calls(
    table: pd.DataFrame,
    queues: Collection[str] | None = None,
    dates: tuple[datetime.date, datetime.date] | None = None,
    weekdays: Collection[int] | None = None,
    hours: tuple[float, float] | None = None,
) -> pd.DataFrame:
    """The calls, or a report's intervals, that pass every filter given.

    Args:
        table: From `read_calls` or `read_intervals`.
        queues: The names of the queues to keep.
        dates: The first and the last day.
        weekdays: Monday is 0 and Sunday is 6.
        hours: From the first up to the second, over midnight if the first is later. 9.5 is 09:30.

    Returns:
        Those rows of the table, which may be none.

    Example:
        >>> import pandas as pd
        >>> from solver.fitting import select_calls
        >>> calls = pd.DataFrame({"arrival": pd.date_range("2026-03-02", periods=48, freq="h")})
        >>> len(select_calls(calls, weekdays=[0], hours=(9, 17)))
        8
    """
    by_interval = isinstance(table, pd.DataFrame) and "start" in table and "arrival" not in table
    times = table[["start"]].set_axis(["arrival"], axis=1) if by_interval else table
    first, last = (None, None) if dates is None else (np.datetime64(day, "D") for day in dates)
    kept = selected(calls.clock(times), first=first, last=last, weekdays=weekdays, hours=hours)
    if queues is not None:
        names = [queues] if isinstance(queues, str) else list(queues)
        kept &= calls.column(table, "queue").isin(names).to_numpy()
    return table[kept]


def selected(
    times: Counts,
    *,
    first: Date | np.datetime64 | None = None,
    last: Date | np.datetime64 | None = None,
    weekdays: Collection[int] | None = None,
    hours: tuple[float, float] | None = None,
    skipped: Iterable[Date] = (),
) -> Flags:
    """Which times, in seconds since 1970, pass every filter given."""
    days, seconds = np.divmod(times, DAY)
    kept = ~np.isin(days, [day_number(date) for date in skipped])
    if first is not None:
        kept &= days >= day_number(first)
    if last is not None:
        kept &= days <= day_number(last)
    if weekdays is not None:
        kept &= np.isin(weekday(days), list(weekdays))
    if hours is not None:
        begin, end = (3600 * checks.number("hour", hour, 0, 24) for hour in hours)
        after, before = seconds >= begin, seconds < end
        kept &= after & before if begin <= end else after | before
    return kept


def day_number(date: Any) -> int:
    """A date, or one written as 2026-03-02, in days since 1970."""
    try:
        day = datetime.date.fromisoformat(date) if isinstance(date, str) else date
        day = pd.Timestamp(day) if isinstance(day, np.datetime64) else day
        return day.toordinal() - datetime.date(1970, 1, 1).toordinal()
    except (AttributeError, ValueError):
        raise Refusal(f"A day must be a date such as 2026-03-02, not {date!r:.40}.") from None
