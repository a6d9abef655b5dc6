"""The reverse of staffing: the most calls that given agents can take."""

import math
from dataclasses import replace

import numpy as np

from ..evaluation.evaluator import Evaluator
from ..evaluation.targets import Targets, require_reachable
from ..fluid.steady import settles
from ..model import checks
from ..model.queue import Queue

_LOADS = np.array([0.1, 0.4, 0.6, 0.75, 0.85, 0.92, 1, 1.2, 1.5, 2, 4, 10])  # of capacity


def most_calls(
    queue: Queue, targets: Targets, period: float, *, forecast_error: float = 0
) -> int | None:
    """The most calls with which the queue's agents meet every target.

    The volume rises until a target is missed.

    Args:
        queue: The agents and the callers. Its arrivals keep their pattern, at other rates.
        targets: What must be met.
        period: The seconds over which the calls are counted.
        forecast_error: The standard deviation of a day's calls, as a share of the forecast. The
            answer is then the calls in the forecast.

    Returns:
        The calls in a period. None means that no target is missed even at ten times what the
        agents could answer, since the targets do not count those who hang up.

    Example:
        >>> from solver import Queue, Targets, arrivals, most_calls
        >>> queue = Queue(arrivals.poisson(1), agents=14, handle_time=180)
        >>> most_calls(queue, Targets(0.8, within=20), period=1800)
        108
    """
    return most_volume(Evaluator(queue, forecast_error=forecast_error), targets, period)


def most_volume(evaluator: Evaluator, targets: Targets, period: float) -> int | None:
    """`most_calls`, for the agents of the evaluator's queue."""
    queue = evaluator.queue
    require_reachable(queue, targets)
    period = checks.positive("period", period)
    evaluator.require_judgeable(targets)
    meets, fails = 0, math.inf
    counts = np.ceil(_LOADS * queue.capacity * period)
    while fails - meets > 1:
        counts = np.unique(counts[(counts > meets) & (counts < fails)])
        queues = [replace(queue, arrivals=queue.arrivals.with_rate(n / period)) for n in counts]
        given = evaluator.long_run(queues, targets)
        for count, each, service in zip(counts.tolist(), queues, given, strict=True):
            if evaluator.missed(service, targets) or not settles(each):
                fails = count
                break
            meets = count
        if fails == math.inf:
            return None
        counts = np.linspace(meets, fails, 10).round()
    return int(meets)
