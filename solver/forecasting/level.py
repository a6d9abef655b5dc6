"""The coming days' totals, from those of past days.

The logarithm of a total is a sum of random terms: the weekday, a passing level, a lasting level,
the day of the month, the season, the day after a closure, and noise. So it is a Gaussian process,
in which a term that the history does not bear out shrinks away.
"""

from dataclasses import dataclass
from itertools import product

import numpy as np
import pandas as pd
from scipy import linalg, special

from .. import work
from ..model.checks import Array, Counts, Flags

MONTH, YEAR = 30.4, 365.25
# The terms' variances, as multiples of the noise's. Every combination is tried.
LEVELS = ((0.1, 0.2), (0.7, 1.5), (4, 1.5), (1, 16), (1, 150))  # passing and lasting
MONTHLY, SEASONAL = (0, 1, 8), (0, 20)
WEEKDAY_DRIFT, REOPENING = 0.1, 8
PASSING_DAYS, LASTING_DAYS = 3, 150  # in which a level fades to 1/e


@dataclass(frozen=True)
class Level:
    """For each coming day, the mean and the variance of the logarithm of its total."""

    mean: Array
    variance: Array
    monthly: float  # the weight of the combinations with the day of the month
    seasonal: float


def predict_level(day: Counts, logs: Array, poisson: Array, reopened: Flags) -> Level:
    """`logs` (n) is known for the first n of `day` (n + m), and predicted for the other m.

    `poisson` (n) is its variance from Poisson noise alone. With the covariance K of a combination
    of terms, the prediction is K_mn K_nn⁻¹ logs. The combinations are weighted by their likelihood,
    which is how well each predicted every past day from the days before it.
    """
    n, apart = len(logs), np.abs(day[:, None] - day)
    lag = np.arange(apart.max() + 1)
    weekly = pd.Series(logs).groupby(day[:n] % 7).transform("median").to_numpy()
    scatter = max(np.mean(np.diff(logs - weekly) ** 2) / 2, poisson.mean())
    noise = np.ones(len(day))
    noise[:n] = np.maximum(1 + (poisson - poisson.mean()) / scatter, 0.3)
    lasting, passing = np.exp(-lag / LASTING_DAYS), np.exp(-lag / PASSING_DAYS)
    weekdays = (lag % 7 == 0) * (1 / scatter + WEEKDAY_DRIFT * lasting)
    season, month = _season(lag), _month(day)
    fixed = np.diag(noise) + REOPENING * np.outer(reopened, reopened)
    # Over a short span, a large term for the month or the year would fit anything.
    span = min(int(np.ptp(day[:n])), 2 * n)
    months = MONTHLY if span > 85 else MONTHLY[:-1]
    seasons = SEASONAL if span > YEAR + 14 else SEASONAL[:-1]
    sizes = list(product(LEVELS, months, seasons))
    fits = []
    for (a, b), monthly, seasonal in sizes:
        work.report()
        K = (weekdays + a * passing + b * lasting + seasonal * season)[apart]
        fits.append(_conditional(K + fixed + monthly * month, logs - logs.mean()))
    scores, means, variances = map(np.array, zip(*fits, strict=True))
    weights = special.softmax(scores)
    return Level(
        mean=logs.mean() + weights @ means,
        variance=weights @ variances,
        monthly=float(weights @ [monthly > 0 for _, monthly, _ in sizes]),
        seasonal=float(weights @ [seasonal > 0 for _, _, seasonal in sizes]),
    )


def _around(turns: Array, days: float) -> Array:
    """The distance between two days on a circle of so many."""
    return np.abs(np.sin(np.pi * turns)) * days / np.pi


def _season(lag: Counts) -> Array:
    """The covariance, by the days between, of a smooth course of the year and of single weeks."""
    apart = _around(lag / YEAR, YEAR)
    return np.exp(-((apart / 60) ** 2)) + 0.02 * np.exp(-apart / 10)


def _month(day: Counts) -> Array:
    """The covariance of a smooth course, of single dates, and of a peak as a month begins."""
    dates = pd.DatetimeIndex(day.astype("datetime64[D]"))
    places, which = np.unique((dates.day - 1) / dates.days_in_month, return_inverse=True)
    apart = _around(places[:, None] - places, MONTH)
    turn = np.exp(-_around(places - 1.5 / MONTH, MONTH) / 4)
    covariance = np.exp(-((apart / 5) ** 2)) + 0.15 * np.exp(-2 * apart) + 3 * np.outer(turn, turn)
    return covariance[np.ix_(which, which)]


def _conditional(K: Array, known: Array) -> tuple[float, Array, Array]:
    """The log-likelihood of the `known` values, at the scale of K that suits them best, and the
    mean and variance of the others."""
    n = len(known)
    L = linalg.cholesky(K.T, lower=True, overwrite_a=True, check_finite=False)
    surprises = linalg.solve_triangular(L[:n, :n], known, lower=True, check_finite=False)
    freedom = max(n - 7, n / 2)  # The weekdays' means take the rest.
    scale = max(surprises @ surprises / freedom, 1e-12)
    score = -freedom / 2 * np.log(scale) - np.log(np.diag(L)[:n]).sum()
    return score, L[n:, :n] @ surprises, scale * (L[n:, n:] ** 2).sum(axis=1)
