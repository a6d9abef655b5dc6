"""The first day of each row of totals, from a date or from the name or number of a period."""

import datetime
import re
from typing import NamedTuple

import numpy as np
import pandas as pd
import pyarrow.compute as pc

from ..model.checks import Array
from .dates import DAY_FIRST, FIRST_YEAR, LAST_YEAR, MONTH_FIRST, order_question, read_dates
from .grid import Cells
from .languages import phrases
from .layouts import INTERVAL_HEADERS
from .patterns import Matches, compiled, match
from .questions import MONTHS_IN, Question
from .stamps import DAY, MONTHS, WEEKDAYS, Stamps, read_stamps
from .table import FileTable
from .times import whole_numbers
from .wording import parse_header

# The headers that say what a row covers.
PERIOD_HEADERS = {
    "week": (*INTERVAL_HEADERS["week"], ",".join(phrases("periods", "week")), "week ending, we"),
    "fortnight": (",".join(phrases("periods", "fortnight")),),
    "month": INTERVAL_HEADERS["month"],
    "quarter": (",".join(phrases("periods", "quarter")),),
}
_WEEK, _QUARTER = ("|".join(phrases("periods", each)) for each in ("week", "quarter"))
_WORD = rf"(?:(?P<week>{_WEEK})|(?P<quarter>{_QUARTER}))\.? ?"
_NUMBER, _YEAR = r"(?P<number>\d\d?)", r"(?P<year>\d{4})"
_MONTH = rf"(?P<month>{'|'.join(MONTHS)})\.?"
NAMES = compiled(
    rf"{_YEAR}[-/. ]*{_WORD}{_NUMBER}",
    rf"{_WORD}{_NUMBER}(?:[-/.,' ]+(?P<year>\d{{4}}|\d\d))?",
    rf"{_MONTH}(?:(?:[-/' ]+| de )(?P<year>\d{{4}}|\d\d))?",
    rf"{_YEAR}[-/ ]{_MONTH}",
    rf"{_YEAR}[-/. ]{_NUMBER}",
    rf"{_NUMBER}[-/. ]{_YEAR}",
    rf"{_NUMBER}(?:\.0)?",
    rf"{_YEAR}(?P<run_on>(?P<number>\d\d))",
)
_NAMED = ("week", "month", "quarter")
_DAYS = INTERVAL_HEADERS["day"]
_LAST_WEEKDAY = rf"(?i)^(.*\d),? +({'|'.join(WEEKDAYS)})\.?$"


class Starts(NamedTuple):
    midnights: Array  # Seconds since 1970, or NaN.
    period: str | None  # What the cells name, unless they are dates.


def period_in(header: str) -> str | None:
    """The period that a header names, as "Week no." does."""
    words = parse_header(header)
    if words.names(_DAYS):  # "Day of month"
        return None
    return next((name for name, tiers in PERIOD_HEADERS.items() if words.mentions(tiers)), None)


def read_starts(table: FileTable) -> Starts:
    """Each row's first day."""
    cells = pc.replace_substring_regex(table.cells("date"), _LAST_WEEKDAY, r"\2 \1")
    names = match(cells, NAMES)
    period = _period_named(table, names)
    if period is None:
        return Starts(_dates(table, cells), None)
    for other in _NAMED:
        if other != period:
            table.leave_out(names.has(other), f"as the totals of a {other}")
    number = np.where(table.kept, _numbers(names), np.nan)
    if period == "day":
        return Starts(_days_of_months(table, number), period)
    midnights = _first_days(period, _years(table, names.number("year"), number), number)
    if period == "week":
        _check_weeks(table, midnights)
    elif period == "quarter" and "period" not in table.answers:
        table.assume("The first quarter was taken to begin in January.", "period", period)
    if (others := ~names.matched & ~names.empty).any():
        midnights = np.where(others, _dates(table, table.cells("date", others)), midnights)
    return Starts(midnights, period)


def _period_named(table: FileTable, names: Matches) -> str | None:
    """What most of the cells name or count, or None if they are dates."""
    headed = period_in(table.columns["date"])
    counted = names.matched
    if names.has("run_on").any():  # 260313 is a date, and 202613 a week if the header says so.
        counted = counted & (names.number("year") // 100 == 20) & bool(headed)
    if not counted.any() or counted.sum() < np.count_nonzero(~names.empty) / 2:
        return None
    shortest = next((period for period in _NAMED if names.has(period).any()), None)
    if shortest == "month" and headed != "month" and _are_days(names):
        return None
    return shortest or _period_counted(table, names, headed)


def _period_counted(table: FileTable, names: Matches, headed: str | None) -> str | None:
    """What the cells count, where they are plain numbers, perhaps with a year."""
    header, numbers = table.columns["date"], names.number("number")[names.matched]
    if headed:
        return headed if headed in _NAMED else None
    if names.has("year").any() and numbers.max() <= 12:
        return "month"
    if table.has("month"):
        return "day"
    if numbers.max() > 53 or parse_header(header).names(_DAYS):
        return None
    if (given := table.answers.get("period")) is not None:
        return given if given in _NAMED else None
    if set(numbers) == set(range(1, 13)):
        table.assume("The numbers from 1 to 12 were taken for months.", "period", "month")
        return "month"
    lasts = dict(zip(_NAMED, (53, 12, 4), strict=True))
    options = {f"{name.title()}s": name for name, last in lasts.items() if numbers.max() <= last}
    raise Question(f"What do the numbers under “{header}” count?", "period", options)


def _numbers(names: Matches) -> Array:
    return np.fmax(names.number("number"), names.lookup("month", MONTHS.__getitem__))


def _are_days(names: Matches) -> bool:
    """Whether "Mar 26" is a day. It is a month if other months follow with the same number."""
    short = names.has("month") & (names.number("year") < 100)
    if not short.any():
        return False
    numbers, months = names.number("year")[short], names.lookup("month", MONTHS.__getitem__)[short]
    each_once = len(set(months)) == len(set(zip(numbers, months, strict=True)))
    yearly = len(set(months)) > 1 and each_once and np.ptp(numbers) <= 1 and numbers.min() >= 20
    return not (yearly or (len(set(months)) == 12 and np.ptp(numbers) < 10))


def _years(table: FileTable, stated: Array, number: Array) -> Array:
    """From the cell or the column of years. Without either, they run on from the first row's."""
    years = np.where(stated < 100, stated + 2000, stated)
    if table.has("year"):
        column = match(whole_numbers(table, "year"), compiled(r"(?P<year>\d{4}|\d\d)"))
        # A pivot table gives each year once.
        own = pd.Series(column.number("year")).mask(column.empty).ffill().to_numpy()
        own = np.where(column.matched | column.empty, own, np.nan)
        return np.where(np.isnan(years), np.where(own < 100, own + 2000, own), years)
    if not (np.isnan(years) & ~np.isnan(number)).any():
        return years
    known = years[~np.isnan(years)]
    first = int(known[0]) if len(known) else _first_year(table)
    order = pd.unique(number[~np.isnan(number)])
    wraps = np.count_nonzero(np.diff(order) < 0) == 1 and order[0] - order[-1] > 0
    # Two rows may be the latest first: 3, 2 does not run into a new year, but 12, 1 does.
    wraps = wraps and np.diff(order).min() <= -3
    return np.where(np.isnan(years), first + (wraps & (number < order[0])), years)


def _first_year(table: FileTable) -> int:
    titled = set(re.findall(r"\b20\d\d\b", " ".join(cell for row in table.title for cell in row)))
    if "year" in table.answers:
        return table.answers["year"]
    if len(titled) == 1:
        table.notes.append(f"The year, {min(titled)}, was taken from above the table.")
        return int(min(titled))
    year = datetime.date.today().year
    table.notes.append(f"Dates without a year were taken to begin in {year}.")
    return year


def _first_days(period: str, year: Array, number: Array) -> Array:
    if period != "week":
        return _firsts_of_months(year, (number - 1) * MONTHS_IN[period] + 1)
    # ISO 8601: week 1 has 4 January, and a week belongs to the year of its Thursday.
    fourth = _firsts_of_months(year, np.ones(len(year))) / DAY + 3
    monday = fourth - (fourth + 3) % 7 + 7 * (number - 1)
    within = (monday + 3) * DAY < _firsts_of_months(year + 1, np.ones(len(year)))
    return np.where((number >= 1) & within, monday * DAY, np.nan)


def _firsts_of_months(year: Array, month: Array) -> Array:
    valid = (year >= FIRST_YEAR) & (year <= LAST_YEAR) & (month >= 1) & (month <= 12)
    months = np.where(valid, (year - 1970) * 12 + month - 1, 0).astype(np.int64)
    return np.where(valid, months.astype("M8[M]").astype("M8[s]").astype(np.int64), np.nan)


def _months(table: FileTable) -> tuple[Array, Array]:
    """The column of months, as their numbers and any years."""
    names = match(table.cells("month"), NAMES)
    return _numbers(names), names.number("year")


def _days_of_months(table: FileTable, day: Array) -> Array:
    month, stated = _months(table)
    midnights = _firsts_of_months(_years(table, stated, month), month) + (day - 1) * DAY
    return np.where(pd.to_datetime(midnights, unit="s").month == month, midnights, np.nan)


def _check_weeks(table: FileTable, mondays: Array) -> None:
    table.notes.append("Weeks were numbered as in ISO 8601: from Monday, and week 1 has 4 January.")
    if table.has("month"):
        month = _months(table)[0]
        ends = [pd.to_datetime(mondays + days * DAY, unit="s").month for days in (-1, 6)]
        apart = (ends[0] != month) & (ends[1] != month) & ~np.isnan(month + mondays)
        table.fault(apart, "date", "is a week of the year that is not in this row's month")


def _dates(table: FileTable, cells: Cells) -> Array:
    stamps, year = read_stamps(cells), table.answers.get("year")
    yearless = stamps.parts.has("day") & ~stamps.parts.has("year")
    if table.has("year") and yearless.any():
        with_years = pc.binary_join_element_wise(cells, whole_numbers(table, "year"), " ")
        stamps = read_stamps(pc.if_else(yearless, with_years, cells))
    order = table.answers.get("date_order")
    if order is None and stamps.parts.has("first").any():
        order = _order_of_firsts(table, stamps)
    dates = read_dates(stamps, order, year)
    table.date_order = dates.order
    table.notes += dates.notes
    table.fault(stamps.clock > 0, "date", "has a time of day, which a total does not")
    return dates.midnights


def _order_of_firsts(table: FileTable, stamps: Stamps) -> str | None:
    """01/02 and 01/03 may be days of January or the firsts of months. None for other dates."""
    year = table.answers.get("year")
    readings = {o: read_dates(stamps, o, year).midnights for o in (DAY_FIRST, MONTH_FIRST)}
    dated = ~np.isnan(readings[DAY_FIRST]) | ~np.isnan(readings[MONTH_FIRST])
    days = {order: pd.to_datetime(each[dated], unit="s") for order, each in readings.items()}
    firsts = [order for order, each in days.items() if (each.day == 1).all()]
    if len(firsts) != 1 or any(each.hasnans for each in days.values()):
        return None
    if (table.answers.get("period") or period_in(table.columns["date"])) in MONTHS_IN:
        return firsts[0]
    if (stamps.parts.lookup("mark", lambda mark: mark == ".") == 1).any():
        return DAY_FIRST
    raise order_question({order: each[dated] for order, each in readings.items()})
