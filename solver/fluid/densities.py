"""Join panels and boundary into the distribution of the virtual wait."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from .. import work
from ..model.checks import Array
from .batch import Batch, stationary, with_row_sums
from .boundary import Boundary
from .panels import POINTS, WEIGHTS, Panels

_TIME, _CALLS = 0, 1  # the columns of a mass or a density: times e, and times d


@dataclass(frozen=True)
class Densities:
    """The solution for the queues in `owners`. Panel rows line up with those of the `Panels`.

    `owners`, `starts`, `p_no_wait` and `p_wait` are [owner], and `row` is [panel]. The density
    w = f d / ∫ f d integrates to 1 for each queue.
    """

    owners: NDArray[np.intp]
    starts: NDArray[np.intp]  # each queue's first panel
    row: NDArray[np.intp]  # each panel's queue, as an index into `owners`
    p_no_wait: Array
    p_wait: Array
    w: Array  # the density that delayed callers meet, times the panel's height, [panel, point]

    def total(self, values: Array) -> Array:
        """∫ w · values for each queue, from values at the Gauss points: [panel, n] to [owner]."""
        return np.add.reduceat((self.w * values) @ WEIGHTS, self.starts)


def densities(batch: Batch, boundary: Boundary, panels: Panels) -> Densities:
    """Solve for c, u and f on panels that cover each queue's levels from 0 to its top, in order.

    1. Sweep Ψ down from k(kI − Q)⁻¹, its value if nobody joins above the top.
    2. Find c = c_{s−1} from c (C + R_{s−1}D − (s − 1)μI + DΨ(0)) = 0.
    3. Sweep u up from u(0) = cD. A panel's inflow is then u₀ at its floor and u₀XΨ₁ at its
       ceiling, which gives f e and f d at its Gauss points.
    4. With N = Σ c_i e + ∫ f e, p_no_wait = Σ c_i d / λN and p_wait = ∫ f d / λN.

    The sweeps work on [place, owner, ...], where a panel's place counts from its queue's floor.
    The masses at 0 and above 0 each carry a logarithm, and meet on the scale of the larger.
    """
    owners, starts, row = np.unique(panels.owner, return_index=True, return_inverse=True)
    place, m = np.arange(len(row)) - starts[row], batch.m
    D, k = batch.D[owners], batch.k[owners, None, None]
    # A queue with fewer panels than the rest is topped up with empty ones, which pass everything.
    up = np.tile(np.eye(2 * m, m), (place.max() + 1, len(owners), 1, 1))
    down = np.roll(up, m, axis=-2)
    up[place, row], down[place, row] = panels.up, panels.down

    psi, X = _downward(up, down, k * np.linalg.inv(k * np.eye(m) - batch.Q[owners]))
    C = batch.Q[owners] - D
    c = stationary(with_row_sums(C + boundary.RD[owners] + D @ psi[0], 0.0))[:, None]
    c = np.maximum(c, 1e-100)  # a phase that is all but impossible here can round to below 0
    u, log_u = _upward(c @ D, X)

    inflow = np.concatenate([u[:-1], u[:-1] @ X @ psi[1:]], axis=-1)[place, row]
    peak = log_u.max(axis=0)
    scale = np.exp(log_u[:-1] - peak)[place, row] * (panels.ceiling - panels.floor)
    both = (inflow @ panels.density).reshape(-1, 2, POINTS) * scale[:, None, None]
    above = np.add.reduceat(both @ WEIGHTS, starts)
    gap = (boundary.log_scale[owners] - peak)[:, None]
    at_zero = (c @ boundary.totals[owners])[:, 0] * np.exp(np.minimum(gap, 0))
    delayed = above * np.exp(-np.maximum(gap, 0))
    calls = batch.rate[owners] * (at_zero[:, _TIME] + delayed[:, _TIME])
    return Densities(
        owners,
        starts,
        row,
        p_no_wait=at_zero[:, _CALLS] / calls,
        p_wait=delayed[:, _CALLS] / calls,
        w=both[:, _CALLS] / above[row, _CALLS, None],
    )


def _downward(up: Array, down: Array, top: Array) -> tuple[Array, Array]:
    """Ψ at every edge, and for each panel the X that carries u from its floor to its ceiling:

        X = Tu (I − Ψ₁Rd)⁻¹,        Ψ₀ = Ru + XΨ₁Td.

    `up` and `down` are [place, owner, 2m, m], and `top` is the highest Ψ, [owner, m, m]. Returns Ψ
    as [place + 1, owner, m, m] and X as [place, owner, m, m]. Every climb returns, so Ψe = e and
    (I − Ψ₁Rd)e = Ψ₁Td e. Both are imposed.
    """
    m = top.shape[-1]
    Tu, Rd, Ru, Td = up[..., :m, :], up[..., m:, :], down[..., :m, :], down[..., m:, :]
    psi, X = np.empty((len(up) + 1, *top.shape)), np.empty_like(Tu)
    psi[-1] = top
    for j in reversed(range(len(up))):
        through = psi[j + 1] @ Td[j]
        X[j] = Tu[j] @ np.linalg.inv(with_row_sums(-psi[j + 1] @ Rd[j], through.sum(axis=-1)))
        below = Ru[j] + X[j] @ through
        psi[j] = below / below.sum(axis=-1, keepdims=True)
        if j % 64 == 63:
            work.report()
    return psi, X


def _upward(first: Array, X: Array) -> tuple[Array, Array]:
    """u₁ = u₀X at every edge, from u(0) = `first`, [owner, 1, m].

    Returns rows of size 1, [place + 1, owner, 1, m], and their log sizes, [place + 1, owner].
    """
    u, sizes = np.empty((len(X) + 1, *first.shape)), np.empty((len(X) + 1, len(first), 1, 1))
    for j in range(len(u)):
        row = u[j - 1] @ X[j - 1] if j else first
        sizes[j] = np.abs(row).sum(axis=-1, keepdims=True) + 1e-300
        u[j] = row / sizes[j]
    return u, np.cumsum(np.log(sizes[..., 0, 0]), axis=0)
