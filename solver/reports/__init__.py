"""Each page's numbers as tables with a planner's headers, in seconds.

See docs/analyst/library.md.
"""

from ..planning.team_plan import Changes
from ..released.centre import Fit, MyCentre
from ..released.day import DayPlan, DayRequest, to_workbook
from ..released.shifts import ShiftPlan, ShiftRequest, shift_workbook
from ..workspace.learning import USUAL_ABSENCE
from .assumptions import pay
from .axes import round_step
from .day import Part
from .files import to_csv
from .forecast import Outlook
from .now import Clearing, Now
from .risk import Risk, RiskQuestion
from .staffing import Staffing
from .waits import Waits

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
