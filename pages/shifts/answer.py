"""The Shifts page's answer: people, hours, cost and service."""

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from solver import Refusal, Workspace
from solver.surface import MEASURES, TeamShifts, pay

from ..ui import cards, findings, planning, progress, text


def show(found: TeamShifts, workspace: Workspace) -> DeltaGenerator:
    """Draw the answer, and give the tile that is left for Erlang C."""
    schedule, totals, targets = found.schedule, found.week.totals, found.request.goal.targets
    if not totals["calls"]:
        cards.lead("This forecast has no calls, so it needs **no shifts**.")
        st.stop()
    cards.lead(_sentence(found, _calls(found, workspace)))
    findings.beside_answer(found.findings)
    rate, people = found.basis.settings.hourly_cost, schedule.shifts.groupby("name")["person"]
    with cards.tiles():
        kinds = (f"{count:,} on {text.plain(name)}" for name, count in people.nunique().items())
        cards.figure_tile("People", f"{schedule.people:,}", ", ".join(kinds))
        cards.figure_tile("Paid hours", _hours(schedule.paid_hours), _gap(found))
        paid = "At your shifts' costs" if found.priced else pay(rate, "paid hour")
        cards.figure_tile("Cost", text.rounded(found.week.cost(rate)), paid)
        level = text.short(text.percent(totals["service_level"], targets.service_level))
        lost = (
            f"Within {text.exact(targets.within)} s; {text.percent(totals['abandonment'])} hang up"
        )
        cards.figure_tile(MEASURES["service_level"].label, level, lost)
        return cards.tile()


def erlang_c(found: TeamShifts) -> None:
    label, rate = "Cost to cover Erlang C", found.basis.settings.hourly_cost
    try:
        with progress.shown("Erlang C"):
            other = found.week.by_erlang_c
    except Refusal as reason:
        st.metric(label, "–")
        st.caption(text.plain(reason))
        return
    help = "The same kinds of shift, covering Erlang C's agents for a sure forecast."
    goal = "to cover every interval"
    if found.request.looser:
        help += " For a fair comparison, set **Goal** to “Meet it in every interval”."
        goal = "for **a stricter goal**: every interval"
    if len(other.short):
        goal += f"; {len(other.short):,} stay short"
    st.metric(label, text.rounded(found.week.cost(rate, other)), help=help)
    st.caption(f"{_hours(other.paid_hours)} hours, {goal}")


def _hours(hours: float) -> str:
    return text.rounded(hours, 1).removesuffix(".0")


def _calls(found: TeamShifts, workspace: Workspace) -> str:
    """Which calls the shifts are for."""
    demand, volume = workspace.demand, found.basis.settings.volume
    calls = f"the {text.rounded(found.week.totals['calls'])} calls"
    if len(demand.teams) > 1:
        calls += f" to **{text.plain(found.team)}**"
    calls += f" from {text.plain(found.forecast.source)}"
    if len(found.basis.weeks(demand.of(found.team))) > 1:
        calls += f" in the week from {text.date(found.request.days[0])}"
    if volume != 1:
        calls += f" (at {text.exact(100 * volume)}% of the forecast)"
    return calls


def _sentence(found: TeamShifts, calls: str) -> str:
    goal, schedule, misses = found.request.goal, found.schedule, found.week.misses
    people = "**1 person**" if schedule.people == 1 else f"**{schedule.people:,} people**"
    used = f"{people} and **{_hours(schedule.paid_hours)} paid hours**"
    if found.request.people is not None:
        level = text.percent(found.week.totals["service_level"], goal.targets.service_level)
        return f"With {used}, the best service level found for {calls} is **{level}**."
    if misses.count or misses.days:
        return f"These kinds of shift **miss the targets** for {calls}. The closest takes {used}."
    where = "in every interval"
    if goal.floor is not None:
        where = f"over each day, with no interval under {text.exact(100 * goal.floor)}%"
    return f"It takes {used} for {calls} to meet the targets {where}."


def _gap(found: TeamShifts) -> str:
    if (gap := found.schedule.gap) is None:
        return "As close to the goal as was found"
    if found.request.evaluator.carry_over:
        return f"And {found.schedule.overrun_hours:,.1f} to finish calls after shifts"
    if found.request.people is not None:
        return f"Service within {max(100 * gap, 0.1):.1f} points of the best"
    if not gap:
        return "The cheapest under these rules"
    return f"Within {max(gap, 0.001):.1%} of the cheapest under these rules"


def shrinkage(found: TeamShifts) -> None:
    """The arithmetic that keeps breaks from being counted twice."""
    plan, whole, breaks = found.week, found.request.shrinkage, found.request.breaks
    yours = f"Your {planning.team_shrinkage(found.basis)}"
    if breaks == "none" or not plan.placed:
        st.caption(f"{yours} comes off the people on duty, on top of any breaks in the shifts.")
        return
    kind, time = ("paid breaks", "paid time") if breaks == "paid" else ("breaks", "the shifts")
    taken = f"The schedule places {kind} for about {plan.placed:.1%} of {time}."
    if plan.placed > whole:
        st.caption(f"{taken} {yours} is no more than that, so nothing else comes off.")
        return
    st.caption(
        f"{yours} includes {kind}. {taken} That leaves **{plan.shrinkage:.1%}** of the time on "
        "duty for absence, training and the like."
    )
