"""Where a risk question starts, and how far its answer reaches."""

import math

import numpy as np

from ..fluid.steady import settles, steady_state
from ..model.queue import Queue
from ..model.start import Start


def ordinary_start(queue: Queue) -> Start:
    """Nobody waiting, as many agents busy as the load keeps busy, and the phase not known.

    A load of 7.3 Erlangs has 8 busy three times in ten, and otherwise 7. So the start, and any risk
    from it, moves smoothly with every input.
    """
    fewer, part = divmod(min(queue.erlangs, queue.agents), 1)
    if not part:
        return Start(busy=int(fewer))
    return Start(busy=[0] * int(fewer) + [1 - part, part])


def rounded_start(queue: Queue) -> Start:
    """What `start=rounded` means in a link: the ordinary start, with a whole number busy."""
    return Start(busy=min(round(queue.erlangs), queue.agents))


def typical_start(queue: Queue) -> Start:
    """What `start=typical` means in a link: the load keeps its agents busy, in the usual phase if
    there is one. In overload the wait is the one that thins the calls down to capacity."""
    shares = np.array(queue.arrivals.phase_shares)
    phase = (shares == shares.max()).astype(float).tolist() if shares.max() > 2 / 3 else None
    wait = queue.patience.quantile(1 - 1 / queue.load) if queue.load > 1 else 0
    return Start(wait if wait < 1e7 * queue.handle_time else 0, rounded_start(queue).busy, phase)


def longest_likely_wait(queue: Queue, horizon: float, start: Start) -> float:
    """A wait that few runs of this length pass: a rough bound, meant for the end of an axis."""
    k, highest = queue.capacity, queue.arrivals.D.sum(axis=1).max()
    calls = highest * horizon
    # Even if every caller stayed, the wait could only drift and wander so far.
    reach = max(highest / k - 1, 0) * horizon + (3 * math.sqrt(2 * calls) + 3) / k
    if settles(queue):
        rare = min(max(0.05 / (queue.arrivals.rate * horizon), 1e-6), 0.01)
        reach = min(reach, steady_state(queue).quantile_served(1 - rare))
    return float(max(reach, start.wait + reach / 2, start.wait + 3 / k))
