"""Asterisk's queue_log: `time|call|queue|member|EVENT|parameters`, as a file or as a table."""

import re
from collections import Counter
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ... import work
from ...errors import Refusal
from ...model.checks import Array
from ..call_table import CallRows
from ..grid import Cells, Grid, Ints, Mask, mask
from ..languages import squeezed
from ..layouts import FileKind, Layout
from ..outcomes import ABANDONED, ANSWERED, CUT_OFF, UNKNOWN
from ..patterns import compiled, match
from ..questions import Answers
from ..queues import Queues, read_queues
from ..table import FileTable
from ..times import Times, read_times

FIELDS = ("time", "call", "queue", "member", "event")
# In a table, each role's headers, best first. Reporting tools give the wait and the talk their own.
NAMES = {
    "arrival": "time datetime created timestamp timeid eventtime date",
    "call_id": "callid uniqueid call",
    "queue": "queuename queue qname",
    "agent": "agent member membername",
    "wait": "htime holdtime waittime",
    "talk_time": "ttime talktime calltime",
}
PARAMETER = re.compile(r"(?:data|param|arg|info)(\d?)")


class _Event(NamedTuple):
    """An event's outcome, and which parameters hold its durations: from 1, or 0 for none."""

    outcome: int
    wait_at: int = 0
    talk_at: int = 0


EVENTS = {
    "ENTERQUEUE": _Event(UNKNOWN),
    "CONNECT": _Event(ANSWERED, wait_at=1),
    "COMPLETEAGENT": _Event(ANSWERED, wait_at=1, talk_at=2),
    "COMPLETECALLER": _Event(ANSWERED, wait_at=1, talk_at=2),
    "TRANSFER": _Event(ANSWERED, wait_at=3, talk_at=4),
    "BLINDTRANSFER": _Event(ANSWERED, wait_at=3, talk_at=4),
    "ATTENDEDTRANSFER": _Event(ANSWERED, wait_at=3, talk_at=4),
    "ABANDON": _Event(ABANDONED, wait_at=3),
    "EXITWITHKEY": _Event(ABANDONED, wait_at=4),
    "EXITWITHTIMEOUT": _Event(CUT_OFF, wait_at=3),
    "EXITEMPTY": _Event(CUT_OFF, wait_at=3),
    "WITHDRAW": _Event(CUT_OFF, wait_at=3),
    "SYSCOMPAT": _Event(CUT_OFF),
}
ENTER = list(EVENTS).index("ENTERQUEUE")
ATTENDED = list(EVENTS).index("ATTENDEDTRANSFER")
# A table has five parameters, and its last holds all that are left.
SECONDS = compiled(r"(?P<whole>\d{1,6})(?:\.(?P<fraction>\d{1,9}))?(?:\|.*)?")
CALL_RECORDS = (
    "This is Asterisk's list of call records (Master.csv, or the cdr table), which shows no wait "
    "in a queue. Bring the queue_log instead: the file in /var/log/asterisk, or its database table."
)


def open_log(grid: Grid, kind: FileKind, answers: Answers, notes: list[str]) -> FileTable | None:
    """The lines of a queue_log, or None for a file that is not one."""
    head = grid.head()
    if (event := _event_column(list(head.values()))) is None:
        return None
    at = next((r for r, row in head.items() if len(row) > max(event, 2)), min(head))
    headers, rows = [squeezed(cell) for cell in head[at]], grid.filled[grid.filled > at]
    found = {role: [n for n in names.split() if n in headers] for role, names in NAMES.items()}
    columns = {role: names[0] for role, names in found.items() if names}
    unknown_headers = False
    if len(headers) > event and {"arrival", "call_id"} <= columns.keys():
        headers[event] = "event"
    elif event >= len(FIELDS) - 1:  # The file's own order, perhaps after the ID of a row.
        headers = [f"field {n + 1}" for n in range(event + 1 - len(FIELDS))] + list(FIELDS)
        columns = {"arrival": "time", "call_id": "call", "queue": "queue", "agent": "member"}
        rows = grid.filled
        unknown_headers = not any(cell[:1].isdigit() for cell in head[at])
    else:
        return None
    columns["outcome"] = "event"
    chosen = answers.get("columns", {})
    table = FileTable(
        grid=grid,
        rows=rows,
        kept=np.ones(len(rows), bool),
        headers=tuple(headers),
        columns={role: header for role, header in {**columns, **chosen}.items() if header},
        kind=kind,
        layout=LAYOUT,
        answers=answers,
        notes=notes,
        seen={header for header in headers if PARAMETER.fullmatch(header)} | {"event"},
    )
    if unknown_headers:
        table.guess("The columns were taken to be in the order of Asterisk's own file.", "arrival")
    return table


def _event_column(rows: list[list[str]]) -> int | None:
    entries = [n for row in rows for n, cell in enumerate(row) if cell.upper() == "ENTERQUEUE"]
    # A log may begin with nothing but agents who log in.
    others = [
        n
        for row in rows
        for n in range(4, min(len(row), 7))
        if re.fullmatch(r"[A-Z]{5,}", row[n])
        and re.fullmatch(r"NONE|MANAGER|REALTIME|(.*-)?\d+\.\d+", row[n - 3])
        and row[n - 4][:1].isdigit()
    ]
    found = Counter(entries or others).most_common(1)
    return found[0][0] if entries or (found and found[0][1] >= len(rows) / 2) else None


def refuse_call_records(grid: Grid) -> None:
    """Refuse Asterisk's call records, known by their headers or the flag after the outcome."""
    rows = list(grid.head().values())
    headers = set(map(squeezed, rows[0]))
    named = "billsec" in headers and not headers.isdisjoint(("dcontext", "lastapp", "dstchannel"))
    if named or any(
        {"DOCUMENTATION", "BILLING"} & set(row[13:17]) and "ANSWERED" in row for row in rows
    ):
        raise Refusal(CALL_RECORDS)


def _calls(table: FileTable) -> CallRows:
    events, times = _events(table)
    work.report(0.6)
    outcome, wait_at, talk_at = (
        np.array(column)[events] for column in zip(*EVENTS.values(), strict=True)
    )
    if (attended := events == ATTENDED).any():  # By LINK, it names two channels and not one.
        linked = mask(pc.equal(_parameter(table, attended.astype(np.int64)), "LINK"))
        wait_at, talk_at = wait_at + linked, talk_at + linked
    wait, talk = _seconds(table, "wait", wait_at), _seconds(table, "talk_time", talk_at)
    queues = read_queues(table)
    work.report(0.8)
    entry = _entries(table, events == ENTER, queues, times)
    table.leave_out(entry < 0, "as events of calls whose arrival is not in the log")
    ending = _first(entry, table.kept & (events != ENTER))
    table.leave_out((events == ENTER) & (ending < 0), "as calls whose wait does not end in the log")
    # Old versions give no wait for some events, and a damaged line may have lost it.
    elapsed = times.instant - times.instant[entry] - np.where(talk_at > 0, talk, 0)
    rebuilt = np.isnan(wait[ending]) & (events == ENTER) & (wait_at[ending] > 0)
    table.note(rebuilt, "The wait was worked out from the times of the events, for calls from")
    wait = np.where(np.isnan(wait) & (elapsed >= 0), elapsed, wait)
    closing = _first(entry, table.kept & (talk_at > 0))
    table.kept &= events == ENTER
    table.units = {"wait": "seconds", "handle_time": "seconds"}
    handle_time = np.where(closing < 0, np.nan, talk[closing])
    return CallRows(
        arrival=times,
        wait=wait[ending],
        outcome=outcome[ending],
        handle_time=handle_time,
        queue=queues,
        agent_rows=ending,
    )


def _events(table: FileTable) -> tuple[Ints, Times]:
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


def _leave_out_run_together(table: FileTable) -> None:
    """A crash can leave a line without its end, so that the next one continues it."""
    fields = len(table.headers)
    long = np.flatnonzero(table.kept & (table.grid.widths(table.rows) > 2 * fields))
    cells, owners = table.grid.rest(table.rows[long], fields)
    joined = np.zeros(len(table.rows), bool)
    joined[long[owners[mask(pc.is_in(cells, pa.array(list(EVENTS))))]]] = True
    table.fault(joined, None, "holds two events")


def _seconds(table: FileTable, role: str, places: Ints) -> Array:
    """From the role's own column, or else from the parameter at each line's place. NaN without."""
    cells = table.cells(role, places > 0) if table.has(role) else _parameter(table, places)
    found = match(cells, SECONDS)
    return found.number("whole") + found.fraction("fraction")


def _parameter(table: FileTable, places: Ints) -> Cells:
    """Each line's parameter at its place, counted from 1. A place of 0 gives an empty cell."""
    wanted = table.kept & (places > 0)
    names = (PARAMETER.fullmatch(header) for header in table.headers)
    columns = {int(name[1] or 0): at for at, name in enumerate(names) if name}
    if set(columns) == {0} and table.grid.separator != "|":  # An older table has one for all.
        lists = pc.split_pattern(table.grid.column(columns[0], table.rows, wanted), "|")
        lines = np.arange(len(lists))
        return Grid(lists.values, lists.offsets.to_numpy(), lines).column(places - 1, lines, wanted)
    event = table.headers.index("event")
    indices = np.array([columns.get(place, event + place) for place in range(6)])
    return table.grid.column(indices[places], table.rows, wanted)


def _entries(table: FileTable, entering: Mask, queues: Queues, times: Times) -> Ints:
    """For each line, the latest ENTERQUEUE of the same call and queue, or -1.

    One call can pass through several queues, or the same one twice. Each stay is an offered call.
    """
    calls = table.cells("call_id").dictionary_encode().indices.to_numpy()
    keys = calls * np.int64(len(queues.names)) + queues.codes
    order, instants = np.arange(len(keys)), times.instant[table.kept]
    # A table may have been exported in any order, most often with the latest event first.
    if np.count_nonzero(instants[1:] < instants[:-1]) > len(instants) / 20:
        order = order[::-1] if instants[0] > instants[-1] else order
        order = order[np.argsort(times.instant[order], kind="stable")]
    order = order[np.argsort(keys[order], kind="stable")]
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


LAYOUT = Layout(
    "Asterisk queue_log",
    {},
    needs=("arrival", "call_id", "outcome"),
    others=", ".join([*" ".join(NAMES.values()).split(), "uid, field, entpos, expos, server id"]),
    calls=_calls,
)
