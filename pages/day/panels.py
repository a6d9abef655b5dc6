"""The views between the answer and the table. Each is of the team on show."""

import pandas as pd
import plotly.graph_objects as go
import streamlit as st

from solver import Workspace, day_totals
from solver.surface import (
    WHEN,
    CentrePlan,
    Part,
    TeamPlan,
    against_roster,
    against_simulation,
    average_patience,
    evenly,
    headed,
    header,
    headers_beside_a_roster,
)

from ..ui import cache, cards, centre, charts, controls, progress, state, text, timeline
from . import editor, figures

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


def edit(view: str, workspace: Workspace, part: Part) -> None:
    if view == "edit":
        note = "This is the forecast before the what-if. An empty AHT means the sidebar's."
        editor.show(workspace, part, ("calls", "handle_time", "rostered"), note)
    elif view == "roster":
        note = f"Type or paste the agents rostered. {_ROSTER_RULE}"
        editor.show(workspace, part, ("rostered",), note)


def show(view: str, plan: CentrePlan, part: Part) -> pd.Series | None:
    """Draw a view. That of the risk gives a column for the plan."""
    team = plan.teams[part.queue].plan
    match view:
        case "plan":
            _calls_and_agents(plan, team, part)
        case "map":
            _heat_map(team)
        case "roster":
            _roster(team, part)
        case "erlang":
            _erlang(plan, team, part)
        case "simulation":
            _simulation(team, part)
        case "risk":
            return _risk(plan, team, part)
    return None


def _calls_and_agents(plan: CentrePlan, team: TeamPlan, part: Part) -> None:
    rows, keys, notes = part.of(team.table), ["agents"], []
    if team.request.shrinkage:
        keys.append("scheduled")
    if "rostered" in rows:
        keys.append("rostered")
    table = headed(rows[[*WHEN, "calls", *keys]])
    chart = figures.calls_and_agents(table, list(map(header, keys)))
    if len(rows) < len(plan.table):
        totals = day_totals(rows, team.targets)
        hours, calls = text.rounded(totals["scheduled_hours"], 1), text.rounded(totals["calls"])
        whose = f" for {text.plain(part.queue)}" if len(plan.teams) > 1 else ""
        notes.append(f"Shown here{whose}: {calls} calls, {hours} agent-hours.")
    if team.roster_misses:
        missed = table[table.index.isin(team.roster_misses.rows.index)]
        timeline.mark(chart, missed, header("rostered"), "Misses a target")
        notes.append(_ROSTER_RULE)
    cards.show("Calls and agents through the day", table, "day-agents", chart, " ".join(notes))


def _heat_map(team: TeamPlan) -> None:
    renamed = headers_beside_a_roster() if "rostered" in team.table else {}
    names = {key: renamed.get(header(key), header(key)) for key in _MAPPED if key in team.table}
    chosen = state.get("figure") if state.get("figure") in names else "scheduled"
    cells, key = evenly(team.table, chosen)
    table, column = headed(cells).rename(columns=renamed), names.get(key, header(key))
    with cards.card("Every day at a glance", table, "day-heat-map"):
        controls.switch("figure", "Figure", names)
        cards.draw(timeline.heat_map(table, column), "heat map", f"{column} by day and time")


def _roster(team: TeamPlan, part: Part) -> None:
    if team.roster_misses is None:
        st.markdown(
            "Enter the agents that you have, to see their service and where they are short."
        )
        filled = Workspace.with_cells, {"rostered": team.table["scheduled"]}
        st.button("Start from the plan", on_click=centre.edit, args=filled)
        return
    table, lines = (
        against_roster(part.of(team.table)),
        ["With your roster (%)", "With the plan (%)"],
    )
    chart = timeline.through_day(table, header("service_level"), lines)
    missed = table[table.index.isin(team.roster_misses.rows.index)]
    timeline.mark(chart, missed, lines[0], "Misses a target")
    _target(chart, team)
    evaluator = team.request.roster_evaluator
    counted = "counts" if evaluator.fractional else "is not counted"
    note = f"A fraction of an agent left after shrinkage {counted}."
    if not evaluator.carry_over:
        note += " A backlog also harms the next intervals: “Carry the queue over” shows that."
    cards.show("The service that your roster gives", table, "day-roster", chart, note)


def _target(chart: go.Figure, team: TeamPlan) -> None:
    if team.targets.service_level is not None:
        charts.rule(chart, "y", 100 * team.targets.service_level, "Target")


def _erlang(plan: CentrePlan, team: TeamPlan, part: Part) -> None:
    with progress.shown("Planning by Erlang A and Erlang C"):
        plans, reasons = plan.by_each_model()
    for name, reason in reasons.items():
        st.info(f"{name} has no plan. {text.plain(reason)}")
    agents = {name: part.of(each[part.queue])["scheduled"] for name, each in plans.items()}
    table = headed(part.of(team.table)[WHEN]).assign(**agents)
    chart = timeline.through_day(table, header("scheduled"), list(agents))
    cards.show("Agents to schedule, by each model", table, "day-erlang", chart)
    mean = text.seconds(average_patience(team.request.evaluator.queue))
    cards.show_table(
        "Three plans for the same targets",
        plan.compare(plans),
        "day-erlang-totals",
        "The service is what each plan's agents would give with the real callers, over the whole "
        "forecast. Both Erlang models leave out surges, ringing and the forecast's error. In "
        f"Erlang C nobody hangs up; Erlang A has one mean patience, here {mean}.",
        column_config={"Cost": st.column_config.NumberColumn(format="%,.0f")},
    )


def _risk(plan: CentrePlan, team: TeamPlan, part: Part) -> pd.Series:
    rows, scope = part.of(team.table), "shown"
    if len(rows) < len(plan.table):
        scopes = {"shown": "The intervals in the chart", "all": "Every interval"}
        scope = controls.select("risk_for", "Fill the plan's risk column for", scopes)
    asked = state.get("threshold"), part if scope == "shown" else None, state.get("start")
    requests = tuple(each.plan.request for each in plan.teams.values())
    with progress.shown("Computing the risk"):
        chances = cache.private("day risk", (requests, asked), lambda: plan.risk(*asked), keep=8)
    name, table = str(chances.name), headed(rows[[*WHEN, "agents"]]).join(chances)
    start = _HANDED if team.request.evaluator.carry_over else _ORDINARY
    note = (
        "The chance that, at some moment of the interval, a new caller would face such a wait, "
        f"with the plan's agents. Each interval starts from {start}. {_on_the_day(team)}"
    )
    chart = timeline.through_day(table, "Chance (%)", [name])
    cards.show(name.removesuffix(" (%)"), table, "day-risk", chart, note)
    return chances


def _simulation(team: TeamPlan, part: Part) -> None:
    rows = part.of(team.table)
    if not rows["calls"].sum():
        st.info("This day has no calls to simulate.")
        return
    with progress.shown("Simulating the day"):
        replay = cache.private("day runs", (team.request, part), lambda: team.replay(rows), keep=8)
    table = against_simulation(replay)
    apart = table[table["Clearly apart"] == "Yes"]
    chart = timeline.through_day(table, header("service_level"), ["Planned (%)", "Simulated (%)"])
    figures.margins(chart, table, "Simulated (%)", "95% margin (points)")
    chart.layout.yaxis.rangemode = "normal"
    timeline.mark(chart, apart, "Simulated (%)", "Clearly apart")
    _target(chart, team)
    planned, level = day_totals(replay.planned, team.targets), replay.simulated.service_level
    margin = f"± {100 * level.half_width:.1f} points"
    method = "The plan treats each interval on its own. The simulated day opens"
    if team.request.evaluator.carry_over:
        method = "For both lines the day opens"
    with cards.card("The plan against a simulated day", table, "day-simulation"):
        st.markdown(
            f"The simulated service level is **{text.percent(level.value)}** {margin} "
            f"(planned: {text.percent(planned['service_level'])}), "
            f"and {text.percent(replay.simulated.abandonment.value)} hang up (planned: "
            f"{text.percent(planned['abandonment'])}). {_where_apart(apart, rows)}"
        )
        cards.draw(chart, "simulation", "Planned and simulated service level through the day")
        st.caption(
            f"{method} with no calls in progress, and each interval hands its queue to the next. "
            "An agent who goes off duty finishes the call in hand. The bars are 95% margins over "
            f"{replay.runs:,} simulated days. {_on_the_day(team)}"
        )


def _on_the_day(team: TeamPlan) -> str:
    evaluator, sentences = team.request.evaluator, []
    if evaluator.fractional:
        sentences.append("The agents are rounded up.")
    if evaluator.forecast_error:
        sentences.append("The calls come as forecast, with no error.")
    return " ".join(sentences)


def _where_apart(apart: pd.DataFrame, rows: pd.DataFrame) -> str:
    if apart.empty:
        return "In no interval are the two clearly apart."
    gaps, findings = apart["Simulated (%)"] - apart["Planned (%)"], []
    for word, sizes in (("worse", -gaps[gaps < 0]), ("better", gaps[gaps > 0])):
        if len(sizes):
            start = text.moment(apart["Start"][sizes.index].iloc[int(sizes.argmax())], rows)
            most = f"by up to {sizes.max():.0f} points, at {start}"
            findings.append(f"{word} in {text.count(len(sizes), 'interval')} ({most})")
    return f"Against the plan, service is clearly {text.listed(findings)}."
