"""A history's average day, as a table of intervals to plan from."""

from contextlib import suppress

import numpy as np
import pandas as pd

from ..model.checks import Array, Counts, Flags
from ..model.intervals import DAY
from .calendar import Calendar
from .calls import CannotTell
from .days import FEW, QUARTER, QUARTERS, Days, ratio, timestamps
from .history import History
from .hours import closures
from .log import HALF_HOUR, Log

# A log's half-hour has a handle time that counts for as much as the whole log's after this many
# calls.
HALF_TRUST = 30
THIN = 50  # calls a day


def average_day(history: History) -> pd.DataFrame:
    """Each queue's `start`, `seconds`, `calls`, `handle_time` and `queue`, on the first day.

    `calls` is the mean over the days on which that time was open and its count is known. A time at
    which the queue never had a call has no row.
    """
    dates = history.days
    first_day = int(dates.index.to_numpy("datetime64[D]").astype(int)[0])
    table = None
    if history.log is not None and history.log.calls.sum() == history.calls:
        with suppress(CannotTell):
            table = _logged_days(history.log, first_day)
    if table is None:
        queues = history.by_day()
        reported = np.concatenate([days.starts[days.listed] for days in queues.values()])
        active = dates.index[dates > 0].to_numpy("datetime64[D]").astype(int)
        table = pd.concat(
            _reported_day(days, active, reported, first_day).assign(queue=name)
            for name, days in queues.items()
        )
    table = table[table["calls"] > 0].astype({"start": "datetime64[us]"})
    return table.sort_values(["start", "queue"], ignore_index=True)


def logged_day(calls: Array, is_open: Flags, handling: pd.DataFrame, day: int) -> pd.DataFrame:
    """The mean of a log's `calls` [day, quarter-hour] where it `is_open`, by half-hour, on this
    `day` since 1970. One that is only half open is a quarter-hour.

    `handling` has the `handled` calls and their `work` for intervals with a `start`.
    """
    open_days = is_open.sum(axis=0)
    means = calls.sum(axis=0) / np.maximum(open_days, 1)
    quarters = pd.DataFrame({"offset": np.arange(QUARTERS) * QUARTER, "calls": means})
    groups = quarters[open_days > 0].groupby(quarters["offset"] // HALF_HOUR)
    offsets = groups["offset"].min()
    totals = handling[["handled", "work"]].groupby(handling["start"] % DAY // HALF_HOUR).sum()
    overall = ratio(totals["work"].sum(), totals["handled"].sum(), np.nan)
    totals = totals.reindex(offsets.index, fill_value=0)
    columns = {
        "start": timestamps(day * DAY + offsets).astype("datetime64[s]"),
        "seconds": groups.size() * float(QUARTER),
        "calls": groups["calls"].sum(),
        "handle_time": (totals["work"] + HALF_TRUST * overall) / (totals["handled"] + HALF_TRUST),
    }
    return pd.DataFrame(columns).reset_index(drop=True)


def _logged_days(log: Log, first_day: int) -> pd.DataFrame:
    """A quiet queue's own silences say little, so its hours are the centre's, but for those in
    which many of its calls were due."""
    centre, tables = log.calendar(), []
    queue_of_arrival = log.periods["queue"].to_numpy()[log.arrivals["period"]]
    rows_of = pd.Series(queue_of_arrival).groupby(queue_of_arrival).indices
    for name, rows in rows_of.items():
        periods = log.periods[log.periods["queue"] == name]
        calls = np.bincount(centre.slot[rows], centre.calls[rows], centre.open.size).astype(float)
        calls = calls.reshape(centre.open.shape)
        logged = _logged(centre, periods)
        is_thin = calls.sum() < THIN * logged.any(axis=1).sum()
        is_open = _thin_hours(centre, logged) if is_thin else centre.open & logged
        is_open = _without_closures(calls, is_open)
        tables.append(logged_day(calls, is_open, periods, first_day).assign(queue=str(name)))
    return pd.concat(tables)


def _thin_hours(centre: Calendar, logged: Flags) -> Flags:
    """A thin log seems to open with each day's first call and to close with its last, which would
    leave out the silences that are most of it. So only those of many calls count as closed."""
    starts, ever = centre.days.starts, centre.open.any(axis=0)
    hours = centre.open | _without_closures(centre.days.calls, np.broadcast_to(ever, starts.shape))
    during = (starts >= starts[logged].min()) & (starts <= starts[logged].max())
    return hours & during & logged.any(axis=1, keepdims=True)


def _logged(centre: Calendar, periods: pd.DataFrame) -> Flags:
    """The quarter-hours of the centre's days that these periods cover."""
    starts = centre.days.starts
    found = np.zeros(starts.shape, bool)
    for length in periods["seconds"].unique():
        found |= np.isin(starts - starts % length, periods["start"][periods["seconds"] == length])
    return found


def _reported_day(days: Days, active: Counts, reported: Array, first_day: int) -> pd.DataFrame:
    """`active` has the days on which any queue had calls, and `reported` the starts of all rows."""
    last_listed = days.day[days.listed.any(axis=1)][-1]
    days = days.part(np.isin(days.day, active) & (days.day <= last_listed))
    calls, known = np.nan_to_num(days.calls), days.calls >= 0
    # Many reports leave out an interval without calls.
    left_out = ~days.listed & (days.starts >= reported.min()) & (days.starts <= reported.max())
    known |= left_out & (ratio(calls.sum(axis=0), known.sum(axis=0)) <= FEW)
    means = ratio(calls.sum(axis=0), _without_closures(calls, known).sum(axis=0))
    timed = calls * (days.handle_time > 0)
    work = timed * np.nan_to_num(days.handle_time)
    overall = ratio(work.sum(), timed.sum(), np.nan)
    handle_time = ratio(work.sum(axis=0), timed.sum(axis=0), overall)
    every = np.ones((1, len(means)), bool)
    return days.rows(np.array([first_day]), every, calls=means, handle_time=handle_time)


def _without_closures(calls: Array, is_open: Flags) -> Flags:
    due = is_open * ratio(calls.sum(axis=0), is_open.sum(axis=0))
    return is_open & ~closures(calls, due)
