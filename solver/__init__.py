"""Waiting times, risk and staffing for the MAP/M/s+G call centre. See docs/library.md."""

from .fluid.passage import first_passage
from .fluid.steady import steady_state
from .limits import TooLarge
from .model import arrivals, patience
from .model.figures import NotConverged, SteadyState
from .model.queue import Queue, Start, Unstable
from .simulation import simulate, simulate_first_passage

__all__ = [
    "NotConverged",
    "Queue",
    "Start",
    "SteadyState",
    "TooLarge",
    "Unstable",
    "arrivals",
    "first_passage",
    "patience",
    "simulate",
    "simulate_first_passage",
    "steady_state",
]
