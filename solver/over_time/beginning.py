"""The steps and the first state for a centre that runs on from a `Start`, perhaps with help."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

import numpy as np

from .. import work
from ..model.checks import Array
from ..model.queue import Queue
from ..model.start import Start, starting_busy, starting_phases, waits_so_far
from .polynomials import Pieces, basis, bends, rule
from .sweep import NEGLIGIBLE, State, Stretch, Sweep, climbed, places


class Backlog(NamedTuple):
    """The callers who wait at time 0: how many still do at each time, and how many hang up."""

    left: Array
    gone: float


@dataclass(frozen=True)
class Onset:
    """A centre from its start, to be read at the rising `times`. At `change`, `extra` agents join.

    A start behind a wait is the same thing: one agent joins just as that wait ends.
    With no extra agents, `change` still is an edge between cells.
    """

    queue: Queue
    start: Start
    times: Array
    extra: int = 0
    change: float = 0.0

    def stretches(self, halvings: int) -> list[Stretch]:
        """Steps that begin short, at 0 and again at the change, and reach past the last time."""
        queue, waiting = self.queue, self.start.wait > 0
        change, agents = self.start.wait or self.change, queue.agents + self.extra
        pattern = np.array([queue.arrivals.C, queue.arrivals.D]).tobytes()
        spans = [(0.0, change, queue.agents - waiting), (change, math.inf, agents)]
        stretches = [
            Stretch(begin, h / 2**halvings, steps * 2**halvings, count, queue.agent_time, pattern)
            for low, high, count in spans
            for begin, h, steps in self._graded(low, high)
        ]
        last = stretches.pop()
        steps = max(math.ceil((self.times[-1] - last.begin) / last.h) + 1, 1)
        return [*stretches, last._replace(steps=steps)]

    def _graded(self, begin: float, end: float) -> Iterator[tuple[float, float, int]]:
        """(begin, h, steps). A sharp start spreads as the root of time, and so do the steps.

        Each h is 15 times a power of 2, so that cells recur and whole minutes fall on their edges.
        """
        queue = self.queue
        pace = -queue.arrivals.C.diagonal().min() + (queue.agents + self.extra) / queue.agent_time
        longest = 3.5 * math.sqrt(queue.agent_time / pace)
        h = first = 15 * 2.0 ** math.floor(math.log2(min(9 / pace, longest) / 15))
        done, length = 0.0, end - begin
        while 2 * h <= longest and (until := 4 * h * h / first) + h < length:
            yield begin + done, h, round((until - done) / h)
            done, h = until, 2 * h
        steps = math.ceil((length - done) / h) if length < math.inf else 0
        yield begin + done, (length - done) / steps if steps else h, steps

    def first_state(self, sweep: Sweep, stretches: list[Stretch]) -> tuple[State, Backlog]:
        """The state at time 0, before any help."""
        queue, start, p = self.queue, self.start, sweep.p
        phases = starting_phases(queue, start)
        busy, backlog = np.zeros(stretches[0].agents + 1), Backlog(0 * self.times, 0.0)
        if start.wait:
            below = sum(each.steps for each in stretches if each.begin < start.wait)
            sweep.charge(1e-5 * below)
            F = [np.zeros(p)] * below + [np.eye(p)[0]]
        elif start.waiting is None:
            busy = starting_busy(queue, start)
            F = climbed([], places(stretches, 0), busy[-1:], p)
        else:
            F, backlog = self._behind_the_queue(sweep, stretches)
        return State(np.outer(busy[:-1], phases), [np.outer(f, phases).ravel() for f in F]), backlog

    def _behind_the_queue(
        self, sweep: Sweep, stretches: list[Stretch]
    ) -> tuple[list[Array], Backlog]:
        """One climb for the calls in hand, then one for each caller who holds on until their turn.

        Having waited for a, that caller does so with the chance g(τ + a) / g(a).
        """
        law, p = self.queue.patience, sweep.p
        F, left, gone = climbed([], places(stretches, 0), np.ones(1), p), 0 * self.times, 0.0
        for age in waits_so_far(self.queue, self.start):
            work.report()
            sweep.charge(4e-4 + 2e-5 * len(F))
            floors, heights, _ = np.array(list(islice(places(stretches, 0), len(F)))).T
            turn = Pieces(floors, heights, np.array(F))
            left += turn.above(self.times) * law.survival(self.times + age) / law.survival(age)
            span, x, y, weights = rule(floors + age, heights, bends(law), p + 4)
            values, joins = basis(y, p), np.zeros((len(F), p))
            staying = weights * law.survival(x) / law.survival(age)
            staying *= (values @ turn.coefficients[span, :, None])[..., 0]
            np.add.at(joins, span, (staying[:, None] @ values)[:, 0])
            rest = turn.coefficients - joins
            gone += rest[:, 0].sum()
            F = climbed(list(rest), places(stretches, 0), np.zeros(1), p, list(joins[..., None]))
            while len(F) > 1 and np.abs(F[-1]).max() < NEGLIGIBLE / 1000:
                F.pop()
        return F, Backlog(left, gone)
