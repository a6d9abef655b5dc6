"""How many calls will come, and how sure is that?"""

import streamlit as st

from pages.forecast import answer, inputs, views
from pages.ui import boxes, cards, centre, history
from solver.surface import outlook_of

upload, top, buttons = st.container(gap="xsmall"), st.container(gap="xsmall"), cards.row("source")
panel, files = st.container(gap="xsmall"), st.container(gap="xsmall")
ready = history.bring(buttons, upload, files)
with st.sidebar.container(gap="xsmall"):
    source = inputs.source()
    if source == "totals":
        ready &= inputs.totals(upload, files)
    if source != "intervals":
        inputs.special_days()
workspace, team = centre.current(), centre.team()
with top:
    boxes.require_valid()
    if not ready:
        st.stop()
    if team is None:
        answer.nothing_yet(workspace)
        st.stop()
    outlook = outlook_of(workspace.unedited_demand, team)
    answer.lead(outlook, workspace, team)
    answer.headlines(outlook)
with buttons:
    answer.actions(outlook_of(workspace.unedited_demand))
with panel:
    views.show(outlook, team)
    views.details(outlook, workspace)
