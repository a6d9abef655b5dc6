"""What one team's plan rests on, once each value is set, learnt or assumed, in that order."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal

import pandas as pd

from ..evaluation.evaluator import Evaluator
from ..evaluation.goals import BestWith, EachDay, EveryInterval, Goal
from ..evaluation.targets import Targets
from ..frozen import FrozenTable
from ..model.queue import Queue
from ..planning.team_plan import PlanRequest
from ..scenario.shifts import usual_shifts
from ..scheduling.kinds import Rules
from ..scheduling.week import WeekRequest, priced, repeats, weeks_of
from .settings import ESTIMATES, Estimates, QueueSettings, TeamSettings, values_of

Origin = Literal["set", "learnt", "partly assumed", "assumed"]


@dataclass(frozen=True, eq=False)
class Basis:
    """`origins` says where each of the `values` comes from.

    `learnt` has all that the history told, with what the planner has since set otherwise. A learnt
    shrinkage is "partly assumed" while the absence in it is.
    """

    targets: Targets
    values: Estimates
    origins: Mapping[str, Origin]
    learnt: Mapping[str, Any]
    settings: TeamSettings

    @classmethod
    def of(
        cls,
        queues: Sequence[QueueSettings],
        team: TeamSettings,
        learnt: Mapping[str, Any],
        assumed: Estimates,
        *,
        absence_assumed: bool,
    ) -> "Basis":
        """For a team and its queues. The first queue gives the targets."""
        chosen = _set_by_planner(queues, team)
        origins: dict[str, Origin] = dict.fromkeys(ESTIMATES, "assumed")
        origins |= dict.fromkeys(learnt, "learnt")
        if absence_assumed and "shrinkage" in learnt:
            origins["shrinkage"] = "partly assumed"
        origins |= dict.fromkeys(chosen, "set")
        values = replace(assumed, **{**learnt, **chosen})
        return cls(queues[0].targets, values, origins, learnt, team)

    @property
    def overruled(self) -> list[str]:
        """The values that were learnt, and that the planner has set otherwise."""
        return [name for name, value in self.learnt.items() if getattr(self.values, name) != value]

    @property
    def plan_goal(self) -> Goal:
        """What the agents of each interval are chosen for."""
        if self.settings.plan_goal == "day":
            return EachDay(self.targets, self.settings.floor, self.settings.day_begins)
        return EveryInterval(self.targets)

    @property
    def shift_goal(self) -> Goal:
        """What the shifts are chosen for. Without a service level, no day has one to meet."""
        asked, targets = self.settings, self.targets
        if asked.shift_goal == "people" and targets.service_level:
            return BestWith(targets, asked.people, asked.floor, asked.day_begins)
        if asked.shift_goal == "people":
            return BestWith(targets, asked.people)
        if asked.shift_goal == "day" and targets.service_level:
            return EachDay(targets, asked.floor, asked.day_begins)
        return EveryInterval(targets)

    def plan_request(self, table: pd.DataFrame) -> PlanRequest:
        """The request to plan these intervals."""
        fractions = self.settings.fractions
        return PlanRequest(
            demand=FrozenTable(self._at_volume(table)),
            evaluator=self._evaluator(table, fractional=fractions == "all"),
            goal=self.plan_goal,
            shrinkage=self.values.shrinkage,
            roster_evaluator=self._evaluator(table, fractional=fractions != "none"),
        )

    def weeks(self, table: pd.DataFrame) -> list[pd.DataFrame]:
        """These intervals as the weeks that are scheduled one at a time."""
        return weeks_of(table, self.shift_goal.day_begins)

    def week_request(self, table: pd.DataFrame, week: int) -> WeekRequest:
        """The request to schedule one of the `weeks` of these intervals, counted from 0."""
        asked = self.settings
        rows = self._at_volume(self.weeks(table)[week]).drop(columns="rostered", errors="ignore")
        evaluator = self._evaluator(table, fractional=asked.fractions != "none")
        rules = Rules(
            days_each=asked.days_each,
            days_off_together=bool(asked.days_each) and asked.days_off == "together",
            most_starts=asked.most_starts,
            repeats=repeats(rows),
        )
        return WeekRequest(
            demand=FrozenTable(rows),
            shifts=priced(asked.shifts or usual_shifts(rows, evaluator.queue), asked.hourly_cost),
            evaluator=evaluator,
            goal=self.shift_goal,
            shrinkage=self.values.shrinkage,
            breaks=self.values.breaks,
            rules=rules,
        )

    def _at_volume(self, table: pd.DataFrame) -> pd.DataFrame:
        if "rostered" in table and table["rostered"].isna().all():  # Only another team has one.
            table = table.drop(columns="rostered")
        return table.assign(calls=table["calls"] * self.settings.volume)

    def _evaluator(self, table: pd.DataFrame, *, fractional: bool) -> Evaluator:
        return Evaluator(
            self._queue(table),
            fractional=fractional,
            forecast_error=self.values.forecast_error,
            carry_over=self.settings.carry_over,
        )

    def _queue(self, table: pd.DataFrame) -> Queue:
        aht = stand_in_handle_time(table, self.values.aht)
        return replace(self.values, aht=aht).queue(self.settings.model)


def _set_by_planner(queues: Sequence[QueueSettings], team: TeamSettings) -> dict[str, Any]:
    """The `Estimates` that are set. What is set for only some of a team's queues is not its own."""
    first, *others = map(values_of, queues)
    agreed = {name: value for name, value in first.items() if all(o[name] == value for o in others)}
    given = agreed | values_of(team)
    return {name: given[name] for name in ESTIMATES if given.get(name) is not None}


def untimed(table: pd.DataFrame) -> int:
    """How many intervals have calls and no handle time."""
    return int((~(table["handle_time"] > 0) & (table["calls"] > 0)).sum())


def stand_in_handle_time(table: pd.DataFrame, aht: float) -> float:
    """`aht` if the table needs it. Otherwise changing it must give an equal request."""
    given = table["handle_time"][table["handle_time"] > 0]
    return aht if untimed(table) or given.empty else float(given.mean())
