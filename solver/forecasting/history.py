"""From a caller's table and dates to each queue's days, and from days back to a table."""

import datetime
from collections.abc import Iterable, Mapping
from itertools import islice
from typing import Any

import numpy as np
import pandas as pd

from .. import limits
from ..errors import Refusal
from ..fitting import as_intervals
from ..model import checks, intervals
from ..model.checks import Counts, Flags
from ..model.intervals import DAY
from ..records import DEFAULT_QUEUE
from .days import Days, lay_out
from .prediction import Marks

Date = datetime.date | str
DAYS_USED = 770  # Two years show the season, and older days say little about the next weeks.
LONGEST = 4 * 3600


def queues_of(history: pd.DataFrame) -> dict[str, Days]:
    """Each queue's latest days, all ending with the last on which any has a count."""
    table = as_intervals(history)
    limits.enforce("intervals in a history", len(table), limits.FILE_ROWS)
    calls, seconds = intervals.column(table, "calls"), intervals.column(table, "seconds", 1)
    if not (calls > 0).any():
        raise Refusal("The history has no calls.")
    if not (seconds <= LONGEST).all():
        raise Refusal(
            "Every interval of the history needs a length, of at most four hours. Daily totals do "
            "not show when the calls come, but can be spread over a profile."
        )
    start = intervals.starts(table).dt.tz_localize(None).to_numpy("datetime64[s]").astype(int)
    timed = "handle_time" in table
    rows = pd.DataFrame(
        {
            "start": start,
            "seconds": seconds,
            "calls": calls,
            "handle_time": intervals.column(table, "handle_time") if timed else np.nan,
            "queue": names_of(table),
        }
    )
    last = int(start[calls >= 0].max() // DAY)
    rows = rows[(start // DAY <= last) & (start // DAY > last - DAYS_USED)]
    limits.enforce("queues to forecast", rows["queue"].nunique(), limits.FORECAST_QUEUES)
    return {str(name): lay_out(own, last) for name, own in rows.groupby("queue")}


def as_one_queue(history: pd.DataFrame) -> pd.DataFrame:
    """The intervals of all a history's queues added up, for one team that answers them all."""
    table = as_intervals(history)
    calls, seconds = intervals.column(table, "calls"), intervals.column(table, "seconds", 1)
    times = intervals.column(table, "handle_time") if "handle_time" in table else 0 * calls
    rows = pd.DataFrame({"start": intervals.starts(table), "seconds": seconds, "calls": calls})
    rows = rows.assign(timed=calls * (times > 0), work=calls * times, queue=names_of(table))
    if rows.groupby("queue")["seconds"].max().nunique() > 1:
        raise Refusal("Queues whose intervals differ in length cannot be added up.")
    # An hour comes twice when the clocks go back.
    rows["turn"] = rows.groupby(["queue", "start"]).cumcount()
    groups = rows.drop(columns="queue").groupby(["start", "seconds", "turn"])
    sums = groups.sum().assign(calls=groups["calls"].sum(skipna=False)).reset_index()
    sums = sums.assign(handle_time=sums["work"] / sums["timed"], queue=DEFAULT_QUEUE)
    return sums.drop(columns=["turn", "timed", "work"])


def names_of(table: pd.DataFrame) -> np.ndarray:
    """Each row's queue."""
    names = table["queue"] if "queue" in table else pd.Series(DEFAULT_QUEUE, table.index)
    return names.astype(object).fillna(DEFAULT_QUEUE).astype(str).to_numpy()


def marks_of(special: Iterable[Date], scale: Mapping[Date, float] | None) -> Marks:
    """The planner's days, checked."""
    if isinstance(special, str) or not isinstance(special, Iterable):
        raise Refusal("The special days must be a list of dates.")
    if not isinstance(scale := {} if scale is None else scale, Mapping):
        raise Refusal("The days to scale must be a mapping from dates to factors.")
    special = list(islice(special, limits.MARKED_DAYS + 1))
    limits.enforce("special or scaled days", len(special) + len(scale), limits.MARKED_DAYS)
    factors = {_day(d): checks.number("factor of a day", f, 0, 100) for d, f in scale.items()}
    return Marks([_day(date) for date in special], factors)


def _day(date: Any) -> int:
    try:
        day = datetime.date.fromisoformat(date) if isinstance(date, str) else date
        day = pd.Timestamp(day) if isinstance(day, np.datetime64) else day
        return day.toordinal() - datetime.date(1970, 1, 1).toordinal()
    except (AttributeError, ValueError):
        raise Refusal(f"A day must be a date such as 2026-03-02, not {date!r:.40}.") from None


def dates(day: Counts) -> np.ndarray:
    """Days since 1970 as midnights."""
    return (day * DAY).astype("datetime64[s]").astype("datetime64[us]")


def as_rows(days: Days, day: Counts, which: Flags, **columns: Any) -> pd.DataFrame:
    """A row for each of `which` [day, slot], from tables with the same indices."""
    start = dates(day)[:, None] + days.offsets.astype("timedelta64[s]")
    cells = {name: np.broadcast_to(each, which.shape)[which] for name, each in columns.items()}
    return pd.DataFrame({"start": start[which], "seconds": days.seconds} | cells)


def in_order(tables: Iterable[pd.DataFrame]) -> pd.DataFrame:
    """The queues' tables as one, in order of its first column."""
    table = pd.concat(tables)
    return table.sort_values([table.columns[0], "queue"], ignore_index=True)
