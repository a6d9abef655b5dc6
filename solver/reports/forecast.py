"""A forecast of calls, or totals that were spread, as the Forecast page's tables."""

import datetime
from collections.abc import Sequence

import pandas as pd

from ..forecasting import Forecast, Spread
from ..forecasting.forecast import combined
from ..forecasting.notes import REASONS
from ..workspace.demand import CentreDemand, typed_totals
from .measures import MEASURES, headed


class Outlook:
    """A result of `forecast_calls` or `spread_totals`, as tables with a planner's headers.

    Attributes:
        table: The intervals to plan from, with calls to a hundredth and whole seconds.
        calls: Their sum.
        daily: Their sum by date.
        weeks: The first day of each of their weeks.
    """

    def __init__(self, found: Forecast | Spread) -> None:
        self.found, self.forecast = found, found if isinstance(found, Forecast) else None
        self.table = found.table.round({"calls": 2, "low": 2, "high": 2, "handle_time": 0})
        self.queues = sorted(self.table["queue"].unique())
        self.calls = float(self.table["calls"].sum())
        self.daily = self.table.groupby(self.table["start"].dt.normalize())["calls"].sum()
        self._week = (self.table["start"] - self.daily.index[0]).dt.days // 7
        self.weeks = [self.daily.index[0] + pd.Timedelta(weeks=n) for n in self._week.unique()]

    @staticmethod
    def typed(first: datetime.date, period: str, calls: Sequence[float]) -> pd.DataFrame:
        """The totals of each "day", "week" or "month" in turn, as `spread_totals` takes them."""
        return typed_totals(first, period, calls)

    def intervals(self, queue: str | None = None, week: int = 0) -> pd.DataFrame:
        """Every interval, or those of one queue in one of `weeks`."""
        return headed(self.table if queue is None else self.rows(queue, week))

    def rows(self, queue: str, week: int) -> pd.DataFrame:
        """The rows of `table` for one queue in one of `weeks`."""
        wanted = (self.table["queue"] == queue) & (self._week == self._week.unique()[week])
        return self.table[wanted]

    def grid(self) -> pd.DataFrame:
        """Times down and days across: each queue's calls, with 0 while closed, then its AHT."""
        start, blocks = self.table["start"], []
        rows = self.table.assign(Time=start.dt.strftime("%H:%M"), day=start.dt.normalize())
        for queue, own in rows.groupby("queue"):
            calls, times = (
                own.pivot(index="Time", columns="day", values=each).reindex(
                    columns=self.daily.index
                )
                for each in ("calls", "handle_time")
            )
            blocks.append(calls.fillna(0).assign(Queue=queue, Figure="Calls"))
            if times.count().sum():
                blocks.append(times.assign(Queue=queue, Figure="AHT (s)"))
        labels = ["Queue", "Figure", "Time"]
        grid = pd.concat(blocks).reset_index()[[*labels, *self.daily.index]]
        return grid.set_axis([*labels, *(f"{day:%a %Y-%m-%d}" for day in self.daily.index)], axis=1)

    def days(self, queue: str) -> pd.DataFrame:
        """One queue's calls by day: the history's, if there is one, and then the coming days'."""
        if self.forecast is None:
            own = _of(queue, self.table)
            totals = own.groupby(own["start"].dt.normalize().rename("Date"))["calls"].sum()
            return totals.rename("Forecast").reset_index()
        past, coming = _of(queue, self.forecast.past), _of(queue, self.forecast.days)
        past = past.assign(set_aside=past["set_aside"].map(REASONS)).drop(columns="usual")
        parts = (
            past.rename(columns={"calls": "History"}),
            coming.rename(columns={"calls": "Forecast"}),
        )
        headers = {key: measure.header for key, measure in MEASURES.items()}
        return pd.concat(parts, ignore_index=True).rename(columns=headers)

    @staticmethod
    def set_aside(forecast: Forecast) -> pd.DataFrame:
        """The past days that were not learnt from, and why."""
        days = forecast.past[forecast.past["set_aside"] != ""]
        days = days.assign(set_aside=days["set_aside"].map(REASONS), date=days["date"].dt.date)
        return headed(days.round({"usual": 0}))

    @staticmethod
    def backtest(forecast: Forecast, queue: str) -> pd.DataFrame:
        """For each week of one queue's backtest, the absolute errors as a share of the calls."""
        rows = _of(queue, forecast.backtest)
        day = rows["start"].dt.normalize()
        first = day.max() - pd.to_timedelta((day.max() - day).dt.days // 7 * 7 + 6, "D")
        names = {"forecast": "Forecast (%)", "four_week_mean": "Four-week mean (%)"}
        misses = rows[list(names)].sub(rows["calls"], axis=0).abs().groupby(first).sum()
        calls = rows["calls"].groupby(first).sum()
        shares = 100 * misses.div(calls, axis=0)[calls > 0]
        return shares.rename(columns=names).rename_axis("Week from").reset_index()


def _of(queue: str, table: pd.DataFrame) -> pd.DataFrame:
    return table[table["queue"] == queue].drop(columns="queue")


def outlook_of(demand: CentreDemand, team: str | None = None) -> Outlook:
    """One team's part of a demand, with its own forecast's error and backtest, or all of it."""
    if team in demand.forecasts:
        return Outlook(demand.forecasts[str(team)])
    if team is None and demand.forecasts:
        return Outlook(combined(demand.forecasts, demand.left_out))
    rows = demand.stored.table if team is None else demand.of(team)
    return Outlook(Spread(rows.drop(columns="rostered", errors="ignore"), list(demand.notes)))
