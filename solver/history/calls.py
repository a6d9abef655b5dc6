"""The columns of a call log as checked arrays."""

import numpy as np
import pandas as pd

from .. import limits
from ..errors import Refusal
from ..model.checks import Array, Counts, Flags

LONGEST = 1e9  # seconds; a longer duration is a misread timestamp


class CannotTell(Refusal):
    """The log is sound, but does not hold what this fit needs."""


def clock(table: pd.DataFrame) -> Counts:
    """Each arrival in whole seconds since 1970, by the clock on the wall."""
    arrival = column(table, "arrival")
    if not pd.api.types.is_datetime64_any_dtype(arrival) or arrival.isna().any():
        raise Refusal("Every call's `arrival` must be a date and time.")
    if arrival.dt.tz is not None:
        arrival = arrival.dt.tz_localize(None)
    return arrival.to_numpy().astype("datetime64[s]").astype(np.int64)


def durations(table: pd.DataFrame, name: str) -> Array:
    """A column of seconds, with NaN where the log gives none."""
    cells = column(table, name)
    if not pd.api.types.is_numeric_dtype(cells) and cells.notna().any():
        raise Refusal(f"The `{name}` column must hold numbers of seconds.")
    values = cells.to_numpy(dtype=float, na_value=np.nan)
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
    if "answered" not in table:
        return ~abandoned, abandoned
    return _flags(table, "answered") & ~abandoned, abandoned


def require_calls(table: pd.DataFrame) -> None:
    """Raise `CannotTell` for a table with no rows."""
    if isinstance(table, pd.DataFrame) and not len(table):
        raise CannotTell("There are no calls to fit.")


def _flags(table: pd.DataFrame, name: str) -> Flags:
    cells = column(table, name)
    if cells.isna().any() or not (cells.dtype == bool or cells.isin([True, False]).all()):
        raise Refusal(f"The `{name}` column must be true or false for every call.")
    return cells.to_numpy(dtype=bool)


def column(table: pd.DataFrame, name: str) -> pd.Series:
    """A column that the log must have."""
    if not isinstance(table, pd.DataFrame):
        raise Refusal("The calls must be a table, such as read_calls(path).table.")
    limits.enforce("calls in a log", len(table), limits.FILE_ROWS)
    if name not in table:
        raise Refusal(f"The table has no `{name}` column.")
    return table[name]
