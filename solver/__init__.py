"""Waiting times, risk and staffing for the MAP/M/s+G call centre. See docs/library.md."""

from .fluid.steady import steady_state
from .limits import TooLarge
from .model import arrivals, patience
from .model.figures import NotConverged, SteadyState
from .model.queue import Queue, Start, Unstable

__all__ = [
    "NotConverged",
    "Queue",
    "Start",
    "SteadyState",
    "TooLarge",
    "Unstable",
    "arrivals",
    "patience",
    "steady_state",
]
