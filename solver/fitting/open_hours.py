"""When a log was listening: quarter-hours that are closed or filtered out are not calm ones."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import ndimage

from .. import limits
from ..model.checks import Array, Counts, Flags
from ..model.intervals import DAY, weekday
from . import log
from .log import CannotTell

SLOT = 900
SLOTS = DAY // SLOT
# A silence is a closure if this many calls were due in it.
DUE_ON_WEEKDAY, DUE_ON_DAY, DUE_AT_EDGE = 10, 20, 5
STRAY = 0.02  # of the volume that a typical call meets


@dataclass(frozen=True)
class Calendar:
    """Calls by quarter-hour. The tables are indexed [day with calls, slot]."""

    days: Counts  # since 1970
    slot_of_call: Counts  # an index into a flattened table
    second_of_call: Counts  # within its slot
    tick: int  # the unit of the log's timestamps, in seconds
    counts: Array
    open: Flags
    whole: Flags  # open throughout, and for more than stray calls


def calendar(table: pd.DataFrame) -> Calendar:
    """Count a log's calls by quarter-hour, and infer from its silences when the centre was open."""
    log.require_calls(table)
    seconds = log.clock(table)
    day, days = pd.factorize(seconds // DAY, sort=True)
    limits.enforce("days in a log", len(days), limits.LOG_DAYS)
    slot, second = np.divmod(seconds % DAY, SLOT)
    slot += day * SLOTS
    tick = int(np.gcd.reduce(np.append(np.flatnonzero(np.bincount(second)), SLOT)))
    if tick == SLOT:
        raise CannotTell("The log's arrival times are no finer than a quarter of an hour.")
    counts = np.bincount(slot, minlength=len(days) * SLOTS).reshape(-1, SLOTS).astype(float)
    weekdays = weekday(np.asarray(days))
    usual = _usual_hours(counts, weekdays)
    # Holidays pull the first estimate of the calls due down, so it is made again without them.
    listening = usual
    for _ in range(2):
        due = _by_weekday(counts, listening, weekdays)
        listening = usual & ~_silences(counts, due, DUE_ON_DAY)
    whole = listening & (due > STRAY * (due * counts).sum() / counts.sum())
    whole &= ~_part_open(slot, second, tick, due, whole)
    return Calendar(np.asarray(days), slot, second, tick, counts, listening, whole)


def _usual_hours(counts: Array, weekdays: Counts) -> Flags:
    """For each day, the slots in which its weekday is open."""
    week = _weekday_totals(counts, weekdays)
    heard = week > 0
    span = np.maximum.accumulate(heard, 1) & np.maximum.accumulate(heard[:, ::-1], 1)[:, ::-1]
    due = span * (week.sum(axis=1) / np.maximum(span.sum(axis=1), 1))[:, None]
    return (span & ~_silences(week, due, DUE_ON_WEEKDAY))[weekdays]


def _weekday_totals(values: Array | Flags, weekdays: Counts) -> Array:
    return np.eye(7)[weekdays].T @ values


def _by_weekday(counts: Array, listening: Flags, weekdays: Counts) -> Array:
    """Each slot's mean count over the days of its weekday on which it was open."""
    days = np.maximum(_weekday_totals(listening, weekdays), 1)
    mean = (_weekday_totals(counts, weekdays) / days)[weekdays]
    # In a thin log an open slot can be empty on every such day, so it borrows from its neighbours.
    return np.where(mean > 0, mean, ndimage.uniform_filter1d(mean, 17, axis=1).clip(0))


def _silences(counts: Array, due: Array, most: float) -> Flags:
    """The runs of empty slots, within a row, in which more than `most` calls were due."""
    runs, _ = ndimage.label(counts == 0, [[0, 0, 0], [1, 1, 1], [0, 0, 0]])
    return (runs > 0) & (np.bincount(runs.ravel(), due.ravel())[runs] > most)


def _part_open(slot: Counts, second: Counts, tick: int, due: Array, whole: Flags) -> Flags:
    """Slots beside a closure that are silent on that side for too long to have been open."""
    first, last = np.full(due.size, SLOT), np.zeros(due.size, dtype=np.int64)
    np.minimum.at(first, slot, second)
    np.maximum.at(last, slot, second + tick)
    rate = np.maximum(ndimage.maximum_filter1d(due, 3, axis=1).ravel(), 0) / SLOT
    closed = np.pad(~whole, ((0, 0), (1, 1)), constant_values=True)
    late = closed[:, :-2].ravel() & (first * rate > DUE_AT_EDGE)
    early = closed[:, 2:].ravel() & ((SLOT - last) * rate > DUE_AT_EDGE)
    return (late | early).reshape(due.shape)
