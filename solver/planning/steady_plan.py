"""The fewest agents when each interval is in its own steady state."""

from functools import partial

import numpy as np
import pandas as pd

from .. import limits
from ..evaluation import batches
from ..evaluation.evaluator import Evaluator
from ..evaluation.goals import EveryInterval, Goal, working_days
from ..evaluation.need import Staffed
from ..evaluation.targets import NO_CALLS, Service, Targets
from ..model import intervals
from ..model.checks import Array
from .whole_day import Interval, pooled

_COLUMNS = ("agents", *Service._fields)
_MOST_ERLANGS = 10 * limits.AGENTS


def steady_plan(table: pd.DataFrame, evaluator: Evaluator, goal: Goal) -> dict[str, Array]:
    """The columns "agents" and those of `Service`. They are NaN where the calls are missing."""
    seconds, rate, handle = intervals.demand(table, evaluator.queue)
    busy, erlangs = np.flatnonzero(rate > 0), rate * handle
    for row in np.flatnonzero(erlangs > _MOST_ERLANGS):
        limits.enforce(f"Erlangs in row {row + 1}", erlangs[row], _MOST_ERLANGS)
    values = np.where(np.isnan(rate)[:, None], np.nan, [0, *NO_CALLS])
    if isinstance(goal, EveryInterval):
        cases, which = batches.distinct(rate[busy], handle[busy])
        evaluator.enforce_work(cases.prod(axis=1), tries=4)
        found = evaluator.run(partial(_each_interval, goal), batches.in_groups(cases))
        values[busy] = _as_rows(found)[which]
    elif busy.size:
        task = partial(_whole_day, goal.targets, goal.in_each_interval)
        evaluator.enforce_work(erlangs[busy], tries=30)
        days = [busy[day] for day in _days(table.iloc[busy], goal.day_begins)]
        cases = np.column_stack([rate, handle, seconds])
        values[np.concatenate(days)] = _as_rows(evaluator.run(task, [cases[day] for day in days]))
    return dict(zip(_COLUMNS, values.T, strict=True))


def _as_rows(found: list[Staffed]) -> Array:
    return np.reshape([(agents, *service) for agents, service in found], (-1, len(_COLUMNS)))


def _days(table: pd.DataFrame, begins: str) -> list[np.ndarray]:
    """The row numbers of each queue's days."""
    keys = pd.DataFrame({"all": np.zeros(len(table))})
    if "start" in table:
        keys["day"] = working_days(table, begins).to_numpy()
    if "queue" in table:
        keys["queue"] = table["queue"].astype(str).to_numpy()
    groups = keys.groupby(list(keys), dropna=False).ngroup().to_numpy()
    order = groups.argsort(kind="stable")
    days = np.split(order, np.flatnonzero(np.diff(groups[order])) + 1)
    limits.enforce("intervals in one queue's day", max(map(len, days)), limits.DAY_INTERVALS)
    return days


def _each_interval(goal: EveryInterval, evaluator: Evaluator, cases: Array) -> list[Staffed]:
    queues = [intervals.at_volume(evaluator.queue, rate, handle) for rate, handle in cases]
    return evaluator.needs(queues, goal.targets)


def _whole_day(
    targets: Targets, in_each_interval: Targets, evaluator: Evaluator, cases: Array
) -> list[Staffed]:
    day = [
        Interval(intervals.at_volume(evaluator.queue, rate, handle), seconds, rate * seconds)
        for rate, handle, seconds in cases
    ]
    return pooled(day, evaluator, targets, in_each_interval)
