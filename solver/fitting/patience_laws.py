"""Censored maximum-likelihood fits of the patience laws, ranked by AIC."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import optimize

from .. import work
from ..history.calls import CannotTell
from ..model import patience
from ..model.checks import Array
from ..model.patience import Patience
from .waits import Cells, delayed_cells, queued_waits, waits_of

HIGHEST_ORDER = 50


@dataclass(frozen=True)
class PatienceFit:
    """`name` is the law's constructor. The likelihood is of densities per second."""

    name: str
    law: Patience
    log_likelihood: float
    aic: float


@dataclass(frozen=True)
class Family:
    """A law made from a typical time and positive parameters, which are searched in logarithms."""

    make: Callable[..., Patience]
    ranges: Sequence[tuple[float, float]]
    starts: Sequence[Sequence[float]]


def _two_kinds(time: float, odds: float, first: float, second: float) -> Patience:
    share = odds / (1 + odds)
    means, weights = zip(*sorted([(time * first, share), (time * second, 1 - share)]), strict=True)
    return patience.hyperexponential(weights, means)


SCALE = (1e-4, 1e4)
EXPONENTIAL = Family(lambda time, mean: patience.exponential(time * mean), [SCALE], [[1]])
FAMILIES = (
    EXPONENTIAL,
    Family(
        lambda time, shape, scale: patience.weibull(shape, time * scale),
        [(0.101, 99), SCALE],
        [[1, 1]],
    ),
    Family(
        lambda time, median, cv: patience.lognormal(time * median * math.hypot(1, cv), cv),
        [SCALE, (0.0101, 99)],
        [[0.7, 1.5]],
    ),
    Family(_two_kinds, [SCALE] * 3, [[0.05, 0.03, 1.2], [1, 0.3, 5]]),
)


def fit_patience(table: pd.DataFrame) -> list[PatienceFit]:
    """Fit each law of patience to a call log's waits, by maximum likelihood.

    Args:
        table: From `read_calls`. It needs `wait` in seconds and `abandoned`.

    Returns:
        A fit for the exponential, Weibull, lognormal, Erlang and hyperexponential laws, best first
        by AIC. Their times are in seconds. A law has balking if that lowers its AIC.

    Example:
        >>> from solver import Queue, arrivals, fit_patience, patience
        >>> from solver.simulation import simulate_log
        >>> centre = Queue(arrivals.poisson(0.05), 10, 200, patience.exponential(120))
        >>> calls = simulate_log(centre, days=10, seed=1, daily=[1], weekly=[1] * 7)
        >>> laws = {fit.name: fit.law for fit in fit_patience(calls)}
        >>> len(laws), round(laws["exponential"].mean, -1)
        (5, 120.0)
    """
    return fit_laws(delayed_cells(queued_waits(waits_of(table))))


def fit_laws(cells: Cells) -> list[PatienceFit]:
    """Each family's law of greatest likelihood, best first by Akaike's criterion (AIC)."""
    if not cells.abandoned.any():
        raise CannotTell("No caller in this log hung up, so it cannot tell how patient they are.")
    fits = []
    for done, family in enumerate(FAMILIES):
        work.report(done / (len(FAMILIES) + 1))
        fits.append(_fit(family, cells))
    return sorted([*fits, _fit_erlang(cells)], key=lambda fit: fit.aic)


def _fit_erlang(cells: Cells) -> PatienceFit:
    """Order 1 is the exponential. The order counts as a parameter."""

    def of_order(order: int) -> PatienceFit:
        """The best mean for this order, with the order counted as a parameter."""
        family = Family(lambda time, mean: patience.erlang(order, time * mean), [SCALE], [[1]])
        return _fit(family, cells, chosen=1)

    best = of_order(2)
    for order in range(3, HIGHEST_ORDER + 1):
        if (fit := of_order(order)).aic >= best.aic:
            break
        best = fit
    return best


def _fit(family: Family, cells: Cells, chosen: int = 0) -> PatienceFit:
    fits = []
    for balking in (False, True) if cells.abandoned[0] else (False,):
        law, score = _maximise(family, cells, balking)
        parameters = len(family.ranges) + chosen + balking
        fits.append(PatienceFit(law.kind, law, score, 2 * (parameters - score)))
    return min(fits, key=lambda fit: fit.aic)


def _maximise(family: Family, cells: Cells, balking: bool) -> tuple[Patience, float]:
    calls = cells.abandoned + cells.censored
    time = np.clip(cells.times @ calls / max(cells.abandoned[1:].sum(), 1), cells.widths[0], 1e8)
    score = _likelihood(cells, balking)

    def law_at(point: Array) -> Patience:
        """The law whose parameters have these logarithms."""
        return family.make(time, *np.exp(point).tolist())

    def search(start: Array) -> optimize.OptimizeResult:
        """One Nelder–Mead climb of the likelihood, within the family's ranges."""
        work.report()
        simplex = np.vstack([start, start + 0.5 * np.eye(len(start))])
        # A mixture can have a flat ridge, along which only the likelihood need stop changing.
        precision = 1e-4 if len(start) < 3 else 0.1
        return optimize.minimize(
            lambda point: -score(law_at(point))[0],
            start,
            method="Nelder-Mead",
            bounds=np.log(family.ranges),
            options={"initial_simplex": simplex, "xatol": precision, "fatol": 1e-3},
        )

    law = law_at(min(map(search, np.log(family.starts)), key=lambda result: result.fun).x)
    log_likelihood, share = score(law)
    return law.with_balking(share), log_likelihood


def _likelihood(cells: Cells, balking: bool) -> Callable[[Patience], tuple[float, float]]:
    """From a law without balking to its log-likelihood and the balking share that gives it.

    A caller who hung up did so within the cell. Any other outlasted the recorded wait, and at
    least the first cell.
    """
    gone, stayed = cells.abandoned > 0, cells.censored > 0
    middle, width, first = cells.times[gone], cells.widths[gone], cells.widths[0] / 2
    outlasted = np.maximum(cells.times[stayed], first)
    edges = np.concatenate([[first], middle - width / 2, middle + width / 2, outlasted])
    times, index = np.unique(edges, return_inverse=True)
    after_first, lower, upper, reached = np.split(index, 1 + np.arange(3) * len(middle))
    counts = np.append(cells.abandoned[gone], cells.censored[stayed])
    past_first = 1 - cells.abandoned[0] / counts.sum()

    def score(law: Patience) -> tuple[float, float]:
        """The log-likelihood of a law, and the balking share at which it is taken."""
        g = law.survival(times)
        # The likeliest share is the one that, with the law's own losses, explains the first cell.
        staying = min(past_first / max(g[after_first[0]], 1e-300), 1) if balking else 1
        # The first cell reaches below 0, where survival is 1, so it takes in the balkers.
        g = np.where(times < 0, 1, staying * g)
        chances = np.append((g[lower] - g[upper]) / width, g[reached])
        return float(counts @ np.log(np.maximum(chances, 1e-300))), float(1 - staying)

    return score
