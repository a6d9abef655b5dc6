"""Run a centre from opening to closing, through intervals of changing volume and staffing."""

from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..model.checks import Array
from ..model.openings import Opening
from ..model.queue import Queue
from .callers import BLOCK, CallStream, EventChain, chain, pick
from .team import AgentHeap, SettledCalls

# What moving on to the next interval costs, counted in calls.
INTERVAL_EVENTS = 50


def expected_events(opening: Opening, queue: Queue) -> float:
    """About how much work one run of the opening is."""
    # The pace is linear in the rate, whether `with_rate` scales the calls or time itself.
    rate = queue.arrivals.rate
    full, half = (chain(queue.arrivals.with_rate(rate * scale)).pace for scale in (1, 0.5))
    paces = np.where(opening.rates > 0, full + 2 * (full - half) * (opening.rates / rate - 1), 0)
    return float(paces @ opening.seconds + (INTERVAL_EVENTS + opening.agents / 10).sum())


def runs(
    opening: Opening, queue: Queue, random: np.random.Generator, count: int, paced: bool = False
) -> Iterator[tuple[int, NDArray[np.intp], SettledCalls]]:
    """Blocks of calls from `count` runs, each with its run's number and its calls' intervals.

    A run starts empty. The last interval's agents stay until the queue is clear. If `paced`, an
    interval's handle time sets the pace of all work in it, and not the length of its own calls.
    """
    events_at = lru_cache(512)(lambda rate: chain(queue.arrivals.with_rate(rate)))
    changes = np.flatnonzero(np.diff(opening.agents))[::-1]
    clock = _WorkClock(opening)
    ends = clock.at(opening.ends) if paced else opening.ends
    staffing_changes = [(float(ends[i]), int(opening.agents[i + 1])) for i in changes]
    for run in range(count):
        team = AgentHeap(random, [0.0] * opening.agents[0], staffing_changes.copy())
        for arrival in _arrivals(opening, queue, events_at, random):
            places = opening.ends[:-1].searchsorted(arrival, side="right")
            patience = queue.patience.draw(random, len(arrival))
            if paced:
                calls = clock.serve(team, arrival, patience)
            else:
                calls = team.serve(
                    arrival, patience, random.exponential(opening.handle_times[places])
                )
            yield run, places, calls.rung(queue, random)


class _WorkClock:
    """A clock that counts handle times. By it every call takes 1 on average, whenever it is."""

    def __init__(self, opening: Opening) -> None:
        self.times, self.paces = np.append(0, opening.ends[:-1]), 1 / opening.handle_times
        self.readings = np.append(0, (opening.seconds * self.paces).cumsum()[:-1])

    def at(self, times: Array) -> Array:
        """Its readings. The last interval's pace holds for good."""
        i = self.times.searchsorted(times, side="right") - 1
        return self.readings[i] + (times - self.times[i]) * self.paces[i]

    def serve(self, team: AgentHeap, arrival: Array, patience: Array) -> SettledCalls:
        """`AgentHeap.serve`, by this clock. The calls' `work` stays in its units."""
        now = self.at(arrival)
        limits = self.at(arrival + patience) - now
        calls = team.serve(now, limits, team.random.standard_exponential(len(now)))
        i = self.readings.searchsorted(calls.next_free, side="right") - 1
        free = self.times[i] + (calls.next_free - self.readings[i]) / self.paces[i]
        virtual = np.where(calls.virtual > 0, free - arrival, 0)
        wait = np.minimum(virtual, patience)
        return replace(calls, arrival=arrival, next_free=free, virtual=virtual, wait=wait)


def _arrivals(
    opening: Opening, queue: Queue, events_at: Any, random: np.random.Generator
) -> Iterator[Array]:
    """Arrival times, gathered over intervals into blocks. A surge carries over between them."""
    callers = CallStream(random, pick(random, queue.arrivals.phase_shares))
    gathered, size = [np.zeros(0)], 0
    for end, rate in zip(opening.ends.tolist(), opening.rates.tolist(), strict=True):
        if rate == 0:
            callers = CallStream(random, pick(random, queue.arrivals.phase_shares), end)
            continue
        events: EventChain = events_at(rate)
        for block in callers.until(end, events):
            gathered.append(block)
            size += len(block) + INTERVAL_EVENTS
            if size >= BLOCK:
                yield np.concatenate(gathered)
                gathered, size = [np.zeros(0)], 0
    yield np.concatenate(gathered)
