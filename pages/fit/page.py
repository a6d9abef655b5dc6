"""What are my queues and teams like, and how well would Holdtime have predicted them?"""

import streamlit as st

from pages.fit import answer, evidence, filters, inputs, log_views
from pages.ui import boxes, cards, centre, controls, history, planning, progress, text
from solver.surface import TeamReport

upload, top = st.container(gap="xsmall"), st.container(gap="xsmall")
buttons, about = cards.row("source"), st.container(gap="xsmall")
panel, files, more = (st.container(gap="xsmall") for _ in range(3))
ready = history.bring(buttons, upload, files)
workspace, team = centre.current(), centre.team()
if not ready or team is None or workspace.past is None:
    st.stop()
with st.sidebar.container(gap="xsmall"):
    inputs.show(workspace, team)
    filters.show(workspace)
with top:
    boxes.require_valid()
    with progress.shown("Learning your centre"):
        found = TeamReport.of(workspace, team)
    if found is None:
        st.warning(f"No calls are left by these filters: {filters.describe(workspace)}.")
        st.stop()
    answer.lead(found, workspace, team)
    answer.shared_agents(workspace, team)
    notes = answer.doubts(found)
    answer.headlines(found)
with buttons:
    st.space("stretch")
    st.page_link("forecast/page.py", label="Next: the forecast →")
about.caption(f"{answer.source(workspace)} Calls used: {filters.describe(workspace)}.")

with panel:
    view = controls.switch("view", "Chart", log_views.VIEWS) if found.log else "days"
    if found.log and view != "days":
        log_views.show(found.log, view, found.calibration)
    else:
        evidence.show(found, more)
    st.caption(text.bullets(notes))
cards.show_table("What its plans use", found.in_use(), "centre", digits="%.6g", height="content")
planning.back_to_learnt(found.basis)
