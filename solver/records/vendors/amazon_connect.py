"""Amazon Connect: forecasts, historical metrics, contact records, and the contact search."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from ..call_table import CallRows, calls_of_table
from ..grid import Cells, Ints, mask
from ..languages import squeezed
from ..layouts import CALL_HEADERS, INTERVAL_HEADERS, Layout
from ..legs import join_legs
from ..outcomes import ABANDONED, CUT_OFF
from ..patterns import match
from ..table import FileTable

_SECONDS = dict.fromkeys(
    ("handle_time", "asa", "wait", "talk_time", "hold_time", "wrap_time"), "seconds"
)

_FORECAST = Layout(
    "Amazon Connect forecast",
    INTERVAL_HEADERS | {"calls": ("incoming contact volume",)},
    needs=("start", "calls", "handle_time"),
    signs=("incoming contact volume",),
    units=_SECONDS,
    loose=True,
)
_BY_ARRIVAL = "contacts queued enqueue timestamp"
_HISTORY = Layout(
    "Amazon Connect history",
    INTERVAL_HEADERS
    | {
        "calls": (_BY_ARRIVAL, "contacts queued"),
        "handled": ("contacts handled incoming", *INTERVAL_HEADERS["handled"]),
        "callbacks": ("callback contacts handled",),
        "asa": ("average queue answer time",),
    },
    needs=("start", "calls", "handle_time"),
    signs=(f"contacts queued, {_BY_ARRIVAL}",),
    units=_SECONDS,
    definition="short_abandons_met",
    counts_at_end=True,
    by_arrival=_BY_ARRIVAL,
    loose=True,
)
REPORTS = (
    _FORECAST,
    _HISTORY,
    replace(
        _HISTORY,
        needs=("start", "calls handled", "calls abandoned"),
        signs=("start interval", f"{_HISTORY.signs[0]}, contacts abandoned"),
        vague={"handled": "contacts handled"},  # It includes outbound calls.
    ),
)


def _calls(table: FileTable) -> CallRows:
    for role in ("arrival", "queue"):
        if table.has(role) and not (unqueued := table.empty(role)).all():
            table.leave_out(unqueued, "as contacts that never reached a queue")
    if table.has("call_id"):  # A record is sent again whenever it is updated.
        again = pd.Series(table.cells("call_id"), dtype="str").duplicated(keep="last").to_numpy()
        table.leave_out(again & ~table.empty("call_id"), "as earlier copies of a contact record")
    calls = calls_of_table(table)
    origins, lost = _origins(table), np.flatnonzero(calls.outcome == ABANDONED)
    followed = ~match(_column(table, "nextcontactid", lost), []).empty | np.isin(lost, origins)
    reasons = _column(table, "disconnectreason", lost)
    hung_up = mask(pc.starts_with(reasons, "customer", ignore_case=True)) | match(reasons, []).empty
    outcome = calls.outcome.copy()
    outcome[lost[followed | ~hung_up]] = CUT_OFF
    return _join_callbacks(table, replace(calls, outcome=outcome), origins)


def _column(table: FileTable, name: str, places: Ints) -> Cells:
    """Some rows of a field that plays no role in other logs. Empty if the file lacks it."""
    for at, header in enumerate(table.headers):
        if squeezed(header) == name:
            table.seen.add(header)
            return table.grid.column(at, table.rows[places])
    return pa.repeat("", len(places))


def _origins(table: FileTable) -> Ints:
    """The place of the contact that each one continues, or -1."""
    origins, kept = np.full(len(table.rows), -1), np.flatnonzero(table.kept)
    for name in ("initialcontactid", "previouscontactid"):
        links = _column(table, name, kept)
        filled = mask(pc.not_equal(links, ""))
        if table.has("call_id") and filled.any():
            ids = table.cells("call_id")
            named = np.flatnonzero(mask(pc.is_in(ids, links.filter(filled))))
            found = pc.index_in(links.filter(filled), ids.take(named)).fill_null(-1).to_numpy()
            places, owners = kept[filled], np.append(named, -1)[found]
            origins[places] = np.where(owners == places, -1, owners)
    return origins


def _join_callbacks(table: FileTable, calls: CallRows, origins: Ints) -> CallRows:
    """A caller who left the queue for a callback is one call, with the callback's handle time."""
    callbacks = calls.callbacks & table.kept
    linked = callbacks & (origins >= 0) & table.kept[origins] & (calls.outcome[origins] == CUT_OFF)
    if (callbacks & ~linked).any():
        table.notes.append(
            "This centre offers callbacks. Where no PreviousContactId leads from one to its call, "
            "the caller counts twice, and perhaps as abandoned."
        )
    if not linked.any():
        return calls
    call = np.where(linked, origins, np.arange(len(origins)))
    return join_legs(table, calls, call, calls.arrival.instant)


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
