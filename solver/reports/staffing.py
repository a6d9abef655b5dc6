"""The agents that meet the targets, and what more, fewer or other calls would do."""

import math
from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd

from .. import limits
from ..errors import Refusal
from ..evaluation.erlang import average_patience, erlang_a, erlang_c
from ..evaluation.evaluator import Evaluator
from ..evaluation.targets import Service, Targets, loses_too_many, services
from ..evaluation.uncertain import scaled, share_of_days, volume_factor
from ..model import patience
from ..model.queue import Queue, fewest_stable_agents
from ..planning.staffing import required_agents, scheduled_agents
from ..planning.volume import most_calls
from . import axes

# Each figure's column, its scale, and the field of `Targets` that bounds it.
_FIGURES = {
    "service_level": ("Service level (%)", 100, "service_level"),
    "abandonment": ("Abandoned (%)", 100, "max_abandon"),
    "asa": ("ASA (s)", 1, "max_mean_wait"),
    "occupancy": ("Occupancy (%)", 100, "max_occupancy"),
}


class Staffing:
    """`agents` meet the targets, and one fewer would miss those in `binding`. `unrounded` is that
    need in fractions. `nearby` has the service of each count around it, over many days if there is
    a `forecast_error`. `trusting` agents are the answer without one.

    `steps` leads from Erlang C's agents to these, adding "Hang-ups", "Surges", and any "Ringing"
    and "Forecast error". `erlang_a` has that model's. A model with no answer has the reason.

    `all_answered` is the occupancy if nobody hung up. Where that breaks the occupancy target, or
    100%, `hang_ups_do_work`.

    `columns` names each figure's column, and `bounds` has its target in that column's unit.
    """

    def __init__(self, queue: Queue, targets: Targets, forecast_error: float = 0) -> None:
        self.queue, self.targets = queue, targets
        self._evaluator = Evaluator(queue, fractional=True, forecast_error=forecast_error)
        self.forecast_error = error = self._evaluator.forecast_error
        self.unrounded = self._evaluator.need(targets).agents
        self.agents = agents = math.ceil(self.unrounded)
        self.trusting = required_agents(queue, targets) if error else agents
        reach = max(4, 1.3 * math.sqrt(agents), 0.1 * agents)
        around = axes.whole(agents - reach, agents + reach, 30, limits.AGENTS)
        counts = sorted({*around, max(agents - 1, 1), agents, min(agents + 1, limits.AGENTS)})
        self.nearby = self._with(queue, counts)
        self.binding = self._missed(agents - 1, self.nearby[agents - 1]) if agents > 1 else ()
        self.loses_too_many = loses_too_many(self.nearby[agents].abandonment, targets)
        need = cache(lambda model: self.trusting if model == queue else _required(model, targets))
        silent = replace(queue, ring_time=0, ring_abandonment=0)
        self.steps = {
            "Erlang C": need(erlang_c(queue)),
            "Hang-ups": need(replace(erlang_c(queue), patience=queue.patience)),
            "Surges": need(silent),
        }
        self.steps |= {"Ringing": self.trusting} if silent != queue else {}
        self.steps |= {"Forecast error": agents} if error else {}
        far = [n for n in self.steps.values() if isinstance(n, int) and n not in self.nearby]
        self._known = self.nearby | self._with(queue, far)
        self.erlang_a = need(erlang_a(queue))
        self.all_answered = queue.erlangs / agents
        self.hang_ups_do_work = self.all_answered > (targets.max_occupancy or 1) * (1 + 1e-9)
        mean = average_patience(queue)
        self.mean_patience = mean if 0 < mean < 1e12 else queue.handle_time
        self.columns = {figure: column for figure, (column, *_) in _FIGURES.items()}
        self.bounds = {
            figure: scale * bound
            for figure, (_, scale, field) in _FIGURES.items()
            if (bound := getattr(targets, field)) is not None
        }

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
        """The service for each number of agents near the answer."""
        return self._table(self.nearby, shrinkage)

    def _table(self, known: dict[int, Service], shrinkage: float) -> pd.DataFrame:
        given = list(known.values())
        return pd.DataFrame(
            {"Agents": list(known)}
            | {"To schedule": [scheduled_agents(count, shrinkage) for count in known]}
            | _columns(given, self.forecast_error)
            | {"Meets targets": ["No" if self._missed(*one) else "Yes" for one in known.items()]}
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


def _required(queue: Queue, targets: Targets) -> int | str:
    try:
        return required_agents(queue, targets)
    except Refusal as reason:  # as when only hang-ups let the targets be met
        return str(reason)


def _columns(given: list[Service], forecast_error: float = 0) -> dict[str, np.ndarray]:
    """Each figure's values, empty where the queue grows without bound. If it does so only on some
    days, the ASA alone is empty."""
    values = Service(*np.transpose(given))
    blank = np.isinf(values.asa)
    return {
        column: np.where(
            blank & (figure == "asa" or not forecast_error), np.nan, scale * getattr(values, figure)
        )
        for figure, (column, scale, _) in _FIGURES.items()
    }
