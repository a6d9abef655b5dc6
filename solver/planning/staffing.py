"""The fewest agents that meet a set of targets."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import Any

import numpy as np

from .. import limits, work
from ..errors import Refusal
from ..evaluation.fractional import between, crossing
from ..evaluation.targets import Service, Targets, missed, require_reachable, unstaffed
from ..evaluation.uncertain import Solved, checked_error, expected_and_waits
from ..model import checks
from ..model.queue import Queue, fewest_stable_agents

_ANCHORS = 6


def required_agents(
    queue: Queue, targets: Targets, *, fractional: bool = False, forecast_error: float = 0
) -> Any:
    """The fewest agents that meet every target. `queue.agents` is ignored.

    When callers hang up, the answer can lie below the offered load. If `fractional`, it lies
    where the figures, interpolated between whole agents, reach the targets. With a
    `forecast_error`, such as 0.1, the targets are met over many days whose calls miss by so much.
    """
    return staff([queue], targets, forecast_error, fractional)[0][0]


def scheduled_agents(agents: int, shrinkage: float = 0) -> int:
    """How many to schedule so that `agents` are on the phones when `shrinkage` of them are not."""
    agents = checks.whole("number of agents", agents)
    if checks.share("shrinkage", shrinkage) == 1:
        raise Refusal("The shrinkage must be below 100%, or nobody is on the phones.")
    return math.ceil(agents / (1 - shrinkage) * (1 - 1e-12))  # 21 / 0.7 is 30.000000000000004


@dataclass
class _Search:
    """A bracket on the answer: `fails` agents miss a target, and `meets` agents meet them all."""

    queue: Queue
    targets: Targets
    error: float  # of the forecast
    solved: Solved | None
    guess: float
    step: int
    width: int  # counts to try in one round: a round costs far more than one more count in it
    fails: int = field(init=False)
    meets: int = limits.AGENTS + 1
    tried: dict[int, tuple[Service, float]] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.fails = min(fewest_stable_agents(self.queue) - 1, limits.AGENTS)

    def missed(self, service: Service) -> tuple[str, ...]:
        """The figures that miss their targets."""
        return missed(service, self.targets, self.error)

    def candidates(self) -> list[int]:
        """The counts to try next, to close the bracket."""
        counts = self._aimed() if self.error else self._spread()
        return sorted({min(max(int(count), self.fails + 1), self.meets - 1) for count in counts})

    def _spread(self) -> np.ndarray:
        """Many counts at once, ever further apart until the bracket has two ends."""
        reach = self.step * np.cumsum(np.arange(self.width) // 3 + 1)
        self.step *= 2
        if not self.tried:
            below, above = reach[: self.width // 3 + 1], reach[: self.width * 2 // 3 - 1]
            guess = min(max(round(self.guess), self.fails + 1), limits.AGENTS)
            return guess + np.concatenate([-below, [0], above])
        if self.meets - self.fails <= reach[-1]:
            return np.linspace(self.fails, self.meets, self.width + 2)[1:-1].round()
        return self.fails + reach if self.meets > limits.AGENTS else self.meets - reach

    def _aimed(self) -> np.ndarray:
        """Newton's method, for when each count is dear: two neighbours point at the answer."""
        if len(self.tried) > 1:
            last = next(reversed(self.tried))
            fewer = last - (last - 1 in self.tried)
            aim = np.inf
            if fewer + 1 in self.tried:
                aim = fewer + crossing(self.tried[fewer][0], self.tried[fewer + 1][0], self.targets)
            top = min(self.meets, 2 * self.fails + 2) if self.meets > limits.AGENTS else self.meets
            self.guess = aim if self.fails < aim < top else (self.fails + top) / 2
        more = max(math.ceil(self.guess), self.fails + 2 * (not self.tried))
        return np.array([more - 1, more])

    def fraction(self) -> tuple[float, Service]:
        """The answer between whole agents. It is whole if one fewer has no steady state."""
        fewer, more = self.meets - 1, self.tried[self.meets][0]
        if fewer in self.tried and (self.error or self.tried[fewer][0].asa < np.inf):
            low = self.tried[fewer][0]
        elif fewer == 0 and self.queue.patience.stayers == 0:
            low = unstaffed(self.queue, self.targets)._replace(
                asa=more.asa, occupancy=more.occupancy
            )
        else:
            return float(self.meets), more
        part = crossing(low, more, self.targets)
        agents = fewer + (part if 1e-9 < part < 1 - 1e-9 else 1.0)
        return agents, more if agents == self.meets else Service(*between(low, more, agents))

    def unexplored(self) -> list[int]:
        """A count in each stretch below the answer in which a dip could still meet the targets."""
        counts, lowest = [], fewest_stable_agents(self.queue)
        for more, fewer in pairwise([*sorted(self.tried, reverse=True), lowest - 1]):
            if more > self.meets:
                continue
            if set(self.missed(self.tried[more][0])) - _can_worsen(self.queue, self.targets):
                break  # fewer agents are sure to miss that target too
            if more - fewer > 1 and fewer < lowest:
                counts.append(lowest)
            elif more - fewer > 1 and not self.missed(self._best_between(fewer, more)):
                counts.append((fewer + more) // 2)
        return counts

    def _best_between(self, fewer: int, more: int) -> Service:
        """Service that no count between these two can beat.

        More agents raise the share answered A and the share answered in time I. They lower the
        mean wait of all callers M, and the part Z of it that ends in a hang-up. So between the two,
        ASA = (M − Z)/A ≥ (M(more) − Z(fewer))/A(more), and I/A ≤ I(more)/A(fewer).
        That holds for the wait in the queue, so ringing is taken off first.
        """
        (low, low_wait), (high, high_wait) = self.tried[fewer], self.tried[more]
        ring, kept = self.queue.ring_time, 1 - self.queue.ring_abandonment
        least, most = (max(1 - each.abandonment, 1e-12) / kept for each in (low, high))
        waited = high_wait - ring * most - low_wait + low.asa * least
        asa = ring + waited / most if low.asa < np.inf else 0
        gain = most / least if self.targets.definition == "answered" else 1
        return high._replace(asa=asa, service_level=high.service_level * gain)


def _can_worsen(queue: Queue, targets: Targets) -> set[str]:
    """The figures that one more agent can make worse.

    In a surge, that agent answers long waits that would have ended as hang-ups. So a figure taken
    over answered calls alone can dip, rise and fall again.
    """
    if queue.arrivals.phases == 1 or queue.patience.stayers == 1:
        return set()
    return {"asa", "service_level"} if targets.definition == "answered" else {"asa"}


def staff(
    queues: Sequence[Queue],
    targets: Targets,
    forecast_error: float = 0,
    fractional: bool = False,
    solved: Solved | None = None,
) -> list[tuple[Any, Service]]:
    """The required agents and their service, for queues that differ in volume and handle time.

    A few are searched from scratch, and the rest start from their neighbours' answers.
    """
    require_reachable(queues[0], targets)
    error = checked_error(queues[0], targets, forecast_error)
    solved = {} if solved is None else solved  # Later rounds meet the same days again.
    loads = np.array([queue.erlangs for queue in queues])
    anchors = np.unique(loads.argsort()[np.linspace(0, len(loads) - 1, _ANCHORS).astype(int)])
    width, steps = max(6, 20 // len(anchors)), np.ceil(np.sqrt(loads) / 2)
    searches = {
        int(i): _Search(queues[i], targets, error, solved, loads[i] * (1 + error), steps[i], width)
        for i in anchors
    }
    with work.stage(0, 0.2):
        _run(list(searches.values()))
    known = sorted(
        (loads[i], s.fraction()[0] if error and s.meets in s.tried else s.meets)
        for i, s in searches.items()
    )
    guesses = np.interp(loads, *zip(*known, strict=True))
    for index, queue in enumerate(queues):
        if index not in searches:
            searches[index] = _Search(queue, targets, error, solved, guesses[index], 1, 2)
    with work.stage(0.2, 0.8):
        _run(list(searches.values()))
    with work.stage(0.8, 1):
        while trials := [(s, count) for s in searches.values() for count in s.unexplored()]:
            _try(trials)
    found = [searches[index] for index in range(len(queues))]
    if any(search.meets > limits.AGENTS for search in found):
        raise limits.TooLarge(f"The targets need too many agents: the limit is {limits.AGENTS:,}.")
    return [s.fraction() if fractional else (s.meets, s.tried[s.meets][0]) for s in found]


def _run(searches: list[_Search]) -> None:
    """Advance all the searches together, so that each round is one batch."""
    done = 0.0
    while unsettled := [search for search in searches if search.meets - search.fails > 1]:
        with work.stage(done, done := (1 + done) / 2):
            _try([(search, count) for search in unsettled for count in search.candidates()])


def _try(trials: list[tuple[_Search, int]]) -> None:
    queues, first = [replace(s.queue, agents=count) for s, count in trials], trials[0][0]
    results = expected_and_waits(queues, first.targets, first.error, first.solved)
    for (search, count), result in zip(trials, results, strict=True):
        search.tried[count] = result
        if count < search.meets and search.missed(result[0]):
            search.fails = count
        elif count < search.meets:
            search.meets = count
