"""The evaluator, which turns demand and agents into service."""

from collections.abc import Callable, Sequence
from concurrent.futures import Executor
from dataclasses import KW_ONLY, dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ..errors import Refusal
from ..model import checks, intervals
from ..model.checks import Array
from ..model.queue import Queue
from ..model.start import Start
from . import batches
from .batches import Job, Row
from .carried_day import CarriedDay
from .need import Staffed, settled_searches
from .risk import ordinary_start
from .steady_day import SteadyDay
from .targets import Service, Targets, require_reachable
from .uncertain import Solved
from .volumes import KnownVolume, UncertainVolume, Volume

_LEAST_ERROR = 1e-6


@dataclass(frozen=True)
class Evaluator:
    """One way to turn a queue's demand and agents into service.

    It is made of two parts, which hold all that differs between evaluators. The volume is known
    or uncertain, and the day's intervals are steady or carry over.

    Args:
        queue: The patience, the arrival pattern, the ringing, and the handle time of intervals
            that have none. Its rate and its agents are those of no interval.
        fractional: Whether a fraction of an agent counts, by interpolation between whole agents.
        forecast_error: The standard deviation of a day's calls, as a share of the forecast. The
            figures are then those to expect over many days. Under a millionth it is 0.
        carry_over: Whether each interval hands its queue to the next.
        executor: Where to run batches of intervals. It changes no result, so evaluators that
            differ only in this are equal.
    """

    queue: Queue
    _: KW_ONLY
    fractional: bool = False
    forecast_error: float = 0.0
    carry_over: bool = False
    executor: Executor | None = field(default=None, compare=False)

    def __post_init__(self) -> None:
        error = checks.share("forecast error", self.forecast_error)
        object.__setattr__(self, "forecast_error", error if error >= _LEAST_ERROR else 0.0)
        object.__setattr__(self, "fractional", bool(self.fractional))
        object.__setattr__(self, "carry_over", bool(self.carry_over))

    @property
    def _volume(self) -> Volume:
        return UncertainVolume(self.forecast_error) if self.forecast_error else KnownVolume()

    @property
    def _day(self) -> SteadyDay | CarriedDay:
        kind = CarriedDay if self.carry_over else SteadyDay
        return kind(self.queue, self._volume)

    @property
    def steady(self) -> "Evaluator":
        """The same, with each interval in its own steady state."""
        return replace(self, carry_over=False)

    def why_not(self, targets: Targets) -> str | None:
        """The reason, if it cannot judge these targets."""
        return self._volume.why_not(self.queue, targets)

    def require_judgeable(self, targets: Targets) -> None:
        """Refuse targets that it cannot judge."""
        if reason := self.why_not(targets):
            raise Refusal(reason)

    # Tables of intervals

    def service(self, table: pd.DataFrame, agents: ArrayLike, targets: Targets) -> pd.DataFrame:
        """The table with the service that so many `agents` give, as `predict_day` has it."""
        handle = intervals.demand(table, self.queue).handle_time
        counts = self._counted(agents)
        self.require_judgeable(targets)
        if len(counts) != len(table):
            raise Refusal("There must be one number of agents for each interval.")
        figures = self._day.figures(table, counts, targets, self.executor)
        served = table.drop(columns="overrun", errors="ignore").assign(
            handle_time=handle, agents=self.as_column(counts), **figures
        )
        missing = np.any(list(self._day.misses(served, targets).values()), axis=0)
        served["met"] = pd.arrays.BooleanArray(~missing, np.isnan(figures["service_level"]))
        return served

    def misses(self, table: pd.DataFrame, targets: Targets) -> pd.DataFrame:
        """Which targets each interval misses. It has `met` exactly if it misses none.

        Args:
            table: Intervals with their agents and their service, as `service` or a plan has them.
            targets: Those to judge them by.

        Returns:
            Booleans with the table's index, under "service_level", "abandonment", "asa",
            "occupancy" and "stability". An unstable interval also misses each target that its
            figures do. One without figures misses nothing. Nor does one without calls, unless
            carry-over hands it more work than the occupancy target allows.
        """
        return pd.DataFrame(self._day.misses(table, targets), index=table.index)

    def risk(
        self,
        plan: pd.DataFrame,
        threshold: float,
        rows: ArrayLike,
        start: Callable[[Queue], Start] = ordinary_start,
    ) -> Array:
        """The chance that a new caller's wait reaches `threshold` seconds during an interval.

        Agents are rounded up, and calls come as forecast.

        Args:
            plan: Intervals with their `agents`.
            threshold: The wait, in seconds.
            rows: The positions of the intervals to answer for.
            start: Gives the state in which an interval begins, unless it is handed one.

        Returns:
            A chance for each of `rows`, which is 0 without calls and NaN without a plan.
        """
        whole = plan.assign(agents=np.ceil(intervals.column(plan, "agents")))
        return self._day.risk(whole, threshold, np.asarray(rows, dtype=int), start)

    def as_column(self, agents: Array) -> Any:
        """Counts of agents as a table holds them: floats, or whole numbers that may be missing."""
        return agents if self.fractional else pd.Series(agents).astype("Int64").array

    def _counted(self, agents: ArrayLike) -> Array:
        """The agents that count in each interval, or NaN. 10 × (1 − 0.9) is a whole agent."""
        table = pd.DataFrame({"agents": pd.Series(agents).to_numpy()})
        whole = intervals.agent_counts(table)
        if not self.fractional:
            return whole
        given = intervals.column(table, "agents")
        return np.where(given - whole > 1e-9, given, whole)

    # Single queues in their steady states, for the searches

    def long_run(
        self, queues: Sequence[Queue], targets: Targets, solved: Solved | None = None
    ) -> list[Service]:
        """The service of each queue with its own agents, stable or not.

        `solved` keeps work for later calls that have the same target time and definition.
        """
        return [service for service, _ in self._volume.services_and_waits(queues, targets, solved)]

    def missed(self, service: Service, targets: Targets) -> tuple[str, ...]:
        """The names of the figures of a `long_run` service that miss their targets."""
        return self._volume.missed(service, targets)

    def need(self, targets: Targets) -> Staffed:
        """The fewest agents with which its own queue meets the targets, and their service."""
        return self.needs([self.queue], targets)[0]

    def needs(
        self, queues: Sequence[Queue], targets: Targets, solved: Solved | None = None
    ) -> list[Staffed]:
        """The inverse of `long_run`, for its queue at several volumes and handle times."""
        require_reachable(self.queue, targets)
        self.require_judgeable(targets)
        searches = settled_searches(queues, targets, self._volume, solved)
        return [search.fraction() if self.fractional else search.whole() for search in searches]

    def enforce_work(self, erlangs: Array, tries: float) -> None:
        """Refuse a search that would take too long at so many tries for each of these loads."""
        batches.enforce_work(self.queue, erlangs, tries * self._volume.solves)

    def run(self, task: Callable[["Evaluator", Job], list[Row]], jobs: Sequence[Job]) -> list[Row]:
        """The rows of `task(evaluator, job)` for each job in order, on the executor if any."""
        portable = replace(self, executor=None)  # An executor cannot be pickled.
        return batches.run(partial(task, portable), jobs, self.executor)
