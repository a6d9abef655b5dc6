"""How many calls will come, and how sure is that?"""

import streamlit as st

from pages.forecast import answer, inputs, views
from pages.ui import boxes, cards, history

top, buttons = st.container(gap="xsmall"), cards.row("source")
panel, reading = st.container(gap="xsmall"), st.container(gap="xsmall")
with st.sidebar.container(gap="xsmall"):
    source, own = inputs.source(), st.container(gap="xsmall")
    inputs.special_days()
past = history.choose(buttons, reading)
with own:
    inputs.together(past)
    totals = inputs.totals(reading, past) if source == "totals" else None
with top:
    boxes.require_valid()
    if source == "totals" and totals is None:
        st.info("Type your totals in the sidebar, or bring them there in a file.")
        st.stop()
    outlook = answer.outlook(past, totals)
    answer.lead(outlook, past)
    history.warn_if_not_learnt()
    answer.headlines(outlook)
with buttons:
    answer.actions(outlook, past.simulated)
with panel:
    views.show(outlook)
    views.details(outlook)
