"""Quick work runs at once, and slow work once its button was pressed for these very settings."""

from typing import Any

import streamlit as st

from solver.surface import Job, Missing

from ..ui import progress
from ..ui.cache import shared

_REMEMBERED = 32
# Streamlit leaves the last run's verdict on the screen, beside the new settings, until the work is
# done. This hides it without moving the controls, and late enough that a cached run does not blink.
_HIDE_OUTDATED = """<style>
.stMain [data-stale="true"]:has(.stMarkdown, .stDataFrame, .stPlotlyChart, .stDownloadButton) {
  opacity: 0; transition: opacity 0s 0.25s; pointer-events: none;
}
</style>"""


def run(button: str, *jobs: Job) -> list[Any]:
    """Each job's result or `Missing`, with a button for those that are waiting."""
    st.html(_HIDE_OUTDATED)
    asked = st.session_state.get("check jobs", ())
    waiting = tuple(job for job in jobs if not job.quick and job not in asked)
    if waiting:
        with st.container(horizontal=True, vertical_alignment="center"):
            st.button(button, key="run", type="primary", on_click=_ask, args=waiting)
            st.caption("This takes a few seconds or more. You can stop it at any time.")
    return [Missing() if job in waiting else _result(job) for job in jobs]


def _ask(*jobs: Job) -> None:
    st.session_state["check jobs"] = (*jobs, *st.session_state.get("check jobs", ()))[:_REMEMBERED]
    progress.resume()


def _result(job: Job) -> Any:
    with progress.shown(job.label):
        return shared(Job.run, job)  # A refusal is kept like a result, so that it is not redone.
