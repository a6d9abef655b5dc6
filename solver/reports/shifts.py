"""A week's shifts for a scenario, beside those that Erlang C would ask for."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..caching import cached_property
from ..evaluation.erlang import ERLANG_MODELS
from ..evaluation.goals import working_days
from ..evaluation.targets import loses_too_many
from ..evaluation.totals import day_totals
from ..model.queue import Queue
from ..scenario import Scenario, StoredForecast
from ..scenario.shifts import usual_shifts
from ..scheduling.kinds import Shift
from ..scheduling.plan import Schedule, plan_shifts
from .day import DayPlan
from .day_request import DayRequest, Part

_DAY, _WEEK = pd.Timedelta(days=1), pd.Timedelta(days=7)
_CLOSE = 0.005  # The share of time on breaks is known only once there is a schedule.
_AMPLE = 0.05


class ShiftRequest(NamedTuple):
    """All that a schedule depends on. `day` has the forecast and the centre, of which the `week`
    from 0 of one `queue` is scheduled. `breaks` says which of them the shrinkage includes."""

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
        pooled = asked["goal"] != "interval" and scenario.targets.service_level
        goal = "day" if pooled else "interval"
        day = DayRequest.of(replace(scenario, settings={**asked, "goal": goal}), forecast)
        queues = sorted(day.forecast.table["queue"].unique())
        request = cls(day, queues[min(asked["queue"], len(queues)) - 1], 0)
        request = request._replace(week=min(asked["week"], len(request.weeks())) - 1)
        shifts = asked["shifts"] or usual_shifts(request.table, day.queue)
        if any(shift.cost for shift in shifts):
            rate = asked["hourly_cost"]
            shifts = tuple(replace(s, cost=s.cost or s.paid_hours * rate) for s in shifts)
        return request._replace(
            shifts=shifts,
            breaks=asked["breaks"],
            people=asked["people"] if asked["goal"] == "people" else None,
            days_each=asked["days_each"],
            days_off_together=bool(asked["days_each"]) and asked["days_off"] == "together",
            most_starts=asked["most_starts"],
        )

    def weeks(self) -> list[pd.DataFrame]:
        """The queue's forecast, seven days at a time."""
        rows = Part(self.queue).of(self.day.forecast.table)
        days = working_days(rows, self.day.day_begins)
        weeks = (days - days.min()) // _WEEK * (_span(rows) > _WEEK)
        return [week for _, week in rows.groupby(weeks)]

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
        return self.day.floor is not None or self.people is not None

    @property
    def repeats(self) -> bool:
        """Whether it runs for exactly a day or a week, so that its end meets its beginning."""
        return _span(self.table) in (_DAY, _WEEK)


def _span(table: pd.DataFrame) -> pd.Timedelta:
    return (table["start"] + pd.to_timedelta(table["seconds"], "s")).max() - table["start"].min()


class ShiftPlan:
    """`schedule` is `plan_shifts`'s, and `totals` are its intervals' `day_totals`.

    Of the time that the request's shrinkage is a share of, the schedule's breaks take the share
    `placed`. That leaves `shrinkage` = 1 − (1 − the request's) / (1 − `placed`), or 0.
    `short` heads the column that marks the schedule's short intervals.
    """

    def __init__(self, request: ShiftRequest) -> None:
        self.request, day = request, request.day
        self.short = "Short" if day.floor is None else "Under the floor"
        self._kinds = {shift.name: shift for shift in request.shifts}
        goal = {name: getattr(day, name) for name in ("floor", "forecast_error", "carry_over")}
        goal["people"] = request.people
        self.placed = self._on_breaks(request.shifts)
        self.schedule = self._plan(day.queue, **goal)
        worked = [self._kinds[name] for name in self.schedule.shifts["name"]]
        if worked and abs((placed := self._on_breaks(worked)) - self.placed) > _CLOSE:
            self.placed = placed
            self.schedule = self._plan(day.queue, **goal)
        self.totals = day_totals(self.schedule.intervals, day.targets)
        self.loses_too_many = loses_too_many(self.totals["abandonment"], day.targets)

    def _on_breaks(self, shifts: Sequence[Shift]) -> float:
        on_duty = sum(shift.seconds / 3600 - shift.break_hours for shift in shifts)
        whole = {
            "paid": sum(shift.paid_hours for shift in shifts),
            "all": sum(shift.seconds / 3600 for shift in shifts),
            "none": on_duty,
        }
        return 1 - on_duty / whole[self.request.breaks]

    @property
    def shrinkage(self) -> float:
        """The share of time on duty that is off the phones."""
        return max(1 - (1 - self.request.day.shrinkage) / (1 - self.placed), 0)

    def _plan(self, queue: Queue, **goal: Any) -> Schedule:
        request, day = self.request, self.request.day
        return plan_shifts(
            request.table,
            request.shifts,
            queue,
            day.targets,
            self.shrinkage,
            days_each=request.days_each,
            days_off_together=request.days_off_together,
            most_starts=request.most_starts,
            day_begins=day.day_begins,
            repeats=request.repeats,
            fractional=day.fractions != "none",
            **goal,
        )

    @cached_property
    def by_erlang_c(self) -> Schedule:
        """The same kinds of shift, covering what Erlang C needs in every interval."""
        return self._plan(ERLANG_MODELS["Erlang C"](self.request.day.queue), polish=False)

    def cost(self, hourly_cost: float, schedule: Schedule | None = None) -> float:
        """Of this schedule or another. A kind of shift without a cost is paid by the hour."""
        worked = (self._kinds[name] for name in (schedule or self.schedule).shifts["name"])
        return sum(shift.cost or shift.paid_hours * hourly_cost for shift in worked)

    @property
    def days_missed(self) -> list[pd.Timestamp]:
        """The days whose service level is under the target."""
        levels, target = self.schedule.days["service_level"], self.request.day.targets.service_level
        return list(levels.index[levels < (target or 0) - 1e-9])

    @property
    def spare_days(self) -> bool:
        """Whether so many days for each person may be why the days are staffed too well."""
        request, levels = self.request, self.schedule.days["service_level"]
        target = request.day.targets.service_level
        if not (target and request.days_each and request.day.floor is not None):
            return False
        return request.people is None and len(levels) > 1 and levels.mean() > target + _AMPLE

    def intervals(self, day: pd.Timestamp | None = None) -> pd.DataFrame:
        """The people on duty and their service, on one day or on all."""
        rows = self.schedule.intervals
        rows = Part(self.request.queue, day, self.request.day.day_begins).of(rows)
        table = DayPlan.headed(rows.drop(columns="agents"))
        table.insert(5, "Needed on duty", rows["needed"])
        table.insert(6, "On duty", rows["on_duty"])
        return table.assign(**{self.short: np.where(rows["met"].fillna(True), "No", "Yes")})

    def shifts(self, day: pd.Timestamp | None = None) -> pd.DataFrame:
        """A row for each shift, or for those that reach a day. Each break has two columns."""
        rows = self.schedule.shifts
        if day is not None:
            slots = self.intervals(day)
            ends = slots["Start"] + pd.to_timedelta(slots["Interval (s)"], "s")
            rows = rows[(rows["end"] > slots["Start"].min()) & (rows["start"] < ends.max())]
        headers = {"person": "Person", "name": "Shift", "start": "Start", "end": "End"}
        table = rows[list(headers)].rename(columns=headers)
        table["Paid hours"] = rows["paid_hours"]
        for place in range(max(map(len, rows["breaks"]), default=0)):
            for side, word in enumerate(("from", "until")):
                times = [each[place][side] if each[place:] else None for each in rows["breaks"]]
                table[f"Break {place + 1} {word}"] = np.array(times, "datetime64[s]")
        return table

    def lines(self) -> pd.DataFrame:
        """A row for each person, with their hours on each day."""
        rows = self.schedule.shifts
        hours = rows["start"].dt.strftime("%H:%M–") + rows["end"].dt.strftime("%H:%M")
        grid = rows.assign(hours=hours).pivot(index="person", columns="day", values="hours")
        names = pd.DatetimeIndex(grid.columns)
        grid.columns = names.strftime("%a" if names.day_of_week.is_unique else "%a %d %b")
        people = rows.groupby("person").agg(Shift=("name", "first"), paid=("paid_hours", "sum"))
        table = people.rename(columns={"paid": "Paid hours"}).join(grid.fillna("Off"))
        return table.reset_index(names="Person")

    def as_roster(self) -> pd.DataFrame:
        """The whole forecast, with `rostered_week` in the place of its week."""
        table = self.request.day.forecast.table
        week = self.request.weeks()[self.request.week].index
        before = table.index < week[0]
        return pd.concat([table[before], self.rostered_week(), table[~before].drop(week)])

    def rostered_week(self) -> pd.DataFrame:
        """The week's forecast with these shifts as its roster, and its intervals cut to fit them.

        A roster is counted before all of the shrinkage, so it is the number that leaves the same
        agents on the phones.
        """
        day, slots = self.request.day, self.schedule.intervals
        week = self.request.weeks()[self.request.week]
        rows = week.iloc[slots["row"]].reset_index(drop=True)
        agents = slots["on_duty"] * (1 - self.shrinkage) - slots.get("late", 0)
        rostered = agents / (1 - day.shrinkage)
        return rows.assign(
            start=slots["start"],
            calls=rows["calls"] * slots["seconds"] / rows["seconds"],
            seconds=slots["seconds"],
            rostered=np.ceil(rostered * 1000 - 1e-6) / 1000 + 0.0,  # never down past a whole agent
        )
