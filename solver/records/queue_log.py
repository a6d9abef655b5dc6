"""Asterisk's queue_log: `time|call|queue|member|EVENT|parameters`, one event a line."""

import re

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from .. import work
from ..model.checks import Array
from .call_table import Calls
from .grid import Grid, Ints, Mask, mask
from .layouts import CALLS, Layout
from .outcomes import ABANDONED, ANSWERED, CUT_OFF, UNKNOWN
from .patterns import compiled, match
from .questions import Answers
from .queues import Queues, read_queues
from .table import Table
from .times import Times, read_times

LAYOUT = Layout("Asterisk queue_log", {}, needs=())
HEADERS = ("time", "call", "queue", "member", "event")
CALL, EVENT = HEADERS.index("call"), HEADERS.index("event")
# What each event says about the outcome, and which parameters are the wait and the talk time.
EVENTS = {
    "ENTERQUEUE": (UNKNOWN, 0, 0),
    "CONNECT": (ANSWERED, 1, 0),
    "COMPLETEAGENT": (ANSWERED, 1, 2),
    "COMPLETECALLER": (ANSWERED, 1, 2),
    "TRANSFER": (ANSWERED, 3, 4),
    "BLINDTRANSFER": (ANSWERED, 3, 4),
    "ATTENDEDTRANSFER": (ANSWERED, 3, 4),
    "ABANDON": (ABANDONED, 3, 0),
    "EXITWITHKEY": (ABANDONED, 4, 0),
    "EXITWITHTIMEOUT": (CUT_OFF, 3, 0),
    "EXITEMPTY": (CUT_OFF, 3, 0),
}
SECONDS = compiled(r"(?P<whole>\d{1,6})(?:\.(?P<fraction>\d{1,9}))?")


def is_queue_log(grid: Grid) -> bool:
    rows = [row for row in grid.head().values() if len(row) > EVENT and row[0][:1].isdigit()]
    events = [
        row
        for row in rows
        if re.fullmatch(r"[A-Z]{5,}", row[EVENT])
        and re.fullmatch(r"NONE|MANAGER|REALTIME|(.*-)?\d+\.\d+", row[CALL])
    ]
    return len(events) > len(rows) / 2 or any(row[EVENT].upper() == "ENTERQUEUE" for row in rows)


def open_events(grid: Grid, answers: Answers, notes: list[str]) -> Table:
    columns = {"arrival": "time", "queue": "queue", "outcome": "event"}
    kept = np.ones(len(grid.filled), bool)
    return Table(grid, grid.filled, kept, HEADERS, columns, CALLS, LAYOUT, answers, notes)


def calls_of_events(table: Table) -> Calls:
    events, times = _events(table)
    work.report(0.6)
    outcome, wait_at, talk_at = (
        np.array(column)[events] for column in zip(*EVENTS.values(), strict=True)
    )
    wait, talk = _parameter(table, wait_at), _parameter(table, talk_at)
    queues = read_queues(table)
    work.report(0.8)
    entry = _entries(table, events == 0, queues)
    table.leave_out(entry < 0, "as events of calls whose arrival is not in the log")
    ending = _first(entry, table.kept & (events != 0))
    table.leave_out((events == 0) & (ending < 0), "as calls whose wait does not end in the log")
    # Old versions give no wait for some events, and a damaged line may have lost it.
    elapsed = times.instant - times.instant[entry] - np.where(talk_at > 0, talk, 0)
    rebuilt = np.isnan(wait[ending]) & (events == 0)
    table.note(rebuilt, "The wait was worked out from the times of the events, for calls from")
    wait = np.where(np.isnan(wait) & (elapsed >= 0), elapsed, wait)
    closing = _first(entry, table.kept & (talk_at > 0))
    table.kept &= events == 0
    table.units = {"wait": "seconds", "handle_time": "seconds"}
    handle_time = np.where(closing < 0, np.nan, talk[closing])
    return Calls(times, wait[ending], outcome[ending], handle_time, queues)


def _events(table: Table) -> tuple[Ints, Times]:
    """Each line's place in EVENTS and its time. Only lines about calls stay in the table."""
    names = pc.ascii_upper(table.cells("outcome"))
    events = pc.index_in(names, pa.array(list(EVENTS))).fill_null(-1).to_numpy().astype(np.int64)
    named = events >= 0
    named[~named] = mask(pc.match_substring_regex(names.filter(~named), "^[A-Z][A-Z_]+$"))
    table.fault(~named, "outcome", "is not an event")
    table.leave_out(events < 0, "as events that are not calls")
    _leave_out_run_together(table)
    times = read_times(table, "arrival")
    table.fault(np.isnan(times.local), "arrival", "is not a time")
    return events, times


def _leave_out_run_together(table: Table) -> None:
    """A crash can leave a line without its end, so that the next one continues it."""
    long = np.flatnonzero(table.kept & (table.grid.widths(table.rows) > 2 * len(HEADERS)))
    cells, owners = table.grid.rest(table.rows[long], len(HEADERS))
    joined = np.zeros(len(table.rows), bool)
    joined[long[owners[mask(pc.is_in(cells, pa.array(list(EVENTS))))]]] = True
    table.fault(joined, None, "holds two events")


def _parameter(table: Table, places: Ints) -> Array:
    """Seconds from the parameter at each line's place, counted from 1, or NaN."""
    cells = table.grid.column(EVENT + places, table.rows, table.kept & (places > 0))
    found = match(cells, SECONDS)
    return found.number("whole") + found.fraction("fraction")


def _entries(table: Table, entering: Mask, queues: Queues) -> Ints:
    """For each line, the latest ENTERQUEUE of the same call and queue, or -1.

    One call can pass through several queues, or the same one twice. Each stay is an offered call.
    """
    calls = table.grid.column(CALL, table.rows).dictionary_encode().indices.to_numpy()
    keys = calls * np.int64(len(queues.names)) + queues.codes
    order = np.argsort(keys, kind="stable")
    places = np.where((entering & table.kept)[order], np.arange(len(order)), 0)
    latest = order[np.maximum.accumulate(places)]
    entry = np.empty(len(order), np.int64)
    entry[order] = np.where(
        (keys[latest] == keys[order]) & (entering & table.kept)[latest], latest, -1
    )
    return entry


def _first(entry: Ints, which: Mask) -> Ints:
    """For each ENTERQUEUE, the first of its lines among `which`, or -1."""
    lines = np.flatnonzero(which)
    first = np.full(len(entry), len(entry))
    np.minimum.at(first, entry[lines], lines)
    return np.where(first < len(entry), first, -1)
