"""What a link to Day plan asks for, and the parts of its forecast."""

from dataclasses import replace
from typing import NamedTuple

import pandas as pd

from ..errors import Refusal
from ..evaluation.goals import working_days
from ..evaluation.targets import Targets
from ..model.queue import Queue
from ..planning.day import outlasts_intervals
from ..scenario import Scenario, StoredForecast


class Part(NamedTuple):
    """One queue's day, or all its days if `day` is None."""

    queue: str
    day: pd.Timestamp | None = None
    begins: str = "00:00"

    def of(self, table: pd.DataFrame) -> pd.DataFrame:
        """Its rows in a forecast or a plan."""
        rows = table[table["queue"] == self.queue]
        return rows if self.day is None else rows[working_days(rows, self.begins) == self.day]


class DayRequest(NamedTuple):
    """All that a plan depends on. `queue` gives the patience and the arrival pattern, and the
    handle time of the `untimed` intervals, for which the forecast has none."""

    forecast: StoredForecast
    volume: float
    queue: Queue
    targets: Targets
    shrinkage: float
    floor: float | None
    day_begins: str
    untimed: int
    forecast_error: float = 0
    fractions: str = "none"  # or they count in the "roster", or in "all" counts
    carry_over: bool = False

    @classmethod
    def of(cls, scenario: Scenario, forecast: StoredForecast | None = None) -> "DayRequest":
        """The request in a link to Day plan, with its own forecast unless another is given."""
        asked = scenario.settings
        forecast = forecast or asked["forecast"] or StoredForecast.sample("day")
        if not isinstance(forecast, StoredForecast):
            raise Refusal("The link's forecast was too large for it, so one must be given.")
        given = forecast.table["handle_time"].where(lambda times: times > 0)
        untimed = int((given.isna() & (forecast.table["calls"] > 0)).sum())
        # What a plan does not use is fixed, so that changing it gives an equal request.
        aht = scenario.aht if untimed or given.isna().all() else float(given.mean())
        queue = replace(scenario, calls=600.0, agents=1, aht=aht).queue
        floor, begins = None, "00:00"
        if asked["goal"] == "day":
            floor, begins = asked["floor"], asked["day_begins"]
        goals = scenario.targets, scenario.shrinkage, floor, begins
        return cls(
            forecast,
            asked["volume"],
            queue,
            *goals,
            untimed,
            asked["forecast_error"],
            asked["fractions"],
            asked.get("carry_over") == "yes",
        )

    @property
    def plans_carry_over(self) -> bool:
        """Whether carry-over chooses the agents. With some options it can only score them."""
        others = self.floor is not None or self.fractions == "all" or self.forecast_error
        return self.carry_over and not others

    @property
    def rushes_slow_work(self) -> bool:
        """Whether each interval must clear its own calls, though the target lets them wait."""
        return not self.plans_carry_over and outlasts_intervals(self.forecast.table, self.targets)

    @property
    def splits_a_night(self) -> bool:
        """Whether a day's target ends while calls are coming, in a queue that closes at times."""
        table = self.forecast.table
        for _, rows in table[table["calls"] > 0].groupby("queue") if self.floor is not None else ():
            runs_on = (rows["start"].diff().dt.total_seconds() <= rows["seconds"].shift())[1:]
            new_day = working_days(rows, self.day_begins).diff()[1:] > pd.Timedelta(0)
            closes = not runs_on.all() or rows["seconds"].sum() < 86_400
            if closes and (runs_on & new_day).any():
                return True
        return False

    def days(self, queue: str) -> list[Part]:
        """One queue's days, in order."""
        dates = working_days(Part(queue).of(self.forecast.table), self.day_begins).unique()
        return [Part(queue, date, self.day_begins) for date in dates]
