"""Figures with 95% intervals, from totals over independent batches or replications.

Batches run along the first axis. `unseen` is the least half-width of a figure that rests on an
event which few batches saw: their spread says little then, and nothing if no batch saw it.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import special

from ..errors import Refusal
from ..model.checks import Array
from ..model.figures import DEFINITIONS

ENOUGH_SIGHTINGS = 20
# If something happens this often on average, 1 run in 40 still sees none of it.
MISSED = 3.7


@dataclass(frozen=True, eq=False)
class Estimate:
    """A simulated figure, or an array of them. The 95% interval is `value` ± `half_width`.

    Both are NaN where the run had no call of the kind that the figure is about.

    Args:
        value: The figure, in its own unit.
        half_width: Half the width of its interval, in the same unit.

    Example:
        >>> from solver.simulation import Estimate
        >>> level = Estimate(value=0.80, half_width=0.02)
        >>> print(level.covers(0.79), level.covers(0.83))
        True False
    """

    value: Any
    half_width: Any

    def covers(self, exact: Any) -> Any:
        """Whether the interval holds `exact`, element by element. False where it is NaN."""
        return np.abs(self.value - exact) <= self.half_width

    def widened(self, extra: float) -> "Estimate":
        """The same value with `extra` added to its half-width, as for a known bias."""
        return Estimate(self.value, self.half_width + extra)


def mean(total: Array, count: Array, unseen: Any) -> Estimate:
    """Σ total / Σ count."""
    value, errors = _ratio(total, count)
    return _estimate(value, errors, np.count_nonzero(total, axis=0), unseen)


def share(part: Array, whole: Array, unseen: Any) -> Estimate:
    """Σ part / Σ whole, where either the part or the rest may be rare."""
    value, errors = _ratio(part, whole)
    sightings = np.minimum((part > 0).sum(axis=0), (part < whole).sum(axis=0))
    return _estimate(np.minimum(value, 1), errors, sightings, np.minimum(unseen, 1))


def variance(squares: Array, total: Array, count: Array, unseen: float) -> Estimate:
    """Σ squares / Σ count − (Σ total / Σ count)², with an interval by the delta method."""
    first, first_errors = _ratio(total, count)
    second, second_errors = _ratio(squares, count)
    errors = second_errors - 2 * first * first_errors
    found = _estimate(np.maximum(second - first**2, 0), errors, np.count_nonzero(total), unseen)
    # Squares are so skewed that a low run also has a low width. The width grows at least in step
    # with the variance, so take the one that holds at the top of the interval.
    return found.widened(found.half_width**2 / max(found.value, found.half_width))


def chance(hits: Array, trials: int) -> Estimate:
    """A binomial share, with a half-width that spans its Clopper–Pearson interval."""
    value = hits / trials
    low = special.betaincinv(np.maximum(hits, 1), trials - hits + 1, 0.025)
    high = special.betaincinv(hits + 1, np.maximum(trials - hits, 1), 0.975)
    return Estimate(value, np.maximum(value - low, high - value))


def service_level(
    definition: str, offered: Array, served: Array, in_time: Array, short: Array
) -> tuple[Array, Array]:
    """A service level's part and whole, from counts of the calls offered, ever answered,
    answered in time and abandoned in time."""
    fractions = {
        "offered": (in_time, offered),
        "answered": (in_time, served),
        "short_abandons_excluded": (in_time, offered - short),
        "short_abandons_met": (in_time + short, offered),
    }
    return fractions[checked_definition(definition)]


def checked_definition(definition: str) -> str:
    """The name of a service-level definition, refused unless it is one of the four."""
    if definition not in DEFINITIONS:
        raise Refusal(f"The service-level definition must be one of {', '.join(DEFINITIONS)}.")
    return definition


def _ratio(top: Array, bottom: Array) -> tuple[Array, Array]:
    """The ratio of the sums, and each batch's part in its error."""
    size = np.where(bottom.any(axis=0), bottom.sum(axis=0), np.nan)
    value = top.sum(axis=0) / size
    return value, (top - value * bottom) / size


def _estimate(value: Array, errors: Array, sightings: Any, unseen: Any) -> Estimate:
    batches = len(errors)
    t = special.stdtrit(batches - 1, 0.975)
    second, third = (errors**2).sum(axis=0), (errors**3).sum(axis=0)
    # Long waits come in rare bursts. A run with too few is low and looks steady, so Student's
    # interval alone misses too often. This is the Cornish–Fisher term for that skew.
    skew = (2 * t**2 + 1) / 6 * np.abs(third) / np.maximum(second, 1e-300)
    width = t * np.sqrt(second * batches / (batches - 1)) + skew
    width = np.maximum(width, np.where(sightings < ENOUGH_SIGHTINGS, unseen, 0))
    return Estimate(value, width) if np.ndim(value) else Estimate(float(value), float(width))
