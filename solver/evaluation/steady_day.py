"""A day's intervals, each in its own steady state: their service and their risk."""

from collections.abc import Callable
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from functools import cache, partial

import numpy as np
import pandas as pd

from ..model import checks, intervals
from ..model.checks import Array
from ..model.queue import Queue
from ..model.start import Start
from ..over_time.passage import first_passage
from . import batches
from .fractional import between
from .risk import ordinary_start
from .targets import NO_CALLS, Service, Targets, beyond_targets, unstaffed
from .volumes import Volume


@dataclass(frozen=True)
class SteadyDay:
    """No interval feels another."""

    queue: Queue
    volume: Volume

    def figures(
        self, table: pd.DataFrame, agents: Array, targets: Targets, executor: Executor | None
    ) -> dict[str, Array]:
        """The columns of `Service`. They are NaN where the calls or the agents are not known."""
        _, rate, handle = intervals.demand(table, self.queue)
        known = ~np.isnan(rate + agents)
        busy = known & (rate > 0)
        rate, handle, agents = rate[busy], handle[busy], agents[busy]
        neighbours = np.concatenate([np.floor(agents), np.ceil(agents)])
        cases, which = batches.distinct(np.tile(rate, 2), np.tile(handle, 2), neighbours)
        _, _, counts = cases.T
        batches.enforce_work(self.queue, counts, solves=self.volume.solves)
        found = batches.run(partial(self._services, targets), batches.in_groups(cases), executor)
        fewer, more = np.split(np.reshape(found, (-1, len(Service._fields)))[which], 2)
        values = np.where(known[:, None], NO_CALLS, np.nan)
        values[busy] = between(fewer, more, agents)
        return dict(zip(Service._fields, values.T, strict=True))

    def _services(self, targets: Targets, cases: Array) -> list[Service]:
        loaded = cache(partial(intervals.at_volume, self.queue))
        queues = [
            replace(loaded(rate, handle), agents=int(agents))
            for rate, handle, agents in cases
            if agents
        ]
        staffed = (service for service, _ in self.volume.services_and_waits(queues, targets))
        nobody = unstaffed(self.queue, targets)
        return [next(staffed) if agents else nobody for _, _, agents in cases]

    def misses(self, table: pd.DataFrame, targets: Targets) -> dict[str, np.ndarray]:
        """For each target and for "stability", the rows that miss it."""
        found = beyond_targets(Service.of(table), targets)
        found["stability"] = self.volume.unstable(table, self.queue)
        has_calls = table["calls"].to_numpy(float, na_value=np.nan) > 0
        return {name: rows & has_calls for name, rows in found.items()}

    def risk(
        self,
        plan: pd.DataFrame,
        threshold: float,
        rows: np.ndarray,
        start: Callable[[Queue], Start],
    ) -> Array:
        """The risk in each of these rows, from the state that `start` gives it."""
        return day_risk(plan.iloc[rows], self.queue, threshold, start)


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
    seconds, rate, handle = intervals.demand(plan, queue)
    agents = intervals.agent_counts(plan)
    risk = np.where(np.isnan(rate + agents), np.nan, rate > 0)
    busy = (rate > 0) & (agents > 0)
    cases, which = batches.distinct(rate[busy], handle[busy], agents[busy], seconds[busy])
    _, _, counts, _ = cases.T
    batches.enforce_work(queue, counts, solves=50)
    task = partial(_risk, queue, threshold, start)
    risk[busy] = np.array(batches.run(task, list(cases)), dtype=float)[which]
    return risk


def _risk(
    queue: Queue, threshold: float, start: Callable[[Queue], Start], case: Array
) -> list[float]:
    rate, handle, agents, seconds = case
    centre = intervals.at_volume(queue, rate, handle, agents)
    return [first_passage(centre, [threshold], [seconds], "virtual", start(centre))[0, 0]]
