"""A constant centre from a given start: each caller's prospects, and when the queue clears."""

from functools import partial

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .. import limits
from ..errors import Refusal
from ..model import checks
from ..model.checks import Array
from ..model.queue import Queue
from ..model.start import Start, starting_phases
from . import accuracy
from .beginning import Onset
from .cells import Response
from .course import Course, columns, still_running
from .polynomials import joined
from .prospects import Transient, moments
from .sweep import State, Sweep, idle

_EMPTY = Start()


def transient(
    queue: Queue,
    times: ArrayLike,
    start: Start = _EMPTY,
    *,
    extra_agents: int = 0,
    joining_at: float = 0,
) -> Transient:
    """The figures of `steady_state` for a caller who arrives at each of the `times`.

    Args:
        queue: The centre. It need not be stable.
        times: Times from the start, in the queue's unit and in any order.
        start: The state at time 0. By default the centre is empty.
        extra_agents: Agents who join, free, and stay.
        joining_at: When they join.

    Returns:
        Each figure as an array over `times`.

    Example:
        >>> from solver import Queue, Start, arrivals, transient
        >>> queue = Queue(arrivals.poisson(0.1), agents=30, handle_time=240)
        >>> transient(queue, [0, 300], Start(waiting=20)).mean_queue.round(1)
        array([20. , 12.7])
    """
    onset, order = _onset(queue, times, start, extra_agents, joining_at)
    solve, error = partial(_prospects, onset, order), partial(_error, queue)
    return accuracy.converged(solve, error, Response(queue.patience), queue.arrivals.phases)


def clearing(
    queue: Queue, times: ArrayLike, start: Start, *, extra_agents: int = 0, joining_at: float = 0
) -> Array:
    """The chance that the queue has cleared by each time.

    It clears at the first moment when nobody is waiting and an agent is free.

    Args:
        queue: The centre. It need not be stable.
        times: Times from the start, in the queue's unit and in any order.
        start: The state at time 0.
        extra_agents: Agents who join, free, and stay.
        joining_at: When they join.

    Returns:
        The chances, from 0 to 1, as [time].

    Example:
        >>> from solver import Queue, Start, arrivals, clearing
        >>> queue = Queue(arrivals.poisson(0.1), agents=30, handle_time=240)
        >>> clearing(queue, [300, 900], Start(waiting=20)).round(2)
        array([0.08, 0.66])
    """
    onset, order = _onset(queue, times, start, extra_agents, joining_at)

    def solve(sweep: Sweep, halvings: int) -> Array:
        stretches = onset.stretches(halvings)
        c, F = onset.first_state(sweep, stretches)[0]
        return 1 - still_running(sweep, stretches, State(0 * c, F), onset.times)

    callers, m = Response(queue.patience), queue.arrivals.phases
    chances = accuracy.converged(solve, accuracy.largest_share_error, callers, m, until_free=True)
    return np.maximum.accumulate(chances).clip(0, 1)[order]


def _onset(
    queue: Queue, times: ArrayLike, start: Start, extra_agents: int, joining_at: float
) -> tuple[Onset, NDArray[np.intp]]:
    """The question with its distinct times in order, and where each asked time is among them."""
    if not isinstance(queue, Queue):
        raise Refusal(f"The queue must be a Queue, not {type(queue).__name__}.")
    starting_phases(queue, start)
    asked = checks.array("times", np.atleast_1d(checks.array("times", times)), 1)
    limits.enforce("times", asked.size, limits.SURFACE_SIDE)
    if asked.min() < 0:
        raise Refusal("The times must not be negative.")
    extra = checks.whole("number of extra agents", extra_agents, 0, limits.AGENTS - queue.agents)
    change = checks.number("time at which the extra agents join", joining_at)
    if extra and start.wait:
        raise Refusal(
            "A starting wait does not say who is in the queue, so it cannot be shortened by extra "
            "agents. Start from the number of callers waiting."
        )
    distinct, order = np.unique(asked, return_inverse=True)
    return Onset(queue, start, distinct, extra, change if extra else 0.0), order


def _prospects(onset: Onset, order: NDArray[np.intp], sweep: Sweep, halvings: int) -> Transient:
    queue, times, stretches = onset.queue, onset.times, onset.stretches(halvings)
    state, backlog = onset.first_state(sweep, stretches)
    # A phase in which no call comes still has prospects: those of a caller who came anyway.
    seen = queue.arrivals.D.sum(axis=1) / queue.arrivals.rate + 1e-9
    course = Course(queue, times, stretches[0].agents - idle(state.c).sum())
    free, waits, occupancy = [], [], []
    for column in columns(sweep, stretches, state, times):
        course.add(column)
        for c, pieces in column.snapshots(seen):
            free.append(c.sum(axis=0) @ seen)
            occupancy.append(1 - idle(c).sum() / max(column.stretch.agents, 1))
            waits.append(pieces)
    owner = np.repeat(np.arange(len(order)), [len(waits[i].floors) for i in order])
    each = moments(queue, np.array(free)[order], joined([waits[i] for i in order]), owner)
    offered, gone = course.calls() + np.array([[onset.start.waiting or 0], [backlog.gone]])
    return Transient(
        times=times[order],
        p_no_wait=each.p_no_wait,
        p_no_wait_served=each.p_no_wait_served,
        p_abandon=each.p_abandon,
        mean_wait_served=each.mean_wait_served,
        var_wait_served=each.var_wait_served,
        mean_wait=each.mean_wait,
        mean_queue=(backlog.left + course.waiting() + course.ringing()).clip(0)[order],
        occupancy=np.clip(occupancy, 0, 1)[order],
        calls_lost=(gone + queue.ring_abandonment * (offered - gone)).clip(0)[order],
        _moments=each,
    )


def _error(queue: Queue, rough: Transient, fine: Transient) -> float:
    """The largest error of any figure, and of the waits' distribution around their mean."""
    unit, answered = 10 / queue.capacity, 1 - fine.p_abandon
    typical = fine.mean_wait_served + unit / 10
    errors = []
    for name, size, among_answered in (
        ("p_no_wait", None, False),
        ("p_abandon", None, False),
        ("occupancy", None, False),
        ("p_no_wait_served", None, True),
        ("mean_wait_served", unit, True),
        ("var_wait_served", 100 * typical**2, True),
        ("mean_wait", unit, False),
        ("mean_queue", 10, False),
        ("calls_lost", 10, False),
    ):
        pair = getattr(rough, name), getattr(fine, name)
        error = accuracy.share_error(*pair) if size is None else accuracy.mean_error(*pair, size)
        errors.append(error * (answered > accuracy.FEW_ANSWERED if among_answered else 1))
    for factor in (0.15, 0.4, 0.7, 0.9, 1.1, 1.5, 2.5):
        levels = (each._moments.cdf_virtual(factor * typical) for each in (rough, fine))
        errors.append(accuracy.share_error(*levels))
    return float(np.max(errors))
