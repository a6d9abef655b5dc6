"""The planner's own forecast, which takes the place of the one from the history."""

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from solver import Question, Workspace, read_intervals
from solver.surface import Reading, StoredForecast, is_a_plan

from ..ui import centre, downloads, text, uploads
from ..ui.sidebar import ASSETS
from ..ui.upload import Upload

_NAME = "forecast"
_UNSCALED = "A downloaded plan has its what-if volume in its calls, so the slider is back at 100%."
_PAST = "This file has past results. To plan the coming weeks, take it to My centre."
_PAST_AGENTS = "Its agents were at work, so to score them here, set a shrinkage without absence."


def bring(buttons: DeltaGenerator, top: DeltaGenerator, below: DeltaGenerator) -> bool:
    """Fill these places. False if the page has only the sample to show where a file is awaited."""
    workspace = centre.current()
    with buttons:
        uploads.ask(
            _NAME,
            "Your own forecast",
            "CSV or Excel, with each interval's start and its calls. Handle time, queue and agents "
            "rostered are optional. The file stays in the server's memory, for this visit only.",
        )
        template = (ASSETS / "simulated-day.csv").read_bytes
        help = "A simulated day as a file. Put your own rows in it."
        downloads.example_button("Template", template, "forecast-template.csv", help)
        if centre.team() is not None:
            st.caption(_described(workspace.demand.stored), width="stretch")
    in_use = workspace.centre.source == "intervals"
    if in_use and workspace.given_intervals:
        with below:
            uploads.file_line(workspace.given_intervals.name, "remove forecast", _remove)
    upload = uploads.current(_NAME)
    if upload and upload.in_use and not in_use:
        return True
    waiting = uploads.follow(_NAME, read_intervals, _take, top, below)
    if waiting and upload and not isinstance(upload.outcome, Reading | Question):
        top.page_link("fit/page.py", label="A log with a row for each call goes to My centre →")
    elif upload and isinstance(upload.outcome, Reading):
        table = upload.outcome.table
        if "actual_service_level" in table:
            top.info(f"{_PAST} {_PAST_AGENTS}" if "rostered" in table else _PAST)
    return not (waiting and workspace.simulated)


def _take(workspace: Workspace, upload: Upload, reading: Reading) -> Workspace:
    changed = workspace.with_intervals(reading.table, upload.title)
    unscaled = changed.with_settings(volume=1.0)
    if is_a_plan(reading.headers) and unscaled != changed:
        centre.notify(_UNSCALED)
        return unscaled
    return changed


def _remove() -> None:
    centre.edit(Workspace.without_intervals)
    uploads.forget(_NAME)


def _described(chosen: StoredForecast) -> str:
    table = chosen.table
    lengths = " or ".join(f"{each / 60:g}" for each in sorted(table["seconds"].unique())[:4])
    return f"{text.count(len(table), 'interval')} of {lengths} minutes, {text.period(table)}."
