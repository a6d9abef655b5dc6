"""What was learnt as settings, rounded so that links stay readable."""

from typing import Any

import pandas as pd

from ..calibration.learning import Learnt
from ..fitting import LogFit
from ..model import arrivals, patience
from ..model.patience import Patience
from . import models
from .centre import CENTRE
from .fields import tidy

CURVE_STEPS = 350  # keeps a link inside the 8,000 characters that nginx takes by default


def measured(fit: LogFit, kind: str) -> dict[str, Any]:
    """The settings that the log can tell, by key, with patience of this `kind`."""
    values = {}
    if pattern := fit.arrivals:
        values["calls"] = CENTRE["calls"].clip(tidy(3600 * pattern.rate, 4))
        values["arrivals"] = models.make(arrivals, pattern.kind, _rounded(pattern.arguments, 4))
    if pd.notna(fit.observed.handle_time):
        values["aht"] = CENTRE["aht"].clip(tidy(fit.observed.handle_time, 4))
    if fit.curve:
        laws = (each.law for each in fit.patience_fits if kind in (each.name, "best"))
        own_curve = kind == "steps" and fit.patience_fits
        law = fit.curve.law(CURVE_STEPS) if own_curve else next(laws, patience.infinite())
        values |= {"patience": rounded_law(law), "balking": tidy(law.balking, 3)}
        values |= {"ring": tidy(fit.ringing.time, 3), "ring_loss": tidy(fit.ringing.abandonment, 2)}
    return values


def calibrated(learnt: Learnt) -> dict[str, Any]:
    """The settings that a calibration can tell, apart from the shrinkage and the agents."""
    queue, pattern = learnt.queue, learnt.queue.arrivals
    values = {"calls": CENTRE["calls"].clip(tidy(3600 * pattern.rate, 4))}
    if "arrivals" not in learnt.unknown:
        values["arrivals"] = models.make(arrivals, pattern.kind, _rounded(pattern.arguments, 4))
    if "handle_time" not in learnt.unknown:
        values["aht"] = CENTRE["aht"].clip(tidy(queue.handle_time, 4))
    if "patience" in learnt.ranges:
        values |= {"patience": rounded_law(queue.patience), "balking": 0.0}
    if queue.ring_time:
        values |= {"ring": tidy(queue.ring_time, 3), "ring_loss": tidy(queue.ring_abandonment, 2)}
    return values


def rounded_law(law: Patience) -> Patience:
    """The law to three or four digits, without its balking."""
    arguments = _rounded(law.arguments, 4 if law.kind == "steps" else 3)
    if law.kind == "hyperexponential":
        # The weights must still add up to 1, and the rarer kind of caller must not round away.
        (first, second), means = arguments
        weights = (first, tidy(1 - first)) if first < second else (tidy(1 - second), second)
        arguments = weights, means
    return models.make(patience, law.kind, arguments)


def _rounded(value: Any, digits: int) -> Any:
    if isinstance(value, tuple):
        return tuple(_rounded(item, digits) for item in value)
    return tidy(value, digits)
