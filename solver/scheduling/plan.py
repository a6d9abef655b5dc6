"""`plan_shifts`: state the problem, search for a schedule, mend it, and deal it out to people."""

import math
import warnings
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from .. import work
from ..errors import Refusal
from ..evaluation.evaluator import Evaluator
from ..evaluation.goals import BadFloor, BestWith, EachDay, EveryInterval, Goal, working_days
from ..evaluation.targets import Targets, under_target
from ..evaluation.totals import day_totals
from ..model.checks import Array
from ..model.queue import Queue
from ..planning.day import LONG_TARGET, outlasts_intervals
from . import kinds
from .formulation import Formulation, Problem
from .kinds import Rules, Shift
from .lines import deal
from .mending import mend
from .needs import Scoring, curves
from .search import search, start_times
from .slots import cut
from .teams import teams

_SMALL = 15  # people needed at the peak, up to which every agent's step is searched exactly


@dataclass(frozen=True, eq=False)
class Schedule:
    """`shifts` has a row for each shift worked, `intervals` the service that they give, and `days`
    each day's `day_totals`. docs/analyst/library.md lists their columns.

    No schedule is cheaper by more than the share `gap` of this one's cost or, if the people were
    given, has a service level higher by more than `gap`. It is None if the goal was out of reach.
    The schedules that it compares with are scored without carry-over.
    """

    shifts: pd.DataFrame
    intervals: pd.DataFrame
    days: pd.DataFrame
    gap: float | None

    @property
    def paid_hours(self) -> float:
        """The hours of all the shifts, without their unpaid breaks."""
        return float(self.shifts["paid_hours"].sum())

    @property
    def overrun_hours(self) -> float:
        """With carry-over, the hours, beyond those paid, of calls that outlast a shift."""
        slots = self.intervals
        made_up = np.sum(slots.get("late", 0) * slots["seconds"])
        return max(float(np.sum(slots.get("overrun", 0)) - made_up), 0) / 3600

    @property
    def people(self) -> int:
        """How many people work the shifts."""
        return self.shifts["person"].nunique()

    @property
    def short(self) -> pd.DataFrame:
        """The intervals that miss their targets, with the floor as their service level if given."""
        return self.intervals[~self.intervals["met"].fillna(True)]


def plan_shifts(
    table: pd.DataFrame,
    shifts: Sequence[Shift],
    queue: Queue,
    targets: Targets,
    shrinkage: float = 0,
    *,
    floor: float | None = None,
    people: int | None = None,
    days_each: int | None = None,
    days_off_together: bool = False,
    most_starts: int | None = None,
    day_begins: str = "00:00",
    repeats: bool = False,
    fractional: bool = False,
    forecast_error: float = 0,
    carry_over: bool = False,
    polish: bool = True,
) -> Schedule:
    """The cheapest shifts that meet the targets in every interval of one queue, for up to a week.

    With a `floor`, the service level is met over each day, and is at least `floor` throughout.
    With `people`, it is the best that so many give. Each works `days_each` days, or any number.
    `shrinkage` is only the time off the phones that is not in the shifts' breaks. If the table
    `repeats`, a shift that runs past the end of its day or week covers the beginning.
    Without `polish` it is quicker, and does not seek the best service that its cost allows.
    """
    evaluator = Evaluator(
        queue, fractional=fractional, forecast_error=forecast_error, carry_over=carry_over
    )
    goal: Goal
    if people is not None:
        goal = BestWith(targets, people, floor, day_begins)
    elif floor is not None:
        goal = EachDay(targets, floor, day_begins)
    else:
        goal = EveryInterval(targets, day_begins)
    rules = Rules(
        days_each=days_each,
        days_off_together=days_off_together,
        most_starts=most_starts,
        repeats=repeats,
    )
    try:
        schedule = schedule_shifts(table, shifts, evaluator, goal, shrinkage, rules, polish=polish)
    except BadFloor:
        raise Refusal("A floor needs a service-level target, and must not be above it.") from None
    if outlasts_intervals(schedule.intervals, _required(goal)):
        warnings.warn(LONG_TARGET, stacklevel=2)
    return schedule


def schedule_shifts(
    table: pd.DataFrame,
    shifts: Sequence[Shift],
    evaluator: Evaluator,
    goal: Goal,
    shrinkage: float,
    rules: Rules,
    *,
    polish: bool = True,
) -> Schedule:
    """The shifts that reach the goal at the least cost, for one queue and up to a week.

    Any evaluator goes with any goal: the search takes each interval on its own, and its result
    is then mended until the evaluator itself passes it. See `plan_shifts` for the arguments.
    """
    shifts = kinds.checked(shifts)
    slots = cut(table, evaluator.queue, math.gcd(*(shift.step for shift in shifts)), rules.repeats)
    days_each = None if slots.one_day else rules.days_each
    everyone = teams(shifts, slots, days_each, rules.days_off_together)
    days, dates = working_days(slots.table, goal.day_begins).factorize(sort=True)
    scoring = Scoring(evaluator, goal.targets, shrinkage)
    with work.stage(0, 0.05):
        needed = scoring.people(slots.table)
    floored = replace(scoring, targets=_required(goal))
    trades_service = not isinstance(goal, EveryInterval)
    with work.stage(0.05, 0.1):
        least = np.nan_to_num(floored.people(slots.table) if trades_service else needed)
    weighs_service = polish or trades_service or days_each is not None
    with work.stage(0.1, 0.3):
        problem = Problem(
            slots=slots,
            teams=everyone,
            least=least,
            curves=curves(scoring, slots.table, least, needed) if weighs_service else [],
            days=days,
            margins=np.zeros(len(dates) if isinstance(goal, EachDay) else 0),
            share=1 - shrinkage,
            whole_agents=bool(shrinkage) and not evaluator.fractional,
            small=not (needed > _SMALL).any(),
            contracts=days_each is not None,
            people=goal.people if isinstance(goal, BestWith) else None,
            most_starts=rules.most_starts,
        )
    shifts_worked, intervals, gap = _solve(problem, needed, scoring, floored)
    intervals["needed"] = pd.Series(needed, dtype="Int64")
    intervals["met"] &= ~under_target(intervals["service_level"], goal.in_each_interval)
    totals = [day_totals(rows, goal.targets) for _, rows in intervals.groupby(days)]
    return Schedule(shifts_worked, intervals, pd.DataFrame(totals, dates), gap)


def _required(goal: Goal) -> Targets:
    """What the search must give in every slot. With so many people and no floor, a slot is judged
    by the service level, but need not reach it."""
    if isinstance(goal, BestWith) and goal.floor is None:
        return replace(goal.targets, service_level=0)
    return goal.in_each_interval


def _solve(
    problem: Problem, needed: Array, scoring: Scoring, floored: Scoring
) -> tuple[pd.DataFrame, pd.DataFrame, float | None]:
    """The shifts, their service and the gap."""
    if not problem.teams:
        service = floored.service(problem.slots.table, 0 * problem.least).assign(on_duty=0)
        return deal(None, np.zeros(0)), service, None if problem.least.any() else 0.0
    form = Formulation(problem)
    with work.stage(0.3, 0.35):
        starts = start_times(problem, np.nan_to_num(needed))
    with work.stage(0.35, 0.9):
        values, bound = search(form, starts)
    with work.stage(0.9, 1):
        form, values, service = mend(form, values, scoring, floored)
    service = service.assign(on_duty=form.on_duty(values).astype(int))
    return deal(form, values), service, form.gap(values, bound)
