"""One call from the several rows that a log may have for it."""

from dataclasses import replace

import numpy as np
import pyarrow.compute as pc

from ..model.checks import Array
from .call_table import CallRows
from .grid import Ints, mask
from .outcomes import ABANDONED, ANSWERED, CUT_OFF
from .questions import Question
from .table import FileTable

# An ID that comes again this long after its call ended is another call's: counters start over.
LONGEST_PAUSE, LONGEST_CALL = 300, 3600
MOST_LEGS = 10  # On average. With more, the column names something other than calls.
ECHO = 2  # Seconds by which two records of one conversation may differ.
NO_ID = r"^(0|\d[.,]\d+[eE]\+\d+)$"  # Excel rounds a long ID to 1.77E+15.


def one_row_a_call(table: FileTable, rows: CallRows) -> CallRows:
    """Drop repeated rows and join the legs of each call, going by the call ID."""
    if not table.has("call_id") or not _may_matter(table):
        _note_duplicates(table, rows)
        return rows
    ids = table.cells("call_id").dictionary_encode()
    codes = ids.indices.to_numpy()
    shared = (np.bincount(codes, table.kept)[codes] > 1) & table.kept
    if shared.any():
        shared &= ~table.empty("call_id")
        shared &= ~mask(pc.match_substring_regex(ids.dictionary, NO_ID))[codes]
    if not shared.any():
        return rows
    legs = rows.frame(np.flatnonzero(shared)).assign(id=codes[shared])
    repeats = legs.duplicated()
    legs = legs[~repeats].sort_values(["id", "start"], kind="stable")
    ends = legs["start"] + legs["wait"].fillna(LONGEST_CALL) + legs["handle_time"].fillna(0)
    pause = legs["start"] - ends.groupby(legs["id"]).cummax().shift()
    call = ((legs["id"].diff() != 0) | (pause > LONGEST_PAUSE)).cumsum()
    places = np.arange(len(codes))
    if table.kept.sum() > MOST_LEGS * (call.iloc[-1] + (table.kept & ~shared).sum()):
        table.drop("call_id")
        return rows
    table.leave_out(np.isin(places, repeats.index[repeats]), "as repeats, with the same call ID")
    # A call is offered to each queue that it enters, but it was not abandoned if it went on.
    stay = ((call.diff() != 0) | (legs["queue"].diff() != 0)).cumsum()
    went_on = legs.index[
        (stay != stay.groupby(call).transform("max")) & (legs["outcome"] == ABANDONED)
    ]
    rows = replace(rows, outcome=np.where(np.isin(places, went_on), CUT_OFF, rows.outcome))
    places[legs.index] = len(places) + stay
    return join_legs(table, rows, places, rows.arrival.instant)


def _may_matter(table: FileTable) -> bool:
    """Which of several columns is the ID is worth a question only if one of them repeats."""
    if not isinstance(doubt := table.doubts.get("call_id"), Question):
        return True
    rows = table.rows[table.kept]
    columns = (table.grid.column(table.headers.index(header), rows) for header in doubt.options)
    return any(pc.count_distinct(cells).as_py() < len(rows) for cells in columns)


def join_legs(table: FileTable, rows: CallRows, call: Ints, starts: Array) -> CallRows:
    """Put all the legs of each `call` into its first, and leave the others out.

    The wait lasts until a leg is answered, or else until the last leg ends. The handle time is
    that of all the answered legs.
    """
    shared = np.flatnonzero((np.bincount(call, table.kept)[call] > 1) & table.kept)
    legs = rows.frame(shared).assign(start=starts[shared], call=call[shared])
    legs = legs.sort_values("start", kind="stable")
    answered = legs["outcome"] == ANSWERED
    legs["until"] = legs["start"] - legs.groupby("call")["start"].transform("min") + legs["wait"]
    # A hunt group lists the one conversation under the group and again under the phone.
    echo = legs[answered].groupby("call")[["until", "handle_time"]].diff().abs() <= ECHO
    answered[echo.index[echo.all(axis=1)]] = False
    every, taken = legs.groupby("call"), legs[answered].groupby("call")
    first = legs["call"].drop_duplicates()
    wait, outcome, handle_time = rows.wait.copy(), rows.outcome.copy(), rows.handle_time.copy()
    wait[first.index] = first.map(taken["until"].first().combine_first(every["until"].max()))
    outcome[first.index] = first.map(
        taken["outcome"].first().combine_first(every["outcome"].last())
    )
    handle_time[first.index] = first.map(taken["handle_time"].sum(min_count=1))
    further = np.isin(np.arange(len(call)), legs.index.difference(first.index))
    table.leave_out(further, "as further legs of a call, and counted with its first")
    joined = np.isin(np.arange(len(call)), first.index)
    return replace(rows, wait=wait, outcome=outcome, handle_time=handle_time, joined=joined)


def _note_duplicates(table: FileTable, rows: CallRows) -> None:
    """Without an ID, two equal rows may be two calls. Many such are worth a warning."""
    start = rows.arrival.instant
    places = np.flatnonzero(table.kept & (rows.handle_time > 0))
    places = places[np.argsort(start[places], kind="stable")]
    same = np.diff(start[places], prepend=np.nan) == 0
    close = rows.frame(places[same | np.roll(same, -1)])
    duplicates = close.index[close.duplicated()]
    if len(duplicates) > len(places) / 100:
        what = "With no call ID to go by, rows that repeat another were kept as calls"
        table.note(np.isin(np.arange(len(start)), duplicates), what)
