"""Draw the arrival times of any MAP, a block at a time."""

from bisect import bisect
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from .. import limits
from ..errors import Refusal
from ..model import checks
from ..model.arrivals import Arrivals
from ..model.checks import Array
from ..model.queue import Queue

BLOCK = 2**15


@dataclass(frozen=True)
class EventChain:
    """A MAP as a chain of events. With m phases, event j leads to phase j mod m, and is a call
    if j ≥ m."""

    odds: list[list[float]]  # after each event, the cumulative chances of the next
    speeds: Array  # events per unit of time in each phase
    pace: float  # the same in the long run


def chain(arrivals: Arrivals) -> EventChain:
    """A MAP's events: the off-diagonal rates of C, then all those of D, as chances by phase."""
    moves = arrivals.C - np.diag(arrivals.C.diagonal())
    rates = np.hstack([moves, arrivals.D]).cumsum(axis=1)
    speeds = rates[:, -1]
    odds = (rates / speeds[:, None]).tolist()
    # The next event depends on the phase alone, whether or not a call led to it.
    return EventChain(odds + odds, speeds, pace=speeds @ arrivals.phase_shares)


@dataclass
class CallStream:
    """A stream of calls that has been drawn up to `clock`, where it is in `phase`."""

    random: np.random.Generator
    phase: int
    clock: float = 0.0

    def until(self, end: float, events: EventChain) -> Iterator[Array]:
        """Blocks of arrival times, which may be empty, up to `end`."""
        phases = len(events.speeds)
        while self.clock < end:
            count = int(min(1.1 * events.pace * (end - self.clock) + 16, BLOCK))
            path = self._walk(events, count)
            stays = self.random.standard_exponential(count) / events.speeds[path[:-1] % phases]
            times = self.clock + stays.cumsum()
            # The time to the next event has no memory, so what lies past the end can be dropped.
            kept = int(times.searchsorted(end))
            self.phase = int(path[kept]) % phases
            self.clock = end if kept < count else float(times[-1])
            yield times[:kept][path[1 : kept + 1] >= phases]

    def _walk(self, events: EventChain, count: int) -> Any:
        if len(events.speeds) == 1:
            return np.ones(count + 1, dtype=int)
        odds, event = events.odds, self.phase
        path = [event := bisect(odds[event], u) for u in self.random.random(count).tolist()]
        return np.frombuffer(bytes([self.phase]) + bytes(path), dtype=np.uint8)


def pick(random: np.random.Generator, shares: Any) -> int:
    """One index, with the chances in `shares`."""
    total = np.cumsum(shares)
    return int(total.searchsorted(random.random() * total[-1], side="right"))


def seeded(queue: Queue, seed: int) -> np.random.Generator:
    """The random numbers for one simulation of `queue`."""
    if not isinstance(queue, Queue):
        raise Refusal(f"The queue must be a Queue, not {type(queue).__name__}.")
    if isinstance(seed, bool) or not isinstance(seed, int | np.integer) or seed < 0:
        raise Refusal("The seed must be a whole number of at least 0.")
    return np.random.default_rng(seed)


def replication_count(replications: int, fewest: int = 1) -> int:
    """A whole number of replications, from `fewest` up to the limit."""
    return checks.whole("number of replications", replications, fewest, limits.REPLICATIONS)


def enforce_events(events: float) -> None:
    """Refuse a run that expects more calls and phase changes than the limit."""
    limits.enforce("calls and phase changes to simulate", events, limits.SIMULATED_EVENTS)
