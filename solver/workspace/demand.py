"""The intervals to plan: forecast from the history, spread from totals, or given whole."""

import datetime
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Literal

import pandas as pd

from ..caching import cached_property
from ..errors import Refusal
from ..forecasting.forecast import TOO_SHORT, Forecast, combined, forecast_queues
from ..forecasting.totals import spread_over
from ..frozen import FrozenTable
from ..history.average_day import average_day
from ..history.history import History
from ..history.pooling import add_up
from ..records import DEFAULT_QUEUE
from ..records.times import is_placeholder
from ..scenario.forecast import StoredForecast
from . import edits
from .inputs import Given
from .teams import Team, teams_of

Special = tuple[tuple[datetime.date, float | None], ...]

_PERIODS = {"day": {"days": 1}, "week": {"days": 7}, "month": {"months": 1}}
_FORTNIGHT = 14


@dataclass(frozen=True, eq=False)
class CentreDemand:
    """`stored` has every team's intervals, with the team's name as their `queue`.

    A forecast from the history has each team's `forecasts`, and the reason for each team that is
    `left_out`. `edited` has the column of each cell that the planner has typed over.
    """

    stored: StoredForecast
    method: Literal["forecast", "average day", "totals", "given"]
    notes: Sequence[str] = ()
    forecasts: dict[str, Forecast] = field(default_factory=dict)
    left_out: dict[str, str] = field(default_factory=dict)
    edited: Sequence[str] = ()

    @cached_property
    def teams(self) -> tuple[str, ...]:
        """The teams, the busiest first."""
        calls = self.stored.table.groupby("queue")["calls"].sum()
        return tuple(calls.sort_values(ascending=False, kind="stable").index)

    @property
    def calls(self) -> float:
        """Of all the teams."""
        return float(self.stored.table["calls"].sum())

    def of(self, team: str) -> pd.DataFrame:
        """One team's intervals, under their numbers in the whole table."""
        table = self.stored.table
        return table[table["queue"] == team]


def from_history(teams: History, days: int, special: Special, whose: str) -> CentreDemand:
    """Each team's coming days. A history that is too short to forecast gives its average day."""
    forecasts, reasons = forecast_queues(teams, days, **marks(special))
    too_short = any(reason.startswith(TOO_SHORT) for reason in reasons.values())
    if not forecasts and (too_short or len(teams.days) < _FORTNIGHT):
        table = _on_the_next_open_day(average_day(teams), teams.days.index[teams.days > 0])
        stored = StoredForecast(_rounded(table), f"the average day of {whose} history")
        return CentreDemand(stored, "average day")
    whole = combined(forecasts, reasons)
    stored = StoredForecast(_rounded(whole.table), f"{whose} forecast")
    return CentreDemand(stored, "forecast", whole.notes, forecasts, reasons)


def from_totals(
    totals: FrozenTable, history: History | None, pools: tuple[Team, ...], special: Special
) -> CentreDemand:
    """Totals, spread as the planner's history runs, or else as a simulated week does."""
    named = set(totals.table.get("queue", ())) - {DEFAULT_QUEUE}
    if history is not None and not named & set(history.queues):
        history = history.grouped(teams_of(history.queues, pools))
    spread = spread_over(totals.table, history, **marks(special))
    source = "your totals" if history is not None else "your totals, spread like a simulated week"
    stored = StoredForecast(_rounded(_by_team(spread.table, pools)), source)
    return CentreDemand(stored, "totals", spread.notes)


def from_intervals(given: Given, pools: tuple[Team, ...]) -> CentreDemand:
    """The planner's own forecast."""
    return CentreDemand(StoredForecast(_by_team(given.rows.table, pools), given.name), "given")


def with_edits(demand: CentreDemand, typed: FrozenTable, source: str) -> CentreDemand:
    """With the cells that the planner has typed over this source's forecast."""
    table, columns = edits.applied(typed, source, demand.stored.table)
    if not columns:
        return demand
    name = demand.stored.source
    if set(columns) != {"rostered"}:
        name += " (edited)"
    return replace(demand, stored=StoredForecast(table, name), edited=columns)


def typed_totals(first: datetime.date, period: str, calls: Sequence[float]) -> pd.DataFrame:
    """The totals of each "day", "week" or "month" in turn, as `spread_totals` takes them."""
    begin = pd.Timestamp(first.replace(day=1) if period == "month" else first)
    step = pd.DateOffset(**_PERIODS[period])  # type: ignore[arg-type]
    edges = pd.date_range(begin, periods=len(calls) + 1, freq=step)
    days = (edges[1:] - edges[:-1]).days
    return pd.DataFrame({"start": edges[:-1], "days": days, "calls": list(calls)})


def marks(special: Special) -> dict:
    """The planner's days as the keywords `special` and `scale` of a forecast."""
    return {
        "special": [date for date, factor in special if factor is None],
        "scale": {date: factor for date, factor in special if factor is not None},
    }


def _by_team(table: pd.DataFrame, pools: tuple[Team, ...]) -> pd.DataFrame:
    teams = teams_of(list(table["queue"].unique()), pools)
    pooled = {name: queues for name, queues in teams.items() if queues != (name,)}
    return add_up(table, pooled) if pooled else table


def _rounded(table: pd.DataFrame) -> pd.DataFrame:
    """More digits would mean nothing, and would not fit in a link."""
    if table.empty:
        raise Refusal("The history has no calls to plan from.")
    return table.round({"calls": 2, "handle_time": 0})


def _on_the_next_open_day(day: pd.DataFrame, past: pd.Index) -> pd.DataFrame:
    """An average day, moved to the first date after the history that has one of its weekdays."""
    dates = pd.DatetimeIndex(past)
    if is_placeholder(dates[0]):
        return day
    coming = pd.date_range(dates[-1], periods=8)[1:]
    first = coming[coming.day_of_week.isin(dates.day_of_week)][0]
    return day.assign(start=first + (day["start"] - day["start"].dt.normalize()))
