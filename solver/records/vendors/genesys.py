"""Genesys Cloud: the forecast import file, and exports of the queue and interaction views."""

from dataclasses import replace

import numpy as np

from ..call_table import CallRows, calls_of_table
from ..layouts import CALL_HEADERS, INTERVAL_HEADERS, Layout
from ..legs import one_row_a_call
from ..outcomes import ANSWERED, CUT_OFF
from ..table import FileTable

# Headers come in the user's language, so the general ones serve. "Handle" is a count here.
*_MEANS, _HANDLE = INTERVAL_HEADERS["handle_time"]
_REPORT = INTERVAL_HEADERS | {
    "calls": ("interactions offered", *INTERVAL_HEADERS["calls"]),
    "handle_time": tuple(_MEANS),
    "handled": ("interactions handled", _HANDLE, *INTERVAL_HEADERS["handled"]),
}
REPORTS = (
    Layout(
        "Genesys queue export",
        _REPORT,
        needs=("start", "end", "queue", "calls"),
        signs=(
            "media type, tipo de medios, tipo de mídia, type de média, type de support, medientyp",
            INTERVAL_HEADERS["start"][0],
        ),
        empty_is_zero=True,
        one_unit=True,
    ),
    Layout(
        "Genesys",
        _REPORT,
        needs=("start", "calls", "total_handle_time"),
        signs=("interactions handled",),
    ),
)


def _calls(table: FileTable) -> CallRows:
    if not (unqueued := table.empty("queue")).all():
        table.leave_out(unqueued, "as calls that never reached a queue")
    calls = calls_of_table(table)
    # A call that flowed out, to voicemail or a callback, is only marked as not abandoned.
    flowed_out = (calls.outcome == ANSWERED) & np.isnan(calls.handle_time)
    calls = replace(calls, outcome=np.where(flowed_out, CUT_OFF, calls.outcome))
    return one_row_a_call(table, calls)


LOG = Layout(
    "Genesys interactions",
    CALL_HEADERS,
    needs=("arrival", "queue", "wait", "abandoned", "handle_time"),
    signs=("total queue, cola total, fila total", CALL_HEADERS["handle_time"][1]),
    one_unit=True,
    calls=_calls,
)
