"""The steady state of any multi-regime Markov fluid queue."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from .. import work
from ..errors import Refusal
from ..model import checks
from .balance import Dynamics, balance, conservative, enforce_size
from .solution import FluidSolution, normalised

Pairs = Sequence[tuple[ArrayLike, ArrayLike]]


def solve_fluid(levels: ArrayLike, regimes: Pairs, boundaries: Pairs) -> FluidSolution:
    """The stationary law of a fluid level and the phase that drives it.

    A phase leaves a boundary the way that its drift there points, provided that the regime on
    that side carries it on. Otherwise the level rests, under the boundary's generator.

    Args:
        levels: The K + 1 boundaries in rising order. The last is infinite if the buffer is.
        regimes: A (generator, drifts) pair for each of the K gaps between them, [n, n] and [n].
            A drift is the change of level in a unit of time, and may be zero.
        boundaries: Such a pair for each finite level, over the same n phases.

    Returns:
        The masses at the boundaries and the densities between them.

    Example:
        >>> from solver import multi_regime
        >>> on_off = ([[-2, 2], [1, -1]], [1, -1])
        >>> multi_regime.solve_fluid([0, float("inf")], [on_off], [on_off]).masses.round(3)
        array([[0.   , 0.333]])
    """
    edges = checks.array("levels", levels)
    if edges.ndim != 1 or len(edges) < 2 or not (edges[1:] > edges[:-1]).all():
        raise Refusal("The levels must be a list of at least two numbers in rising order.")
    finite = checks.array("levels", edges[edges < np.inf], 1)
    if not isinstance(regimes, Sequence) or len(regimes) != len(edges) - 1:
        raise Refusal("There must be a list with one regime for each gap between two levels.")
    if not isinstance(boundaries, Sequence) or len(boundaries) != len(finite):
        raise Refusal("There must be a list with one boundary for each finite level.")
    phases = len(_checked("regime 1", regimes[0]).Q)
    enforce_size(len(regimes), phases)
    inside = [_checked(f"regime {k + 1}", pair) for k, pair in enumerate(regimes)]
    between = [_checked(f"boundary {k}", pair) for k, pair in enumerate(boundaries)]
    if any(len(part.Q) != phases for part in inside + between):
        raise Refusal("Every regime and boundary must have the same number of phases.")
    with work.stage(0, 0.8):
        masses, densities = balance(edges.tolist(), inside, between)
    with work.stage(0.8, 1):
        return normalised(edges, masses, densities)


def _checked(name: str, pair: tuple[ArrayLike, ArrayLike]) -> Dynamics:
    if not isinstance(pair, Sequence) or len(pair) != 2:
        raise Refusal(f"Give {name} as a pair: its generator and its drifts.")
    drifts = checks.array(f"drifts of {name}", pair[1], 1)
    enforce_size(1, len(drifts))
    Q = checks.array(f"generator of {name}", pair[0], 2)
    if Q.shape != (len(drifts), len(drifts)):
        raise Refusal(f"The generator of {name} must be square, with a row for each drift.")
    if (Q - np.diag(Q.diagonal())).min() < 0:
        raise Refusal(f"The generator of {name} has a negative rate off its diagonal.")
    if (np.abs(Q.sum(axis=1)) > 1e-6 * np.abs(Q.diagonal())).any():
        raise Refusal(f"Each row of the generator of {name} must add up to 0.")
    return Dynamics(conservative(Q), drifts)
