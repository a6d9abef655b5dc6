"""The opening hours, from the silences in which many calls were due.

There are two questions. `was_open` says when calls could come on each past day, so it follows every
outage and late opening. `opening_hours` says when they can in the coming weeks, so it follows the
latest weeks alone, and overlooks whatever happened only once.
"""

import numpy as np
from scipy import ndimage

from ..model.checks import Array, Counts, Flags
from .days import FEW, Days, ratio

WEEKS = 4
# A silence is a closure if this many calls were due in it.
DUE_ON_WEEKDAY, DUE_ON_DAY, DUE_IN_WEEKS = 10, 20, 30
STRAY = 0.02  # of the volume that a typical call meets


def was_open(days: Days) -> tuple[Flags, Array]:
    """When the centre was open, and the calls that were due then, both indexed [day, slot]."""
    calls, weekdays = np.nan_to_num(days.calls), days.weekdays
    usual = _usual_hours(calls, weekdays)
    # Holidays pull the first estimate of the calls due down, so it is made again without them.
    is_open = usual
    for _ in range(2):
        due = _by_weekday(calls, is_open, weekdays)
        is_open = usual & ~closures(calls, due)
    return is_open, due


def opening_hours(days: Days) -> Flags:
    """When the centre is open now, indexed [weekday, slot]. It must have had a call."""
    calls, week = np.nan_to_num(days.calls), (days.day[-1] - days.day) // 7
    active = calls.any(axis=1)
    weeks = np.unique(week[active])[:WEEKS]
    recent = np.eye(7)[days.weekdays].T * (active & np.isin(week, weeks))  # [weekday, day]
    count, heard, volume = recent.sum(axis=1)[:, None], recent @ (calls > 0), recent @ calls
    told = count - recent @ (days.listed & np.isnan(days.calls))
    shares = _common_shares(volume.sum(axis=0))
    due = ratio(volume.sum(axis=1)[:, None], count) * shares
    rare = (heard.sum(axis=0) <= count.sum() / 10) & (
        (shares < STRAY * (shares @ shares)) | (volume.sum(axis=0) > FEW * heard.sum(axis=0))
    )
    closed = _seldom_heard(heard, told, due) | (rare & (heard < 2))
    return ~closed & (count > len(weeks) / 3)


def closures(calls: Array, due: Array, most: float = DUE_ON_DAY) -> Flags:
    """The runs of empty slots, within a row, in which more than `most` calls were due."""
    return _run_totals(calls == 0, due) > most


def _run_totals(silent: Flags, values: Array) -> Array:
    """For each silent slot, the sum of `values` over its run within the row. Elsewhere 0."""
    runs, _ = ndimage.label(silent, [[0, 0, 0], [1, 1, 1], [0, 0, 0]])
    return np.where(silent, np.bincount(runs.ravel(), values.ravel())[runs], 0)


def _usual_hours(calls: Array, weekdays: Counts) -> Flags:
    """For each day, the slots in which its weekday is open."""
    week = _weekday_totals(calls, weekdays)
    heard = week > 0
    span = np.maximum.accumulate(heard, 1) & np.maximum.accumulate(heard[:, ::-1], 1)[:, ::-1]
    due = span * (week.sum(axis=1) / np.maximum(span.sum(axis=1), 1))[:, None]
    return (span & ~closures(week, due, DUE_ON_WEEKDAY))[weekdays]


def _weekday_totals(values: Array | Flags, weekdays: Counts) -> Array:
    return np.eye(7)[weekdays].T @ values


def _by_weekday(calls: Array, is_open: Flags, weekdays: Counts) -> Array:
    """Each slot's mean count over the days of its weekday on which it was open."""
    days = np.maximum(_weekday_totals(is_open, weekdays), 1)
    mean = (_weekday_totals(calls, weekdays) / days)[weekdays]
    # In a thin log an open slot can be empty on every such day, so it borrows from its neighbours.
    return np.where(mean > 0, mean, ndimage.uniform_filter1d(mean, 17, axis=1).clip(0))


def _common_shares(volume: Array) -> Array:
    """Each slot's share of all calls. One with none between two with some is like those."""
    some = np.flatnonzero(volume)
    return np.interp(np.arange(len(volume)), some, volume[some], 0, 0) / volume.sum()


def _seldom_heard(heard: Array, days: Array, due: Array) -> Flags:
    """The runs of slots that had a call on too few of a weekday's `days` for the calls `due`."""
    seldom = heard <= days / 3
    likely = _run_totals(seldom, -days * np.expm1(-due))
    many_due = _run_totals(seldom, days * due) > DUE_IN_WEEKS
    return many_due & (_run_totals(seldom, heard) < likely / 3)
