"""Seeded simulation of the calls themselves. It shares no mathematics with the solvers."""

from .call_log import simulate_log
from .day import SimulatedDay, simulate_day
from .estimates import Estimate
from .long_run import Simulated, simulate
from .passage import simulate_first_passage

__all__ = [
    "Estimate",
    "Simulated",
    "SimulatedDay",
    "simulate",
    "simulate_day",
    "simulate_first_passage",
    "simulate_log",
]
