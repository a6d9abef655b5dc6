"""The figures of the steady state, for a caller who arrives at each of some times."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..model import checks
from ..model.checks import Array
from ..model.figures import Delays, SteadyState
from ..model.queue import Queue
from .polynomials import Pieces, bends


@dataclass(frozen=True, eq=False)
class Transient:
    """`SteadyState`'s figures as arrays over `times`. Methods give [time, ...].

    `mean_queue` and `occupancy` are expectations at each time. `calls_lost` is how many will hang
    up, of the callers who wait at the start and those who arrive by that time.

    Each is for a caller who arrives at that time. Times are in the queue's unit.

    Example:
        >>> from solver import Queue, arrivals, transient
        >>> course = transient(Queue(arrivals.poisson(1 / 120), 1, 60), times=[0, 3600])
        >>> course.service_level(20).round(2)
        array([1.  , 0.58])
    """

    times: Array
    p_no_wait: Array
    p_no_wait_served: Array
    p_abandon: Array
    mean_wait_served: Array
    var_wait_served: Array
    mean_wait: Array
    mean_queue: Array
    occupancy: Array
    calls_lost: Array
    _moments: Any = field(repr=False)  # a SteadyState of arrays, whose methods act time by time

    def answered_within(self, t: ArrayLike) -> Array:
        """The chance of being answered within t."""
        return self._each(t, self._moments.answered_within)

    def abandoned_within(self, t: ArrayLike) -> Array:
        """The chance of hanging up within t."""
        return self._each(t, self._moments.abandoned_within)

    def cdf_served(self, t: ArrayLike) -> Array:
        """The chance that an answered caller waited at most t."""
        return self._each(t, self._moments.cdf_served)

    def cdf_delayed_served(self, t: ArrayLike) -> Array:
        """The same if they had to wait. It is 1 where there can be no such caller."""
        served = self._moments._delays.served

        def share(x: Array) -> Array:
            within = self._moments._rung(x)[1]
            return np.divide(within, served, out=1.0 * (x >= 0), where=served > 0).clip(0, 1)

        return self._each(t, share)

    def cdf_virtual(self, t: ArrayLike) -> Array:
        """The chance that a caller who held on would be answered within t."""
        return self._each(t, self._moments.cdf_virtual)

    def service_level(self, t: ArrayLike, definition: str = "offered") -> Array:
        """The service level at t. docs/analyst/library.md gives the four definitions."""
        return self._each(t, lambda x: self._moments.service_level(x, definition))

    def quantile_served(self, p: ArrayLike) -> Array:
        """The wait within which a share `p` of the answered is answered, for p below 1."""
        return self._each(p, self._moments.quantile_served)

    def _each(self, values: ArrayLike, method: Callable[[Array], Array]) -> Array:
        asked = checks.array("times or shares", values)
        columns = [method(np.full(len(self.times), value)) for value in asked.ravel()]
        return np.transpose(columns).reshape(len(self.times), *asked.shape)


def moments(queue: Queue, free: Array, waits: Pieces, owner: NDArray[np.intp]) -> Any:
    """A `SteadyState` of [time] arrays, from the weight of finding an agent `free`, [time], and the
    `waits` that others meet. `owner` gives each piece's time. The queue's figures are left at 0."""
    law, cuts = queue.patience, bends(queue.patience)

    def summed(by_piece: Array) -> Array:
        return np.array([np.bincount(owner, row, len(free)) for row in by_piece.T]).clip(0)

    def shares(x: Array) -> Array:
        g = law.survival(x)
        return np.stack([g, 1 - g], axis=-1)

    def powers(x: Array) -> Array:
        g = law.survival(x)
        return np.stack([g, 1 - g, g * x, g * x * x, law.mean_up_to(x)], axis=-1)

    def integrals(x: Array) -> tuple[Array, Array]:
        # Only the piece that x cuts has to be integrated anew.
        ends = x.reshape(len(free))[owner]  # Any other shape would be misread.
        below = waits.floors + waits.widths <= ends
        cut = waits.integrals(shares, cuts, np.where(below, -1, ends))
        stayed, left = summed(np.where(below[:, None], whole[:, :2], cut)) / waiting
        return stayed + left, stayed

    whole = waits.integrals(powers, cuts)
    sums, free = summed(whole), free.clip(0)
    waiting = np.maximum(sums[0] + sums[1], 1e-300)
    total = free + waiting
    (delayed, gone, first, second, held), free = sums / total, free / total
    reached = np.maximum(free + delayed, 1e-300)
    figures: Any = {
        "p_no_wait": free,
        "p_no_wait_served": free / reached,
        "p_abandon": np.minimum(gone + reached * queue.ring_abandonment, 1),
        "mean_wait_served": first / reached + queue.ring_time,
        "var_wait_served": np.maximum(second / reached - (first / reached) ** 2, 0),
        "mean_wait": held + reached * queue.ring_time,
        "_p_wait": waiting / total,
        "_delays": Delays(
            served=sums[0] / waiting,
            abandoned=sums[1] / waiting,
            mean_served=0,
            var_served=0,
            mean=0,
            integrals=integrals,
        ),
    }
    return SteadyState(**figures, mean_queue=0, occupancy=0, _queue=queue)
