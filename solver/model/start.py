"""The state in which a centre starts, and the axes of a question about what follows."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from .. import limits
from ..errors import Refusal
from . import checks
from .checks import Array
from .queue import Queue


@dataclass(frozen=True)
class Start:
    """The state at time 0. By default the centre is empty.

    Args:
        wait: The wait that a new caller would face, in the queue's unit of time.
        busy: The number of busy agents, or a distribution over 0, 1, 2, … of them. It matters only
            when `wait` is 0.
        phase: A distribution over the arrival phases. None is their long-run mix.
        waiting: The number of callers in the queue, in place of `wait`. Every agent is then busy,
            whatever `busy` says.
        longest_wait: How long the first of those n callers has waited. Their waits so far are
            spread evenly: this × 1/n, 2/n, …, 1.

    Example:
        >>> from solver import Queue, Start, arrivals, transient
        >>> queue = Queue(arrivals.poisson(0.01), agents=4, handle_time=240)
        >>> transient(queue, [0], Start(waiting=5, longest_wait=90)).mean_wait.round()
        array([360.])
    """

    wait: float = 0.0
    busy: int | Sequence[float] = 0
    phase: Sequence[float] | None = None
    waiting: int | None = None
    longest_wait: float = 0.0

    def __post_init__(self) -> None:
        object.__setattr__(self, "wait", checks.number("starting wait", self.wait))
        if isinstance(self.busy, Sequence | np.ndarray):
            object.__setattr__(self, "busy", checks.distribution("busy shares", self.busy))
        else:
            object.__setattr__(self, "busy", checks.whole("number of busy agents", self.busy))
        if self.phase is not None:
            object.__setattr__(self, "phase", checks.distribution("phase shares", self.phase))
        object.__setattr__(self, "longest_wait", checks.number("longest wait", self.longest_wait))
        if self.waiting is not None:
            waiting = checks.whole("number of callers waiting", self.waiting, 0, limits.WAITING)
            object.__setattr__(self, "waiting", waiting)
            if self.wait:
                raise Refusal("Start from the callers waiting or from a wait, but not from both.")
        elif self.longest_wait:
            raise Refusal("A longest wait needs the number of callers waiting.")


def passage_axes(thresholds: ArrayLike, horizons: ArrayLike, kind: str) -> tuple[Array, Array]:
    """The thresholds and horizons of a first-passage question, checked for every method."""
    if kind not in ("virtual", "actual"):
        raise Refusal('The kind of wait must be "virtual" or "actual".')
    axes = []
    for name, values in (("thresholds", thresholds), ("horizons", horizons)):
        axes.append(checks.array(name, np.atleast_1d(checks.array(name, values)), 1))
        if axes[-1].min() < 0:
            raise Refusal(f"The {name} must not be negative.")
    limits.enforce("points in a surface", axes[0].size * axes[1].size, limits.SURFACE_POINTS)
    return axes[0], axes[1]


def starting_phases(queue: Queue, start: Start) -> Array:
    """θ: the distribution of the arrival phase at time 0."""
    if not isinstance(start, Start):
        raise Refusal("The start must be a Start, such as Start(busy=10).")
    if start.phase is None:
        return np.array(queue.arrivals.phase_shares)
    if len(start.phase) != queue.arrivals.phases:
        raise Refusal(
            f"The start has {len(start.phase)} phase shares, "
            f"but the arrivals have {queue.arrivals.phases} phases."
        )
    return np.array(start.phase)


def starting_busy(queue: Queue, start: Start) -> Array:
    """π: the distribution over 0 to s busy agents at time 0, for a start with no wait."""
    if start.waiting is not None:
        raise Refusal(
            "This method starts from a wait or from busy agents. It cannot start from a number of "
            "callers waiting, which leaves the wait uncertain."
        )
    most = start.busy if isinstance(start.busy, int) else len(start.busy) - 1
    if most > queue.agents:
        raise Refusal(f"The start has {most:,} busy agents, but there are {queue.agents:,}.")
    shares = np.zeros(queue.agents + 1)
    if isinstance(start.busy, int):
        shares[most] = 1
    else:
        shares[: most + 1] = start.busy
    return shares


def waits_so_far(queue: Queue, start: Start) -> Array:
    """How long each of the callers in the queue at time 0 has waited, from the front."""
    waits = np.linspace(start.longest_wait, 0, start.waiting or 0, endpoint=False)
    if waits.size and queue.patience.survival(waits[0]) < 1e-200:
        raise Refusal(
            f"With this patience nobody is still in the queue after a wait of {waits[0]:g}. "
            "Enter a shorter longest wait, or more patient callers."
        )
    return waits
