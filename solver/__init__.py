"""Waiting times, risk and staffing for the MAP/M/s+G call centre. See docs/analyst/library.md."""

from . import limits, multi_regime, work
from .calibration import calibrate
from .errors import Refusal
from .evaluation.day import predict_day
from .evaluation.targets import Targets
from .evaluation.totals import day_totals
from .fitting import fit_arrivals, fit_patience, kaplan_meier
from .fluid.steady import steady_state
from .forecasting import forecast_calls
from .limits import TooLarge
from .model import arrivals, patience
from .model.figures import NotConverged, SteadyState
from .model.queue import Queue, Unstable
from .model.start import Start
from .over_time.passage import first_passage
from .over_time.prospects import Transient
from .over_time.transient import clearing, transient
from .planning.day import plan_day
from .planning.staffing import required_agents, scheduled_agents
from .planning.volume import most_calls
from .records.calls import read_calls
from .records.intervals import read_intervals
from .records.questions import BadColumns, Question
from .scenario import Scenario
from .scheduling.kinds import Break, Shift
from .scheduling.plan import plan_shifts
from .simulation import simulate, simulate_first_passage
from .workspace.workspace import Workspace

__all__ = [
    "BadColumns",
    "Break",
    "NotConverged",
    "Question",
    "Queue",
    "Refusal",
    "Scenario",
    "Shift",
    "Start",
    "SteadyState",
    "Targets",
    "TooLarge",
    "Transient",
    "Unstable",
    "Workspace",
    "arrivals",
    "calibrate",
    "clearing",
    "day_totals",
    "first_passage",
    "fit_arrivals",
    "fit_patience",
    "forecast_calls",
    "kaplan_meier",
    "limits",
    "most_calls",
    "multi_regime",
    "patience",
    "plan_day",
    "plan_shifts",
    "predict_day",
    "read_calls",
    "read_intervals",
    "required_agents",
    "scheduled_agents",
    "simulate",
    "simulate_first_passage",
    "steady_state",
    "transient",
    "work",
]
