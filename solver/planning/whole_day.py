"""Meet the service level over a whole day, with the fewest agent-hours.

Service level is S-shaped in the agents, so adding agents greedily can miss the best plan. This is
a knapsack with one choice for each interval, solved by dynamic programming over the agent-hours.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .. import limits
from ..evaluation.evaluator import Evaluator
from ..evaluation.need import Staffed
from ..evaluation.targets import NO_CALLS, Service, Targets, counted_share
from ..evaluation.uncertain import Solved
from ..model.checks import Array
from ..model.queue import Queue

# A day whose peak is below twice this is searched agent by agent, a larger one in bigger strides.
_COUNTS = 100


class Interval(NamedTuple):
    queue: Queue
    seconds: float
    calls: float


def pooled(
    day: Sequence[Interval], evaluator: Evaluator, targets: Targets, in_each_interval: Targets
) -> list[Staffed]:
    """Agents and service for each interval, so that the day as a whole meets the service level of
    `targets`, and every interval meets those `in_each_interval`."""
    return _Knapsack(day, evaluator, targets, in_each_interval).cheapest()


@dataclass
class _Knapsack:
    day: Sequence[Interval]
    evaluator: Evaluator
    targets: Targets
    in_each_interval: Targets
    solved: Solved = field(default_factory=dict)

    def cheapest(self) -> list[Staffed]:
        queues = [interval.queue for interval in self.day]
        alone = replace(self.evaluator, fractional=False).needs(queues, self.targets, self.solved)
        floors = self.evaluator.needs(queues, self.in_each_interval, self.solved)
        each = [int(need.agents) for need in alone]
        least = np.minimum([math.ceil(need.agents) for need in floors], each).tolist()
        options, picks = self._whole_agents(least, each)
        whole = [known[pick] for known, pick in zip(options, picks, strict=True)]
        if not self.evaluator.fractional:
            return whole
        ladders = [self._ladder(foot, known) for foot, known in zip(floors, options, strict=True)]
        return min(whole, self._fractions(ladders), key=self._agent_seconds)

    def _agent_seconds(self, plan: list[Staffed]) -> float:
        return np.dot([each.agents for each in plan], [each.seconds for each in self.day])

    def _allowed(self, service: Service) -> bool:
        return not self.evaluator.missed(service, self.in_each_interval)

    def _ladder(self, foot: Staffed, options: list[Staffed]) -> list[Staffed]:
        above = [each for each in options if each.agents > foot.agents]
        return [foot, *(each for each in above if self._allowed(each.service))]

    def _whole_agents(
        self, least: list[int], each: list[int]
    ) -> tuple[list[list[Staffed]], list[int]]:
        """The choices that were computed for each interval, from `least` up, and the best of them.

        `each` has the agents with which every interval meets the day's target by itself.
        """
        day, stride = self.day, max(1, max(each) // _COUNTS)
        # The interval-by-interval plan is among the choices, so the result is never worse than it.
        strides_down = [(n - low) // stride for n, low in zip(each, least, strict=True)]
        lowest = [n - down * stride for n, down in zip(each, strides_down, strict=True)]
        costs = _costs([interval.seconds for interval in day])
        budget = sum(cost * down for cost, down in zip(costs, strides_down, strict=True))
        options: list[list[Staffed]] = [[] for _ in day]
        wanted = [down + 3 for down in strides_down]
        most = [(limits.AGENTS - low) // stride + 1 for low in lowest]
        while True:
            fresh = [
                (i, replace(day[i].queue, agents=lowest[i] + stride * j))
                for i in range(len(day))
                for j in range(len(options[i]), min(wanted[i], most[i]))
            ]
            queues = [queue for _, queue in fresh]
            found = self.evaluator.long_run(queues, self.targets, self.solved)
            for (i, queue), service in zip(fresh, found, strict=True):
                options[i].append(Staffed(queue.agents, service))
            surpluses = [self._surpluses(day[i], options[i])[: most[i]] for i in range(len(day))]
            picks = _cheapest(surpluses, costs, budget)
            unknown = [i for i, pick in enumerate(picks) if pick == len(options[i])]
            if not unknown:
                return options, picks
            for i in unknown:
                wanted[i] += 2 + wanted[i] // 2

    def _surpluses(self, interval: Interval, options: list[Staffed]) -> Array:
        """Each choice's surplus, or −∞ if it is not allowed.

        One more choice with perfect service stands for all those not computed yet. A best plan
        that does not pick it could not be improved by any of them.
        """
        given = [*(each.service for each in options), NO_CALLS]
        allowed = [self._allowed(service) for service in given]
        return np.where(allowed, _surplus(interval, given, self.targets), -np.inf)

    def _fractions(self, ladders: list[list[Staffed]]) -> list[Staffed]:
        """From each ladder's foot, always take the climb that gains most for each agent-hour, and
        stop part of the way up the one that meets the day's target. Where the gains diminish, as
        they do above any usual floor, no plan is cheaper."""
        day = self.day
        counts = [np.array([rung.agents for rung in ladder]) for ladder in ladders]
        gains = [
            _surplus(interval, [rung.service for rung in ladder], self.targets)
            for interval, ladder in zip(day, ladders, strict=True)
        ]

        def best_climb(i: int, rung: int) -> _Climb:
            above = slice(rung + 1, None)
            rise = (gains[i][above] - gains[i][rung]) / (counts[i][above] - counts[i][rung])
            if not rise.size:
                return _Climb(-np.inf, rung)
            return _Climb(rise.max() / day[i].seconds, rung + 1 + int(rise.argmax()))

        at, climbs = [0] * len(day), [best_climb(i, 0) for i in range(len(day))]
        plan = [ladder[0] for ladder in ladders]
        lacking = -sum(gain[0] for gain in gains)
        while lacking > 0:
            i = max(range(len(day)), key=lambda i: climbs[i].gain)
            wanted, top = gains[i][at[i]] + lacking, climbs[i].top
            if gains[i][top] >= wanted:
                plan[i] = self._part_way(day[i], plan[i], ladders[i][top].agents, wanted)
                break
            at[i], plan[i], climbs[i] = top, ladders[i][top], best_climb(i, top)
            lacking = wanted - gains[i][top]
        return plan

    def _part_way(self, interval: Interval, foot: Staffed, top: float, wanted: float) -> Staffed:
        """The fewest agents above `foot`, to a thousandth, whose surplus is at least `wanted`."""
        counts = list(range(math.floor(foot.agents) + 1, int(top) + 1))
        queues = [replace(interval.queue, agents=count) for count in counts]
        given = self.evaluator.long_run(queues, self.targets)
        first = int(np.argmax(_surplus(interval, given, self.targets) >= wanted))
        fewer, low = (counts[first - 1], given[first - 1]) if first else foot
        parts = np.linspace(0, 1, 1001)[1:-1, None]
        mixed = [*((1 - parts) * low + parts * given[first]), given[first]]
        step = int(np.argmax(_surplus(interval, mixed, self.targets) >= wanted))
        return Staffed(fewer + (counts[first] - fewer) * (step + 1) / 1000, Service(*mixed[step]))


class _Climb(NamedTuple):
    gain: float  # calls in time, for each agent-second
    top: int  # the rung that it reaches


def _surplus(interval: Interval, given: ArrayLike, targets: Targets) -> Array:
    """The calls handled in time beyond the target, with each of these services."""
    service = Service(*np.transpose(given))
    counted = counted_share(targets.definition, service.abandonment, service.short_abandons)
    return interval.calls * counted * (service.service_level - (targets.service_level or 0) + 2e-9)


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
