"""Which days and intervals to learn from: not gaps, closures or one-off floods."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..history.days import FEW, Days, ratio
from ..model.checks import Array, Flags
from ..model.intervals import weekday

ODD = 3.5  # standard deviations
ODD_FACTOR = 1.25  # A day that is nearer than this to the usual is never set aside.
NEARBY = 15  # open days
MISSING, CLOSED, GAPS, HIGH, LOW, MARKED = "missing", "closed", "gaps", "high", "low", "special"


@dataclass(frozen=True)
class Cleaned:
    """One value for each day, but `calls` and `cut` are indexed [day, slot]."""

    calls: Array  # NaN in gaps and outside the opening hours
    cut: Array  # the same with spikes cut off
    total: Array  # with gaps filled in, or NaN
    usual: Array  # the total of such a day at that time
    reason: np.ndarray  # for setting it aside, or ""
    kept: Flags


def clean(days: Days, hours: Flags, marked: Flags) -> Cleaned:
    """Set each day against the usual, and each slot against its day."""
    weekdays = weekday(days.day)
    is_open = hours[weekdays]
    calls = np.where(is_open, days.calls, np.nan)
    silent = ~np.nan_to_num(calls).any(axis=1)
    due = _typical(calls, weekdays, ~silent & ~marked) * is_open
    closed = silent & (due.sum(axis=1) > FEW)
    # Many reports leave out an interval without calls.
    calls[is_open & ~days.listed & (due <= FEW) & ~closed[:, None]] = 0
    total, seen = _totals(calls, due)
    whole = (seen >= 0.5) & ~closed
    usual, odd = _odd_days(np.where(whole & ~marked, total, np.nan), days, due.sum(axis=1))
    reason = np.select(
        [~is_open.any(axis=1), marked, closed & (seen == 0), closed, ~whole, odd > 0, odd < 0],
        ["", MARKED, MISSING, CLOSED, GAPS, HIGH, LOW],
        "",
    )
    kept = (reason == "") & whole
    cut = calls.copy()
    cut[kept] = _without_spikes(calls[kept], due[kept])
    total = np.where(closed, 0, np.where(whole, _totals(cut, due)[0], np.nan))
    return Cleaned(calls, cut, total, usual, reason, kept)


def _typical(calls: Array, weekdays: np.ndarray, counted: Flags) -> Array:
    """Each weekday's mean, with its largest value in a slot cut to what the next makes likely."""
    means = np.zeros((7, calls.shape[1]))
    for each in np.unique(weekdays[counted]):
        own = calls[counted & (weekdays == each)][-26:]
        if len(own) > 2:
            second = np.sort(np.nan_to_num(own), axis=0)[-2]
            own = np.minimum(own, 1.5 * second + FEW)
        means[each] = ratio(np.nansum(own, axis=0), (own >= 0).sum(axis=0))
    return means[weekdays]


def _totals(calls: Array, due: Array) -> tuple[Array, Array]:
    """Each day's total with its gaps filled in, and the share of it that was seen."""
    seen = ratio((due * (calls >= 0)).sum(axis=1), due.sum(axis=1))
    return ratio(np.nansum(calls, axis=1), seen), seen


def _odd_days(total: Array, days: Days, typical: Array) -> tuple[Array, Array]:
    """Each day's usual total, by medians, and 1 or -1 where it is far above or below that."""
    logs, weekdays = pd.Series(np.log1p(total)), weekday(days.day)
    nearby = pd.Series(0.0, logs.index)
    for _ in range(2):
        weekly = (logs - nearby).groupby(weekdays).transform("median")
        nearby = (logs - weekly).dropna().rolling(NEARBY, 1, center=True).median()
        nearby = nearby.reindex(logs.index).ffill().bfill()
    usual = np.where(weekly.isna(), typical, np.expm1(weekly + nearby).clip(lower=0))
    miss = logs - weekly - nearby
    spread = 1.48 * miss[miss != 0].abs().median() if miss.any() else 0
    most = np.maximum(ODD * np.maximum(spread, (usual + 1) ** -0.5), np.log(ODD_FACTOR))
    odd = (miss.abs() > most) & (logs.groupby(weekdays).transform("count") > 2)
    # A peak that comes on this date in most months, such as a billing day, is no one-off.
    dates = pd.DatetimeIndex(days.day.astype("datetime64[D]"))
    for date in (dates.day, dates.day - dates.days_in_month):
        alike = (miss > most / 2).groupby(date)
        often = alike.transform("sum") > np.maximum(miss.groupby(date).transform("count") / 2, 1)
        odd &= ~(often & (miss > 0) & (miss - miss.groupby(date).transform("median") < most))
    return usual, np.where(odd, np.sign(miss), 0)


def _without_spikes(calls: Array, due: Array) -> Array:
    """Cut each slot off at `ODD` standard deviations from its part of the day's total."""
    cut = calls
    for _ in range(2):
        fitted = due * ratio(_totals(cut, due)[0], due.sum(axis=1))[:, None]
        busy = (calls >= 0) & (fitted >= np.median(fitted[fitted > 0] if fitted.any() else 0))
        spread = 1.48 * np.median(np.abs(ratio(calls, fitted, 1) - 1)[busy]) if busy.any() else 0
        most = ODD * np.sqrt(fitted + 1 + (spread * fitted) ** 2)
        cut = np.clip(calls, fitted - most, fitted + most)
    return cut
