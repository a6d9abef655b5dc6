"""The Shifts page's answer: people, hours, cost and service, and where they fall short."""

import pandas as pd
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from solver import Refusal
from solver.reports import ShiftPlan, pay

from ..ui import cards, clock, planning, progress, refusals, state, text

_NAMED = 6  # stretches of short intervals


def show(plan: ShiftPlan) -> DeltaGenerator:
    """Draw the answer, and give the tile that is left for Erlang C."""
    schedule, totals, targets = plan.schedule, plan.totals, plan.request.day.targets
    if not totals["calls"]:
        cards.lead("This forecast has no calls, so it needs **no shifts**.")
        st.stop()
    cards.lead(_sentence(plan))
    _warnings(plan)
    rate, people = state.get("hourly_cost"), schedule.shifts.groupby("name")["person"].nunique()
    with cards.tiles():
        kinds = ", ".join(f"{count:,} on {text.plain(name)}" for name, count in people.items())
        cards.figure_tile("People", f"{schedule.people:,}", kinds)
        cards.figure_tile("Paid hours", _hours(schedule.paid_hours), _gap(plan))
        priced = any(shift.cost for shift in plan.request.shifts)
        basis = "At your shifts' costs" if priced else pay(rate, "paid hour")
        cards.figure_tile("Cost", text.rounded(plan.cost(rate)), basis)
        level = text.short(text.percent(totals["service_level"], targets.service_level))
        lost = (
            f"Within {text.exact(targets.within)} s; {text.percent(totals['abandonment'])} hang up"
        )
        cards.figure_tile("Service level", level, lost)
        return cards.tile()


def erlang_c(plan: ShiftPlan) -> None:
    label, rate = "Cost to cover Erlang C", state.get("hourly_cost")
    try:
        with progress.shown("Erlang C"):
            other = plan.by_erlang_c
    except Refusal as reason:
        st.metric(label, "–")
        st.caption(text.plain(reason))
        return
    help = "The same kinds of shift, covering Erlang C's agents for a sure forecast."
    goal = "to cover every interval"
    if plan.request.looser:
        help += " For a fair comparison, set **Goal** to “Meet it in every interval”."
        goal = "for **a stricter goal**: every interval"
    st.metric(label, text.rounded(plan.cost(rate, other)), help=help)
    but = f"; {len(other.short):,} stay short" * bool(len(other.short))
    st.caption(f"{_hours(other.paid_hours)} hours, {goal}{but}")


def _hours(hours: float) -> str:
    return text.rounded(hours, 1).removesuffix(".0")


def _sentence(plan: ShiftPlan) -> str:
    request, day, schedule = plan.request, plan.request.day, plan.schedule
    calls = f"the {text.rounded(plan.totals['calls'])} calls from {text.plain(day.forecast.source)}"
    if len(request.weeks()) > 1:
        calls += f" in the week from {clock.date(request.days()[0])}"
    if day.volume != 1:
        calls += f" (at {text.exact(100 * day.volume)}% of the forecast)"
    people = "**1 person**" if schedule.people == 1 else f"**{schedule.people:,} people**"
    used = f"{people} and **{_hours(schedule.paid_hours)} paid hours**"
    if request.people is not None:
        level = text.percent(plan.totals["service_level"], day.targets.service_level)
        return f"With {used}, the best service level found for {calls} is **{level}**."
    if len(schedule.short) or plan.days_missed:
        return f"These kinds of shift **miss the targets** for {calls}. The closest takes {used}."
    where = "in every interval"
    if day.floor is not None:
        where = f"over each day, with no interval under {text.exact(100 * day.floor)}%"
    return f"It takes {used} for {calls} to meet the targets {where}."


def _gap(plan: ShiftPlan) -> str:
    if (gap := plan.schedule.gap) is None:
        return "As close to the goal as was found"
    if plan.request.day.carry_over:
        return f"And {plan.schedule.overrun_hours:,.1f} to finish calls after shifts"
    if plan.request.people is not None:
        return f"Service within {max(100 * gap, 0.1):.1f} points of the best"
    if not gap:
        return "The cheapest under these rules"
    return f"Within {max(gap, 0.001):.1%} of the cheapest under these rules"


def _warnings(plan: ShiftPlan) -> None:
    day, slots, short = plan.request.day, plan.schedule.intervals, plan.schedule.short
    if len(short):
        stretches = _stretches(short, slots)
        more = [f"{len(stretches) - _NAMED:,} more"] * (len(stretches) > _NAMED)
        nobody = int((short["on_duty"] == 0).sum())
        st.warning(
            f"**Short in {text.count(len(short), 'interval')}:** "
            f"{text.listed(stretches[:_NAMED] + more)}."
            f"{f' Nobody is on duty in {nobody:,}.' * bool(nobody)} Allow more people or starts."
        )
    if (missed := plan.days_missed) and plan.request.people is None and day.floor is not None:
        when = f" on {text.listed([clock.date(each) for each in missed])}"
        st.warning(f"The day's service level is missed{when * (not clock.is_one_day(slots))}.")
    if plan.loses_too_many and short.empty and not missed:
        refusals.heavy_loss(plan.totals["abandonment"])
    if missing := int(plan.request.table["calls"].isna().sum()):
        st.warning(
            f"The calls are missing for {text.count(missing, 'interval')}, so no shift is planned "
            "for them. Fill them in on Day plan, under “Edit values”."
        )
    if day._replace(carry_over=False).rushes_slow_work:
        st.warning(
            "Your target time is long beside the intervals. These shifts do each interval's work "
            "within it, so work that can wait, such as e-mail, may need fewer people."
        )
    planning.forecast_doubts(day)
    if plan.spare_days:
        st.caption(
            f"Service is well above the target. Everyone works {plan.request.days_each} days, even "
            "where a quiet day needs fewer people. You may save hours if you clear the box "
            "**Days each works**."
        )
    if day.splits_a_night:
        st.info(
            f"Your night counts as two days, split at {day.day_begins}. To schedule it as one, set "
            "**The day begins at** to a time when you are closed."
        )


def _stretches(short: pd.DataFrame, slots: pd.DataFrame) -> list[str]:
    """Each run of short intervals, from its start to its end."""
    ends = short["start"] + pd.to_timedelta(short["seconds"], "s")
    runs = short.assign(end=ends).groupby((short["start"] != ends.shift()).cumsum())
    dated = not clock.is_one_day(slots)
    return [
        f"{first:%a} " * dated + f"{first:%H:%M}–{last:%H:%M}"
        for first, last in zip(runs["start"].first(), runs["end"].last(), strict=True)
    ]


def shrinkage(plan: ShiftPlan) -> None:
    """The arithmetic that keeps breaks from being counted twice."""
    whole, breaks = plan.request.day.shrinkage, plan.request.breaks
    yours = f"Your {planning.shrinkage(whole)}"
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
