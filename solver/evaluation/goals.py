"""What is wanted: the targets in every interval, over each day, or as nearly as some people can."""

import re
from dataclasses import dataclass, replace

import pandas as pd

from ..errors import Refusal
from ..model import checks, intervals
from .targets import Targets

_MOST_PEOPLE = 10**6


@dataclass(frozen=True)
class EveryInterval:
    """Meet the targets in every interval. `day_begins` only groups the intervals into days."""

    targets: Targets
    day_begins: str = "00:00"

    @property
    def floor(self) -> None:
        """There is none."""
        return None

    @property
    def in_each_interval(self) -> Targets:
        """The targets that each interval is judged by."""
        return self.targets


@dataclass(frozen=True)
class EachDay:
    """Meet the service level over each day, and give at least `floor` in every interval.

    The other targets hold in every interval. A day runs for 24 hours from `day_begins`.
    """

    targets: Targets
    floor: float
    day_begins: str = "00:00"

    @property
    def in_each_interval(self) -> Targets:
        """The targets with the floor as their service level. A floor above it is refused."""
        return _with_floor(self.targets, self.floor)


@dataclass(frozen=True)
class BestWith:
    """The best service level that so many `people` can give, with at least `floor` throughout."""

    targets: Targets
    people: int
    floor: float | None = None
    day_begins: str = "00:00"

    def __post_init__(self) -> None:
        people = checks.whole("number of people", self.people, 1, _MOST_PEOPLE)
        object.__setattr__(self, "people", people)

    @property
    def in_each_interval(self) -> Targets:
        """The targets with any floor as their service level. A floor above it is refused."""
        if self.floor is None:
            return self.targets
        return _with_floor(self.targets, self.floor)


Goal = EveryInterval | EachDay | BestWith


def floor_fits(floor: float, targets: Targets) -> bool:
    """Whether the targets have a service level that this floor is not above."""
    level = targets.service_level
    return level is not None and checks.share("floor", floor) <= level


def _with_floor(targets: Targets, floor: float) -> Targets:
    if floor_fits(floor, targets):
        return replace(targets, service_level=floor)
    if targets.service_level is None:
        raise Refusal("Planning over the whole day needs a service-level target.")
    raise Refusal("The floor for each interval must not be above the day's service level.")


def working_days(table: pd.DataFrame, begins: str = "00:00") -> pd.Series:
    """The date of each interval's day, where days begin at a time on the clock such as "18:00"."""
    time = re.fullmatch(r"([01]?\d|2[0-3]):([0-5]\d)(:00)?", str(begins))
    if not time:
        raise Refusal('The day must begin at a time from "00:00" to "23:59".')
    clock = intervals.starts(table).dt.tz_localize(None)
    return (clock - pd.Timedelta(hours=int(time[1]), minutes=int(time[2]))).dt.normalize()
