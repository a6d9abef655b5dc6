"""Where the forecast comes from: a sample, a link, a file, or edits on the page."""

from copy import copy
from functools import partial

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from solver import Refusal, read_intervals
from solver.reports import DayPlan
from solver.scenario import StoredForecast

from ..ui import clock, downloads, forecast, state, text, uploads
from ..ui.sidebar import ASSETS

_NAME = "forecast"
_FOLLOWED = "forecast followed"  # the upload's key, and the forecast as that upload left it
_UNSCALED = "A downloaded plan has its what-if volume in its calls, so the slider is back at 100%."
_PAST = "This file has past results. To plan the coming weeks, take it to My centre."
_PAST_AGENTS = " Here its agents lose the whole shrinkage, so leave absence out of that."


def choose(
    answer: DeltaGenerator, buttons: DeltaGenerator, reading: DeltaGenerator
) -> StoredForecast | None:
    """Fill these places. Until there is a forecast to plan, `answer` says why not."""
    with buttons:
        upload = uploads.ask(
            _NAME,
            "Your forecast",
            "CSV or Excel, with each interval's start and its calls. Handle time, queue and agents "
            "rostered are optional. The file stays in the server's memory, for this visit only.",
        )
        with st.popover("Samples"):
            _samples()
    with reading:
        waiting = upload is not None and not _follow(upload, answer)
    if chosen := None if waiting else forecast.current():
        read = upload and upload.title == chosen.source
        buttons.caption(
            _described(chosen) + " Check below how it was read." * bool(read), width="stretch"
        )
    if chosen and not chosen.travels:
        reading.caption(
            ":material/link_off: This forecast is too large for a link, so **the link carries "
            "the settings only** and a reload forgets it. To share the plan, download it."
        )
    if waiting:
        answer.info("There is no plan yet. Settle how to read the file below, or remove it.")
        answer.page_link("fit/page.py", label="A log with a row for each call goes to My centre →")
    elif chosen is None:
        answer.warning(
            "**The forecast is not here.** This link carries the settings only, and an upload is "
            "forgotten at a reload. Upload that forecast again to see the plan."
        )
    return chosen


def _follow(upload: uploads.Upload, answer: DeltaGenerator) -> bool:
    """Make a new upload, or a new answer about it, the forecast. False while it cannot be read."""
    key, left = st.session_state.get(_FOLLOWED, (None, None))
    readable = not isinstance(upload.outcome, Refusal)
    # A link, an edit or another page may have put a forecast in place since then.
    if key == upload.key and left is not (
        forecast.current() if readable else state.get("forecast")
    ):
        if readable:
            label, icon = f"Go back to {text.plain(upload.title)}", ":material/undo:"
            st.button(label, on_click=st.session_state.pop, args=(_FOLLOWED,), icon=icon)
        else:
            uploads.forget(_NAME)
        return True
    reading = uploads.read(_NAME, read_intervals, partial(_remove, upload.title))
    if reading and "actual_service_level" in reading.table:
        answer.info(_PAST + _PAST_AGENTS * ("rostered" in reading.table))
    if key != upload.key:
        if reading:
            forecast.use(reading.table, upload.title)
            if DayPlan.made(reading.headers) and state.get("volume") != 1:
                state.put("volume", 1.0)
                st.session_state["notices"] = [_UNSCALED]
        st.session_state[_FOLLOWED] = upload.key, state.get("forecast")
        if reading:
            st.rerun()  # The header has shown the link with the earlier forecast.
    return reading is not None


def _remove(title: str, name: str) -> None:
    uploads.forget(name)
    forecast.drop(title)


def _samples() -> None:
    for span in forecast.SAMPLES:
        st.button(f"Sample {span}", on_click=_use_sample, args=(span,), type="tertiary")
    template = (ASSETS / "simulated-day.csv").read_bytes
    help = "The simulated sample day as a file. Put your own rows in it."
    downloads.example_button("Template", template, "forecast-template.csv", help)


def _use_sample(span: str) -> None:
    state.put("forecast", copy(StoredForecast.sample(span)))  # A new object sets an upload aside.


def _described(chosen: StoredForecast) -> str:
    table = chosen.table
    lengths = " or ".join(f"{each / 60:g}" for each in sorted(table["seconds"].unique())[:4])
    queues = table["queue"].nunique()
    return (
        f"{text.count(len(table), 'interval')} of {lengths} minutes"
        f"{f' in {queues:,} queues' * (queues > 1)}, {clock.period(table)}."
    )
