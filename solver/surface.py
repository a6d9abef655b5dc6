"""All that the pages use of the library, besides the names in `solver` itself.

Nothing here is promised to other programs: a name comes and goes with the page that needs it.
"""

# ruff: noqa: F401
from .calibration import Backtest, Calibration
from .crosscheck import (
    AGREES,
    DISAGREES,
    ORDERS,
    UNSURE,
    Job,
    Missing,
    Verdicts,
    handling_jobs,
    handling_table,
    long_run_jobs,
    passage_jobs,
    printed_table,
)
from .evaluation.erlang import average_patience
from .fitting import implied_patience
from .forecasting import Forecast
from .history.history import History
from .history.moving_back import MOVED_BACK
from .multi_regime import paper
from .planning.team_plan import TeamPlan
from .records import DATE_ORDERS, UNITS, Reading, read_history, read_totals
from .records.times import is_placeholder
from .reports import words
from .reports.assumptions import pay
from .reports.axes import round_step
from .reports.calculator import scenario_of
from .reports.centre import BacktestTables, TeamReport, history_in_words
from .reports.day import CentrePlan, Part, days_of
from .reports.day_views import WHEN, against_roster, against_simulation
from .reports.files import to_csv
from .reports.findings import ESTIMATE_NAMES, Finding, heavy_loss, on_the_forecast
from .reports.fit import LogReport
from .reports.forecast import Outlook, outlook_of
from .reports.layout import MadeFrom
from .reports.measures import MEASURES, evenly, headed, header, headers_beside_a_roster, is_a_plan
from .reports.now import Clearing, Now
from .reports.risk import Risk, RiskQuestion
from .reports.shifts import TeamShifts
from .reports.shifts_workbook import shifts_workbook
from .reports.staffing import Staffing
from .reports.waits import Waits
from .reports.workbook import pay_of, plan_workbook
from .scenario.catalogue import DEFINITIONS, LAWS, PATTERNS, Entry
from .scenario.dial import Dial, Doubt
from .scenario.fields import Field, read_number, tidy, write_number
from .scenario.forecast import StoredForecast
from .scenario.keys import ASSUMABLE, FIELDS, SHARED, WEEKDAYS
from .scenario.link import Link, is_local
from .scenario.outlook import read_typed_totals
from .scenario.shifts import read_shifts, shift_table
from .scheduling.week import WeekRequest
from .workspace.basis import Basis, untimed
from .workspace.file import is_centre_file
from .workspace.forms import FORMS
from .workspace.inputs import Report
from .workspace.learning import USUAL_ABSENCE
from .workspace.links import (
    CENTRE_PAGES,
    PLANNING_PAGES,
    holds_page,
    link_to,
    lost_at_reload,
    opened,
    with_link_settings,
)
from .workspace.samples import sample_file
from .workspace.settings import ESTIMATES
