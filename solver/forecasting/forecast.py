"""The forecast of every queue, with its band and its backtest."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from .. import limits, work
from ..errors import Refusal
from ..history.days import Days, midnights
from ..history.history import History
from ..history.moving_back import MOVED_BACK
from ..history.selection import Date
from ..model import checks
from ..model.checks import Counts
from ..model.intervals import weekday
from .backtest import band, run_backtest, slot_variance, total_variance, volume_variance
from .marks import Marks, marks_of
from .notes import by_queue, describe, unused_marks
from .prediction import Past, predict, study
from .queues import history_of, in_order, queues_of

SILENT_DAYS = 28  # after which a queue is taken to have closed
NO_RECENT_CALLS = "The history has no calls in its last four weeks."
TOO_SHORT = "A forecast needs at least two weeks of history."


@dataclass(frozen=True, eq=False)
class Forecast:
    """Every table has a column `queue`. `low` and `high` are an 80% band of the calls."""

    table: pd.DataFrame  # the coming intervals: start, seconds, calls, handle_time, low, high
    days: pd.DataFrame  # their totals: date, calls, low, high
    past: pd.DataFrame  # the open days: date, calls, usual, and set_aside, a reason or ""
    backtest: pd.DataFrame  # past intervals: start, seconds, calls, forecast, four_week_mean
    forecast_error: float  # of a day's true volume, as a coefficient of variation
    notes: list[str]

    def miss(self, column: str = "forecast") -> float:
        """The absolute errors of a column of the backtest, over its calls."""
        calls = self.backtest["calls"]
        return float((self.backtest[column] - calls).abs().sum() / calls.sum())


def forecast_calls(
    history: pd.DataFrame,
    days: int,
    *,
    special: Iterable[Date] = (),
    scale: Mapping[Date, float] | None = None,
) -> Forecast:
    """The calls and handle time of each open interval, for the `days` after the history's last.

    Args:
        history: A table from `read_intervals` or `read_calls`, of two weeks or more.
        days: How many days to forecast, closed ones included.
        special: Dates. Past ones are not learnt from, and coming ones differ from the usual as the
            past ones did.
        scale: A factor for the usual calls of some coming dates. 0 closes one.

    Returns:
        A `Forecast` of each queue, whose `table` can be planned as it is. Its handle times are in
        seconds. A queue with too little history is left out, and the `notes` say so.

    Example:
        >>> import pandas as pd
        >>> from solver import forecast_calls
        >>> starts = pd.date_range("2026-03-02", periods=14 * 24, freq="h")
        >>> history = pd.DataFrame({"start": starts, "seconds": 3600, "calls": 50})
        >>> forecast_calls(history, 2, scale={"2026-03-17": 1.5}).days[["date", "calls"]]
                date   calls
        0 2026-03-16  1200.0
        1 2026-03-17  1800.0
    """
    days = _checked_days(days)
    return combined(*forecast_queues(history_of(history), days, special=special, scale=scale))


def forecast_queues(
    history: History,
    days: int,
    *,
    special: Iterable[Date] = (),
    scale: Mapping[Date, float] | None = None,
) -> tuple[dict[str, Forecast], dict[str, str]]:
    """Each queue's own forecast for the same coming days, and why each of the others has none.

    The arguments are those of `forecast_calls`. A queue that is closed on all those days has a
    forecast without intervals.
    """
    days, marks = _checked_days(days), marks_of(special, scale)
    try:
        queues = queues_of(history)
    except limits.TooLarge:
        raise
    except Refusal as refusal:
        return {}, dict.fromkeys(history.queues, str(refusal))
    coming = next(iter(queues.values())).day[-1] + 1 + np.arange(days)
    forecasts, reasons = {}, {}
    for done, (name, own) in enumerate(queues.items()):
        try:
            with work.stage(done / len(queues), (done + 1) / len(queues)):
                forecast = _one_queue(name, own, coming, marks)
            moved = [MOVED_BACK] if name in history.moved_queues else []
            notes = forecast.notes + moved + unused_marks(marks, coming)
            forecasts[name] = replace(forecast, notes=notes)
        except Refusal as refusal:
            reasons[name] = str(refusal)
    for name in history.queues:
        if name not in queues:
            reasons[name] = NO_RECENT_CALLS
    return forecasts, reasons


def combined(forecasts: Mapping[str, Forecast], reasons: Mapping[str, str]) -> Forecast:
    """Several queues' forecasts as one, whose notes give the `reasons` for those left out.

    Raises `Refusal` if there is no forecast, or no open interval in any.
    """
    if not forecasts:
        raise Refusal(next(iter(reasons.values()), "There is no queue to forecast."))
    parts = list(forecasts.values())
    table = in_order(part.table for part in parts)
    if table.empty:
        raise Refusal("The centre is closed on all the days to forecast.")
    weights = [part.table["calls"].sum() + 1e-9 for part in parts]
    variance = np.average([part.forecast_error**2 for part in parts], weights=weights)
    notes = {name: forecast.notes for name, forecast in forecasts.items()}
    notes |= {name: [f"Left out. {reason}"] for name, reason in reasons.items()}
    return Forecast(
        table=table,
        days=in_order((part.days for part in parts), "date"),
        past=in_order((part.past for part in parts), "date"),
        backtest=in_order(part.backtest for part in parts),
        forecast_error=float(np.sqrt(variance)),
        notes=by_queue(dict(sorted(notes.items()))),
    )


def _checked_days(days: int) -> int:
    return checks.whole("number of days to forecast", days, 1, limits.FORECAST_DAYS)


def _one_queue(name: str, days: Days, coming: Counts, marks: Marks) -> Forecast:
    _require_history(days)
    past = study(days, marks)
    test = run_backtest(past)
    if past.weeks <= 1 or not test.calls[test.ordinary].any():
        raise Refusal(f"{TOO_SHORT} This one has too few ordinary days.")
    week_ahead = coming[0] + np.arange(max(len(coming), 7))
    found, shown = predict(past, week_ahead), slice(len(coming))
    calls, is_open = found.calls[shown], found.open[shown]
    # The backtest measures a week ahead, and the model says how much less is known further on.
    variance = found.level.variance if found.level else np.zeros(len(week_ahead))
    first_week = past.working[weekday(week_ahead[:7])]
    further = (variance - variance[:7][first_week].mean()).clip(0)
    further[:7] = 0
    further, total, working = further[shown], calls.sum(axis=1), is_open.any(axis=1)
    low, high = band(calls, slot_variance(test, calls) + further[:, None])
    columns = {"calls": calls, "handle_time": found.handle_time[shown]}
    totals = pd.DataFrame({"date": midnights(coming), "queue": name, "calls": total})
    totals["low"], totals["high"] = band(total, total_variance(test) + further)
    tested = {"calls": test.calls, "forecast": test.forecast, "four_week_mean": test.four_week_mean}
    extra = np.average(further, weights=total + 1e-9)
    return Forecast(
        table=days.rows(coming, is_open, **columns, queue=name, low=low, high=high),
        days=totals.loc[np.flatnonzero(working)].reset_index(drop=True),
        past=_past_days(name, past),
        backtest=days.rows(test.day, test.known, queue=name, **tested),
        forecast_error=float(np.sqrt(volume_variance(test, days.offsets) + extra)),
        notes=describe(past, found, test, coming),
    )


def _require_history(days: Days) -> None:
    """Two weeks of a centre that closes at weekends may span only twelve days."""
    heard = days.day[(days.calls > 0).any(axis=1)]
    lacking = days.day[-1] - np.arange(len(days.day), 14)
    if not len(heard) or days.day[-1] - heard[-1] >= SILENT_DAYS:
        raise Refusal(NO_RECENT_CALLS)
    if len(days.day) < 10 or np.isin(weekday(lacking), weekday(heard)).any():
        raise Refusal(f"{TOO_SHORT} This one covers {len(days.day)} of the 14 days.")


def _past_days(name: str, past: Past) -> pd.DataFrame:
    days, cleaned = past.days, past.cleaned
    counted = (days.calls >= 0).any(axis=1)
    columns = {
        "date": midnights(days.day),
        "queue": name,
        "calls": np.where(counted, np.nansum(days.calls, axis=1), np.nan),
        "usual": cleaned.usual,
        "set_aside": cleaned.reason,
    }
    return pd.DataFrame(columns)[past.working[days.weekdays]].reset_index(drop=True)
