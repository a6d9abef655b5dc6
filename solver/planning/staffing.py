"""The fewest agents that meet a set of targets, and how many to schedule for them."""

import math
from typing import Any

from ..errors import Refusal
from ..evaluation.evaluator import Evaluator
from ..evaluation.targets import Targets
from ..model import checks
from ..model.queue import Queue


def required_agents(
    queue: Queue, targets: Targets, *, fractional: bool = False, forecast_error: float = 0
) -> Any:
    """The fewest agents that meet every target.

    When callers hang up, the answer can lie below the offered load.

    Args:
        queue: The calls and the callers. Its `agents` are ignored.
        targets: What must be met. Targets that no number of agents meets are refused.
        fractional: Answer where the figures, interpolated between whole agents, reach the targets.
        forecast_error: The standard deviation of a day's calls, as a share of the forecast, such
            as 0.1. The targets are then met over many days.

    Returns:
        The agents on the phones: an `int`, or a `float` if `fractional`.

    Example:
        >>> from solver import Queue, Targets, arrivals, required_agents
        >>> queue = Queue(arrivals.poisson(100 / 1800), agents=1, handle_time=180)
        >>> required_agents(queue, Targets(0.8, within=20))
        14
        >>> round(required_agents(queue, Targets(0.8, within=20), fractional=True), 2)
        13.05
    """
    evaluator = Evaluator(queue, fractional=fractional, forecast_error=forecast_error)
    return evaluator.need(targets).agents


def scheduled_agents(agents: int, shrinkage: float = 0) -> int:
    """How many people to schedule, so that enough of them are on the phones.

    Args:
        agents: The whole agents needed on the phones.
        shrinkage: The share of scheduled time that is spent off the phones, below 1.

    Returns:
        `agents / (1 - shrinkage)`, rounded up.

    Example:
        >>> from solver import scheduled_agents
        >>> scheduled_agents(14, shrinkage=0.3)
        20
    """
    agents = checks.whole("number of agents", agents)
    require_shrinkage(shrinkage)
    return math.ceil(agents / (1 - shrinkage) * (1 - 1e-12))  # 21 / 0.7 is 30.000000000000004


def require_shrinkage(shrinkage: float) -> None:
    """Refuse a shrinkage that is not a share below 100%."""
    if checks.share("shrinkage", shrinkage) == 1:
        raise Refusal("The shrinkage must be below 100%, or nobody is on the phones.")
