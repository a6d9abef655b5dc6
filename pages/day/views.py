"""The Day plan page's answer and its tables."""

import pandas as pd
import streamlit as st

from solver.surface import CentrePlan, Part, headed, header, headers_beside_a_roster, pay_of

from ..ui import cards, downloads, findings, planning, text, timeline

_ROWS_ON_SCREEN = 2_000
_COUNTS = ("calls", "seconds", "rostered", "shortfall")
_OVERRUN = "“Overrun” is the time that agents who then go off duty spend finishing calls."


def answer(plan: CentrePlan) -> None:
    totals = plan.totals
    cards.lead(_sentence(plan))
    findings.beside_answer(plan.findings)
    if not totals["calls"]:
        return
    with cards.tiles():
        cards.figure_tile("Agent-hours", text.rounded(totals["scheduled_hours"], 1), _hours(plan))
        cards.figure_tile("Cost", text.rounded(totals["cost"]), pay_of(plan))
        cards.figure_tile("Service level", plan.level_in_words(totals), _within(plan))
        cards.figure_tile(
            "Abandoned",
            text.short(text.percent(totals["abandonment"])),
            f"ASA {text.seconds(totals['asa'])}, occupancy {text.percent(totals['occupancy'])}",
        )
        if plan.roster_totals:
            level = plan.level_in_words(plan.roster_totals)
            cards.figure_tile("Service with your roster", level, _roster(plan))


def _sentence(plan: CentrePlan) -> str:
    if not plan.totals["calls"]:
        return "This forecast has no calls, so it needs **no agents**."
    calls = f"{text.rounded(plan.totals['calls'])} calls from {text.plain(plan.forecast.source)}"
    volumes = {team.basis.settings.volume for team in plan.teams.values()}
    if len(volumes) > 1:
        calls += " (at each team's what-if volume)"
    elif volumes != {1}:
        calls += f" (at {text.exact(100 * volumes.pop())}% of the forecast)"
    hours = f"**{text.rounded(plan.totals['scheduled_hours'], 1)} agent-hours**"
    peak = plan.table.iloc[int(plan.table["scheduled"].argmax())]
    whose = "The peak"
    if len(plan.teams) > 1:
        hours += f" in {len(plan.teams):,} teams"
        whose += f" of any one team ({text.plain(peak['queue'])})"
    most = text.count(round(peak["scheduled"], 1), "agent")
    return (
        f"The {calls} take {hours} to meet {_goal(plan)}. {whose} is **{most}** to schedule, at "
        f"{text.moment(peak['start'], plan.table)}."
    )


def _goal(plan: CentrePlan) -> str:
    goals = [team.plan.request.goal for team in plan.teams.values()]
    if len({(goal.floor, goal.day_begins) for goal in goals}) > 1:
        return "each one's targets"
    if (floor := goals[0].floor) is None:
        return "the targets in every interval"
    return (
        f"the targets over each whole day from {goals[0].day_begins}, with no interval under "
        f"{text.exact(100 * floor)}%"
    )


def _hours(plan: CentrePlan) -> str:
    each = {planning.team_shrinkage(team.basis) for team in plan.teams.values()}
    words = each.pop() if len(each) == 1 else "With each team's own shrinkage"
    if text.is_one_day(plan.table):
        return words
    weekly = plan.by_week()["Full-time equivalents"]
    return f"{words}; {'up to ' if len(weekly) > 1 else ''}{weekly.max():,.1f} FTE"


def _within(plan: CentrePlan) -> str:
    times = {team.plan.targets.within for team in plan.teams.values()}
    within = f"{text.exact(times.pop())} s" if len(times) == 1 else "each team's time"
    ours = "With the plan's agents, within" if "rostered" in plan.table else "Within"
    return f"{ours} {within}, over all calls"


def _roster(plan: CentrePlan) -> str:
    missed, given, without = plan.roster_counts
    sentences = [f"Misses a target in {missed:,} of {text.count(given, 'interval')}."]
    shrinkages = {team.plan.request.shrinkage for team in plan.teams.values()}
    if len(shrinkages) > 1:
        sentences.insert(0, "After shrinkage.")
    elif shrinkage := shrinkages.pop():
        sentences.insert(0, f"After {text.exact(100 * shrinkage)}% shrinkage.")
    if without:
        sentences.append(f"The {without:,} with no roster are not counted.")
    return " ".join(sentences)


def weeks(plan: CentrePlan) -> None:
    table = plan.by_week()
    cards.draw_table(table.assign(**{"Week from": table["Week from"].map(text.date)}))
    with cards.row("weeks"):
        st.caption(
            "Agent-hours to schedule ÷ paid hours a week, for the days that the forecast has. "
            "Real shifts cannot follow every interval, and so take more people.",
            width="stretch",
        )
        downloads.csv_button(table, "day-weeks")


def teams(plan: CentrePlan) -> None:
    if len(plan.teams) > 1:
        whole = st.column_config.NumberColumn(format="%,.0f")
        columns = {header("calls"): whole, "Cost": whole}
        cards.show_table("Each team", plan.by_team(), "day-teams", column_config=columns)


def table(plan: CentrePlan, part: Part, risk: pd.Series | None) -> None:
    whole = headed(plan.table) if risk is None else headed(plan.table).join(risk)
    shown = whole if len(whole) <= _ROWS_ON_SCREEN else whole.loc[part.of(plan.table).index]
    number = st.column_config.NumberColumn
    columns = dict.fromkeys(map(header, _COUNTS), number(format="localized"))
    columns[header("start")] = timeline.start_column(plan.table)
    if "rostered" in plan.table:
        columns |= {h: number(new, format="%,.1f") for h, new in headers_beside_a_roster().items()}
    notes = ["“Needed” is on the phones, and “to schedule” adds shrinkage."]
    if len(shown) < len(whole):
        notes.insert(0, f"This is one team's day. The downloads hold all {len(whole):,} intervals.")
    if "overrun" in plan.table:
        notes.append(_OVERRUN)
    with cards.card("The plan", whole, "day-plan"):
        order = _order_on_screen(plan, list(whole.columns), risk)
        cards.draw_table(shown, column_order=order, column_config=columns)
        st.caption(" ".join(notes))


def _order_on_screen(plan: CentrePlan, headers: list[str], risk: pd.Series | None) -> list[str]:
    """The results come first, since only a few columns fit."""
    keys = ["start", "queue"] if len(plan.teams) > 1 else ["start"]
    keys += ["calls", "agents", "scheduled", "rostered", "shortfall", "rostered_service_level"]
    first = [name for name in map(header, keys) if name in headers]
    if risk is not None:
        first.append(str(risk.name))
    last = [name for name in map(header, ("handle_time", "seconds", "queue")) if name not in first]
    return [*first, *(name for name in headers if name not in first + last), *last]
