"""How many agents meet my targets, and why is that not Erlang C's number?"""

from dataclasses import replace

import streamlit as st

from pages.staffing import answer, views
from pages.ui import boxes, cards, goals, sidebar, state
from pages.ui.cache import shared
from solver.surface import Staffing

sidebar.centre()
with st.sidebar:
    goals.forecast_error()
top = st.container()
# The targets are drawn first, so that they can be corrected if no staffing meets them.
with (targets := cards.row("targets")):
    goals.show()
scenario = state.scenario()
with top:
    boxes.require_valid()
    # The answer does not depend on the sidebar's agents, so moving them computes nothing here.
    asked = replace(scenario.queue, agents=1), scenario.targets, state.get("forecast_error")
    need = shared(Staffing, *asked)
    answer.lead(scenario, need)
with targets:
    answer.use_button(scenario, need)
answer.headlines(scenario, need)

table = need.by_agents(scenario.shrinkage)
left, right = st.columns([5, 6], gap="xsmall")
with left:
    answer.walk(scenario, need)
with right:
    views.chart(need, table)
cards.folded_table("Service for each number of agents", table, "staffing")
