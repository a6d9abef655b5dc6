"""Logs with one row for each call."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
import pyarrow.compute as pc

from .. import work
from ..model.checks import Array
from .consistency import check_wait
from .durations import WAITING, read_durations, read_handle_times
from .grid import Ints, Mask, mask
from .non_data_rows import leave_out_non_data_rows
from .offered import keep_offered
from .outcomes import ABANDONED, ANSWERED, NOT_OFFERED, UNKNOWN, stated_outcomes
from .queues import Queues, read_queues
from .stamps import DAY, read_stamps
from .table import FileTable
from .table_reader import unrecognised
from .times import Times, check_times, read_later, read_times


@dataclass(frozen=True)
class CallRows:
    """What a log says in each of its rows. Those that the table has kept are the offered calls."""

    arrival: Times
    wait: Array
    outcome: Ints
    handle_time: Array
    queue: Queues
    agent_rows: Ints | None = None  # The row that names who answered, if that is another row.
    callbacks: Mask | bool = False
    joined: Mask | bool = False  # The calls of several legs, which several agents may have shared.

    def frame(self, places: Ints) -> pd.DataFrame:
        """Some of the rows, by their places, with `start` in seconds and `queue` as a code."""
        columns = {
            "start": self.arrival.instant,
            "wait": self.wait,
            "outcome": self.outcome,
            "handle_time": self.handle_time,
            "queue": self.queue.codes,
        }
        return pd.DataFrame({name: each[places] for name, each in columns.items()}, index=places)


def calls_of_table(table: FileTable) -> CallRows:
    """What each row says, whether it is a whole call or one leg of it."""
    times, unqueued = _arrivals(table)
    leave_out_non_data_rows(table, times, "arrival")
    callbacks = keep_offered(table)
    return _with_callbacks(table, calls_at(table, times, unqueued), callbacks)


def _with_callbacks(table: FileTable, calls: CallRows, callbacks: Mask) -> CallRows:
    """Nobody holds the line for a callback, so it has no wait and cannot be abandoned."""
    if not callbacks.any():
        return calls
    table.leave_out(callbacks & (calls.outcome != ANSWERED), "as callbacks that no agent handled")
    table.note(callbacks, "Callbacks are work for the agents, and were kept without their waits")
    return replace(calls, wait=np.where(callbacks, np.nan, calls.wait), callbacks=callbacks)


def calls_at(table: FileTable, times: Times, unqueued: Mask | bool = False) -> CallRows:
    """What each row says, given its arrival and whether the caller never reached the queue."""
    check_times(table, "arrival", times)
    work.report(0.55)
    answer = _elapsed(table, "answer_time", times)
    outcome = stated_outcomes(table)
    if outcome is None:
        outcome = _implied_outcomes(table, times, answer)
    table.leave_out(outcome == NOT_OFFERED, "as phantoms, or otherwise not offered calls")
    answered = outcome == ANSWERED
    table.leave_out(unqueued & ~answered, "as callers who left in the voice menu")
    work.report(0.7)
    handle_time = read_handle_times(table, answered)
    wait = np.where(answered, answer, np.nan)
    if table.has("wait"):
        check_wait(table, wait)
        stated = read_durations(table, "wait", WAITING)
        wait = np.where(np.isnan(stated), wait, stated)
    work.report(0.85)
    end = np.full(len(wait), np.nan)
    if handle_time is None or not ((wait > 0) & ~answered & table.kept).any():
        end = _elapsed(table, "end", times)
    unanswered = ~answered & (outcome != UNKNOWN)
    wait = np.where(unanswered, _unanswered_waits(table, times, unanswered, wait, end), wait)
    if handle_time is None:
        began = np.where(np.isnan(answer), wait, answer)
        handle_time = np.round(_free_after(table, times, began, end) - began, 6)
        table.fault(answered & (handle_time < 0), "end", "is before the answer")
    return CallRows(
        arrival=times, wait=wait, outcome=outcome, handle_time=handle_time, queue=read_queues(table)
    )


def _arrivals(table: FileTable) -> tuple[Times, Mask]:
    """When each call reached the queue, and which calls never did."""
    times = read_times(table, "arrival")
    unqueued = np.zeros(len(table.rows), bool)
    if table.has("arrival", "menu_exit"):
        cells = table.cells("arrival")
        unqueued = mask(pc.equal(cells, "")) | ((times.clock == 0) & table.layout.zero_is_never)
        left_menu = read_stamps(table.cells("menu_exit", unqueued)).clock
        times = replace(times, clock=np.where(unqueued, left_menu, times.clock))
    if table.has("menu_entry"):
        # The date is that of entering the menu, which may be just before midnight.
        entered = read_stamps(table.cells("menu_entry", times.clock < 3600)).clock
        times = replace(times, day=times.day + DAY * (entered > times.clock + DAY / 2))
    return times, unqueued


def _elapsed(table: FileTable, role: str, times: Times) -> Array:
    """Seconds from the arrival to a later step, or NaN if the call or the log lacks that step."""
    if not table.has(role):
        return np.broadcast_to(np.nan, len(table.rows))
    seconds, empty = read_later(table, role, times)
    table.fault(np.isnan(seconds) & ~empty, role, "is not a time")
    table.fault(seconds < 0, role, "is before the arrival")
    table.fault(seconds > DAY, role, "is more than a day after the arrival")
    return seconds


def _free_after(table: FileTable, times: Times, began: Array, end: Array) -> Array:
    """Seconds from the arrival until the agent was free: at a transfer, or else at the end."""
    if not table.has("transfer_time"):
        return end
    transfer, some = np.full(len(end), np.nan), np.flatnonzero(~table.empty("transfer_time"))
    if len(some):  # Few calls are transferred, so only their rows are read.
        part = replace(table, rows=table.rows[some], kept=table.kept[some])
        transfer[some], _ = read_later(part, "transfer_time", times.of(some))
    handed_on = (transfer >= began) & ~(transfer > end)
    table.note(handed_on, f"The handling ends at “{table.columns['transfer_time']}”")
    return np.where(handed_on, transfer, end)


def _implied_outcomes(table: FileTable, times: Times, answer: Array) -> Ints:
    if table.has("answer_time"):
        sign, answered = "no time of answer", ~np.isnan(answer)
    elif table.has("abandon_time"):
        sign, answered = "a time of hanging up", np.isnan(_elapsed(table, "abandon_time", times))
    elif table.has("abandon_wait"):
        waited = read_durations(table, "abandon_wait", WAITING)
        # Some logs fill the column with zeros. In the others, a zero is a caller who left at once.
        answered = np.isnan(waited) if np.isnan(waited[table.kept]).any() else waited == 0
        sign = "a wait before hanging up"
    elif (handle_times := read_handle_times(table)) is not None:
        sign, answered = "no handle time", handle_times > 0
    elif table.has("agent"):
        sign, answered = f"nothing under “{table.columns['agent']}”", ~table.empty("agent")
    elif table.has("wait"):
        raise table.refusal(unrecognised(table, ["outcome"]))
    else:
        table.notes.append("The log does not say which calls were answered or abandoned.")
        return np.full(len(table.rows), UNKNOWN)
    table.notes.append(f"The log states no outcomes, so calls with {sign} count as abandoned.")
    return np.where(answered, ANSWERED, ABANDONED)


def _unanswered_waits(
    table: FileTable, times: Times, which: Mask, wait: Array, end: Array
) -> Array:
    """The waits of unanswered calls, from the first of the possible sources that gives one."""
    sources = [_elapsed(table, "abandon_time", times), wait, end]
    if table.has("abandon_wait"):
        sources.insert(0, read_durations(table, "abandon_wait", WAITING, which))
    best = np.full(len(wait), np.nan)
    for source in sources:
        # A source with nothing but zeros is one that the log does not fill for these calls.
        if ((source > 0) & which & table.kept).any():
            best = np.where(np.isnan(best), source, best)
    return best
