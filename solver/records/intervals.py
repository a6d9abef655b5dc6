"""Forecasts and interval reports."""

from dataclasses import replace
from typing import Unpack

import numpy as np
import pandas as pd

from .. import work
from ..model.checks import Array
from .decoding import Source
from .durations import HANDLING, read_durations, read_handle_times
from .grid import Mask
from .layouts import INTERVALS
from .lengths import stated_lengths, with_lengths, without_repeats
from .opening import leave_out_furniture, open_grid, open_table
from .quantities import read_counts
from .questions import Answers, checked
from .queues import read_queues
from .stamps import DAY
from .table import Reading, Table
from .times import Times, check_times, read_times, shown

COLUMNS = ["start", "seconds", "calls", "handle_time", "queue"]
TOTAL_QUEUES = r"(?i)(grand |sub-?)?totals?|all queues"


def read_intervals(path_or_bytes: Source, **answers: Unpack[Answers]) -> Reading:
    """Read a file with a row for each interval and queue.

    The table has `start`, `seconds`, `calls`, `handle_time` and `queue`, and `rostered` if the
    file has it. NaN is an amount that the file leaves out. Rows are in order of time; `start` has
    no time zone, so it repeats for an hour when the clocks go back.

    Raises `Question` where the file is ambiguous, and `BadColumns` where a column is not found or
    cannot be read. `Answers` lists the keywords that settle these.
    """
    answers, notes = checked(answers, INTERVALS.roles), list[str]()
    with work.stage(0, 0.7):
        grid = open_grid(path_or_bytes, INTERVALS, answers, notes)
    table = open_table(grid, INTERVALS, answers, notes)
    times = _starts(table)
    work.report(0.8)
    queues = read_queues(table).of(slice(None))
    totals = queues.str.fullmatch(TOTAL_QUEUES).to_numpy()
    if (~totals & table.kept).any():
        table.leave_out(totals, "as totals")
    calls = _calls(table)
    frame = pd.DataFrame(
        {
            "row": table.rows + 1,
            "instant": times.instant,
            "seconds": stated_lengths(table, times),
            "calls": calls,
            "handle_time": _handle_times(table, calls),
            "queue": queues,
        }
        | _roster(table)
    )[table.kept]
    frame["start"] = shown(table, times)
    work.report(0.9)
    frame = with_lengths(table, without_repeats(table, frame))
    work.report(1)
    return table.reading(frame[COLUMNS + ["rostered"] * ("rostered" in frame)])


def _starts(table: Table) -> Times:
    times = read_times(table, "start")
    leave_out_furniture(table, np.isnan(times.local))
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


def _leave_out_bare_total(table: Table, timeless: Mask) -> None:
    """A last row with no label whose calls are the sum of the others."""
    kept = np.flatnonzero(table.kept)
    if len(kept) > 2 and timeless[kept].sum() == 1 and timeless[kept[-1]] and table.has("calls"):
        calls = read_counts(table, "calls")
        if np.isclose(calls[kept[-1]], np.nansum(calls[kept[:-1]]), rtol=1e-3):
            table.leave_out(timeless, "as totals")


def _calls(table: Table) -> Array:
    if table.has("calls"):
        calls = read_counts(table, "calls")
    else:
        calls = read_counts(table, "handled") + read_counts(table, "abandoned")
        parts = f"“{table.columns['handled']}” plus “{table.columns['abandoned']}”"
        table.notes.append(f"The calls offered are {parts}.")
    table.note(np.isnan(calls), "The number of calls is missing, which is not the same as zero")
    return calls


def _handle_times(table: Table, calls: Array) -> Array:
    if table.has("total_handle_time") and not table.has("handle_time"):
        over = "handled" if table.has("handled") else "calls"
        count = read_counts(table, over)
        per = np.where(count >= 1e-6, count, np.nan)
        times = read_durations(table, "total_handle_time", HANDLING, per=per)
        ratio = f"“{table.columns['total_handle_time']}” divided by “{table.columns[over]}”"
        table.notes.append(f"The handle time is {ratio}.")
    elif (stated := read_handle_times(table)) is not None:
        times = stated
    else:
        table.notes.append("No column was recognised as the handle time.")
        return np.full(len(calls), np.nan)
    table.note(~(times > 0) & (calls > 0), "The handle time is missing or zero")
    return np.where(times > 0, times, np.nan)


def _roster(table: Table) -> dict[str, Array]:
    if not table.has("rostered"):
        return {}
    agents = read_counts(table, "rostered")
    table.note(np.isnan(agents), "The number of agents rostered is missing")
    return {"rostered": agents}
