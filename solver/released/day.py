"""Day plan's classes, for one link's forecast and settings."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

import pandas as pd

from ..errors import Refusal
from ..evaluation.erlang import ERLANG_MODELS, average_patience
from ..evaluation.evaluator import Evaluator
from ..evaluation.goals import EachDay, EveryInterval, Goal
from ..evaluation.targets import Targets, loses_too_many, under_target
from ..evaluation.totals import day_totals
from ..frozen import FrozenTable
from ..model.queue import Queue
from ..planning.team_plan import PlanRequest, TeamPlan, splits_a_night
from ..reports import day_views, measures
from ..reports.day import CentrePlan, Part, PlannedTeam, days_of
from ..reports.layout import MadeFrom
from ..reports.workbook import plan_workbook
from ..scenario import Scenario, StoredForecast
from ..simulation import SimulatedDay
from ..workspace.basis import Basis, stand_in_handle_time, untimed
from ..workspace.settings import Estimates, TeamSettings
from .scenarios import basis_of


class DayRequest(NamedTuple):
    """All that a plan depends on. Make one with `of`.

    `queue` gives the patience and the arrival pattern, and the handle time of the `untimed`
    intervals, for which the forecast has none.
    """

    forecast: StoredForecast
    volume: float
    queue: Queue
    targets: Targets
    shrinkage: float
    floor: float | None
    day_begins: str
    untimed: int
    forecast_error: float = 0
    fractions: str = "none"  # or they count in the "roster", or in "all" counts
    carry_over: bool = False

    @classmethod
    def of(cls, scenario: Scenario, forecast: StoredForecast | None = None) -> "DayRequest":
        """The request in a link to Day plan, with its own forecast unless another is given."""
        asked = scenario.settings
        forecast = forecast or asked["forecast"] or StoredForecast.sample("day")
        if not isinstance(forecast, StoredForecast):
            raise Refusal("The link's forecast was too large for it, so one must be given.")
        aht = stand_in_handle_time(forecast.table, scenario.aht)
        whole_day = asked["goal"] == "day"
        return cls(
            forecast=forecast,
            volume=asked["volume"],
            queue=replace(scenario, calls=600.0, agents=1, aht=aht).queue,
            targets=scenario.targets,
            shrinkage=scenario.shrinkage,
            floor=asked["floor"] if whole_day else None,
            day_begins=asked["day_begins"] if whole_day else "00:00",
            untimed=untimed(forecast.table),
            forecast_error=asked["forecast_error"],
            fractions=asked["fractions"],
            carry_over=asked.get("carry_over") == "yes",
        )

    @property
    def plans_carry_over(self) -> bool:
        """Whether carry-over chooses the agents. With some options it can only score them."""
        return plan_request(self).plans_carry_over

    @property
    def rushes_slow_work(self) -> bool:
        """Whether each interval must clear its own calls, though the target lets them wait."""
        return plan_request(self).rushes_slow_work

    @property
    def splits_a_night(self) -> bool:
        """Whether a day's target ends while calls are coming, in a queue that closes at times."""
        return splits_a_night(self.forecast.table, goal_of(self))

    def days(self, queue: str) -> list[Part]:
        """One queue's days, in order."""
        return days_of(self.forecast.table, queue, self.day_begins)


def goal_of(request: DayRequest) -> Goal:
    """A request's targets, floor and start of the day."""
    if request.floor is None:
        return EveryInterval(request.targets, day_begins=request.day_begins)
    return EachDay(request.targets, request.floor, request.day_begins)


def plan_request(request: DayRequest) -> PlanRequest:
    """A request as one for a single team, though it may have several queues."""
    table = request.forecast.table
    evaluator = Evaluator(
        request.queue,
        fractional=request.fractions == "all",
        forecast_error=request.forecast_error,
        carry_over=request.carry_over,
    )
    return PlanRequest(
        demand=FrozenTable(table.assign(calls=table["calls"] * request.volume)),
        evaluator=evaluator,
        goal=goal_of(request),
        shrinkage=request.shrinkage,
        roster_evaluator=replace(evaluator, fractional=request.fractions != "none"),
    )


def basis_as_planned(request: DayRequest, scenario: Scenario) -> Basis:
    """The scenario's basis, with whatever the request has otherwise."""
    names = "volume", "shrinkage", "forecast_error", "fractions", "carry_over"
    changes = {name: getattr(request, name) for name in names}
    return basis_of(scenario, aht=request.queue.handle_time, **changes)


class DayPlan:
    """The plan for a `DayRequest`.

    Attributes:
        plan: `plan_day`'s table, at the what-if volume.
        totals: Its `day_totals`.
        trusting: With a forecast error, the totals of the plan that is made without one.
        changes: With carry-over, what that did.

    Example:
        >>> from solver import Scenario
        >>> from solver.reports import DayPlan, DayRequest
        >>> DayPlan(DayRequest.of(Scenario.from_link("/day?v=1"))).totals["scheduled_hours"]
        388.0
    """

    def __init__(self, request: DayRequest) -> None:
        self.request, self.targets = request, request.targets
        self._team = team = TeamPlan(plan_request(request))
        self.plan, self.totals, self.changes = team.table, team.totals, team.changes
        self.trusting = None if team.trusting is None else day_totals(team.trusting, self.targets)
        self.loses_too_many = loses_too_many(self.totals["abandonment"], self.targets)
        self.mean_patience = average_patience(request.queue)

    def _centre(self, settings: TeamSettings | None = None) -> CentrePlan:
        basis = Basis(self.targets, Estimates(), {}, {}, settings or TeamSettings())
        return CentrePlan({"": PlannedTeam(basis, self._team)}, self.request.forecast)

    def on_the_day(self, part: Part | None) -> pd.DataFrame:
        """The plan with its agents rounded up, on a day whose calls come as forecast."""
        return self._team.on_the_day(self.plan if part is None else part.of(self.plan))

    @staticmethod
    def headed(plan: pd.DataFrame) -> pd.DataFrame:
        """A plan's or a forecast's columns under a planner's headers and in their units."""
        others = "date", "low", "high", "usual", "set_aside", "needed", "on_duty", "short"
        return measures.headed(plan.drop(columns=list(others), errors="ignore"))

    @staticmethod
    def made(headers: Iterable[str]) -> bool:
        """Whether a file with these headers is a downloaded plan, whose calls have the what-if."""
        return measures.is_a_plan(headers)

    def roster_totals(self) -> dict[str, float]:
        """The totals of the intervals that have a roster, with those agents."""
        if self._team.roster is None:
            raise Refusal("This forecast has no roster.")
        return day_totals(self._team.roster, self.targets)

    def roster_misses(self) -> pd.Series:
        """For each interval, whether the roster is under the service level."""
        return under_target(self.plan["rostered_service_level"], self.targets)

    def by_week(self, weekly_hours: float) -> pd.DataFrame:
        """Agent-hours and full-time equivalents of all queues, in weeks from the first day."""
        return self._centre(TeamSettings(weekly_hours=weekly_hours)).by_week()

    def against_roster(self, part: Part) -> pd.DataFrame:
        """The roster's shortfall and service level beside the plan's."""
        return day_views.against_roster(part.of(self.plan))

    def by_each_model(
        self, names: Sequence[str] = tuple(ERLANG_MODELS)
    ) -> tuple[dict[str, pd.DataFrame], dict[str, str]]:
        """Each model's plan with the service that it gives here, and why any model has none."""
        plans, reasons = self._centre().by_each_model(names)
        return {model: by_team[""] for model, by_team in plans.items()}, reasons

    def compare(self, plans: dict[str, pd.DataFrame], hourly_cost: float) -> pd.DataFrame:
        """A row of totals for each plan."""
        centre = self._centre(TeamSettings(hourly_cost=hourly_cost))
        return centre.compare({model: {"": plan} for model, plan in plans.items()})

    def risk(
        self, threshold: float, part: Part | None = None, start: str = "ordinary"
    ) -> pd.Series:
        """The chance of a long wait in each of the part's intervals, or in all, in percent.

        With carry-over, an interval starts from what the day hands it, whatever `start` says.
        """
        return self._centre().risk(threshold, part, start)

    def simulation(self, part: Part) -> tuple[pd.DataFrame, SimulatedDay, int]:
        """The planned service level beside the simulated, the simulation, and its runs."""
        replay = self._team.replay(part.of(self.plan))
        return day_views.against_simulation(replay), replay.simulated, replay.runs


def to_workbook(
    day: DayPlan, scenario: Scenario, link: str, *, risk: pd.Series | None = None
) -> bytes:
    """A plan as an Excel workbook: Summary, Assumptions, Week grid and Intervals.

    Args:
        day: The plan.
        scenario: The one that it was asked for with, for the pay and the assumptions.
        link: The address to print in it.
        risk: A further column for Intervals, from `day.risk`.

    Returns:
        The content of an .xlsx file.
    """
    request = day.request
    team = PlannedTeam(basis_as_planned(request, scenario), day._team)
    origin = MadeFrom(link, whole=request.forecast.travels)
    return plan_workbook(CentrePlan({"": team}, request.forecast), origin, risk)
