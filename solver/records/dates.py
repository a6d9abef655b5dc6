"""Which day a written date means: the order of day and month, and a year where there is none."""

import datetime
import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..model.checks import Array
from .patterns import Matches
from .questions import DATE_ORDERS, Question
from .stamps import DAY, MONTHS, WEEKDAYS, Stamps

DAY_FIRST, MONTH_FIRST, YEAR_FIRST = DATE_ORDERS
FIELDS = ("month", "year", "day", "first", "second", "third")
FIRST_YEAR, LAST_YEAR = 1970, 2100
LAST_MOMENT = (LAST_YEAR + 1 - FIRST_YEAR) * 365.25 * DAY


@dataclass(frozen=True)
class Dates:
    midnights: Array  # Seconds since 1970, or NaN.
    order: str | None  # None if no date depends on it.
    notes: list[str]


def read_dates(
    stamps: Stamps, order: str | None, year: int | None, weekdays: Array | None = None
) -> Dates:
    """The dates in `stamps`. `weekdays`, from another column, can settle their order."""
    parts, notes = stamps.parts, list[str]()
    if parts.has("first").any():
        if order is None:
            own = weekdays_of(parts)
            order, notes = _infer_order(parts, year, own if weekdays is None else weekdays)
        midnights = _midnights(parts, order, year)
    else:
        order, midnights = None, _midnights(parts, None, year)
    yearless = ~np.isnan(midnights) & ~parts.has("year") & ~parts.has("third")
    if yearless.any() and year is None:
        notes.append(f"Dates without a year were taken to begin in {_day(midnights[yearless]):%Y}.")
    counted = np.where(
        (stamps.counted >= 0) & (stamps.counted < LAST_MOMENT), stamps.counted, np.nan
    )
    return Dates(np.where(np.isnan(midnights), counted, midnights), order, notes)


def weekdays_of(parts: Matches) -> Array:
    """The weekday that each cell names, from 0 for Monday, or NaN."""
    return parts.lookup("weekday", WEEKDAYS.__getitem__)


def date_in_words(midnights: Array) -> str:
    """The first of some dates, in words."""
    day = _day(midnights)
    return f"{day.day} {day:%B %Y}"


def _day(midnights: Array) -> datetime.date:
    return datetime.date(1970, 1, 1) + datetime.timedelta(seconds=float(np.nanmin(midnights)))


def _midnights(parts: Matches, order: str | None, assumed: int | None) -> Array:
    written = parts.has("day") | parts.has("first")
    if not written.any():
        return np.full(len(written), np.nan)
    fields = {name: parts.number(name) for name in FIELDS}
    fields["named_month"] = parts.lookup("name", MONTHS.__getitem__)
    # Neighbours mostly share their date, so the calendar is worked out once for each run.
    changed = np.zeros(len(written) - 1, bool)
    for field in fields.values():
        bits = field.view(np.int64)  # Unlike the numbers, these are equal where both are NaN.
        changed |= bits[1:] != bits[:-1]
    firsts = np.append(0, np.flatnonzero(changed) + 1)
    days = _calendar({name: field[firsts] for name, field in fields.items()}, order, assumed)
    return np.repeat(days, np.diff(firsts, append=len(written)))


def _calendar(fields: dict[str, Array], order: str | None, assumed: int | None) -> Array:
    year, day = fields["year"], fields["day"]
    month = np.fmax(fields["named_month"], fields["month"])
    if order is not None:
        a, b, c = fields["first"], fields["second"], fields["third"]
        d, m, y = {DAY_FIRST: (a, b, c), MONTH_FIRST: (b, a, c), YEAR_FIRST: (c, b, a)}[order]
        day, month, year = np.fmax(day, d), np.fmax(month, m), np.fmax(year, y)
    year = np.where(year < 100, year + np.where(year < 70, 2000, 1900), year)
    valid = (month >= 1) & (month <= 12) & (day >= 1) & (day <= 31)
    if (yearless := valid & np.isnan(year)).any():
        known = year[valid & ~yearless]
        assumed = assumed or (int(known.min()) if len(known) else None)
        year[yearless] = _years(month[yearless], day[yearless], assumed)
    valid &= (year >= FIRST_YEAR) & (year <= LAST_YEAR)
    months = np.where(valid, (year - 1970) * 12 + month - 1, 0).astype(np.int64)
    firsts = np.arange(months.max(initial=0) + 2).astype("datetime64[M]").astype("datetime64[D]")
    days = firsts.astype(np.int64)[months] + day - 1
    return np.where(valid & (days < firsts.astype(np.int64)[months + 1]), days * DAY, np.nan)


def _years(month: Array, day: Array, year: int | None) -> Array:
    """The year of each date, where January after December belongs to the next."""
    present = set(pd.unique(month))
    gap = min(set(range(1, 13)) - present, default=0)
    later = (month < gap) & (12 in present)
    if year is None:
        year = datetime.date.today().year
        leap_day = (month == 2) & (day == 29)
        if leap_day.any():
            year -= (year + int(later[leap_day][0])) % 4
    return year + later.astype(float)


def _infer_order(parts: Matches, year: int | None, weekdays: Array) -> tuple[str, list[str]]:
    """The one order that the file allows, and a note if that took some judgement."""
    open_ = parts.has("first")
    readings = {order: _midnights(parts, order, year)[open_] for order in DATE_ORDERS}
    marks = {m["mark"] if "mark" in m.re.groupindex else "" for m in _numeric(parts)}
    faults = {order: np.isnan(days).sum() for order, days in readings.items()}
    # A year of two digits comes first only in sortable dates: 26-03-13 and 260313.
    if not marks <= {"-", ""} and faults[YEAR_FIRST] >= min(faults[DAY_FIRST], faults[MONTH_FIRST]):
        del readings[YEAR_FIRST]
    # One damaged line in a long log must not decide for all the others.
    allowed = min(faults.values()) + open_.sum() // 1000
    readings = {order: days for order, days in readings.items() if faults[order] <= allowed}
    first, *others = readings
    if all(np.array_equal(readings[first], readings[o], equal_nan=True) for o in others):
        return first, []
    named = weekdays[open_] if parts.has("third").any() or year else np.nan
    clues = {
        "the weekdays agree": [
            o for o, d in readings.items() if np.all((d / DAY + 3) % 7 == named)
        ],
        "the days then follow each other": [o for o, d in readings.items() if _consecutive(d)],
    }
    if marks == {"."} and DAY_FIRST in readings:
        clues["they are written with points"] = [DAY_FIRST]
    for reason, orders in clues.items():
        if len(orders) == 1:
            return orders[0], [f"Dates were read {orders[0]}, because {reason}."]
    raise order_question(readings)


def _numeric(parts: Matches) -> list[re.Match[str]]:
    return [match for match in parts.found if match and "first" in match.re.groupindex]


def _consecutive(midnights: Array) -> bool:
    days = pd.unique(midnights[~np.isnan(midnights)]) / DAY
    return len(days) >= 3 and bool(np.ptp(days) <= 7 * len(days))


def order_question(readings: dict[str, Array]) -> Question:
    """A question that shows a date in each order that the file allows."""
    days = np.array(list(readings.values()))
    differing = np.ptp(days, axis=0) > 0
    at = int(np.argmax(differing))
    options = {}
    for order, row in zip(readings, days, strict=True):
        example = f" ({date_in_words(row[at : at + 1])})" if differing.any() else ""
        options[order.capitalize() + example] = order
    text = "Nothing in the file shows whether the day or the month comes first. Which is it?"
    return Question(text, "date_order", options)
