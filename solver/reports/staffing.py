"""The agents that meet the targets, and what more, fewer or other calls would do."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from .. import limits
from ..errors import Refusal
from ..evaluation.erlang import average_patience, erlang_a, erlang_c
from ..evaluation.evaluator import Evaluator
from ..evaluation.targets import Service, Targets, loses_too_many, over_cap, services
from ..evaluation.uncertain import scaled, share_of_days, volume_factor
from ..model import patience
from ..model.queue import Queue, fewest_stable_agents
from ..planning.staffing import required_agents, scheduled_agents
from ..planning.volume import most_calls
from . import axes


class _Figure(NamedTuple):
    column: str
    scale: int
    target: str  # the field of `Targets` that bounds it


_FIGURES = {
    "service_level": _Figure("Service level (%)", 100, "service_level"),
    "abandonment": _Figure("Abandoned (%)", 100, "max_abandon"),
    "asa": _Figure("ASA (s)", 1, "max_mean_wait"),
    "occupancy": _Figure("Occupancy (%)", 100, "max_occupancy"),
}


class Staffing:
    """The agents that meet the targets, why that is not Erlang C's number, and what is near it.

    Args:
        queue: The calls and the callers. Its `agents` are ignored.
        targets: What must be met.
        forecast_error: The standard deviation of a day's calls, as a share of the forecast.
            Service is then that over many days.

    Attributes:
        agents: The fewest that meet the targets.
        unrounded: That need in fractions of an agent.
        trusting: The answer without the forecast's error.
        binding: The names of the targets that one agent fewer would miss.
        nearby: The service of each count around the answer.
        steps: The agents from "Erlang C" to this answer, adding "Hang-ups", "Surges", and any
            "Ringing" and "Forecast error". A model with no answer has the reason.
        erlang_a: The same for Erlang A.
        all_answered: The occupancy if nobody hung up.
        hang_ups_do_work: Whether that breaks the occupancy target, or 100%.
        loses_too_many: Whether so many hang up, with no target on that, as to need a warning.
        mean_patience: In seconds, or the handle time where there is no such mean.
        columns: The header of each figure in the tables.
        bounds: Each figure's target, in its column's unit.

    Example:
        >>> from solver import Queue, Targets, arrivals, patience
        >>> from solver.reports import Staffing
        >>> queue = Queue(arrivals.poisson(100 / 1800), 1, 180, patience.exponential(120))
        >>> staffing = Staffing(queue, Targets(0.8, within=20))
        >>> staffing.agents, staffing.binding, staffing.steps["Erlang C"]
        (12, ('service_level',), 14)
    """

    def __init__(self, queue: Queue, targets: Targets, forecast_error: float = 0) -> None:
        self.queue, self.targets = queue, targets
        self._evaluator = Evaluator(queue, fractional=True, forecast_error=forecast_error)
        self.forecast_error = self._evaluator.forecast_error
        self.unrounded = self._evaluator.need(targets).agents
        self.agents = agents = math.ceil(self.unrounded)
        self.trusting = required_agents(queue, targets) if self.forecast_error else agents
        self.nearby = self._with(queue, _counts_around(agents))
        self.binding = self._missed(agents - 1, self.nearby[agents - 1]) if agents > 1 else ()
        self.loses_too_many = loses_too_many(self.nearby[agents].abandonment, targets)

        self._needs: dict[Queue, int | str] = {queue: self.trusting}
        self.steps = self._steps()
        far = [n for n in self.steps.values() if isinstance(n, int) and n not in self.nearby]
        self._known = self.nearby | self._with(queue, far)
        self.erlang_a = self._need(erlang_a(queue))

        self.all_answered = queue.erlangs / agents
        self.hang_ups_do_work = over_cap(self.all_answered, targets.max_occupancy or 1)
        mean = average_patience(queue)
        self.mean_patience = mean if 0 < mean < 1e12 else queue.handle_time
        self.columns = {name: figure.column for name, figure in _FIGURES.items()}
        self.bounds = {
            name: figure.scale * getattr(targets, figure.target)
            for name, figure in _FIGURES.items()
            if getattr(targets, figure.target) is not None
        }

    def _steps(self) -> dict[str, int | str]:
        queue = self.queue
        silent = replace(queue, ring_time=0, ring_abandonment=0)
        steps = {
            "Erlang C": self._need(erlang_c(queue)),
            "Hang-ups": self._need(replace(erlang_c(queue), patience=queue.patience)),
            "Surges": self._need(silent),
        }
        if silent != queue:
            steps["Ringing"] = self.trusting
        if self.forecast_error:
            steps["Forecast error"] = self.agents
        return steps

    def _need(self, model: Queue) -> int | str:
        """The agents that another model of this centre needs, or why it has no answer."""
        if model not in self._needs:
            try:
                self._needs[model] = required_agents(model, self.targets)
            except Refusal as reason:  # as when only hang-ups let the targets be met
                self._needs[model] = str(reason)
        return self._needs[model]

    def _with(self, queue: Queue, counts: list[int]) -> dict[int, Service]:
        queues = [replace(queue, agents=count) for count in counts]
        return dict(zip(counts, self._evaluator.long_run(queues, self.targets), strict=True))

    def _missed(self, agents: int, service: Service) -> tuple[str, ...]:
        if agents < fewest_stable_agents(self.queue):
            return ("stability",)
        return self._evaluator.missed(service, self.targets)

    def if_trusted(self) -> tuple[float, Service]:
        """With an error: the share of days on which the `trusting` agents meet the targets, and
        their service over all days."""
        period = 2000 / self.queue.arrivals.rate
        most = most_calls(replace(self.queue, agents=self.trusting), self.targets, period)
        days = 1.0 if most is None else share_of_days(self.forecast_error, (most + 0.5) / 2000)
        return days, self._known[self.trusting]

    def by_volume(self) -> pd.DataFrame:
        """A day's service level against how its calls turn out, with the `trusting` agents and
        with `agents`. With an error, the last column says how often the calls come so high."""
        factors = volume_factor(self.forecast_error or 0.1, np.linspace(-3, 3, 41))
        days = [scaled(self.queue, factor) for factor in factors]
        table = pd.DataFrame({"Calls, against the forecast (%)": 100 * factors})
        for count in dict.fromkeys([self.agents, self.trusting]):
            given = services([replace(day, agents=count) for day in days], self.targets)
            table[f"With {count:,} (%)"] = [100 * one.service_level for one in given]
        if self.forecast_error:
            table["Busier days (%)"] = [
                100 - 100 * share_of_days(self.forecast_error, factor) for factor in factors
            ]
        return table

    def walk(self, shrinkage: float = 0) -> pd.DataFrame:
        """Each of the `steps` that has an answer, with the service that its agents give here."""
        counts = {step: agents for step, agents in self.steps.items() if isinstance(agents, int)}
        table = self._table({agents: self._known[agents] for agents in counts.values()}, shrinkage)
        table = table.set_index("Agents").loc[list(counts.values())].reset_index()
        return pd.concat([pd.Series(list(counts), name="Step"), table], axis=1)

    def by_agents(self, shrinkage: float = 0) -> pd.DataFrame:
        """The service for each number of agents near the answer, with the people to schedule
        when a share `shrinkage` of their time is spent off the phones."""
        return self._table(self.nearby, shrinkage)

    def _table(self, known: dict[int, Service], shrinkage: float) -> pd.DataFrame:
        missed = [self._missed(count, service) for count, service in known.items()]
        return pd.DataFrame(
            {
                "Agents": list(known),
                "To schedule": [scheduled_agents(count, shrinkage) for count in known],
                **_columns(list(known.values()), self.forecast_error),
                "Meets targets": ["No" if names else "Yes" for names in missed],
            }
        )

    def by_patience(self) -> pd.DataFrame:
        """Abandonment against agents, for laws that all have `mean_patience`."""
        mean, counts = self.mean_patience, list(self.nearby)
        laws = {
            "Yours": self.queue.patience,
            "Steady rate": patience.exponential(mean),
            "Many early": patience.weibull(0.5, mean / 2),
            "Few at first": patience.lognormal(mean, 1.2),
            "Around the mean": patience.erlang(3, mean),
            "Fixed time": patience.deterministic(mean),
        }
        table = pd.DataFrame({"Agents": counts})
        for name, law in laws.items():
            given = list(self._with(replace(self.queue, patience=law), counts).values())
            table[f"{name} (%)"] = _columns(given, self.forecast_error)["Abandoned (%)"]
        return table

    def by_load_and_agents(self) -> pd.DataFrame:
        """Every figure, from 30% below the load to 30% above it. Each load is certain."""
        now, reach = self.queue.arrivals.rate * 3600, max(4, 0.35 * self.agents)
        calls = axes.covering(0.7 * now, 1.3 * now, 18)
        counts = axes.whole(self.agents - reach, self.agents + reach, 20, limits.AGENTS)
        patterns = [self.queue.arrivals.with_rate(rate / 3600) for rate in calls]
        queues = [replace(self.queue, arrivals=a, agents=n) for a in patterns for n in counts]
        return pd.DataFrame(
            {"Calls per hour": np.repeat(calls, len(counts)), "Agents": np.tile(counts, len(calls))}
            | _columns(services(queues, self.targets))
        )


def _counts_around(agents: int) -> list[int]:
    reach = max(4, 1.3 * math.sqrt(agents), 0.1 * agents)
    around = axes.whole(agents - reach, agents + reach, 30, limits.AGENTS)
    return sorted({*around, max(agents - 1, 1), agents, min(agents + 1, limits.AGENTS)})


def _columns(given: list[Service], forecast_error: float = 0) -> dict[str, np.ndarray]:
    """Each figure's values, empty where the queue grows without bound. If it does so only on some
    days, the ASA alone is empty."""
    service = Service(*np.transpose(given))
    unbounded, columns = np.isinf(service.asa), {}
    for name, figure in _FIGURES.items():
        values = figure.scale * getattr(service, name)
        if name == "asa" or not forecast_error:
            values = np.where(unbounded, np.nan, values)
        columns[figure.column] = values
    return columns
