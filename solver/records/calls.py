"""Call logs."""

from typing import Unpack

import numpy as np
import pandas as pd
import pyarrow.compute as pc

from .. import work
from . import vendors
from .call_table import CallRows, calls_of_table
from .decoding import Source, load
from .file_type import is_log, refuse_if_no_log
from .grid import Grid, Ints, mask
from .guesses import mark_guesses
from .intervals import read_intervals
from .kinds import CALLS, INTERVALS
from .legs import one_row_a_call
from .outcomes import ABANDONED, ANSWERED, CUT_OFF, UNKNOWN
from .overlooked import ask_about_calls, ask_about_directions
from .possible import check_agents, check_losses
from .questions import Answers, check_answers
from .table import FileTable, Reading, Totals
from .table_reader import check_columns, lay_out, open_grid
from .times import wall_clock_times

_NOBODY = r"^(|0|-+|n/?a|none|null|unknown|no.?(server|agent))$"


def read_calls(path_or_bytes: Source, **answers: Unpack[Answers]) -> Reading:
    """Read a call log into one row for each offered call, in order of arrival.

    Damaged lines are left out, and the result's `notes` give their numbers.

    Args:
        path_or_bytes: Delimited text or a workbook, as its path or its contents.
        **answers: What would otherwise be detected, such as `time_zone="Europe/Paris"` or
            `outcomes={"Gone": "abandoned"}`. `Answers` lists them.

    Returns:
        A `Reading` whose table has `arrival`, `wait` and `handle_time` (seconds, or NaN where the
        log leaves them out), `answered`, `abandoned` and `queue`. A call that is neither answered
        nor abandoned had its wait ended by the system, unless the log gives no outcomes at all:
        then `totals.abandoned` is None. Where the log names who answered, `agent` has a number for
        each name, and the names are dropped.

    Raises:
        Question: The file is ambiguous.
        BadColumns: A column is not found, or cannot be read.

    Example:
        >>> from solver import read_calls
        >>> log = b'''Arrival,Wait,Outcome,Handle time
        ... 2026-03-02 09:00:12,8,Answered,240
        ... 2026-03-02 09:01:47,35,Abandoned,'''
        >>> read_calls(log).table[["arrival", "wait", "abandoned", "handle_time"]]
                      arrival  wait  abandoned  handle_time
        0 2026-03-02 09:00:12   8.0      False        240.0
        1 2026-03-02 09:01:47  35.0       True          NaN
    """
    answers, notes = check_answers(answers, CALLS.roles), list[str]()
    with work.stage(0, 0.35):
        grid = open_grid(path_or_bytes, CALLS, answers, notes)
    return _read_log(grid, answers, notes)


def read_history(path_or_bytes: Source, **answers: Unpack[Answers]) -> Reading:
    r"""Read a call log as `read_calls` does, and any other file as `read_intervals` does.

    Args:
        path_or_bytes: Delimited text or a workbook, as its path or its contents.
        **answers: The keywords of either reader. Naming a role that only one of them has, as in
            `columns={"calls": "Puhelut"}`, chooses that reader.

    Returns:
        That reader's `Reading`. A log's table has `arrival`, and a report's has `start`.

    Example:
        >>> from solver.records import read_history
        >>> read_history(b"Time,Calls\n09:00,120\n09:30,150").layout
        'Table of intervals'
    """
    data, notes = load(path_or_bytes), list[str]()
    answers = check_answers(answers, CALLS.roles.keys() | INTERVALS.roles.keys())
    roles = {*answers.get("columns", ()), *answers.get("units", ()), *answers.get("totals", ())}
    if roles <= CALLS.roles.keys():
        with work.stage(0, 0.35):
            grid = open_grid(data, CALLS, answers, notes)
        if not roles <= INTERVALS.roles.keys() or is_log(grid):
            return _read_log(grid, answers, notes)
        vendors.refuse_other_files(grid)
    return read_intervals(data, **answers)


def _read_log(grid: Grid, answers: Answers, notes: list[str]) -> Reading:
    table = vendors.open_log(grid, CALLS, answers, notes)
    if table is None:
        if not answers.get("columns"):
            vendors.refuse_other_files(grid)
        table = lay_out(grid, CALLS, answers, notes)
        refuse_if_no_log(table)
    check_columns(table)
    with table.named_in_questions():
        return _reading(table)


def _reading(table: FileTable) -> Reading:
    ask_about_directions(table)
    if table.layout.calls:
        calls = table.layout.calls(table)
    else:
        rows = calls_of_table(table)
        ask_about_calls(table, rows)
        calls = one_row_a_call(table, rows)
    if not table.kept.any():
        raise table.refusal(" ".join(["The log has no offered calls.", *table.notes]))
    _note_gaps(table, calls)
    frame = _frame(table, calls)
    check_agents(table, frame)
    check_losses(table, frame["queue"], pd.Series(1, frame.index), frame["abandoned"])
    mark_guesses(table)
    totals = _totals(frame, known=(calls.outcome[table.kept] != UNKNOWN).any())
    work.report(1)
    return table.reading(frame.drop(columns="joined"), totals)


def _totals(frame: pd.DataFrame, known: np.bool_) -> Totals:
    handle_time, days = frame["handle_time"].mean(), frame["arrival"].to_numpy().astype("M8[D]")
    return Totals(
        calls=len(frame),
        abandoned=int(frame["abandoned"].sum()) if known else None,
        handle_time=float(handle_time) if handle_time > 0 else None,
        days=1 + int(np.count_nonzero(days[1:] != days[:-1])),
    )


def _frame(table: FileTable, calls: CallRows) -> pd.DataFrame:
    arrival = wall_clock_times(table, calls.arrival)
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
        "joined": np.broadcast_to(calls.joined, len(table.rows))[rows],
    }
    named = rows if calls.agent_rows is None else calls.agent_rows[rows]
    return pd.DataFrame(columns | _agents(table, named, outcome == ANSWERED), copy=False)


def _agents(table: FileTable, rows: Ints, answered: np.ndarray) -> dict[str, np.ndarray]:
    """Who answered each call, numbered in order of first appearance. No figure needs the column,
    so a doubt about it leaves it out."""
    if not table.has("agent") or "agent" in table.doubts:
        return {}
    column = table.headers.index(table.columns["agent"])
    names = table.grid.column(column, table.rows[rows]).dictionary_encode()
    nobody = mask(pc.match_substring_regex(names.dictionary, _NOBODY, ignore_case=True))
    codes = names.indices.to_numpy()
    if not (known := answered & ~nobody[codes]).any():
        return {}
    table.used["agent"] = table.columns["agent"]
    numbers = np.full(len(rows), np.nan, np.float32)
    spelt = pc.utf8_lower(pc.replace_substring_regex(names.dictionary, r"[\s\pZ]+", ""))
    numbers[known] = pd.factorize(spelt.dictionary_encode().indices.to_numpy()[codes[known]])[0]
    return {"agent": numbers}


def _note_gaps(table: FileTable, calls: CallRows) -> None:
    answered, abandoned = (table.kept & (calls.outcome == each) for each in (ANSWERED, ABANDONED))
    no_wait, untimed = np.isnan(calls.wait), np.isnan(calls.handle_time)
    if no_wait[table.kept].all():
        table.notes.append(
            "The log gives no waits, so patience cannot be measured, and nor can the service "
            "level. It still gives volumes and surges."
        )
        no_wait &= False
    elif abandoned.any() and not (abandoned & ~no_wait).any():
        table.notes.append(
            "The log gives no waits for its abandoned calls, so patience cannot be measured."
        )
        no_wait &= ~abandoned
    table.note(no_wait & np.logical_not(calls.callbacks), "Kept, but the wait is missing")
    if (answered & ~untimed).any():
        table.note(answered & untimed, "Answered, but the handle time is missing")
    else:
        table.notes.append("The log gives no handle times.")
    table.note(calls.outcome == CUT_OFF, "Not abandoned, because the system ended the wait")
