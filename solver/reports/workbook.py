"""A plan as a workbook that can go to a manager as it is, and that reads back in."""

import pandas as pd

from .assumptions import assumptions, pay
from .day import CentrePlan
from .layout import MadeFrom, ManagerWorkbook, SummaryLine, service_lines
from .measures import header
from .sheets import SHARE, TENTHS, WHOLE, day_form, form_of, list_sheet, saved

_DRAWN = ("scheduled", "agents", "rostered")
_TOTALS = {"Agent-hours": TENTHS, "Cost": WHOLE}


def plan_workbook(plan: CentrePlan, origin: MadeFrom, risk: pd.Series | None = None) -> bytes:
    """The sheets Summary, Assumptions, Week grid and Intervals, and Teams if there are several.

    `risk` is a further column for Intervals, under its own name.
    """
    book = ManagerWorkbook(plan.table, plan.forecast.source, risk)
    book.begin("Staffing plan", "What the targets take", _totals(plan), plan.findings)
    _against_erlang_c(book, plan)
    first = plan.table["start"].min()
    if (plan.table["start"].max() - first).days:
        hours = {team.basis.settings.weekly_hours for team in plan.teams.values()}
        each = f"{hours.pop():g}" if len(hours) == 1 else "each team's"
        book.summary.heading(f"Full-time equivalents, at {each} paid hours a week")
        weeks = plan.by_week().drop(columns=header("calls"))
        weeks = weeks.round(dict.fromkeys(weeks.columns[1:], 1))
        book.summary.table(weeks, {"Week from": day_form(first)})
    book.finish(_assumptions(plan), origin, _DRAWN, "Agent-hours")
    if len(plan.teams) > 1:
        list_sheet(book.book, "Teams", plan.by_team(), _TOTALS)
    return saved(book.book)


def pay_of(plan: CentrePlan) -> str:
    """What a plan's cost rests on."""
    rates = {team.basis.settings.hourly_cost for team in plan.teams.values()}
    return pay(rates.pop(), "agent-hour") if len(rates) == 1 else "At each team's own rate"


def _assumptions(plan: CentrePlan) -> dict[str, str]:
    """What all teams share comes once, and the rest under each team's name."""
    by_team = {
        name: assumptions(
            basis,
            own.request.goal,
            own.request.demand.table,
            plan.forecast.source,
            plans_carry_over=own.request.plans_carry_over,
        )
        for name, (basis, own, _) in plan.teams.items()
    }
    first, *others = by_team.values()
    shared = {key: text for key, text in first.items() if all(o.get(key) == text for o in others)}
    return shared | {
        f"{team}: {heading}": text
        for team, words in by_team.items()
        for heading, text in words.items()
        if heading not in shared
    }


def _against_erlang_c(book: ManagerWorkbook, plan: CentrePlan) -> None:
    book.summary.heading("Compared with Erlang C")
    plans, reasons = plan.by_each_model(["Erlang C"])
    book.summary.table(plan.compare(plans), _TOTALS)
    for name, reason in reasons.items():
        book.note(f"{name} has no plan. {reason}")
    book.note("The service is what each plan's agents would give, on the next sheet's assumptions.")
    book.note(
        "Erlang C plans for a sure forecast, with no surges, no ringing and nobody who hangs up."
    )


def _totals(plan: CentrePlan) -> list[SummaryLine]:
    totals, table = plan.totals, plan.table
    scheduled = table["scheduled"]
    lines = [
        SummaryLine("Calls offered", totals["calls"], WHOLE),
        SummaryLine(
            "Agent-hours to schedule", totals["scheduled_hours"], TENTHS, "Shrinkage included"
        ),
        SummaryLine("Cost", totals["cost"], WHOLE, pay_of(plan)),
        SummaryLine(
            "Most agents at once", scheduled.max(), form_of(scheduled), "To schedule, in one team"
        ),
        *service_lines(totals, {team.plan.targets for team in plan.teams.values()}),
    ]
    if missing := int(table["calls"].isna().sum()):
        lines.append(
            SummaryLine("Intervals with no forecast", missing, WHOLE, "They are in no total")
        )
    if roster := plan.roster_totals:
        missed, given, _ = plan.roster_counts
        known, fewer = "Over the intervals that have a roster", "Fewer rostered than to schedule"
        lines += [
            SummaryLine("Service level with the roster", roster["service_level"], SHARE, known),
            SummaryLine(
                "Intervals that miss a target", missed, WHOLE, f"Of {given:,} with a roster"
            ),
            SummaryLine("Intervals below the plan", (table["shortfall"] > 0).sum(), WHOLE, fewer),
        ]
    return lines
