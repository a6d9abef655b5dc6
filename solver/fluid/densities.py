"""Join panels and boundary into the distribution of the virtual wait."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from .. import work
from ..model.checks import Array
from .batch import Batch, stationary, with_row_sums
from .boundary import Boundary
from .panels import POINTS, WEIGHTS, Panels


@dataclass(frozen=True)
class Densities:
    """The solution for the queues in `owners`. Panel rows line up with those of the `Panels`."""

    owners: NDArray[np.intp]
    starts: NDArray[np.intp]  # each queue's first panel
    row: NDArray[np.intp]  # each panel's queue, as an index into `owners`
    p_no_wait: Array
    p_wait: Array
    w: Array  # the density that delayed callers meet, times the panel's height, [panel, point]

    def total(self, values: Array) -> Array:
        """∫ w · values for each queue, from values at the Gauss points."""
        return np.add.reduceat((self.w * values) @ WEIGHTS, self.starts)


def densities(batch: Batch, boundary: Boundary, panels: Panels) -> Densities:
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
    calls = batch.rate[owners] * (at_zero[:, 0] + delayed[:, 0])
    w = both[:, 1] / above[row, 1:]
    return Densities(owners, starts, row, at_zero[:, 1] / calls, delayed[:, 1] / calls, w)


def _downward(up: Array, down: Array, top: Array) -> tuple[Array, Array]:
    """Ψ at every edge, and for each panel the X that carries u from its floor to its ceiling."""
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
    """u at every edge, as a row of size 1 beside the logarithm of its size."""
    u, sizes = np.empty((len(X) + 1, *first.shape)), np.empty((len(X) + 1, len(first), 1, 1))
    for j in range(len(u)):
        row = u[j - 1] @ X[j - 1] if j else first
        sizes[j] = np.abs(row).sum(axis=-1, keepdims=True) + 1e-300
        u[j] = row / sizes[j]
    return u, np.cumsum(np.log(sizes[..., 0, 0]), axis=0)
