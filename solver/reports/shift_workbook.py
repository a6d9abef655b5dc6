"""The manager's workbook, with a schedule's figures, assumptions and sheets."""

from contextlib import suppress

import pandas as pd
from openpyxl import Workbook

from ..errors import Refusal
from ..scenario import Scenario, shift_table
from .assumptions import assumptions, pay, unset
from .layout import Line, Report, service_lines
from .sheets import TENTHS, WHOLE, day_form, list_sheet, saved
from .shifts import ShiftPlan

_BREAKS = {"paid": "the paid breaks", "all": "the paid and unpaid breaks", "none": "no breaks"}


def shift_workbook(plan: ShiftPlan, scenario: Scenario, link: str) -> bytes:
    """The page's figures, and sheets of the shifts. Day plan reads it back as a roster."""
    request, worked = plan.request.day, plan.schedule.shifts
    table = plan.intervals().assign(**{"Agents rostered": plan.rostered_week()["rostered"]})
    lines = _lines(plan, scenario.settings["hourly_cost"])
    report = Report(table, request.forecast, ("Shift plan", "The shifts"), lines)
    if plan.spare_days:
        days = plan.request.days_each
        report.note(f"Service is well above the target. Everyone works {days} days, busy or quiet.")
    if guesses := unset(request, scenario):
        report.note(guesses)
    words = assumptions(request, scenario) | _words(plan)
    report.finish(words, link, ("On duty", "Needed on duty"), "Hours on duty")
    _shifts(report.book, worked)
    if worked["day"].nunique() > 1:
        list_sheet(report.book, "People", plan.lines())
    return saved(report.book)


def _shifts(book: Workbook, shifts: pd.DataFrame) -> None:
    begins = pd.to_datetime(shifts["start"])
    table = (
        shifts[["person"]]
        .rename(columns=str.title)
        .assign(
            Day=begins.dt.normalize(),
            Shift=shifts["name"],
            Begins=begins,
            Ends=pd.to_datetime(shifts["end"]),
            Breaks=[
                ", ".join(f"{a:%H:%M}–{b:%H:%M}" for a, b in each) for each in shifts["breaks"]
            ],
        )
    )
    forms = {"Day": day_form(begins.min()), "Begins": "hh:mm", "Ends": "hh:mm"}
    list_sheet(book, "Shifts", table, forms)


def _lines(plan: ShiftPlan, rate: float) -> list[Line]:
    schedule = plan.schedule
    priced = any(shift.cost for shift in plan.request.shifts)
    lines = [
        ("Calls offered", plan.totals["calls"], WHOLE, ""),
        ("People", schedule.people, WHOLE, ""),
        ("Paid hours", schedule.paid_hours, TENTHS, ""),
        ("Cost", plan.cost(rate), WHOLE, "" if priced else pay(rate, "paid hour")),
        *service_lines(plan.totals, plan.request.day.targets),
        *_misses(plan),
    ]
    with suppress(Refusal):  # Erlang C cannot meet every target.
        cost, short = plan.cost(rate, plan.by_erlang_c), len(plan.by_erlang_c.short)
        remark = "The same kinds of shift, in every interval"
        if plan.request.looser:
            remark = "In every interval: a stricter goal, so the gap is not all a saving"
        remark += f"; {short} stay short" * bool(short)
        lines.append(("Cost to cover Erlang C", cost, WHOLE, remark))
    return lines


def _misses(plan: ShiftPlan) -> list[Line]:
    day, slots, short = plan.request.day, plan.schedule.intervals, len(plan.schedule.short)
    of = f"Of {len(slots):,}, each up to {slots['seconds'].max() / 60:g} min"
    days = ("Days under the service level", len(plan.days_missed), WHOLE, "")
    if day.floor is None:
        return [days, ("Intervals that miss a target", short, WHOLE, of)]
    under = int((slots["service_level"] < (day.targets.service_level or 0) - 1e-9).sum())
    return [
        days,
        ("Intervals under the service level", under, WHOLE, f"{of}. The goal allows this"),
        ("Intervals under the floor", short, WHOLE, f"{100 * day.floor:g}%, and any other target"),
    ]


def _words(plan: ShiftPlan) -> dict[str, str]:
    request = plan.request
    goal = "The cheapest that were found to meet the targets."
    if request.people is not None:
        goal = f"The best service that was found for {request.people:,} people."
    if request.most_starts:
        goal += f" They start at no more than {request.most_starts} times of day."
    if request.days_each and len(request.days()) > 1:
        together = ", with days off together" * request.days_off_together
        goal += f" A person works {request.days_each} days a week{together}, where limits allow."
    if request.day.carry_over:
        goal += (
            " They are scored with carry-over. Calls that outlast a shift add "
            f"{plan.schedule.overrun_hours:,.1f} hours, which are not in the paid hours."
        )
    words = {
        "Shifts": goal + " The last night also covers the first morning." * request.repeats,
        "On duty": "People on a shift and not on a break. “Needed on duty” would meet the targets "
        "in that interval on its own.",
        "Breaks": f"The shrinkage includes {_BREAKS[request.breaks]}. With the breaks in the "
        f"schedule, {plan.shrinkage:.1%} comes off the people on duty. “Agents rostered” is the "
        "number that leaves as many on the phones after the whole shrinkage.",
    }
    for name, length, first, last, _, most, cost, breaks in shift_table(request.shifts).to_numpy():
        extras = (f" At most {most} a day.", most), (f" It costs {cost}.", cost)
        words[f"Shift: {name}"] = (
            f"{length} long, starting from {first} to {last}. Breaks: {breaks or 'none'}."
            + "".join(sentence for sentence, given in extras if given)
        )
    return words
