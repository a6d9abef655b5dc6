"""The stationary law of a fluid queue: masses, and densities with exact integrals."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import ArrayLike

from .. import work
from ..model import checks
from ..model.checks import Array
from ..model.figures import NotConverged
from .balance import Weighted
from .modes import expm


@dataclass(frozen=True, eq=False)
class Term:
    """The density a·exp(A·|x − anchor|)·L, by phase, from `anchor` to `end`."""

    anchor: float
    end: float
    a: Array
    A: Array
    L: Array


@dataclass(frozen=True, eq=False)
class FluidSolution:
    """The joint law of level and phase. In every result the last axis is the phase.

    `masses[k]` sits at `levels[k]`. The density of regime k, between `levels[k]` and
    `levels[k + 1]`, is the sum of `terms[k]`.

    Example:
        >>> from solver import multi_regime
        >>> on_off = ([[-2, 2], [1, -1]], [1, -1])
        >>> fluid = multi_regime.solve_fluid([0, float("inf")], [on_off], [on_off])
        >>> fluid.cdf(float("inf")).round(3), fluid.density(0).round(3)
        (array([0.333, 0.667]), array([0.333, 0.333]))
    """

    levels: Array
    masses: Array
    terms: tuple[tuple[Term, ...], ...] = field(repr=False)
    _shares: Array = field(repr=False)  # ∫ f, by regime and phase

    def density(self, x: ArrayLike) -> Array:
        """The density at x. At a boundary it is the limit from above, or from below at the top."""
        points = checks.array("levels", x)
        values = np.zeros((*points.shape, self.masses.shape[1]))
        for index, point in np.ndenumerate(points):
            work.report()
            if self.levels[0] <= point <= self.levels[-1] and point < np.inf:
                for term in self.terms[self._regime(point)]:
                    values[index] += term.a @ _exp(term.A, abs(point - term.anchor)) @ term.L
        return values

    def cdf(self, x: ArrayLike) -> Array:
        """P(level ≤ x, phase), masses included."""
        points = checks.array("levels", x)
        held = np.vstack([0 * self.masses[0], self.masses.cumsum(axis=0)])
        reached = np.searchsorted(self.levels[: len(self.masses)], points, side="right")
        return held[reached] + integral(self, points, np.ones(len(self.terms)))

    def moments(self, order: int, about: float = 0.0) -> Array:
        """∫ (x − about)^order f(x) dx over each regime, as [regime, phase], without the masses."""
        order = checks.whole("order of a moment", order, 0, 8)
        about = checks.number("centre of a moment", about, -checks.LARGEST)
        if order == 0:
            return self._shares.copy()
        return _moments(self.terms, self.masses.shape[1], order, about)

    def _regime(self, x: float) -> int:
        return min(int(np.searchsorted(self.levels, x, side="right")), len(self.terms)) - 1


def normalised(levels: Array, masses: Array, densities: Weighted) -> FluidSolution:
    """The solution of the balance equations, scaled to a total probability of 1."""
    terms = [
        [
            Term(modes.anchor, levels[k + (modes.direction > 0)], a, modes.A, modes.L)
            for a, modes in regime
            if a.size
        ]
        for k, regime in enumerate(densities)
    ]
    shares = _moments(terms, masses.shape[1], 0, 0)
    parts = np.vstack([masses, shares])
    total = parts.sum()
    if not (np.isfinite(total) and total != 0 and (parts / total).min() > -1e-8):
        raise NotConverged("The multi-regime method could not solve this queue accurately.")
    scaled = tuple(tuple(replace(term, a=term.a / total) for term in regime) for regime in terms)
    return FluidSolution(levels, np.maximum(masses / total, 0), scaled, shares / total)


def integral(solution: FluidSolution, points: Array, weights: Array) -> Array:
    """∫ f up to each point, with each regime's density multiplied by its entry of `weights`.

    `weights` may have more axes after the first, which come just before the phase in the result.
    """
    whole = np.einsum("k...,kp->k...p", weights, solution._shares)
    before = whole.cumsum(axis=0)
    values = np.zeros(points.shape + whole.shape[1:])
    for index, point in np.ndenumerate(points):
        work.report()
        if point >= solution.levels[-1]:
            values[index] = before[-1]
        elif point > solution.levels[0]:
            k = solution._regime(point)
            part = sum((_below(term, point) for term in solution.terms[k]), 0 * solution.masses[0])
            values[index] = (before[k - 1] if k else 0) + np.multiply.outer(weights[k], part)
    return values


def _below(term: Term, x: float) -> Array:
    """The integral of a term from its regime's floor to x."""
    if term.anchor < term.end:
        return _integrals(term.a, term.A, x - term.anchor, 0)[0] @ term.L
    a = term.a @ _exp(term.A, term.anchor - x)
    return _integrals(a, term.A, x - term.end, 0)[0] @ term.L


def _moments(terms: Sequence[Sequence[Term]], phases: int, order: int, about: float) -> Array:
    totals = np.zeros((len(terms), phases))
    for k, regime in enumerate(terms):
        work.report(k / len(terms))
        for term in regime:
            totals[k] += _moment(term, order, about)
    return totals


def _moment(term: Term, order: int, about: float) -> Array:
    # Expand around the anchor, where the term's weight lies, so that little cancels.
    local = _integrals(term.a, term.A, abs(term.end - term.anchor), order)
    sign = 1 if term.anchor < term.end else -1
    shift = term.anchor - about
    factors = [math.perm(order, j) * shift ** (order - j) * sign**j for j in range(order + 1)]
    return np.array(factors) @ local @ term.L


def _integrals(a: Array, A: Array, length: float, order: int) -> Array:
    """The rows ∫ a exp(Au) uʲ/j! du from 0 to `length`, for j from 0 to `order`."""
    size = float(np.abs(A).max())
    if length * -A.diagonal().max() > 1e4:  # nothing is left at the far end
        inverse = np.linalg.inv(-A)
        return np.array([a @ np.linalg.matrix_power(inverse, j + 1) for j in range(order + 1)])
    # Van Loan's block exponential needs no inverse, so zero eigenvalues do no harm.
    unit = length / max(1, length * size)
    if unit == 0:
        return np.zeros((order + 1, len(a)))
    n, height = len(a), max(float(np.abs(a).max()), 1e-300)
    block = np.zeros((1 + n * (order + 1),) * 2)
    block[1:, 1:] = np.kron(np.eye(order + 1), A * unit) + np.eye(n * (order + 1), k=n)
    block[0, 1 : n + 1] = a / height
    rows = expm(block * (length / unit))[0, 1:].reshape(order + 1, n)
    return rows * height * unit ** np.arange(1.0, order + 2)[:, None]


def _exp(A: Array, distance: float) -> Array:
    return expm(A * distance) if distance * -A.diagonal().max() < 1e4 else 0 * A
