"""The agents for each interval of a forecast, and how a roster compares with them."""

import warnings
from concurrent.futures import Executor
from typing import Any

import numpy as np
import pandas as pd

from ..errors import Refusal
from ..evaluation.evaluator import Evaluator
from ..evaluation.goals import EachDay, EveryInterval, Goal
from ..evaluation.targets import Service, Targets, require_reachable
from ..model import intervals
from ..model.checks import Array
from ..model.queue import Queue
from .carried_plan import carried_agents
from .combinations import why_not
from .staffing import require_shrinkage, scheduled_agents
from .steady_plan import steady_plan

LONG_TARGET = (
    "The target time is long beside the intervals, but this plan makes each interval clear its own "
    "calls, so its agents are not those that the work needs. Plan with carry_over=True."
)


def plan_day(
    table: pd.DataFrame,
    queue: Queue,
    targets: Targets,
    shrinkage: float = 0,
    *,
    floor: float | None = None,
    day_begins: str = "00:00",
    fractional: bool = False,
    forecast_error: float = 0,
    carry_over: bool = False,
    executor: Executor | None = None,
) -> pd.DataFrame:
    """The fewest agents in each interval of a forecast, and the service that they give.

    Without carry-over, it warns of a target that lets calls wait for half an interval or more.

    Args:
        table: A row for each interval, with its `calls`, its length in `seconds`, and any
            `handle_time` in seconds, `start` and `queue`. Any `rostered` people are counted like
            `scheduled`.
        queue: Gives the patience, the arrival pattern, and the handle time where the table has
            none. Its rate and its agents are ignored.
        targets: What must be met.
        shrinkage: The share of scheduled time that is spent off the phones.
        floor: Meet the service level over each queue's whole day, with at least this share in
            every interval. Without it, every interval meets the service level.
        day_begins: The time on the clock from which such a day runs for 24 hours.
        fractional: Round no count of agents.
        forecast_error: The standard deviation of a day's calls, as a share of the forecast. The
            figures are then those to expect over many days.
        carry_over: Let each interval hand its queue to the next, and leave none with an agent to
            spare. It goes with no floor, fractions or forecast error.
        executor: Runs batches of intervals, as on several processes.

    Returns:
        The table with `agents` on the phones, the people `scheduled`, and the figures of
        `predict_day`. An interval whose calls are missing gets no plan. A roster adds its own
        figures, such as `rostered_service_level`, and its `shortfall` in people.

    Example:
        >>> import pandas as pd
        >>> from solver import Queue, Targets, arrivals, plan_day
        >>> table = pd.DataFrame({"seconds": 1800, "calls": [100, 200]})
        >>> queue = Queue(arrivals.poisson(1), agents=1, handle_time=180)
        >>> plan = plan_day(table, queue, Targets(0.8, within=20), shrinkage=0.3)
        >>> plan["agents"].tolist(), plan["scheduled"].tolist()
        ([14, 24], [20, 35])
    """
    evaluator = Evaluator(
        queue,
        fractional=fractional,
        forecast_error=forecast_error,
        carry_over=carry_over,
        executor=executor,
    )
    goal = EveryInterval(targets) if floor is None else EachDay(targets, floor, day_begins)
    plan = plan_intervals(table, evaluator, goal, shrinkage)
    if not carry_over and outlasts_intervals(table, targets):
        warnings.warn(LONG_TARGET, stacklevel=2)
    if "rostered" in plan:
        return with_roster(plan, evaluator, targets, shrinkage)
    return plan


def plan_intervals(
    table: pd.DataFrame, evaluator: Evaluator, goal: Goal, shrinkage: float
) -> pd.DataFrame:
    """The table with the fewest `agents` that reach the goal, their service, and the people
    `scheduled` for them after `shrinkage`. A `rostered` column is passed through unread."""
    handle = intervals.demand(table, evaluator.queue).handle_time
    require_reachable(evaluator.queue, goal.targets)
    require_shrinkage(shrinkage)
    if reason := why_not(evaluator, goal):
        raise Refusal(reason)
    if evaluator.carry_over:
        agents = carried_agents(table, evaluator, goal.targets)
        plan = evaluator.service(table, agents, goal.targets).drop(columns="met")
    else:
        figures = steady_plan(table, evaluator, goal)
        agents = figures.pop("agents")
        plan = table.drop(columns=["overrun", "rostered_overrun"], errors="ignore")
        plan = plan.assign(handle_time=handle, agents=evaluator.as_column(agents), **figures)
    plan = plan.drop(columns="scheduled", errors="ignore")
    after_agents = list(plan).index("agents") + 1
    plan.insert(after_agents, "scheduled", _scheduled(agents, evaluator, shrinkage))
    return plan


def with_roster(
    plan: pd.DataFrame, evaluator: Evaluator, targets: Targets, shrinkage: float
) -> pd.DataFrame:
    """The plan with the service that its `rostered` people give, and their `shortfall`."""
    rostered = intervals.column(plan, "rostered")
    given = evaluator.service(plan, rostered * (1 - shrinkage), targets)
    short = plan["scheduled"].to_numpy(float, na_value=np.nan) - rostered
    names = "agents", *Service._fields, "overrun"
    figures = {f"rostered_{name}": given[name].array for name in names if name in given}
    return plan.assign(**figures, shortfall=np.maximum(short, 0))


def outlasts_intervals(table: pd.DataFrame, targets: Targets) -> bool:
    """Whether the target lets calls wait for half an interval or more, as for e-mail.

    Much of an interval's work may then be left to later ones, so its steady state means nothing.
    """
    allowed = targets.max_mean_wait or 0
    if targets.service_level is not None:
        allowed = max(allowed, targets.within)
    seconds, calls = intervals.column(table, "seconds"), intervals.column(table, "calls")
    return bool((allowed >= seconds[calls > 0] / 2).any())


def _scheduled(agents: Array, evaluator: Evaluator, shrinkage: float) -> Any:
    if evaluator.fractional:
        return agents / (1 - shrinkage)
    heads = {count: scheduled_agents(count, shrinkage) for count in set(agents[agents >= 0])}
    return pd.array([heads.get(count) for count in agents], dtype="Int64")
