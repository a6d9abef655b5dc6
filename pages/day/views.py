"""The Day plan page's answer and its table."""

import pandas as pd
import streamlit as st

from solver.reports import Changes, DayPlan, DayRequest, Part, pay

from ..ui import cards, clock, downloads, planning, refusals, state, text

_ROWS_ON_SCREEN = 2_000
_COUNTS = ("Calls", "Interval (s)", "Agents rostered", "Shortfall")
_OVERRUN = " “Overrun” is the time that agents who then go off duty spend finishing calls."


def whose(plan: pd.DataFrame) -> dict[str, str]:
    """Beside a roster's service, new names for the plan's, which could be taken for it."""
    figures = ("Service level (%)", "Abandoned (%)", "ASA (s)", "Occupancy (%)")
    return {name: name.replace(" (", " with the plan (") for name in figures if "rostered" in plan}


def answer(day: DayPlan) -> None:
    request, plan, totals, rate = day.request, day.plan, day.totals, state.get("hourly_cost")
    cards.lead(_sentence(request, plan, totals))
    if day.trusting and totals["calls"]:
        st.markdown(_if_trusted(request, day.trusting))
    if day.changes and totals["calls"]:
        st.markdown(_what_changed(day, day.changes))
    _gaps(request, plan)
    if day.loses_too_many:
        refusals.heavy_loss(totals["abandonment"])
    if not totals["calls"]:
        return
    paid, shrinkage = totals["scheduled_hours"], planning.shrinkage(request.shrinkage)
    if not clock.is_one_day(plan):
        weekly = day.by_week(state.get("weekly_hours"))["Full-time equivalents"]
        shrinkage += f"; {'up to ' * (len(weekly) > 1)}{weekly.max():,.1f} FTE"
    lost, asa = text.percent(totals["abandonment"]), text.seconds(totals["asa"])
    with cards.tiles():
        cards.figure_tile("Agent-hours", text.rounded(paid, 1), shrinkage)
        cards.figure_tile("Cost", text.rounded(paid * rate), pay(rate, "agent-hour"))
        level, within = _level(request, totals), text.exact(request.targets.within)
        ours = "With the plan's agents, within" if "rostered" in plan else "Within"
        cards.figure_tile("Service level", level, f"{ours} {within} s, over all calls")
        cards.figure_tile(
            "Abandoned",
            text.short(lost),
            f"ASA {asa}, occupancy {text.percent(totals['occupancy'])}",
        )
        if "rostered" in plan:
            _roster_tile(day)


def _if_trusted(request: DayRequest, totals: dict[str, float]) -> str:
    return (
        f"That allows for forecasts that miss by about {100 * request.forecast_error:g}%. "
        f"Ignoring that would take {text.rounded(totals['scheduled_hours'], 1)} agent-hours, and "
        f"give a service level of **{_level(request, totals)}** over many days."
    )


def _what_changed(day: DayPlan, found: Changes) -> str:
    missed = f"misses a target in **{text.count(found.missed, 'interval')}**"
    overrun = f"adds {text.rounded(found.overrun, 1)} hours for calls finished after going off duty"
    if not day.request.plans_carry_over:
        return (
            "With a whole-day target, a forecast error or fractions everywhere, carry-over scores "
            f"the plan but **does not choose its agents**. It {overrun}."
        ) + f" The plan then {missed}." * bool(found.missed)
    faults = [missed] if found.missed else []
    if abs(found.most_off) >= 0.015:
        faults.append(
            f"puts one interval's service level {abs(100 * found.most_off):.0f} points too "
            f"{'low' if found.most_off > 0 else 'high'} "
            f"(at {clock.moment(found.most_off_at, day.plan)})"
        )
    before = f"has {text.rounded(found.hours_before, 1)} agent-hours"
    return (
        f"Carry-over changes the agents in **{text.count(found.restaffed, 'interval')}**, and "
        f"then {overrun}. The plan without it {text.listed([before, *faults])}."
    )


def _roster_tile(day: DayPlan) -> None:
    totals, busy = day.roster_totals(), day.plan[day.plan["calls"] > 0]
    if not totals["calls"]:
        return
    known, short = int(busy["rostered"].notna().sum()), int((busy["shortfall"] > 0).sum())
    others = f" The {len(busy) - known:,} with no roster are not counted." * (known < len(busy))
    after = (
        f"After {text.exact(100 * shrinkage)}% shrinkage. "
        if (shrinkage := day.request.shrinkage)
        else ""
    )
    fault = "Fewer people than the plan"
    if day.targets.service_level:
        fault, short = "Under the target", int(day.roster_misses().sum())
    caption = f"{after}{fault} in {short:,} of {text.count(known, 'interval')}.{others}"
    cards.figure_tile("Service with your roster", _level(day.request, totals), caption)


def _level(request: DayRequest, totals: dict[str, float]) -> str:
    return text.short(text.percent(totals["service_level"], request.targets.service_level))


def _sentence(request: DayRequest, plan: pd.DataFrame, totals: dict[str, float]) -> str:
    if not totals["calls"]:
        return "This forecast has no calls, so it needs **no agents**."
    calls = f"{text.rounded(totals['calls'])} calls from {text.plain(request.forecast.source)}"
    if request.volume != 1:
        calls += f" (at {text.exact(100 * request.volume)}% of the forecast)"
    where = "in every interval"
    if request.floor is not None:
        where = f"over each whole day from {request.day_begins}, with no interval under "
        where += f"{text.exact(100 * request.floor)}%"
    peak = plan.iloc[int(plan["scheduled"].argmax())]
    queue = f" of any one queue ({text.plain(peak['queue'])})" * (plan["queue"].nunique() > 1)
    most = text.count(round(peak["scheduled"], 1), "agent")
    return (
        f"The {calls} take **{text.rounded(totals['scheduled_hours'], 1)} agent-hours** to meet "
        f"the targets {where}. The peak{queue} is "
        f"**{most}** to schedule, at "
        f"{clock.moment(peak['start'], plan)}."
    )


def _gaps(request: DayRequest, plan: pd.DataFrame) -> None:
    """What the forecast leaves out, beside the totals that it bears on."""
    if len(missing := plan["start"][plan["calls"].isna()]):
        st.warning(
            f"The calls are missing for {text.count(len(missing), 'interval')}, first at "
            f"{clock.moment(missing.iloc[0], plan)}. Those have no plan and are in no total. Fill "
            "them in under “Edit values”."
        )
    if request.rushes_slow_work:
        how = "Switch on **Carry the queue over**"
        if request.floor is not None or request.fractions == "all" or request.forecast_error:
            how += ", with targets in every interval, whole agents and no forecast error"
        st.warning(
            "**Do not staff from this plan.** Your target lets work wait into later intervals, as "
            f"e-mail can, but this plan makes each interval clear its own. {how}."
        )
    if request.splits_a_night:
        st.info(
            f"Your opening hours run across {request.day_begins}, so they count as two days. To "
            "plan them as one, set **The day begins at** to a time when you are closed."
        )
    planning.forecast_doubts(request)


def weeks(day: DayPlan) -> None:
    table = day.by_week(state.get("weekly_hours"))
    cards.draw_table(table.assign(**{"Week from": table["Week from"].map(clock.date)}))
    with cards.row("weeks"):
        st.caption(
            "Agent-hours to schedule ÷ paid hours a week, for the days that the forecast has. "
            "Real shifts cannot follow every interval, and so take more people.",
            width="stretch",
        )
        downloads.csv_button(table, "day-weeks")


def table(plan: pd.DataFrame, whole: pd.DataFrame, part: Part, risk: pd.Series | None) -> None:
    shown = whole if len(whole) <= _ROWS_ON_SCREEN else whole.loc[part.of(plan).index]
    # On screen the results come first, since only a few columns fit.
    first = ["Start", *["Queue"] * (plan["queue"].nunique() > 1), "Calls"]
    first += ["Agents needed", "Agents to schedule", "Agents rostered", "Shortfall"]
    first += ["Service level with roster (%)"]
    first += [] if risk is None else [str(risk.name)]
    last = [name for name in ("AHT (s)", "Interval (s)", "Queue") if name not in first]
    order = [*first, *(name for name in whole.columns if name not in first + last), *last]
    number = st.column_config.NumberColumn
    columns = dict.fromkeys(_COUNTS, number(format="localized"))
    columns |= {name: number(label, format="%,.1f") for name, label in whose(plan).items()}
    note = f"This is one queue's day. The downloads hold all {len(whole):,} intervals. "
    with cards.card("The plan", whole, "day-plan"):
        cards.draw_table(
            shown,
            column_order=[name for name in order if name in whole],
            column_config=columns | {"Start": clock.column(plan)},
        )
        st.caption(
            f"{note * (len(shown) < len(whole))}“Needed” is on the phones, and “to schedule” adds "
            f"shrinkage.{_OVERRUN * ('overrun' in plan)}"
        )
