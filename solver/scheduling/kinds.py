"""Kinds of shift, as a planner describes them. Times are text such as "8:30"."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass

from .. import limits
from ..errors import Refusal
from ..model import checks

DAY = 86_400
REST = 8 * 3600  # the least time between two shifts of one person
_FINEST = 300


def seconds(time: str, name: str = "time") -> int:
    """Hours and minutes, up to "24:00", in seconds."""
    found = re.fullmatch(r"([0-9]{1,2}):([0-5][0-9])", time) if isinstance(time, str) else None
    total = 3600 * int(found[1]) + 60 * int(found[2]) if found else None
    if total is None or total > DAY:
        raise Refusal(f"The {name} must be hours and minutes, such as 8:30 or 0:15.")
    if total % _FINEST:
        raise Refusal(f"The {name} must be a multiple of {_FINEST // 60} minutes, not {time}.")
    return total


def written(time: int) -> str:
    """Seconds as hours and minutes."""
    return f"{time // 3600}:{time // 60 % 60:02}"


def _duration(time: str, name: str) -> int:
    length = seconds(time, name)
    if not length:
        raise Refusal(f"The {name} must be longer than 0:00.")
    return length


def _ends(times: Sequence[str], name: str) -> tuple[int, int]:
    if not isinstance(times, tuple | list) or len(times) != 2:
        raise Refusal(f"The {name} must be two times: the earliest and the latest.")
    return seconds(times[0], f"earliest {name}"), seconds(times[1], f"latest {name}")


@dataclass(frozen=True)
class Break:
    """A break in a shift. Its times are hours and minutes, in multiples of 5 minutes.

    Args:
        length: How long it lasts, such as "0:15".
        window: Its earliest and latest start, counted from the start of the shift.
        paid: Whether it counts in the shift's paid hours.
        every: The step between the times in the window at which it may start.

    Example:
        >>> from solver import Break
        >>> lunch = Break("0:30", window=("3:30", "4:00"), paid=False)
        >>> lunch.seconds, [place / 3600 for place in lunch.places]
        (1800, [3.5, 3.75, 4.0])
    """

    length: str
    window: tuple[str, str]
    paid: bool = True
    every: str = "0:15"

    def __post_init__(self) -> None:
        _duration(self.length, "length of a break")
        if not self.places:
            raise Refusal("The latest start of a break must not be before its earliest.")
        object.__setattr__(self, "window", tuple(self.window))

    @property
    def seconds(self) -> int:
        """Its length, in seconds."""
        return seconds(self.length)

    @property
    def places(self) -> range:
        """The seconds into the shift at which it may start."""
        first, last = _ends(self.window, "start of a break")
        return range(first, last + 1, _duration(self.every, "step between a break's starts"))


@dataclass(frozen=True)
class Shift:
    """A kind of shift. Its times are hours and minutes, in multiples of 5 minutes.

    Args:
        name: What the schedule calls it.
        length: How long it lasts with its breaks, up to "16:00".
        starts: Its earliest and latest start on the clock. They may run past midnight.
        every: The step between the times at which it may start.
        most: The most people on it in one day.
        breaks: Its breaks, which are taken in the order of their windows.
        cost: That of one shift. Without it, paid hours are the cost.

    Example:
        >>> from solver import Break, Shift
        >>> lunch = Break("0:30", window=("3:30", "4:30"), paid=False)
        >>> full_time = Shift("Full time", "8:30", starts=("8:00", "9:00"), breaks=[lunch])
        >>> full_time.paid_hours, [start / 3600 for start in full_time.times]
        (8.0, [8.0, 8.5, 9.0])
    """

    name: str
    length: str
    starts: tuple[str, str]
    every: str = "0:30"
    most: int | None = None
    breaks: Sequence[Break] = ()
    cost: float | None = None

    def __post_init__(self) -> None:
        if not isinstance(self.name, str) or not self.name.strip():
            raise Refusal("Every kind of shift needs a name.")
        limits.enforce("characters in a shift's name", len(self.name), limits.SHIFT_NAME)
        if _duration(self.length, "length of a shift") > DAY - REST:
            raise Refusal(f"A shift must not be longer than {written(DAY - REST)}.")
        _ends(self.starts, "start")
        _duration(self.every, "step between starts")
        breaks = self.breaks
        if not isinstance(breaks, tuple | list) or not all(isinstance(b, Break) for b in breaks):
            raise Refusal('The breaks must be a list such as [Break("0:15", ("1:30", "2:30"))].')
        limits.enforce("breaks in a shift", len(breaks), limits.SHIFT_BREAKS)
        object.__setattr__(self, "starts", tuple(self.starts))
        object.__setattr__(self, "breaks", tuple(sorted(breaks, key=lambda b: b.places[0])))
        if self.most is not None:
            object.__setattr__(self, "most", checks.whole("most people on a shift", self.most))
        if self.cost is not None:
            object.__setattr__(self, "cost", checks.positive("cost of a shift", self.cost))
        self._check_room()

    def _check_room(self) -> None:
        free = 0
        for each in self.breaks:
            if each.places[-1] + each.seconds > self.seconds:
                raise Refusal(
                    f"A break that starts {written(each.places[-1])} into the shift would end "
                    "after it. Count a break's window from the start of the shift."
                )
            if each.places[-1] < free:
                raise Refusal("The breaks do not fit one after another in their windows.")
            free = min(place for place in each.places if place >= free) + each.seconds
        if self.break_hours * 3600 >= self.seconds:
            raise Refusal("The breaks take up the whole shift.")

    @property
    def seconds(self) -> int:
        """Its length in seconds, with its breaks."""
        return seconds(self.length)

    @property
    def times(self) -> range:
        """The seconds from midnight at which it may start."""
        first, last = _ends(self.starts, "start")
        if last < first:  # The latest start is past midnight.
            last += DAY
        last = min(last, first + DAY - 1)
        return range(first, last + 1, seconds(self.every))

    @property
    def paid_hours(self) -> float:
        """Its hours without the unpaid breaks."""
        return (self.seconds - sum(each.seconds for each in self.breaks if not each.paid)) / 3600

    @property
    def break_hours(self) -> float:
        """The hours of all its breaks, paid or not."""
        return sum(each.seconds for each in self.breaks) / 3600

    @property
    def step(self) -> int:
        """The longest step, in seconds, on which all its starts, ends and breaks fall."""
        moments = [time for each in self.breaks for time in (*each.places, each.seconds)]
        return math.gcd(DAY, self.seconds, *self.times, *moments)


@dataclass(frozen=True)
class Rules:
    """What a schedule must keep to, beyond its kinds of shift.

    Args:
        days_each: The days of a week that each person works and is paid for. Otherwise any number.
        days_off_together: Whether each person's days off follow one another. It needs `days_each`.
        most_starts: The most different times of day at which shifts start.
        repeats: Whether a shift that runs past the end of the day or week covers its beginning.
    """

    days_each: int | None = None
    days_off_together: bool = False
    most_starts: int | None = None
    repeats: bool = False

    def __post_init__(self) -> None:
        if self.most_starts is not None:
            starts = checks.whole("number of start times", self.most_starts, 1, 10**6)
            object.__setattr__(self, "most_starts", starts)
        if self.days_each is not None:
            days = checks.whole("number of days that each person works", self.days_each, 1, 7)
            object.__setattr__(self, "days_each", days)
        elif self.days_off_together:
            raise Refusal(
                "Days off can be together only if the days that each person works are given."
            )


def checked(shifts: Sequence[Shift]) -> tuple[Shift, ...]:
    """Kinds of shift that can be scheduled together."""
    if not isinstance(shifts, tuple | list) or not all(isinstance(s, Shift) for s in shifts):
        raise Refusal('The shifts must be a list such as [Shift("Day", "8:00", ("8:00", "9:00"))].')
    if not shifts:
        raise Refusal("There must be at least one kind of shift.")
    limits.enforce("kinds of shift", len(shifts), limits.SHIFT_KINDS)
    if len({shift.name for shift in shifts}) < len(shifts):
        raise Refusal("Two kinds of shift have the same name.")
    if len({shift.cost is None for shift in shifts}) > 1:
        raise Refusal("Give every kind of shift a cost, or none: money and hours do not add up.")
    return tuple(shifts)
