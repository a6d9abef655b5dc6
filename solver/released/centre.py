"""My centre's classes, for one link's settings."""

from dataclasses import replace

import pandas as pd

from ..calibration import Calibration, calibrate
from ..errors import Refusal
from ..evaluation.targets import Targets
from ..fitting import LogFit
from ..model.queue import Queue
from ..planning.staffing import required_agents
from ..records import DEFAULT_QUEUE, PLACEHOLDER
from ..reports.centre import BacktestTables, settings_table
from ..reports.fit import LogReport
from ..scenario import Scenario, from_fit, tidy
from ..workspace.learning import Absence, chosen_law


class Fit(LogReport):
    """A log's `fit`, from `fit_log`, under the settings of a link to My centre.

    Attributes:
        values: The settings that the log can tell, by their keys in a link.
        law: Their patience, with its balking.
        comparison: Their test against the log, or None, and then `untested` says why.
    """

    def __init__(self, fit: LogFit, scenario: Scenario) -> None:
        asked = scenario.settings
        super().__init__(fit, asked["law"], asked["log_agents"], scenario.aht, scenario.targets)

    def forecast(self) -> pd.DataFrame | None:
        """The average day as intervals to plan, without the log's dates and names."""
        if (day := self.fit.average_day) is None:
            return None
        return day.assign(
            start=pd.Timestamp(PLACEHOLDER) + (day["start"] - day["start"].dt.normalize()),
            calls=[tidy(calls, 4) for calls in day["calls"]],
            handle_time=[tidy(time, 4) for time in day["handle_time"]],
            queue=DEFAULT_QUEUE,
        )


class MyCentre(BacktestTables):
    """A `calibration` under the settings of a link to My centre, with the `fit` if it is of a log.

    Attributes:
        absence: The share of paid time that the staffing column does not see.
        shrinkage: The whole allowance, 1 − (1 − absence)(1 − the calibration's), or None.
        values: The settings that the history can tell, by their keys in a link.
    """

    def __init__(
        self, calibration: Calibration, scenario: Scenario, fit: Fit | None = None
    ) -> None:
        super().__init__(calibration)
        self.fit, absence = fit, _absence(scenario, fit)
        self.counts, self.absence, self.absence_assumed = absence
        self.values = from_fit.calibrated(calibration)
        if fit and "patience" in calibration.ranges:
            self.values = fit.values | {key: self.values[key] for key in ("patience", "balking")}
        elif fit:
            self.values = dict(fit.values)
        elif agents := _agents(calibration.queue, scenario.targets):
            self.values["agents"] = agents
        self.shrinkage = None
        if calibration.shrinkage is not None:
            self.shrinkage = self.values["shrinkage"] = absence.with_lost(calibration.shrinkage)

    @staticmethod
    def learn(history: pd.DataFrame, scenario: Scenario, fit: Fit | None = None) -> Calibration:
        """Calibrate all of a log's calls as one team, with the patience that the link asks for."""
        law = None
        if fit:
            history, law = history.assign(queue=""), chosen_law(fit.fit, scenario.settings["law"])
        queue = replace(scenario, model="holdtime").queue
        on_duty = _absence(scenario, fit).taken_from(scenario.shrinkage)
        return calibrate(history, queue, scenario.targets, on_duty, law=law)

    def settings(self) -> pd.DataFrame:
        """`values` under the sidebar's own labels."""
        return settings_table(self.values).drop(columns="key")


def _absence(scenario: Scenario, fit: Fit | None) -> Absence:
    return Absence.of(scenario.settings["staffing"], scenario.settings["absence"], is_log=bool(fit))


def _agents(queue: Queue, asked: Targets) -> int | None:
    """Those who meet the link's service level."""
    try:
        return required_agents(queue, Targets(asked.service_level or 0.8, asked.within))
    except Refusal:
        return None
