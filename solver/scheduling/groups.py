"""Who can work when: the starts that each kind of shift offers, and the days that people work."""

from collections.abc import Iterable, Iterator
from itertools import combinations
from typing import NamedTuple

import numpy as np

from .. import limits
from .kinds import DAY, REST, Shift
from .slots import Slots


class ShiftGroup(NamedTuple):
    """People who keep to one kind of shift, at starts close enough to leave them their rest.

    `starts` has the possible starts on each day, in seconds. Each person works one of the
    `patterns`, which are sets of those days.
    """

    shift: Shift
    starts: dict[int, np.ndarray]
    patterns: list[tuple[int, ...]]


def shift_groups(
    shifts: Iterable[Shift], slots: Slots, days_each: int | None = None, together: bool = False
) -> list[ShiftGroup]:
    """The groups on these kinds of shift. A start whose shift would meet no calls is left out."""
    found = [
        ShiftGroup(shift, starts, _patterns(list(starts), days_each, together))
        for shift in shifts
        for starts in _bands(shift, slots)
        if starts and shift.most != 0
    ]
    choices = sum(_choices(g.shift, times) for g in found for times in g.starts.values())
    limits.enforce("times at which a shift or a break may start", choices, limits.SHIFT_CHOICES)
    return found


def _choices(shift: Shift, times: np.ndarray) -> int:
    return len(times) + sum(len(np.unique(np.add.outer(times, b.places))) for b in shift.breaks)


def _bands(shift: Shift, slots: Slots) -> Iterator[dict[int, np.ndarray]]:
    """The starts on each day, for each band of the day that is narrow enough for one group."""
    busy = np.sort(np.concatenate([times[slots.busy] for times in slots.laps()]))
    days = range(slots.period // DAY) if slots.period else range(-2, 9)
    times = np.array(shift.times)
    bands = (times[-1] - times[0]) // (DAY - REST - shift.seconds + 1) + 1
    band_of = (times - times[0]) * bands // (times[-1] - times[0] + 1)
    for band in np.unique(band_of):
        starts = {}
        for day in days:
            offered = times[band_of == band] + day * DAY
            useful = busy.searchsorted(offered + shift.seconds) > busy.searchsorted(offered)
            if useful.any():
                starts[day] = offered[useful]
        yield starts


def _patterns(days: list[int], days_each: int | None, together: bool) -> list[tuple[int, ...]]:
    """Days off are together when they make the fewest runs that the closed days allow."""
    patterns = list(combinations(days, min(days_each or len(days), len(days))))
    if not together:
        return patterns
    week = max(7, days[-1] - days[0] + 1)
    runs = [len({(d + 1) % week for d in p} - {d % week for d in p}) for p in patterns]
    return [p for p, n in zip(patterns, runs, strict=True) if n == min(runs)]
