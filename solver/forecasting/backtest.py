"""Forecasting the latest weeks from what was known before each, and what the misses show."""

from contextlib import suppress
from dataclasses import dataclass

import numpy as np
from scipy import stats

from .. import work
from ..errors import Refusal
from ..history.days import ratio
from ..model.checks import Array, Counts, Flags
from .cleaning import CLOSED, MARKED
from .prediction import Past, predict, study

WEEKS, FEWEST_WEEKS = 12, 3
COVERAGE = 0.8
SURGE_SECONDS = 7200  # Slots that are this far apart share the day's volume, but no surge.
QUIET = 0.15  # A quiet slot misses by more of itself, as if it had this much of a busy one's calls.


@dataclass(frozen=True)
class PastForecasts:
    """The tables are indexed [day, slot], and are all 0 where `known` is false."""

    day: Counts
    ordinary: Flags  # for each day, whether it was not set aside
    noise_kept: Array  # for each day, by the history that it was forecast from
    noise_kept_now: float
    known: Flags
    calls: Array
    forecast: Array
    four_week_mean: Array


def run_backtest(past: Past) -> PastForecasts:
    """Each week is forecast afresh. Only a short history uses weeks with under four before them."""
    days, cleaned = past.days, past.cleaned
    forecast, mean = np.full((2, *days.calls.shape), np.nan)
    calls = np.where(days.calls > 0, days.calls, cleaned.calls)
    noise_kept = np.zeros(len(days.day))
    last = int(np.flatnonzero(days.listed.any(axis=1))[-1])
    origins = [at for at in range(last - 6, 4, -7) if at >= 28 or at > last - 7 * FEWEST_WEEKS]
    origins = origins[:WEEKS]
    for done, origin in enumerate(origins):
        week = slice(origin, origin + 7)
        # The weeks before this one may have had no calls.
        with work.stage(done / len(origins), (done + 1) / len(origins)), suppress(Refusal):
            before = study(days.part(days.day < days.day[origin]), past.marks)
            forecast[week] = predict(before, days.day[week]).calls
            noise_kept[week] = before.noise_kept
        earlier = np.pad(calls, ((28, 0), (0, 0)), constant_values=np.nan)[origin : origin + 28]
        earlier = earlier.reshape(4, 7, -1)
        mean[week] = ratio(np.nansum(earlier, axis=0), (earlier >= 0).sum(axis=0), np.nan)
    known = np.isfinite(calls + forecast + mean)
    known[np.isin(cleaned.reason, (CLOSED, MARKED))] = False
    tested = known.any(axis=1)
    return PastForecasts(
        day=days.day[tested],
        ordinary=cleaned.kept[tested],
        noise_kept=noise_kept[tested],
        noise_kept_now=past.noise_kept,
        known=known[tested],
        calls=np.where(known, calls, 0)[tested],
        forecast=np.where(known, forecast, 0)[tested],
        four_week_mean=np.where(known, mean, 0)[tested],
    )


def volume_variance(test: PastForecasts, offsets: Array) -> float:
    """The squared coefficient of variation of a day's true volume about its forecast.

    With misses e and forecasts m, it is Σ e_i e_j / Σ m_i m_j over the pairs of slots of the same
    ordinary day that are far apart. Poisson noise and surges add nothing to those products.
    """
    m, e = _ordinary_misses(test)
    gap = min(SURGE_SECONDS, np.ptp(offsets[test.known.any(axis=0)]) / 2)
    far = np.abs(offsets[:, None] - offsets) >= gap
    products = e.T @ e - np.diag(m.sum(axis=0))
    return max(float(ratio(products[far].sum(), (m.T @ m)[far].sum())), 0)


def total_variance(test: PastForecasts) -> float:
    """The same for the count of a day's calls, with its surges but without Poisson noise."""
    m, e = (each.sum(axis=1) for each in _ordinary_misses(test))
    return max(float(ratio((e**2 - m).sum(), m @ m)), 0)


def _ordinary_misses(test: PastForecasts) -> tuple[Array, Array]:
    """The forecasts, and their misses cut down to what the whole history would leave."""
    smaller = np.sqrt((1 + test.noise_kept_now) / (1 + test.noise_kept))[:, None]
    return test.forecast[test.ordinary], ((test.calls - test.forecast) * smaller)[test.ordinary]


def slot_variance(test: PastForecasts, calls: Array) -> Array:
    """The same for slots with a forecast of `calls`, such that `band` holds 80% of the backtest."""
    m, came = test.forecast[test.known], np.round(test.calls[test.known])
    then, quiet = test.noise_kept[np.nonzero(test.known)[0]], QUIET * ratio(m @ m, m.sum())

    def variance(spread: float, mean: Array, kept: Array | float) -> Array:
        return spread**2 * (1 + ratio(quiet, mean)) * (1 + kept) + ratio(kept, mean)

    least, most = 0.0, 2.0
    for _ in range(12):
        spread = (least + most) / 2
        held = np.abs(_rank(came, m, variance(spread, m, then)) - 0.5) <= COVERAGE / 2
        least, most = (least, spread) if held.mean() >= COVERAGE else (spread, most)
    return variance(most, calls, test.noise_kept_now)


def band(calls: Array, variance: Array) -> tuple[Array, Array]:
    """The 80% band of a negative binomial count with this mean and squared variation of its rate.

    A whole number is inside if the middle of its probability is. Otherwise a band of small counts
    would hold far more than it says.
    """
    tail = (1 - COVERAGE) / 2
    low, high = (
        stats.nbinom.ppf(q, *_negative_binomial(calls, variance)) for q in (tail, 1 - tail)
    )
    low += _rank(low, calls, variance) < tail
    high -= _rank(high, calls, variance) > 1 - tail
    return np.minimum(low, calls), np.maximum(high, calls)


def _negative_binomial(mean: Array, variance: Array) -> tuple[Array, Array]:
    size = 1 / np.maximum(variance, 1e-7)
    return size, size / (size + mean)


def _rank(count: Array, mean: Array, variance: Array) -> Array:
    """The chance of fewer calls than `count`, and half the chance of just so many."""
    law = _negative_binomial(mean, variance)
    return (stats.nbinom.cdf(count - 1, *law) + stats.nbinom.cdf(count, *law)) / 2
