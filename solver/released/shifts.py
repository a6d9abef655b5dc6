"""The Shifts page's classes, for one link's forecast and settings."""

from dataclasses import replace
from typing import NamedTuple

import pandas as pd

from ..evaluation.goals import BestWith, working_days
from ..evaluation.targets import Targets, loses_too_many, under_target
from ..frozen import FrozenTable
from ..reports import measures
from ..reports.day import Part
from ..reports.layout import MadeFrom
from ..reports.shifts import TeamShifts
from ..reports.shifts_workbook import shifts_workbook
from ..scenario import Scenario, StoredForecast
from ..scenario.shifts import usual_shifts
from ..scheduling import week as weeks
from ..scheduling.kinds import Rules, Shift
from ..scheduling.plan import Schedule
from ..workspace.basis import Basis
from ..workspace.settings import Estimates, TeamSettings
from .day import DayRequest, basis_as_planned, goal_of, plan_request


class ShiftRequest(NamedTuple):
    """All that a schedule depends on. Make one with `of`.

    `day` has the forecast and the centre, of which the `week` from 0 of one `queue` is scheduled.
    `breaks` says which of them the shrinkage includes.
    """

    day: DayRequest
    queue: str
    week: int
    shifts: tuple[Shift, ...] = ()
    breaks: str = "paid"
    people: int | None = None
    days_each: int | None = None
    days_off_together: bool = False
    most_starts: int | None = None

    @classmethod
    def of(cls, scenario: Scenario, forecast: StoredForecast | None = None) -> "ShiftRequest":
        """The request in a link to Shifts, with its own forecast unless another is given."""
        asked = scenario.settings
        whole_day = asked["goal"] != "interval" and scenario.targets.service_level
        goal = "day" if whole_day else "interval"
        day = DayRequest.of(replace(scenario, settings={**asked, "goal": goal}), forecast)
        queues = sorted(day.forecast.table["queue"].unique())
        request = cls(day, queues[min(asked["queue"], len(queues)) - 1], 0)
        request = request._replace(week=min(asked["week"], len(request.weeks())) - 1)
        shifts = asked["shifts"] or usual_shifts(request.table, day.queue)
        return request._replace(
            shifts=weeks.priced(shifts, asked["hourly_cost"]),
            breaks=asked["breaks"],
            people=asked["people"] if asked["goal"] == "people" else None,
            days_each=asked["days_each"],
            days_off_together=bool(asked["days_each"]) and asked["days_off"] == "together",
            most_starts=asked["most_starts"],
        )

    def weeks(self) -> list[pd.DataFrame]:
        """The queue's forecast, seven days at a time."""
        return weeks.weeks_of(Part(self.queue).of(self.day.forecast.table), self.day.day_begins)

    @property
    def table(self) -> pd.DataFrame:
        """The intervals to schedule, at the what-if volume."""
        rows = self.weeks()[self.week]
        return rows.assign(calls=rows["calls"] * self.day.volume)

    def days(self) -> list[pd.Timestamp]:
        """The dates of the week's days."""
        return sorted(working_days(self.table, self.day.day_begins).unique())

    @property
    def looser(self) -> bool:
        """Whether the goal lets an interval miss the service level."""
        return _week_request(self).looser

    @property
    def repeats(self) -> bool:
        """Whether it runs for exactly a day or a week, so that its end meets its beginning."""
        return weeks.repeats(self.table)


def _week_request(request: ShiftRequest) -> weeks.WeekRequest:
    day, goal = request.day, goal_of(request.day)
    if request.people is not None:
        goal = BestWith(day.targets, request.people, day.floor, day.day_begins)
    return weeks.WeekRequest(
        demand=FrozenTable(request.table),
        shifts=request.shifts,
        evaluator=plan_request(day).roster_evaluator,
        goal=goal,
        shrinkage=day.shrinkage,
        breaks=request.breaks,
        rules=Rules(
            days_each=request.days_each,
            days_off_together=request.days_off_together,
            most_starts=request.most_starts,
            repeats=request.repeats,
        ),
    )


class ShiftPlan:
    """The shifts for a `ShiftRequest`.

    Attributes:
        schedule: `plan_shifts`'s result.
        totals: Its intervals' `day_totals`.
        placed: The share that the schedule's breaks take of the time that shrinkage is a share of.
        short: The header of the column that marks the intervals which miss a target.
    """

    def __init__(self, request: ShiftRequest) -> None:
        self.request = request
        self._week = week = weeks.WeekPlan(_week_request(request))
        self.schedule, self.totals, self.placed = week.schedule, week.totals, week.placed
        basis = Basis(Targets(), Estimates(), {}, {}, TeamSettings())  # Its tables need none.
        self._tables = TeamShifts(week, basis, request.day.forecast)
        self.short = measures.header(self._tables.short)
        self.loses_too_many = loses_too_many(self.totals["abandonment"], request.day.targets)

    @property
    def shrinkage(self) -> float:
        """The share of time on duty that is off the phones."""
        return self._week.shrinkage

    @property
    def by_erlang_c(self) -> Schedule:
        """The same kinds of shift, covering what Erlang C needs in every interval."""
        return self._week.by_erlang_c

    def cost(self, hourly_cost: float, schedule: Schedule | None = None) -> float:
        """Of this schedule or another. A kind of shift without a cost is paid by the hour."""
        return self._week.cost(hourly_cost, schedule)

    @property
    def days_missed(self) -> list[pd.Timestamp]:
        """The days whose service level is under the target."""
        levels = self.schedule.days["service_level"]
        return list(levels.index[under_target(levels, self.request.day.targets)])

    @property
    def spare_days(self) -> bool:
        """Whether so many days for each person may be why the days are staffed too well."""
        return self._week.spare_days

    def intervals(self, day: pd.Timestamp | None = None) -> pd.DataFrame:
        """The people on duty and their service, on one day or on all."""
        return measures.headed(self._tables.intervals(day))

    def shifts(self, day: pd.Timestamp | None = None) -> pd.DataFrame:
        """A row for each shift, or for those that reach a day. Each break has two columns."""
        return self._tables.shifts(day)

    def lines(self) -> pd.DataFrame:
        """A row for each person, with their hours on each day."""
        return self._tables.lines()

    def as_roster(self) -> pd.DataFrame:
        """The whole forecast, with `rostered_week` in the place of its week."""
        table = self.request.day.forecast.table
        week = self.request.weeks()[self.request.week].index
        before = table.index < week[0]
        return pd.concat([table[before], self.rostered_week(), table[~before].drop(week)])

    def rostered_week(self) -> pd.DataFrame:
        """The week's forecast with these shifts as its roster, its intervals cut to fit them."""
        slots = self.schedule.intervals
        rows = self.request.weeks()[self.request.week].iloc[slots["row"]].reset_index(drop=True)
        return rows.assign(
            start=slots["start"],
            calls=rows["calls"] * slots["seconds"] / rows["seconds"],
            seconds=slots["seconds"],
            rostered=self._week.rostered,
        )


def shift_workbook(plan: ShiftPlan, scenario: Scenario, link: str) -> bytes:
    """Shifts as an Excel workbook, which Day plan reads back as a roster.

    Args:
        plan: The shifts.
        scenario: The one that they were asked for with, for the pay and the assumptions.
        link: The address to print in it.

    Returns:
        The content of an .xlsx file.
    """
    day = plan.request.day
    found = TeamShifts(plan._week, basis_as_planned(day, scenario), day.forecast)
    return shifts_workbook(found, MadeFrom(link, whole=day.forecast.travels))
