"""What one team's history says, how well that predicts, and what its plans use."""

import math
from collections.abc import Mapping
from typing import Any

import pandas as pd

from ..calibration import Backtest, Calibration
from ..errors import Refusal
from ..history.history import History
from ..scenario import LAWS, PATTERNS, Entry
from ..workspace.basis import Basis
from ..workspace.learning import Lesson
from ..workspace.settings import values_of
from ..workspace.workspace import Workspace
from . import words
from .fit import LogReport
from .measures import MEASURES, Measure

_SOURCES = {
    "actual": "Actual",
    "calibrated": "Holdtime",
    "uncalibrated": "Before calibration",
    "erlang_c": "Erlang C",
    "luck": "Luck alone",
}
_SETTINGS = {
    "calls": Measure("Calls per hour"),
    "aht": Measure("Handle time, AHT", "s"),
    "agents": Measure("Agents on the phones"),
    "ring": Measure("Ringing", "s"),
    "ring_loss": Measure("Hang up as it rings", "%", 100),
    "shrinkage": Measure("Shrinkage", "%", 100),
}


class BacktestTables:
    """A calibration's test on days that it had not seen, as tables."""

    def __init__(self, calibration: Calibration) -> None:
        self.calibration = calibration

    def by_day(self, figure: str) -> pd.DataFrame:
        """The actual and the predicted `figure` on each day that the calibration had not seen."""
        days = self._test().by_day
        table = {"Day": days["day"].dt.date, "Calls": days["calls"]}
        for source, name in _SOURCES.items():
            if f"{source}_{figure}" in days:
                table[f"{name} (%)"] = 100 * days[f"{source}_{figure}"]
        return pd.DataFrame(table)

    def by_time(self) -> pd.DataFrame:
        """How far the predictions for those days were above the actual figures, by the hour."""
        test = self._test()
        times = test.by_time
        misses = {
            MEASURES[key].label: 100 * (times[f"calibrated_{key}"] - times[f"actual_{key}"])
            for key in map(str, test.errors)
        }
        return pd.DataFrame({"Time of day": times["time"], "Calls": times["calls"]} | misses)

    def errors(self) -> pd.DataFrame:
        """Each model's mean error in a day, in points."""
        errors = 100 * self._test().errors
        headers = {key: f"{MEASURES[str(key)].label}, points a day" for key in errors}
        return errors.rename(index=_SOURCES, columns=headers).rename_axis("Model").reset_index()

    def _test(self) -> Backtest:
        if self.calibration.backtest is None:
            raise Refusal("This history has too few days, or nothing, to test a prediction on.")
        return self.calibration.backtest


class TeamReport(BacktestTables):
    """The `lesson` of a team's history, with the `log`'s own tables if it is one.

    `basis` is what the team's plans make of it, with whatever the planner has set.
    """

    def __init__(
        self, lesson: Lesson, calibration: Calibration, basis: Basis, log: LogReport | None
    ) -> None:
        super().__init__(calibration)
        self.lesson, self.basis, self.log = lesson, basis, log

    @classmethod
    def of(cls, workspace: Workspace, team: str) -> "TeamReport | None":
        """For one of the history's teams. None if the filters leave it no calls."""
        if (tested := workspace.tested_lesson(team)) is None:
            return None
        lesson, calibration = tested
        basis = workspace.basis_with(team, lesson.values, absence_assumed=lesson.absence.assumed)
        log = None
        if lesson.fit:
            asked, counting = basis.settings, workspace.centre.counting
            inputs = lesson.fit, asked.law, asked.log_agents, basis.values.aht, counting
            log = workspace.cached(LogReport, *inputs)
        return cls(lesson, calibration, basis, log)

    def in_use(self) -> pd.DataFrame:
        """The values that the team's plans use, and whether each is set, learnt or assumed."""
        table = settings_table(values_of(self.basis.values))
        return table.assign(**{"It is": table.pop("key").map(self.basis.origins)})


def settings_table(values: Mapping[str, Any]) -> pd.DataFrame:
    """Some of a centre's values under the sidebar's own labels, each with its `key`."""
    rows = [
        (measure.header, values[key] * measure.scale, "The centre", key)
        for key, measure in _SETTINGS.items()
        if key in values
    ]
    if "patience" in values:
        part, dials = _dials("Callers hang up", LAWS, values["patience"])
        rows += [(label, value, part, "patience") for label, value in dials]
        rows.append(("Leave at once (%)", 100 * values["balking"], part, "balking"))
    if "arrivals" in values:
        part, dials = _dials("Calls arrive", PATTERNS, values["arrivals"])
        rows += [(label, value, part, "arrivals") for label, value in dials]
    table = pd.DataFrame(rows, columns=["Setting", "Value", "Part", "key"])
    return table.astype({"Value": float})


def history_in_words(history: History) -> str:
    """Such as "12,345 calls, Mon 2 Mar 2026 to Fri 6 Mar 2026"."""
    first, last = history.days.index[[0, -1]]
    when = words.date(first) if first == last else f"{words.date(first)} to {words.date(last)}"
    return f"{words.count(round(history.calls), 'call')}, {when}"


def _dials(
    label: str, entries: dict[str, Entry], model: Any
) -> tuple[str, list[tuple[str, float]]]:
    """A model's name, and the label and value of each of its controls."""
    if model.kind == "steps":
        return f"{label}: as in the log", [("Steps in the curve", len(model.arguments[0]))]
    entry, rows = entries[model.kind], [("Nothing to set", math.nan)]
    if positions := entry.positions(model):
        dials = zip(entry.dials, positions, strict=True)
        rows = [(dial.title, value * dial.scale) for dial, value in dials]
    return f"{label}: {entry.label.lower()}", rows
