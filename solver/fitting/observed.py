"""What happened in a log, with no model."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ..history import calls
from ..history.calls import CannotTell
from ..history.log import handling
from ..history.waits import ABANDONED, ANSWERED, outcomes_and_waits
from ..model import checks, figures
from .waits import WaitCounts, count_waits, rounding


@dataclass(frozen=True, eq=False)
class Observed:
    """Counts of calls, and figures named as in `steady_state`. NaN is what the log cannot tell."""

    offered: int
    answered: int
    abandoned: int
    cut_off: int
    p_abandon: float
    mean_wait: float
    mean_wait_served: float
    handle_time: float
    handle_cv: float
    _answered_waits: pd.Series = field(repr=False)  # calls by wait, if most have one
    _waits: WaitCounts | None = field(repr=False)

    @property
    def has_outcomes(self) -> bool:
        """False for a log that does not say of any call whether it was answered or abandoned."""
        return self.cut_off < self.offered

    @property
    def wait_unit(self) -> float:
        """The unit to which the log's waits are rounded."""
        return rounding(self._waits) if self._waits else np.nan

    def answered_within(self, t: ArrayLike) -> Any:
        """The share of offered calls that were answered with a recorded wait of at most t."""
        times, counts = checks.array("times", t), self._answered_waits
        if not len(counts):
            none_answered = self.has_outcomes and not self.answered
            return checks.like(t, np.full(times.shape, 0.0 if none_answered else np.nan))
        count = np.append(0, counts.cumsum())[np.searchsorted(counts.index, times, side="right")]
        return checks.like(t, count * (self.answered / counts.sum()) / self.offered)

    def abandoned_within(self, t: ArrayLike) -> Any:
        """The share of offered calls that hung up with a recorded wait of at most t."""
        times = checks.array("times", t)
        if self._waits is None:
            return checks.like(t, np.full(times.shape, np.nan))
        gone = np.append(0, self._waits.abandoned.cumsum()) / self.offered
        return checks.like(t, gone[np.searchsorted(self._waits.times, times, side="right")])

    def service_level(self, t: ArrayLike, definition: str = "offered") -> Any:
        """The service level at t. docs/analyst/library.md gives the four definitions."""
        shares = self.answered_within(t), self.abandoned_within(t), self.answered / self.offered
        return checks.like(t, figures.service_level(definition, *shares))

    def service_levels(self, within: float = 20) -> pd.DataFrame:
        """The `service_level` under each `definition`."""
        levels = [self.service_level(within, definition) for definition in figures.DEFINITIONS]
        return pd.DataFrame({"definition": figures.DEFINITIONS, "service_level": levels})


def observe(table: pd.DataFrame) -> Observed:
    """What a call log shows by counting alone, with no model fitted.

    Args:
        table: From `read_calls`. It needs `wait` in seconds and `abandoned`.

    Returns:
        Its counts, its shares of offered calls, and its mean times in seconds.

    Example:
        >>> import pandas as pd
        >>> from solver.fitting import observe
        >>> calls = pd.DataFrame({"wait": [0, 10, 50, 60], "abandoned": [False] * 3 + [True]})
        >>> seen = observe(calls)
        >>> seen.service_level(20), seen.p_abandon, seen.mean_wait_served
        (0.5, 0.25, 20.0)
    """
    calls.require_calls(table)
    waits = outcomes_and_waits(table)
    return observe_counts(waits, pd.DataFrame(handling(table, np.zeros(len(table), int), 1)))


def observe_counts(waits: pd.DataFrame, handle_times: pd.DataFrame) -> Observed:
    """The same from a log's summary: its waits, and rows with the sums of its handle times."""
    served, lost = (waits[waits["outcome"] == each] for each in (ANSWERED, ABANDONED))
    offered, answered, abandoned = (int(each["calls"].sum()) for each in (waits, served, lost))
    try:
        counts = count_waits(waits)
        total = float(counts.times @ (counts.answered + counts.abandoned + counts.cut_off))
    except CannotTell:
        counts, total = None, np.nan
    by_wait = served.groupby("wait")["calls"].sum()
    if by_wait.sum() < answered / 2:
        by_wait = by_wait.iloc[:0]
    handle_time, handle_cv = _mean_and_cv(handle_times)
    return Observed(
        offered=offered,
        answered=answered,
        abandoned=abandoned,
        cut_off=offered - answered - abandoned,
        p_abandon=abandoned / offered if answered or abandoned else np.nan,
        mean_wait=total / offered,
        mean_wait_served=float(np.average(by_wait.index, weights=by_wait))
        if len(by_wait)
        else np.nan,
        handle_time=handle_time,
        handle_cv=handle_cv,
        _answered_waits=by_wait,
        _waits=counts,
    )


def _mean_and_cv(sums: pd.DataFrame) -> tuple[float, float]:
    count, work, squares = (float(sums[name].sum()) for name in ("handled", "work", "work_squared"))
    if not (work**2):
        return np.nan, np.nan
    return work / count, float(np.sqrt(max(squares * count / work**2 - 1, 0)))
