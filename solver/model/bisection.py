"""The first time at which something holds, for many questions at once."""

from collections.abc import Callable

import numpy as np

from .checks import Array


def first_time(reached: Callable[[Array], np.ndarray], latest: Array, batch: int = 128) -> Array:
    """The least times from 0 at which `reached` holds, or else `latest`.

    `reached` takes times as [try, *latest.shape], and must stay true once it is. The search is on
    the bits of a float, whose order is the floats' own, so it ends exactly. With few questions a
    call costs more than its arithmetic, so each round tries about `batch` times, and at least one
    for each question.
    """
    ways = max(2, batch // max(latest.size, 1))
    tries = np.arange(1, ways).reshape(-1, *[1] * latest.ndim)
    low, high = np.full(latest.shape, -1), np.abs(latest).view(np.int64)
    while (high - low > 1).any():
        step = -((low - high) // ways)
        hit = reached(np.minimum(low + step * tries, high).view(np.float64))
        low = low + step * np.logical_and.accumulate(~hit).sum(axis=0)
        low, high = np.minimum(low, high - 1), np.minimum(low + step, high)
    return high.view(np.float64)
