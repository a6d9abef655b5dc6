"""One queue's history as a row for each day and a column for each time of day."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from .. import limits
from ..model.checks import Array, Counts, Flags
from ..model.intervals import DAY

FEW = 4  # With no more calls than this due, it is no surprise if none came.


@dataclass(frozen=True)
class Days:
    """Every day from the first to the last. The tables are indexed [day, slot]."""

    day: Counts  # since 1970
    offsets: Array  # of each slot from midnight, in seconds
    seconds: float  # in a slot
    calls: Array  # NaN where the history does not say
    listed: Flags  # whether the history has a row, if only one with an empty cell
    handle_time: Array

    def part(self, which: Flags) -> "Days":
        """Some of the days."""
        tables = ("day", "calls", "listed", "handle_time")
        return replace(self, **{name: getattr(self, name)[which] for name in tables})


def ratio(above: Array | float, below: Array, otherwise: Array | float = 0.0) -> Array:
    """A quotient, or `otherwise` where there is nothing to divide by."""
    return np.where(below > 0, above / np.where(below > 0, below, 1), otherwise)


def lay_out(rows: pd.DataFrame, last_day: int) -> Days:
    """Slots as long as the latest rows, whose `start` is in seconds since 1970.

    Shorter rows are added up and longer ones divided. The hour that comes twice when the clocks go
    back is averaged.
    """
    latest = rows[rows["start"] > rows["start"].max() - 7 * DAY]
    width = float(latest["seconds"].mode().iloc[-1])
    phase = (latest["start"] % DAY % width).mode().iloc[0]
    first, slots = int(rows["start"].min() // DAY), int(np.ceil(DAY / width))
    limits.enforce("intervals in a day", slots, limits.DAY_INTERVALS)
    pieces = np.maximum(np.round(rows["seconds"].to_numpy() / width), 1).astype(int)
    limits.enforce("intervals in a history, once they are cut", pieces.sum(), limits.FILE_ROWS)
    start, seconds, calls, handle_time = (
        np.repeat(rows[name].to_numpy(float), pieces)
        for name in ("start", "seconds", "calls", "handle_time")
    )
    start += width * (np.arange(len(start)) - np.repeat(np.cumsum(pieces) - pieces, pieces))
    calls, seconds = calls / np.repeat(pieces, pieces), seconds / np.repeat(pieces, pieces)
    cell = (start // DAY - first) * slots + np.maximum(start % DAY - phase, 0) // width
    size = (last_day + 1 - first) * slots

    def added(values: Array) -> Array:
        return np.bincount(cell.astype(int), values, size).astype(float).reshape(-1, slots)

    covered, timed = added(seconds) / width, np.nan_to_num(calls) * (handle_time > 0)
    return Days(
        day=np.arange(first, last_day + 1),
        offsets=phase + width * np.arange(slots),
        seconds=width,
        calls=np.where(covered > 0, added(calls) / np.maximum(covered, 1), np.nan),
        listed=covered > 0,
        handle_time=ratio(added(timed * np.nan_to_num(handle_time)), added(timed), np.nan),
    )
