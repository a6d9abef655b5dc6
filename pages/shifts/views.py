"""The Shifts page's charts, and its table of people."""

from functools import partial

import pandas as pd
import plotly.graph_objects as go
import streamlit as st

from solver.surface import TeamShifts, headed, header

from ..ui import cards, charts, controls, state, text, timeline
from ..ui.figure import Figure

_VIEWS = {"people": "On duty against needed", "service_level": "Service level"}
_COLOURS = [colour for colour in charts.COLOURS if colour != charts.COLOURS[1]]  # that is a break


def on_duty(plan: TeamShifts, day: pd.Timestamp | None) -> None:
    rows, view = plan.intervals(day), state.get("view")
    table, level = headed(rows), plan.request.goal.targets.service_level
    if view == "people":
        lines, title = [header("on_duty"), header("needed")], "People"
        note = "“On duty” is on a shift and not on a break. “Needed” would meet the targets in "
        note += "that interval on its own."
    else:
        lines, title = [header("service_level")], header("service_level")
        note = "What these shifts give in each interval."
    chart = timeline.through_day(table, title, lines)
    timeline.mark(chart, table[rows[plan.short] == "Yes"], lines[0], "Misses a target")
    if view != "people" and level is not None:
        charts.rule(chart, "y", 100 * level, "Target")
    with cards.card(partial(controls.switch, "view", "Chart", _VIEWS), table, "shifts-on-duty"):
        cards.draw(chart, "shifts-on-duty", _VIEWS[view])
        st.caption(note)


def bars(plan: TeamShifts, day: pd.Timestamp | None) -> None:
    if len(table := plan.shifts(day)):
        note = "People with the same start and breaks share a bar."
        if plan.request.rules.repeats:
            note += " The schedule repeats: its last night's shifts also cover its first morning."
        cards.show("The shifts and their breaks", table, "shifts", _bars(plan, table), note)


def _bars(plan: TeamShifts, table: pd.DataFrame) -> go.Figure:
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


def people(plan: TeamShifts) -> None:
    if plan.schedule.shifts["day"].nunique() > 1:
        note = (
            "Each person keeps to one kind of shift. A night is listed on the day that it starts."
        )
        days = plan.request.rules.days_each
        if days and (fewer := int((plan.schedule.shifts["person"].value_counts() < days).sum())):
            note += f" Opening days or a limit leave {fewer:,} with fewer than {days} paid days."
        cards.show_table("Each person's week", plan.lines(), "shifts-people", note)
