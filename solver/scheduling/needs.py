"""What each slot needs, and what one more agent does there. Every figure is Day plan's."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from .. import limits
from ..errors import Refusal
from ..evaluation.targets import Targets, counted_share
from ..model import checks
from ..model.checks import Array
from ..model.queue import Queue
from ..planning.day import plan_day, predict_day

_GROWTH = 1.25  # of the steps between a curve's points, away from the agents needed
_FLAT = 1e-4  # Service this close to the best on a curve ends it.


@dataclass(frozen=True)
class Scoring:
    """All that turns people on duty into service."""

    queue: Queue
    targets: Targets
    shrinkage: float
    fractional: bool
    forecast_error: float
    carry_over: bool

    def with_floor(self, floor: float | None) -> "Scoring":
        """The same, with the floor in the place of the service level."""
        if floor is not None and checks.share("floor", floor) > (self.targets.service_level or -1):
            raise Refusal("A floor needs a service-level target, and must not be above it.")
        return replace(self, targets=replace(self.targets, service_level=floor or 0))

    def people(self, table: pd.DataFrame) -> Array:
        """The fewest people on duty who meet the targets in each interval, or NaN."""
        plan = plan_day(table, self.queue, self.targets, self.shrinkage, **self._options)
        people = np.ceil(plan["scheduled"].to_numpy(float, na_value=np.nan) - 1e-9)
        if self.fractional and self.targets.service_level == 0:  # That plan keeps a whole agent.
            alone = self.service(table, np.full(len(table), 1 - self.shrinkage))["met"]
            people = np.where(alone.fillna(False), np.minimum(people, 1), people)
        limits.enforce("people on duty", np.nanmax(people, initial=0), limits.SHIFT_PEOPLE)
        return people

    def service(self, table: pd.DataFrame, agents: Array) -> pd.DataFrame:
        """`predict_day` for so many agents on the phones, with each interval on its own."""
        return predict_day(table, agents, self.queue, self.targets, **self._options)

    def surplus(self, service: pd.DataFrame) -> Array:
        """The calls answered in time beyond the target. A day meets it if these add up to 0."""
        calls, level, lost, short = (
            service[name].to_numpy(float)
            for name in ("calls", "service_level", "abandonment", "short_abandons")
        )
        counted = calls * counted_share(self.targets.definition, lost, short)
        return np.nan_to_num(counted * (level - (self.targets.service_level or 0)))

    @property
    def _options(self) -> dict[str, Any]:
        return {"fractional": self.fractional, "forecast_error": self.forecast_error}


def curves(scoring: Scoring, table: pd.DataFrame, least: Array, needed: Array) -> list[Array]:
    """For each slot, whole numbers of agents and their surplus, as an array of shape (2, points).

    They run from the agents that the `least` people make to where service stops improving.
    """
    share = 1 - scoring.shrinkage
    low, middle = (np.floor(np.nan_to_num(people) * share + 1e-9) for people in (least, needed))
    counts = [_counts(*each) for each in zip(low, np.maximum(low, middle), strict=True)]
    sizes = [len(each) for each in counts]
    stacked = table.iloc[np.repeat(np.arange(len(table)), sizes)]
    surpluses = scoring.surplus(scoring.service(stacked, np.concatenate(counts)))
    found = []
    parts = np.split(surpluses, np.cumsum(sizes)[:-1])
    for agents, surplus, calls in zip(counts, parts, table["calls"].fillna(0), strict=True):
        last = np.argmax(surplus >= surplus.max() - _FLAT * calls)
        found.append(np.array([agents, surplus])[:, : last + 1])
    return found


def _counts(low: float, middle: float) -> Array:
    """Service changes on a scale of √agents, so a large centre takes longer steps."""
    steps = np.maximum(1, np.floor(np.sqrt(max(middle, 1)) / 12 * _GROWTH ** np.arange(40)))
    reach = np.append(0, np.cumsum(steps))
    counts = np.append(middle - reach, middle + reach[reach <= middle + 10])
    return np.unique(np.maximum(counts, low))
