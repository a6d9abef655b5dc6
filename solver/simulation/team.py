"""The agents, as a heap of the times at which each is next free."""

import math
from dataclasses import dataclass, field, replace
from heapq import heapify, heapreplace

import numpy as np
from numpy.typing import NDArray

from ..model.checks import Array
from ..model.queue import Queue


@dataclass(frozen=True)
class SettledCalls:
    """What became of a block of calls, in order of arrival."""

    arrival: Array
    next_free: Array  # when the first agent was to be free, as the caller arrived
    virtual: Array  # the wait for an agent that the caller faced
    wait: Array  # until the answer or the hang-up
    answered: NDArray[np.bool_]
    work: Array  # the agent's time that the call took, ringing included

    def rung(self, queue: Queue, random: np.random.Generator) -> "SettledCalls":
        """The same calls, once the phone has rung for those that reached an agent."""
        lost = queue.ring_abandonment
        held = random.random(len(self.wait)) >= lost if lost else True
        wait = self.wait + queue.ring_time * self.answered
        return replace(self, wait=wait, answered=self.answered & held)


@dataclass
class AgentHeap:
    """Agents who answer in order of arrival.

    No caller is overtaken, so each one's fate is settled on arrival and no queue is kept.
    `staffing_changes` lists the coming changes of staffing as (time, agents), the latest first.
    """

    random: np.random.Generator
    free: list[float]
    staffing_changes: list[tuple[float, int]] = field(default_factory=list)

    def __post_init__(self) -> None:
        self._staff(self.free)

    def serve(self, arrival: Array, patience: Array, handle_time: Array) -> SettledCalls:
        """Settle a block of calls that follows the last block, and move the agents on.

        The arrays are [call], in order of arrival. A caller is answered if an agent is free, or
        comes free strictly within their patience.
        """
        free, change, seen = self.free, self._next_change(), []
        for now, limit, work in zip(
            arrival.tolist(), patience.tolist(), handle_time.tolist(), strict=True
        ):
            while (turn := free[0]) > change or now > change:
                free, change = self._change_staffing(), self._next_change()
            seen.append(turn)
            if turn <= now:
                heapreplace(free, now + work)
            elif turn - now < limit:
                heapreplace(free, turn + work)
        next_free = np.array(seen)
        virtual = np.maximum(next_free - arrival, 0)
        answered = (virtual == 0) | (virtual < patience)
        wait = np.minimum(virtual, patience)
        return SettledCalls(
            arrival, next_free, virtual, wait, answered, work=handle_time * answered
        )

    def _next_change(self) -> float:
        return self.staffing_changes[-1][0] if self.staffing_changes else math.inf

    def _change_staffing(self) -> list[float]:
        """Agents leave whatever they are doing; the call in hand is finished off the books."""
        time, agents = self.staffing_changes.pop()
        on_duty = [free for free in self.free if free < math.inf]
        if agents < len(on_duty):
            self._staff(self.random.permutation(on_duty)[:agents].tolist())
        else:
            self._staff(on_duty + [time] * (agents - len(on_duty)))
        return self.free

    def _staff(self, free: list[float]) -> None:
        # With nobody on duty, the next agent is free at infinity.
        self.free = free or [math.inf]
        heapify(self.free)


def handle_times(random: np.random.Generator, mean: float, cv: float | None, count: int) -> Array:
    """Exponential times, or lognormal ones with the given `cv`, which at 0 are all the same."""
    if cv is None:
        return random.exponential(mean, count)
    variance = math.log1p(cv**2)
    return mean * random.lognormal(-variance / 2, math.sqrt(variance), count)
