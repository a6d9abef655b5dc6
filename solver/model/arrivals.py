"""Markovian arrival processes: a phase moves by C without a call, and by D with one."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse.csgraph import connected_components

from .. import limits
from ..caching import cached_property
from ..errors import Refusal
from . import checks
from .checks import Array

__all__ = ["Arrivals", "correlated", "from_matrices", "poisson", "renewal", "sources", "surges"]


@dataclass(frozen=True)
class Arrivals:
    """An arrival process. Make one with the functions of this module.

    `kind` names that function and `arguments` holds its arguments, less the rate. Two processes
    are equal if their matrices are.

    `rate` is the mean number of calls in a unit of time.

    Example:
        >>> from solver import arrivals
        >>> calls = arrivals.surges(0.1, factor=2, share=0.25, duration=600).with_rate(0.2)
        >>> calls.rate, calls.phases, calls.kind, calls.arguments
        (0.2, 2, 'surges', (2.0, 0.25, 600.0))
    """

    _C: bytes = field(repr=False)
    _D: bytes = field(repr=False)
    rate: float = field(compare=False)
    kind: str = field(compare=False)
    arguments: tuple[Any, ...] = field(compare=False)

    @property
    def phases(self) -> int:
        """m, the order of C and D."""
        return math.isqrt(len(self._C) // 8)

    @property
    def C(self) -> Array:
        """The rates of phase changes without a call, [m, m] and read-only. (C + D)e = 0."""
        return np.frombuffer(self._C).reshape(self.phases, -1)

    @property
    def D(self) -> Array:
        """The rates of calls, by the phase before and the phase after, [m, m] and read-only."""
        return np.frombuffer(self._D).reshape(self.phases, -1)

    @cached_property
    def phase_shares(self) -> tuple[float, ...]:
        """The share of time spent in each phase: α, the stationary vector of C + D."""
        return tuple(_stationary(self.C + self.D).tolist())

    @cached_property
    def has_surges(self) -> bool:
        """Whether calls bunch more than Poisson calls do. Otherwise no phase is a surge.

        Over a long time, the variance of the count is its mean times 1 + 2αD(λeα − Q)⁻¹(d − λe)/λ.
        """
        alpha, D = np.array(self.phase_shares), self.D / self.rate
        ahead = np.linalg.lstsq(alpha - self.C / self.rate - D, D.sum(axis=1) - 1, rcond=0)[0]
        return bool(np.ptp(D.sum(axis=1)) > 1e-9 and alpha @ D @ ahead > 0)

    def with_rate(self, rate: float) -> "Arrivals":
        """The same pattern at another volume.

        If calls never change the phase, the phases keep their lengths. Otherwise time is scaled.
        """
        rate = checks.positive("arrival rate", rate)
        if rate == self.rate:
            return self
        scale = rate / self.rate
        modulated = np.array_equal(self.D, np.diag(self.D.diagonal()))
        D = self.D * scale
        C = _balanced(self.C if modulated else self.C * scale, D)
        arguments = self.arguments
        if self.kind == "sources":
            count, rates, switching = arguments
            arguments = (count, tuple(scale * each for each in rates), switching)
        elif self.kind == "renewal":
            start, _ = arguments
            arguments = (start, _rows(C))
        elif self.kind == "from_matrices":
            arguments = (_rows(C), _rows(D))
        return Arrivals(C.tobytes(), D.tobytes(), rate, self.kind, arguments)


def poisson(rate: float) -> Arrivals:
    """Calls that arrive evenly at random.

    Args:
        rate: Calls in a unit of time.

    Returns:
        A process of one phase.

    Example:
        >>> from solver import arrivals
        >>> arrivals.poisson(360 / 3600).D
        array([[0.1]])
    """
    rate = checks.positive("arrival rate", rate)
    return _process(np.zeros((1, 1)), np.array([[rate]]), "poisson", (), rate)


def surges(rate: float, factor: float, share: float, duration: float) -> Arrivals:
    """Calm spells and surges, which take turns at random.

    Args:
        rate: Calls in a unit of time, on average over both.
        factor: The rate in a surge over the rate when calm, from 1 to 1,000.
        share: The share of the time that surges fill, between 0 and 1.
        duration: The mean length of a surge.

    Returns:
        A process of two phases: calm (0) and surge (1).

    Example:
        >>> from solver import arrivals
        >>> arrivals.surges(0.1, factor=2, share=0.25, duration=600).D.diagonal()
        array([0.08, 0.16])
    """
    rate = checks.positive("arrival rate", rate)
    factor = checks.number("surge factor", factor, 1, 1000)
    share = checks.number("share of time in a surge", share, 1e-6, 1 - 1e-6)
    duration = checks.positive("length of a surge", duration)
    calm = rate / (1 - share + share * factor)
    switching = np.array([[0, share / (1 - share)], [1, 0]]) / duration
    D = np.diag([calm, calm * factor])
    return _process(switching, D, "surges", (factor, share, duration), rate)


def correlated(rate: float, scv: float, decay: float) -> Arrivals:
    """Runs of short gaps and of long gaps between calls.

    Args:
        rate: Calls in a unit of time.
        scv: The gaps' squared coefficient of variation, 1 or more.
        decay: The factor by which their correlation falls from one lag to the next, from 0 to
            below 1.

    Returns:
        A process of two phases with balanced means. Phase 0 is the fast one.

    Example:
        >>> from solver import arrivals
        >>> arrivals.correlated(1, scv=4, decay=0.8).D.sum(axis=1).round(3)
        array([1.775, 0.225])
    """
    rate = checks.positive("arrival rate", rate)
    scv = checks.number("SCV of the gaps", scv, 1, 1e4)
    decay = checks.number("correlation decay", decay, 0, 0.9999)
    fast = (1 + math.sqrt((scv - 1) / (scv + 1))) / 2
    mix = np.array([fast, 1 - fast])
    speeds = 2 * rate * mix
    D = (1 - decay) * np.outer(speeds, mix) + decay * np.diag(speeds)
    return _process(np.zeros((2, 2)), D, "correlated", (scv, decay), rate)


def sources(count: int, rates: Sequence[float], switching: Sequence[float]) -> Arrivals:
    """Independent sources of calls, each of which moves between two states.

    Args:
        count: The number of sources.
        rates: One source's calls in a unit of time, in each state.
        switching: The rate at which a source leaves each state: 1 over its mean stay.

    Returns:
        A process of `count` + 1 phases. The phase counts the sources in their second state.

    Example:
        >>> from solver import arrivals
        >>> calls = arrivals.sources(10, rates=(0.5, 3), switching=(0.25, 1))
        >>> calls.phases, round(calls.rate, 6)
        (11, 10.0)
    """
    count = checks.whole("number of sources", count, 1, limits.PHASES - 1)
    calling = checks.array("call rates of a source", rates, 1)
    leaving = checks.array("switching rates of a source", switching, 1)
    if calling.size != 2 or leaving.size != 2:
        raise Refusal("A source needs two call rates and two switching rates.")
    if calling.min() < 0 or leaving.min() < checks.SMALLEST:
        raise Refusal("A source's call rates must be at least 0, its switching rates above 0.")
    second = np.arange(count + 1.0)
    first = count - second
    moves = np.diag(first[:-1] * leaving[0], 1) + np.diag(second[1:] * leaving[1], -1)
    D = np.diag(first * calling[0] + second * calling[1])
    return _process(moves, D, "sources", (count, tuple(calling.tolist()), tuple(leaving.tolist())))


def renewal(start: ArrayLike, generator: ArrayLike) -> Arrivals:
    """Independent phase-type gaps between calls.

    Args:
        start: The chance that a gap begins in each phase, [m].
        generator: The rates among the phases, [m, m]. What a row lacks from 0 is its rate of calls.

    Returns:
        A process of m phases, whose rate is 1 over the mean gap.

    Example:
        >>> from solver import arrivals
        >>> arrivals.renewal([1, 0], [[-4, 4], [0, -4]]).rate
        2.0
    """
    mix = checks.distribution("starting probabilities", start)
    B = _square("generator", generator)
    if len(mix) != len(B):
        raise Refusal("The generator needs one row for each starting probability.")
    exits = -B.sum(axis=1)
    rounding = 1e-12 * np.abs(B.diagonal())
    if (exits < -rounding).any():
        raise Refusal("No row of the generator may add up to more than 0.")
    D = np.outer(np.where(exits > rounding, exits, 0), mix)
    _check_rates(B, D)
    return _process(B, D, "renewal", (mix, _rows(B)))


def from_matrices(C: ArrayLike, D: ArrayLike) -> Arrivals:
    """Any MAP whose generator C + D is irreducible.

    Args:
        C: The rates of phase changes without a call, [m, m]. Each row of C + D adds up to 0.
        D: The rates of calls, by the phase before and the phase after, [m, m].

    Returns:
        A process of m phases, at the rate that the matrices give.

    Example:
        >>> from solver import arrivals
        >>> arrivals.from_matrices(C=[[-2, 1], [1, -4]], D=[[1, 0], [0, 3]]).rate
        2.0
    """
    silent, calling = _square("matrix C", C), _square("matrix D", D)
    if silent.shape != calling.shape:
        raise Refusal("C and D must have the same size.")
    _check_rates(silent, calling)
    sums = (silent + calling).sum(axis=1)
    unbalanced = np.abs(sums) > 1e-6 * np.abs(silent.diagonal())
    if unbalanced.any():
        row = unbalanced.argmax()
        raise Refusal(f"Row {row + 1} of C + D must add up to 0, not {sums[row]:.6g}.")
    return _process(silent, calling, "from_matrices", (_rows(silent), _rows(calling)))


def _square(name: str, values: ArrayLike) -> Array:
    matrix = checks.array(name, values, 2)
    if matrix.shape[0] != matrix.shape[1]:
        raise Refusal(f"The {name} must be square.")
    limits.enforce("phases", len(matrix), limits.PHASES)
    return matrix


def _check_rates(C: Array, D: Array) -> None:
    moves = C - np.diag(C.diagonal())
    for name, rates in (("C", moves), ("D", D)):
        bad = (rates != 0) & (rates < checks.SMALLEST**2)
        if bad.any():
            row, column = np.argwhere(bad)[0]
            fault = "is negative" if rates[row, column] < 0 else "is too small to tell from 0"
            raise Refusal(f"The rate in row {row + 1}, column {column + 1} of {name} {fault}.")
    if connected_components(moves + D > 0, connection="strong")[0] > 1:
        raise Refusal("Every phase must be reachable from every other (C + D irreducible).")


def _process(
    moves: Array, D: Array, kind: str, arguments: tuple[Any, ...], rate: float | None = None
) -> Arrivals:
    if not D.any():
        raise Refusal("No call ever arrives: every call rate is 0.")
    C = _balanced(moves, D)
    if rate is None:
        rate = checks.positive("arrival rate", float(_stationary(C + D) @ D.sum(axis=1)))
    return Arrivals(C.tobytes(), (D + 0.0).tobytes(), rate, kind, arguments)


def _balanced(moves: Array, D: Array) -> Array:
    """C from its off-diagonal entries, with the diagonal that makes C + D a generator."""
    C = moves - np.diag(moves.diagonal())
    return C - np.diag(C.sum(axis=1) + D.sum(axis=1))


def _stationary(generator: Array) -> Array:
    """Grassmann–Taksar–Heyman elimination: no subtraction, so rare phases keep their digits."""
    Q = generator.copy()
    for n in range(len(Q) - 1, 0, -1):
        Q[:n, n] /= max(Q[n, :n].sum(), 1e-200)
        Q[:n, :n] += np.outer(Q[:n, n], Q[n, :n])
    shares = np.ones(len(Q))
    for n in range(1, len(Q)):
        shares[n] = shares[:n] @ Q[:n, n]
        shares[: n + 1] /= shares[: n + 1].sum()
    return shares


def _rows(matrix: Array) -> tuple[tuple[float, ...], ...]:
    return tuple(map(tuple, matrix.tolist()))
