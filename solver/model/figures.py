"""The long-run figures of a centre, whichever method computed them."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..errors import Refusal
from . import checks
from .bisection import first_time
from .checks import Array
from .queue import Queue

DEFINITIONS = ("offered", "answered", "short_abandons_excluded", "short_abandons_met")


class NotConverged(Refusal):
    """The promised accuracy was out of reach, so there is no answer rather than a doubtful one.

    Like every `Refusal`, it has a message that can be shown to a planner.

    Example:
        >>> from solver import NotConverged, Queue, arrivals, steady_state
        >>> try:
        ...     steady_state(Queue(arrivals.poisson(1 - 1e-11), agents=1, handle_time=1))
        ... except NotConverged as refusal:
        ...     print(str(refusal).split(",")[0])
        The load is within a millionth of capacity
    """


def service_level(definition: str, answered: Any, abandoned: Any, ever_answered: Any) -> Any:
    """A service level from the shares of offered calls answered and abandoned in time."""
    match definition:
        case "offered":
            return answered
        case "answered":
            return _ratio(answered, ever_answered)
        case "short_abandons_excluded":
            return _ratio(answered, 1 - abandoned)
        case "short_abandons_met":
            return np.minimum(answered + abandoned, 1)
    raise Refusal(f"The service-level definition must be one of {', '.join(DEFINITIONS)}.")


def _ratio(part: Any, whole: Any) -> Any:
    return np.minimum(part / np.maximum(whole, 1e-300), 1)


@dataclass(frozen=True)
class Delays:
    """What happens to the callers who find no free agent, as shares and means among them.

    They meet the virtual wait with a density w that integrates to 1, and stay with chance g.
    `integrals` maps an array of times from 0 to infinity to (∫₀ᵗ w, ∫₀ᵗ w g).
    """

    served: float  # ∫ w g
    abandoned: float  # ∫ w (1 − g), given apart because either can be tiny
    mean_served: float  # the mean of the density w g / served, or 0 if nobody is served
    var_served: float
    mean: float  # ∫ w(x) E min(patience, x) dx
    integrals: Callable[[Array], tuple[Array, Array]]


@dataclass(frozen=True, eq=False)
class SteadyState:
    """A centre in the long run. Methods take a number or an array, and return the same.

    Waits include any ringing. "No wait" and "delayed" say whether the caller found an agent free.

    Shares are from 0 to 1, and times are in the queue's unit.

    Attributes:
        p_no_wait: The share of offered calls that find an agent free.
        p_no_wait_served: The same among answered calls.
        p_abandon: The share of offered calls that hang up.
        mean_wait_served: The mean wait of answered calls, which is the ASA.
        var_wait_served: The variance of that wait.
        mean_wait: The mean wait of all calls, until the answer or the hang-up.
        mean_queue: The mean number of callers waiting.
        occupancy: The share of the agents' time that calls take.

    Example:
        >>> from solver import Queue, arrivals, steady_state
        >>> state = steady_state(Queue(arrivals.poisson(1 / 120), agents=1, handle_time=60))
        >>> round(state.mean_wait_served, 1), round(state.service_level(20), 3)
        (60.0, 0.577)
    """

    p_no_wait: float
    p_no_wait_served: float
    p_abandon: float
    mean_wait_served: float
    var_wait_served: float
    mean_wait: float
    mean_queue: float
    occupancy: float
    _queue: Queue = field(repr=False)
    _p_wait: float = field(repr=False)
    _delays: Delays = field(repr=False)

    def answered_within(self, t: ArrayLike) -> Any:
        """The share of offered calls that are answered within t."""
        return self._share(t, self._answered)

    def abandoned_within(self, t: ArrayLike) -> Any:
        """The share of offered calls that hang up within t."""
        return self._share(t, self._abandoned)

    def cdf_served(self, t: ArrayLike) -> Any:
        """The share of answered calls that waited at most t."""
        return self.service_level(t, "answered")

    def cdf_delayed_served(self, t: ArrayLike) -> Any:
        """The same among answered calls that had to wait. It is 1 if there can be none."""
        if self._delays.served == 0:
            return self._share(t, np.ones_like)
        return self._share(t, lambda x: self._rung(x)[1] / self._delays.served)

    def cdf_virtual(self, t: ArrayLike) -> Any:
        """The share of arriving callers who would be answered within t if they held on."""
        return self._share(t, lambda x: self._reached(x, all_hold_on=True))

    def service_level(self, t: ArrayLike, definition: str = "offered") -> Any:
        """The service level at t. docs/analyst/library.md gives the four definitions."""
        reached = self.p_no_wait + self._p_wait * self._delays.served
        served = reached * (1 - self._queue.ring_abandonment)

        def level(x: Array) -> Array:
            """The level at each time in x, with abandonment computed only where it counts."""
            abandoned = self._abandoned(x) if str(definition).startswith("short") else 0
            return service_level(definition, self._answered(x), abandoned, served)

        return self._share(t, level)

    def quantile_served(self, p: ArrayLike) -> Any:
        """The wait within which a share `p` of answered calls is answered, for p below 1."""
        shares = checks.array("shares", p)
        if ((shares < 0) | (shares >= 1)).any():
            raise Refusal("A quantile's share must be at least 0 and below 1.")
        # By Cantelli's inequality the quantile is no further out than this.
        high = self.mean_wait_served + np.sqrt(self.var_wait_served * shares / (1 - shares))
        # A `Transient` keeps an array in each figure, and its curves take one wait for each entry.
        batch = 1 if np.ndim(self.mean_wait_served) else 128
        times = first_time(lambda t: self.cdf_served(t) >= shares, high, batch)
        return checks.like(
            p, np.where(shares <= self.p_no_wait_served, self._queue.ring_time, times)
        )

    def _rung(self, x: Array) -> tuple[Array, Array]:
        """The integrals of `Delays` up to the wait in the queue that ends, with ringing, at x."""
        return self._delays.integrals(np.maximum(x - self._queue.ring_time, 0))

    def _reached(self, x: Array, all_hold_on: bool = False) -> Array:
        """The share of calls whose ringing ends within x."""
        met, served = self._rung(x)
        delayed = met if all_hold_on else served
        return (self.p_no_wait + self._p_wait * delayed) * (x >= self._queue.ring_time)

    def _answered(self, x: Array) -> Array:
        return (1 - self._queue.ring_abandonment) * self._reached(x)

    def _abandoned(self, x: Array) -> Array:
        met, served = self._delays.integrals(x)
        gone = 1 - self._queue.patience.survival(x)
        in_queue = self._p_wait * (met - served + gone * (1 - met))
        share = self._queue.ring_abandonment
        return in_queue + share * self._reached(x) if share else in_queue

    @staticmethod
    def _share(t: ArrayLike, curve: Callable[[Array], Array]) -> Any:
        times = checks.array("times", t)
        values = curve(np.maximum(times, 0).ravel()).reshape(times.shape)
        return checks.like(t, np.where(times < 0, 0.0, np.clip(values, 0, 1)))


def ended_within(state: SteadyState, t: float) -> tuple[float, float]:
    """`answered_within` and `abandoned_within`, without the checks that a plan would pay for in
    each of thousands of states. `t` is 0 or more."""
    x = np.array([t], float)
    return _clip(state._answered(x)[0]), _clip(state._abandoned(x)[0])


def assemble(queue: Queue, p_no_wait: float, p_wait: float, delays: Delays) -> SteadyState:
    """The figures from the chance of finding no free agent, and what then follows.

    Both chances are given, since either can be too small to survive a subtraction from 1.
    """
    delayed_served = p_wait * delays.served
    served = p_no_wait + delayed_served
    shares = (p_no_wait, p_wait, delays.served, delays.abandoned, served * queue.load)
    moments = (delays.mean_served, delays.var_served, delays.mean)
    if not (
        all(-1e-7 <= share <= 1 + 1e-6 for share in shares)
        and all(0 <= moment < np.inf for moment in moments)
        and abs(p_no_wait + p_wait - 1) < 5e-7
        and served > 0
    ):
        raise NotConverged("The figures for this centre could not be computed accurately.")
    delayed, direct = _clip(delayed_served / served), _clip(p_no_wait / served)
    mean_wait = float(_clip(p_wait) * delays.mean + served * queue.ring_time)
    return SteadyState(
        p_no_wait=_clip(p_no_wait),
        p_no_wait_served=direct,
        p_abandon=_clip(p_wait * delays.abandoned + served * queue.ring_abandonment),
        mean_wait_served=float(delayed * delays.mean_served + queue.ring_time),
        var_wait_served=float(delayed * (delays.var_served + direct * delays.mean_served**2)),
        mean_wait=mean_wait,
        mean_queue=mean_wait * queue.arrivals.rate,
        occupancy=_clip(served * queue.load),
        _queue=queue,
        _p_wait=_clip(p_wait),
        _delays=delays,
    )


def _clip(share: float) -> float:
    return min(max(float(share), 0.0), 1.0)
