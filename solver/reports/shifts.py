"""One team's shifts for a week: its tables and findings."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from ..caching import cached_property
from ..evaluation.goals import working_days
from ..planning.day import outlasts_intervals
from ..scenario.forecast import StoredForecast
from ..scheduling.week import WeekPlan
from ..workspace.basis import Basis
from ..workspace.workspace import Workspace
from . import findings
from .findings import Finding

_SHIFT_HEADERS = {"person": "Person", "name": "Shift", "start": "Start", "end": "End"}


class TeamShifts:
    """The `week` that was scheduled from a `forecast`, on a `basis`.

    `short` is the key of the column that marks the intervals which miss a target.
    """

    def __init__(
        self,
        week: WeekPlan,
        basis: Basis,
        forecast: StoredForecast,
        general: Iterable[Finding] = (),
    ) -> None:
        self.week, self.basis, self.forecast, self._general = week, basis, forecast, list(general)
        self.request, self.schedule = week.request, week.schedule
        self.short = "short" if week.request.goal.floor is None else "under_floor"

    @classmethod
    def of(cls, workspace: Workspace, team: str, week: int) -> "TeamShifts":
        """One of the team's weeks, counted from 0."""
        general = [*findings.on_the_forecast(workspace), *findings.on_the_history(workspace, team)]
        basis, forecast = workspace.basis(team), workspace.demand.stored
        return cls(workspace.week_plan(team, week), basis, forecast, general)

    @property
    def team(self) -> str:
        """The team's name."""
        return str(self.request.demand.table["queue"].iloc[0])

    @property
    def priced(self) -> bool:
        """Whether the kinds of shift have costs of their own."""
        return any(shift.cost for shift in self.request.shifts)

    @cached_property
    def findings(self) -> list[Finding]:
        """All that a reader must know beside the figures."""
        request = self.request
        inputs = findings.on_the_inputs(self.basis, request.demand.table, request.goal)
        return [*self._on_the_shifts(), *self._general, *inputs]

    def _on_the_shifts(self) -> Iterator[Finding]:
        week, request, targets = self.week, self.request, self.request.goal.targets
        missed = week.misses
        if request.people is not None:  # The lead gives their best, which need not be the target.
            missed = replace(missed, days=[])
        advice = "Allow more people or starts."
        yield from findings.on_misses(missed, request.demand.table, "These shifts miss", advice)
        if not (week.misses.count or week.misses.days):
            yield from findings.on_heavy_loss(week.totals["abandonment"], targets)
        if outlasts_intervals(request.demand.table, targets):
            yield Finding(
                "warning",
                "Your target time is long beside the intervals.",
                "These shifts do each interval's work within it, so work that can wait, such as "
                "e-mail, may need fewer people.",
            )
        if week.spare_days:
            yield Finding(
                "note",
                "",
                f"Service is well above the target. Everyone works {request.rules.days_each} "
                "days, even where a quiet day needs fewer people.",
                "You may save hours if you clear the box **Days each works**.",
            )

    def intervals(self, day: pd.Timestamp | None = None) -> pd.DataFrame:
        """The people on duty and their service, on one day or on all, by the measures' keys."""
        rows = self.schedule.intervals.drop(columns=["agents", "rostered"], errors="ignore")
        if day is not None:
            rows = rows[working_days(rows, self.request.goal.day_begins) == day]
        missed = rows.index.isin(self.week.misses.rows.index)
        return rows.assign(**{self.short: np.where(missed, "Yes", "No")})

    def shifts(self, day: pd.Timestamp | None = None) -> pd.DataFrame:
        """A row for each shift, or for those that reach a day. Each break has two columns."""
        rows = self.schedule.shifts
        if day is not None:
            slots = self.intervals(day)
            ends = slots["start"] + pd.to_timedelta(slots["seconds"], "s")
            rows = rows[(rows["end"] > slots["start"].min()) & (rows["start"] < ends.max())]
        table = rows[list(_SHIFT_HEADERS)].rename(columns=_SHIFT_HEADERS)
        table["Paid hours"] = rows["paid_hours"]
        for place in range(max(map(len, rows["breaks"]), default=0)):
            taken = [each[place] if place < len(each) else (None, None) for each in rows["breaks"]]
            begins, ends = np.array(taken, "datetime64[s]").T
            table[f"Break {place + 1} from"], table[f"Break {place + 1} until"] = begins, ends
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
