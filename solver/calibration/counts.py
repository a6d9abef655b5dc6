"""What an interval's count of calls says about the rate behind it.

A report's calls and mean handle times already hold that interval's luck. The queue's model adds
the same luck again, so fed with them it predicts worse service than there was. So they are
shrunk towards their usual values, as an empirical Bayes estimate is.
"""

import math

import numpy as np
import pandas as pd

from ..history.days import places
from ..model import arrivals, intervals
from ..model.arrivals import Arrivals
from ..model.checks import Array

FEWEST_DAYS, FEWEST_PAIRS = 3, 100
_USUAL_SURGES = arrivals.surges(1, 1.3, 0.15, 600)
_LONGEST_SURGE = 1200  # seconds


def shrink_counts(table: pd.DataFrame, pattern: Arrivals) -> pd.DataFrame:
    """One queue's table, with the luck taken out of `calls` and `handle_time`.

    Each value is drawn towards what its day and its time of day lead one to expect, until only as
    much spread is left as luck cannot explain. A forecast has less spread than luck alone would
    give, and is returned as it is.
    """
    calls = intervals.column(table, "calls")
    some = np.flatnonzero(calls > 0)
    if "start" not in table or (calls[some] % 1).any():
        return table
    day, time = places(table.iloc[some])
    if day.max(initial=0) + 1 < FEWEST_DAYS or _free(day, time) < 30:
        return table
    counts, calls = calls[some], calls.copy()
    usual = _usual(counts, np.ones(len(some)), day, time)
    surging, _ = _covariances(pattern, float(np.median(intervals.column(table, "seconds"))))
    calls[some] = _shrunk(counts, usual, 1 / usual, surging, _free(day, time))
    if "handle_time" not in table:
        return table.assign(calls=calls)
    handling = intervals.column(table, "handle_time").copy()
    if (timed := handling[some] > 0).sum() > day.max() + time.max() + 30:
        means, counts = handling[some][timed], counts[timed]
        day, time = day[timed], time[timed]
        usual = _usual(means, counts, day, time)
        handling[some[timed]] = _shrunk(means, usual, 1 / counts, 0, _free(day, time))
    return table.assign(calls=calls, handle_time=handling)


def shrink_counts_and_days(table: pd.DataFrame, pattern: Arrivals) -> pd.DataFrame:
    """The same for intervals that all have calls, with the luck of whole days taken out too.

    That luck helps to predict a day, but would bias what is learnt from many.
    """
    counts, table = table["calls"].to_numpy(float), shrink_counts(table, pattern)
    (day, time), weekday = places(table), pd.factorize(table["start"].dt.day_of_week)[0]
    if (counts % 1).any() or day.max() < FEWEST_DAYS:
        return table
    calls, handling = (table[name].to_numpy(float, copy=True) for name in ("calls", "handle_time"))
    ones, timed = np.ones(len(calls)), handling > 0
    surging, _ = _covariances(pattern, float(table["seconds"].median()))
    usual = _usual(calls, ones, weekday, time)
    calls *= _group_factors(calls, usual, usual + surging * usual**2, day, weekday.max() + 1)
    if not timed.any():
        return table.assign(calls=calls)
    for group in (day[timed], time[timed]):
        work = counts[timed] * handling[timed]
        usual = counts[timed] * work.sum() / counts[timed].sum()
        handling[timed] *= _group_factors(work, usual, usual**2 / counts[timed], group, 1)
    return table.assign(calls=calls, handle_time=handling)


def _group_factors(
    values: Array, usual: Array, variance: Array, group: np.ndarray, fitted: int
) -> Array:
    """The factor for each value that takes the luck out of its group's total. `variance` is each
    value's by chance, and `usual` took so many `fitted` levels from these groups."""
    group = pd.factorize(group)[0]
    total, due, luck = (
        np.bincount(group, each).astype(float) for each in (values, usual, variance)
    )
    free = len(total) - fitted
    if free <= 2:
        return np.ones(len(values))
    return (_shrunk(total, due, luck / due**2, 0, free) / total)[group]


def within_intervals(assumed: Arrivals) -> Arrivals:
    """The usual surges in place of long ones, which a report's counts hold already."""
    if assumed.kind != "surges":
        return assumed
    _, _, duration = assumed.arguments
    return _USUAL_SURGES.with_rate(assumed.rate) if duration > _LONGEST_SURGE else assumed


def surges_in(table: pd.DataFrame, assumed: Arrivals) -> Arrivals | None:
    """The surges that explain how much neighbouring counts differ, or None if they cannot tell.

    Counts show only the size of surges, so their share and length are the `assumed` ones. Calls
    have no surges if the counts show none and rule out the assumed ones. With u a count's relative
    distance from its usual e, E (u₁ − u₂)²/2 = (1/e₁ + 1/e₂)/2 + γ₀ − γ₁. A drift cancels.
    """
    like = assumed if assumed.kind == "surges" else _USUAL_SURGES
    (day, time), seconds = places(table), float(table["seconds"].median())
    counts, days = table["calls"].to_numpy(float), day.max() + 1
    pairs = np.flatnonzero(table["start"].diff().dt.total_seconds().to_numpy() == seconds)
    if days < 5 or len(pairs) < FEWEST_PAIRS or (counts % 1).any():
        return None
    usual = _usual(counts, np.ones(len(counts)), day, time)
    squares = (np.diff(counts / usual)[pairs - 1]) ** 2 / 2 * days / (days - 1)
    luck = (1 / usual[pairs] + 1 / usual[pairs - 1]) / 2
    typical = luck + max(np.median(squares) / 0.455 - np.median(luck), 0)  # 0.455: χ²'s median
    excess = np.minimum(squares, 20 * typical) - luck  # One flood is not a pattern.
    weights = typical**-2 / np.sum(typical**-2)
    found = weights @ excess
    error = np.linalg.norm(np.bincount(day[pairs], weights * (excess - found)))
    expected = np.subtract(*_covariances(like, seconds))
    if found < 3 * error * days / (days - 2):
        return arrivals.poisson(assumed.rate) if max(found, 0) + 2 * error < expected else None
    factor, share, duration = like.arguments
    lift = (factor - 1) / (1 + share * (factor - 1)) * math.sqrt(found / max(expected, 1e-12))
    factor = 1 + lift / max(1 - share * lift, lift / 9)  # at most 10
    return arrivals.surges(assumed.rate, factor, share, duration)


def _covariances(pattern: Arrivals, seconds: float) -> tuple[float, float]:
    """γ₀ and γ₁: the relative variance that surges give an interval's rate, and its covariance
    with the next one's."""
    if pattern.kind != "surges":
        return 0, 0
    factor, share, duration = pattern.arguments
    variance = share * (1 - share) * ((factor - 1) / (1 + share * (factor - 1))) ** 2
    x = seconds / (duration * (1 - share))
    return 2 * variance * (x + math.expm1(-x)) / x**2, variance * (math.expm1(-x) / x) ** 2


def _usual(values: Array, weights: Array, day: np.ndarray, time: np.ndarray) -> Array:
    """A level for each day times one for each time of day, with the values' weighted totals."""
    usual = np.ones(len(values))
    for place in (time, day) * 4:
        totals = np.bincount(place, weights * values), np.bincount(place, weights * usual)
        usual *= totals[0][place] / totals[1][place]
    return usual


def _free(day: np.ndarray, time: np.ndarray) -> int:
    """The degrees of freedom that `_usual` leaves."""
    return max(len(day) - len(np.unique(day)) - len(np.unique(time)) + 1, 1)


def _shrunk(values: Array, usual: Array, luck: Array, surging: float, free: int) -> Array:
    """`luck` and `surging` are the relative variances that chance gives each value. Spread beyond
    them counts as real once it passes a standard error."""
    distance = values / usual - 1
    spread = np.average(distance**2, weights=1 / luck) * len(values) / free
    chance = np.average(luck, weights=1 / luck)
    if spread < (0.5 - math.sqrt(2 / free)) * chance:
        return values
    real = max(spread - (chance + surging) * (1 + math.sqrt(2 / free)), 0)
    return usual * (1 + distance * np.sqrt(real / (real + luck + surging)))
