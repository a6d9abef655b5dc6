"""First passage from a start whose wait is uncertain: callers waiting, or a day's handover."""

from collections import defaultdict
from functools import partial
from itertools import islice

import numpy as np
from numpy.typing import ArrayLike

from .. import limits, work
from ..fluid import passage
from ..fluid.routes import SpreadRise
from ..model.checks import Array
from ..model.queue import Queue
from ..model.start import Start, passage_axes, starting_phases
from . import accuracy
from .beginning import Onset
from .cells import Response
from .course import still_running
from .polynomials import Pieces, basis, rule
from .sweep import State, Stretch, Sweep, places

_EMPTY = Start()


def first_passage(
    queue: Queue,
    thresholds: ArrayLike,
    horizons: ArrayLike,
    kind: str = "virtual",
    start: Start = _EMPTY,
) -> Array:
    """The chance that the wait reaches each threshold within each horizon.

    These waits are the time in the queue, until an agent is free. Any ringing comes on top.

    Args:
        queue: The centre. It need not be stable.
        thresholds: One wait or several, in the queue's unit of time.
        horizons: One length of time from the start, or several.
        kind: "virtual": the wait that a new caller faces reaches the threshold, from below or
            above. "actual": a caller arrives who will be answered after waiting at least that long.
        start: The state at time 0. By default the centre is empty. From callers waiting, the result
            is the mean over the waits that they may leave a new caller.

    Returns:
        The chances, from 0 to 1, as [horizon, threshold].

    Example:
        >>> from solver import Queue, Start, arrivals, first_passage
        >>> queue = Queue(arrivals.poisson(0.1), agents=30, handle_time=240)
        >>> first_passage(queue, [60, 120], [1800], "actual", Start(busy=24)).round(3)
        array([[0.262, 0.053]])
    """
    if getattr(start, "waiting", None) is None:
        return passage.first_passage(queue, thresholds, horizons, kind, start)
    b, t = passage_axes(thresholds, horizons, kind)
    limits.enforce("thresholds or horizons", max(b.size, t.size), limits.SURFACE_SIDE)
    starting_phases(queue, start)
    (levels, column), (times, row) = (np.unique(axis, return_inverse=True) for axis in (b, t))
    chances = np.zeros((len(times), len(levels)))
    for i, level in enumerate(levels.tolist()):
        with work.stage(i / len(levels), (i + 1) / len(levels)):
            chances[:, i] = _ended(
                queue, start, times, level, kind, limits.ENGINE_SECONDS / len(levels)
            )
    if kind == "virtual" and levels[-1]:
        onset = Onset(queue, start, times)
        stretches, sweep = onset.stretches(2), _fine(queue)
        state, _ = onset.first_state(sweep, stretches)
        waits = waits_of(state, stretches, 0)
        chances[:, levels > 0] += rise(queue, state.c, waits, levels[levels > 0], times)
    return chances.clip(0, 1)[np.ix_(row, column)]


def waits_of(state: State, stretches: list[Stretch], index: int) -> Pieces:
    """The waits as that stretch begins, by phase."""
    spans = np.reshape(list(islice(places(stretches, index), len(state.F))), (-1, 3))
    m = state.c.shape[1]
    F = np.reshape(state.F, (len(spans), -1, m)) if state.F else np.zeros((0, 1, m))
    floors, heights, _ = spans.T
    return Pieces(floors - stretches[index].begin, heights, F)


def rise(queue: Queue, c: Array, waits: Pieces, thresholds: Array, horizons: Array) -> Array:
    """The chance of starting below each threshold and reaching it in time, [horizon, threshold].

    c is the mass by busy agents, [s, m]. The waits become masses at Gauss's points, with an extra
    cut below each threshold, where the chance changes fastest.
    """
    cuts = np.unique([0, *thresholds, *thresholds - 4 / queue.capacity, *queue.patience.jumps[:20]])
    span, x, y, weights = rule(waits.floors, waits.widths, cuts, 6)
    masses = weights[..., None] * basis(y, waits.coefficients.shape[1]) @ waits.coefficients[span]
    levels: dict[float, Array] = defaultdict(lambda: np.zeros(c.shape[1]))
    kept = (x < thresholds[-1]) & (np.abs(masses).max(axis=-1, initial=0) > 1e-9)
    for level, mass in zip(x[kept].tolist(), masses[kept], strict=True):
        levels[level] = levels[level] + mass
    counts, unused = np.vstack([c, np.zeros(c.shape[1])]), np.zeros(0)
    route = SpreadRise(
        queue,
        thresholds,
        horizons,
        wait=0.0,
        busy=unused,
        phases=unused,
        counts=counts,
        levels=dict(levels),
    )
    return passage.chances_by(route)


def _fine(queue: Queue) -> Sweep:
    pair = accuracy.sweeps(Response(queue.patience), queue.arrivals.phases, limits.ENGINE_SECONDS)
    return pair[-1]


def _ended(
    queue: Queue, start: Start, times: Array, level: float, kind: str, seconds: float
) -> Array:
    """The chance by each time that a caller endures the `level`, or that the wait falls to it."""
    if kind == "actual":
        callers = Response(queue.patience, limit=level)
        solve = partial(_endured, Onset(queue, start, times))
    else:
        onset = Onset(queue, start, times + level, change=level)
        callers, solve = Response(queue.patience, shift=level), partial(_fallen, onset)
    m, error = queue.arrivals.phases, accuracy.largest_share_error
    return accuracy.converged(
        solve, error, callers, m, until_free=kind == "virtual", seconds=seconds
    )


def _endured(onset: Onset, sweep: Sweep, halvings: int) -> Array:
    stretches = onset.stretches(halvings)
    state, _ = onset.first_state(sweep, stretches)
    return 1 - still_running(sweep, stretches, state, onset.times)


def _fallen(onset: Onset, sweep: Sweep, halvings: int) -> Array:
    """A fall to the level b is the clearing of the mass above b, on a clock that starts at b."""
    stretches = onset.stretches(halvings)
    (c, F), _ = onset.first_state(sweep, stretches)
    later = [stretch for stretch in stretches if stretch.begin >= onset.change]
    F = F[sum(stretch.steps for stretch in stretches[: -len(later)]) :]
    above = sum(f[: sweep.m].sum() for f in F)
    return above - still_running(sweep, later, State(c, F), onset.times)
