"""With these agents, how long do callers wait, and how many hang up?"""

import streamlit as st

from pages.ui import boxes, sidebar, state
from pages.ui.cache import shared
from pages.waits import views
from solver.surface import Waits

sidebar.centre()
top = st.container(gap="xsmall")
views.targets_and_pin()
scenario, pinned = state.scenario(), state.get("pinned")
with top:
    boxes.require_valid()
    waits = shared(Waits, scenario.queue, scenario.targets, pinned and pinned.queue)
    views.answer(waits)
    if error := state.get("forecast_error"):
        st.caption(
            f"That is at exactly this volume. Staffing allows for a {error:.0%} forecast error."
        )
    views.headlines(waits)

left, right = st.columns(2, gap="xsmall")
with left:
    views.waiting_times(waits)
with right:
    views.abandonment(waits)
views.comparison(waits)
