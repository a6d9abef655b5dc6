"""The ways to write a date and a time of day, taken apart but not yet interpreted."""

from dataclasses import dataclass

import numpy as np
import pyarrow.compute as pc

from ..caching import cached_property
from ..model.checks import Array
from .grid import Cells, Mask, mask
from .languages import numbered
from .patterns import Matches, compiled, match

DAY = 86400
EXCEL_1970 = 25569  # The serial number of 1 January 1970.

MONTHS, WEEKDAYS = numbered("months", 1), numbered("weekdays", 0)

_WEEKDAY = rf"(?:(?P<weekday>{'|'.join(WEEKDAYS)})\.?,? *)"
_MONTH = rf"(?P<name>{'|'.join(MONTHS)})\.?"
_DAY = r"(?P<day>\d\d?)(?:st|nd|rd|th|\.)?"
_YEAR = r"(?:(?:,?[-/ ]| de )(?P<year>\d{4}|\d\d))?"
DATES = (
    r"(?P<year>\d{4})[-/.年] ?(?P<month>\d\d?)[-/.月] ?(?P<day>\d\d?)[.日]?",
    r"(?P<first>\d\d?)(?P<mark>[-/.]) ?(?P<second>\d\d?)[-/.] ?(?P<third>\d{4}|\d\d)",
    rf"{_DAY}(?:[-/ ]?| de ){_MONTH}{_YEAR}",
    rf"(?!mar\.? \d\d?/){_MONTH}[-/ ]{_DAY}{_YEAR}",  # "mar 10/03" is a Tuesday, in Paris.
    rf"(?P<year>\d{{4}})[-/ ]{_MONTH}[-/ ]{_DAY}",
    r"(?P<first>\d\d?)(?P<mark>[-/.])(?P<second>\d\d?)\.?",
    r"(?P<year>\d{4})(?P<month>\d\d)(?P<day>\d\d)(?:\.0)?",
    r"(?P<first>\d\d)(?P<second>\d\d)(?P<third>\d\d)(?:\.0)?",
)


def _clock(name: str) -> str:
    return (
        rf"(?P<{name}hours>\d\d?)(?=[:.h]| ?[ap])(?:h|[:.h](?P<{name}minutes>\d\d)"
        rf"(?:[:.](?P<{name}seconds>\d\d)(?:[.,](?P<{name}fraction>\d{{1,9}})\d*)?)?)?"
        rf"(?: ?(?P<{name}half>[ap])\.? ?(?:m\.?)?)?"
    )


_ZONE = (
    r"(?: ?(?:(?P<utc>z|utc|gmt)|[a-z]{1,3}t)?"
    r"(?: ?(?P<sign>[-+−])(?P<ahead>\d\d?)(?::?(?P<ahead_minutes>\d\d))?)?)"
)
_UNTIL = rf"(?: ?(?P<until>[-–—/]|to|bis|às?|a) ?(?:\d{{4}}-\d\d-\d\d[ t])?{_clock('end_')}z?)"
_TIME = rf"{_clock('')}(?P<zulu>z(?=/))?{_UNTIL}?(?: ?(?:uhr|hr?s?))?{_ZONE}"
PATTERNS = compiled(
    rf"{_WEEKDAY}?{_TIME}",
    _WEEKDAY,
    *(rf"{_WEEKDAY}?{date}(?:(?:t|_|,? +(?:at |- )?){_TIME})?" for date in DATES),
    r"(?P<serial>\d{5})(?:[.,](?P<part>\d{1,12})\d*)?",
    r"(?P<epoch>\d{9,10})(?:[.,](?P<part>\d{1,9}))?",
    r"(?P<epoch>\d{10})(?P<part>\d{3})",
    r"(?P<military>\d{1,4})(?: ?- ?(?P<military_end>\d{1,4}))?",
)
SHARE_OF_DAY = compiled(r"(?P<whole>\d)(?:[.,](?P<part>\d{1,12})\d*)?")


@dataclass(frozen=True)
class Stamps:
    """What each cell says, in seconds, with NaN for what it leaves out."""

    parts: Matches
    clock: Array  # Since midnight.
    span: Array  # The length of a range such as 09:00-09:30.
    offset: Array  # Ahead of UTC.
    counted: Array  # The date since 1970, where the cell is a serial number or Unix time.
    readable: Mask

    @cached_property
    def dated(self) -> Mask:
        """The cells that give a date, written out or as a count of days or seconds."""
        written = self.parts.has("day") | self.parts.has("first")
        return self.readable & (written | ~np.isnan(self.counted))


def read_stamps(cells: Cells) -> Stamps:
    """The date, time of day, range and offset that each cell gives."""
    if _shares_of_day(cells):
        parts = match(cells, SHARE_OF_DAY)
        clock = np.round((parts.number("whole") + parts.fraction("part")) * DAY)
        nothing = np.full(len(cells), np.nan)
        return Stamps(
            parts, clock, span=nothing, offset=nothing, counted=nothing, readable=clock <= DAY
        )
    parts = match(cells, PATTERNS)
    clock, span, offset = _written_times(parts)
    unreadable = (parts.has("hours") & np.isnan(clock)) | (np.abs(offset) > 14 * 3600)
    if (military := parts.has("military")).any():
        clock = np.where(military, _military(parts.number("military")), clock)
        unreadable |= military & np.isnan(clock)
        if (ranged := parts.has("military_end")).any():
            hours, minutes = np.divmod(parts.number("military_end"), 100)  # 960 is 10:00.
            span = np.where(ranged, (hours * 3600 + minutes * 60 - clock) % DAY, span)
            unreadable |= ranged & ~((span > 0) & (span <= 3600))
    counted = _counted(parts)
    if (is_counted := ~np.isnan(counted)).any():
        clock = np.where(is_counted, counted % DAY, clock)
        offset = np.where(parts.has("epoch"), 0, offset)
        counted = counted - clock
    return Stamps(parts, clock, span, offset, counted, readable=parts.matched & ~unreadable)


def _shares_of_day(cells: Cells) -> bool:
    """Whether these are a spreadsheet's times without their format: 0.375 for 09:00."""
    some = cells[:: max(len(cells) // 500, 1)] if len(cells) > 1000 else cells
    shares = mask(pc.match_substring_regex(some, r"^0[.,]\d+$")).sum()
    return bool(shares > mask(pc.match_substring_regex(some, r"^[1-9]")).sum() * 10)


def _counted(parts: Matches) -> Array:
    if not parts.has("serial").any():
        epoch = parts.number("epoch")
        return epoch + parts.fraction("part") if parts.has("part").any() else epoch
    part = parts.fraction("part")
    serial = np.round((parts.number("serial") - EXCEL_1970 + part) * DAY)
    return np.where(np.isnan(serial), parts.number("epoch") + part, serial)


def _military(number: Array) -> Array:
    """930 as 09:30. A column of small numbers alone could as well count intervals."""
    hours, minutes = np.divmod(number, 100)
    valid = (minutes < 60) & (number <= 2400) & (np.nanmax(number) >= 100)
    return np.where(valid, hours * 3600 + minutes * 60, np.nan)


def _written_times(parts: Matches) -> tuple[Array, Array, Array]:
    clock = _time_of_day(parts, "")
    span = offset = np.broadcast_to(np.nan, len(clock))
    if (signed := parts.has("sign")).any() or parts.has("utc").any():
        ahead = parts.number("ahead") * 3600 + parts.number("ahead_minutes", 0.0) * 60
        ahead = ahead * parts.lookup("sign", lambda sign: 1 if sign == "+" else -1)
        offset = np.where(signed, ahead, np.where(parts.has("utc"), 0, np.nan))
    if parts.has("zulu").any():
        offset = np.where(parts.has("zulu"), 0, offset)
    if not (ranged := parts.has("until")).any():
        return clock, span, offset
    end = _time_of_day(parts, "end_")
    # In 11:30-12:00PM the start is the one just before the end, in whichever half of the day.
    shared = parts.has("end_half") & ~parts.has("half")
    clock = np.where(shared, (end - (end - clock) % (DAY / 2)) % DAY, clock)
    span = (end - clock) % DAY
    dated = parts.has("day") | parts.has("first")
    if (dated & ranged).any() and _are_offsets(span[ranged], end[ranged]):
        return clock, np.full(len(clock), np.nan), np.where(ranged, -end, offset)
    return np.where(ranged & np.isnan(end), np.nan, clock), span, offset


def _are_offsets(span: Array, end: Array) -> bool:
    """09:00-05:00 is New York's nine o'clock, and 04:30-05:00 most likely half an hour."""
    short = (span > 0) & (span <= 7200)
    return bool(not short.all() and np.mean(end <= 12 * 3600) > 0.9 and len(np.unique(end)) < 6)


def _time_of_day(parts: Matches, name: str) -> Array:
    hours = parts.number(f"{name}hours")
    if not parts.has(f"{name}hours").any():
        return hours
    minutes, seconds = parts.number(f"{name}minutes", 0.0), parts.number(f"{name}seconds", 0.0)
    valid = (minutes < 60) & (seconds <= 60)
    if (halved := parts.has(f"{name}half")).any():
        afternoon = parts.lookup(f"{name}half", lambda half: 12 * (half == "p"))
        valid &= ~((hours > 12) & (afternoon == 0)) & ~(halved & (hours > 23))
        hours = np.where(halved, hours % 12 + afternoon, hours)
    clock = hours * 3600 + minutes * 60 + seconds + parts.fraction(f"{name}fraction")
    return np.where(valid & (clock <= DAY), clock, np.nan)
