"""The chance of a long wait, and how soon a backlog clears."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..evaluation.risk import longest_likely_wait, ordinary_start, typical_start
from ..fluid.passage import first_passage
from ..model.queue import Queue
from ..model.start import Start, starting_busy
from ..scenario import Scenario
from . import axes
from .now import named_phase

_THRESHOLD, _HORIZON, _CHANCE = "Wait of at least (s)", "Within the next (min)", "Chance (%)"


class RiskQuestion(NamedTuple):
    """How likely is a wait of `threshold` within `horizon`? The arguments of `first_passage`.

    Args:
        threshold: The wait, in seconds.
        horizon: The seconds from now within which it comes.
        kind: "virtual" for the wait that a new caller would face, or "actual" for that of a caller
            who is answered.
        start: The state of the centre now.

    Example:
        >>> from solver import Start
        >>> from solver.reports import RiskQuestion
        >>> RiskQuestion(threshold=60, horizon=1800, kind="virtual", start=Start(busy=10)).horizon
        1800
    """

    threshold: float
    horizon: float
    kind: str
    start: Start

    @classmethod
    def of(cls, scenario: Scenario) -> "RiskQuestion":
        """The question in a link to the Risk page or to Model check."""
        asked = scenario.settings
        return cls(asked["threshold"], asked["horizon"], asked["kind"], _start(scenario))


def _start(scenario: Scenario) -> Start:
    queue, asked, mode = scenario.queue, scenario.settings, scenario.settings["start"]
    if mode == "ordinary":
        return ordinary_start(queue)
    if mode == "typical":  # which has always meant whole seconds in a link
        start = typical_start(queue)
        return replace(start, wait=round(start.wait))
    busy = queue.agents if mode == "all_busy" else min(asked["busy"], queue.agents)
    return Start(asked["wait"] if mode == "wait" else 0, busy, named_phase(queue, asked["phase"]))


class Risk:
    """The `chance` that was asked for, with a `surface` around it and two slices through it.

    Args:
        queue: The centre, with its agents.
        question: The wait, the time within which it comes, and the start.

    Attributes:
        chance: From 0 to 1.
        surface: The chance in percent, for waits and times around those that were asked.
        by_horizon: Its slice at the question's threshold.
        by_threshold: Its slice at the question's horizon.
        busy: The mean number of busy agents at the start.
        calls: Whether they are "calm", "surge" or "usual" then. It is None if that is not known,
            or if there are no surges.

    Example:
        >>> from solver import Queue, Start, arrivals
        >>> from solver.reports import Risk, RiskQuestion
        >>> queue = Queue(arrivals.poisson(100 / 1800), 14, 180)
        >>> risk = Risk(queue, RiskQuestion(60, 1800, "virtual", Start(busy=10)))
        >>> round(risk.chance, 2)
        0.46
    """

    def __init__(self, queue: Queue, question: RiskQuestion) -> None:
        self.queue, self.question = queue, question
        threshold, horizon, kind, start = question
        horizons = np.union1d(np.arange(2, 25) * horizon / 12, [horizon])
        reach = longest_likely_wait(queue, 2 * horizon, start)
        # A threshold far beyond every likely wait would squeeze the picture into a corner.
        levels = axes.covering(0, max(reach, threshold) if threshold < 3 * reach else reach, 24)[1:]
        asked = np.union1d(levels, [threshold])
        # The virtual wait is already at any level below the start, and falling to it is recovery.
        ahead = np.maximum(asked, start.wait) if kind == "virtual" else asked
        chances = first_passage(queue, ahead, horizons, kind, start)
        grid = pd.DataFrame(100 * chances, pd.Index(horizons / 60, name=_HORIZON), asked)
        drawn = grid.rename_axis(columns=_THRESHOLD).loc[:, : levels[-1]]
        row, column = int(np.abs(horizons - horizon).argmin()), int(asked.searchsorted(threshold))
        self.chance = float(chances[row, column])
        self.surface = drawn.melt(ignore_index=False, value_name=_CHANCE).reset_index()
        self.by_horizon = grid.iloc[:, column].rename(_CHANCE).reset_index()
        self.by_threshold = drawn.iloc[row].rename(_CHANCE).reset_index()
        self.busy = float(starting_busy(queue, start) @ np.arange(queue.agents + 1))
        self.calls = None
        if start.phase and queue.arrivals.has_surges:
            rates = queue.arrivals.D.sum(axis=1)
            names = {rates.min(): "calm", rates.max(): "surge"}
            self.calls = names.get(rates[np.argmax(start.phase)], "usual")

    def recovery(self, backlog: float, within: float) -> tuple[pd.DataFrame, float]:
        """The chances that a wait of `backlog` seconds has gone, halved or fallen to `within`
        seconds by each time, and the chance that an agent is free by the question's horizon."""
        start, horizon = Start(backlog, phase=self.question.start.phase), self.question.horizon
        levels = {"An agent is free (%)": 0.0, "Wait is halved (%)": backlog / 2}
        if 0 < within < backlog:
            levels[f"Wait is down to {within:g} s (%)"] = within
        # The axis ends where recovery is nearly sure, or else well past the horizon.
        tries = backlog + max(2 * horizon, 4 * backlog) * 0.5 ** np.arange(5)[::-1]
        *cleared, in_time = first_passage(self.queue, 0, [*tries, horizon], "virtual", start)[:, 0]
        end = tries[min(int(np.searchsorted(cleared, 0.98)), len(tries) - 1)]
        minutes = axes.covering(0, end / 60, 60)
        chances = first_passage(self.queue, list(levels.values()), 60 * minutes, "virtual", start)
        table = pd.DataFrame(100 * chances, pd.Index(minutes, name=_HORIZON), list(levels))
        return table.reset_index(), float(in_time)
