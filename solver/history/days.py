"""A history as a row for each day and a column for each time of day."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from .. import limits
from ..model import intervals
from ..model.checks import Array, Counts, Flags
from ..model.intervals import DAY, weekday

FEW = 4  # With no more calls than this due, it is no surprise if none came.
QUARTER = 900
QUARTERS = DAY // QUARTER


@dataclass(frozen=True)
class Days:
    """Some days, in order. The tables are indexed [day, slot]."""

    day: Counts  # since 1970
    offsets: Array  # of each slot from midnight, in seconds
    seconds: float  # in a slot
    calls: Array  # NaN where the history does not say
    listed: Flags  # whether the history has a row, if only one with an empty cell
    handle_time: Array

    @property
    def weekdays(self) -> Counts:
        """Each day's weekday, from 0 for Monday."""
        return weekday(self.day)

    @property
    def starts(self) -> Array:
        """When each slot begins, in seconds since 1970."""
        return self.day[:, None] * float(DAY) + self.offsets

    def part(self, which: Flags) -> "Days":
        """Some of the days."""
        tables = ("day", "calls", "listed", "handle_time")
        return replace(self, **{name: getattr(self, name)[which] for name in tables})

    def rows(self, day: Counts, which: Flags, **columns: Any) -> pd.DataFrame:
        """These slots on any days as a table of intervals, with a row for each of `which`
        [day, slot], and `columns` from tables with the same indices."""
        start = midnights(day)[:, None] + self.offsets.astype("timedelta64[s]")
        cells = {name: np.broadcast_to(each, which.shape)[which] for name, each in columns.items()}
        return pd.DataFrame({"start": start[which], "seconds": self.seconds} | cells)


def ratio(above: Array | float, below: Array, otherwise: Array | float = 0.0) -> Array:
    """A quotient, or `otherwise` where there is nothing to divide by."""
    return np.where(below > 0, above / np.where(below > 0, below, 1), otherwise)


def timestamps(seconds: Any) -> np.ndarray:
    """Seconds since 1970 as dates with times."""
    return np.asarray(seconds, np.int64).astype("datetime64[s]").astype("datetime64[us]")


def midnights(day: Counts) -> np.ndarray:
    """Days since 1970 as dates."""
    return timestamps(day * DAY)


def start_seconds(table: pd.DataFrame) -> Counts:
    """When each of a table's intervals begins, in seconds since 1970 by the clock on the wall."""
    return intervals.starts(table).dt.tz_localize(None).to_numpy("datetime64[s]").astype(np.int64)


def places(table: pd.DataFrame) -> tuple[Counts, Counts]:
    """Each interval's day and time of day, numbered from 0 among those that the table has."""
    day, time = np.divmod(start_seconds(table), DAY)
    return pd.factorize(day)[0], pd.factorize(time)[0]


def days_of_intervals(rows: pd.DataFrame, last_day: int) -> Days:
    """Every day of one queue's rows up to `last_day`, in slots as long as the latest rows. Their
    `start` is in seconds since 1970.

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
        # A long row on the last day may reach past its midnight.
        return np.bincount(cell.astype(int), values, size)[:size].astype(float).reshape(-1, slots)

    covered, timed = added(seconds) / width, np.nan_to_num(calls) * (handle_time > 0)
    return Days(
        day=np.arange(first, last_day + 1),
        offsets=phase + width * np.arange(slots),
        seconds=width,
        calls=np.where(covered > 0, added(calls) / np.maximum(covered, 1), np.nan),
        listed=covered > 0,
        handle_time=ratio(added(timed * np.nan_to_num(handle_time)), added(timed), np.nan),
    )


def days_of_arrivals(times: Counts, calls: Array) -> tuple[Days, Counts]:
    """The days on which `calls` came at `times`, by quarter-hour, and each time's place in a
    flattened table."""
    row, day = pd.factorize(times // DAY, sort=True)
    limits.enforce("days in a log", len(day), limits.LOG_DAYS)
    cell = row * QUARTERS + times % DAY // QUARTER
    counts = np.bincount(cell, calls, len(day) * QUARTERS).reshape(-1, QUARTERS).astype(float)
    days = Days(
        day=np.asarray(day),
        offsets=np.arange(0.0, DAY, QUARTER),
        seconds=float(QUARTER),
        calls=counts,
        listed=np.ones(counts.shape, bool),
        handle_time=np.full(counts.shape, np.nan),
    )
    return days, cell
