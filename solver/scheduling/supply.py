"""The people on duty, as linear functions of who starts a shift or a break when.

For people who share a kind of shift and a day, let X(t) count the shifts begun by time t, and Y(t)
one of their breaks, of length b and with a window from e to l. A shift lasts L. Then

    on duty at t = X(t) − X(t − L) − Σ [Y(t) − Y(t − b)],      X(t − l) ≤ Y(t) ≤ X(t − e),

and Y'(t) ≤ Y(t − b) for the break that follows. The nth person to start takes the nth of each
break, so these few rows are exact (after Bechtold and Jacobs, Management Science 36, 1990).
"""

import math
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from .groups import ShiftGroup
from .kinds import DAY, Shift, seconds
from .program import NONE, Program, Term
from .slots import Slots


class Cumulative(NamedTuple):
    """How many have begun something by each of its possible `times`, as `variables`."""

    times: np.ndarray
    variables: np.ndarray
    length: int

    def by(self, times: np.ndarray) -> np.ndarray:
        """The variable that counts those who have begun by each of these times."""
        return np.append(NONE, self.variables)[self.times.searchsorted(times, "right")]

    def steps(self) -> list[Term]:
        """A row for each of its times: how many begin then."""
        rows = np.arange(len(self.times))
        return [(rows, self.variables, 1), (rows[1:], self.variables[:-1], -1)]

    def moments(self, values: np.ndarray) -> np.ndarray:
        """When each person begins, in order."""
        return np.repeat(self.times, np.diff(values[self.variables], prepend=0).astype(int))


class Crew(NamedTuple):
    """A group's people on one day, or those of them whose breaks fall on the same steps."""

    group: int
    day: int
    starts: Cumulative
    breaks: list[Cumulative]

    @property
    def size(self) -> int:
        """The variable that counts its people."""
        return self.starts.variables[-1]


class Duty(NamedTuple):
    """The people on duty, as a sparse sum: each entry adds a signed variable to a slot."""

    slots: np.ndarray
    variables: np.ndarray
    signs: np.ndarray


def add_crews(program: Program, groups: list[ShiftGroup]) -> list[Crew]:
    """The variables and rows of every group's shifts and breaks."""
    crews = []
    for number, group in enumerate(groups):
        common = math.lcm(*(seconds(each.every) for each in group.shift.breaks))
        for day, starts in group.starts.items():
            for rest in np.unique(starts % common):
                in_step = starts[starts % common == rest]
                crews.append(Crew(number, day, *_starts_and_breaks(program, group.shift, in_step)))
    return crews


def _starts_and_breaks(
    program: Program, shift: Shift, times: np.ndarray
) -> tuple[Cumulative, list[Cumulative]]:
    starts, breaks = _cumulative(program, times, shift.seconds), []
    for each in shift.breaks:
        taken = _cumulative(program, np.unique(np.add.outer(times, each.places)), each.seconds)
        _not_ahead(program, taken, starts, each.places[0])
        _not_ahead(program, starts, taken, -each.places[-1])
        breaks.append(taken)
    for first, second in pairwise(breaks):
        _not_ahead(program, second, first, first.length)
    return starts, breaks


def _cumulative(program: Program, times: np.ndarray, length: int) -> Cumulative:
    count = Cumulative(times, program.variables(len(times), whole=True), length)
    program.rows(len(times), *count.steps(), low=0)
    return count


def _not_ahead(program: Program, one: Cumulative, other: Cumulative, lag: int) -> None:
    """one(t) ≤ other(t − lag)."""
    rows = np.arange(len(one.times))
    program.rows(len(rows), (rows, one.variables, 1), (rows, other.by(one.times - lag), -1), high=0)


def on_duty(crews: list[Crew], slots: Slots) -> Duty:
    """The people on duty in each slot."""
    parts = [part for crew in crews for times in slots.laps() for part in _under_way(crew, times)]
    rows, variables, signs = np.hstack([np.zeros((3, 0), int), *parts])
    real = variables != NONE
    return Duty(rows[real], variables[real], signs[real])


def _under_way(crew: Crew, times: np.ndarray) -> Iterator[np.ndarray]:
    for count, sign in ((crew.starts, 1), *((each, -1) for each in crew.breaks)):
        begun, ended = count.by(times), count.by(times - count.length)
        rows = np.flatnonzero(begun != ended)
        yield np.array(np.broadcast_arrays(rows, begun[rows], sign))
        yield np.array(np.broadcast_arrays(rows, ended[rows], -sign))


def add_lines(
    program: Program, group: ShiftGroup, crews: list[Crew]
) -> tuple[np.ndarray, np.ndarray]:
    """Variables for a group's people on each of its patterns and, for each of its days, for those
    who are due to work and have no shift, and for the shifts that have nobody."""
    lines = program.variables(len(group.patterns), whole=True)
    mismatch = program.variables(2 * len(group.starts)).reshape(-1, 2)
    for day, pair in zip(group.starts, mismatch, strict=True):
        due = lines[[day in pattern for pattern in group.patterns]]
        sizes = [crew.size for crew in crews if crew.day == day]
        program.rows(1, (0, due, 1), (0, sizes, -1), (0, pair, (-1, 1)), low=0, high=0)
    return lines, mismatch


def limit_kinds(program: Program, groups: list[ShiftGroup], crews: list[Crew]) -> None:
    """Hold each kind of shift to its `most` on every day."""
    sizes: dict[tuple[Shift, int], list[int]] = {}
    for crew in crews:
        sizes.setdefault((groups[crew.group].shift, crew.day), []).append(crew.size)
    for (shift, _), variables in sizes.items():
        if shift.most is not None:
            program.rows(1, (0, variables, 1), high=shift.most)


def limit_starts(
    program: Program, crews: list[Crew], most: int, crowd: float
) -> tuple[np.ndarray, np.ndarray]:
    """The times of day, and variables that say which are used. At most `crowd` start together."""
    clock = np.unique(np.concatenate([crew.starts.times for crew in crews]) % DAY)
    used = program.variables(len(clock), 1, whole=True)
    program.rows(1, (0, used, 1), high=most)
    for crew in crews:
        which = used[clock.searchsorted(crew.starts.times % DAY)]
        rows = np.arange(len(which))
        program.rows(len(rows), *crew.starts.steps(), (rows, which, -crowd), high=0)
    return clock, used
