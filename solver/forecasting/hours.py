"""The opening hours, from when calls came in the latest weeks."""

import numpy as np
from scipy import ndimage

from ..model.checks import Array, Flags
from ..model.intervals import weekday
from .days import FEW, Days, ratio

WEEKS = 4
MANY = 30  # A silence is no accident if this many calls were due in it.
STRAY = 0.02  # of the volume that a typical call meets


def opening_hours(days: Days) -> Flags:
    """When the centre is open, indexed [weekday, slot]. It must have had a call."""
    calls, week = np.nan_to_num(days.calls), (days.day[-1] - days.day) // 7
    active = calls.any(axis=1)
    weeks = np.unique(week[active])[:WEEKS]
    recent = np.eye(7)[weekday(days.day)].T * (active & np.isin(week, weeks))  # [weekday, day]
    count, heard, volume = recent.sum(axis=1)[:, None], recent @ (calls > 0), recent @ calls
    told = count - recent @ (days.listed & np.isnan(days.calls))
    shares = _common_shares(volume.sum(axis=0))
    due = ratio(volume.sum(axis=1)[:, None], count) * shares
    rare = (heard.sum(axis=0) <= count.sum() / 10) & (
        (shares < STRAY * (shares @ shares)) | (volume.sum(axis=0) > FEW * heard.sum(axis=0))
    )
    closed = _silences(heard, told, due) | (rare & (heard < 2))
    return ~closed & (count > len(weeks) / 3)


def _common_shares(volume: Array) -> Array:
    """Each slot's share of all calls. One with none between two with some is like those."""
    some = np.flatnonzero(volume)
    return np.interp(np.arange(len(volume)), some, volume[some], 0, 0) / volume.sum()


def _silences(heard: Array, days: Array, due: Array) -> Flags:
    """The runs of slots that had a call on too few of a weekday's `days` for the calls `due`."""
    runs, _ = ndimage.label(heard <= days / 3, [[0, 0, 0], [1, 1, 1], [0, 0, 0]])

    def in_run(values: Array) -> Array:
        return np.bincount(runs.ravel(), values.ravel())[runs]

    likely = in_run(-days * np.expm1(-due))
    return (runs > 0) & (in_run(days * due) > MANY) & (in_run(heard) < likely / 3)
