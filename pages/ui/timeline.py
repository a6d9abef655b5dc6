"""Charts over the time of day."""

from collections.abc import Sequence
from typing import Any

import pandas as pd
import plotly.graph_objects as go
import streamlit as st

from solver.surface import is_placeholder

from . import charts, text


def through_day(table: pd.DataFrame, y_title: str, columns: Sequence[str]) -> go.Figure:
    """A step for each interval of one queue, with a break wherever the centre is closed."""
    ends = table["Start"] + pd.to_timedelta(table["Interval (s)"], "s")
    last = ~(ends >= table["Start"].shift(-1))
    # The last step before a closure needs a point at its end, and then one with no value.
    tails = table[last].assign(Start=ends[last]), ends[last].to_frame("Start")
    broken = pd.concat([table, *tails]).sort_index(kind="stable")
    chart = charts.lines(broken, "Start", y_title, columns, height=250, mode="lines+markers")
    chart.update_traces(line_shape="hv", marker_size=3)
    chart.update_xaxes(title_text="Time of day", tickformat="%H:%M", hoverformat="%H:%M")
    return chart


def mark(chart: go.Figure, rows: pd.DataFrame, column: str, name: str) -> None:
    """Pick out some intervals of a line."""
    if len(rows):
        marker = {"symbol": "x", "size": 9, "color": charts.COLOURS[4]}
        chart.add_scatter(
            x=rows["Start"],
            y=rows[column],
            name=name,
            mode="markers",
            marker=marker,
            hoverinfo="skip",
        )


def heat_map(table: pd.DataFrame, column: str) -> go.Figure:
    """Intervals of one length, each day above the next. An hour that comes twice shows its mean."""
    start = table["Start"]
    places = start.dt.strftime("%H:%M").rename("Time of day"), start.dt.normalize().rename("Day")
    cells = table[column].astype(float).groupby(list(places)).mean().reset_index()
    days = [text.date(day) for day in sorted(cells["Day"].unique())]
    hover = f"%{{y}}, %{{x}}<br>{column}: %{{z:,.1~f}}<extra></extra>"
    gap = int(len(days) <= 31)
    look = {"y": days, "hovertemplate": hover, "hoverongaps": False, "xgap": gap, "ygap": gap}
    chart = charts.shaded(cells, "heatmap", height=min(130 + 18 * len(days), 640), **look)
    chart.update_xaxes(type="category", nticks=9)
    chart.update_yaxes(type="category", title_text=None, autorange="reversed", showgrid=False)
    chart.update_layout(margin_t=8, yaxis_nticks=0 if gap else 14)
    return chart


def start_column(table: pd.DataFrame, label: str | None = None) -> Any:
    """How a table shows the starts."""
    if text.is_one_day(table):
        day, width = "", 60
    elif is_placeholder(table["start"].min()):
        day, width = "ddd ", 90
    else:
        day, width = "ddd D MMM YYYY ", 165
    return st.column_config.DatetimeColumn(label, format=f"{day}HH:mm", width=width, pinned=True)
