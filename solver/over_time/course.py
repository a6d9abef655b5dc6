"""Read a sweep at given times: the state then, and what has added up until then."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..caching import cached_property
from ..model.checks import Array
from ..model.queue import Queue
from .polynomials import Pieces, basis, bends, joined
from .sweep import State, Stretch, Sweep, SweepStep, idle

_OFFERED, _GONE, _BUSY = range(3)  # the curves that a `Course` adds up


@dataclass(frozen=True)
class Column:
    """A step, with the masses c before it and the asked times that fall in it."""

    stretch: Stretch
    step: SweepStep
    c: Array
    times: Array

    @cached_property
    def spans(self) -> Array:
        """The floor and the height of each cell, [2, cell]."""
        places = self.step.places
        return np.array([[each.floor for each in places], [each.height for each in places]])

    @cached_property
    def F(self) -> Array:
        """Each cell's polynomial, [cell, p in t, p in τ, m]."""
        solved = [
            cell.inside.dot(x) for cell, x in zip(self.step.cells, self.step.inflows, strict=True)
        ]
        p, m = self.step.c.shape[1:]
        return np.array(solved).reshape(-1, p, p, m)

    def snapshots(self, weights: Array) -> Iterator[tuple[Array, Pieces]]:
        """At each time: c for the highest busy counts, and the waits, with weighted phases."""
        (floors, heights), (p, m) = self.spans, self.step.c.shape[1:]
        for time in self.times:
            if time == self.step.begin:  # The inflow is far more accurate than the polynomial.
                c, F = self.c, np.array(self.step.inflows).reshape(-1, 2, p, m)[:, 1]
            else:
                (at,) = basis([(time - self.step.begin) / self.stretch.h], p)
                c, F = at @ self.step.c, (at @ self.F.reshape(-1, p, p * m)).reshape(-1, p, m)
            yield c, Pieces(floors - time, heights, F @ weights)


def columns(sweep: Sweep, stretches: list[Stretch], state: State, times: Array) -> Iterator[Column]:
    """Every step up to the last of the rising times."""
    ends, done = [*(stretch.begin for stretch in stretches[1:]), np.inf], 0
    for index, stretch in enumerate(stretches):
        state = sweep.restaffed(stretches, index, state)
        for n, step in enumerate(sweep.through(stretches, index, state, times[-1]), 1):
            end = ends[index] if n == stretch.steps else stretch.begin + n * stretch.h
            due = int(times.searchsorted(end))
            yield Column(stretch, step, state.c, times[done:due])
            state, done = step.after, due
            if done == len(times):
                return


def still_running(sweep: Sweep, stretches: list[Stretch], state: State, times: Array) -> Array:
    """The mass that no event has ended by each of the rising times."""
    return np.array(
        [
            c.sum() + (waits.above(np.zeros(1))[0] if len(waits.floors) else 0)
            for column in columns(sweep, stretches, state, times)
            for c, waits in column.snapshots(np.ones(sweep.m))
        ]
    )


class Course:
    """Adds up the columns. `busy` is the mean number of busy agents at the start."""

    def __init__(self, queue: Queue, times: Array, busy: float) -> None:
        self.queue, self.times, self.busy = queue, times, busy
        self.steps: list[tuple[float, float, Array]] = []
        self.ahead: list[Pieces] = []
        self.owners: list[np.ndarray] = []

    def add(self, column: Column) -> None:
        """Keep a column's calls and busy agents, and its callers with a turn past each time."""
        step, h = column.step, column.stretch.h
        begin, c, cells, inflows = step.begin, step.c, step.cells, step.inflows
        d, p = self.queue.arrivals.D.sum(axis=1), c.shape[1]
        met = np.zeros(2 * p)
        for cell, x in zip(cells, inflows, strict=True):
            met += cell.outcomes[: 2 * p].dot(x)
        reached, gone = met.reshape(2, p)  # The first two `Outcomes`.
        offered = h * c.sum(axis=0) @ d + reached + gone
        busy = column.stretch.agents * np.eye(p)[0] - idle(c).sum(axis=-1)
        self.steps.append((begin, h, np.array([offered, gone, h * busy]).T))
        if cells:
            (floors, heights), times = column.spans, self.times
            (rows,) = np.nonzero((times > begin) & (times < floors[-1] + heights[-1]))
            beyond = Pieces(floors, heights, (column.F @ d).mT).above(times[rows])
            # The time since arrival runs against t, which turns the odd polynomials over.
            by_age = h * beyond * (-1) ** np.arange(p)
            self.ahead.append(Pieces(times[rows] - begin - h, np.full(len(rows), h), by_age))
            self.owners.append(rows)

    def calls(self) -> Array:
        """The calls that arrive by each time, and those of them that will hang up in the queue."""
        return self._totals(self.times)[:, [_OFFERED, _GONE]].T

    def waiting(self) -> Array:
        """The mean queue of new callers: ∫ g(t − a) P(a call comes at a, with its τ past t) da."""
        if not self.ahead:
            return 0 * self.times
        law = self.queue.patience
        held = joined(self.ahead).integrals(lambda x: law.survival(x)[..., None], bends(law))
        return np.bincount(np.concatenate(self.owners), held[:, 0], len(self.times)).astype(float)

    def ringing(self) -> Array:
        """The calls that reached an agent within the last ring time."""
        return self._reached(self.times) - self._reached(self.times - self.queue.ring_time)

    def _reached(self, times: Array) -> Array:
        """The calls that reached an agent by each time: those done, and the rise in the busy."""
        begins, lengths, curves = self._pieces
        step = np.maximum(begins.searchsorted(times, "right") - 1, 0)
        at = basis((times - begins[step]) / lengths[step], curves.shape[1])
        busy = (at * curves[step, :, _BUSY]).sum(axis=1) / lengths[step]
        done = self._totals(times)[:, _BUSY] / self.queue.agent_time
        return (times >= 0) * (busy - self.busy + done)

    def _totals(self, times: Array) -> Array:
        return self._pieces.above(np.zeros(1)) - self._pieces.above(times)

    @cached_property
    def _pieces(self) -> Pieces:
        return Pieces(*map(np.array, zip(*self.steps, strict=True)))
