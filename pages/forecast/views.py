"""The Forecast page's charts and tables."""

import pandas as pd
import plotly.graph_objects as go
import streamlit as st

from solver import Workspace
from solver.surface import Forecast, Outlook, evenly, headed, header, on_the_forecast

from ..ui import cards, charts, controls, findings, text, timeline
from ..ui.planning import place

_VIEWS = {"days": "Days", "intervals": "Intervals", "map": "Heat map", "backtest": "Backtest"}
_LOW, _HIGH = "80% band, low", "80% band, high"
_HEIGHT, _PAST_DAYS = 250, 56


def show(outlook: Outlook, team: str) -> None:
    views = {key: name for key, name in _VIEWS.items() if outlook.forecast or key != "backtest"}
    with cards.row("part"):
        view = controls.switch("view", "View", views)
        if view in ("intervals", "map"):
            week = place("week", "Week", [f"From {text.date(first)}" for first in outlook.weeks])
    if view == "days":
        _days(outlook.days(team))
    elif outlook.forecast and view == "backtest":
        _backtest(outlook.forecast, team)
    elif view == "map":
        cells, key = evenly(outlook.rows(team, week), "calls")
        chart = timeline.heat_map(table := headed(cells), header(key))
        cards.show("The week at a glance", table, "forecast-week", chart)
    else:
        _intervals(outlook.intervals(team, week))


def _days(table: pd.DataFrame) -> None:
    first = table["Date"][table["Forecast"].notna()].min()
    table = table[table["Date"] >= first - pd.Timedelta(days=_PAST_DAYS)]
    lines = [name for name in ("History", "Forecast") if name in table]
    chart = charts.lines(table, "Date", "Calls a day", lines, height=_HEIGHT, mode="lines+markers")
    chart.update_traces(line={"width": 2, "dash": "solid"}, marker_size=4)
    chart.update_traces(line_color=charts.GREY, selector={"name": "History"})
    chart.update_traces(line_color=charts.COLOURS[0], selector={"name": "Forecast"})
    chart.update_xaxes(title_text=None, tickformat="%-d %b", hoverformat="%a %-d %b %Y")
    chart.update_layout(margin_b=30)
    if "History" in table:
        _add_band(chart, table.dropna(subset=_LOW), "Date")
        aside = table.dropna(subset="Set aside")
        chart.add_scatter(
            x=aside["Date"],
            y=aside["History"].fillna(0),
            name="Set aside",
            mode="markers",
            marker={"symbol": "x", "size": 9, "color": charts.COLOURS[4]},
            cliponaxis=False,
            text=aside["Set aside"],
            hovertemplate="%{text}",
        )
    cards.show("Calls on each open day", table, "forecast-days", chart)


def _intervals(table: pd.DataFrame) -> None:
    ends = table["Start"] + pd.to_timedelta(table["Interval (s)"], "s")
    closes = ends < table["Start"].shift(-1)
    # While the centre is closed, the line and its band lie at 0.
    edges = pd.concat([ends[closes], table["Start"].shift(-1)[closes] - pd.Timedelta(seconds=1)])
    drawn = pd.concat([table, edges.to_frame("Start")]).sort_values("Start")
    drawn = drawn.fillna(dict.fromkeys(("Calls", _LOW, _HIGH), 0))
    chart = charts.lines(drawn, "Start", "Calls in the interval", ["Calls"], height=_HEIGHT)
    chart.update_traces(line_width=2)
    chart.update_xaxes(title_text=None, tickformat="%a %-d", hoverformat="%a %-d %b, %H:%M")
    chart.update_xaxes(tick0="2001-01-01 12:00", dtick=86_400_000)  # A label under each noon.
    chart.update_layout(margin_b=30)
    if _LOW in table:
        _add_band(chart, drawn, "Start")
    cards.show("Calls in each interval", table, "forecast-week", chart)


def _add_band(chart: go.Figure, table: pd.DataFrame, x: str) -> None:
    edge = {"x": table[x], "mode": "lines", "line_width": 0, "hovertemplate": "%{y:,.0f}"}
    chart.add_scatter(y=table[_HIGH], name=_HIGH, showlegend=False, **edge)
    low = _LOW + " : %{y:,.0f}<extra></extra>"
    fill = {"fill": "tonexty", "fillcolor": "rgba(31, 131, 196, 0.3)"}
    chart.add_scatter(y=table[_LOW], name="80% band", **fill, **edge | {"hovertemplate": low})
    chart.update_layout(showlegend=True, legend_traceorder="normal")


def _backtest(forecast: Forecast, queue: str) -> None:
    table = Outlook.backtest(forecast, queue)
    weeks = [f"{date.day} {date:%b}" for date in table["Week from"]]
    bars = table.drop(columns="Week from").set_axis(weeks)
    chart = charts.grouped(bars.rename(columns=lambda name: name[:-4]), "Miss (%)", _HEIGHT)
    chart.update_traces(marker_color=charts.GREY, selector={"name": "Four-week mean"})
    chart.update_xaxes(type="category", title_text="Week from")
    note = (
        "Each week was forecast from the history before it. The miss is the intervals' errors, up "
        "or down, as a share of the calls, so lower is better. The four-week mean is that of the "
        "same interval in the four weeks before."
    )
    cards.show("How it would have done", table, "forecast-backtest", chart, note)


def details(outlook: Outlook, workspace: Workspace) -> None:
    findings.small_print(on_the_forecast(workspace))
    if outlook.found.notes:
        st.caption(text.bullets(outlook.found.notes))
    if outlook.forecast and len(aside := Outlook.set_aside(outlook.forecast)):
        note = "If one of them was a holiday, mark it as special, and the coming ones too."
        cards.folded_table(f"The days set aside ({len(aside):,})", aside, "set-aside", note)
