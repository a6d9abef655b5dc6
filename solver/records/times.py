"""When each row happened, from a date and a time in one column, in several, or in the title."""

import datetime
import re
from dataclasses import dataclass

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from ..caching import cached_property
from ..model.checks import Array
from .dates import date_in_words, read_dates, weekdays_of
from .grid import Cells, Ints, Mask, mask
from .languages import phrases, words
from .stamps import DATES, DAY, Stamps, read_stamps
from .table import FileTable
from .wording import parse_header

PLACEHOLDER = datetime.date(2001, 1, 1)  # A Monday, and plainly not the date of a forecast.
DATE_IN_TEXT = re.compile(
    r"(?<![\w:./-])(?:{})(?![\w:/-])".format(
        "|".join(re.sub(r"\?P<\w+>", "?:", date) for date in DATES[:5])
    )
)
NEVER = r"^(0$|0000-00-00|0001-01-01|1900-01-01|1899-12-3)"
OF_THE_EXPORT = re.compile(rf"\b(?:{'|'.join(phrases('words', 'export'))})")
WEEK, WEEK_END = words("week"), words("week_end")


def is_placeholder(day: datetime.date) -> bool:
    """Whether a date is one of those made up for a file that has only times or weekdays."""
    return 0 <= day.toordinal() - PLACEHOLDER.toordinal() < 7


@dataclass(frozen=True)
class Times:
    """In seconds, with NaN where a row does not say."""

    day: Array  # Midnight, since 1970 on the file's own clock.
    clock: Array
    offset: Array  # Of that clock, ahead of UTC.
    span: Array

    @cached_property
    def local(self) -> Array:
        """Seconds since 1970 by the clock on the wall."""
        return self.day + self.clock

    @cached_property
    def instant(self) -> Array:
        """`local` less any offset, so that an hour that comes twice keeps its order."""
        return self.local - np.nan_to_num(self.offset)

    def of(self, rows: Ints) -> "Times":
        """The times of some rows."""
        return Times(self.day[rows], self.clock[rows], self.offset[rows], self.span[rows])


def read_times(table: FileTable, role: str) -> Times:
    """The main time of each row. `check_times` then deals with the rows that have none."""
    stamps = read_stamps(_clock_cells(table, role))
    clock = np.where(stamps.readable, stamps.clock, np.nan)
    if stamps.dated.sum() > (stamps.readable & ~stamps.dated).sum():
        # Spreadsheets leave out the time at midnight. In a log, that is a line cut short.
        if not table.kind.is_log and (table.has("length") or (clock >= 0).any()):
            clock = np.where(stamps.dated & np.isnan(clock), 0, clock)
        day = _days(table, stamps)
    elif (cells := _date_cells(table)) is not None:
        day = _dates_of_column(table, cells, ~np.isnan(clock))
    else:
        day = _without_dates(table, stamps)
    offset = stamps.offset
    if re.search(r"(?i)(?<![a-z])utc(?![a-z]| ?[-+]\d)", " ".join(table.used.values())):
        offset = np.nan_to_num(offset)
    return Times(day, clock, offset, stamps.span)


def check_times(table: FileTable, role: str, times: Times) -> None:
    """Stop at the rows that have no time or no date or, in a log, go on without them."""
    role = role if table.has(role) else "hour"
    table.fault(np.isnan(times.clock), role, "is not a time of day")
    dated_by = next((r for r in ("date", "day", "weekday") if r in table.used), role)
    table.fault(np.isnan(times.day), dated_by, "is not a valid date")
    if not table.kept.any():
        raise table.refusal("The file has no rows with a time.")


def read_later(table: FileTable, role: str, start: Times) -> tuple[Array, Mask]:
    """The seconds from `start` to the role's time, and the cells that are empty."""
    cells = table.cells(role)
    stamps = read_stamps(cells)
    day = _days(table, stamps) if stamps.dated.any() else start.day
    clock = np.where(stamps.readable, stamps.clock, np.nan)
    shift = np.nan_to_num(stamps.offset - start.offset)
    elapsed = np.where(stamps.dated, day, start.day) + clock - shift - start.local
    elapsed = np.where(~stamps.dated & (elapsed < -DAY / 2), elapsed + DAY, elapsed)
    # Databases write a zero for "never". A real midnight would follow soon after the start.
    never = (clock == 0) & ~((elapsed >= 0) & (elapsed <= 7200))
    odd = np.flatnonzero(np.isnan(elapsed) & ~stamps.parts.empty)
    never[odd] = mask(pc.match_substring_regex(cells.take(odd), NEVER))
    return np.where(never, np.nan, np.round(elapsed, 6)), stamps.parts.empty | never


def wall_clock_times(table: FileTable, times: Times) -> np.ndarray:
    """The kept rows' times as datetimes without a zone, on the clock that a planner expects."""
    local, offset = times.local[table.kept], times.offset[table.kept]
    zone, known = table.answers.get("time_zone"), ~np.isnan(offset)
    table.zoned = bool(known.any())
    if not table.zoned:
        return _datetimes(local)
    if zone:
        moved = pd.DatetimeIndex(_datetimes(local - np.nan_to_num(offset)), tz="UTC")
        return np.where(known, moved.tz_convert(zone).tz_localize(None), _datetimes(local))
    offsets = pd.Series(offset[known]).value_counts().index.to_numpy()
    if np.ptp(offsets) > 3600:  # More than summer time explains.
        local, offsets = np.where(known, local - offset + offsets[0], local), offsets[:1]
    names = " and ".join(str(datetime.timezone(datetime.timedelta(seconds=s))) for s in offsets)
    table.notes.append(f"Times are shown in {names}, as in the file, unless a time zone is chosen.")
    return _datetimes(local)


def _datetimes(seconds: Array) -> np.ndarray:
    return np.round(seconds * 1e6).astype(np.int64).astype("datetime64[us]")


def _joined(separator: str, *columns: Cells | str) -> Cells:
    return pc.utf8_trim(pc.binary_join_element_wise(*columns, separator), separator)


def whole_numbers(table: FileTable, role: str) -> Cells:
    """A part of a date or a time, with at least two digits and nothing else."""
    digits = pc.replace_substring_regex(table.cells(role), r"\.0+$", "")
    if role == "year":  # Open-data portals write 2,026.
        digits = pc.replace_substring_regex(digits, r"^([12])[,. ](\d{3})$", r"\1\2")
    return pc.if_else(pc.equal(digits, ""), digits, pc.utf8_lpad(digits, 2, "0"))


def _clock_cells(table: FileTable, role: str) -> Cells:
    if table.has(role):
        cells = _with_range(table, table.cells(role), table.headers.index(table.columns[role]))
    else:
        parts = [
            whole_numbers(table, r) if table.has(r) else "00" for r in ("hour", "minute", "second")
        ]
        cells = pc.binary_join_element_wise(*parts, ":")
    return _joined(" ", cells, table.cells("am_pm")) if table.has("am_pm") else cells


def _with_range(table: FileTable, cells: Cells, index: int) -> Cells:
    """Join 9:00, - and 9:30AM, where a report spreads them over three columns."""
    if index + 2 >= len(table.headers) or table.headers[index + 1] in table.columns.values():
        return cells
    between = table.sample(table.headers[index + 1]).to_pylist()
    if between.count("-") <= len(between) / 2:
        return cells
    if table.headers[index + 2] in table.columns.values():
        return cells
    if not read_stamps(table.sample(table.headers[index + 2])).parts.has("hours").any():
        return cells
    table.seen |= set(table.headers[index + 1 : index + 3])
    return _joined("-", cells, table.grid.column(index + 2, table.rows, table.kept))


def _date_cells(table: FileTable) -> Cells | None:
    if table.has("date"):
        return table.cells("date")
    if not table.has("month", "day"):
        return None
    month, day = table.cells("month"), whole_numbers(table, "day")
    if table.has("year"):
        return _joined("-", whole_numbers(table, "year"), month, day)
    table.date_order = "month first"
    return _joined("/", month, day)


def _dates_of_column(table: FileTable, cells: Cells, timed: Mask) -> Array:
    stamps = read_stamps(cells)
    day = _days(table, stamps)
    if table.kind.is_log:
        return day
    # Merged cells and pivot tables give the date in a day's first row only.
    blank = stamps.parts.empty
    above = np.maximum.accumulate(np.where(blank, 0, np.arange(len(day))))
    table.note(blank & timed & ~np.isnan(day[above]), "An empty date was taken from the row above")
    return day[above]


def _days(table: FileTable, stamps: Stamps) -> Array:
    order = table.answers.get("date_order") or table.date_order or table.layout.date_order
    weekdays = None
    if order is None and stamps.parts.has("first").any():
        order = _order_in_title(table)
        if table.has("weekday") and len(stamps.clock) == len(table.rows):
            weekdays = weekdays_of(read_stamps(table.cells("weekday")).parts)
    dates = read_dates(stamps, order, table.answers.get("year"), weekdays)
    table.date_order = dates.order or table.date_order
    table.notes += dates.notes
    return dates.midnights


def _order_in_title(table: FileTable) -> str | None:
    text = " ".join(cell for row in table.title for cell in row)
    pairs = [tuple(map(int, p)) for p in re.findall(r"\b(\d\d?)/(\d\d?)/\d{4}\b", text)]
    orders = {
        "day first" if a > b else "month first" for a, b in pairs if min(a, b) <= 12 < max(a, b)
    }
    if len(orders) != 1:
        return None
    table.notes.append(f"Dates were read {min(orders)}, like those above the table.")
    return min(orders)


def _without_dates(table: FileTable, stamps: Stamps) -> Array:
    """The given date, or that in the title, or a made-up one. Weekdays run on from there."""
    weekdays = weekdays_of(
        read_stamps(table.cells("weekday")).parts if table.has("weekday") else stamps.parts
    )
    given = table.answers.get("date")
    weekly = not np.isnan(weekdays).all()
    first: Array | float = np.nan
    if table.has("week") and not given:
        first = _dates_of_column(table, table.cells("week"), ~np.isnan(stamps.clock))
    elif not given:
        first = _date_in_title(table, weekly)
    if np.isnan(first).all():
        first = ((given or PLACEHOLDER).toordinal() - datetime.date(1970, 1, 1).toordinal()) * DAY
        if not given:
            table.dated = False
            table.notes.append(
                f"The file has no dates, so {date_in_words(np.array([first]))} stands in."
            )
    elif weekly and any(ends_week(cell) for row in table.title for cell in row):
        first = first - 6 * DAY
    if not weekly:
        return first + np.zeros(len(table.rows))
    return first + (weekdays - (first / DAY + 3)) % 7 * DAY


def ends_week(text: str) -> bool:
    """Whether a label says that its date is the last of a week."""
    return parse_header(text.lower().replace("w/e", "we")).says(WEEK_END)


def dates_in(title: list[str], weekly: bool) -> list[str]:
    """The dates in a title's cells that may be those of its table, as they are written.

    The date of a week says nothing about a table that is not `weekly`, that is, has no weekdays.
    """
    texts = [cell.lower() for cell in title if cell]
    found = []
    for before, text in zip(["", *texts], texts, strict=False):
        label = f"{before} {text}" if text[0].isdigit() else text
        if not OF_THE_EXPORT.search(label) and (weekly or not parse_header(label).says(WEEK)):
            found += DATE_IN_TEXT.findall(text)
    return list(dict.fromkeys(found))


def _date_in_title(table: FileTable, weekly: bool) -> float:
    """The title's one date, or for a table of weekdays the start of its range of up to a week."""
    found = dates_in([cell for row in table.title for cell in row], weekly)
    most = 2 if weekly else 1
    if not 1 <= len(found) <= most:
        return np.nan
    days = _days(table, read_stamps(pa.array(found, pa.string())))
    if not np.ptp(days) < 7 * DAY:
        return np.nan
    table.notes.append(f"The date, {date_in_words(days)}, was taken from above the table.")
    return float(days.min())
