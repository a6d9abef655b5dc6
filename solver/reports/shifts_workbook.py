"""The manager's workbook, with a schedule's figures, assumptions and sheets."""

from contextlib import suppress

import pandas as pd
from openpyxl import Workbook

from ..errors import Refusal
from ..evaluation.targets import under_target
from ..scenario import shift_table
from .assumptions import assumptions, pay
from .layout import MadeFrom, ManagerWorkbook, SummaryLine, service_lines
from .sheets import TENTHS, WHOLE, day_form, list_sheet, saved
from .shifts import TeamShifts

_BREAKS = {"paid": "the paid breaks", "all": "the paid and unpaid breaks", "none": "no breaks"}


def shifts_workbook(found: TeamShifts, origin: MadeFrom) -> bytes:
    """The page's figures, and sheets of the shifts. Day plan reads it back as a roster."""
    request, worked, source = found.request, found.schedule.shifts, found.forecast.source
    book = ManagerWorkbook(found.intervals().assign(rostered=found.week.rostered), source)
    teams = found.forecast.table["queue"].nunique()
    heading = f"The shifts of {found.team}, one of {teams:,} teams" if teams > 1 else "The shifts"
    book.begin("Shift plan", heading, _lines(found), found.findings)
    words = assumptions(
        found.basis, request.goal, request.demand.table, source, plans_carry_over=False
    )
    book.finish(words | _words(found), origin, ("on_duty", "needed"), "Hours on duty")
    _shifts(book.book, worked)
    if worked["day"].nunique() > 1:
        list_sheet(book.book, "People", found.lines())
    return saved(book.book)


def _shifts(book: Workbook, shifts: pd.DataFrame) -> None:
    begins = pd.to_datetime(shifts["start"])
    breaks = [", ".join(f"{a:%H:%M}–{b:%H:%M}" for a, b in each) for each in shifts["breaks"]]
    table = {
        "Person": shifts["person"],
        "Day": begins.dt.normalize(),
        "Shift": shifts["name"],
        "Begins": begins,
        "Ends": pd.to_datetime(shifts["end"]),
        "Breaks": breaks,
    }
    forms = {"Day": day_form(begins.min()), "Begins": "hh:mm", "Ends": "hh:mm"}
    list_sheet(book, "Shifts", pd.DataFrame(table), forms)


def _lines(found: TeamShifts) -> list[SummaryLine]:
    week, schedule, rate = found.week, found.schedule, found.basis.settings.hourly_cost
    lines = [
        SummaryLine("Calls offered", week.totals["calls"], WHOLE),
        SummaryLine("People", schedule.people, WHOLE),
        SummaryLine("Paid hours", schedule.paid_hours, TENTHS),
        SummaryLine("Cost", week.cost(rate), WHOLE, "" if found.priced else pay(rate, "paid hour")),
        *service_lines(week.totals, {found.request.goal.targets}),
        *_misses(found),
    ]
    with suppress(Refusal):  # Erlang C cannot meet every target.
        other = week.by_erlang_c
        remark = "The same kinds of shift, in every interval"
        if found.request.looser:
            remark = "In every interval: a stricter goal, so the gap is not all a saving"
        if len(other.short):
            remark += f"; {len(other.short)} stay short"
        lines.append(SummaryLine("Cost to cover Erlang C", week.cost(rate, other), WHOLE, remark))
    return lines


def _misses(found: TeamShifts) -> list[SummaryLine]:
    goal, misses = found.request.goal, found.week.misses
    of = f"Of {len(misses.scored):,}, each up to {misses.scored['seconds'].max() / 60:g} min"
    days = under_target(found.schedule.days["service_level"], goal.targets)
    lines = [SummaryLine("Days under the service level", int(days.sum()), WHOLE)]
    if goal.floor is None:
        return [*lines, SummaryLine("Intervals that miss a target", misses.count, WHOLE, of)]
    under = int(under_target(misses.scored["service_level"], goal.targets).sum())
    floor = f"{100 * goal.floor:g}%, and any other target"
    return [
        *lines,
        SummaryLine(
            "Intervals under the service level", under, WHOLE, f"{of}. The goal allows this"
        ),
        SummaryLine("Intervals under the floor", misses.count, WHOLE, floor),
    ]


def _words(found: TeamShifts) -> dict[str, str]:
    request = found.request
    words = {
        "Shifts": " ".join(_goal_and_rules(found)),
        "On duty": "People on a shift and not on a break. “Needed on duty” would meet the targets "
        "in that interval on its own.",
        "Breaks": f"The shrinkage includes {_BREAKS[request.breaks]}. With the breaks in the "
        f"schedule, {found.week.shrinkage:.1%} comes off the people on duty. “Agents rostered” is "
        "the number that leaves as many on the phones after the whole shrinkage.",
    }
    for kind in shift_table(request.shifts).to_dict("records"):
        text = (
            f"{kind['Length']} long, starting from {kind['Earliest']} to {kind['Latest']}. "
            f"Breaks: {kind['Breaks'] or 'none'}."
        )
        if kind["Most"]:
            text += f" At most {kind['Most']} a day."
        if kind["Cost"]:
            text += f" It costs {kind['Cost']}."
        words[f"Shift: {kind['Name']}"] = text
    return words


def _goal_and_rules(found: TeamShifts) -> list[str]:
    request, rules = found.request, found.request.rules
    sentences = ["The cheapest that were found to meet the targets."]
    if request.people is not None:
        sentences = [f"The best service that was found for {request.people:,} people."]
    if rules.most_starts:
        sentences.append(f"They start at no more than {rules.most_starts} times of day.")
    if rules.days_each and len(request.days) > 1:
        together = ", with days off together" if rules.days_off_together else ""
        sentences.append(
            f"A person works {rules.days_each} days a week{together}, where limits allow."
        )
    if request.evaluator.carry_over:
        sentences.append(
            "They are scored with carry-over. Calls that outlast a shift add "
            f"{found.schedule.overrun_hours:,.1f} hours, which are not in the paid hours."
        )
    if rules.repeats:
        sentences.append("The last night also covers the first morning.")
    return sentences
