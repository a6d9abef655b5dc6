"""One queue's expected calls on any days: each day's total, spread over its profile."""

from dataclasses import dataclass

import numpy as np

from ..errors import Refusal
from ..history.days import Days, ratio
from ..history.hours import opening_hours
from ..model.checks import Array, Counts, Flags
from ..model.intervals import weekday
from .cleaning import CLOSED, MARKED, MISSING, Cleaned, clean
from .level import Level, predict_level
from .marks import Marks
from .profile import predict_handle_times, predict_shares


@dataclass(frozen=True)
class Past:
    """A queue's history, ready to predict from."""

    days: Days
    hours: Flags  # [weekday, slot]
    cleaned: Cleaned
    marks: Marks

    @property
    def working(self) -> Flags:
        """For each weekday, whether the centre opens."""
        return self.hours.sum(axis=1) > 0

    @property
    def weeks(self) -> float:
        """How many ordinary days there are of the typical open weekday."""
        counts = np.bincount(weekday(self.days.day[self.cleaned.kept]), minlength=7)
        return float(np.median(counts[self.working]))

    @property
    def plain(self) -> bool:
        """Whether it is too short for more than the plain average of each weekday and slot."""
        return self.weeks < 3

    @property
    def noise_kept(self) -> float:
        """The share of a slot's noise that stays in its forecast. The model also pools weekdays."""
        return (1 if self.plain else 1 / 3) / max(self.weeks, 1)

    @property
    def special_factor(self) -> float | None:
        """The calls of the past special days, over the usual. None if there were none."""
        total, usual = self.cleaned.total, self.cleaned.usual
        seen = (self.cleaned.reason == MARKED) & (total >= 0) & (usual > 0)
        return float(total[seen].sum() / usual[seen].sum()) if seen.any() else None


@dataclass(frozen=True)
class Prediction:
    """The tables are indexed [coming day, slot]."""

    calls: Array
    handle_time: Array
    open: Flags
    level: Level | None  # None for a plain average


def study(days: Days, marks: Marks) -> Past:
    """Find the opening hours and the days to learn from."""
    marked = np.isin(days.day, marks.special)
    if not (days.calls[~marked] > 0).any():
        raise Refusal("The history has no calls on an ordinary day.")
    hours = opening_hours(days.part(~marked))
    cleaned = clean(days, hours, marked)
    if not (cleaned.calls[cleaned.kept] > 0).any():
        raise Refusal("The history has too few calls to show a pattern.")
    return Past(days, hours, cleaned, marks)


def predict(past: Past, coming: Counts) -> Prediction:
    """The calls of some days, which need not follow the history."""
    kept, weekdays = past.cleaned.kept, weekday(coming)
    day, calls, factors = past.days.day[kept], past.cleaned.calls[kept], _factors(past, coming)
    if past.plain:
        level, expected = None, _plain_average(day, calls)[weekdays]
    else:
        level = _level(past, coming, factors == 0)
        shares = predict_shares(day, past.cleaned.cut[kept], past.hours, coming)
        expected = np.expm1(level.mean + level.variance / 2).clip(0)[:, None] * shares
    is_open = past.hours[weekdays] & (factors > 0)[:, None]
    handle_time = predict_handle_times(day, calls, past.days.handle_time[kept])[weekdays]
    return Prediction(expected * is_open * factors[:, None], handle_time, is_open, level)


def _factors(past: Past, coming: Counts) -> Array:
    """A factor by hand stands in place of that of a special day."""
    special = 1.0 if past.special_factor is None else past.special_factor
    factors = {**dict.fromkeys(past.marks.special, special), **past.marks.scale}
    return np.array([factors.get(day, 1.0) for day in coming])


def _plain_average(day: Counts, calls: Array) -> Array:
    member, known, calls = np.eye(7)[weekday(day)].T, calls >= 0, np.nan_to_num(calls)
    return ratio(member @ calls, member @ known, ratio(calls.sum(axis=0), known.sum(axis=0)))


def _level(past: Past, coming: Counts, shut: Flags) -> Level:
    cleaned, kept, working = past.cleaned, past.cleaned.kept, past.working
    was_shut = np.isin(cleaned.reason, (CLOSED, MISSING, MARKED)) & (cleaned.total == 0)
    closures = np.append(past.days.day[was_shut], coming[shut & working[weekday(coming)]])
    after = np.busday_offset(closures.astype("datetime64[D]"), 1, "backward", working)
    day = np.append(past.days.day[kept], coming)
    logs, poisson = np.log1p(cleaned.total[kept]), 1 / (cleaned.usual[kept] + 1)
    return predict_level(day, logs, poisson, np.isin(day, after.astype(int)))
