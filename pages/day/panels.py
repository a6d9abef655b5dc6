"""The views between the answer and the table."""

import pandas as pd
import plotly.graph_objects as go
import streamlit as st

from solver import day_totals
from solver.reports import DayPlan, Part
from solver.scenario import StoredForecast

from ..ui import cache, cards, charts, clock, controls, progress, state, text, timeline
from . import editor, figures
from .views import whose

_NEEDED, _SCHEDULED, _ROSTERED = "Agents needed", "Agents to schedule", "Agents rostered"
_WHEN = ["Start", "Queue", "Interval (s)"]
_MAPPED = ("scheduled", "calls", "service_level", "rostered_service_level", "shortfall")
_ROSTER_RULE = (
    "Count agents rostered like agents to schedule: before shrinkage is taken off. If your numbers "
    "are agents on the phones, set shrinkage to 0."
)
_HANDED = "the queue that the one before hands it"
_ORDINARY = (
    "the Risk page's ordinary moment: nobody waiting, as many agents busy as the load keeps busy, "
    "and a surge as likely as ever"
)


def edit(view: str, forecast: StoredForecast, part: Part) -> None:
    if view == "edit":
        note = "This is the forecast before the what-if. An empty AHT means the sidebar's."
        columns = ("calls", "handle_time", "rostered")
        editor.show(forecast, part, columns, note)
    elif view == "roster":
        note = "Type or paste the agents rostered."
        editor.show(forecast, part, ("rostered",), f"{note} {_ROSTER_RULE}")


def calls_and_agents(day: DayPlan, part: Part) -> None:
    request, plan, rows = day.request, day.plan, part.of(day.plan)
    table = day.headed(rows)
    lines = [_NEEDED] + [_SCHEDULED] * bool(request.shrinkage) + [_ROSTERED] * ("rostered" in plan)
    chart, notes = figures.calls_and_agents(table, lines), []
    if len(rows) < len(plan):
        totals = day_totals(rows, request.targets)
        hours, calls = totals["scheduled_hours"], totals["calls"]
        notes.append(
            f"Shown here: {text.rounded(calls)} calls, {text.rounded(hours, 1)} agent-hours."
        )
    if "rostered" in plan:
        short = table[table["Shortfall"] > 0]
        hover = {"customdata": short["Shortfall"], "hovertemplate": "by %{customdata:,.2~f}"}
        timeline.mark(chart, short, _ROSTERED, "Below the plan", **hover)
        notes.append(_ROSTER_RULE)
    shown = table[[*_WHEN, "Calls", *lines]]
    cards.show("Calls and agents through the day", shown, "day-agents", chart, " ".join(notes))


def heat_map(day: DayPlan, part: Part) -> None:
    def headed(rows: pd.DataFrame) -> pd.DataFrame:
        return day.headed(rows).rename(columns=whose(day.plan))

    shown = [name for name in _MAPPED if name in day.plan]
    names = {name: str(headed(day.plan[[name]][:0]).columns[0]) for name in shown}
    column = names.get(state.get("figure"), _SCHEDULED)
    table = headed(Part(part.queue).of(day.plan))[[*_WHEN, column]]
    with cards.card("Every day at a glance", table, "day-heat-map"):
        controls.switch("figure", "Figure", names)
        cards.draw(timeline.heat_map(table, column), "heat map", f"{column} by day and time")


def roster(day: DayPlan, part: Part) -> None:
    if "rostered" not in day.plan:
        st.markdown(
            "Enter the agents that you have, to see their service and where they are short."
        )
        forecast = day.request.forecast
        filled = forecast.table.assign(rostered=day.plan["scheduled"])
        st.button("Start from the plan", on_click=editor.use_edited, args=(forecast, filled))
        return
    table, lines = day.against_roster(part), ["With your roster (%)", "With the plan (%)"]
    chart = timeline.through_day(table, "Service level (%)", lines)
    timeline.mark(chart, table[day.roster_misses()[table.index]], lines[0], "Under the target")
    _target(chart, day)
    counted = "is not counted" if day.request.fractions == "none" else "counts"
    note = f"A fraction of an agent left after shrinkage {counted}."
    if not day.request.carry_over:
        note += " A backlog also harms the next intervals: “Carry the queue over” shows that."
    cards.show("The service that your roster gives", table, "day-roster", chart, note)


def _target(chart: go.Figure, day: DayPlan) -> None:
    if day.targets.service_level is not None:
        charts.rule(chart, "y", 100 * day.targets.service_level, "Target")


def erlang(day: DayPlan, part: Part) -> None:
    with progress.shown("Planning by Erlang A and Erlang C"):
        plans, reasons = cache.private("day by each model", day.request, day.by_each_model, keep=2)
    for name, reason in reasons.items():
        st.info(f"{name} has no plan. {text.plain(reason)}")
    agents = {name: part.of(each)["scheduled"] for name, each in plans.items()}
    table = day.headed(part.of(day.plan))[_WHEN].assign(**agents)
    chart = timeline.through_day(table, _SCHEDULED, list(agents))
    cards.show("Agents to schedule, by each model", table, "day-erlang", chart)
    cards.show_table(
        "Three plans for the same targets",
        day.compare(plans, state.get("hourly_cost")),
        "day-erlang-totals",
        "The service is what each plan's agents would give with the sidebar's callers, "
        "over the whole forecast. Both Erlang models leave out surges, ringing and the forecast's "
        "error. In Erlang C nobody hangs up; Erlang A has one mean patience, "
        f"{text.seconds(day.mean_patience)}.",
        column_config={"Cost": st.column_config.NumberColumn(format="%,.0f")},
    )


def risk(day: DayPlan, part: Part) -> pd.Series:
    """Draw the risk through the day, and return it as a column for the plan."""
    rows, scopes = (
        part.of(day.plan),
        {"shown": "The intervals in the chart", "all": "Every interval"},
    )
    threshold, every = (
        state.get("threshold"),
        len(rows) < len(day.plan)
        and (controls.select("risk_for", "Fill the plan's risk column for", scopes) == "all"),
    )
    asked = threshold, None if every else part, state.get("start")
    with progress.shown("Computing the risk"):
        chances = cache.private("day risk", (day.request, asked), lambda: day.risk(*asked), keep=8)
    name = str(chances.name)
    table = day.headed(rows)[[*_WHEN, _NEEDED]].join(chances)
    start = _HANDED if day.request.carry_over else _ORDINARY
    note = (
        "The chance that, at some moment of the interval, a new caller would face such a wait, "
        f"with the plan's agents. Each interval starts from {start}.{_on_the_day(day)}"
    )
    chart = timeline.through_day(table, "Chance (%)", [name])
    cards.show(name.removesuffix(" (%)"), table, "day-risk", chart, note)
    return chances


def simulation(day: DayPlan, part: Part) -> None:
    rows, key = part.of(day.plan), (day.request, part)
    if not rows["calls"].sum():
        st.info("This day has no calls to simulate.")
        return
    with progress.shown("Simulating the day"):
        table, simulated, runs = cache.private(
            "day runs", key, lambda: day.simulation(part), keep=8
        )
    apart = table[table["Clearly apart"] == "Yes"]
    chart = timeline.through_day(table, "Service level (%)", ["Planned (%)", "Simulated (%)"])
    figures.margins(chart, table, "Simulated (%)", "95% margin (points)")
    chart.layout.yaxis.rangemode = "normal"
    timeline.mark(chart, apart, "Simulated (%)", "Clearly apart")
    _target(chart, day)
    planned, level = day_totals(day.on_the_day(part), day.targets), simulated.service_level
    margin = f"± {100 * level.half_width:.1f} points"
    method = "The plan treats each interval on its own. The simulated day opens"
    if day.request.carry_over:
        method = "For both lines the day opens"
    with cards.card("The plan against a simulated day", table, "day-simulation"):
        st.markdown(
            f"The simulated service level is **{text.percent(level.value)}** {margin} "
            f"(planned: {text.percent(planned['service_level'])}), "
            f"and {text.percent(simulated.abandonment.value)} hang up (planned: "
            f"{text.percent(planned['abandonment'])}). {_where_apart(apart, rows)}"
        )
        cards.draw(chart, "simulation", "Planned and simulated service level through the day")
        st.caption(
            f"{method} with no calls in progress, and each interval hands its queue to the next. "
            "An agent who goes off duty finishes the call in hand. The bars are 95% margins over "
            f"{runs:,} simulated days.{_on_the_day(day)}"
        )


def _on_the_day(day: DayPlan) -> str:
    rounded = " The agents are rounded up." * (day.request.fractions == "all")
    return rounded + " The calls come as forecast, with no error." * bool(
        day.request.forecast_error
    )


def _where_apart(apart: pd.DataFrame, rows: pd.DataFrame) -> str:
    if apart.empty:
        return "In no interval are the two clearly apart."
    gaps, findings = apart["Simulated (%)"] - apart["Planned (%)"], []
    for word, sizes in (("worse", -gaps[gaps < 0]), ("better", gaps[gaps > 0])):
        if len(sizes):
            start = clock.moment(apart["Start"][sizes.index].iloc[int(sizes.argmax())], rows)
            most = f"by up to {sizes.max():.0f} points, at {start}"
            findings.append(f"{word} in {text.count(len(sizes), 'interval')} ({most})")
    return f"Against the plan, service is clearly {text.listed(findings)}."
