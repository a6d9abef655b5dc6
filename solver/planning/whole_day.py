"""Meet the service level over a whole day, with the fewest agent-hours.

Service level is S-shaped in the agents, so adding agents greedily can miss the best plan. This is
a knapsack with one choice for each interval, solved by dynamic programming over the agent-hours.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from .. import limits
from ..model.checks import Array
from ..model.queue import Queue
from .staffing import staff
from .targets import Service, Targets, missed, services

# A day whose peak is below twice this is searched agent by agent, a larger one in bigger strides.
_COUNTS = 100


class Interval(NamedTuple):
    queue: Queue
    seconds: float
    calls: float


def counted_share(definition: str, abandonment: Array, short_abandons: Array) -> Array:
    """The share of offered calls that a service level under this definition is a share of."""
    left_out = {"answered": abandonment, "short_abandons_excluded": short_abandons}
    return 1 - left_out.get(definition, 0 * abandonment)


def pooled(day: Sequence[Interval], targets: Targets, floor: float) -> list[tuple[int, Service]]:
    """Agents and service for each interval. `floor` and the other targets hold in every one."""
    queues = [interval.queue for interval in day]
    each = [count for count, _ in staff(queues, targets)]
    everywhere = replace(targets, service_level=floor)
    least = np.minimum([count for count, _ in staff(queues, everywhere)], each).tolist()
    stride = max(1, max(each) // _COUNTS)
    # The interval-by-interval plan is among the choices, so the result is never worse than it.
    lowest = [n - (n - low) // stride * stride for n, low in zip(each, least, strict=True)]
    costs = _costs([interval.seconds for interval in day])
    options: list[list[Service]] = [[] for _ in day]
    wanted = [(n - low) // stride + 3 for n, low in zip(each, lowest, strict=True)]
    budget = sum(cost * (count - 3) for cost, count in zip(costs, wanted, strict=True))
    most = [(limits.AGENTS - low) // stride + 1 for low in lowest]
    while True:
        fresh = [
            (i, replace(queues[i], agents=lowest[i] + stride * j))
            for i in range(len(day))
            for j in range(len(options[i]), min(wanted[i], most[i]))
        ]
        for (i, _), service in zip(fresh, services([q for _, q in fresh], targets), strict=True):
            options[i].append(service)
        surpluses = [
            interval.calls * _surplus(known, targets, everywhere)[:count]
            for interval, known, count in zip(day, options, most, strict=True)
        ]
        picks = _cheapest(surpluses, costs, budget)
        if all(pick < len(known) for pick, known in zip(picks, options, strict=True)):
            return [(lowest[i] + stride * j, options[i][j]) for i, j in enumerate(picks)]
        for i, pick in enumerate(picks):
            wanted[i] += (2 + wanted[i] // 2) * (pick == len(options[i]))


def _surplus(options: list[Service], targets: Targets, everywhere: Targets) -> Array:
    """Calls handled in time beyond the target, per offered call, for each choice.

    One more choice with perfect service stands for all those not computed yet. A best plan that
    does not pick it could not be improved by any of them.
    """
    level, abandonment, _, _, short = np.array([*options, Service(1, 0, 0, 0, 0)]).T
    counted = counted_share(targets.definition, abandonment, short)
    allowed = [not missed(option, everywhere) for option in options] + [True]
    return np.where(allowed, counted * (level - (targets.service_level or 0) + 2e-9), -np.inf)


def _costs(seconds: list[float]) -> list[int]:
    """The intervals' lengths as small whole numbers."""
    twelfths = [max(1, round(12 * length / max(seconds))) for length in seconds]
    unit = math.gcd(*twelfths)
    return [length // unit for length in twelfths]


def _cheapest(surpluses: list[Array], costs: list[int], budget: int) -> list[int]:
    """One choice for each interval, with no overall deficit, at the least cost."""
    best = np.append(0.0, np.full(budget, -np.inf))  # the largest surplus at each total cost
    choices = []
    for surplus, cost in zip(surpluses, costs, strict=True):
        ahead, choice = best + surplus[0], np.zeros(budget + 1, dtype=np.int16)
        for pick in range(1, min(len(surplus), budget // cost + 1)):
            spent = pick * cost
            value = best[:-spent] + surplus[pick]
            choice[spent:][value > ahead[spent:]] = pick
            np.maximum(ahead[spent:], value, out=ahead[spent:])
        best = ahead
        choices.append(choice)
    spent, picks = int(np.flatnonzero(best >= 0)[0]), []
    for choice, cost in zip(choices[::-1], costs[::-1], strict=True):
        picks.append(int(choice[spent]))
        spent -= picks[-1] * cost
    return picks[::-1]
