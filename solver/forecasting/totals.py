"""A planner's own totals for days, weeks or months, spread over the intervals."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from .. import limits, work
from ..errors import Refusal
from ..history.days import ratio, start_seconds
from ..history.history import History
from ..history.moving_back import MOVED_BACK
from ..history.report import queue_names
from ..history.selection import Date
from ..model import intervals
from ..model.checks import Counts
from ..model.intervals import DAY
from ..records import DEFAULT_QUEUE
from ..records.intervals import read_intervals
from .forecast import NO_RECENT_CALLS
from .marks import marks_of
from .notes import listed, unused_marks
from .prediction import Past, predict, study
from .queues import history_of, in_order, queues_of

SAMPLE = Path(__file__).parents[2] / "assets" / "simulated-week.csv"
SAMPLE_NOTE = (
    "The profile is a simulated sample, not your centre's: 08:00 to 20:00, and to 16:00 at "
    "weekends. Bring a history to use your own hours and peaks."
)


@dataclass(frozen=True, eq=False)
class Spread:
    """`table` has the intervals' start, seconds, calls, handle_time and queue."""

    table: pd.DataFrame
    notes: list[str]


def spread_totals(
    totals: pd.DataFrame,
    history: pd.DataFrame | None = None,
    *,
    special: Iterable[Date] = (),
    scale: Mapping[Date, float] | None = None,
) -> Spread:
    """Share out each total as the history would forecast its days, or else as a sample week runs.

    Args:
        totals: A table from `read_totals`: `start`, `days` and `calls`, and perhaps `handle_time`
            in seconds and `queue`. A total with no queue is for all the history's.
        history: A table from `read_intervals` or `read_calls`.
        special: Dates, as for `forecast_calls`. They move calls within a total's days.
        scale: Factors for dates, which do so too.

    Returns:
        A `Spread`, whose `table` has intervals that add up to each total.

    Example:
        >>> import pandas as pd
        >>> from solver.forecasting import spread_totals
        >>> week = pd.DataFrame({"start": ["2026-03-02"], "days": [7], "calls": [7000]})
        >>> table = spread_totals(week).table
        >>> round(table["calls"].sum()), str(table["start"][0])
        (7000, '2026-03-02 08:00:00')
    """
    checked = None if history is None else history_of(history)
    return spread_over(totals, checked, special=special, scale=scale)


def spread_over(
    totals: pd.DataFrame,
    history: History | None,
    *,
    special: Iterable[Date] = (),
    scale: Mapping[Date, float] | None = None,
) -> Spread:
    """`spread_totals` for a history that has been checked."""
    rows, marks = _checked(totals), marks_of(special, scale)
    profile = history or History.of(read_intervals(SAMPLE).table.drop(columns="handle_time"))
    queues = {
        name: days for name, days in queues_of(profile).items() if (days.calls[-28:] > 0).any()
    }
    if not queues:
        raise Refusal(NO_RECENT_CALLS)
    tables, notes = [], [SAMPLE_NOTE] if history is None else []
    for name in sorted(set(rows["queue"])):
        own = rows[rows["queue"] == name]
        if len(queues) > 1 and name not in (*queues, DEFAULT_QUEUE):
            raise Refusal(f"The history has several queues, but none called “{name}”.")
        sources = {name: queues[name]} if name in queues else queues
        if profile.moved_queues.intersection(sources):
            notes.append(MOVED_BACK)
        table = _spread(own, {key: study(days, marks) for key, days in sources.items()}, notes)
        keeps_names = history is not None and name == DEFAULT_QUEUE
        tables.append(table if keeps_names else table.assign(queue=name))
    covered = np.concatenate([_days_of(own) for _, own in rows.groupby("queue")])
    return Spread(in_order(tables), list(dict.fromkeys(notes + unused_marks(marks, covered))))


def _checked(totals: pd.DataFrame) -> pd.DataFrame:
    calls, days = intervals.column(totals, "calls"), intervals.column(totals, "days", 1)
    if not len(calls) or np.isnan(calls + days).any() or (days % 1).any():
        raise Refusal("There must be totals, each with its calls and a whole number of days.")
    start = start_seconds(totals) // DAY
    limits.enforce("days of totals", (start + days).max() - start.min(), limits.SPREAD_DAYS)
    times = intervals.column(totals, "handle_time") if "handle_time" in totals else np.nan
    columns = {"start": start, "days": days.astype(int), "calls": calls, "handle_time": times}
    rows = pd.DataFrame(columns | {"queue": queue_names(totals).to_numpy()}).sort_values("start")
    limits.enforce("queues to forecast", rows["queue"].nunique(), limits.FORECAST_QUEUES)
    if (rows["start"] + rows["days"] > rows.groupby("queue")["start"].shift(-1)).any():
        raise Refusal("Two totals of the same queue cover the same day.")
    return rows


def _days_of(rows: pd.DataFrame) -> Counts:
    return np.concatenate(
        [s + np.arange(n) for s, n in zip(rows["start"], rows["days"], strict=True)]
    )


def _spread(rows: pd.DataFrame, queues: dict[str, Past], notes: list[str]) -> pd.DataFrame:
    """One set of totals over the intervals of these queues together."""
    day, owner = _days_of(rows), np.repeat(np.arange(len(rows)), rows["days"])
    alone = ((rows["days"] == 1) & (rows["calls"] > 0)).to_numpy()[owner]
    working = np.any([past.working for past in queues.values()], axis=0)
    if (rows["days"] > 1).any() and min(len(past.days.day) for past in queues.values()) < 5:
        raise Refusal("To spread a week or a month, the history must cover a week.")
    # A total for a day on which the history was closed is spread like the open day before it.
    open_day = np.busday_offset(day.astype("datetime64[D]"), 0, "backward", working).astype(int)
    like = np.where(alone, open_day, day)
    if (like != day).any():
        notes.append(
            f"Closed in the history, so spread like an open day: {listed(day[like != day])}."
        )
    tables = []
    for name, past in queues.items():
        work.report()
        found = predict(past, like)
        columns = {"calls": found.calls, "handle_time": found.handle_time, "queue": name}
        tables.append(past.days.rows(day, found.open, **columns, owner=owner[:, None]))
    table = pd.concat(tables, ignore_index=True)
    row = table.pop("owner").to_numpy()
    weight, calls = np.bincount(row, table["calls"], len(rows)), rows["calls"].to_numpy()
    homeless = rows["start"][(weight == 0) & (calls > 0)]
    if len(homeless):
        raise Refusal(
            f"The total from {listed(homeless.iloc[:1])} has calls, but no open day to put them on."
        )
    if table.empty:
        raise Refusal("The centre is closed on all the days of the totals.")
    given = rows["handle_time"].to_numpy()[row]
    times = np.where(given > 0, given, table["handle_time"])
    return table.assign(
        calls=table["calls"] * ratio(calls, weight.astype(float))[row], handle_time=times
    )
