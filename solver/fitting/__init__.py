"""Patience, surges and handle time, measured from a call log. Times are in seconds."""

from ..history.history import as_intervals
from ..history.selection import select_calls
from .comparison import Comparison, compare
from .implied import implied_patience
from .observed import Observed, observe
from .patience_curve import PatienceCurve, kaplan_meier, patience_curve
from .patience_laws import PatienceFit, fit_patience
from .summary import LogFit, fit_log
from .surges import fit_arrivals

__all__ = [
    "Comparison",
    "LogFit",
    "Observed",
    "PatienceCurve",
    "PatienceFit",
    "as_intervals",
    "compare",
    "fit_arrivals",
    "fit_log",
    "fit_patience",
    "implied_patience",
    "kaplan_meier",
    "observe",
    "patience_curve",
    "select_calls",
]
