"""The error estimate: solve with two degrees, and shorten the steps until they agree."""

from collections.abc import Callable
from typing import TypeVar

import numpy as np

from .. import limits
from ..model.checks import Array
from ..model.figures import NotConverged
from .cells import Response
from .sweep import Sweep

Result = TypeVar("Result")

# Half of the promised 2e-4 and 0.2%, and the difference is mostly the error of the lower degree.
SHARES, MEANS = 1e-4, 1e-3
MOST_HALVINGS = 5
# Figures among the answered calls are ratios, which mean little when fewer are answered.
FEW_ANSWERED = 1e-3


def sweeps(callers: Response, m: int, seconds: float, until_free: bool = False) -> list[Sweep]:
    """The rough and the fine sweep. A cell's work grows as (p²m)³, so many phases get a lower p."""
    degrees = (6, 8) if m <= 12 else (4, 6)
    rough, fine = (Sweep(callers, p, m, seconds / 2, until_free) for p in degrees)
    rough.priced = fine.p  # Both meet the same cells, so the cheaper one can refuse for both.
    return [rough, fine]


def share_error(rough: Array, fine: Array) -> Array:
    """The difference between shares, in units of what is allowed."""
    return np.abs(rough - fine) / SHARES


def largest_share_error(rough: Array, fine: Array) -> float:
    """The largest `share_error`. Up to 1 is accurate enough."""
    return float(share_error(rough, fine).max())


def mean_error(rough: Array, fine: Array, unit: Array | float) -> Array:
    """The same for means. One below 0.1% of its natural `unit` may be off as if that large."""
    return np.abs(rough - fine) / (MEANS * np.maximum(np.abs(fine), unit / 1000))


def converged(
    solve: Callable[[Sweep, int], Result],
    error: Callable[[Result, Result], float],
    callers: Response,
    m: int,
    until_free: bool = False,
    seconds: float = limits.ENGINE_SECONDS,
) -> Result:
    """The fine result of `solve(sweep, halvings)`, once its `error` is at most 1."""
    pair = sweeps(callers, m, seconds, until_free)
    for halvings in range(MOST_HALVINGS + 1):
        rough, fine = (solve(sweep, halvings) for sweep in pair)
        if error(rough, fine) <= 1:
            return fine
    raise not_converged()


def not_converged() -> NotConverged:
    """The refusal when shorter steps did not help."""
    return NotConverged("This queue's course over time could not be computed accurately.")
