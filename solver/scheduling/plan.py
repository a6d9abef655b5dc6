"""`plan_shifts`: state the problem, search for a schedule, repair it, and assign it to people."""

import math
import warnings
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from .. import work
from ..errors import Refusal
from ..evaluation.evaluator import Evaluator
from ..evaluation.goals import BestWith, EachDay, EveryInterval, Goal, floor_fits, working_days
from ..evaluation.targets import Targets, require_reachable, under_target
from ..evaluation.totals import day_totals
from ..model.checks import Array
from ..model.queue import Queue
from ..planning.day import LONG_TARGET, outlasts_intervals
from . import kinds
from .formulation import Formulation, Problem
from .groups import shift_groups
from .kinds import Rules, Shift
from .lines import assign_shifts, no_shifts
from .needs import Scoring, curves
from .repair import repair
from .search import search, start_times
from .slots import cut

_SMALL = 15  # people needed at the peak, up to which every agent's step is searched exactly


@dataclass(frozen=True, eq=False)
class Schedule:
    """Who works when, and the service that they give.

    Attributes:
        shifts: A row for each shift worked, with its `person`, `name`, `day`, `start`, `end`,
            `breaks` as pairs of times, and `paid_hours`.
        intervals: `predict_day`'s table, cut wherever a shift or a break may start or end. It adds
            the forecast's `row`, and the people `needed` and `on_duty`. With carry-over, `late` is
            the agents lost to late returns from breaks.
        days: Each day's `day_totals`.
        gap: No schedule is cheaper by more than this share of the cost or, if the people were
            given, has a service level higher by more than this. It is None if the goal was out of
            reach. The schedules that it compares with are scored without carry-over.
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
        if "overrun" not in slots:
            return 0.0
        made_up = (slots.get("late", 0) * slots["seconds"]).sum()
        return max(float(slots["overrun"].sum() - made_up), 0) / 3600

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

    Args:
        table: A row for each interval, with its `start`, its `calls`, its length in `seconds`, and
            any `handle_time` in seconds.
        shifts: The kinds of shift that may be worked.
        queue: Gives the patience, the arrival pattern, and the handle time where the table has
            none. Its rate and its agents are ignored.
        targets: What must be met.
        shrinkage: The share of time off the phones that is not in the shifts' breaks.
        floor: Meet the service level over each day, with at least this share in every interval.
        people: Seek the best service that so many people give, in place of the least cost.
        days_each: The days of a week that each person works. Otherwise any number.
        days_off_together: Keep each person's days off in one run. It needs `days_each`.
        most_starts: The most different times of day at which shifts start.
        day_begins: The time on the clock from which a day runs for 24 hours.
        repeats: Let a shift that runs past the end of the day or week cover its beginning.
        fractional: Count the fraction of an agent that shrinkage leaves.
        forecast_error: The standard deviation of a day's calls, as a share of the forecast.
        carry_over: Let each interval hand its queue to the next.
        polish: Seek the best service that the cost allows. It is quicker without.

    Returns:
        A `Schedule`. If the targets are out of reach, it falls as little `short` as it can.

    Example:
        >>> import pandas as pd
        >>> from solver import Queue, Shift, Targets, arrivals, plan_shifts
        >>> starts = pd.date_range("2026-03-02 09:00", periods=8, freq="h")
        >>> table = pd.DataFrame({"start": starts, "seconds": 3600, "calls": 200})
        >>> queue = Queue(arrivals.poisson(1), agents=1, handle_time=180)
        >>> half_day = Shift("Half day", "4:00", starts=("9:00", "13:00"), every="1:00")
        >>> schedule = plan_shifts(table, [half_day], queue, Targets(0.8, within=20))
        >>> schedule.people, schedule.paid_hours, schedule.gap
        (28, 112.0, 0.0)
    """
    evaluator = Evaluator(
        queue, fractional=fractional, forecast_error=forecast_error, carry_over=carry_over
    )
    require_reachable(queue, targets)
    if floor is not None and not (floor_fits(floor, targets) and targets.service_level):
        raise Refusal("A floor needs a service-level target, and must not be above it.")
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
    schedule = schedule_shifts(table, shifts, evaluator, goal, shrinkage, rules, polish=polish)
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
    is then repaired until the evaluator itself passes it. See `plan_shifts` for the arguments.
    """
    shifts = kinds.checked(shifts)
    slots = cut(table, evaluator.queue, math.gcd(*(shift.step for shift in shifts)), rules.repeats)
    days_each = None if slots.one_day else rules.days_each
    groups = shift_groups(shifts, slots, days_each, rules.days_off_together)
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
            groups=groups,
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
    if not problem.groups:
        nobody = np.zeros(len(problem.least))
        service = floored.service(problem.slots.table, nobody).assign(on_duty=0)
        gap = None if problem.least.any() else 0.0
        return no_shifts(), service, gap
    form = Formulation(problem)
    with work.stage(0.3, 0.35):
        starts = start_times(problem, np.nan_to_num(needed))
    with work.stage(0.35, 0.9):
        values, bound = search(form, starts)
    with work.stage(0.9, 1):
        form, values, service = repair(form, values, scoring, floored)
    service = service.assign(on_duty=form.on_duty(values).astype(int))
    return assign_shifts(form, values), service, form.gap(values, bound)
