"""The pages, by their paths."""

from typing import Any, NamedTuple

from .check import settings as check
from .day import settings as day
from .fit import settings as fit
from .link.fields import Field
from .risk import settings as risk
from .staffing import settings as staffing
from .waits import settings as waits


class Page(NamedTuple):
    script: str
    title: str
    fields: tuple[Field[Any], ...]  # its own keys in the link, beside the shared ones


PAGES = {
    "": Page("waits.py", "Waits", waits.FIELDS),
    "staffing": Page("staffing.py", "Staffing", staffing.FIELDS),
    "risk": Page("risk.py", "Risk", risk.FIELDS),
    "day": Page("day.py", "Day plan", day.FIELDS),
    "fit": Page("fit.py", "Fit", fit.FIELDS),
    "check": Page("check.py", "Model check", check.FIELDS),
}
