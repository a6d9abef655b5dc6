"""The Shifts page's charts, its table of people, and the ways to take the schedule away."""

from functools import partial

import pandas as pd
import plotly.graph_objects as go
import streamlit as st

from solver.reports import ShiftPlan, shift_workbook

from ..ui import cards, charts, downloads, forecast, state, text, timeline
from ..ui.figure import Figure

_LINES = ["On duty", "Needed on duty"]
_WITH_SHIFTS = " (with shifts)"
_COLOURS = [colour for colour in charts.COLOURS if colour != charts.COLOURS[1]]  # that is a break


def hand_over(plan: ShiftPlan) -> None:
    workbook = partial(shift_workbook, plan, state.scenario(), state.link())
    downloads.button("The shifts in Excel", workbook, "shifts.xlsx", type="primary")
    help = (
        "Replaces these intervals' agents rostered. Where breaks are shorter than the forecast's "
        "intervals, those are cut to fit."
    )
    if st.button("Use as Day plan's roster", help=help):
        source = plan.request.day.forecast.source.removesuffix(_WITH_SHIFTS)
        forecast.use(plan.as_roster(), source + _WITH_SHIFTS)
        state.put("view", "roster", "day")
        st.switch_page("day/page.py")


def on_duty(plan: ShiftPlan, day: pd.Timestamp | None) -> None:
    table = plan.intervals(day)
    chart = timeline.through_day(table, "People", _LINES)
    timeline.mark(chart, table[table[plan.short] == "Yes"], "On duty", plan.short)
    note = "“On duty” is on a shift and not on a break. “Needed” would meet the targets in that "
    note += "interval on its own."
    cards.show("On duty against needed", table, "shifts-on-duty", chart, note)


def bars(plan: ShiftPlan, day: pd.Timestamp | None) -> None:
    if len(table := plan.shifts(day)):
        note = "People with the same start and breaks share a bar."
        if plan.request.repeats:
            note += " The schedule repeats: its last night's shifts also cover its first morning."
        cards.show("The shifts and their breaks", table, "shifts", _bars(plan, table), note)


def _bars(plan: ShiftPlan, table: pd.DataFrame) -> go.Figure:
    breaks = [name for name in table.columns if name.startswith("Break")]
    sizes = table.groupby(["Start", "Shift", "End", *breaks], dropna=False).size()
    rows = sizes.reset_index(name="People").rename_axis("Row").reset_index()
    layout = charts.frame("", "People", min(130 + 13 * len(rows), 1100), l=50, t=62, b=8)
    layout["legend"] |= {"yref": "container", "yanchor": "top"}
    chart = Figure(layout=layout | {"barmode": "overlay", "bargap": 0.2, "showlegend": True})
    for number, shift in enumerate(plan.request.shifts):
        own = rows[rows["Shift"] == shift.name]
        _add(chart, own, shift.name, _COLOURS[number % len(_COLOURS)])
    if breaks:
        pairs = zip(breaks[::2], breaks[1::2], strict=True)
        taken = pd.concat([rows.assign(Start=rows[a], End=rows[b]) for a, b in pairs])
        _add(chart, taken.dropna(subset="Start"), "Break", charts.COLOURS[1])
    # The hours are at the top, since the chart can be taller than the screen.
    chart.update_xaxes(type="date", tickformat="%H:%M", showgrid=True, side="top")
    chart.update_yaxes(range=[len(rows) - 0.5, -0.5], showgrid=False, zeroline=False)
    chart.update_yaxes(tickvals=rows["Row"], ticktext=rows["People"], tickfont_size=10)
    return chart


def _add(chart: go.Figure, rows: pd.DataFrame, name: str, colour: str) -> None:
    hours = rows["Start"].dt.strftime("%H:%M–") + rows["End"].dt.strftime("%H:%M")
    chart.add_bar(
        orientation="h",
        y=rows["Row"],
        width=0.8,  # Plotly would widen a kind's bars to the gap between its own rows.
        base=rows["Start"].dt.strftime("%Y-%m-%d %H:%M"),
        x=(rows["End"] - rows["Start"]).dt.total_seconds() * 1000,
        name=text.chart_label(name),
        marker={"color": colour, "line_width": 0},
        hovertext=rows["People"].astype(str) + " × " + hours + f", {text.chart_label(name)}",
        hoverinfo="text",
    )


def people(plan: ShiftPlan) -> None:
    if plan.schedule.shifts["day"].nunique() > 1:
        note = (
            "Each person keeps to one kind of shift. A night is listed on the day that it starts."
        )
        days = plan.request.days_each
        if days and (fewer := int((plan.schedule.shifts["person"].value_counts() < days).sum())):
            note += f" Opening days or a limit leave {fewer:,} with fewer than {days} paid days."
        cards.show_table("Each person's week", plan.lines(), "shifts-people", note)
