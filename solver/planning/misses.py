"""Where given agents miss a goal. A plan, a roster and shifts are all counted here."""

from dataclasses import dataclass

import pandas as pd

from ..evaluation.evaluator import Evaluator
from ..evaluation.goals import Goal, working_days
from ..evaluation.targets import under_target
from ..evaluation.totals import day_totals


@dataclass(frozen=True, eq=False)
class Misses:
    """Of the `scored` intervals, which are those with calls and a known number of agents.

    `by_figure` says which targets each of them misses. Under a goal with a floor, that floor is an
    interval's service level, and `days` are those whose own is under the target.
    """

    goal: Goal
    scored: pd.DataFrame
    by_figure: pd.DataFrame
    days: list[pd.Timestamp]

    @property
    def rows(self) -> pd.DataFrame:
        """The intervals that miss any target."""
        return self.scored[self.by_figure.any(axis=1)]

    @property
    def count(self) -> int:
        """How many intervals miss any target."""
        return len(self.rows)


def find_misses(service: pd.DataFrame, evaluator: Evaluator, goal: Goal) -> Misses:
    """The misses in a table of the `service` that the evaluator gave."""
    scored = service[(service["calls"] > 0) & service["service_level"].notna()]
    days = set()
    if goal.floor is not None:
        dates = working_days(scored, goal.day_begins)
        for _, rows in scored.groupby([dates, "queue"]):
            if under_target(day_totals(rows, goal.targets)["service_level"], goal.targets):
                days.add(dates[rows.index[0]])
    return Misses(goal, scored, evaluator.misses(scored, goal.in_each_interval), sorted(days))
