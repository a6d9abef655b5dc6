"""Amazon Connect: forecasts, historical metrics, contact records, and the contact search."""

from dataclasses import replace

import pandas as pd

from ..call_table import CallRows, calls_of_table
from ..layouts import CALL_HEADERS, INTERVAL_HEADERS, Layout
from ..table import Table

_SECONDS = dict.fromkeys(
    ("handle_time", "asa", "wait", "talk_time", "hold_time", "wrap_time"), "seconds"
)

REPORTS = tuple(
    Layout(
        name,
        INTERVAL_HEADERS | {"calls": (calls,), "asa": ("average queue answer time",)},
        needs=("start", "calls", "handle_time"),
        signs=(calls,),
        units=_SECONDS,
        loose=True,
    )
    for name, calls in (
        ("Amazon Connect forecast", "incoming contact volume"),
        ("Amazon Connect history", "contacts queued"),
    )
)


def _calls(table: Table) -> CallRows:
    for role in ("arrival", "queue"):
        if table.has(role) and not (unqueued := table.empty(role)).all():
            table.leave_out(unqueued, "as contacts that never reached a queue")
    if table.has("call_id"):  # A record is sent again whenever it is updated.
        again = pd.Series(table.cells("call_id"), dtype="str").duplicated(keep="last").to_numpy()
        table.leave_out(again & ~table.empty("call_id"), "as earlier copies of a contact record")
    if table.has("direction") and "CALLBACK" in table.cells("direction").unique().to_pylist():
        table.notes.append(
            "This centre offers callbacks. A caller who left the queue for one counts as abandoned."
        )
    return calls_of_table(table)


def _field(name: str, *groups: str) -> tuple[str]:
    """A field alone, or after the name of its group, as flattened records have it."""
    return (",".join([name, *(f"{group} {name}" for group in groups)]),)


_CONTACT = {
    "queue": CALL_HEADERS["queue"],
    "channel": ("channel",),
    "direction": ("initiation method",),
    "call_id": ("contact id",),
    "wait": ("queue duration",),
    "talk_time": _field("agent interaction duration", "agent"),
    "hold_time": _field("customer hold duration", "agent"),
    "wrap_time": _field("after contact work duration", "agent"),
}
_ENQUEUED = _field("enqueue timestamp", "queue", "queue info")
_CONNECTED = _field("connected to agent timestamp", "agent", "agent info")
_RECORDS = Layout(
    "Amazon Connect contact records",
    {"arrival": _ENQUEUED, **_CONTACT, "answer_time": _CONNECTED, "end": ("disconnect timestamp",)},
    needs=("arrival", "answer_time"),
    signs=(*_ENQUEUED, *_CONNECTED),
    units=_SECONDS,
    words=dict.fromkeys(("transfer", "queue transfer", "webrtc api"), True)
    | dict.fromkeys(("api", "external outbound", "monitor", "disconnect", "agent reply"), False),
    calls=_calls,
)
# The time since the initiation includes the voice menu, so it is no wait.
_SEARCH = replace(
    _RECORDS,
    name="Amazon Connect contact search",
    headers={
        "arrival": (*_ENQUEUED, "initiation timestamp"),
        **_CONTACT,
        "agent": (*_CONNECTED, "agent, agent username, agent name"),
    },
    needs=("arrival",),
    signs=("initiation timestamp",),
)
LOGS = (_RECORDS, _SEARCH)
