"""The calculator's way to take its scenario from one interval of the workspace."""

import pandas as pd
import streamlit as st

from solver import Refusal
from solver.surface import scenario_of

from . import cards, centre, progress, state, text


def show() -> None:
    """A fold for the sidebar. Nothing is forecast until it is open."""
    if not (folded := cards.fold("Take an interval from my centre")):
        return
    workspace = centre.current()
    with folded.container(gap="xsmall"):
        try:
            with progress.shown("Forecasting"):
                demand = workspace.demand
        except Refusal as reason:
            st.caption(text.plain(reason))
            return
        st.caption(f"The intervals are from {text.plain(demand.stored.source)}.")
        team = st.selectbox("Team", demand.teams) if len(demand.teams) > 1 else demand.teams[0]
        rows = demand.of(team)
        starts = rows["start"][rows["calls"] > 0].drop_duplicates()
        day = st.selectbox("Day", starts.dt.normalize().unique(), format_func=text.date)
        times = starts[starts.dt.normalize() == day]
        start = st.selectbox("From", times, format_func=lambda time: f"{time:%H:%M}")
        if start is not None and st.button("Take this interval"):
            _take(team, pd.Timestamp(start))


def _take(team: str, start: pd.Timestamp) -> None:
    with progress.shown("Planning"):
        values = scenario_of(centre.current(), team, start)
    state.load("", values, values)
    st.rerun()
