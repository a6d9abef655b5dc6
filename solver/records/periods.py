"""Files of totals, with a row for each day, week, month or the like."""

from dataclasses import replace
from typing import Unpack

import numpy as np
import pandas as pd

from .crosstab.periods_across import unpivot_periods
from .crosstab.unpivot import HEADERS
from .decoding import Source
from .durations import read_handle_times
from .file_type import refuse_if_by_agent
from .guesses import mark_guesses
from .headers import fits, looks_like
from .kinds import INTERVALS
from .layouts import INTERVAL_HEADERS, FileKind, Layout, Role
from .non_data_rows import leave_out_non_data_rows
from .offered import leave_out_total_queues
from .period_lengths import days_in, find_period
from .period_starts import PERIOD_HEADERS, Starts, read_starts
from .quantities import read_offered
from .questions import DAYS_IN, Answers, check_answers
from .queues import read_queues
from .shapes import UNNAMED_COLUMN
from .stamps import DAY
from .table import FileTable, Reading, Totals
from .table_reader import check_columns, lay_out, open_grid
from .times import Times, ends_week

_WHEN = (
    *INTERVAL_HEADERS["date"],
    *INTERVAL_HEADERS["day"],
    *(tier for tiers in PERIOD_HEADERS.values() for tier in tiers),
    *INTERVAL_HEADERS["start"],
)
_OTHERS = ("calls", "queue", "handle_time", "year", "month")
_PARTS = ("handled", "abandoned")
_HEADERS = {"date": _WHEN} | {role: INTERVAL_HEADERS[role] for role in _OTHERS}
_UNWANTED = ("weekday", "abandoned", "abandonment", "service_level", "asa", "rostered")
_LAYOUT = Layout(
    "Table of totals",
    _HEADERS,
    needs=("date", "calls"),
    others=",".join(tier for role in _UNWANTED for tier in INTERVAL_HEADERS[role]),
    loose=True,
)
# Without a column of offered calls, they are the sum of these.
_IN_PARTS = replace(
    _LAYOUT,
    headers=_HEADERS | {role: INTERVAL_HEADERS[role] for role in _PARTS},
    needs=("date", "calls handled", "calls abandoned"),
)
PERIODS = FileKind(
    roles={"date": Role("Day, week or month", "period")}
    | {role: INTERVALS.roles[role] for role in (*_OTHERS, *_PARTS)},
    layouts=(_LAYOUT, _IN_PARTS),
    is_log=False,
)


def read_totals(path_or_bytes: Source, **answers: Unpack[Answers]) -> Reading:
    r"""Read the calls of whole days, weeks, fortnights, months or quarters.

    Args:
        path_or_bytes: Delimited text or a workbook, as its path or its contents.
        **answers: What would otherwise be detected, such as `date_order="day first"` or
            `period="quarter"`. `Answers` lists them.

    Returns:
        A `Reading` whose table has `start` (the period's first midnight), `days` (its length),
        `calls`, `handle_time` (the mean in seconds, or NaN) and `queue`.

    Raises:
        Question: The file is ambiguous.
        BadColumns: A column is not found, or cannot be read.

    Example:
        >>> from solver.records import read_totals
        >>> read_totals(b"Month,Calls\n2026-01,31000\n2026-02,26500").table
               start  days    calls  handle_time      queue
        0 2026-01-01    31  31000.0          NaN  All calls
        1 2026-02-01    28  26500.0          NaN  All calls
    """
    answers, notes = check_answers(answers, PERIODS.roles), list[str]()
    grid = open_grid(path_or_bytes, PERIODS, answers, notes)
    table = lay_out(grid, PERIODS, answers, list(notes))
    gridded = set(answers.get("columns", {}).values()) & {HEADERS["date"], HEADERS["calls"]}
    if gridded or not fits(table.layout, table.columns):
        table = unpivot_periods(replace(table, notes=notes)) or table
    _take_bare_columns(table)
    _prefer_dates(table)
    if not fits(table.layout, table.columns):
        refuse_if_by_agent(table)
    check_columns(table)
    with table.named_in_questions():
        return _reading(table)


def _take_bare_columns(table: FileTable) -> None:
    """Two columns that were pasted without headers are the periods and their calls."""
    if len(table.headers) == 2 and all(map(UNNAMED_COLUMN.fullmatch, table.headers)):
        bare = dict(zip(("date", "calls"), table.headers, strict=True))
        if table.columns.items() <= bare.items() and looks_like(
            table.values(bare["calls"]), "figure"
        ):
            table.columns |= {role: name for role, name in bare.items() if not table.chose(role)}


def _prefer_dates(table: FileTable) -> None:
    """Beside a column of dates, a week's number may count from any day."""
    if table.has("date") and not table.chose("date") and not table.unpivoted_from:
        dated = [text for text in table.spare() if looks_like(table.values(text), "written date")]
        if dated and looks_like(table.values(table.columns["date"]), "count"):
            table.seen.add(table.columns["date"])
            table.columns["date"] = dated[0]


def _reading(table: FileTable) -> Reading:
    midnights, named = _starts(table)
    queues, calls = read_queues(table).of(slice(None)), read_offered(table)
    leave_out_total_queues(table, queues, midnights, calls)
    period = find_period(table, midnights[table.kept], named)
    if named is None and period in DAYS_IN and ends_week(table.columns["date"]):
        midnights = midnights - (DAYS_IN[period] - 1) * DAY
    table.leave_out(np.isnan(calls), "as having no number of calls")
    if not table.kept.any():
        raise table.refusal("No row has a number of calls.")
    times = read_handle_times(table)
    times = np.where(times > 0, times, np.nan) if times is not None else calls * np.nan
    start = pd.to_datetime(midnights, unit="s").as_unit("us")
    frame = pd.DataFrame(
        {
            "start": start,
            "days": days_in(period, start),
            "calls": calls,
            "handle_time": times,
            "queue": queues,
        }
    )
    if (again := frame.duplicated(["start", "queue"]).to_numpy() & table.kept).any():
        refuse_if_by_agent(table)
        table.fault(again, "date", "comes a second time")
    frame = frame[table.kept].astype({"days": int}).sort_values(["start", "queue"])
    mark_guesses(table)
    return table.reading(frame, _totals(frame))


def _starts(table: FileTable) -> Starts:
    midnights, named = read_starts(table)
    nothing = np.full(len(midnights), np.nan)
    times = Times(day=midnights, clock=np.zeros(len(midnights)), offset=nothing, span=nothing)
    leave_out_non_data_rows(table, times, "date")
    table.fault(np.isnan(midnights), "date", f"is not a date or a {named or 'month'}")
    if not table.kept.any():
        raise table.refusal("The file has no rows with a date.")
    return Starts(np.where(table.kept, midnights, np.nan), named)


def _totals(frame: pd.DataFrame) -> Totals:
    timed = frame[frame["handle_time"] * frame["calls"] > 0]
    mean = float(np.average(timed["handle_time"], weights=timed["calls"])) if len(timed) else None
    covered = int(frame.drop_duplicates("start")["days"].sum())
    return Totals(calls=float(frame["calls"].sum()), abandoned=None, handle_time=mean, days=covered)
