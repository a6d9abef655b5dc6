"""The steady state: refine each queue's panels until its estimated error is small enough."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.polynomial import chebyshev

from .. import work
from ..caching import cached_property
from ..model.checks import Array
from ..model.figures import Delays, NotConverged, SteadyState, assemble
from ..model.queue import Queue, require_stable
from . import grid
from .batch import Batch, checked_afterwards, enforce_work, stack
from .boundary import boundaries
from .densities import Densities, densities
from .panels import NODES, POINTS, Panels, join, seconds_each, solve

_ROUNDS = 40
_ORDERS = np.arange(POINTS + 1)
_AT_FLOOR = (-1.0) ** _ORDERS
# From values at the Gauss points to their integral in Chebyshev terms, cheap to evaluate.
_TO_INTEGRAL = (
    chebyshev.chebint(np.linalg.inv(chebyshev.chebvander(2 * NODES - 1, POINTS - 1))).T / 2
)


def steady_state(queue: Queue) -> SteadyState:
    """The long-run figures of a centre.

    Args:
        queue: The centre.

    Returns:
        Its shares, means and curves, with times in the queue's unit.

    Raises:
        Unstable: If its queue grows without bound.
        NotConverged: If the figures cannot be computed accurately.

    Example:
        >>> from solver import Queue, arrivals, patience, steady_state
        >>> queue = Queue(arrivals.poisson(600 / 3600), 44, 240, patience.exponential(180))
        >>> state = steady_state(queue)
        >>> round(state.service_level(20), 3), round(state.p_abandon, 3)
        (0.876, 0.029)
    """
    return steady_states([queue])[0]


@checked_afterwards()
def steady_states(queues: Sequence[Queue]) -> list[SteadyState]:
    """`steady_state` for many queues, in batches: several times faster than one at a time."""
    alike: dict[object, list[int]] = defaultdict(list)
    for index, queue in enumerate(queues):
        require_stable(queue)
        if not settles(queue):
            raise NotConverged(
                "The load is within a millionth of capacity, so waits are too long to compute "
                "accurately. Add an agent."
            )
        alike[queue.patience, queue.arrivals.phases].append(index)
    enforce_work(sum(seconds_for(queues[same[0]]) * len(same) for same in alike.values()))
    results: dict[int, SteadyState] = {}
    for indices in alike.values():
        first = queues[indices[0]]
        size = max(
            1, 200_000 // ((30 + len(first.patience.jumps)) * (first.arrivals.phases + 2) ** 2)
        )
        for start in range(0, len(indices), size):
            part = indices[start : start + size]
            with work.stage(len(results) / len(queues), (len(results) + len(part)) / len(queues)):
                for place, result in _refine([queues[index] for index in part]):
                    results[part[place]] = result
    return [results[index] for index in range(len(queues))]


def seconds_for(queue: Queue) -> float:
    """The estimated work on one steady state's panels."""
    return (15 + len(queue.patience.jumps)) * seconds_each(queue.arrivals.phases)


def settles(queue: Queue) -> bool:
    """Whether the queue is stable by a margin that rounding errors do not swamp."""
    margin = 1e-9 if queue.arrivals.phases == 1 else 0.999e-6
    return bool(queue.load * queue.patience.stayers < 1 - margin)


def _refine(queues: Sequence[Queue]) -> Iterator[tuple[int, SteadyState]]:
    """Solve, estimate the errors, then cut panels and raise tops, for at most `_ROUNDS` rounds.

    Yields each queue's index and result in the round in which it passes. Level 0 is solved once,
    and a panel that passes is kept, since its matrices do not depend on its neighbours.
    """
    batch, boundary = stack(queues), boundaries(queues)
    fresh = grid.first_guess(batch)
    kept: list[Panels] = []
    spent = np.zeros(len(queues))
    for _ in range(_ROUNDS):
        spent += np.bincount(fresh[0], minlength=len(queues)) * seconds_each(batch.m)
        enforce_work(spent.max())
        panels = join(kept + solve(batch, *fresh))
        solved = densities(batch, boundary, panels)
        work.report()
        error, top_error = grid.errors(batch, panels, solved)
        if not np.isfinite(error).all():
            break
        settled = (np.maximum.reduceat(error, solved.starts) <= 1) & (top_error <= 1)
        for row, delays in _delays(batch, panels, solved, settled):
            place = int(solved.owners[row])
            yield place, assemble(queues[place], solved.p_no_wait[row], solved.p_wait[row], delays)
        if settled.all():
            return
        pieces = [*grid.cut(panels, error), grid.extend(batch, panels, solved, top_error > 1)]
        owner, floor, ceiling = map(np.concatenate, zip(*pieces, strict=True))
        if (ceiling <= floor).any():
            break
        fresh, kept = (owner, floor, ceiling), [panels.take((error <= 1) & ~settled[solved.row])]
    raise NotConverged("The waiting times of this centre could not be computed accurately.")


def _delays(
    batch: Batch, panels: Panels, solved: Densities, settled: np.ndarray
) -> Iterator[tuple[int, Delays]]:
    """The integrals of w that the figures need, for each queue that is `settled`, [owner].

    They are ∫ w g, ∫ w G, the mean and variance of x under w g, and ∫ w(x) E min(patience, x).
    Each result comes with its index into `solved.owners`.
    """
    if not settled.any():
        return
    g, x = panels.g, panels.levels
    served, abandoned = solved.total(g), solved.total(1 - g)
    mean = solved.total(g * x) / (served + 1e-300)
    variance = solved.total(g * (x - mean[solved.row, None]) ** 2) / (served + 1e-300)
    stay = solved.total(batch.law.mean_up_to(x))
    scalars = np.array([served, abandoned, mean, variance, stay]).T.tolist()
    series = np.stack([solved.w, solved.w * g], axis=1) @ _TO_INTEGRAL
    bounds = np.append(solved.starts, len(g))
    for row in np.flatnonzero(settled).tolist():
        own = slice(bounds[row], bounds[row + 1])
        edges = np.append(panels.floor[own], panels.ceiling[own][-1])
        yield row, Delays(*scalars[row], _Integrals(edges, series[own].copy()))  # type: ignore[call-arg]


@dataclass(frozen=True, eq=False)
class _Integrals:
    """∫ w and ∫ w g from 0, by a Chebyshev series from the floor of each panel."""

    edges: Array
    series: Array  # [panel, 2, order]

    @cached_property
    def below(self) -> Array:
        """The integrals up to each panel's floor, [panel, 2]."""
        whole = 2 * self.series[..., 1::2].sum(axis=-1)
        return whole.cumsum(axis=0) - whole

    def __call__(self, t: Array) -> tuple[Array, Array]:
        """(∫₀ᵗ w, ∫₀ᵗ w g), each [time]: the whole panels below t, and part of the one it is in.

        At the share ξ of a panel, that part is Σ a_j (cos(j arccos(2ξ − 1)) − (−1)ʲ).
        """
        edges, t = self.edges, np.minimum(t, self.edges[-1])
        panel = np.minimum(edges.searchsorted(t, side="right"), len(self.series)) - 1
        part = (t - edges[panel]) / (edges[panel + 1] - edges[panel])
        terms = np.cos(np.arccos(2 * part - 1)[:, None] * _ORDERS) - _AT_FLOOR
        values = self.below[panel] + np.matvec(self.series[panel], terms)
        return values[:, 0], values[:, 1]
