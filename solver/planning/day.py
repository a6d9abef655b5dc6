"""Agents and service for each interval of a forecast. Each is a steady state, or carries over."""

import warnings
from concurrent.futures import Executor
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ..errors import Refusal
from ..evaluation.carry_over import carried
from ..evaluation.targets import Service, Targets, missed, require_reachable
from ..evaluation.uncertain import checked_error
from ..fluid.steady import settles
from ..model import intervals
from ..model.checks import Array
from ..model.queue import Queue
from .carried_plan import planned, require_plannable, spread_over_target
from .staffing import scheduled_agents
from .steady_day import NO_CALLS, one_by_one, steadily

_LONG_TARGET = (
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
    """The table with `agents`, `scheduled` and the service that they give, in seconds.

    `queue` gives its patience, its arrival pattern, and its handle time where the table has none.
    With a `floor`, the service level is met over each queue's whole day, and is at least `floor`
    in every interval; a day runs for 24 hours from `day_begins`. A `rostered` column, counted like
    `scheduled`, adds the service that those agents would give and their `shortfall`. An interval
    whose calls are missing gets no plan. If `fractional`, no count is rounded. With a
    `forecast_error`, the figures are those to expect over many days. With `carry_over`, each
    interval hands its queue to the next, as in `predict_day`, and none has an agent to spare.
    """
    handle = intervals.demand(table, queue).handle_time
    require_reachable(queue, targets)
    scheduled_agents(0, shrinkage)
    error = checked_error(queue, targets, forecast_error)
    if carry_over:
        require_plannable(floor is not None, fractional, bool(error))
        spread = spread_over_target(table, queue, targets.within)
        guess = one_by_one(spread, queue, targets, None, day_begins, False, 0, executor)[:, 0]
        agents = planned(table, guess, queue, targets, executor)
        plan = predict_day(table, agents, queue, targets, carry_over=True, executor=executor)
        plan = plan.drop(columns="met")
    else:
        values = one_by_one(table, queue, targets, floor, day_begins, fractional, error, executor)
        agents, figures = values[:, 0], dict(zip(Service._fields, values[:, 1:].T, strict=True))
        plan = table.drop(columns=["overrun", "rostered_overrun"], errors="ignore")
        plan = plan.assign(handle_time=handle, agents=_column(agents, fractional), **figures)
        if outlasts_intervals(table, targets):
            warnings.warn(_LONG_TARGET, stacklevel=2)
    plan = plan.drop(columns="scheduled", errors="ignore")
    place = list(plan).index("agents") + 1
    plan.insert(place, "scheduled", _scheduled(agents, shrinkage, fractional))
    if "rostered" not in plan:
        return plan
    options = {"fractional": fractional, "forecast_error": error, "carry_over": carry_over}
    return with_roster(plan, queue, targets, shrinkage, **options, executor=executor)


def outlasts_intervals(table: pd.DataFrame, targets: Targets) -> bool:
    """Whether the target lets calls wait for half an interval or more, as for e-mail.

    Much of an interval's work may then be left to later ones, so its steady state means nothing.
    """
    allowed = max(targets.within * (targets.service_level is not None), targets.max_mean_wait or 0)
    seconds, calls = (intervals.column(table, name) for name in ("seconds", "calls"))
    return bool((allowed >= seconds[calls > 0] / 2).any())


def predict_day(
    table: pd.DataFrame,
    agents: ArrayLike,
    queue: Queue,
    targets: Targets,
    *,
    fractional: bool = False,
    forecast_error: float = 0,
    carry_over: bool = False,
    executor: Executor | None = None,
) -> pd.DataFrame:
    """The table with the service that so many `agents` on the phones give in each interval.

    `met` says whether that meets the targets. A fraction of an agent is not counted, unless
    `fractional`: then the figures are interpolated between whole agents. With a `forecast_error`,
    they are those to expect over many days. With `carry_over`, each interval hands its queue to
    the next, and `overrun` is the agent-seconds worked after it by those who then go off duty.
    """
    _, rate, handle = intervals.demand(table, queue)
    counts, error = _counts(agents, fractional), checked_error(queue, targets, forecast_error)
    if len(counts) != len(table):
        raise Refusal("There must be one number of agents for each interval.")
    known = ~np.isnan(rate + counts)
    busy, figures = np.flatnonzero(known & (rate > 0)), {}
    values = np.where(known[:, None], NO_CALLS, np.nan)
    if carry_over:
        found = carried(table, counts, queue, targets, error, executor)
        rows = known & ~np.isnan(found[:, 0])
        values[rows], figures["overrun"] = found[rows, :-1], np.where(rows, found[:, -1], 0)
        met = [None if np.isnan(v[0]) else not missed(Service(*v), targets) for v in values]
    else:
        facts = np.column_stack([rate, handle, counts])[busy]
        values[busy] = steadily(facts, queue, targets, error, executor)
        met = [None if np.isnan(v[0]) else not missed(Service(*v), targets, error) for v in values]
        for row in busy[np.isinf(values[busy, 2])] if error else ():
            forecast = intervals.at_volume(queue, rate[row], handle[row], max(counts[row], 1))
            met[row] = met[row] and counts[row] >= 1 and settles(forecast)
    return table.drop(columns="overrun", errors="ignore").assign(
        handle_time=handle,
        agents=_column(counts, fractional),
        **dict(zip(Service._fields, values.T, strict=True)),
        **figures,
        met=pd.array(met, dtype="boolean"),
    )


def with_roster(
    plan: pd.DataFrame, queue: Queue, targets: Targets, shrinkage: float, **options: Any
) -> pd.DataFrame:
    """The plan with the service and the shortfall of `rostered`. `options` are `predict_day`'s."""
    rostered = intervals.column(plan, "rostered")
    given = predict_day(plan, rostered * (1 - shrinkage), queue, targets, **options)
    short = plan["scheduled"].to_numpy(float, na_value=np.nan) - rostered
    names = "agents", *Service._fields, "overrun"
    figures = {f"rostered_{name}": given[name].array for name in names if name in given}
    return plan.assign(**figures, shortfall=np.maximum(short, 0))


def _counts(agents: ArrayLike, fractional: bool) -> Array:
    """The agents that count in each interval, or NaN. 10 × (1 − 0.9) is a whole agent."""
    table = pd.DataFrame({"agents": pd.Series(agents).to_numpy()})
    whole, given = intervals.agent_counts(table), intervals.column(table, "agents")
    return np.where(fractional & (given - whole > 1e-9), given, whole)


def _column(counts: Array, fractional: bool) -> Any:
    return counts if fractional else pd.Series(counts).astype("Int64").array


def _scheduled(agents: Array, shrinkage: float, fractional: bool) -> Any:
    if fractional:
        return agents / (1 - shrinkage)
    heads = {count: scheduled_agents(count, shrinkage) for count in set(agents[agents >= 0])}
    return pd.array([heads.get(count) for count in agents], dtype="Int64")
