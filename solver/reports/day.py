"""The whole centre's plan: every team's intervals, totals and findings."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from .. import work
from ..caching import cached_property
from ..errors import Refusal
from ..evaluation.erlang import ERLANG_MODELS
from ..evaluation.goals import working_days
from ..evaluation.targets import counted_share
from ..evaluation.totals import day_totals
from ..planning.team_plan import Changes, TeamPlan
from ..scenario.forecast import StoredForecast
from ..workspace.basis import Basis
from ..workspace.workspace import Workspace
from . import findings, words
from .findings import Finding
from .measures import MEASURES, header

_SERVICE = ("service_level", "abandonment", "asa")
_NOTICEABLE = 0.015  # of service level


class Part(NamedTuple):
    """One queue's day, or all its days if `day` is None."""

    queue: str
    day: pd.Timestamp | None = None
    begins: str = "00:00"

    def of(self, table: pd.DataFrame) -> pd.DataFrame:
        """Its rows in a forecast or a plan."""
        rows = table[table["queue"] == self.queue]
        return rows if self.day is None else rows[working_days(rows, self.begins) == self.day]


def days_of(table: pd.DataFrame, queue: str, begins: str) -> list[Part]:
    """One queue's days, in order."""
    dates = working_days(Part(queue).of(table), begins).unique()
    return [Part(queue, date, begins) for date in dates]


class PlannedTeam(NamedTuple):
    """A team's `plan`, what it rests on, and the `findings` on its history."""

    basis: Basis
    plan: TeamPlan
    findings: Sequence[Finding] = ()


class CentrePlan:
    """`table` has the intervals of all the `teams`, in the order of the `forecast`.

    `totals` are like `day_totals`, with each team's service level counted by its own targets, and
    with the `cost`.
    """

    def __init__(
        self,
        teams: Mapping[str, PlannedTeam],
        forecast: StoredForecast,
        general: Iterable[Finding] = (),
    ) -> None:
        self.teams, self.forecast, self._general = teams, forecast, list(general)
        tables = {name: team.plan.table for name, team in teams.items()}
        self.table, self.totals = _joined(tables), self.totals_of(tables)

    @classmethod
    def of(cls, workspace: Workspace) -> "CentrePlan":
        """The plan for a workspace's demand."""
        demand, teams = workspace.demand, {}
        for done, name in enumerate(demand.teams):
            with work.stage(done / len(demand.teams), (done + 1) / len(demand.teams)):
                try:
                    plan = workspace.team_plan(name)
                except Refusal as reason:
                    if len(demand.teams) == 1:
                        raise
                    raise Refusal(f"{name}: {reason}") from None
            history = list(findings.on_the_history(workspace, name))
            teams[name] = PlannedTeam(workspace.basis(name), plan, history)
        return cls(teams, demand.stored, findings.on_the_forecast(workspace))

    def totals_of(self, tables: Mapping[str, pd.DataFrame]) -> dict[str, float]:
        """The totals of some teams' tables of agents and service."""
        each = {name: day_totals(t, self.teams[name].plan.targets) for name, t in tables.items()}
        cost = sum(
            totals["scheduled_hours"] * self.teams[name].basis.settings.hourly_cost
            for name, totals in each.items()
        )
        if len(each) == 1:
            return next(iter(each.values())) | {"cost": cost}
        whole = day_totals(_joined(tables), next(iter(self.teams.values())).plan.targets)
        counted = [self._counted_calls(name, table) for name, table in tables.items()]
        if sum(counted) > 0:
            levels = [totals["service_level"] for totals in each.values()]
            whole["service_level"] = float(np.average(levels, weights=counted))
        return whole | {"cost": cost}

    def _counted_calls(self, team: str, table: pd.DataFrame) -> float:
        definition = self.teams[team].plan.targets.definition
        shares = counted_share(definition, table["abandonment"], table["short_abandons"])
        return float((table["calls"] * shares).sum())

    @cached_property
    def roster_totals(self) -> dict[str, float] | None:
        """The totals of the intervals that have a roster, with those agents."""
        rosters = {name: team.plan.roster for name, team in self.teams.items()}
        given = {name: roster for name, roster in rosters.items() if roster is not None}
        totals = self.totals_of(given) if given else None
        return totals if totals and totals["calls"] else None

    @property
    def roster_counts(self) -> tuple[int, int, int]:
        """The intervals with calls in which a roster misses a target, is given, and is not."""
        found = [team.plan.roster_misses for team in self.teams.values()]
        missed = sum(misses.count for misses in found if misses)
        given = sum(len(misses.scored) for misses in found if misses)
        return missed, given, int((self.table["calls"] > 0).sum()) - given

    @cached_property
    def findings(self) -> list[Finding]:
        """All that a reader must know beside the figures."""
        by_team = {name: list(_findings(team)) for name, team in self.teams.items()}
        return [*self._on_forecast_error(), *self._general, *findings.of_teams(by_team)]

    def _on_forecast_error(self) -> Iterator[Finding]:
        plans = {name: team.plan for name, team in self.teams.items()}
        errors = {plan.request.evaluator.forecast_error for plan in plans.values()}
        if not any(errors) or not self.totals["calls"]:
            return
        sure = {
            n: plan.table if plan.trusting is None else plan.trusting for n, plan in plans.items()
        }
        totals = self.totals_of(sure)
        size = f"about {100 * max(errors):g}%"
        if len(errors) > 1:
            size = f"about {100 * min(errors):g}% to {100 * max(errors):g}%, depending on the team"
        yield Finding(
            "remark",
            "",
            f"That allows for forecasts that miss by {size}. Ignoring that would take "
            f"{words.rounded(totals['scheduled_hours'], 1)} agent-hours, and give a service level "
            f"of {self.level_in_words(totals)} over many days.",
        )

    def level_in_words(self, totals: Mapping[str, float]) -> str:
        """An overall service level, never rounded up onto a target."""
        target = max(team.plan.targets.service_level or 0 for team in self.teams.values())
        return words.short(words.percent(totals["service_level"], target))

    def by_team(self) -> pd.DataFrame:
        """Each team's totals, with its shrinkage and where that comes from."""
        rows = []
        for name, (basis, plan, _) in self.teams.items():
            totals = self.totals_of({name: plan.table})
            row = {"Team": name, header("calls"): totals["calls"]} | _headed_totals(totals)
            row["Targets"] = ", ".join(words.targets_in_words(plan.targets).values())
            row["Shrinkage (%)"] = 100 * plan.request.shrinkage
            rows.append(row | {"Shrinkage is": basis.origins["shrinkage"]})
        return pd.DataFrame(rows)

    def by_week(self) -> pd.DataFrame:
        """Agent-hours and full-time equivalents of all teams, in weeks from the first day."""
        parts = []
        for basis, plan, _ in self.teams.values():
            table = plan.table
            seconds = table["scheduled"].astype(float) * table["seconds"] + table.get("overrun", 0)
            part = {
                "day": working_days(table, plan.request.goal.day_begins),
                "calls": table["calls"],
                "hours": seconds / 3600,
                "people": seconds / 3600 / basis.settings.weekly_hours,
            }
            parts.append(pd.DataFrame(part))
        rows = pd.concat(parts, ignore_index=True)
        into_week = (rows["day"] - rows["day"].min()).dt.days % 7
        weeks = rows.groupby(rows["day"] - pd.to_timedelta(into_week, "D"))
        columns = {
            "Days": weeks["day"].nunique(),
            header("calls"): weeks["calls"].sum(),
            "Agent-hours": weeks["hours"].sum(),
            "Full-time equivalents": weeks["people"].sum(),
        }
        return pd.DataFrame(columns).reset_index(names="Week from")

    def by_each_model(
        self, names: Sequence[str] = tuple(ERLANG_MODELS)
    ) -> tuple[dict[str, dict[str, pd.DataFrame]], dict[str, str]]:
        """Each model's plan for each team, scored here, and why any model has none."""
        plans = {"Holdtime": {name: team.plan.table for name, team in self.teams.items()}}
        reasons = {}
        for done, model in enumerate(names):
            try:
                with work.stage(done / len(names), (done + 1) / len(names)):
                    plans[model] = {n: team.plan.by_model(model) for n, team in self.teams.items()}
            except Refusal as reason:
                reasons[model] = str(reason)
        return plans, reasons

    def compare(self, plans: Mapping[str, Mapping[str, pd.DataFrame]]) -> pd.DataFrame:
        """A row of totals for each of `by_each_model`'s plans."""
        rows = [{"Plan by": m} | _headed_totals(self.totals_of(t)) for m, t in plans.items()]
        return pd.DataFrame(rows)

    def risk(self, threshold: float, part: Part | None, start: str) -> pd.Series:
        """The chance of a long wait in each of the part's intervals, or in all, in percent."""
        chances = []
        for _, plan, _ in self.teams.values():
            rows = plan.table if part is None else part.of(plan.table)
            if len(rows):
                chances.append(plan.risk(threshold, rows, start))
        name = f"Chance of a wait over {threshold:g} s (%)"
        return (100 * pd.concat(chances or [pd.Series(dtype=float)])).sort_index().rename(name)


def _joined(tables: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    table = pd.concat(tables.values()).sort_index()
    return table.fillna({"overrun": 0}) if "overrun" in table else table


def _headed_totals(totals: Mapping[str, float]) -> dict[str, object]:
    service = {header(key): totals[key] * MEASURES[key].scale for key in _SERVICE}
    return {"Agent-hours": totals["scheduled_hours"], "Cost": totals["cost"], **service}


def _findings(team: PlannedTeam) -> Iterator[Finding]:
    plan, request = team.plan, team.plan.request
    if request.rushes_slow_work:
        advice = "Switch on **Carry the queue over**"
        if not request.can_plan_carry_over:
            advice += ", with targets in every interval, whole agents and no forecast error"
        yield Finding(
            "warning",
            "Do not staff from this plan.",
            "Your target lets work wait into later intervals, as e-mail can, but this plan makes "
            "each interval clear its own.",
            f"{advice}.",
        )
    if plan.changes and plan.totals["calls"]:
        yield Finding("remark", "", _what_carry_over_did(plan, plan.changes))
        yield from findings.on_misses(plan.misses, plan.table, "With carry-over, the plan misses")
    if plan.roster_misses:
        yield from findings.on_misses(plan.roster_misses, plan.table, "Your roster misses")
    yield from findings.on_heavy_loss(plan.totals["abandonment"], plan.targets)
    yield from team.findings
    yield from findings.on_the_inputs(team.basis, request.demand.table, request.goal)


def _what_carry_over_did(plan: TeamPlan, found: Changes) -> str:
    hours = words.rounded(found.overrun, 1)
    overrun = f"adds {hours} hours for calls finished after going off duty"
    if not plan.request.plans_carry_over:
        return (
            "With a whole-day target, a forecast error or fractions everywhere, carry-over scores "
            f"the plan but does not choose its agents. It {overrun}."
        )
    before = [f"has {words.rounded(found.hours_before, 1)} agent-hours"]
    if found.missed:
        before.append(f"misses a target in {words.count(found.missed, 'interval')}")
    if abs(found.most_off) >= _NOTICEABLE:
        before.append(
            f"puts one interval's service level {abs(100 * found.most_off):.0f} points too "
            f"{'low' if found.most_off > 0 else 'high'} "
            f"(at {words.moment(found.most_off_at, plan.table)})"
        )
    return (
        f"Carry-over changes the agents in {words.count(found.restaffed, 'interval')}, and then "
        f"{overrun}. The plan without it {words.listed(before)}."
    )
