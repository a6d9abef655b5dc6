"""The days that a planner marks: special ones, and those to scale."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from itertools import islice

from .. import limits
from ..errors import Refusal
from ..history.selection import Date, day_number
from ..model import checks


@dataclass(frozen=True)
class Marks:
    """The planner's special days, and their factors for days, all as days since 1970."""

    special: list[int]
    scale: Mapping[int, float]


def marks_of(special: Iterable[Date], scale: Mapping[Date, float] | None) -> Marks:
    """The planner's days, checked."""
    if isinstance(special, str) or not isinstance(special, Iterable):
        raise Refusal("The special days must be a list of dates.")
    scale = {} if scale is None else scale
    if not isinstance(scale, Mapping):
        raise Refusal("The days to scale must be a mapping from dates to factors.")
    special = list(islice(special, limits.MARKED_DAYS + 1))
    limits.enforce("special or scaled days", len(special) + len(scale), limits.MARKED_DAYS)
    factors = {
        day_number(date): checks.number("factor of a day", factor, 0, 100)
        for date, factor in scale.items()
    }
    return Marks([day_number(date) for date in special], factors)
