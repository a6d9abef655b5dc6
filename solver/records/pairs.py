"""Logs that give each moment in two columns, one of dates and one of times."""

from collections.abc import Mapping
from dataclasses import replace
from itertools import pairwise

import numpy as np

from .headers import Holds
from .languages import words
from .layouts import CALL_HEADERS
from .stamps import DAY, read_stamps
from .table import FileTable
from .wording import Header

DATE_OR_TIME = words("date_or_time")
MOST_COLUMNS = 60
_MOMENTS = tuple(
    tier
    for role in ("arrival", "answer_time", "abandon_time", "transfer_time", "end")
    for tier in CALL_HEADERS[role]
)


def find_pairs(headers: Mapping[str, Header], holds: Holds) -> dict[str, str]:
    """The column of dates for each column of times, if there are several such pairs."""
    first = list(headers)[:MOST_COLUMNS]
    dates = [text for text in first if holds(text, "date") and not holds(text, "clock")]
    if len(dates) < 2:
        return {}
    times = [text for text in first if holds(text, "moment") and not holds(text, "date")]
    pairs = {time: date for date, time in pairwise(first) if date in dates and time in times}
    by_subject = {_subject(headers[date]).words: date for date in dates}
    for time in times:
        if (subject := _subject(headers[time]).words) in by_subject:
            pairs[time] = by_subject[subject]
    return pairs if len(set(pairs.values())) > 1 else {}


def as_moments(headers: Mapping[str, Header], pairs: Mapping[str, str]) -> dict[str, Header]:
    """The headers without those of the dates, and with "Received time" as "Received"."""
    found = {text: header for text, header in headers.items() if text not in pairs.values()}
    for time in pairs:
        if _subject(headers[time]).rank(_MOMENTS) is not None:
            found[time] = _subject(headers[time])
    return found


def date_the_arrival(table: FileTable, pairs: Mapping[str, str]) -> None:
    """Give the arrival its own dates. If no header names it, it is the earliest of the times."""
    if (
        not table.has("arrival")
        and not table.chose("arrival")
        and (time := _earliest(table, pairs))
    ):
        table.columns = {role: header for role, header in table.columns.items() if header != time}
        table.columns["arrival"] = time
    if table.columns.get("arrival") in pairs and not table.chose("date"):
        table.drop("date")
        table.columns["date"] = pairs[table.columns["arrival"]]
    # The date of a later moment follows from the arrival's.
    table.seen |= {date for time, date in pairs.items() if time in table.columns.values()}


def _earliest(table: FileTable, pairs: Mapping[str, str]) -> str | None:
    clocks = {time: read_stamps(table.sample(time)).clock for time in pairs}
    for time, clock in clocks.items():
        later = [(other - clock) % DAY > DAY / 2 for other in clocks.values()]
        if np.isnan(clock).mean() < 0.05 and np.any(later, axis=0).mean() < 0.05:
            return time
    return None


def _subject(header: Header) -> Header:
    return replace(header, words=tuple(word for word in header.words if word not in DATE_OR_TIME))
