"""What each slot needs, and what one more agent does there. Every figure is Day plan's."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from .. import limits
from ..evaluation.evaluator import Evaluator
from ..evaluation.goals import EveryInterval
from ..evaluation.targets import Service, Targets, counted_share
from ..model.checks import Array
from ..planning.day import plan_intervals

_GROWTH = 1.25  # of the steps between a curve's points, away from the agents needed
_FLAT = 1e-4  # Service this close to the best on a curve ends it.


@dataclass(frozen=True)
class Scoring:
    """All that turns people on duty into service."""

    evaluator: Evaluator
    targets: Targets
    shrinkage: float

    def people(self, table: pd.DataFrame) -> Array:
        """The fewest people on duty who meet the targets in each interval on its own, or NaN."""
        goal = EveryInterval(self.targets)
        plan = plan_intervals(table, self.evaluator.steady, goal, self.shrinkage)
        people = np.ceil(plan["scheduled"].to_numpy(float, na_value=np.nan) - 1e-9)
        # With no service level to reach, that plan keeps a whole agent where a part of one may do.
        if self.evaluator.fractional and self.targets.service_level == 0:
            alone = self.service(table, np.full(len(table), 1 - self.shrinkage))["met"]
            people = np.where(alone.fillna(False), np.minimum(people, 1), people)
        limits.enforce("people on duty", np.nanmax(people, initial=0), limits.SHIFT_PEOPLE)
        return people

    def service(self, table: pd.DataFrame, agents: Array) -> pd.DataFrame:
        """The service of so many agents on the phones, with each interval on its own."""
        return self.evaluator.steady.service(table, agents, self.targets)

    def surplus(self, served: pd.DataFrame) -> Array:
        """The calls answered in time beyond the target. A day meets it if these add up to 0."""
        service = Service.of(served)
        share = counted_share(self.targets.definition, service.abandonment, service.short_abandons)
        counted = served["calls"].to_numpy(float) * share
        return np.nan_to_num(counted * (service.service_level - (self.targets.service_level or 0)))


class Curve(NamedTuple):
    """Rising whole numbers of `agents` in one slot, and the `surplus` that each gives."""

    agents: Array
    surplus: Array

    def envelope(self) -> "Curve":
        """The points of the least concave curve that is nowhere below this one."""
        agents, surplus = self
        while True:
            slopes = np.diff(surplus) / np.diff(agents)
            sagging = np.flatnonzero(np.diff(slopes) > 0) + 1
            if not sagging.size:
                return Curve(agents, surplus)
            agents, surplus = np.delete(agents, sagging), np.delete(surplus, sagging)


def curves(scoring: Scoring, table: pd.DataFrame, least: Array, needed: Array) -> list[Curve]:
    """Each slot's curve, from the agents that the `least` people make to where service stops
    improving. Its points are closest around the people `needed`."""
    share = 1 - scoring.shrinkage
    lows, middles = (np.floor(np.nan_to_num(people) * share + 1e-9) for people in (least, needed))
    counts = [_counts(low, max(low, middle)) for low, middle in zip(lows, middles, strict=True)]
    sizes = [len(each) for each in counts]
    stacked = table.iloc[np.repeat(np.arange(len(table)), sizes)]
    surpluses = scoring.surplus(scoring.service(stacked, np.concatenate(counts)))
    found = []
    parts = np.split(surpluses, np.cumsum(sizes)[:-1])
    for agents, surplus, calls in zip(counts, parts, table["calls"].fillna(0), strict=True):
        points = np.argmax(surplus >= surplus.max() - _FLAT * calls) + 1
        found.append(Curve(agents[:points], surplus[:points]))
    return found


def _counts(low: float, middle: float) -> Array:
    """Service changes on a scale of √agents, so a large centre takes longer steps."""
    steps = np.maximum(1, np.floor(np.sqrt(max(middle, 1)) / 12 * _GROWTH ** np.arange(40)))
    reach = np.append(0, np.cumsum(steps))
    counts = np.append(middle - reach, middle + reach[reach <= middle + 10])
    return np.unique(np.maximum(counts, low))
