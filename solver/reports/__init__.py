"""Each page's numbers as tables with a planner's headers, in seconds.

See docs/analyst/library.md.
"""

from .assumptions import pay
from .axes import round_step
from .centre import USUAL_ABSENCE, MyCentre
from .day import Changes, DayPlan
from .day_request import DayRequest, Part
from .files import to_csv
from .fit import Fit
from .forecast import Outlook
from .now import Clearing, Now
from .risk import Risk, RiskQuestion
from .shift_workbook import shift_workbook
from .shifts import ShiftPlan, ShiftRequest
from .staffing import Staffing
from .waits import Waits
from .workbook import to_workbook

__all__ = [
    "USUAL_ABSENCE",
    "Changes",
    "Clearing",
    "DayPlan",
    "DayRequest",
    "Fit",
    "MyCentre",
    "Now",
    "Outlook",
    "Part",
    "Risk",
    "RiskQuestion",
    "ShiftPlan",
    "ShiftRequest",
    "Staffing",
    "Waits",
    "pay",
    "round_step",
    "shift_workbook",
    "to_csv",
    "to_workbook",
]
