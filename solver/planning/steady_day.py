"""A day's intervals, each in its own steady state: their agents, service and risk."""

import re
from collections.abc import Callable
from concurrent.futures import Executor
from dataclasses import replace
from functools import cache, partial

import numpy as np
import pandas as pd

from .. import limits
from ..errors import Refusal
from ..evaluation import batches
from ..evaluation.fractional import between
from ..evaluation.risk import ordinary_start
from ..evaluation.targets import Service, Targets, unstaffed
from ..evaluation.uncertain import expected
from ..model import checks, intervals
from ..model.checks import Array
from ..model.queue import Queue
from ..model.start import Start
from ..over_time.passage import first_passage
from .staffing import staff
from .whole_day import Interval, pooled

NO_CALLS = Service(1.0, 0.0, 0.0, 0.0, 0.0)


_UNCERTAIN_SOLVES = 8  # volumes that are solved in place of one, with a forecast error


def day_risk(
    plan: pd.DataFrame,
    queue: Queue,
    threshold: float,
    start: Callable[[Queue], Start] = ordinary_start,
) -> Array:
    """For each interval, the chance that a new caller's wait reaches `threshold` during it.

    `start` gives the state in which an interval begins. NaN marks one without a plan.
    """
    threshold = checks.positive("risk threshold", threshold)
    (seconds, rate, handle), counts = intervals.demand(plan, queue), intervals.agent_counts(plan)
    risk = np.where(np.isnan(rate + counts), np.nan, rate > 0)
    busy = np.flatnonzero((rate > 0) & (counts > 0))
    distinct, which = _distinct(rate[busy], handle[busy], counts[busy], seconds[busy])
    batches.enforce_work(queue, distinct[:, 2], solves=50)
    task = partial(_risk, queue, threshold, start)
    risk[busy] = np.array(batches.run(task, list(distinct)), dtype=float)[which]
    return risk


def working_days(table: pd.DataFrame, begins: str = "00:00") -> pd.Series:
    """The date of each interval's day, where days begin at a time on the clock such as "18:00"."""
    if not (time := re.fullmatch(r"([01]?\d|2[0-3]):([0-5]\d)(:00)?", str(begins))):
        raise Refusal('The day must begin at a time from "00:00" to "23:59".')
    clock = intervals.starts(table).dt.tz_localize(None)
    return (clock - pd.Timedelta(hours=int(time[1]), minutes=int(time[2]))).dt.normalize()


def one_by_one(
    table: pd.DataFrame,
    queue: Queue,
    targets: Targets,
    floor: float | None,
    day_begins: str,
    fractional: bool,
    error: float,
    executor: Executor | None,
) -> Array:
    """Each row's agents and then its `Service`, with every interval in its own steady state."""
    seconds, rate, handle = intervals.demand(table, queue)
    busy, times = np.flatnonzero(rate > 0), _UNCERTAIN_SOLVES if error else 1
    for row in busy[(rate * handle)[busy] > 10 * limits.AGENTS]:
        limits.enforce(f"Erlangs in row {row + 1}", rate[row] * handle[row], 10 * limits.AGENTS)
    values = np.where(np.isnan(rate)[:, None], np.nan, [0, *NO_CALLS])
    if floor is None:
        distinct, which = _distinct(rate[busy], handle[busy])
        batches.enforce_work(queue, distinct[:, 0] * distinct[:, 1], solves=4 * times)
        task = partial(_staff, queue, targets, error, fractional)
        rows = batches.run(task, batches.in_groups(distinct), executor)
        values[busy] = np.reshape(rows, (-1, values.shape[1]))[which]
    elif busy.size:
        _check_floor(floor, targets)
        batches.enforce_work(queue, (rate * handle)[busy], solves=30 * times)
        days = [busy[day] for day in _days(table.iloc[busy], day_begins)]
        facts = np.column_stack([rate, handle, seconds])
        task = partial(_pool, queue, targets, floor, error, fractional)
        values[np.concatenate(days)] = batches.run(task, [facts[day] for day in days], executor)
    return values


def steadily(
    facts: Array, queue: Queue, targets: Targets, error: float, executor: Executor | None
) -> Array:
    """The `Service` of each row of rate, handle time and agents, in its own steady state."""
    rate, handle, counts = facts.T
    neighbours = np.concatenate([np.floor(counts), np.ceil(counts)])
    distinct, which = _distinct(np.tile(rate, 2), np.tile(handle, 2), neighbours)
    batches.enforce_work(queue, distinct[:, 2], solves=_UNCERTAIN_SOLVES if error else 1)
    task = partial(_serve, queue, targets, error)
    rows = batches.run(task, batches.in_groups(distinct), executor)
    fewer, more = np.split(np.reshape(rows, (-1, len(Service._fields)))[which], 2)
    return between(fewer, more, counts)


def _distinct(*columns: Array) -> tuple[Array, np.ndarray]:
    """Equal intervals are solved once, and sorting puts similar ones in the same batch."""
    return np.unique(np.column_stack(columns), axis=0, return_inverse=True)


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


def _check_floor(floor: float, targets: Targets) -> None:
    if targets.service_level is None:
        raise Refusal("Planning over the whole day needs a service-level target.")
    if checks.share("floor", floor) > targets.service_level:
        raise Refusal("The floor for each interval must not be above the day's service level.")


def _staff(
    queue: Queue, targets: Targets, error: float, fractional: bool, rows: Array
) -> list[tuple[float, ...]]:
    found = staff([intervals.at_volume(queue, *row) for row in rows], targets, error, fractional)
    return [(count, *service) for count, service in found]


def _pool(
    queue: Queue, targets: Targets, floor: float, error: float, fractional: bool, rows: Array
) -> list[tuple[float, ...]]:
    day = [
        Interval(intervals.at_volume(queue, rate, handle), seconds, rate * seconds)
        for rate, handle, seconds in rows
    ]
    return [(count, *service) for count, service in pooled(day, targets, floor, error, fractional)]


def _serve(queue: Queue, targets: Targets, error: float, rows: Array) -> list[Service]:
    loaded = cache(partial(intervals.at_volume, queue))
    queues = [replace(loaded(*volume), agents=int(agents)) for *volume, agents in rows if agents]
    staffed, nobody = iter(expected(queues, targets, error)), unstaffed(queue, targets)
    return [next(staffed) if row[2] else nobody for row in rows]


def _risk(
    queue: Queue, threshold: float, start: Callable[[Queue], Start], row: Array
) -> list[float]:
    centre = intervals.at_volume(queue, *row[:3])
    return [first_passage(centre, [threshold], [row[3]], "virtual", start(centre))[0, 0]]
