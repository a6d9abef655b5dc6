"""The inverse of a steady state: the fewest agents with which a queue meets its targets."""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from .. import limits, work
from ..model.queue import Queue, fewest_stable_agents
from .fractional import between, crossing
from .targets import Service, Targets, unstaffed
from .uncertain import Solved
from .volumes import Volume

_ANCHORS = 6


class Staffed(NamedTuple):
    """So many agents, and what they give."""

    agents: float
    service: Service


@dataclass
class Search(ABC):
    """A bracket on the answer: `fails` agents miss a target, and `meets` agents meet them all."""

    queue: Queue
    targets: Targets
    volume: Volume
    guess: float
    step: int = 1
    width: int = 2  # counts to try in one round: a round costs far more than one more count in it
    fails: int = field(init=False)
    meets: int = limits.AGENTS + 1
    tried: dict[int, Service] = field(default_factory=dict)
    mean_waits: dict[int, float] = field(default_factory=dict)  # of all callers

    def __post_init__(self) -> None:
        self.fails = min(fewest_stable_agents(self.queue) - 1, limits.AGENTS)

    @abstractmethod
    def _proposed(self) -> np.ndarray:
        """Counts that are worth a try. They may lie outside the bracket."""

    def hint(self) -> float:
        """The answer, as a guess for queues with similar loads."""
        return self.meets

    def candidates(self) -> list[int]:
        """The counts to try next, to close the bracket."""
        counts = self._proposed()
        return sorted({min(max(int(count), self.fails + 1), self.meets - 1) for count in counts})

    def record(self, agents: int, service: Service, mean_wait: float) -> None:
        """Narrow the bracket with what so many agents give."""
        self.tried[agents], self.mean_waits[agents] = service, mean_wait
        if agents >= self.meets:
            return
        if self._missed(service):
            self.fails = agents
        else:
            self.meets = agents

    def _missed(self, service: Service) -> tuple[str, ...]:
        return self.volume.missed(service, self.targets)

    def whole(self) -> Staffed:
        """The answer in whole agents."""
        return Staffed(self.meets, self.tried[self.meets])

    def fraction(self) -> Staffed:
        """The answer between whole agents. It is whole if one fewer has no steady state."""
        fewer, high = self.meets - 1, self.tried[self.meets]
        if fewer in self.tried and "stability" not in self._missed(self.tried[fewer]):
            low = self.tried[fewer]
        elif fewer == 0 and self.queue.patience.stayers == 0:
            nobody = unstaffed(self.queue, self.targets)
            low = nobody._replace(asa=high.asa, occupancy=high.occupancy)
        else:
            return Staffed(float(self.meets), high)
        part = crossing(low, high, self.targets)
        if not 1e-9 < part < 1 - 1e-9:
            return Staffed(float(self.meets), high)
        return Staffed(fewer + part, Service(*between(low, high, fewer + part)))

    def unexplored(self) -> list[int]:
        """A count in each stretch below the answer in which a dip could still meet the targets."""
        counts, lowest = [], fewest_stable_agents(self.queue)
        for more, fewer in pairwise([*sorted(self.tried, reverse=True), lowest - 1]):
            if more > self.meets:
                continue
            if set(self._missed(self.tried[more])) - _can_worsen(self.queue, self.targets):
                break  # fewer agents are sure to miss that target too
            if more - fewer > 1 and fewer < lowest:
                counts.append(lowest)
            elif more - fewer > 1 and not self._missed(self._best_between(fewer, more)):
                counts.append((fewer + more) // 2)
        return counts

    def _best_between(self, fewer: int, more: int) -> Service:
        """Service that no count between these two can beat.

        More agents raise the share answered A and the share answered in time I. They lower the
        mean wait of all callers M, and the part Z of it that ends in a hang-up. So between the two,
        ASA = (M − Z)/A ≥ (M(more) − Z(fewer))/A(more), and I/A ≤ I(more)/A(fewer).
        That holds for the wait in the queue, so ringing is taken off first.
        """
        low, high = self.tried[fewer], self.tried[more]
        low_wait, high_wait = self.mean_waits[fewer], self.mean_waits[more]
        ring, kept = self.queue.ring_time, 1 - self.queue.ring_abandonment
        least, most = (max(1 - each.abandonment, 1e-12) / kept for each in (low, high))
        waited = high_wait - ring * most - low_wait + low.asa * least
        asa = ring + waited / most if low.asa < np.inf else 0
        gain = most / least if self.targets.definition == "answered" else 1
        return high._replace(asa=asa, service_level=high.service_level * gain)


class _WideSearch(Search):
    """For cheap counts: many at once, ever further apart until the bracket has two ends."""

    def _proposed(self) -> np.ndarray:
        reach = self.step * np.cumsum(np.arange(self.width) // 3 + 1)
        self.step *= 2
        if not self.tried:
            below, above = reach[: self.width // 3 + 1], reach[: self.width * 2 // 3 - 1]
            guess = min(max(round(self.guess), self.fails + 1), limits.AGENTS)
            return guess + np.concatenate([-below, [0], above])
        if self.meets - self.fails <= reach[-1]:
            return np.linspace(self.fails, self.meets, self.width + 2)[1:-1].round()
        return self.fails + reach if self.meets > limits.AGENTS else self.meets - reach


class _NewtonSearch(Search):
    """For when each count is dear: two neighbours point at the answer."""

    def hint(self) -> float:
        return self.fraction().agents if self.meets in self.tried else self.meets

    def _proposed(self) -> np.ndarray:
        if len(self.tried) > 1:
            self.guess = self._aim()
        # The first round must try two counts, both above the one that is known to fail.
        least = self.fails if self.tried else self.fails + 2
        more = max(math.ceil(self.guess), least)
        return np.array([more - 1, more])

    def _aim(self) -> float:
        """Where the last two neighbours point, or the bracket's middle if that is outside it."""
        top = self.meets
        if top > limits.AGENTS:
            top = min(top, 2 * self.fails + 2)
        last = next(reversed(self.tried))
        fewer = last - 1 if last - 1 in self.tried else last
        if fewer + 1 in self.tried:
            aim = fewer + crossing(self.tried[fewer], self.tried[fewer + 1], self.targets)
            if self.fails < aim < top:
                return aim
        return (self.fails + top) / 2


def _can_worsen(queue: Queue, targets: Targets) -> set[str]:
    """The figures that one more agent can make worse.

    In a surge, that agent answers long waits that would have ended as hang-ups. So a figure taken
    over answered calls alone can dip, rise and fall again.
    """
    if queue.arrivals.phases == 1 or queue.patience.stayers == 1:
        return set()
    return {"asa", "service_level"} if targets.definition == "answered" else {"asa"}


def settled_searches(
    queues: Sequence[Queue], targets: Targets, volume: Volume, solved: Solved | None = None
) -> list[Search]:
    """A finished search for each of some queues that differ in their rate and handle time.

    A few are searched from scratch, and the rest start from their neighbours' answers.
    """
    solved = {} if solved is None else solved  # Later rounds meet the same days again.
    kind = _NewtonSearch if volume.solves > 1 else _WideSearch
    loads = np.array([queue.erlangs for queue in queues])
    anchors = np.unique(loads.argsort()[np.linspace(0, len(loads) - 1, _ANCHORS).astype(int)])
    width, steps = max(6, 20 // len(anchors)), np.ceil(np.sqrt(loads) / 2)
    guesses = loads * (1 + volume.error)
    searches: dict[int, Search] = {
        i: kind(queues[i], targets, volume, guesses[i], step=steps[i], width=width)
        for i in anchors.tolist()
    }
    with work.stage(0, 0.2):
        _close_brackets(list(searches.values()), solved)
    known = sorted((loads[i], search.hint()) for i, search in searches.items())
    guesses = np.interp(loads, *zip(*known, strict=True))
    for i, queue in enumerate(queues):
        if i not in searches:
            searches[i] = kind(queue, targets, volume, guesses[i])
    with work.stage(0.2, 0.8):
        _close_brackets(list(searches.values()), solved)
    with work.stage(0.8, 1):
        while trials := [(s, count) for s in searches.values() for count in s.unexplored()]:
            _try(trials, solved)
    if any(search.meets > limits.AGENTS for search in searches.values()):
        raise limits.TooLarge(f"The targets need too many agents: the limit is {limits.AGENTS:,}.")
    return [searches[i] for i in range(len(queues))]


def _close_brackets(searches: list[Search], solved: Solved) -> None:
    """Advance all the searches together, so that each round is one batch."""
    done = 0.0
    while unsettled := [search for search in searches if search.meets - search.fails > 1]:
        half_the_rest = (1 + done) / 2
        with work.stage(done, half_the_rest):
            _try([(search, count) for search in unsettled for count in search.candidates()], solved)
        done = half_the_rest


def _try(trials: list[tuple[Search, int]], solved: Solved) -> None:
    first, _ = trials[0]
    queues = [replace(search.queue, agents=count) for search, count in trials]
    results = first.volume.services_and_waits(queues, first.targets, solved)
    for (search, count), (service, mean_wait) in zip(trials, results, strict=True):
        search.record(count, service, mean_wait)
