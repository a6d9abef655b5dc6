"""The columns of a call log as checked arrays, and the filters on its rows."""

from collections.abc import Collection
from datetime import date

import numpy as np
import pandas as pd

from .. import limits
from ..errors import Refusal
from ..model import checks
from ..model.checks import Array, Counts, Flags
from ..model.intervals import DAY, weekday

LONGEST = 1e9  # seconds; a longer duration is a misread timestamp


class CannotTell(Refusal):
    """The log is sound, but does not hold what this fit needs."""


def select_calls(
    table: pd.DataFrame,
    queues: Collection[str] | None = None,
    dates: tuple[date, date] | None = None,
    weekdays: Collection[int] | None = None,
    hours: tuple[float, float] | None = None,
) -> pd.DataFrame:
    """The calls, or a report's intervals, that pass every filter given.

    `dates` are the first and the last day. Monday is weekday 0. `hours` run from the first up to
    the second, over midnight if the first is later.
    """
    by_interval = isinstance(table, pd.DataFrame) and "start" in table and "arrival" not in table
    times = table[["start"]].set_axis(["arrival"], axis=1) if by_interval else table
    days, seconds = np.divmod(clock(times), DAY)
    kept = np.ones(len(table), dtype=bool)
    if queues is not None:
        names = [queues] if isinstance(queues, str) else list(queues)
        kept &= _column(table, "queue").isin(names).to_numpy()
    if dates is not None:
        first, last = (np.datetime64(day, "D").astype(int) for day in dates)
        kept &= (first <= days) & (days <= last)
    if weekdays is not None:
        kept &= np.isin(weekday(days), list(weekdays))
    if hours is not None:
        begin, end = (3600 * checks.number("hour", hour, 0, 24) for hour in hours)
        after, before = seconds >= begin, seconds < end
        kept &= after & before if begin <= end else after | before
    return table[kept]


def clock(table: pd.DataFrame) -> Counts:
    """Each arrival in whole seconds since 1970, by the clock on the wall."""
    arrival = _column(table, "arrival")
    if not pd.api.types.is_datetime64_any_dtype(arrival) or arrival.isna().any():
        raise Refusal("Every call's `arrival` must be a date and time.")
    if arrival.dt.tz is not None:
        arrival = arrival.dt.tz_localize(None)
    return arrival.to_numpy().astype("datetime64[s]").astype(np.int64)


def durations(table: pd.DataFrame, name: str) -> Array:
    """A column of seconds, with NaN where the log gives none."""
    column = _column(table, name)
    if not pd.api.types.is_numeric_dtype(column) and column.notna().any():
        raise Refusal(f"The `{name}` column must hold numbers of seconds.")
    values = column.to_numpy(dtype=float, na_value=np.nan)
    if ((values < 0) | (values > LONGEST)).any():
        raise Refusal(f"The `{name}` column must hold seconds from 0 to {LONGEST:,.0f}.")
    return values


def handle_times(table: pd.DataFrame) -> Array:
    """The answered calls' handle times, with NaN for the other calls."""
    if "handle_time" not in table:
        return np.full(len(table), np.nan)
    return np.where(outcomes(table)[0], durations(table, "handle_time"), np.nan)


def outcomes(table: pd.DataFrame) -> tuple[Flags, Flags]:
    """Which calls were answered, and which abandoned. The system ended the waits of the rest."""
    abandoned = _flags(table, "abandoned")
    return (
        _flags(table, "answered") & ~abandoned if "answered" in table else ~abandoned
    ), abandoned


def require_calls(table: pd.DataFrame) -> None:
    """Raise `CannotTell` for a table with no rows."""
    if isinstance(table, pd.DataFrame) and not len(table):
        raise CannotTell("There are no calls to fit.")


def _flags(table: pd.DataFrame, name: str) -> Flags:
    column = _column(table, name)
    if column.isna().any() or not (column.dtype == bool or column.isin([True, False]).all()):
        raise Refusal(f"The `{name}` column must be true or false for every call.")
    return column.to_numpy(dtype=bool)


def _column(table: pd.DataFrame, name: str) -> pd.Series:
    if not isinstance(table, pd.DataFrame):
        raise Refusal("The calls must be a table, such as read_calls(path).table.")
    limits.enforce("calls in a log", len(table), limits.FILE_ROWS)
    if name not in table:
        raise Refusal(f"The table has no `{name}` column.")
    return table[name]
