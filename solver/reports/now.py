"""From what a wallboard shows: when the queue clears, the help that it takes, and the next hour."""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ..errors import Refusal
from ..evaluation.targets import Targets
from ..model.queue import Queue, fewest_stable_agents
from ..model.start import Start, starting_phases, waits_so_far
from ..over_time.accuracy import FEW_ANSWERED
from ..over_time.chain import Chain
from ..over_time.prospects import Transient
from ..over_time.transient import clearing, transient
from ..planning.extra_agents import SURE, extra_agents
from ..scenario import Scenario

_WHOLE_MINUTES, _MINUTES = np.linspace(0, 60, 61), np.linspace(0, 60, 121)


def named_phase(queue: Queue, name: str) -> list[float] | None:
    """A start's `phase`. "calm" is the one with the fewest calls, and "surge" that with the most.

    It is None for "unknown", and where the calls have no surges.
    """
    if name == "unknown" or not queue.arrivals.has_surges:
        return None
    rates = queue.arrivals.D.sum(axis=1)
    return np.eye(len(rates))[rates.argmin() if name == "calm" else rates.argmax()].tolist()


class Clearing(NamedTuple):
    """The whole minutes within which a queue clears half the time, and 9 times in 10.

    Args:
        likely: The minutes for half the time, or None if that is past `end`.
        sure: The same for 9 times in 10.
        end: The seconds that were looked ahead.
        chance: That the queue has cleared by then, from 0 to 1.

    Example:
        >>> from solver.reports import Clearing
        >>> Clearing.of(minutes=[1, 2, 3], percent=[20, 55, 75])
        Clearing(likely=2, sure=None, end=180.0, chance=0.75)
    """

    likely: int | None
    sure: int | None
    end: float
    chance: float

    @classmethod
    def of(cls, minutes: ArrayLike, percent: ArrayLike) -> "Clearing":
        """From the chance of having cleared by each of some rising times."""
        times, chances = np.asarray(minutes), np.asarray(percent) / 100
        reached = (times[chances >= share] for share in (0.5, SURE))
        likely, sure = (math.ceil(each[0]) if each.size else None for each in reached)
        return cls(likely, sure, 60 * float(times[-1]), float(chances[-1]))


class Hour(NamedTuple):
    """The mean queue over the next hour, and the calls `lost`: without help, then with any.

    Calls lost are the hang-ups to come among those who are waiting now or arrive in the hour.
    """

    table: pd.DataFrame
    lost: list[float]


class Now:
    """A centre from a `Start` with callers waiting, and when that queue `clears` with no help.

    Args:
        queue: The centre, with the agents who are on the phones now.
        start: What the wallboard shows. A longest wait that no caller would bear is refused.

    Attributes:
        clears: The `Clearing` of that queue.
        rate: The calls a second at the start.
        agents_to_hold: The fewest that keep the queue from growing without bound.
        holding_on: The share of callers who would wait as long as the longest has.

    Example:
        >>> from solver import Queue, Start, arrivals
        >>> from solver.reports import Now
        >>> now = Now(Queue(arrivals.poisson(100 / 1800), 14, 180), Start(waiting=10))
        >>> now.clears.likely, now.agents_to_hold
        (7, 11)
        >>> now.extra_agents(deadline=300, joining_at=0)
        4
    """

    def __init__(self, queue: Queue, start: Start) -> None:
        self.queue, self.start = queue, start
        try:
            waits = waits_so_far(queue, start)
        except Refusal:
            raise Refusal(
                f"Somebody has waited {start.longest_wait:,g} s, but with the patience that is set "
                "every caller hangs up before then. Check the longest wait, or raise the patience."
            ) from None
        self.holding_on = float(queue.patience.survival(waits[0])) if waits.size else 1.0
        self.rate = float(starting_phases(queue, start) @ queue.arrivals.D.sum(axis=1))
        self.agents_to_hold = fewest_stable_agents(queue)
        self._chain = chain = Chain.of(queue, start, 3600)
        times = 60 * _WHOLE_MINUTES
        self._cleared = chain.clearing(times) if chain else clearing(queue, times, start)
        self.clears = Clearing.of(_WHOLE_MINUTES, 100 * self._cleared)

    @staticmethod
    def start_of(scenario: Scenario) -> Start:
        """The start in a link to the Right now page."""
        asked = scenario.settings
        phase = named_phase(scenario.queue, asked["phase"])
        return Start(phase=phase, waiting=asked["waiting"], longest_wait=asked["longest_wait"])

    def extra_agents(self, deadline: float, joining_at: float) -> int | None:
        """The fewest who, from `joining_at` on, clear the queue by `deadline` 9 times in 10.

        Both are in seconds from now. It is 0 if nobody is waiting, and None if no number would do
        it, as when they come too late.
        """
        if not self.start.waiting:
            return 0
        known = self._cleared[deadline == 60 * _WHOLE_MINUTES]
        (alone,) = known if known.size else clearing(self.queue, deadline, self.start)
        return extra_agents(self.queue, self.start, deadline, joining_at, alone)

    def next_hour(self, extra: int = 0, joining_at: float = 0) -> Hour:
        """The queue with no help, and with any `extra` agents who join in `joining_at` seconds."""
        table, lost = pd.DataFrame({"Minutes from now": _MINUTES}), []
        for name, (helpers, joining) in _cases(extra, joining_at).items():
            if self._chain and joining_at <= 3600:
                waiting, calls = self._chain.backlog(60 * _MINUTES, helpers, joining)
            else:
                ahead = _ahead(self.queue, self.start, helpers, joining)
                waiting, calls = ahead.mean_queue, ahead.calls_lost[-1]
            table[f"Callers waiting{name}"] = waiting
            lost.append(float(calls))
        return Hour(table, lost)

    def service(self, targets: Targets, extra: int = 0, joining_at: float = 0) -> pd.DataFrame:
        """The ASA and the service level of those who call at each time of that hour."""
        table = pd.DataFrame({"Minutes from now": _MINUTES})
        for name, (helpers, joining) in _cases(extra, joining_at).items():
            ahead = _ahead(self.queue, self.start, helpers, joining)
            # A figure among the answered calls does not exist while hardly any is answered.
            answered = np.where(1 - ahead.p_abandon > FEW_ANSWERED, 1, np.nan)
            level = 100 * ahead.service_level(targets.within, targets.definition)
            table[f"ASA{name} (s)"] = ahead.mean_wait_served * answered
            if targets.definition == "answered":
                level = level * answered
            table[f"Service level{name} (%)"] = level
        return table


def _cases(extra: int, joining_at: float) -> dict[str, tuple[int, float]]:
    """The extra agents and when they join, by the words that a column's header gains."""
    cases = {"": (0, 0.0)}
    if extra:
        cases[" with help"] = extra, joining_at
    return cases


@lru_cache(8)
def _ahead(queue: Queue, start: Start, extra: int, joining_at: float) -> Transient:
    return transient(queue, 60 * _MINUTES, start, extra_agents=extra, joining_at=joining_at)
