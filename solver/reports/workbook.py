"""A day plan as a workbook that can go to a manager as it is, and that reads back in."""

import pandas as pd

from ..scenario import Scenario
from .assumptions import assumptions, pay, unset
from .day import DayPlan
from .layout import Line, Report, service_lines
from .sheets import SHARE, TENTHS, WHOLE, day_form, form_of, saved

_DRAWN = ("Agents to schedule", "Agents needed", "Agents rostered")


def to_workbook(
    day: DayPlan, scenario: Scenario, link: str, *, risk: pd.Series | None = None
) -> bytes:
    """The sheets Summary, Assumptions, Week grid and Intervals. `risk` is `day.risk`'s column."""
    table = day.headed(day.plan) if risk is None else day.headed(day.plan).join(risk)
    rate = scenario.settings["hourly_cost"]
    titles = "Staffing plan", "What the targets take"
    report = Report(table, day.request.forecast, titles, _totals(day, rate))
    if guesses := unset(day.request, scenario):
        report.note(guesses)
    _against_erlang_c(report, day, rate)
    if (table["Start"].max() - (first := table["Start"].min())).days:
        hours = scenario.settings.get("weekly_hours", 40)
        report.summary.heading(f"Full-time equivalents, at {hours:g} paid hours a week")
        weeks = day.by_week(hours).drop(columns="Calls")
        weeks = weeks.round(dict.fromkeys(weeks.columns[1:], 1))
        report.summary.table(weeks, {"Week from": day_form(first)})
    report.finish(assumptions(day.request, scenario), link, _DRAWN, "Agent-hours")
    return saved(report.book)


def _against_erlang_c(report: Report, day: DayPlan, rate: float) -> None:
    report.summary.heading("Compared with Erlang C")
    plans, reasons = day.by_each_model(["Erlang C"])
    report.summary.table(day.compare(plans, rate), {"Agent-hours": TENTHS, "Cost": WHOLE})
    for note in (
        *(f"{name} has no plan. {reason}" for name, reason in reasons.items()),
        "The service is what each plan's agents would give, on the next sheet's assumptions.",
        "Erlang C plans for a sure forecast, with no surges, no ringing and nobody who hangs up.",
    ):
        report.note(note)


def _totals(day: DayPlan, rate: float) -> list[Line]:
    totals, plan = day.totals, day.plan
    peak, hours = plan["scheduled"].max(), totals["scheduled_hours"]
    lines = [
        ("Calls offered", totals["calls"], WHOLE, ""),
        ("Agent-hours to schedule", hours, TENTHS, "Shrinkage included"),
        ("Cost", hours * rate, WHOLE, pay(rate, "agent-hour")),
        ("Most agents at once", peak, form_of(plan["scheduled"]), "To schedule, in any one queue"),
        *service_lines(totals, day.targets),
    ]
    if missing := int(plan["calls"].isna().sum()):
        lines.append(("Intervals with no forecast", missing, WHOLE, "They are in no total"))
    if "rostered" in plan and (given := day.roster_totals())["calls"]:
        known = "Over the intervals that have a roster"
        lines.append(("Service level with the roster", given["service_level"], SHARE, known))
        below, remark = (plan["shortfall"] > 0).sum(), "Fewer rostered than agents to schedule"
        lines.append(("Intervals below the plan", below, WHOLE, remark))
    return lines
