"""The service to expect over many days, when the forecast will be wrong.

A day's calls are the forecast times f = exp(σz − σ²/2), where z is standard normal and
σ² = log(1 + error²): f has mean 1, and the forecast's error is its coefficient of variation.
A share of calls is averaged with the weight f, which is the same as centring z on σ.

In a large centre the service level is nearly a step in z, which no fixed rule can integrate.
So a spline is laid through a few volumes, and more are solved wherever it is in doubt.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from scipy.special import ndtr

from .. import limits
from ..model.checks import Array
from ..model.figures import NotConverged
from ..model.queue import Queue
from .quadrature import normal_means
from .targets import Service, Targets, counted_share, services_and_waits

_REACH, _SPACING, _ROUNDS = 3.0, 1.5, 20  # the first two in standard deviations
_LADDER = 1.25
# A day's figures. All but the last are for each offered call, and the waits are in handle times.
_IN_TIME, _LOST, _SHORT, _ANSWERED_WAIT, _WAIT, _OCCUPANCY = range(6)
_MOST_DOUBT = np.array([5e-4, 5e-4, 5e-4, np.inf, np.inf, 5e-4])  # in one gap, of each figure

SolvedDays = dict[tuple[int, float], Array]  # a day's figures, by its agents and its step
Solved = dict[Queue, SolvedDays]


def volume_factor(forecast_error: float, z: Any) -> Any:
    """f: the calls over the forecast, on a day that is z standard deviations busier than most."""
    sigma = _sigma(forecast_error)
    return np.exp(sigma * z - sigma**2 / 2)


def share_of_days(forecast_error: float, factor: float) -> float:
    """The share of days on which the calls are at most `factor` times the forecast."""
    sigma = _sigma(forecast_error)
    return float(ndtr(math.log(factor) / sigma + sigma / 2))


def scaled(queue: Queue, factor: float) -> Queue:
    """The queue with so many times its calls."""
    return replace(queue, arrivals=queue.arrivals.with_rate(factor * queue.arrivals.rate))


def expected_and_waits(
    queues: Sequence[Queue], targets: Targets, forecast_error: float, solved: Solved | None = None
) -> list[tuple[Service, float]]:
    """Each queue's service over many days, with the mean wait of all its callers.

    There is no finite ASA if some callers never leave. Each round of refinement is one batch.
    `solved` keeps results for later calls that have the same error, target time and definition.
    """
    solved = {} if solved is None else solved
    sigma = _sigma(forecast_error)
    curves = [
        _Curve(queue, sigma, solved.setdefault(replace(queue, agents=1), {})) for queue in queues
    ]
    wanted = {curve: curve.first_days() for curve in curves}
    for _ in range(_ROUNDS):
        _solve(wanted, targets)
        doubtful = {curve: curve.integrate(steps) for curve, steps in wanted.items()}
        wanted = {curve: steps for curve, steps in doubtful.items() if steps}
        if not wanted:
            return [curve.result(targets.definition) for curve in curves]
    raise NotConverged("The service over the forecast's error could not be computed accurately.")


def _solve(wanted: dict["_Curve", list[float]], targets: Targets) -> None:
    """Solve each of these days that is not known yet."""
    fresh = {
        (id(curve.known), agents, step): curve
        for curve, steps in wanted.items()
        for agents in curve.sizes
        for step in steps
        if (agents, step) not in curve.known
    }
    days = [curve.day(agents, step) for (_, agents, step), curve in fresh.items()]
    results = services_and_waits(days, targets)
    for ((_, agents, step), curve), (service, wait) in zip(fresh.items(), results, strict=True):
        level, lost, asa, occupancy, short = service
        waits = (0, 0) if curve.patient else (asa * (1 - lost), wait)
        in_time = level * counted_share(targets.definition, lost, short)
        handled = np.divide(waits, curve.queue.handle_time)
        curve.known[agents, step] = np.array([in_time, lost, short, *handled, occupancy])


def _sizes(agents: int, sigma: float) -> dict[int, float]:
    """The numbers of agents that are solved for this one, with their weights.

    Once the error outweighs chance (σ√s > 1), the means at a given load are nearly linear in 1/√s.
    So a search over many counts needs only the two sizes around them, on a ladder.
    """
    lower = max(math.ceil(1 / sigma**2), 50)
    upper = _next_size(lower)
    while upper < agents:
        lower, upper = upper, _next_size(upper)
    if agents <= lower or agents == upper:
        return {agents: 1.0}
    part = (lower**-0.5 - agents**-0.5) / (lower**-0.5 - upper**-0.5)
    return {lower: 1 - part, upper: part}


def _next_size(agents: int) -> int:
    return min(math.ceil(agents * _LADDER), limits.AGENTS)


def _sigma(forecast_error: float) -> float:
    return math.sqrt(math.log1p(forecast_error**2))


class _Curve:
    """One queue's figures against z, in a form that adds up over days.

    A day's `step` is its z less that of the day that fills the agents, where the curve bends most.
    If some callers never leave, that is the day from which there is no steady state.
    """

    def __init__(self, queue: Queue, sigma: float, known: SolvedDays) -> None:
        self.queue, self.sigma, self.known = queue, sigma, known
        self.sizes, self.steps = _sizes(queue.agents, sigma), np.empty(0)
        self.patient = queue.patience.stayers
        self.full = sigma / 2 - math.log(queue.load * (self.patient or 1)) / sigma

    def first_days(self) -> list[float]:
        """Even steps over all likely days."""
        first = math.floor((-_REACH - self.full) / _SPACING)
        last = math.ceil((_REACH + self.sigma - self.full) / _SPACING)
        last = min(last, 0) if self.patient else last
        return [_SPACING * step for step in range(min(first, last - 3), last + 1)]

    def day(self, agents: int, step: float) -> Queue:
        """So many agents, at the load of this step."""
        full = agents / self.queue.agent_time / (self.patient or 1)
        pattern = self.queue.arrivals.with_rate(full * math.exp(self.sigma * step))
        return replace(self.queue, arrivals=pattern, agents=agents)

    def integrate(self, more: list[float]) -> list[float]:
        """Set `means` with these days too, and return the middle of each gap that is in doubt."""
        self.steps = steps = np.union1d(self.steps, more)
        solved = [[self.known[agents, step] for agents in self.sizes] for step in steps.tolist()]
        values = list(self.sizes.values()) @ np.array(solved)  # [day, figure]
        centres = np.full(len(_MOST_DOUBT), self.sigma - self.full)
        centres[_OCCUPANCY] = -self.full  # a share of time, and not of calls
        means, chances, doubt = normal_means(steps, values, centres)
        self.means = np.maximum(means, 0)
        # Where a step could hide between two days, that measure of doubt can be small by chance.
        steep, drop = self.sigma * math.sqrt(self.queue.agents), abs(np.diff(values[:, _IN_TIME]))
        hidden = (steep * np.diff(steps) > 2) | (steep * drop > 2)
        doubt[hidden, _IN_TIME] += (0.1 * drop * chances[:, _IN_TIME])[hidden]
        allowed = np.clip(0.02 * self.means, 1e-4, _MOST_DOUBT)
        return ((steps[1:] + steps[:-1]) / 2)[(doubt > allowed).any(axis=1)].tolist()

    def result(self, definition: str) -> tuple[Service, float]:
        """The service over many days, and the mean wait of all callers."""
        shares = self.means[[_IN_TIME, _LOST, _SHORT, _OCCUPANCY]]
        in_time, lost, short, occupancy = np.minimum(shares, 1).tolist()
        waits = (self.queue.handle_time * self.means[[_ANSWERED_WAIT, _WAIT]]).tolist()
        answered, wait = (np.inf, np.inf) if self.patient else waits
        level = min(in_time / max(counted_share(definition, lost, short), 1e-300), 1)
        return Service(level, lost, answered / max(1 - lost, 1e-300), occupancy, short), wait
