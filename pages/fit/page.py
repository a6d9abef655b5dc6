"""What do my own calls say, and how well would Holdtime have predicted them?"""

import streamlit as st

from pages.fit import answer, evidence, filters, findings, inputs, log_views
from pages.ui import boxes, cards, controls, history, text

top, buttons, about = st.container(gap="xsmall"), cards.row("source"), st.container(gap="xsmall")
panel, reading = st.container(gap="xsmall"), st.container(gap="xsmall")
more = st.container(gap="xsmall")
past = history.choose(buttons, reading)
with st.sidebar.container(gap="xsmall"):
    inputs.columns(past)
    if past.kind == "log":
        inputs.fitting()
    chosen = filters.show(past)
with top:
    boxes.require_valid()
    if (found := findings.of(past, chosen)) is None:
        st.warning(f"No calls are left by these filters: {filters.describe(chosen, past)}.")
        st.stop()
    answer.lead(found, past)
    notes = answer.doubts(found)
    answer.headlines(found)
with buttons:
    answer.actions(found, past)
source = (
    f"Until you bring your own, this is a **simulated** {past.kind}."
    if past.simulated
    else f"Check below how your {past.kind} was read."
)
about.caption(f"{source} Calls used: {filters.describe(chosen, past)}. {answer.use(found)}")

with panel:
    view = controls.switch("view", "Chart", log_views.VIEWS) if found.fit else "days"
    if found.fit and view != "days":
        log_views.show(found.fit, view, found.calibration)
    else:
        evidence.show(found, more)
    st.caption(text.bullets(notes))
if found.values:
    title = "This centre, as the other pages take it"
    cards.show_table(title, found.settings(), "centre", digits="%.6g", height="content")
