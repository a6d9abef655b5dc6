"""Random times that stand in for a fixed horizon."""

import json
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

import numpy as np
from scipy import linalg

from .. import limits
from ..errors import Refusal
from ..model import checks
from ..model.checks import Array
from .modes import expm

CME_PARAMETERS = Path(__file__).with_name("cme.json")


@dataclass(frozen=True)
class Timer:
    """A phase-type or matrix-exponential time U with P(U > t) = β exp(Bt) e.

    Only the shape counts: U is rescaled to each horizon.

    Args:
        start: β, [order], which adds up to 1.
        generator: B, [order, order].

    Example:
        >>> from solver import multi_regime
        >>> timer = multi_regime.Timer([1, 0], [[-1, 1], [0, -1]])
        >>> timer.order, timer.scv
        (2, 0.5)
    """

    start: Sequence[float] = field(repr=False)
    generator: Sequence[Sequence[float]] = field(repr=False)
    order: int = field(init=False, compare=False)
    scv: float = field(init=False, compare=False)  # the squared coefficient of variation

    def __post_init__(self) -> None:
        beta = checks.array("timer's start", self.start, 1)
        limits.enforce("timer phases", len(beta), limits.TIMER_ORDER)
        B = checks.array("timer's generator", self.generator, 2)
        _check_law(beta, B)
        first = np.linalg.solve(-B.T, beta)
        second = 2 * np.linalg.solve(-B.T, first)
        object.__setattr__(self, "start", tuple(beta.tolist()))
        object.__setattr__(self, "generator", tuple(map(tuple, B.tolist())))
        object.__setattr__(self, "order", len(beta))
        object.__setattr__(self, "scv", float(second.sum() / first.sum() ** 2 - 1))


def with_mean(timer: Timer, mean: float) -> tuple[Array, Array]:
    """β and B of the timer, run at the speed that gives it this mean."""
    beta, B = np.array(timer.start), np.array(timer.generator)
    return beta, B * (_mean(beta, B) / mean)


def erlang(order: int) -> Timer:
    """Exponential stages in a row.

    Args:
        order: The number of stages.

    Returns:
        A timer whose SCV is 1/order.

    Example:
        >>> from solver import multi_regime
        >>> round(multi_regime.erlang(25).scv, 4)
        0.04
    """
    order = checks.whole("timer's order", order, 1, limits.TIMER_ORDER)
    return Timer(np.eye(order)[0].tolist(), (np.eye(order, k=1) - np.eye(order)).tolist())


def cme(order: int) -> Timer:
    """The concentrated matrix-exponential law, which is far nearer a fixed time than Erlang's.

    Args:
        order: An odd number of phases.

    Returns:
        A timer whose SCV is about 2/order².

    Example:
        >>> from solver import multi_regime
        >>> round(multi_regime.cme(25).scv, 4)
        0.0033
    """
    known = _cme_parameters()
    order = checks.whole("CME timer's order", order, 1, max(known))
    if order % 2 == 0:
        raise Refusal(f"The order of a CME timer must be odd, not {order}.")
    return erlang(1) if order == 1 else cosine_timer(**known[order])


def cosine_timer(omega: float, phi: Sequence[float]) -> Timer:
    """The law with a density proportional to e⁻ᵗ ∏ⱼ cos²((ωt − φⱼ)/2)."""
    order = 2 * len(phi) + 1
    angles = 2 * np.pi * np.arange(order) / order
    harmonics = np.fft.rfft(np.prod(np.cos((angles[:, None] - np.array(phi)) / 2) ** 2, axis=1))
    speeds = omega * np.arange(len(harmonics))
    tail = harmonics / (1 - 1j * speeds)  # P(U > t) ∝ e⁻ᵗ (tail₀ + 2 Re Σ tailₖ exp(ikωt))
    pairs = np.column_stack([tail.real - tail.imag, tail.real + tail.imag])[1:]
    beta = np.append(tail[0].real, pairs)
    B = linalg.block_diag(-1.0, *([[-1, speed], [-speed, -1]] for speed in speeds[1:]))
    return Timer((beta / beta.sum()).tolist(), B.tolist())


@cache
def _cme_parameters() -> dict[int, dict]:
    return {int(order): row for order, row in json.loads(CME_PARAMETERS.read_text()).items()}


def _mean(beta: Array, B: Array) -> float:
    return float(np.linalg.solve(-B.T, beta).sum())


def _check_law(beta: Array, B: Array) -> None:
    if B.shape != (len(beta), len(beta)):
        raise Refusal("The timer's generator must be square, with a row for each start value.")
    if abs(beta.sum() - 1) > 1e-8:
        raise Refusal(f"The timer's start must add up to 1, not {beta.sum():.9g}.")
    if np.linalg.eigvals(B).real.max() >= -1e-12 * np.abs(B).max() or _mean(beta, B) <= 0:
        raise Refusal("The timer must run out: its generator has to be stable.")
    # Signed entries are allowed, so only the survival curve itself can show that this is a law.
    step = expm(B * _mean(beta, B) / 100)
    survival, row = [1.0], beta
    for _ in range(1000):
        row = row @ step
        survival.append(row.sum())
    if np.diff([*survival, 0]).max() > 1e-7:
        raise Refusal("The timer is no probability law: its density is negative in places.")
