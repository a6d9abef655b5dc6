"""A forecast's plan, beside the older models' plans, its risk and its simulation."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from .. import work
from ..errors import Refusal
from ..evaluation.carried_risk import handed_risk
from ..evaluation.day import predict_day
from ..evaluation.erlang import ERLANG_MODELS, average_patience
from ..evaluation.evaluator import Evaluator
from ..evaluation.goals import working_days
from ..evaluation.risk import ordinary_start, rounded_start
from ..evaluation.steady_day import day_risk
from ..evaluation.targets import Service, loses_too_many, missed
from ..evaluation.totals import day_totals
from ..model.queue import Queue
from ..planning.day import plan_day, with_roster
from ..simulation import SimulatedDay, simulate_day
from .day_request import DayRequest, Part

# Each column's header, and the scale from the solver's unit to the header's.
_COLUMNS = {
    "start": ("Start", None),
    "queue": ("Queue", None),
    "seconds": ("Interval (s)", None),
    "calls": ("Calls", None),
    "handle_time": ("AHT (s)", None),
    "agents": ("Agents needed", None),
    "scheduled": ("Agents to schedule", None),
    "service_level": ("Service level (%)", 100),
    "abandonment": ("Abandoned (%)", 100),
    "asa": ("ASA (s)", None),
    "occupancy": ("Occupancy (%)", 100),
    "overrun": ("Overrun (agent-minutes)", 1 / 60),
    "rostered": ("Agents rostered", None),
    "shortfall": ("Shortfall", None),
    "rostered_service_level": ("Service level with roster (%)", 100),
    "rostered_abandonment": ("Abandoned with roster (%)", 100),
    "rostered_asa": ("ASA with roster (s)", None),
    "rostered_occupancy": ("Occupancy with roster (%)", 100),
}
_WHEN = ("start", "queue", "seconds")
_SIMULATED_CALLS = 4_000_000  # over all the runs of a day


class Changes(NamedTuple):
    """What carry-over makes of the plan that takes each interval on its own."""

    hours_before: float  # that plan's agent-hours
    overrun: float  # the hours of overrun that are now counted
    restaffed: int  # the intervals whose agents are now different
    missed: int  # the intervals in which that plan would miss a target
    most_off: float  # its true service level less the one that it claims, where that is largest
    most_off_at: pd.Timestamp


class DayPlan:
    """`plan` is `plan_day`'s table at the what-if volume, and `totals` are its `day_totals`.

    With a forecast error, `trusting` has the totals of the plan that is made without one. With
    carry-over, `changes` says what that did.
    """

    def __init__(self, request: DayRequest) -> None:
        self.request, self.targets, table = request, request.targets, request.forecast.table
        queue, error = request.queue, request.forecast_error
        demand = table.assign(calls=table["calls"] * request.volume)
        self._demand = demand.drop(columns="rostered", errors="ignore")
        self.changes = None
        with work.stage(0, 0.5 if error else 1):
            with work.stage(0, 0.1 if request.carry_over else 1):
                self.plan = self._by(queue, error)
            if request.carry_over:
                with work.stage(0.1, 1):
                    self.plan, self.changes = self._carried(self.plan)
        with work.stage(0.5 if error else 1, 1):
            self.trusting = day_totals(self._made_by(queue), self.targets) if error else None
        if "rostered" in table:
            self.plan = with_roster(
                self.plan.assign(rostered=table["rostered"]),
                Evaluator(
                    queue,
                    fractional=request.fractions != "none",
                    forecast_error=error,
                    carry_over=request.carry_over,
                ),
                self.targets,
                request.shrinkage,
            )
        self.totals = day_totals(self.plan, self.targets)
        self.loses_too_many = loses_too_many(self.totals["abandonment"], self.targets)
        self.mean_patience = average_patience(queue)

    def _by(self, model: Queue, forecast_error: float, carry_over: bool = False) -> pd.DataFrame:
        asked = self.request
        return plan_day(
            self._demand,
            model,
            self.targets,
            asked.shrinkage,
            floor=asked.floor,
            day_begins=asked.day_begins,
            fractional=asked.fractions == "all",
            forecast_error=forecast_error,
            carry_over=carry_over,
        )

    def _scored(self, plan: pd.DataFrame) -> pd.DataFrame:
        """A plan with the service that its agents give here."""
        asked = self.request
        return predict_day(
            plan,
            plan["agents"],
            asked.queue,
            self.targets,
            fractional=asked.fractions == "all",
            forecast_error=asked.forecast_error,
            carry_over=asked.carry_over,
        )

    def _carried(self, alone: pd.DataFrame) -> tuple[pd.DataFrame, Changes]:
        """The plan with carry-over, from the one that takes each interval `alone`."""
        replans, floor = self.request.plans_carry_over, self.request.floor
        with work.stage(0, 0.1 if replans else 1):
            scored = self._scored(alone)
        with work.stage(0.1 if replans else 1, 1):
            plan = self._by(self.request.queue, 0, True) if replans else scored.drop(columns="met")
        off = (scored["service_level"] - alone["service_level"]).fillna(0).to_numpy()
        worst = int(np.abs(off).argmax())
        each = self.targets if floor is None else replace(self.targets, service_level=floor)
        served = scored[list(Service._fields)].dropna().to_numpy()
        return plan, Changes(
            hours_before=day_totals(alone, self.targets)["scheduled_hours"],
            overrun=float(plan["overrun"].sum()) / 3600,
            restaffed=int((plan["agents"] != alone["agents"]).sum()),
            missed=sum(bool(missed(Service(*row), each)) for row in served),
            most_off=float(off[worst]),
            most_off_at=alone["start"].iloc[worst],
        )

    def _made_by(self, model: Queue) -> pd.DataFrame:
        """The plan of a model that trusts the forecast, with the service that it gives here."""
        with work.stage(0, 0.5):
            plan = self._by(model, 0)
        with work.stage(0.5, 1):
            return self._scored(plan)

    def on_the_day(self, part: Part | None) -> pd.DataFrame:
        """The plan with its agents rounded up, on a day whose calls come as forecast.

        With carry-over, that day opens empty, as a simulated one does.
        """
        asked, rows = self.request, self.plan if part is None else part.of(self.plan)
        whole = len(rows) == len(self.plan) or not asked.carry_over
        if asked.fractions != "all" and not asked.forecast_error and whole:
            return rows
        agents = np.ceil(rows["agents"])
        return predict_day(rows, agents, asked.queue, self.targets, carry_over=asked.carry_over)

    @staticmethod
    def headed(plan: pd.DataFrame) -> pd.DataFrame:
        """A plan's or a forecast's columns under a planner's headers and in their units."""
        known = {name: _COLUMNS[name] for name in _COLUMNS if name in plan}
        return pd.DataFrame(
            {header: plan[n] * scale if scale else plan[n] for n, (header, scale) in known.items()}
        )

    @staticmethod
    def made(headers: Iterable[str]) -> bool:
        """Whether a file with these headers is a downloaded plan, whose calls have the what-if."""
        return not {"Agents needed", "Agents to schedule", "Needed on duty"}.isdisjoint(headers)

    def roster_totals(self) -> dict[str, float]:
        """The totals of the intervals that have a roster, with those agents."""
        names = ["agents", *Service._fields, *["overrun"] * self.request.carry_over]
        given = {name: self.plan[f"rostered_{name}"] for name in names}
        return day_totals(self.plan.assign(**given, scheduled=self.plan["rostered"]), self.targets)

    def roster_misses(self) -> pd.Series:
        """For each interval, whether the roster is under the service level. With fractions of an
        agent, fewer people than the plan's can still meet it."""
        return self.plan["rostered_service_level"] < (self.targets.service_level or 0) - 1e-9

    def by_week(self, weekly_hours: float) -> pd.DataFrame:
        """Agent-hours and full-time equivalents of all queues, in weeks from the first day."""
        plan, days = self.plan, working_days(self.plan, self.request.day_begins)
        hours = (plan["scheduled"].astype(float) * plan["seconds"] + plan.get("overrun", 0)) / 3600
        week = days - pd.to_timedelta((days - days.min()).dt.days % 7, "D")
        table = pd.DataFrame(
            {
                "Days": days.groupby(week).nunique(),
                "Calls": plan["calls"].groupby(week).sum(),
                "Agent-hours": hours.groupby(week).sum(),
            }
        )
        table["Full-time equivalents"] = table["Agent-hours"] / weekly_hours
        return table.reset_index(names="Week from")

    def against_roster(self, part: Part) -> pd.DataFrame:
        """The roster's shortfall and service level beside the plan's."""
        rows = part.of(self.plan)
        table = self.headed(rows[[*_WHEN, "scheduled", "rostered", "shortfall"]])
        for header, name in (("With your roster (%)", "rostered_"), ("With the plan (%)", "")):
            table[header] = 100 * rows[f"{name}service_level"].where(rows["calls"] > 0)
        return table

    def by_each_model(
        self, names: Sequence[str] = tuple(ERLANG_MODELS)
    ) -> tuple[dict[str, pd.DataFrame], dict[str, str]]:
        """Each model's plan with the service that it gives here, and why any model has none."""
        plans, reasons = {"Holdtime": self.plan}, {}
        for done, name in enumerate(names):
            try:
                with work.stage(done / len(names), (done + 1) / len(names)):
                    plans[name] = self._made_by(ERLANG_MODELS[name](self.request.queue))
            except Refusal as reason:
                reasons[name] = str(reason)
        return plans, reasons

    def compare(self, plans: dict[str, pd.DataFrame], hourly_cost: float) -> pd.DataFrame:
        """A row of totals for each plan."""
        totals = pd.DataFrame([day_totals(plan, self.targets) for plan in plans.values()])
        return pd.DataFrame(
            {
                "Plan by": list(plans),
                "Agent-hours": totals["scheduled_hours"],
                "Cost": totals["scheduled_hours"] * hourly_cost,
                "Service level (%)": 100 * totals["service_level"],
                "Abandoned (%)": 100 * totals["abandonment"],
                "ASA (s)": totals["asa"],
            }
        )

    def risk(
        self, threshold: float, part: Part | None = None, start: str = "ordinary"
    ) -> pd.Series:
        """The chance of a long wait in each of the part's intervals, or in all, in percent.

        With carry-over, an interval starts from what the day hands it, whatever `start` says.
        """
        rows, queue = self.plan if part is None else part.of(self.plan), self.request.queue
        if self.request.carry_over:
            whole = self.plan.assign(agents=np.ceil(self.plan["agents"]))
            chances = handed_risk(whole, queue, threshold, whole.index.get_indexer(rows.index))
        else:
            state = rounded_start if start == "rounded" else ordinary_start
            chances = day_risk(self.on_the_day(part), queue, threshold, state)
        return pd.Series(
            100 * chances, rows.index, name=f"Chance of a wait over {threshold:g} s (%)"
        )

    def simulation(self, part: Part) -> tuple[pd.DataFrame, SimulatedDay, int]:
        """The planned service level beside the simulated, the simulation, and its runs."""
        rows, level = self.on_the_day(part), (self.targets.within, self.targets.definition)
        runs = min(max(round(_SIMULATED_CALLS / (rows["calls"].sum() + 50 * len(rows))), 20), 1000)
        pace = "work" if self.request.carry_over else "arrival"
        day = simulate_day(rows, self.request.queue, *level, replications=runs, handle_time_of=pace)
        found = day.table[["service_level", "service_level_half_width"]]
        shares = 100 * pd.concat([rows["service_level"], found], axis=1)[rows["calls"] > 0]
        table = self.headed(rows[[*_WHEN, "agents"]])
        table = table.join(
            shares.set_axis(["Planned (%)", "Simulated (%)", "95% margin (points)"], axis=1)
        )
        # The 95% margin would mark one interval in twenty by luck. This marks one in a thousand.
        gap = (table["Simulated (%)"] - table["Planned (%)"]).abs()
        apart = gap > np.maximum(1.7 * table["95% margin (points)"], 1)
        return table.assign(**{"Clearly apart": np.where(apart, "Yes", "No")}), day, runs
