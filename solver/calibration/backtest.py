"""Predictions for days that the calibration has not seen, beside what happened."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd

from .evidence import Evidence

ACTUAL = "actual"
CALIBRATED = "calibrated"
UNCALIBRATED = "uncalibrated"
ERLANG_C = "erlang_c"
LUCK = "luck"
# The largest daily errors of a good and a fair result, unless luck alone comes close to them.
_GRADES = {"service_level": (0.03, 0.06), "abandonment": (0.01, 0.025)}


@dataclass(frozen=True, eq=False)
class Backtest:
    """`by_day` and `by_time` (the hour of the day) have `calls`, and a column such as
    `erlang_c_abandonment` for each source and figure. The sources are `actual`, `calibrated`,
    `uncalibrated` and `erlang_c`. Figures are shares, weighted by calls.

    `errors` has a column for each figure that could be tested, with each model's mean absolute
    error in a day. Its row `luck` is the error that chance alone would leave a perfect model.
    """

    by_day: pd.DataFrame
    by_time: pd.DataFrame
    errors: pd.DataFrame

    @property
    def figure(self) -> str:
        """The service level if it could be tested, and otherwise the abandonment."""
        return str(self.errors.columns[0])

    @property
    def bias(self) -> float:
        """How far the calibrated `figure` is above the actual one, over all the days."""
        miss = self.by_day[f"{CALIBRATED}_{self.figure}"] - self.by_day[f"{ACTUAL}_{self.figure}"]
        return float(np.average(miss, weights=self.by_day["calls"]))

    @property
    def grade(self) -> str:
        """How well the days were predicted: "good", "fair" or "poor"."""
        error, luck = self.errors[self.figure][[CALIBRATED, LUCK]]
        good, fair = _GRADES[self.figure]
        if error <= good or error <= min(1.3 * luck, fair):
            return "good"
        return "fair" if error <= max(fair, 1.3 * luck) else "poor"


def backtest(unseen: Evidence, predictions: dict[str, pd.DataFrame]) -> Backtest:
    """Set each source's predictions for the complete intervals beside the actual figures."""
    rows, figures = unseen.table.loc[unseen.complete], list(predictions[CALIBRATED])
    actual = rows[[f"actual_{name}" for name in figures]]
    values = pd.concat([actual, *(t.add_prefix(f"{n}_") for n, t in predictions.items())], axis=1)
    calls, day = rows["calls"], rows["start"].dt.normalize().rename("day")

    def pooled(key: pd.Series) -> pd.DataFrame:
        totals = calls.groupby(key).sum()
        means = values.mul(calls, axis=0).groupby(key).sum().div(totals, axis=0)
        return pd.concat([totals, means], axis=1).reset_index()

    days, errors = pooled(day), {}
    for name in figures:
        misses = {s: days[f"{s}_{name}"] - days[f"{ACTUAL}_{name}"] for s in predictions}
        misses[LUCK] = _luck(values[f"{CALIBRATED}_{name}"] - actual[f"actual_{name}"], calls, day)
        errors[name] = {
            s: np.average(abs(miss), weights=days["calls"]) for s, miss in misses.items()
        }
    time = rows["start"].dt.strftime("%H:00").rename("time")
    return Backtest(days, pooled(time), pd.DataFrame(errors))


def _luck(misses: pd.Series, calls: pd.Series, day: pd.Series) -> pd.Series:
    """Each day's mean absolute error if its intervals missed as widely as they do, but each on its
    own. A normal error with the spread σ has the mean size σ √(2/π)."""
    share = calls / calls.groupby(day).transform("sum")
    own = misses - (share * misses).groupby(day).transform("sum")
    kept = (1 - (share**2).groupby(day).sum()).clip(lower=0.5)  # of the variance, by the centring
    variance = ((share * own) ** 2).groupby(day).sum() / kept
    return pd.Series(np.sqrt(variance.to_numpy() * 2 / math.pi))
