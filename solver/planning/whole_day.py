"""Meet the service level over a whole day, with the fewest agent-hours.

Service level is S-shaped in the agents, so adding agents greedily can miss the best plan. This is
a knapsack with one choice for each interval, solved by dynamic programming over the agent-hours.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .. import limits
from ..evaluation.targets import Service, Targets, counted_share, missed
from ..evaluation.uncertain import Solved, expected
from ..model.checks import Array
from ..model.queue import Queue
from .staffing import staff

# A day whose peak is below twice this is searched agent by agent, a larger one in bigger strides.
_COUNTS = 100

Choice = tuple[float, Service]  # so many agents, and what they give


class Interval(NamedTuple):
    queue: Queue
    seconds: float
    calls: float


def pooled(
    day: Sequence[Interval],
    targets: Targets,
    floor: float,
    forecast_error: float = 0,
    fractional: bool = False,
) -> list[Choice]:
    """Agents and service for each interval. `floor` and the other targets hold in every one."""
    queues, everywhere = [interval.queue for interval in day], replace(targets, service_level=floor)
    solved: Solved = {}
    each = [count for count, _ in staff(queues, targets, forecast_error, solved=solved)]
    floors = staff(queues, everywhere, forecast_error, fractional, solved)
    least = np.minimum([math.ceil(count) for count, _ in floors], each).tolist()
    options, picks = _whole_agents(day, targets, everywhere, forecast_error, solved, least, each)
    whole = [known[pick] for known, pick in zip(options, picks, strict=True)]
    if not fractional:
        return whole
    ladders = [
        [low, *(o for o in known if o[0] > low[0] and not missed(o[1], everywhere, forecast_error))]
        for low, known in zip(floors, options, strict=True)
    ]
    plans = [whole, _fractions(day, targets, forecast_error, ladders)]
    return min(plans, key=lambda plan: np.dot([n for n, _ in plan], [i.seconds for i in day]))


def _whole_agents(
    day: Sequence[Interval],
    targets: Targets,
    everywhere: Targets,
    error: float,
    solved: Solved,
    least: list[int],
    each: list[int],
) -> tuple[list[list[Choice]], list[int]]:
    """The choices that were computed for each interval, from `least` up, and the best of them."""
    stride = max(1, max(each) // _COUNTS)
    # The interval-by-interval plan is among the choices, so the result is never worse than it.
    lowest = [n - (n - low) // stride * stride for n, low in zip(each, least, strict=True)]
    costs = _costs([interval.seconds for interval in day])
    options: list[list[Choice]] = [[] for _ in day]
    wanted = [(n - low) // stride + 3 for n, low in zip(each, lowest, strict=True)]
    budget = sum(cost * (count - 3) for cost, count in zip(costs, wanted, strict=True))
    most = [(limits.AGENTS - low) // stride + 1 for low in lowest]
    while True:
        fresh = [
            (i, replace(day[i].queue, agents=lowest[i] + stride * j))
            for i in range(len(day))
            for j in range(len(options[i]), min(wanted[i], most[i]))
        ]
        found = expected([queue for _, queue in fresh], targets, error, solved)
        for (i, queue), service in zip(fresh, found, strict=True):
            options[i].append((queue.agents, service))
        surpluses = []
        for interval, known, count in zip(day, options, most, strict=True):
            # One more choice with perfect service stands for all those not computed yet. A best
            # plan that does not pick it could not be improved by any of them.
            given = [*(service for _, service in known), Service(1, 0, 0, 0, 0)]
            allowed = [not missed(service, everywhere, error) for service in given]
            surpluses.append(np.where(allowed, _surplus(interval, given, targets), -np.inf)[:count])
        picks = _cheapest(surpluses, costs, budget)
        if all(pick < len(known) for pick, known in zip(picks, options, strict=True)):
            return options, picks
        for i, pick in enumerate(picks):
            wanted[i] += (2 + wanted[i] // 2) * (pick == len(options[i]))


def _fractions(
    day: Sequence[Interval], targets: Targets, error: float, ladders: list[list[Choice]]
) -> list[Choice]:
    """From each ladder's foot, always take the climb that gains most for each agent-hour, and stop
    part of the way up the one that meets the day's target. Where the gains diminish, as they do
    above any usual floor, no plan is cheaper."""
    counts = [np.array([count for count, _ in ladder]) for ladder in ladders]
    gains = [
        _surplus(i, [s for _, s in rungs], targets) for i, rungs in zip(day, ladders, strict=True)
    ]

    def best_climb(i: int, rung: int) -> tuple[float, int]:
        rise = (gains[i][rung + 1 :] - gains[i][rung]) / (counts[i][rung + 1 :] - counts[i][rung])
        return (
            (rise.max() / day[i].seconds, rung + 1 + int(rise.argmax()))
            if rise.size
            else (-np.inf, rung)
        )

    at, climbs = [0] * len(day), [best_climb(i, 0) for i in range(len(day))]
    lacking = -sum(gain[0] for gain in gains)
    while lacking > 0:
        i = max(range(len(day)), key=lambda i: climbs[i][0])
        wanted, top = gains[i][at[i]] + lacking, climbs[i][1]
        if gains[i][top] >= wanted:
            plan = [ladder[rung] for ladder, rung in zip(ladders, at, strict=True)]
            plan[i] = _part_way(day[i], targets, error, plan[i], ladders[i][top][0], wanted)
            return plan
        at[i], climbs[i], lacking = top, best_climb(i, top), wanted - gains[i][top]
    return [ladder[rung] for ladder, rung in zip(ladders, at, strict=True)]


def _part_way(
    interval: Interval, targets: Targets, error: float, foot: Choice, top: float, wanted: float
) -> Choice:
    """The fewest agents above `foot`, to a thousandth, whose surplus is at least `wanted`."""
    counts = list(range(math.floor(foot[0]) + 1, int(top) + 1))
    given = expected([replace(interval.queue, agents=n) for n in counts], targets, error)
    first = int(np.argmax(_surplus(interval, given, targets) >= wanted))
    fewer, low = (counts[first - 1], given[first - 1]) if first else foot
    parts = np.linspace(0, 1, 1001)[1:-1, None]
    mixed = [*((1 - parts) * low + parts * given[first]), given[first]]
    step = int(np.argmax(_surplus(interval, mixed, targets) >= wanted))
    return fewer + (counts[first] - fewer) * (step + 1) / 1000, Service(*mixed[step])


def _surplus(interval: Interval, given: ArrayLike, targets: Targets) -> Array:
    """The calls handled in time beyond the target, with each of these services."""
    level, abandonment, _, _, short = np.transpose(given)
    counted = counted_share(targets.definition, abandonment, short)
    return interval.calls * counted * (level - (targets.service_level or 0) + 2e-9)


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
