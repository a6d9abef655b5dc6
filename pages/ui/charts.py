"""Plotly figures from tables. Column names carry their units, as in "Wait (s)"."""

import re
from collections.abc import Sequence
from typing import Any

import pandas as pd
import plotly.graph_objects as go

from . import text
from .figure import Figure

# Okabe and Ito's palette, which colour-blind readers can tell apart. Dashes differ as well.
COLOURS = ("#1F83C4", "#E69F00", "#009E73", "#CC79A7", "#D55E00", "#56B4E9", "#8A8F98")
DASHES = ("solid", "dash", "dot", "dashdot", "longdash", "longdashdot", "solid")
GREY = "#8A8F98"
SCALE = "Viridis"


def lines(
    table: pd.DataFrame,
    x: str,
    y_title: str,
    columns: Sequence[str] | None = None,
    *,
    height: int = 280,
    **trace: Any,
) -> go.Figure:
    """One line for each of `columns`, by default all but `x`. An empty column is left out."""
    names = [name for name in table if name != x] if columns is None else columns
    traces = [
        {
            "type": "scatter",
            "mode": "lines",
            "x": table[x].to_numpy(),
            "y": table[name].to_numpy(float, na_value=float("nan")),
            "name": text.chart_label(_bare(str(name))),
            "line": {"color": COLOURS[i % 7], "dash": DASHES[i % 7], "width": 2 if i else 3},
            "hovertemplate": f"%{{y:,.2~f}}{_unit(y_title)}",
            **trace,
        }
        for i, name in enumerate(names)
        if table[name].notna().any()
    ]
    layout = frame(x, y_title, height)
    layout.update(hovermode="x unified", showlegend=len(names) > 1)
    layout["yaxis"]["rangemode"] = "tozero"
    if pd.api.types.is_numeric_dtype(table[x]):
        layout["xaxis"] |= {"unifiedhovertitle": {"text": _hover(x, "x")}, "automargin": False}
        layout["margin"] |= {"r": 12, "l": 70, "t": 41, "b": 52}
    return Figure(traces, layout)


def shaded(table: pd.DataFrame, kind: str, *, height: int = 420, **trace: Any) -> go.Figure:
    """A "heatmap", "contour" or "surface" of a table's third column over its first two."""
    x, y, z = map(str, table.columns[:3])
    grid = table.pivot(index=y, columns=x, values=z)
    data = {
        "type": kind,
        "x": grid.columns.to_numpy(),
        "y": grid.index.to_numpy(),
        "z": grid.to_numpy(float),
        "colorscale": SCALE,
        "colorbar": {"title": {"text": z, "side": "right"}, "thickness": 12},
        "hovertemplate": "<br>".join(map(_hover, (x, y, z), "xyz")) + "<extra></extra>",
    }
    return Figure([data | trace], frame(x, y, height, l=77, r=88, t=41, b=71))


def frame(x_title: str, y_title: str, height: int, **margins: int) -> dict[str, Any]:
    """The layout that all charts share. Fixed axes let a finger scroll the page past them.

    The margins hold the usual labels. Plotly widens one that does not, but draws all again for it.
    """
    return {
        "height": height,
        "margin": {"l": 66, "r": 8, "t": 37, "b": 60} | margins,
        "xaxis": {"title": {"text": x_title}, "fixedrange": True},
        "yaxis": {"title": {"text": y_title}, "fixedrange": True},
        "legend": {"orientation": "h", "x": 0, "y": 1, "yanchor": "bottom"},
        "template": {},  # Otherwise Plotly would take the time to copy its default.
    }


def bars(names: pd.Series, values: pd.Series, title: str, labels: list[str]) -> go.Figure:
    """A few labelled bars, from the top down. The last stands out."""
    trace = {
        "type": "bar",
        "orientation": "h",
        "x": values.to_numpy(),
        "y": names.tolist(),
        "text": labels,
        "textfont": {"color": "#fff", "size": 13},
        "textposition": "inside",
        "marker": {"color": ["#667080"] * (len(names) - 1) + ["#0072B2"]},
        "hoverinfo": "skip",
    }
    layout = frame(title, "", 56 + 30 * len(names), l=112, t=2, b=54)
    layout["yaxis"] |= {"autorange": "reversed", "showgrid": False}
    return Figure([trace], layout)


def grouped(table: pd.DataFrame, y_title: str, height: int) -> go.Figure:
    """A group of labelled bars for each row, with one bar for each column."""
    traces = [
        {
            "type": "bar",
            "x": [_bare(row) for row in table.index],
            "y": table[name].to_numpy(),
            "name": name,
            "marker": {"color": colour},
            "texttemplate": "%{y:.1f}",
            "constraintext": "none",  # On a phone a label turns, and keeps its size.
            "hoverinfo": "skip",
        }
        for name, colour in zip(table, COLOURS, strict=False)
    ]
    return Figure(traces, frame("", y_title, height))


def rule(figure: go.Figure, axis: str, at: float, label: str) -> None:
    """A line across the chart, at a value of the "x" or the "y" axis. Its label is in the legend,
    where no curve can cross it."""
    other = "y" if axis == "x" else "x"
    ends = {f"{axis}0": at, f"{axis}1": at, f"{other}0": 0, f"{other}1": 1, f"{other}ref": "paper"}
    line = {"color": GREY, "width": 1.5, "dash": "dot" if axis == "x" else "dash"}
    figure.add_shape(type="line", line=line, name=label, showlegend=True, **ends)
    figure.layout.showlegend = True


def point(figure: go.Figure, x: float, y: float, name: str, colour: str = COLOURS[4]) -> None:
    marker = {
        "symbol": "diamond",
        "size": 11,
        "color": colour,
        "line": {"width": 1, "color": "#fff"},
    }
    figure.add_scatter(x=[x], y=[y], name=name, mode="markers", marker=marker, hoverinfo="skip")
    figure.layout.showlegend = True


def contour_line(figure: go.Figure, level: float, name: str) -> None:
    """Draw where a shaded figure passes a level."""
    grid = figure.data[0]
    figure.add_contour(
        x=grid.x,
        y=grid.y,
        z=grid.z,
        name=name,
        contours={"start": level, "end": level, "size": 1, "coloring": "none"},
        line={"color": COLOURS[4], "width": 3},
        hoverinfo="skip",
        showlegend=True,
    )


def pin_axes(figure: go.Figure) -> None:
    """End the axes with the shading, which a marker would otherwise pad."""
    grid = figure.data[0]
    figure.layout.xaxis.range = grid.x[0], grid.x[-1]
    figure.layout.yaxis.range = grid.y[0], grid.y[-1]


def _bare(column: str) -> str:
    return re.sub(r" \((%|s|min)\)$", "", column)


def _unit(column: str) -> str:
    unit = column.removeprefix(_bare(column)).strip(" ()")
    return unit if unit in ("", "%") else f" {unit}"


def _hover(column: str, axis: str) -> str:
    return f"{_bare(column)}: %{{{axis}:,.2~f}}{_unit(column)}"
