"""Patience from two figures that every planner knows: "at about 80% we lose about 2%"."""

import math
from dataclasses import replace
from functools import cache

from scipy.optimize import brentq

from ..errors import Refusal
from ..evaluation.evaluator import Evaluator
from ..evaluation.targets import Targets
from ..model import checks, patience
from ..model.queue import Queue

_SHORTEST, _LONGEST = 0.05, 150  # mean patience, in handle times


def implied_patience(queue: Queue, targets: Targets, abandonment: float) -> float:
    """The mean of the exponential patience with which this centre loses `abandonment` of its calls
    when it is staffed to give exactly the service level of `targets`.

    The queue keeps its calls, surges and balking. Figures between whole agents are interpolated.
    """
    goal = Targets(targets.service_level, targets.within, targets.definition)
    level, abandonment = goal.service_level, checks.share("abandonment", abandonment)
    if not level:
        raise Refusal("Patience follows from a service level above 0 and its abandonment.")

    @cache
    def lost(log_mean: float) -> float:
        law = patience.exponential(math.exp(log_mean)).with_balking(queue.patience.balking)
        evaluator = Evaluator(replace(queue, patience=law), fractional=True)
        return evaluator.need(goal).service.abandonment

    low, high = (math.log(times * queue.handle_time) for times in (_SHORTEST, _LONGEST))
    if not lost(high) <= abandonment <= lost(low):
        raise Refusal(
            f"At a service level of {100 * level:.4g}%, this centre loses from {lost(high):.2%} to "
            f"{lost(low):.1%} of its calls, whatever the patience. Check both figures."
        )
    return math.exp(brentq(lambda log_mean: lost(log_mean) - abandonment, low, high, xtol=1e-4))
