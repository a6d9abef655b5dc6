"""The files of the history, on My centre and Forecast: adding one, and taking one out."""

from functools import partial

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from solver import Workspace
from solver.surface import Reading, Report, history_in_words, read_history, sample_file

from . import centre, downloads, state, text, uploads
from .upload import Upload

NAME = "history"
_LISTED = 3  # files, before they are folded away
_SAMPLES = {
    "report": ("Sample report", "simulated-history.csv"),
    "log": ("Sample log", "simulated-calls.csv"),
}


def bring(buttons: DeltaGenerator, top: DeltaGenerator, below: DeltaGenerator) -> bool:
    """Fill these places. False if the page has only the sample to show where a file is awaited."""
    workspace = centre.current()
    with buttons:
        uploads.ask(
            NAME,
            "Add a report or log" if workspace.reports else "Your report or call log",
            "Your phone system's report by half-hour, or its log with a row for each call, as CSV "
            "or Excel. Each file joins the others, and the newest wins where they overlap. They "
            "stay in this visit's memory, and the server never saves them.",
        )
        if not workspace.reports and not workspace.missing.history:
            label, name = _SAMPLES[workspace.centre.sample]
            downloads.example_button(label, partial(sample_file, workspace.centre.sample), name)
    with below:
        _files(workspace.reports)
        if (replaced := round(workspace.replaced_calls)) > 0:
            st.caption(
                "These files overlap. There the one that was added later counts, in place of "
                f"{text.count(replaced, 'call')} in the earlier."
            )
    waiting = uploads.follow(NAME, read_history, _take, top, below)
    if workspace.missing.history and not waiting:
        with top:
            missing_notice()
    return bool(workspace.reports) or not (waiting or workspace.missing.history)


def missing_notice() -> None:
    st.warning(
        "**The centre is not here.** This link was made with a report or call log, which is never "
        "in a link and is forgotten at a reload. Open the centre's file under **Save or open**, or "
        "upload the report again on My centre."
    )
    edit = partial(centre.edit, Workspace.without_missing)
    st.button("Show the simulated sample instead", on_click=edit)


def _take(workspace: Workspace, upload: Upload, reading: Reading) -> Workspace:
    if upload.report in workspace.reports:
        changed = workspace.with_report_reread(upload.report, reading)
        upload.report = changed.reports[workspace.reports.index(upload.report)]
        return changed
    changed, source = workspace.with_report(reading, upload.title), workspace.centre.source
    upload.report = changed.reports[-1]
    if not workspace.reports and len(changed.past_teams) > 1 and workspace.sets_usual_values:
        centre.notify(
            "The targets and values that were set before now apply to every team. Check each "
            "team's in the sidebar of Day plan."
        )
    if source == "totals" and state.page() == "forecast":  # It was brought to spread them.
        return changed.with_settings(source=source)
    if source != "history" and workspace.has_own_forecast:
        centre.notify(
            "The plan now follows the history. Your own figures are kept: choose them again on "
            "the Forecast page if you want them."
        )
    return changed


def _files(reports: tuple[Report, ...]) -> None:
    if not reports:
        return
    many = len(reports) > _LISTED
    with st.expander(f"The history's {len(reports):,} files") if many else st.container(gap=None):
        for place, report in enumerate(reports):
            about, key = f": {history_in_words(report.history)}", f"remove {place} {hash(report)}"
            uploads.file_line(report.name, key, partial(_remove, report), about)


def _remove(report: Report) -> None:
    centre.edit(Workspace.without_report, report)
    if (upload := uploads.current(NAME)) and upload.report == report:
        uploads.forget(NAME)
