"""What stays the same in an export from one week to the next."""

import hashlib
import re
from collections import Counter
from collections.abc import Sequence

from .languages import folded, phrases
from .masking import masked
from .stamps import MONTHS, WEEKDAYS

UNNAMED_COLUMN = re.compile(r"Column [A-Z]+")
_DATE = re.compile(r"\d+[-/.]\d+[-/.]\d+( 00:00:00)?|\d+/\d+")
_COUNTED = "|".join([*phrases("periods", "week"), *phrases("periods", "quarter")])
_CALENDAR = re.compile(
    r"\d+(?:[-/.]\d+)+(?:[t ]00:00(?::00)?)?|\d{4,}|\d+(?:st|nd|rd|th)\b"
    rf"|(?:\d\d?[-/. ]*)?(?<![a-z])(?:{'|'.join(MONTHS)})(?![a-z])(?:[-/. ]*\d+)*"
    rf"|\b(?:{'|'.join(WEEKDAYS)})\b(?: \d\d?\b(?![-/.]))?|\b(?:{_COUNTED})\.? ?\d+"
)


def shape_of(headers: Sequence[str], first_row: Sequence[str], sheets: Sequence[str]) -> str:
    """A fingerprint of the headers without their dates.

    Sheets that differ only in their dates count by their full names. Otherwise the choice of
    "Week 12" would still hold in the workbook that has gained a "Week 13".
    """
    named = [header for header in headers if not UNNAMED_COLUMN.fullmatch(header)]
    dates = [cell for cell in first_row if _DATE.fullmatch(cell)]
    if not named and len(dates) >= max(2, len(first_row) - 2):  # They head a grid of any width.
        named = list(first_row)
    parts = [*dict.fromkeys(map(_undated, named or headers)), *sorted(dated_twins(sheets))]
    return hashlib.sha256("\n".join(parts).encode()).hexdigest()[:16]


def dated_twins(names: Sequence[str]) -> set[str]:
    """The names that only a date or a week tells from another."""
    counts = Counter(map(_undated, names))
    return {name for name in names if counts[_undated(name)] > 1 and _CALENDAR.search(folded(name))}


def _undated(name: str) -> str:
    text = _CALENDAR.sub(" ", masked(folded(name).replace("_", " ")))
    return " ".join(re.findall(r"\w+|%", text))
