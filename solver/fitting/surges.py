"""Fit `surges` to what the pattern leaves, as a hidden two-state chain over the bins."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import optimize

from .. import work
from ..history import calls
from ..history.calendar import Calendar, calendar
from ..model import arrivals
from ..model.arrivals import Arrivals
from ..model.checks import Array
from .bins import Bins, binned
from .pattern import expected_calls

# Surges must raise the log-likelihood by this much, which chance seldom does with three
# parameters, and add this share to the variance of half-hour counts, which small flaws in the
# pattern of a huge log do not.
LEAST_GAIN, LEAST_EXCESS = 7.0, 0.1
LONGEST_MEMORY = 4 * 3600
WINDOWS = (60, 120, 180, 300, 600, 900, 1800, 3600, 7200)
FEWEST_WINDOWS = 10


@dataclass(frozen=True)
class Surges:
    """`memory` is the time in which the rate's correlation falls by the factor e."""

    factor: float
    share: float
    memory: float

    @classmethod
    def at(cls, point: Array) -> "Surges":
        """From a point of the search: the logs of factor − 1, the share's odds and the memory."""
        lift, odds, memory = np.exp(point).tolist()
        return cls(1 + lift, odds / (1 + odds), memory)

    @property
    def rates(self) -> Array:
        """Calm and surge, relative to the mean."""
        return np.array([1, self.factor]) / (1 + self.share * (self.factor - 1))

    def excess(self, window: float, due: float) -> float:
        """How far above 1 the variance-to-mean ratio is, in a window with so many calls `due`."""
        x = window / self.memory
        variance = self.share * (1 - self.share) * np.ptp(self.rates) ** 2
        return float(due * variance * 2 * (x + np.expm1(-x)) / x**2)


def fit_arrivals(table: pd.DataFrame) -> Arrivals:
    """The surges in a call log, beyond its daily and weekly pattern.

    Args:
        table: From `read_calls`. It needs `arrival`, finer than a quarter of an hour.

    Returns:
        `surges`, or `poisson` if the log shows none, at the mean rate per second of open time.

    Example:
        >>> from solver import Queue, arrivals, fit_arrivals, patience
        >>> from solver.simulation import simulate_log
        >>> centre = Queue(arrivals.poisson(0.05), 10, 200, patience.exponential(120))
        >>> calls = simulate_log(centre, days=10, seed=1, daily=[1], weekly=[1] * 7)
        >>> fitted = fit_arrivals(calls)
        >>> fitted.kind, round(fitted.rate, 2)
        ('poisson', 0.05)
    """
    return fit_calendar(calendar_of(table))


def calendar_of(table: pd.DataFrame) -> Calendar:
    """The arrivals of a table from `read_calls`."""
    calls.require_calls(table)
    return calendar(calls.clock(table), np.ones(len(table)))


def fit_calendar(quarters: Calendar) -> Arrivals:
    """`fit_arrivals` for arrivals that have been laid out."""
    return fit_bins(binned(quarters, expected_calls(quarters)))


def fit_bins(bins: Bins) -> Arrivals:
    """The surges that best explain the counts, or Poisson calls if surges add too little."""
    ranges = np.log([(0.01, 998), (1e-3, 50), (bins.width / 2, LONGEST_MEMORY)])
    # Mild surges that are common and floods that are rare can each be a peak of the likelihood.
    kinds = ((0.3, 1), (0.5, 0.2), (1.5, 0.1), (5, 0.005))
    starts = np.log([(*kind, memory) for kind in kinds for memory in (bins.width, 400, 2000)])

    def loss(point: Array) -> float:
        """Minus the gain in log-likelihood over Poisson calls, per thousand bins."""
        work.report()
        return -_gain(Surges.at(point), bins) / len(bins.counts) * 1000

    best = optimize.minimize(
        loss,
        min(starts, key=loss),
        method="L-BFGS-B",
        bounds=ranges,
        options={"ftol": 1e-6, "eps": 1e-6},
    )
    found = Surges.at(best.x)
    if _gain(found, bins) < LEAST_GAIN or found.excess(1800, 1800 * bins.rate) < LEAST_EXCESS:
        return arrivals.poisson(bins.rate)
    return arrivals.surges(bins.rate, found.factor, found.share, found.memory / (1 - found.share))


def _gain(surges: Surges, bins: Bins) -> float:
    """The log-likelihood of the counts with these surges, less that without any."""
    rates, mix = surges.rates[:, None], np.array([[1 - surges.share], [surges.share]])
    scores = np.log(rates) * bins.counts - (rates - 1) * bins.expected
    top = np.maximum(scores[0], scores[1])
    fits = np.exp(scores - top)
    # The phase holds still within a bin. This correlation from bin to bin gives long windows the
    # variance of the continuous chain, even if surges are about as short as the bins.
    carried = ~bins.after_gap * (2 * surges.memory - bins.width) / (2 * surges.memory + bins.width)
    fresh = (1 - carried) * mix * fits
    steps = np.array([fresh, fresh])
    steps[0, 0] += carried * fits[0]
    steps[1, 1] += carried * fits[1]
    return float(top.sum()) + _log_product(steps)


def _log_product(steps: Array) -> float:
    """The logarithm of a row sum of the product of 2 × 2 matrices, indexed [row, column, step].

    Multiplying neighbours in pairs takes a few array operations where a forward pass would loop.
    """
    total = 0.0
    while steps.shape[2] > 1:
        if steps.shape[2] % 2:
            steps = np.concatenate([steps, np.eye(2)[:, :, None]], axis=2)
        left, right = steps[:, :, ::2], steps[:, :, 1::2]
        steps = left[:, :1] * right[0] + left[:, 1:] * right[1]
        size = steps.sum(axis=(0, 1))
        steps /= size
        total += np.log(size).sum()
    return float(total + np.log(steps[0].sum()))


def dispersion(bins: Bins, fitted: Arrivals) -> pd.DataFrame:
    """The variance-to-mean ratio about the pattern, by `window`: `log`, `fit` and `poisson`."""
    surges = None
    if fitted.kind == "surges":
        factor, share, duration = fitted.arguments
        surges = Surges(factor, share, duration * (1 - share))
    rows = []
    for window in WINDOWS:
        size = window // bins.width
        if window % bins.width or len(bins.counts) < FEWEST_WINDOWS * size:
            continue
        counts, expected = bins.windows(size)
        if len(counts):
            ratio = ((counts - expected) ** 2).sum() / expected.sum()
            excess = surges.excess(window, expected @ expected / expected.sum()) if surges else 0
            rows.append((window, ratio, 1.0 + excess, 1.0))
    return pd.DataFrame(rows, columns=["window", "log", "fit", "poisson"])
