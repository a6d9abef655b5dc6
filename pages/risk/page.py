"""How likely is a long wait within a given time? How soon does a backlog clear?"""

import streamlit as st

from pages.risk import views
from pages.ui import boxes, cards, question, sidebar, state
from pages.ui.cache import shared
from solver.surface import Risk

sidebar.centre()
top, view = st.container(gap="xsmall"), state.get("view")
asked = question.ask(recovery=view == "recovery")
with top:
    boxes.require_valid()
    risk = shared(Risk, state.scenario().queue, asked)

if view == "recovery":
    views.recovery(risk, top)
else:
    with top:
        cards.lead(views.answer(risk))
    left, right = st.columns([3, 2], gap="xsmall")
    with left:
        if view == "map":
            views.contour_map(risk)
        else:
            views.surface(risk)
    with right:
        views.over_time(risk)
    if more := cards.fold("Other waits, and the chances in numbers"):
        with more:
            views.other_waits(risk)
            cards.show_table("The chances in numbers", risk.surface, "risk-table", height=250)
if risk.queue.ring_time:
    top.caption("Waits on this page are the time in the queue, before an agent's phone rings.")
