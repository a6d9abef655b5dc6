"""Call logs."""

from typing import Unpack

import numpy as np
import pandas as pd

from .. import work
from .call_table import calls_of_table
from .decoding import Source
from .layouts import CALLS
from .opening import open_grid, open_table
from .outcomes import ABANDONED, ANSWERED
from .questions import Answers, checked
from .queue_log import calls_of_events, is_queue_log, open_events
from .table import Reading, Table, listed

COLUMNS = ["arrival", "wait", "abandoned", "handle_time", "queue", "answered"]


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
        frame = calls_of_events(table)
    else:
        table = open_table(grid, CALLS, answers, notes)
        frame = calls_of_table(table)
    if frame.empty:
        raise table.refusal(" ".join(["The log has no offered calls.", *notes]))
    frame["answered"] = frame["outcome"] == ANSWERED
    frame["abandoned"] = frame["outcome"] == ABANDONED
    frame["handle_time"] = frame["handle_time"].where(frame["answered"])
    _note_gaps(table, frame)
    work.report(1)
    return table.reading(frame[COLUMNS].sort_values("arrival", kind="stable"))


def _note_gaps(table: Table, frame: pd.DataFrame) -> None:
    def note(which: np.ndarray, what: str) -> None:
        if which.any():
            table.notes.append(f"{what}: {listed(frame['row'].to_numpy()[which])}.")

    answered, abandoned = frame["answered"].to_numpy(), frame["abandoned"].to_numpy()
    no_wait, untimed = frame["wait"].isna().to_numpy(), frame["handle_time"].isna().to_numpy()
    if abandoned.any() and no_wait[abandoned].all():
        table.notes.append(
            "The log gives no waits for its abandoned calls, so patience cannot be measured."
        )
        no_wait = no_wait & ~abandoned
    note(no_wait, "Kept, but the wait is missing")
    if untimed.all():
        table.notes.append("The log gives no handle times.")
    else:
        note(answered & untimed, "Answered, but the handle time is missing")
    note(~answered & ~abandoned, "Offered but not abandoned, because the system ended the wait")
