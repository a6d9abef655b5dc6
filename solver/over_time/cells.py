"""One cell of the plane (t, τ), where τ is when a caller who arrives at t would be answered.

With the cell scaled to a unit square, the mass F and the climbing flow U are rows over the phases:

    ∂F/∂t = h F (Q − gD) + κU,        ∂U/∂τ = h g F D − κU.

Here h is the cell's length in t, κ is k times its height in τ, and g is taken at the wait τ − t.
F and U are polynomials, fed by F on the left side and by U on the floor (upwind Galerkin).
"""

from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy.linalg import lapack

from ..model.checks import Array
from ..model.patience import Patience
from .polynomials import basis, bends, climb, gauss, kron, line, rule


@dataclass(frozen=True)
class Response:
    """How callers respond to the wait x that they face.

    They join with the chance g(x + `shift`). One who joins at `limit` or above ends the run.
    `within` is the target time, and `ring_time` the part of it that is not spent in the queue.
    """

    patience: Patience
    within: float = 0.0
    ring_time: float = 0.0
    shift: float = 0.0
    limit: float = np.inf

    def deadlines(self, h: float) -> Array:
        """The longest wait that is in time, and two more that test the accuracy around it."""
        longest = self.within - self.ring_time
        return longest + min(h / 30, abs(longest) / 6) * np.array([0, 1, 2.3])

    def cuts(self, h: float) -> Array:
        """The waits at which `outcomes` may jump or bend."""
        marks = [self.within, *self.deadlines(h), self.limit]
        return np.unique([*bends(self.patience) - self.shift, *marks])

    def outcomes(self, x: Array, h: float) -> Array:
        """A caller's chance or mean of each `Outcomes`, on a new last axis."""
        g = self.patience.survival(x + self.shift)
        short = 1 - np.maximum(g, self.patience.survival(self.within))
        in_time = [g * (x <= deadline) for deadline in self.deadlines(h)]
        return np.stack([g, 1 - g, *in_time, short, g * x, g * (x < self.limit)], axis=-1)


class Outcomes(NamedTuple):
    """What becomes of callers, counted over those who find no agent free."""

    reached: Array  # an agent
    gone: Array  # hung up in the queue
    in_time: Array  # reached an agent in time
    just_late: Array  # the same by the two later deadlines
    later: Array
    short: Array  # hung up within the target time
    waited: Array  # the total wait of those who reached an agent
    goes_on: Array  # reached an agent without ending the run


class Geometry(NamedTuple):
    """A cell's n basis functions, and its quadrature along lines of equal wait.

    `tensor` writes them as products P_a(t) P_b(τ). `corners` bound the ranges of τ − t, in units
    of h, between which such a line's ends stay on the same sides.
    """

    tensor: Array  # [p², n]
    along_t: Array  # the upwind derivatives, [n, n]
    along_tau: Array
    sides: Array  # from the basis to p coefficients on the left, right, floor, ceiling: [4, p, n]
    corners: Array
    values: Array  # of the basis at the nodes, [line, point, n]
    lengths: Array  # the nodes' weights along their line, [line, point]
    sums: Array  # ∫ P_a(t) × basis along each line, [line, p, n]


@lru_cache(32)
def geometry(p: int, ratio: float, triangle: bool) -> Geometry:
    """A rectangle `ratio` times as high as it is long, or the triangle τ ≥ t of a square.

    The triangle's diagonal is both its floor and its right side. A ratio of 0 is an atom of τ.
    """
    corners = np.array([0.0, 1.0]) if triangle else np.unique([-1, 0, ratio - 1, ratio])
    (across, spacing), (along, weights) = gauss(4 * p - 2), gauss(2 * p - 1)
    x = (corners[:-1, None] + np.diff(corners)[:, None] * across).reshape(-1, 1)
    low, high = np.clip([x / ratio, (x + 1) / ratio], 0, 1) if ratio else (0 * x, 0 * x + 1)
    tau, lengths = low + (high - low) * along, (high - low) * weights
    in_t = basis(ratio * tau - x, p)
    products = (in_t[..., None] * basis(tau, p)[..., None, :]).reshape(*tau.shape, -1)

    (first, last, slope, _), eye = line(p), np.eye(p)
    tensor = np.eye(p * p)[:, :: 1 if ratio else p]
    left, right = np.kron(first, eye), np.kron(last, eye)
    floor, ceiling = np.kron(eye, first), np.kron(eye, last)
    dual = tensor.T
    if triangle:
        root = np.sqrt(lengths * spacing[:, None]).reshape(-1, 1)
        weighted = root * products.reshape(len(root), -1)
        tensor = tensor[:, np.add.outer(np.arange(p), np.arange(p)).ravel() < p]
        orthonormal, scales = np.linalg.qr(weighted @ tensor)
        tensor, dual = tensor @ np.linalg.inv(scales), orthonormal.T @ weighted
        on = basis(along, p)
        floor = right = np.einsum("i,ia,ib,ic->abc", weights, on, on, on).reshape(p, -1)
    sides = np.array([left, right, floor, ceiling], dtype=float) @ tensor
    along_t = dual @ np.kron(slope, eye) @ tensor + sides[0].T @ sides[0]
    along_tau = dual @ np.kron(eye, slope) @ tensor + sides[2].T @ sides[2]
    values = products @ tensor
    sums = (in_t * lengths[..., None]).mT @ values
    return Geometry(tensor, along_t, along_tau, sides, corners, values, lengths, sums)


class CellForm(NamedTuple):
    """What a cell's size and place decide, whatever the calls and the agents."""

    joining: Array  # multiplication by g, [n, n]
    going_on: Array  # the same for the callers who do not end the run
    outcomes: Array  # ∫∫ outcome × P_a(t) × basis, [outcome × p, n]
    level: tuple[float, ...] | None  # the two factors, if they are constant in the cell


@lru_cache(512)
def shape(callers: Response, p: int, h: float, ratio: float, offset: float) -> CellForm:
    """The cell whose floor is `offset` × h above its first t. At offset 0 it is the triangle.

    Along the wait, a product of basis functions is a polynomial between corners. So g enters only
    through its moments there, which are integrated piece by piece: g may jump inside the cell.
    """
    cell, size = geometry(p, ratio, offset == 0), 4 * p - 2
    spans = np.diff(cell.corners)
    nodes = rule(h * (offset + cell.corners[:-1]), h * spans, callers.cuts(h), size)
    outcomes = callers.outcomes(nodes.x, h)
    weighted, factors = outcomes.mT * nodes.weights[:, None], outcomes[..., [0, -1]]
    level = tuple(factors[0, 0]) if offset and (factors == factors[0, 0]).all() else None
    moments = np.zeros((len(spans), len(Outcomes._fields), size))
    np.add.at(moments, nodes.span, weighted @ basis(nodes.y, size))
    across, spacing = gauss(size)
    by_line = np.hstack(list(moments @ basis(across, size).T * spacing * spans[:, None, None]))
    values = cell.values.reshape(cell.lengths.size, -1)

    def multiplication(weights: Array) -> Array:
        return values.T @ ((weights[:, None] * cell.lengths).reshape(-1, 1) * values)

    joining = multiplication(by_line[0])
    going_on = joining if callers.limit == np.inf else multiplication(by_line[-1])
    return CellForm(
        joining, going_on, np.tensordot(by_line, cell.sums, 1).reshape(-1, len(joining)), level
    )


class Cell(NamedTuple):
    """A solved cell. Its maps take the inflow: U on the floor, then F on the left, [2pm]."""

    outflow: Array  # U on the ceiling, then F on the right, [2pm, 2pm]
    inside: Array  # F as products P_a(t) P_b(τ), [p²m, 2pm]
    outcomes: Array  # the calls with each outcome, as polynomials in t, [outcome × p, 2pm]


def solve(form: CellForm, cell: Geometry, hQ: Array, hD: Array, kappa: float) -> Cell:
    """With A and B the upwind derivatives in t and τ, M for g, and J = hMFD the calls that join,

        AF − hFQ + J = (left)ᵀF₀ + κU,        U = (B + κI)⁻¹((floor)ᵀU₀ + J).

    The result's `outcomes` are still the calls by basis function, [n, 2pm].
    In an atom, U₀ stays whole and J leaves at once. F is [n, m], and hQ and hD are [m, m].
    """
    left, right, floor, ceiling = cell.sides
    (p, n), m = left.shape, len(hQ)
    if n == p:
        stays, passes = np.eye(p, 2 * p), np.hstack([np.zeros((p, p)), form.going_on])
    else:
        fed = np.hstack([floor.T, form.going_on])
        if n == p * p:  # In a rectangle, B acts on τ alone.
            U = (climb(p, kappa) @ fed.reshape(p, p, -1)).reshape(n, -1)
        else:
            U = np.linalg.solve(cell.along_tau + kappa * np.eye(n), fed).astype(float)
        stays, passes = kappa * U, ceiling @ U
    # Both are built transposed, as LAPACK keeps them, and phase by phase, so that rows are long.
    system = hD[:, None, :, None] * (form.joining - stays[:, p:]).T.copy()[:, None]
    np.einsum("aiaj->aij", system)[:] += cell.along_t.T
    np.einsum("aibi->abi", system)[:] -= hQ[..., None]
    sources = np.vstack([stays[:, :p].T, left])[:, None, None] * np.eye(m)[..., None]
    pair = system.reshape(m * n, -1).T, sources.reshape(-1, m * n).T
    F = lapack.dgesv(*pair, overwrite_a=True, overwrite_b=True)[2].reshape(m, n, -1)
    J = (hD.T @ F.reshape(m, -1)).reshape(F.shape)
    up, after, inside = (
        each.swapaxes(0, 1).reshape(-1, 2 * p * m)
        for each in (passes[:, p:] @ J, right @ F, cell.tensor @ F)
    )
    up[:, : len(up)] += kron(passes[:, :p], np.eye(m))
    return Cell(np.vstack([up, after]), inside, J.sum(axis=0))
