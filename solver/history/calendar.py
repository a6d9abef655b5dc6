"""A log's arrivals by quarter-hour. Those that are closed or filtered out are not calm ones."""

from dataclasses import dataclass

import numpy as np
from scipy import ndimage

from ..model.checks import Array, Counts, Flags
from .calls import CannotTell
from .days import QUARTER, Days, days_of_arrivals
from .hours import STRAY, was_open

DUE_AT_EDGE = 5  # calls, in the silence between a closure and the nearest call


@dataclass(frozen=True)
class Calendar:
    """`open` and `whole` are indexed as `days` is. The arrays have a value for each time at which
    calls came."""

    days: Days
    slot: Counts  # an index into a flattened table
    second: Counts  # within its slot
    calls: Array
    tick: int  # the unit of the times, in seconds
    open: Flags
    whole: Flags  # open throughout, and for more than stray calls


def calendar(times: Counts, calls: Array) -> Calendar:
    """Lay out the `calls` that came at `times`, in seconds since 1970, and infer from their
    silences when the centre was open."""
    days, slot = days_of_arrivals(times, calls)
    second = times % QUARTER
    tick = int(np.gcd.reduce(np.append(np.flatnonzero(np.bincount(second)), QUARTER)))
    if tick == QUARTER:
        raise CannotTell("The log's arrival times are no finer than a quarter of an hour.")
    is_open, due = was_open(days)
    whole = is_open & (due > STRAY * (due * days.calls).sum() / days.calls.sum())
    whole &= ~_part_open(slot, second, tick, due, whole)
    return Calendar(days, slot, second, calls, tick, is_open, whole)


def _part_open(slot: Counts, second: Counts, tick: int, due: Array, whole: Flags) -> Flags:
    """Slots beside a closure that are silent on that side for too long to have been open."""
    first, last = np.full(due.size, QUARTER), np.zeros(due.size, dtype=np.int64)
    np.minimum.at(first, slot, second)
    np.maximum.at(last, slot, second + tick)
    rate = np.maximum(ndimage.maximum_filter1d(due, 3, axis=1).ravel(), 0) / QUARTER
    closed = np.pad(~whole, ((0, 0), (1, 1)), constant_values=True)
    late = closed[:, :-2].ravel() & (first * rate > DUE_AT_EDGE)
    early = closed[:, 2:].ravel() & ((QUARTER - last) * rate > DUE_AT_EDGE)
    return (late | early).reshape(due.shape)
