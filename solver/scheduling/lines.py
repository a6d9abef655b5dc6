"""From counts of people to the shifts that each person works."""

from collections.abc import Iterator
from typing import NamedTuple

import pandas as pd

from .. import work
from ..model.checks import Array
from .formulation import Formulation
from .kinds import DAY
from .supply import Crew

_TYPES = dict.fromkeys(("day", "start", "end"), "datetime64[s]") | {"paid_hours": "float"}


class _Worked(NamedTuple):
    person: tuple[int, int]  # their group, and their rank in it
    name: str
    day: pd.Timestamp
    start: pd.Timestamp
    end: pd.Timestamp
    breaks: list[tuple[pd.Timestamp, pd.Timestamp]]
    paid_hours: float


def assign_shifts(form: Formulation, values: Array) -> pd.DataFrame:
    """A row for each shift worked. A group's people start in the same order on every day."""
    return _table(list(_worked(form, values)))


def no_shifts() -> pd.DataFrame:
    """The same table with no rows."""
    return _table([])


def _table(rows: list[_Worked]) -> pd.DataFrame:
    table = pd.DataFrame(rows, columns=list(_Worked._fields))
    table["person"] = table["person"].factorize(sort=True)[0] + 1
    return table.astype(_TYPES).sort_values(["start", "person"], ignore_index=True)


def _worked(form: Formulation, values: Array) -> Iterator[_Worked]:
    def at(time: int) -> pd.Timestamp:
        return form.problem.slots.midnight + pd.Timedelta(seconds=int(time))

    for number, (shift, days, patterns) in enumerate(form.problem.groups):
        people = _in_turn(values[form.lines[number]])
        for day in days:
            work.report()
            crews = [crew for crew in form.crews if (crew.group, crew.day) == (number, day)]
            shifts = sorted(times for crew in crews for times in _moments(crew, values))
            due = [(number, rank) for rank, each in enumerate(people) if day in patterns[each]]
            for person, (start, *breaks) in zip(due[: len(shifts)], shifts, strict=True):
                pairs = zip(breaks, shift.breaks, strict=True)
                yield _Worked(
                    person=person,
                    name=shift.name,
                    day=at(day * DAY),
                    start=at(start),
                    end=at(start + shift.seconds),
                    breaks=[(at(time), at(time + each.seconds)) for time, each in pairs],
                    paid_hours=shift.paid_hours,
                )


def _moments(crew: Crew, values: Array) -> list[tuple[int, ...]]:
    """Each person's start, and the start of each of their breaks."""
    return list(zip(*(each.moments(values) for each in (crew.starts, *crew.breaks)), strict=True))


def _in_turn(counts: Array) -> list[int]:
    """Each person's pattern. The patterns are interleaved, so that no day's gaps come together."""
    places = [((i + 0.5) / n, pattern) for pattern, n in enumerate(counts) for i in range(round(n))]
    return [pattern for _, pattern in sorted(places)]
