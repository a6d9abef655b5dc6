"""One team's plan for its forecast, with what the forecast's error and carry-over do to it."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from .. import work
from ..caching import cached_property
from ..evaluation.erlang import ERLANG_MODELS
from ..evaluation.evaluator import Evaluator
from ..evaluation.goals import Goal, working_days
from ..evaluation.risk import ordinary_start, rounded_start
from ..evaluation.targets import Service
from ..evaluation.totals import day_totals
from ..frozen import FrozenTable
from ..model.intervals import DAY
from ..simulation import SimulatedDay, simulate_day
from .combinations import why_not
from .day import outlasts_intervals, plan_intervals, with_roster
from .misses import Misses, find_misses

_SIMULATED_CALLS = 4_000_000  # over all the runs of a day


@dataclass(frozen=True)
class PlanRequest:
    """All that a plan depends on.

    `demand` has the intervals, and any agents `rostered`. The `roster_evaluator` scores those,
    since a roster may count the fractions of an agent that the plan rounds up.
    """

    demand: FrozenTable
    evaluator: Evaluator
    goal: Goal
    shrinkage: float
    roster_evaluator: Evaluator

    @property
    def can_plan_carry_over(self) -> bool:
        """Whether carry-over would choose the agents, if it were on, and not only score them."""
        return why_not(replace(self.evaluator, carry_over=True), self.goal) is None

    @property
    def plans_carry_over(self) -> bool:
        """Whether carry-over chooses the agents."""
        return self.evaluator.carry_over and self.can_plan_carry_over

    @property
    def rushes_slow_work(self) -> bool:
        """Whether each interval must clear its own calls, though the target lets them wait."""
        slow = outlasts_intervals(self.demand.table, self.goal.targets)
        return slow and not self.plans_carry_over


def splits_a_night(table: pd.DataFrame, goal: Goal) -> bool:
    """Whether a day's target ends while calls are coming, in a queue that closes at times."""
    if goal.floor is None:
        return False
    for _, rows in table[table["calls"] > 0].groupby("queue"):
        runs_on = (rows["start"].diff().dt.total_seconds() <= rows["seconds"].shift())[1:]
        new_day = working_days(rows, goal.day_begins).diff()[1:] > pd.Timedelta(0)
        closes = not runs_on.all() or rows["seconds"].sum() < DAY
        if closes and (runs_on & new_day).any():
            return True
    return False


class Changes(NamedTuple):
    """What carry-over makes of the plan that takes each interval on its own."""

    hours_before: float  # that plan's agent-hours
    overrun: float  # the hours of overrun that are now counted
    restaffed: int  # the intervals whose agents are now different
    missed: int  # the intervals in which that plan would miss a target
    most_off: float  # its true service level less the one that it claims, where that is largest
    most_off_at: pd.Timestamp


class Replay(NamedTuple):
    """Some intervals of a plan, played out call by call."""

    planned: pd.DataFrame
    simulated: SimulatedDay
    runs: int


class TeamPlan:
    """`table` is `plan_day`'s, and `totals` are its `day_totals`.

    With a forecast error, `trusting` is the plan that is made without one, and the service that it
    would give. With carry-over, `changes` says what that did.
    """

    def __init__(self, request: PlanRequest) -> None:
        self.request, self.targets = request, request.goal.targets
        given, evaluator = request.demand.table, request.evaluator
        self._demand = given.drop(columns="rostered", errors="ignore")
        self.changes: Changes | None = None
        self.trusting: pd.DataFrame | None = None
        with work.stage(0, 0.5 if evaluator.forecast_error else 1):
            if evaluator.carry_over:
                self.table, self.changes = self._with_carry_over()
            else:
                self.table = self._planned_by(evaluator)
        if evaluator.forecast_error:
            with work.stage(0.5, 1):
                self.trusting = self._planned_as_if_sure(evaluator)
        if "rostered" in given:
            rostered = self.table.assign(rostered=given["rostered"])
            self.table = with_roster(
                rostered, request.roster_evaluator, self.targets, request.shrinkage
            )
        self.totals = day_totals(self.table, self.targets)
        self._by_model: dict[str, pd.DataFrame] = {}

    def by_model(self, name: str) -> pd.DataFrame:
        """The plan that one of `ERLANG_MODELS` makes, with the service that it gives here."""
        if name not in self._by_model:
            evaluator = self.request.evaluator
            model = ERLANG_MODELS[name](evaluator.queue)
            self._by_model[name] = self._planned_as_if_sure(replace(evaluator, queue=model))
        return self._by_model[name]

    @cached_property
    def roster(self) -> pd.DataFrame | None:
        """The plan's table with the rostered agents and their service in place of its own."""
        if "rostered" not in self.table:
            return None
        names = [n for n in ("agents", *Service._fields, "overrun") if n in self.table]
        given = {name: self.table[f"rostered_{name}"] for name in names}
        return self.table.assign(**given, scheduled=self.table["rostered"])

    @cached_property
    def roster_misses(self) -> Misses | None:
        """Where the roster misses the goal. With fractions, fewer than the plan's can meet it."""
        if self.roster is None:
            return None
        return find_misses(self.roster, self.request.roster_evaluator, self.request.goal)

    @cached_property
    def misses(self) -> Misses:
        """Where the plan itself misses the goal, as it can if carry-over only scores it."""
        return find_misses(self.table, self.request.evaluator, self.request.goal)

    def on_the_day(self, rows: pd.DataFrame) -> pd.DataFrame:
        """Some of the plan's rows with the agents rounded up, if the calls come as forecast.

        With carry-over those rows open empty, as a simulated day does.
        """
        evaluator = self.request.evaluator
        exact = replace(evaluator, fractional=False, forecast_error=0.0)
        opens_as_planned = len(rows) == len(self.table) or not evaluator.carry_over
        if evaluator == exact and opens_as_planned:
            return rows
        return exact.service(rows, np.ceil(rows["agents"]), self.targets)

    def risk(self, threshold: float, rows: pd.DataFrame, start: str = "ordinary") -> pd.Series:
        """The chance that a new caller's wait reaches `threshold` in each of the plan's `rows`.

        An interval starts from an "ordinary" moment, or from that with its busy agents "rounded".
        With carry-over it starts from what the day hands it.
        """
        state = rounded_start if start == "rounded" else ordinary_start
        places = self.table.index.get_indexer(rows.index)
        chances = self.request.evaluator.risk(self.table, threshold, places, state)
        return pd.Series(chances, rows.index)

    def replay(self, rows: pd.DataFrame) -> Replay:
        """Simulate some of the plan's rows, as often as a few seconds allow."""
        planned, evaluator = self.on_the_day(rows), self.request.evaluator
        events = planned["calls"].sum() + 50 * len(planned)
        runs = min(max(round(_SIMULATED_CALLS / events), 20), 1000)
        simulated = simulate_day(
            planned,
            evaluator.queue,
            self.targets.within,
            self.targets.definition,
            replications=runs,
            handle_time_of="work" if evaluator.carry_over else "arrival",
        )
        return Replay(planned, simulated, runs)

    def _planned_by(self, evaluator: Evaluator) -> pd.DataFrame:
        return plan_intervals(self._demand, evaluator, self.request.goal, self.request.shrinkage)

    def _scored(self, plan: pd.DataFrame) -> pd.DataFrame:
        """A plan with the service that its agents give here."""
        return self.request.evaluator.service(plan, plan["agents"], self.targets)

    def _planned_as_if_sure(self, evaluator: Evaluator) -> pd.DataFrame:
        """The plan that trusts the forecast and takes each interval alone, scored here."""
        with work.stage(0, 0.5):
            plan = self._planned_by(replace(evaluator, forecast_error=0.0, carry_over=False))
        with work.stage(0.5, 1):
            return self._scored(plan)

    def _with_carry_over(self) -> tuple[pd.DataFrame, Changes]:
        evaluator, replans = self.request.evaluator, self.request.plans_carry_over
        with work.stage(0, 0.1):
            alone = self._planned_by(replace(evaluator, carry_over=False))
        with work.stage(0.1, 0.2 if replans else 1):
            scored = self._scored(alone)
        plan = scored.drop(columns="met")
        if replans:
            with work.stage(0.2, 1):
                plan = self._planned_by(evaluator)
        off = (scored["service_level"] - alone["service_level"]).fillna(0).to_numpy()
        worst = int(np.abs(off).argmax())
        changes = Changes(
            hours_before=day_totals(alone, self.targets)["scheduled_hours"],
            overrun=float(plan["overrun"].sum()) / 3600,
            restaffed=int((plan["agents"] != alone["agents"]).sum()),
            missed=find_misses(scored, evaluator, self.request.goal).count,
            most_off=float(off[worst]),
            most_off_at=alone["start"].iloc[worst],
        )
        return plan, changes
