"""Files of totals, with a row for each day, week or month."""

from typing import Unpack

import numpy as np
import pandas as pd
import pyarrow.compute as pc

from ..model.checks import Array
from .dates import read_dates
from .decoding import Source
from .durations import read_handle_times
from .grid import Cells
from .kinds import INTERVALS
from .languages import phrases
from .layouts import INTERVAL_HEADERS, FileKind, Layout, Role
from .non_data_rows import leave_out_non_data_rows
from .offered import leave_out_total_queues
from .quantities import read_counts
from .questions import Answers, check_answers
from .queues import read_queues
from .stamps import DAY, read_stamps
from .table import Reading, Table, Totals
from .table_reader import check_columns, lay_out, open_grid
from .times import WEEK, Times, ends_week
from .wording import parse_header

_WEEKS = (*INTERVAL_HEADERS["week"], ",".join(phrases("words", "week")), "week ending, we")
_MONTHS = INTERVAL_HEADERS["month"]
_WHEN = (*INTERVAL_HEADERS["date"], *_WEEKS, *_MONTHS, *INTERVAL_HEADERS["start"])
_OTHERS = ("calls", "queue", "handle_time", "year")
PERIODS = FileKind(
    roles={"date": Role("Day, week or month", "text")} | {r: INTERVALS.roles[r] for r in _OTHERS},
    layouts=(
        Layout(
            "Table of totals",
            {"date": _WHEN} | {role: INTERVAL_HEADERS[role] for role in _OTHERS},
            needs=("date", "calls"),
            loose=True,
        ),
    ),
    is_log=False,
)


def read_totals(path_or_bytes: Source, **answers: Unpack[Answers]) -> Reading:
    r"""Read the calls of whole days, weeks or months.

    Args:
        path_or_bytes: Delimited text or a workbook, as its path or its contents.
        **answers: What would otherwise be detected, such as `date_order="day first"`. `Answers`
            lists them.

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
    table = lay_out(open_grid(path_or_bytes, PERIODS, answers, notes), PERIODS, answers, notes)
    check_columns(table)
    midnights, monthly = _midnights(table)
    queues, calls = read_queues(table).of(slice(None)), read_counts(table, "calls")
    leave_out_total_queues(table, queues, midnights, calls)
    days = _lengths(table, midnights[table.kept], monthly)
    if days == 7 and ends_week(table.columns["date"]):
        midnights = midnights - 6 * DAY
    table.leave_out(np.isnan(calls), "as having no number of calls")
    if not table.kept.any():
        raise table.refusal("No row has a number of calls.")
    times = read_handle_times(table)
    times = np.where(times > 0, times, np.nan) if times is not None else calls * np.nan
    start = pd.to_datetime(midnights, unit="s").as_unit("us")
    frame = pd.DataFrame(
        {
            "start": start,
            "days": start.days_in_month if days > 7 else days,
            "calls": calls,
            "handle_time": times,
            "queue": queues,
        }
    )
    table.fault(frame.duplicated(["start", "queue"]).to_numpy(), "date", "comes a second time")
    frame = frame[table.kept].astype({"days": int}).sort_values(["start", "queue"])
    timed = frame[frame["handle_time"] * frame["calls"] > 0]
    mean = float(np.average(timed["handle_time"], weights=timed["calls"])) if len(timed) else None
    covered = int(frame.drop_duplicates("start")["days"].sum())
    totals = Totals(
        calls=float(frame["calls"].sum()), abandoned=None, handle_time=mean, days=covered
    )
    return table.reading(frame, totals)


def _midnights(table: Table) -> tuple[Array, bool]:
    """Each row's date, and whether the column names months."""
    cells = pc.utf8_trim_whitespace(table.cells("date"))
    monthly = parse_header(table.columns["date"]).resembles(_MONTHS)
    if monthly and table.has("year"):
        cells = pc.binary_join_element_wise(cells, table.cells("year"), " ")
    firsts = _first_days(cells, r"\d{4}|\d\d" if monthly else r"\d{4}")
    stamps = read_stamps(firsts)
    dates = read_dates(stamps, table.answers.get("date_order"), table.answers.get("year"))
    table.date_order = dates.order
    table.notes += dates.notes
    nothing = np.full(len(cells), np.nan)
    times = Times(day=dates.midnights, clock=np.zeros(len(cells)), offset=nothing, span=nothing)
    leave_out_non_data_rows(table, times, "date")
    table.fault(np.isnan(dates.midnights), "date", "is not a date or a month")
    table.fault(stamps.clock > 0, "date", "has a time of day, which a total does not")
    if not table.kept.any():
        raise table.refusal("The file has no rows with a date.")
    named = ~np.asarray(pc.equal(firsts, cells))[table.kept]
    return np.where(table.kept, dates.midnights, np.nan), monthly or bool(named.all())


def _first_days(cells: Cells, year: str) -> Cells:
    """2026-03, 3/2026, March 2026 and March, each as its first day."""
    for pattern, date in (
        (r"^(\d{4})[-/.](\d\d?)$", r"\1-\2-1"),
        (r"^(\d\d?)[-/. ](\d{4})$", r"\2-\1-1"),
        (rf"^(\pL+\.?(?:[-/ ](?:{year}))?)$", r"1 \1"),
    ):
        cells = pc.replace_substring_regex(cells, pattern, date)
    return cells


def _lengths(table: Table, midnights: Array, monthly: bool) -> int:
    """The days in a row, from the header or the spacing of the dates. 31 stands for a month."""
    gaps, header = np.diff(np.unique(midnights)) / DAY, parse_header(table.columns["date"])
    firsts = (pd.to_datetime(midnights, unit="s").day == 1).all()
    if firsts and (monthly or len(gaps)):
        days, period = 31, "month"
    elif not (gaps % 7).any() and (header.says(WEEK) or header.resembles(_WEEKS) or 7 in gaps):
        days, period = 7, "week"
    elif monthly or (len(gaps) > 1 and 28 <= gaps.min() <= 31):
        raise table.refusal("Give each month by its name or its first day.")
    else:
        days, period = 1, "day"
    table.notes.append(f"Each row was read as the calls of one {period}.")
    return days
