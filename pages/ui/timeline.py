"""Charts over the time of day."""

from collections.abc import Sequence
from typing import Any

import pandas as pd
import plotly.graph_objects as go

from . import charts, clock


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


def mark(chart: go.Figure, rows: pd.DataFrame, column: str, name: str, **trace: Any) -> None:
    """Pick out some intervals of a line."""
    if len(rows):
        marker = {"symbol": "x", "size": 9, "color": charts.COLOURS[4]}
        trace = trace or {"hoverinfo": "skip"}
        chart.add_scatter(
            x=rows["Start"], y=rows[column], name=name, mode="markers", marker=marker, **trace
        )


def heat_map(table: pd.DataFrame, column: str) -> go.Figure:
    """One queue's days, one above the other. An hour that comes twice shows its mean."""
    if table["Interval (s)"].nunique() > 1:
        table, column = _evenly(table, column)
    start = table["Start"]
    places = start.dt.strftime("%H:%M").rename("Time of day"), start.dt.normalize().rename("Day")
    cells = table[column].astype(float).groupby(list(places)).mean().reset_index()
    days = [clock.date(day) for day in sorted(cells["Day"].unique())]
    hover = f"%{{y}}, %{{x}}<br>{column}: %{{z:,.1~f}}<extra></extra>"
    gap = int(len(days) <= 31)
    look = {"y": days, "hovertemplate": hover, "hoverongaps": False, "xgap": gap, "ygap": gap}
    chart = charts.shaded(cells, "heatmap", height=min(130 + 18 * len(days), 640), **look)
    chart.update_xaxes(type="category", nticks=9)
    chart.update_yaxes(type="category", title_text=None, autorange="reversed", showgrid=False)
    chart.update_layout(margin_t=8, yaxis_nticks=0 if gap else 14)
    return chart


def _evenly(table: pd.DataFrame, column: str) -> tuple[pd.DataFrame, str]:
    """Intervals of several lengths as equal cells, with all calls counted over the same time."""
    lengths, values = table["Interval (s)"].to_numpy(float), table[column].astype(float)
    if column == "Calls":
        values, column = values * 1800 / lengths, "Calls per 30 min"
    cell = max(lengths.min(), 300)
    rows = pd.DataFrame({"Start": table["Start"], column: values}).reset_index(drop=True)
    rows = rows.loc[rows.index.repeat((lengths / cell).round().clip(1).astype(int))]
    rows["Start"] += pd.to_timedelta(cell * rows.groupby(level=0).cumcount().to_numpy(), "s")
    return rows.reset_index(drop=True), column
