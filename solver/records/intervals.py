"""Forecasts and interval reports."""

from dataclasses import replace
from functools import partial
from typing import Unpack

import numpy as np
import pandas as pd
import pyarrow.compute as pc

from .. import work
from ..model.checks import Array
from .actuals import read_actuals, service_level_terms
from .consistency import check_handle_time, divisor, drop_counts
from .crosstab.reading import open_intervals
from .decoding import Source
from .durations import HANDLING, STAFFING, read_durations, read_handle_times
from .file_type import refuse_if_no_intervals
from .grid import Mask, mask
from .guesses import mark_guesses
from .kinds import INTERVALS
from .lengths import stated_lengths, with_lengths, without_repeats
from .non_data_rows import leave_out_non_data_rows
from .offered import keep_offered, leave_out_total_queues
from .overlooked import ask_about_directions
from .possible import check_losses, check_volumes
from .quantities import read_counts, read_offered
from .questions import Answers, check_answers
from .queues import read_queues
from .stamps import DAY
from .table import FileTable, Reading, Totals
from .table_reader import check_columns
from .times import Times, check_times, read_times, wall_clock_times
from .wording import parse_header

COLUMNS = ["start", "seconds", "calls", "handle_time", "queue"]
OPTIONAL = ["rostered", "actual_service_level", "actual_abandonment", "actual_asa"]


def read_intervals(path_or_bytes: Source, **answers: Unpack[Answers]) -> Reading:
    """Read a file with a row for each interval and queue, or a grid of them.

    Args:
        path_or_bytes: Delimited text or a workbook, as its path or its contents.
        **answers: What would otherwise be detected, such as `columns={"calls": "Puhelut"}`,
            `units={"handle_time": "minutes"}` or `interval=1800` (seconds). `Answers` lists them.

    Returns:
        A `Reading` whose table has `start`, `seconds` (the interval's length), `calls` (offered),
        `handle_time` (the mean, in seconds) and `queue`. Where the file has them, it also has
        `rostered` (agents), `actual_service_level` and `actual_abandonment` (shares of 1), and
        `actual_asa` (seconds). NaN is an amount that the file leaves out. Rows are in order of
        time; `start` has no time zone, so it repeats for an hour when the clocks go back.

        Only where the layout or a header says so, it has `actual_within` (the service level's
        threshold in seconds), `actual_definition` (its rule), and `counted_at_end` (True: calls
        count in the interval in which they end).

    Raises:
        Question: The file is ambiguous.
        BadColumns: A column is not found, or cannot be read.

    Example:
        >>> from solver import read_intervals
        >>> report = b'''Start,Calls,AHT
        ... 2026-03-02 09:00,120,4:00
        ... 2026-03-02 09:30,150,4:30'''
        >>> read_intervals(report).table
                        start  seconds  calls  handle_time      queue
        0 2026-03-02 09:00:00   1800.0  120.0        240.0  All calls
        1 2026-03-02 09:30:00   1800.0  150.0        270.0  All calls
    """
    answers, notes = check_answers(answers, INTERVALS.roles), list[str]()
    with work.stage(0, 0.7):
        table = open_intervals(path_or_bytes, answers, notes)
    refuse_if_no_intervals(table)
    check_columns(table)
    with table.named_in_questions():
        return _reading(table)


def _reading(table: FileTable) -> Reading:
    ask_about_directions(table)
    times = _starts(table)
    work.report(0.8)
    queues = read_queues(table).of(slice(None))
    calls = read_offered(table)
    leave_out_total_queues(table, queues, times.instant, calls)
    table.note(np.isnan(calls), "The number of calls is missing, which is not the same as zero")
    frame = pd.DataFrame(
        {
            "row": table.numbers,
            "instant": times.instant,
            "seconds": stated_lengths(table, times),
            "calls": calls,
            "handle_time": _handle_times(table, calls),
            "queue": queues,
        }
        | _roster(table)
        | read_actuals(table, calls)
    )[table.kept]
    frame["start"] = wall_clock_times(table, times)
    work.report(0.9)
    frame = with_lengths(table, without_repeats(table, frame))
    if "staffed_time" in table.used:
        frame["rostered"] /= frame["seconds"]
    check_volumes(table, frame)
    if "abandoned" in frame:
        check_losses(table, frame["queue"], frame["calls"], frame["abandoned"])
    mark_guesses(table)
    work.report(1)
    columns = COLUMNS + [name for name in OPTIONAL if name in frame]
    terms = service_level_terms(table) if "actual_service_level" in frame else {}
    return table.reading(frame[columns].assign(**terms, **_counting(table)), _totals(frame))


def _counting(table: FileTable) -> dict[str, bool]:
    """`counted_at_end`, for an export that counts so and has no count by arrival."""
    if not table.layout.counts_at_end:
        return {}
    header = table.columns.get("calls", "")
    if parse_header(header).names((table.layout.by_arrival,)):
        table.notes.append(f"“{header}” counts each call in the interval in which it arrived.")
        return {}
    table.notes.append("This export counts each call in the interval in which it ended.")
    return {"counted_at_end": True}


def _totals(frame: pd.DataFrame) -> Totals:
    abandoned = frame.get("abandoned", pd.Series(np.nan, frame.index))
    answered = (frame["calls"] - abandoned.fillna(0)).clip(lower=0)
    timed, load = answered[frame["handle_time"].notna()].sum(), answered * frame["handle_time"]
    return Totals(
        calls=float(frame["calls"].sum()),
        abandoned=float(abandoned.sum()) if abandoned.notna().any() else None,
        handle_time=float(load.sum() / timed) if timed > 0 else None,
        days=frame["start"].dt.normalize().nunique(),
    )


def _starts(table: FileTable) -> Times:
    times = read_times(table, "start")
    leave_out_non_data_rows(table, times, "start")
    keep_offered(table)
    _leave_out_empty(table, np.isnan(times.local))
    _leave_out_bare_total(table, np.isnan(times.clock))
    check_times(table, "start", times)
    # A column of times filled by dragging in a spreadsheet drifts to 09:29:59.9.
    minute = np.round(times.clock / 60) * 60
    clock = np.where(np.abs(times.clock - minute) < 5, minute, times.clock)
    if np.nanmax(clock) < DAY / 2 + 3600:
        afternoon = _after_wrap(clock, DAY / 2) & (clock >= 3600)
        table.note(afternoon, "Times that follow 12 o'clock were taken to be in the afternoon")
        clock = clock + afternoon * DAY / 2
    elif not table.dated and np.ptp(times.day[table.kept]) == 0:
        overnight = _after_wrap(clock, DAY)
        table.note(overnight, "Times that follow midnight were taken to be on the next day")
        clock = clock + overnight * DAY
    return replace(times, clock=clock)


def _after_wrap(clock: Array, period: float) -> Mask:
    """In rows that are in order of time, the runs that follow a step like 12:30 to 1:00."""
    steps = np.diff(clock, prepend=np.nan)
    onward = (steps >= 0) & (steps <= 3600)
    wraps = (steps > -period) & (steps <= 3600 - period)
    if (onward | wraps).sum() < 0.8 * np.isfinite(steps).sum():
        return np.zeros(len(clock), bool)
    return wraps[np.maximum.accumulate(np.where(onward, 0, np.arange(len(clock))))]


def _leave_out_empty(table: FileTable, timeless: Mask) -> None:
    if (timeless & table.kept).any() and not timeless.all():
        roles = ["calls"] if table.has("calls") else ["handled", "abandoned"]
        some = [mask(pc.match_substring_regex(table.cells(role), "[1-9]")) for role in roles]
        table.leave_out(timeless & ~np.any(some, axis=0), "as having no time and no calls")


def _leave_out_bare_total(table: FileTable, timeless: Mask) -> None:
    """A last row with no label whose calls are the sum of the others."""
    kept = np.flatnonzero(table.kept)
    if len(kept) > 2 and timeless[kept].sum() == 1 and timeless[kept[-1]] and table.has("calls"):
        calls = read_counts(table, "calls")
        if np.isclose(calls[kept[-1]], np.nansum(calls[kept[:-1]]), rtol=1e-3):
            table.leave_out(timeless, "as totals")


def _handle_times(table: FileTable, calls: Array) -> Array:
    drop_counts(table, calls)
    check_handle_time(table, calls)
    per = partial(divisor, table, calls)
    if table.has("total_handle_time") and not table.has("handle_time"):
        times = read_durations(table, "total_handle_time", HANDLING, per=per("total_handle_time"))
    elif (stated := read_handle_times(table, per=per)) is not None:
        times = stated
    else:
        table.notes.append("No column was recognised as the handle time.")
        return np.full(len(calls), np.nan)
    table.note(~(times > 0) & (calls > 0), "The handle time is missing or zero")
    return np.where(times > 0, times, np.nan)


def _roster(table: FileTable) -> dict[str, Array]:
    """The agents, or their seconds until the intervals' lengths are known."""
    if table.has("rostered"):
        agents = read_counts(table, "rostered")
    elif table.has("staffed_time"):
        agents = read_durations(table, "staffed_time", STAFFING)
        header = table.columns["staffed_time"]
        table.notes.append(f"The agents rostered are “{header}” divided by the interval's length.")
    else:
        return {}
    table.note(np.isnan(agents), "The number of agents rostered is missing")
    return {"rostered": agents}
