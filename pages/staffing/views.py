"""The Staffing page's chart: what more or fewer agents, other callers or another load would do."""

import numpy as np
import pandas as pd
import plotly.graph_objects as go
import streamlit as st

from solver.surface import Staffing

from ..ui import cards, charts, controls, state, text
from ..ui.cache import shared

_VIEWS = {"agents": "Agents", "volume": "Wrong forecast", "patience": "Patience", "map": "Load map"}
_NAMES = {
    "service_level": "Service level",
    "abandonment": "Abandoned",
    "asa": "ASA",
    "occupancy": "Occupancy",
}
_HEIGHT = 255

Drawn = tuple[pd.DataFrame, str, go.Figure, str]  # a table, its file's name, its chart and a note


def chart(need: Staffing, by_agents: pd.DataFrame) -> None:
    view, figure = state.get("view"), state.get("figure")
    if view == "patience":
        table, name, drawn, note = _against_patience(need)
    elif view == "volume":
        table, name, drawn, note = _against_volume(need)
    elif view == "map":
        table, name, drawn, note = _load_map(need, figure)
    else:
        table, name, drawn, note = _against_agents(need, by_agents, figure)
    with cards.card(lambda: controls.switch("view", "Chart", _VIEWS), table, name):
        if view in ("agents", "map"):
            controls.switch("figure", "Figure", _NAMES)
        cards.draw(drawn, view, name.replace("-", " ").replace("_", " ").capitalize())
        if note:
            st.caption(note)


def _against_agents(need: Staffing, by_agents: pd.DataFrame, figure: str) -> Drawn:
    table = by_agents[["Agents", column := need.columns[figure]]]
    drawn = charts.lines(table, "Agents", column, height=_HEIGHT, mode="lines+markers")
    drawn.layout.yaxis.rangemode = "tozero" if figure in ("abandonment", "asa") else "normal"
    charts.rule(drawn, "x", need.agents, f"{need.agents:,} needed")
    if figure in need.bounds:
        charts.rule(drawn, "y", need.bounds[figure], "Target")
    note = "On the busiest days the queue grows without bound, so there is no finite ASA."
    return table, f"{figure}-by-agents", drawn, note * table[column].isna().all().item()


def _against_volume(need: Staffing) -> Drawn:
    table = shared(need.by_volume)
    volume, lines = table.columns[0], list(table.filter(like="With").columns)
    drawn = charts.lines(table, volume, "Service level (%)", lines, height=_HEIGHT + 25)
    if "service_level" in need.bounds:
        charts.rule(drawn, "y", need.bounds["service_level"], "Target")
    note = "One day's service level, if its calls turn out so."
    if need.forecast_error:
        low, high = np.interp([-90, -10], -table["Busier days (%)"], table[volume])
        look = {"fillcolor": charts.GREY, "opacity": 0.18, "line_width": 0, "showlegend": True}
        drawn.add_shape(x0=low, x1=high, y0=0, y1=1, yref="paper", name="8 days in 10", **look)
    else:
        note += " To staff for that, set **Forecast error** in the sidebar."
    return table, "service-level-by-volume", drawn, note


def _against_patience(need: Staffing) -> Drawn:
    table = shared(need.by_patience)
    drawn = charts.lines(table, "Agents", "Abandoned (%)", height=_HEIGHT + 45)
    charts.rule(drawn, "x", need.agents, f"{need.agents:,} needed")
    note = (
        f"The other shapes all have a mean patience of {text.seconds(need.mean_patience)}. The "
        "gaps between the lines are what a single average hides."
    )
    return table, "abandonment-by-patience", drawn, note


def _load_map(need: Staffing, figure: str) -> Drawn:
    table = shared(need.by_load_and_agents)[["Calls per hour", "Agents", need.columns[figure]]]
    drawn = charts.shaded(table, "heatmap", height=_HEIGHT, reversescale=figure != "service_level")
    has_blanks = table.isna().any(axis=None)
    note = "Blank cells are where the queue grows without bound." if has_blanks else ""
    if figure in need.bounds:
        charts.contour_line(drawn, need.bounds[figure], "Target")
        note = f"Above the line, the target is met. It is drawn between the cells' values. {note}"
    if need.forecast_error:
        note += " Each cell is one load, with no forecast error."
    charts.point(drawn, need.queue.arrivals.rate * 3600, need.agents, "Needed at your load")
    return table, f"{figure}-by-load-and-agents", drawn, note
