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
    icon: str
    fields: tuple[Field[Any], ...]  # its own keys in the link, beside the shared ones


PAGES = {
    "": Page("waits.py", "Waits", "hourglass_top", waits.FIELDS),
    "staffing": Page("staffing.py", "Staffing", "groups", staffing.FIELDS),
    "risk": Page("risk.py", "Risk", "crisis_alert", risk.FIELDS),
    "day": Page("day.py", "Day plan", "calendar_today", day.FIELDS),
    "fit": Page("fit.py", "Fit", "query_stats", fit.FIELDS),
    "check": Page("check.py", "Model check", "fact_check", check.FIELDS),
}
