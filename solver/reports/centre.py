"""What a centre's own history says, as settings and as tables."""

import math
from dataclasses import replace
from typing import Any

import pandas as pd

from ..calibration import Backtest, Calibration, calibrate
from ..errors import Refusal
from ..evaluation.targets import Targets
from ..model.queue import Queue
from ..planning.staffing import required_agents
from ..scenario import LAWS, PATTERNS, Entry, Scenario, from_fit
from ..scenario.keys import SHARED
from .fit import Fit

# What a staffing column may count, and the share of paid time that it usually does not see.
USUAL_ABSENCE = {"logged_in": 0.15, "lunch_too": 0.15, "working": 0.25, "scheduled": 0.0}
_FIGURES = {"service_level": "Service level", "abandonment": "Abandoned"}
_SOURCES = {
    "actual": "Actual",
    "calibrated": "Holdtime",
    "uncalibrated": "Before calibration",
    "erlang_c": "Erlang C",
    "luck": "Luck alone",
}


class MyCentre:
    """A `calibration` under the settings of a link to My centre, with the `fit` if it is of a log.

    `absence` is the share of paid time that the staffing column does not see, and `shrinkage` the
    whole allowance, 1 − (1 − absence)(1 − the calibration's). `values` are the settings that the
    history can tell, by key.
    """

    def __init__(
        self, calibration: Calibration, scenario: Scenario, fit: Fit | None = None
    ) -> None:
        self.calibration, self.fit = calibration, fit
        self.counts, self.absence = _staffing(scenario, fit)
        self.absence_assumed = scenario.settings["absence"] is None and self.absence > 0
        self.values = from_fit.calibrated(calibration)
        if fit:
            matched = "patience" in calibration.ranges
            self.values = fit.values | {
                key: self.values[key] for key in ("patience", "balking") if matched
            }
        elif agents := _agents(calibration.queue, scenario.targets):
            self.values["agents"] = agents
        self.shrinkage = None
        if (lost := calibration.shrinkage) is not None:
            whole = round(1 - (1 - self.absence) * (1 - lost), 3)
            self.shrinkage = self.values["shrinkage"] = SHARED["shrinkage"].clip(whole)

    @staticmethod
    def learn(history: pd.DataFrame, scenario: Scenario, fit: Fit | None = None) -> Calibration:
        """Calibrate as the page does: all of a log's calls as one team, with the patience that the
        link asks for. The scenario's rival shrinkage leaves out the absence, as the column does."""
        if fit:
            history = history.assign(queue="")
        chosen = fit and (scenario.settings["law"] != "best" or not fit.fit.patience_fits)
        queue, law = replace(scenario, model="holdtime").queue, fit.law if fit and chosen else None
        on_duty = max(1 - (1 - scenario.shrinkage) / (1 - _staffing(scenario, fit)[1]), 0)
        return calibrate(history, queue, scenario.targets, on_duty, law=law)

    def by_day(self, figure: str) -> pd.DataFrame:
        """The actual and the predicted `figure` on each day that the calibration had not seen."""
        days = self._test().by_day
        columns = {f"{name} (%)": days.get(f"{key}_{figure}") for key, name in _SOURCES.items()}
        shares = {name: 100 * values for name, values in columns.items() if values is not None}
        return pd.DataFrame({"Day": days["day"].dt.date, "Calls": days["calls"]} | shares)

    def by_time(self) -> pd.DataFrame:
        """How far the predictions for those days were above the actual figures, by the hour."""
        times = (test := self._test()).by_time
        misses = {
            _FIGURES[name]: 100 * (times[f"calibrated_{name}"] - times[f"actual_{name}"])
            for name in map(str, test.errors)
        }
        return pd.DataFrame({"Time of day": times["time"], "Calls": times["calls"]} | misses)

    def errors(self) -> pd.DataFrame:
        """Each model's mean error in a day, in points."""
        errors = 100 * self._test().errors.rename(index=_SOURCES, columns=_FIGURES)
        return errors.add_suffix(", points a day").rename_axis("Model").reset_index()

    def settings(self) -> pd.DataFrame:
        """`values` under the sidebar's own labels."""
        values, labels = self.values, {"calls": "Calls per hour", "aht": "Handle time, AHT (s)"}
        labels |= {"agents": "Agents on the phones", "ring": "Ringing (s)"}
        labels |= {"ring_loss": "Hang up as it rings (%)", "shrinkage": "Shrinkage (%)"}
        rows = [
            (label, values[key] * (100 if "%" in label else 1), "The centre")
            for key, label in labels.items()
            if key in values
        ]
        if "patience" in values:
            rows += _dials("Callers hang up", LAWS, values["patience"])
            rows.append(("Leave at once (%)", 100 * values["balking"], rows[-1][2]))
        if "arrivals" in values:
            rows += _dials("Calls arrive", PATTERNS, values["arrivals"])
        return pd.DataFrame(rows, columns=["Setting", "Value", "Part"]).astype({"Value": float})

    def _test(self) -> Backtest:
        if self.calibration.backtest is None:
            raise Refusal("This history has too few days, or nothing, to test a prediction on.")
        return self.calibration.backtest


def _staffing(scenario: Scenario, fit: Fit | None) -> tuple[str, float]:
    """What the staffing column counts, and the absence that it does not see."""
    counts = "logged_in" if fit else scenario.settings["staffing"]  # as a log's are estimated
    given = scenario.settings["absence"]
    return counts, USUAL_ABSENCE[counts] if given is None or counts == "scheduled" else given


def _agents(queue: Queue, asked: Targets) -> int | None:
    """Those who meet the link's service level, so that the other pages open on a staffed centre."""
    try:
        return required_agents(queue, Targets(asked.service_level or 0.8, asked.within))
    except Refusal:
        return None


def _dials(label: str, entries: dict[str, Entry], model: Any) -> list[tuple[str, float, str]]:
    if model.kind == "steps":
        return [("Steps in the curve", len(model.arguments[0]), f"{label}: as in the log")]
    entry = entries[model.kind]
    part = f"{label}: {entry.label.lower()}"
    dials = zip(entry.dials, entry.positions(model) or (), strict=True)
    rows = [(dial.title, value * dial.scale, part) for dial, value in dials]
    return rows or [("Nothing to set", math.nan, part)]
