"""Twenty are waiting. When will it clear, and how many more agents would it take?"""

import streamlit as st

from pages.now import answer, inputs, views
from pages.ui import boxes, cards, sidebar, state
from pages.ui.cache import shared
from solver.surface import Now

sidebar.centre(with_agents=False)
inputs.wallboard()
top = st.container(gap="xsmall")
deadline, joining_at = inputs.help_wanted()
scenario = state.scenario()
# Each sentence is written as soon as it is known: in a large centre the rest takes seconds.
with top:
    boxes.require_valid()
    now = shared(Now, scenario.queue, Now.start_of(scenario))
    lead = cards.lead(answer.when(now))
    extra = shared(now.extra_agents, deadline, joining_at)
    if scenario.settings["waiting"]:
        lead.markdown(answer.help_needed(now, extra, deadline, joining_at))
    if guesses := answer.guesses(now):
        st.markdown(guesses)
    hour = shared(now.next_hour, extra or 0, joining_at)
    st.markdown(f"{answer.lost(*hour.lost)} {answer.overload(now, extra or 0, hour.table)}")
    if doubt := answer.doubt(now):
        st.warning(doubt)

table = hour.table
if state.get("view") != "queue":
    table = shared(now.service, scenario.targets, extra or 0, joining_at)
views.next_hour(table, scenario.targets, extra or 0)
st.caption(answer.assumptions(now))
