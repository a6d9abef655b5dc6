"""Call logs."""

from typing import Unpack

import numpy as np
import pandas as pd

from .. import work
from .call_table import Calls, calls_of_table
from .decoding import Source
from .layouts import CALLS
from .opening import open_grid, open_table
from .outcomes import ABANDONED, ANSWERED
from .questions import Answers, checked
from .queue_log import calls_of_events, is_queue_log, open_events
from .table import Reading, Table
from .times import shown


def read_calls(path_or_bytes: Source, **answers: Unpack[Answers]) -> Reading:
    """Read a call log into one row for each offered call, in order of arrival.

    The table has `arrival`, `wait`, `abandoned`, `handle_time`, `queue` and `answered`. A call
    that is neither answered nor abandoned had its wait ended by the system. NaN is a duration that
    the log leaves out. Damaged lines are left out, and `notes` gives their numbers.

    Takes the same keywords and raises the same errors as `read_intervals`.
    """
    answers, notes = checked(answers, CALLS.roles), list[str]()
    with work.stage(0, 0.35):
        grid = open_grid(path_or_bytes, CALLS, answers, notes)
    if is_queue_log(grid):
        table = open_events(grid, answers, notes)
        calls = calls_of_events(table)
    else:
        table = open_table(grid, CALLS, answers, notes)
        calls = calls_of_table(table)
    if not table.kept.any():
        raise table.refusal(" ".join(["The log has no offered calls.", *notes]))
    _note_gaps(table, calls)
    frame = _frame(table, calls)
    work.report(1)
    return table.reading(frame)


def _frame(table: Table, calls: Calls) -> pd.DataFrame:
    arrival = shown(table, calls.arrival)
    order = np.argsort(arrival.view(np.int64), kind="stable")
    rows = np.flatnonzero(table.kept)[order]
    outcome = calls.outcome[rows]
    columns = {
        "arrival": arrival[order],
        "wait": calls.wait[rows],
        "abandoned": outcome == ABANDONED,
        "handle_time": np.where(outcome == ANSWERED, calls.handle_time[rows], np.nan),
        "queue": calls.queue.of(rows),
        "answered": outcome == ANSWERED,
    }
    return pd.DataFrame(columns, copy=False)


def _note_gaps(table: Table, calls: Calls) -> None:
    answered, abandoned = (table.kept & (calls.outcome == each) for each in (ANSWERED, ABANDONED))
    no_wait, untimed = np.isnan(calls.wait), np.isnan(calls.handle_time)
    if abandoned.any() and not (abandoned & ~no_wait).any():
        table.notes.append(
            "The log gives no waits for its abandoned calls, so patience cannot be measured."
        )
        no_wait &= ~abandoned
    table.note(no_wait, "Kept, but the wait is missing")
    if (answered & ~untimed).any():
        table.note(answered & untimed, "Answered, but the handle time is missing")
    else:
        table.notes.append("The log gives no handle times.")
    table.note(~answered & ~abandoned, "Not abandoned, because the system ended the wait")
