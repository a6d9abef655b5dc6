"""One team's shifts for a week, with its breaks counted once, beside those for Erlang C."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ..caching import cached_property
from ..evaluation.erlang import erlang_c
from ..evaluation.evaluator import Evaluator
from ..evaluation.goals import BestWith, EachDay, EveryInterval, Goal, working_days
from ..evaluation.totals import day_totals
from ..frozen import FrozenTable
from ..planning.misses import Misses, find_misses
from .kinds import Rules, Shift
from .plan import Schedule, schedule_shifts

_DAY, _WEEK = pd.Timedelta(days=1), pd.Timedelta(days=7)
_CLOSE = 0.005  # The share of time on breaks is known only once there is a schedule.
_AMPLE = 0.05  # of service level above the target


def weeks_of(table: pd.DataFrame, day_begins: str) -> list[pd.DataFrame]:
    """One team's intervals, seven days at a time."""
    if _span(table) <= _WEEK:
        return [table]
    days = working_days(table, day_begins)
    return [week for _, week in table.groupby((days - days.min()) // _WEEK)]


def repeats(table: pd.DataFrame) -> bool:
    """Whether intervals run for exactly a day or a week, so that their end meets their start."""
    return _span(table) in (_DAY, _WEEK)


def priced(shifts: Sequence[Shift], hourly_cost: float) -> tuple[Shift, ...]:
    """If any kind of shift has a cost, all of them with one: the others are paid by the hour."""
    if not any(shift.cost for shift in shifts):
        return tuple(shifts)
    return tuple(replace(s, cost=s.cost or s.paid_hours * hourly_cost) for s in shifts)


def _span(table: pd.DataFrame) -> pd.Timedelta:
    return (table["start"] + pd.to_timedelta(table["seconds"], "s")).max() - table["start"].min()


@dataclass(frozen=True)
class WeekRequest:
    """All that a schedule depends on.

    `shrinkage` is the whole of it, and `breaks` says which breaks it includes: "paid", "all" or
    "none".
    """

    demand: FrozenTable
    shifts: tuple[Shift, ...]
    evaluator: Evaluator
    goal: Goal
    shrinkage: float
    breaks: str
    rules: Rules

    @property
    def days(self) -> list[pd.Timestamp]:
        """The dates of the week's days."""
        return sorted(working_days(self.demand.table, self.goal.day_begins).unique())

    @property
    def people(self) -> int | None:
        """How many there are, if the goal is the best service with them."""
        return self.goal.people if isinstance(self.goal, BestWith) else None

    @property
    def looser(self) -> bool:
        """Whether the goal lets an interval miss the service level."""
        return not isinstance(self.goal, EveryInterval)


class WeekPlan:
    """`schedule` is `plan_shifts`'s, and `totals` are its intervals' `day_totals`.

    Of the time that the request's shrinkage is a share of, the schedule's breaks take the share
    `placed`. That leaves `shrinkage` = 1 − (1 − the request's) / (1 − `placed`), or 0.
    """

    def __init__(self, request: WeekRequest) -> None:
        self.request = request
        self.placed = self._share_on_breaks(request.shifts)
        self.schedule = self._schedule(request.evaluator, request.goal)
        if worked := self._worked(self.schedule):
            placed = self._share_on_breaks(worked)
            if abs(placed - self.placed) > _CLOSE:
                self.placed = placed
                self.schedule = self._schedule(request.evaluator, request.goal)
        self.totals = day_totals(self.schedule.intervals, request.goal.targets)

    @property
    def shrinkage(self) -> float:
        """The share of time on duty that is off the phones."""
        return max(1 - (1 - self.request.shrinkage) / (1 - self.placed), 0)

    @cached_property
    def by_erlang_c(self) -> Schedule:
        """The same kinds of shift, covering what Erlang C needs in every interval."""
        evaluator, goal = self.request.evaluator, self.request.goal
        plain = Evaluator(erlang_c(evaluator.queue), fractional=evaluator.fractional)
        everywhere = EveryInterval(goal.targets, day_begins=goal.day_begins)
        return self._schedule(plain, everywhere, polish=False)

    @cached_property
    def misses(self) -> Misses:
        """Where the shifts miss the goal."""
        return find_misses(self.schedule.intervals, self.request.evaluator, self.request.goal)

    @property
    def spare_days(self) -> bool:
        """Whether so many days for each person may be why the days are staffed too well."""
        goal, levels = self.request.goal, self.schedule.days["service_level"]
        if not (isinstance(goal, EachDay) and self.request.rules.days_each and len(levels) > 1):
            return False
        return bool(levels.mean() > (goal.targets.service_level or 1) + _AMPLE)

    @property
    def rostered(self) -> pd.Series:
        """The schedule as a roster, which is counted before all of the shrinkage.

        That is the number which leaves the same agents on the phones. It is rounded up, so that it
        never falls past a whole agent.
        """
        slots = self.schedule.intervals
        agents = slots["on_duty"] * (1 - self.shrinkage) - slots.get("late", 0)
        rostered = agents / (1 - self.request.shrinkage)
        return np.ceil(rostered * 1000 - 1e-6) / 1000 + 0.0  # 0.0 mends a −0

    def cost(self, hourly_cost: float, schedule: Schedule | None = None) -> float:
        """Of this schedule or another. A kind of shift without a cost is paid by the hour."""
        worked = self._worked(schedule or self.schedule)
        return sum(shift.cost or shift.paid_hours * hourly_cost for shift in worked)

    def _worked(self, schedule: Schedule) -> list[Shift]:
        kinds = {shift.name: shift for shift in self.request.shifts}
        return [kinds[name] for name in schedule.shifts["name"]]

    def _share_on_breaks(self, shifts: Sequence[Shift]) -> float:
        on_duty = sum(shift.seconds / 3600 - shift.break_hours for shift in shifts)
        whole = {
            "paid": sum(shift.paid_hours for shift in shifts),
            "all": sum(shift.seconds / 3600 for shift in shifts),
            "none": on_duty,
        }
        return 1 - on_duty / whole[self.request.breaks]

    def _schedule(self, evaluator: Evaluator, goal: Goal, *, polish: bool = True) -> Schedule:
        request = self.request
        return schedule_shifts(
            request.demand.table,
            request.shifts,
            evaluator,
            goal,
            self.shrinkage,
            request.rules,
            polish=polish,
        )
