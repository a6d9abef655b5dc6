"""The reverse of staffing: the most calls that given agents can take."""

import math
from dataclasses import replace

import numpy as np

from ..evaluation.targets import Targets, missed, require_reachable
from ..evaluation.uncertain import checked_error, expected
from ..fluid.steady import settles
from ..model import checks
from ..model.queue import Queue

_LOADS = np.array([0.1, 0.4, 0.6, 0.75, 0.85, 0.92, 1, 1.2, 1.5, 2, 4, 10])  # of capacity


def most_calls(
    queue: Queue, targets: Targets, period: float, *, forecast_error: float = 0
) -> int | None:
    """The most calls in a `period` with which the queue's agents meet every target.

    The volume rises until a target is missed. None means that none is, even at ten times what the
    agents could answer, since the targets do not count those who hang up. With a
    `forecast_error`, they are the calls in the forecast.
    """
    require_reachable(queue, targets)
    period = checks.positive("period", period)
    error = checked_error(queue, targets, forecast_error)
    meets, fails = 0, math.inf
    counts = np.ceil(_LOADS * queue.capacity * period)
    while fails - meets > 1:
        counts = np.unique(counts[(counts > meets) & (counts < fails)])
        queues = [replace(queue, arrivals=queue.arrivals.with_rate(n / period)) for n in counts]
        given = expected(queues, targets, error)
        for count, each, service in zip(counts.tolist(), queues, given, strict=True):
            if missed(service, targets, error) or not settles(each):
                fails = count
                break
            meets = count
        if fails == math.inf:
            return None
        counts = np.linspace(meets, fails, 10).round()
    return int(meets)
