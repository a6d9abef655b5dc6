"""3CX's call log, which has a row for each leg of a call."""

from typing import Literal

import numpy as np
import pandas as pd
import pyarrow.compute as pc

from ..call_table import CallRows, calls_at, calls_of_table
from ..durations import WAITING, read_durations
from ..grid import Cells, Mask, mask
from ..languages import phrases, squeezed
from ..layouts import CALL_HEADERS, Layout
from ..legs import join_legs, one_row_a_call
from ..non_data_rows import leave_out_non_data_rows
from ..offered import keep_offered
from ..outcomes import ABANDONED, ANSWERED, CUT_OFF, known_outcomes
from ..queues import read_queues
from ..table import FileTable
from ..times import check_times, read_times

_RINGING, _TALKING = CALL_HEADERS["wait"][2], CALL_HEADERS["talk_time"][0]
_CALLER = ("callerid", "anruferid")
_QUEUE = "|".join([*phrases("words", "queue"), "file"])
_EXTENSION = r"\(\d{2,5}\)$"


def _contain(cells: Cells, pattern: str) -> Mask:
    return mask(pc.match_substring_regex(cells, pattern, ignore_case=True))


def _queue_calls(table: FileTable) -> CallRows:
    """One call for each Call ID with an "Inbound Queue" row, whose "Talking" is the wait."""
    queued = _contain(table.cells("direction"), _QUEUE)
    if not queued.any():
        table.drop("queue")  # Without queues, the destinations are people.
        return one_row_a_call(table, calls_of_table(table))
    times = read_times(table, "arrival")
    leave_out_non_data_rows(table, times, "arrival")
    check_times(table, "arrival", times)
    table.fault(table.empty("call_id"), "call_id", "is empty")
    targets = table.cells("queue" if table.has("queue") else "outcome")
    columns = {
        "call": table.cells("call_id").dictionary_encode().indices.to_numpy(),
        "start": times.instant,
        "queued": queued,
        "talking": read_durations(table, "talk_time", WAITING),
        "answered": known_outcomes(table) == ANSWERED,
        "voicemail": _contain(targets, r"voice ?mail|vmail") & ~queued,
    }
    legs = pd.DataFrame(columns)[table.kept].drop_duplicates().sort_values("start", kind="stable")
    calls, places = _of_calls(legs).reindex(range(len(queued))), np.arange(len(queued))
    entries = legs[legs["queued"]].drop_duplicates("call")
    elsewhere = ~np.isin(columns["call"], entries["call"])
    table.leave_out(elsewhere, "as outbound, internal or direct calls, which reached no queue")
    table.leave_out(~np.isin(places, entries.index), "as further legs of a call in a queue")
    return CallRows(
        arrival=times,
        wait=calls["wait"].to_numpy(float),
        outcome=calls["outcome"].fillna(0).to_numpy(int),
        handle_time=calls["handle_time"].to_numpy(float),
        queue=read_queues(table),
    )


def _of_calls(legs: pd.DataFrame) -> pd.DataFrame:
    """For each leg, the wait, the outcome and the handle time of its whole call."""

    def of_call(column: str, which: pd.Series, how: Literal["min", "sum", "count"]) -> pd.Series:
        return legs[column].where(which).groupby(legs["call"]).transform(how)

    later = legs["start"] >= of_call("start", legs["queued"], "min")  # Unlike the voice menu.
    taken = later & legs["answered"] & ~legs["voicemail"]
    answer = of_call("start", taken & ~legs["queued"], "min")
    ends = [of_call("start", which, "count") > 0 for which in (taken, later & legs["voicemail"])]
    return pd.DataFrame(
        {
            "wait": of_call("talking", legs["queued"] & ~(legs["start"] > answer), "sum"),
            "outcome": np.select(ends, [ANSWERED, CUT_OFF], ABANDONED),
            "handle_time": of_call("talking", taken & ~legs["queued"], "sum").where(answer.notna()),
        }
    )


def _continued_calls(table: FileTable) -> CallRows:
    """In the older report, a row with no time is the next leg of the call above it."""
    follows = table.empty("arrival") & ~table.empty("outcome")
    first = np.maximum.accumulate(np.where(follows, 0, np.arange(len(follows))))
    times = read_times(table, "arrival").of(first)
    leave_out_non_data_rows(table, times, "arrival")
    keep_offered(table)
    for at, header in enumerate(table.headers):
        if squeezed(header) in _CALLER:
            own = _contain(table.grid.column(at, table.rows), _EXTENSION)[first]
            table.leave_out(own, "as outbound or internal calls, made from an extension")
    legs = calls_at(table, times)
    lengths = pd.Series(np.nan_to_num(legs.wait) + np.nan_to_num(legs.handle_time))
    starts = lengths.groupby(first).cumsum() - lengths
    return join_legs(table, legs, first, np.asarray(starts, float))


LOGS = (
    Layout(
        "3CX call log",
        CALL_HEADERS | {"queue": ("to, destination, para, destino, à, vers, an, nach, ziel",)},
        needs=("arrival", "call_id", "direction", "outcome", "wait", "talk_time"),
        signs=(_RINGING, _TALKING),
        calls=_queue_calls,
    ),
    Layout(
        "3CX call log, older",
        CALL_HEADERS,
        needs=("arrival", "outcome", "wait", "talk_time"),
        signs=(_RINGING, _TALKING, ",".join(_CALLER), "destination, ziel"),
        others="destination, ziel, totals, reason, play",
        calls=_continued_calls,
    ),
)
