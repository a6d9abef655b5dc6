"""The Kaplan–Meier curve of patience: answered callers count for as long as they waited."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import special

from .. import limits
from ..model import checks, patience
from ..model.checks import Array
from ..model.patience import Patience
from .waits import Cells, delayed_cells, queued_waits, waits_of

FEWEST_ABANDONS = 50  # below this, even mean patience is uncertain by more than a quarter
FEWEST_WAITING = 10


@dataclass(frozen=True, eq=False)
class PatienceCurve:
    """`table` has `wait`, `survival`, its 95% band `low` to `high`, and the callers `waiting`.

    `data_end` is the longest wait that ten callers reached. Past it any law is an assumption.
    """

    table: pd.DataFrame
    abandons: int
    data_end: float

    @property
    def too_few(self) -> bool:
        """Whether so few callers hung up that even their mean patience is in doubt."""
        return self.abandons < FEWEST_ABANDONS

    def law(self, steps: int = limits.PATIENCE_STEPS) -> Patience:
        """The curve as a law, within 1/`steps` of it everywhere. Its last value holds for ever."""
        steps = checks.whole("number of steps", steps, 1, limits.PATIENCE_STEPS)
        times, survival = self.table["wait"].to_numpy(), self.table["survival"].to_numpy()
        drops = np.flatnonzero(np.diff(survival, prepend=1))
        if len(drops) > steps:
            levels = np.linspace(1, survival[-1], steps + 1)[1:]
            drops = np.unique(np.searchsorted(-survival, -levels))
        if not len(drops):
            return patience.steps([times[-1]], [1.0])
        return patience.steps(times[drops], survival[drops])


def kaplan_meier(table: pd.DataFrame) -> Patience:
    """The patience that a call log shows, with no law assumed.

    Args:
        table: From `read_calls`. It needs `wait` in seconds and `abandoned`.

    Returns:
        A `steps` law in seconds. A step at 0 is balking, and the last value holds for ever.

    Example:
        >>> from solver import Queue, arrivals, kaplan_meier, patience
        >>> from solver.simulation import simulate_log
        >>> centre = Queue(arrivals.poisson(0.05), 10, 200, patience.exponential(120))
        >>> calls = simulate_log(centre, days=10, seed=1, daily=[1], weekly=[1] * 7)
        >>> round(kaplan_meier(calls).survival(60), 1)  # The truth is exp(-60 / 120).
        0.6
    """
    return patience_curve(table).law()


def patience_curve(table: pd.DataFrame) -> PatienceCurve:
    """The share of delayed callers who would still hold at each wait, estimated from a call log.

    Args:
        table: From `read_calls`. It needs `wait` in seconds and `abandoned`.

    Returns:
        The Kaplan–Meier curve with its 95% band, by the wait in seconds.

    Example:
        >>> from solver import Queue, arrivals, patience
        >>> from solver.fitting import patience_curve
        >>> from solver.simulation import simulate_log
        >>> centre = Queue(arrivals.poisson(0.05), 10, 200, patience.exponential(120))
        >>> calls = simulate_log(centre, days=10, seed=1, daily=[1], weekly=[1] * 7)
        >>> curve = patience_curve(calls)
        >>> list(curve.table), curve.too_few
        (['wait', 'survival', 'low', 'high', 'waiting'], False)
    """
    return product_limit(delayed_cells(queued_waits(waits_of(table))))


def product_limit(cells: Cells) -> PatienceCurve:
    """The Kaplan–Meier estimate ∏(1 − abandoned / at risk) over the cells, with its band.

    An answered call is censored: it shows only that the caller's patience was longer.
    """
    waiting = np.cumsum((cells.abandoned + cells.censored)[::-1])[::-1]
    # A caller answered within a cell was at risk for half of it on average. Balking is at the
    # very start of the first cell, so there everybody was.
    at_risk = np.maximum(waiting - np.where(cells.times > 0, cells.censored / 2, 0), 1e-9)
    hazard = np.minimum(cells.abandoned / at_risk, 1)
    survival = np.cumprod(1 - hazard)
    low, high = _band(survival, hazard, at_risk)
    table = pd.DataFrame(
        {"wait": cells.times, "survival": survival, "low": low, "high": high, "waiting": waiting}
    )
    data_end = cells.times[waiting >= FEWEST_WAITING].max(initial=0)
    table["waiting"] = waiting.round().astype(int)
    return PatienceCurve(table, round(cells.abandoned.sum()), float(data_end))


def _band(survival: Array, hazard: Array, at_risk: Array) -> tuple[Array, Array]:
    """Greenwood's variance, on the log-log scale, which keeps the band between 0 and 1."""
    inside = (survival > 0) & (survival < 1)
    safe = np.where(inside, survival, 0.5)
    spread = np.sqrt(np.cumsum(hazard / (at_risk * np.maximum(1 - hazard, 1e-9))))
    stretch = np.exp(np.minimum(special.ndtri(0.975) * spread / -np.log(safe), 50))
    # Where nobody has left yet, or everybody has, the formula gives no width; a binomial does.
    low = np.where(inside, safe**stretch, np.where(survival > 0, 0.025 ** (1 / at_risk), 0))
    high = np.where(inside, safe ** (1 / stretch), 1)
    return low, np.where(survival > 0, high, high[survival > 0].min(initial=1))
