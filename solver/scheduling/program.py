"""A mixed-integer linear program, and the one place that calls HiGHS, through SciPy."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, OptimizeResult, linprog, milp

from .. import work
from ..caching import cached_property
from ..model.checks import Array

NONE = -1  # in the place of a variable's number, a term that is 0
Term = tuple[ArrayLike, ArrayLike, ArrayLike]  # rows, variables and coefficients, which broadcast
Budget = tuple[Array, float]  # one more row: weights · v ≤ an amount
# A search ends after so many nodes. A limit on time would make its answer depend on the machine.
_NODES = 50


class Found(NamedTuple):
    """The value of every variable, and a value that the objective is proven not to go below."""

    values: Array
    bound: float


class Program:
    """Variables 0 ≤ v ≤ `high`, some of them `whole`, and rows low ≤ A v ≤ high."""

    def __init__(self) -> None:
        self.high, self.whole = np.zeros(0), np.zeros(0, bool)
        self._terms: list[np.ndarray] = []
        self._ends = np.zeros((2, 0))

    def variables(self, count: int, high: ArrayLike = np.inf, whole: bool = False) -> np.ndarray:
        """Add so many variables, and give their numbers."""
        self.high = np.append(self.high, np.broadcast_to(high, count))
        self.whole = np.append(self.whole, np.full(count, whole))
        return np.arange(len(self.high) - count, len(self.high))

    def rows(
        self, count: int, *terms: Term, low: ArrayLike = -np.inf, high: ArrayLike = np.inf
    ) -> None:
        """Add so many rows. Each term's rows count from the first of them."""
        for term in terms:
            entries = np.array(np.broadcast_arrays(*term), float).reshape(3, -1)
            entries[0] += self._ends.shape[1]
            self._terms.append(entries[:, entries[1] != NONE])
        ends = [np.broadcast_to(end, count) for end in (low, high)]
        self._ends = np.hstack([self._ends, ends])

    def vector(self, *parts: tuple[ArrayLike, ArrayLike]) -> Array:
        """A weight for every variable, from pairs of variables and their weights."""
        weights = np.zeros(len(self.high))
        for variables, weight in parts:
            weights[np.asarray(variables, int)] = weight
        return weights

    @cached_property
    def _matrix(self) -> sparse.csc_array:
        rows, columns, values = np.hstack(self._terms)
        shape = self._ends.shape[1], len(self.high)
        matrix = sparse.csc_array((values, (rows.astype(int), columns.astype(int))), shape)
        matrix.eliminate_zeros()
        return matrix

    def solve(
        self, objective: Array, low: Array, high: Array, gap: float, budget: Budget | None = None
    ) -> Found | None:
        """The least objective between these bounds, to within `gap`, or None if none is found."""
        free, fixed, matrix, ends = self._reduced(low, high, budget)
        whole = self.whole[free]
        result = _watched(
            partial(
                milp,
                objective[free],
                integrality=whole,
                bounds=Bounds(low[free], high[free]),
                constraints=LinearConstraint(matrix, *ends),
                options={"node_limit": _NODES, "mip_rel_gap": gap},
            )
        )
        if result.x is None:
            return None
        bound = objective @ fixed + (result.mip_dual_bound if whole.any() else result.fun)
        fixed[free] = np.where(whole, result.x.round(), result.x)
        return Found(fixed, bound)

    def relax(
        self, objective: Array, low: Array, high: Array, budget: Budget | None = None
    ) -> Found | None:
        """The same with fractions, by an interior-point method: for a week, the simplex method of
        `milp` takes several times as long."""
        free, fixed, matrix, (least, most) = self._reduced(low, high, budget)
        equal = least == most
        capped, floored = np.isfinite(most) & ~equal, np.isfinite(least) & ~equal
        unequal = sparse.vstack([matrix[capped], -matrix[floored]])
        result = _watched(
            partial(
                linprog,
                objective[free],
                A_ub=unequal,
                b_ub=np.append(most[capped], -least[floored]),
                A_eq=matrix[equal],
                b_eq=most[equal],
                bounds=np.column_stack([low, high])[free],
                method="highs-ipm",
            )
        )
        if not result.success:
            return None
        fixed[free] = result.x
        return Found(fixed, float(objective @ fixed))

    def _reduced(
        self, low: Array, high: Array, budget: Budget | None
    ) -> tuple[np.ndarray, Array, sparse.csr_array, Array]:
        """Which variables are free, the values of the others, and the rows that the free are in."""
        matrix, ends, free = self._matrix, self._ends, low < high
        if budget:
            weights, amount = budget
            matrix = sparse.vstack([matrix, sparse.csc_array([weights])], "csc")
            ends = np.column_stack([ends, (-np.inf, amount)])
        fixed, part = np.where(free, 0.0, low), matrix[:, free].tocsr()
        live = np.diff(part.indptr) > 0
        return free, fixed, part[live], (ends - matrix @ fixed)[:, live]


def _watched(search: Callable[[], OptimizeResult]) -> OptimizeResult:
    """HiGHS cannot be interrupted, but it releases the GIL. In a thread of its own, it leaves this
    one free to report. Work that is stopped leaves just that one search to run out."""
    work.report()
    pool = ThreadPoolExecutor(1)
    future = pool.submit(search)
    pool.shutdown(wait=False)
    while not wait([future], 0.1).done:
        work.report()
    return future.result()
