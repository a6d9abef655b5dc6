"""Cisco Unified CCX: the detailed report of calls by queue and agent, and the agent detail."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pyarrow.compute as pc

from ..call_table import CallRows, calls_of_table
from ..durations import read_handle_times
from ..grid import mask
from ..layouts import CALL_HEADERS, Layout
from ..non_data_rows import leave_out_non_data_rows
from ..outcomes import ANSWERED, CUT_OFF
from ..queues import UNNAMED, Queues, read_queues
from ..table import FileTable
from ..times import check_times, read_times


def _queue_calls(table: FileTable) -> CallRows:
    """A session's rows in one queue are one call, and each repeats its queue time."""
    rows = calls_of_table(table)
    queues = _answering(rows.queue)
    sessions = pc.replace_substring_regex(table.cells("call_id"), r"^(\d+ ?- ?\d+) ?- ?\d+$", r"\1")
    legs = replace(rows, queue=queues).frame(np.flatnonzero(table.kept))
    legs["session"] = sessions.dictionary_encode().indices.to_numpy()[legs.index]
    legs["session"] = legs["session"].mask(table.empty("call_id")[legs.index], -1 - legs.index)
    legs = legs.drop_duplicates().sort_values("start", kind="stable")
    # A leg that went straight from one agent to another has no queue of its own.
    named = legs["queue"].mask(table.empty("queue")[legs.index])
    legs["queue"] = named.groupby(legs["session"]).ffill()
    places = np.arange(len(table.rows))
    unqueued = legs.index[legs["queue"].isna()]
    table.leave_out(np.isin(places, unqueued), "as calls that never reached a queue")
    legs = legs.drop(unqueued)
    stays = legs.groupby(["session", "queue"])
    wait, handle_time, outcome = rows.wait.copy(), rows.handle_time.copy(), rows.outcome.copy()
    wait[legs.index] = stays["wait"].transform("first")
    handle_time[legs.index] = stays["handle_time"].transform("sum")
    outcome[legs.index] = stays["outcome"].transform("min")  # Answered, if any leg was.
    # "Handled" also marks a call that the script sent on, as to voicemail.
    outcome[(outcome == ANSWERED) & ~(handle_time > 0)] = CUT_OFF
    table.leave_out(~np.isin(places, stays.head(1).index), "as further legs of a call")
    return replace(rows, wait=wait, outcome=outcome, handle_time=handle_time, queue=queues)


def _answering(queues: Queues) -> Queues:
    """Of the queues that a cell lists, the one with a star, which answered, or else the first."""
    lists = [re.split(r"\s*[,|]\s*", name) for name in queues.names]
    starred = [next((name for name in names if "*" in name), names[0]) for names in lists]
    places, names = pd.factorize(np.array([name.strip("* ") for name in starred], object))
    return Queues([name or UNNAMED for name in names], places[queues.codes])


def _agent_calls(table: FileTable) -> CallRows:
    """Only the "Inbound ACD" rows came through a queue, and an agent took them all."""
    times = read_times(table, "arrival")
    leave_out_non_data_rows(table, times, "arrival")
    queued = mask(pc.match_substring_regex(table.cells("direction"), r"(?i)\binbound acd\b"))
    table.leave_out(~queued, "as calls that did not come through a queue")
    check_times(table, "arrival", times)
    table.notes.append(
        "This report lists only the calls that agents took, from when they rang. Callers who hung "
        "up are missing, so it understates the calls offered."
    )
    nothing = np.full(len(table.rows), np.nan)
    handle_time = read_handle_times(table)
    return CallRows(
        arrival=times,
        wait=nothing,
        outcome=np.full(len(table.rows), ANSWERED),
        handle_time=nothing if handle_time is None else handle_time,
        queue=_answering(read_queues(table)),
    )


_SHARED = {
    "arrival": ("call start time, start time",),
    "talk_time": ("talk time",),
    "hold_time": ("hold time",),
    "wrap_time": ("work time",),
    "agent": ("agent name", "agent id"),
}
_OTHERS = "originator dn, destination dn, application name, other csqs, call skills, sequence no"
_SECONDS = dict.fromkeys(("wait", "talk_time", "hold_time", "wrap_time"), "seconds")
_QUEUES = "csq names, csq name, csq"
LOGS = (
    Layout(
        "Cisco UCCX call detail",
        _SHARED
        | {
            "call_id": ("node id session id sequence no, session id sequence no, session id",),
            "outcome": ("contact disposition",),
            "direction": ("contact type",),
            "queue": (_QUEUES,),
            "wait": CALL_HEADERS["wait"][:1],
        },
        needs=("arrival", "call_id", "outcome", "queue", "wait", "talk_time"),
        signs=("contact disposition", _QUEUES),
        units=_SECONDS,
        # Incoming, redirected and transferred in; outgoing and internal.
        words=dict.fromkeys("145", True) | dict.fromkeys("23", False),
        outcomes={"1": "abandoned", "2": "answered"}
        | dict.fromkeys(("4", "5", "aborted", "rejected"), "ended by the system"),
        others=_OTHERS,
        calls=_queue_calls,
    ),
    Layout(
        "Cisco UCCX agent detail",
        _SHARED | {"queue": ("call routed csq",), "direction": ("call type",)},
        needs=("arrival", "direction", "talk_time"),
        signs=("call routed csq",),
        units=_SECONDS,
        others=_OTHERS,
        calls=_agent_calls,
    ),
)
