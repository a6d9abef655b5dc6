"""The visitor's past calls, which My centre and Forecast share: their file, or else a sample."""

from dataclasses import dataclass
from datetime import date
from functools import cache
from typing import Literal

import pandas as pd
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from solver import Queue, arrivals, patience, read_intervals
from solver.records import Reading, read_history
from solver.simulation import simulate_log

from . import cache as results
from . import downloads, sidebar, state, uploads

SAMPLE_LOG, SAMPLE_REPORT, OWN = "sample", "report", "own"
_NAME = "history"
_REPORT = sidebar.ASSETS / "simulated-history.csv"
SAMPLE_CENTRE = Queue(
    arrivals.surges(200 / 3600, factor=1.6, share=0.15, duration=600),
    agents=16,
    handle_time=240,
    patience=patience.hyperexponential((0.2, 0.8), (25, 300)).with_balking(0.03),
)


@dataclass(frozen=True, eq=False)
class History:
    """`table` is from `read_calls` or `read_intervals`, and `key` changes whenever it does.
    `days` has the calls of each date, in order. It is empty if the file has only times."""

    key: str
    table: pd.DataFrame
    queues: list[str]  # the busiest first
    days: dict[date, int]

    @property
    def kind(self) -> Literal["log", "report"]:
        return "log" if "arrival" in self.table else "report"

    @property
    def dates(self) -> tuple[date, date] | None:
        return (min(self.days), max(self.days)) if self.days else None

    @property
    def simulated(self) -> bool:
        return self.key in (SAMPLE_LOG, SAMPLE_REPORT)


def choose(buttons: DeltaGenerator, reading: DeltaGenerator) -> History:
    """The page ends here while the reader has a question or a fault, or the file is missing."""
    with buttons:
        upload = uploads.ask(
            _NAME,
            "Your report or call log",
            "Your phone system's report by half-hour, or its log with a row for each call, as CSV "
            "or Excel. It stays in this visit's memory, and is never saved.",
        )
    if upload is None:
        if (which := state.get("log")) == OWN:
            _missing_notice()
            st.stop()
        with buttons:
            if which == SAMPLE_LOG:
                downloads.example_button("Sample log", sample_log_csv, "simulated-calls.csv")
            else:
                downloads.example_button("Sample report", _REPORT.read_bytes, _REPORT.name)
        return sample(which)
    if state.get("log") != OWN:
        state.put("log", OWN)
        st.rerun()  # The header has shown the link to the sample.
    with reading:
        if (read := uploads.read(_NAME, read_history, _remove)) is None:
            st.stop()
    return results.private(
        _NAME, upload.key, lambda: _described(upload.key, read.table, read.dated)
    )


def own() -> uploads.Upload | None:
    """The visitor's file, once it has been read."""
    upload = uploads.current(_NAME)
    return upload if upload and isinstance(upload.outcome, Reading) else None


def mark_learnt() -> None:
    """Note that the scenario has taken what My centre learnt."""
    st.session_state["learnt from"] = (upload := own()) and upload.key


def warn_if_not_learnt() -> None:
    """Say so if the scenario has guesses, or another history's values, in place of this file's."""
    if not (upload := own()) or st.session_state.get("learnt from") == upload.key:
        return
    if "learnt from" in st.session_state or {"patience", "shrinkage"} & set(state.get("assumed")):
        st.warning(
            "**Plans do not yet use your file's patience, surges or shrinkage.** Open My centre, "
            "and press **Use this centre**."
        )


def _remove(name: str) -> None:
    uploads.forget(name)
    state.put("log", SAMPLE_REPORT)


def _missing_notice() -> None:
    st.warning(
        "**The file is not here.** This link was made with an uploaded report or call log, which "
        "is never in a link and is forgotten at a reload. Upload it again to see its figures."
    )
    st.button("Show the simulated sample instead", on_click=_remove, args=(_NAME,))


def _described(key: str, table: pd.DataFrame, dated: bool) -> History:
    calls = table["calls"] if "calls" in table else pd.Series(1, table.index)
    times = table["arrival" if "arrival" in table else "start"]
    by_day = calls.groupby(times.dt.normalize()).sum().round()
    days = dict(zip(pd.DatetimeIndex(by_day.index).date, by_day.astype(int), strict=True))
    queues = calls.groupby(table["queue"]).sum().sort_values(ascending=False, kind="stable")
    return History(key, table, queues.index.tolist(), days if dated else {})


@cache
def sample(which: str) -> History:
    if which == SAMPLE_LOG:
        return _described(which, simulate_log(SAMPLE_CENTRE, days=20, seed=1), dated=True)
    return _described(which, read_intervals(_REPORT).table, dated=True)


def sample_log_csv() -> bytes:
    """The log as a phone system might export it."""
    log = sample(SAMPLE_LOG).table
    columns = {
        "Arrival": log["arrival"],
        "Queue": log["queue"],
        "Wait (s)": log["wait"],
        "Outcome": log["abandoned"].map({False: "Answered", True: "Abandoned"}),
        "Handle time (s)": log["handle_time"],
    }
    return pd.DataFrame(columns).to_csv(index=False, float_format="%.0f").encode()
