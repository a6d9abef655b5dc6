"""A forecast cut into slots, in none of which anybody starts, stops or takes a break."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from .. import limits
from ..errors import Refusal
from ..model import intervals
from ..model.queue import Queue
from .kinds import DAY

_HOUR = 3600


class Slots(NamedTuple):
    """`table` is a table of intervals, and `times` has their starts in seconds from `midnight`.

    If the forecast repeats, `period` is the seconds after which it does so, and otherwise 0.
    """

    table: pd.DataFrame
    times: np.ndarray
    midnight: pd.Timestamp
    period: int

    @property
    def busy(self) -> np.ndarray:
        """Whether each slot has calls."""
        return self.table["calls"].to_numpy() > 0

    @property
    def one_day(self) -> bool:
        """Whether they all start within 24 hours."""
        return bool(np.ptp(self.times) < DAY)

    def laps(self) -> list[np.ndarray]:
        """The times, and the same moments in the periods before and after."""
        return [self.times + lap for lap in sorted({-self.period, 0, self.period})]


def cut(table: pd.DataFrame, queue: Queue, step: int, repeats: bool) -> Slots:
    """Cut the intervals wherever the clock passes a multiple of `step`. Calls are shared evenly."""
    seconds, _, handle = intervals.demand(table, queue)
    if table.empty:
        raise Refusal("The forecast has no intervals.")
    if "queue" in table and table["queue"].nunique() > 1:
        raise Refusal("The forecast has several queues. Schedule one at a time.")
    starts = intervals.starts(table).dt.tz_localize(None)
    midnight = starts.min().normalize()
    begin = (starts - midnight).dt.total_seconds().to_numpy()
    end = begin + seconds
    days = np.ceil((end.max() - begin.min()) / DAY)
    limits.enforce("days in one schedule", days, limits.SHIFT_DAYS)
    _refuse_overlaps(begin, end)
    pieces = (np.ceil(end / step) - begin // step).astype(int)
    limits.enforce("intervals, once cut to fit the shifts", pieces.sum(), limits.SHIFT_SLOTS)
    row = np.repeat(np.arange(len(table)), pieces)
    nth_piece = np.arange(len(row)) - (pieces.cumsum() - pieces)[row]
    grid = (begin[row] // step + nth_piece) * step
    times = np.maximum(grid, begin[row])
    lengths = np.minimum(grid + step, end[row]) - times
    slots = pd.DataFrame(
        {
            "start": midnight + pd.to_timedelta(times, "s"),
            "seconds": lengths,
            "calls": intervals.column(table, "calls")[row] * (lengths / seconds[row]),
            "handle_time": handle[row],
            "row": row,
        }
    )
    if "queue" in table:
        slots["queue"] = table["queue"].iloc[0]
    period = DAY if days == 1 else 7 * DAY
    return Slots(slots, times, midnight, period if repeats else 0)


def _refuse_overlaps(begin: np.ndarray, end: np.ndarray) -> None:
    """Only one of the small hours may come twice, as it does when the clocks go back."""
    order = begin.argsort(kind="stable")
    begin, end = begin[order], end[order]
    twice = np.maximum(end[:-1] - begin[1:], 0)
    if twice.sum() > _HOUR or twice[begin[1:] % DAY >= 4 * _HOUR].any():
        row = order[1:][twice > 0][0]
        raise Refusal(f"Row {row + 1} overlaps another interval. Each time must come only once.")
