"""Calls counted in short bins of open time, beside the calls that the pattern expects there."""

from dataclasses import dataclass

import numpy as np

from ..history.calendar import Calendar
from ..history.calls import CannotTell
from ..history.days import QUARTER, QUARTERS
from ..model.checks import Array, Counts, Flags
from .pattern import Pattern

WIDTHS = (5, 10, 15, 20, 30, 60, 180, 300)
MOST_BINS = 120_000  # unless even the widest gives more
FEWEST_CALLS = 20


@dataclass(frozen=True)
class Bins:
    """Counted and expected calls in equal bins, over a log's whole slots. The arrays are [bin]."""

    width: int  # seconds
    counts: Array
    expected: Array
    after_gap: Flags  # the first bin of each unbroken stretch

    @property
    def rate(self) -> float:
        """The mean calls per second."""
        return float(self.counts.mean() / self.width)

    def windows(self, size: int) -> tuple[Array, Array]:
        """Counted and expected calls in the windows of `size` bins that have no gap inside."""
        stretch: Counts = self.after_gap.cumsum()
        unbroken = stretch[size - 1 :] == stretch[: max(len(stretch) - size + 1, 0)]
        counts, expected = (np.append(0, x.cumsum()) for x in (self.counts, self.expected))
        counted, due = counts[size:] - counts[:-size], expected[size:] - expected[:-size]
        return counted[unbroken], due[unbroken]


def binned(calendar: Calendar, pattern: Pattern) -> Bins:
    """Count the calls of whole slots in bins, beside the pattern scaled to the same total."""
    whole = calendar.whole.ravel()
    slots, kept = np.flatnonzero(whole), whole[calendar.slot]
    calls = calendar.calls[kept]
    if calls.sum() < FEWEST_CALLS:
        raise CannotTell("The log has too few calls in whole quarter-hours to fit their arrivals.")
    width = _width(calendar.tick, len(slots) * QUARTER, int(calls.sum()))
    per_slot = QUARTER // width
    row = (whole.cumsum() - 1)[calendar.slot[kept]]
    counts = np.bincount(
        row * per_slot + calendar.second[kept] // width, calls, len(slots) * per_slot
    )
    x = (np.arange(per_slot) + 0.5) / per_slot - 0.5
    line = pattern.level.ravel()[slots, None] + np.outer(pattern.slope.ravel()[slots], x)
    # A line can dip to 0 at the edge of its block, where a single call would look like a flood.
    expected = np.maximum(line, 0.05 * line.mean()).ravel()
    after_gap = np.zeros((len(slots), per_slot), dtype=bool)
    after_gap[:, 0] = (
        np.diff(calendar.days.day[slots // QUARTERS] * QUARTERS + slots % QUARTERS, prepend=-9) != 1
    )
    expected *= counts.sum() / expected.sum()
    return Bins(width, counts.astype(float), expected, after_gap.ravel())


def _width(tick: int, seconds: int, calls: int) -> int:
    """The shortest bin that is whole ticks, holds a call on average, and keeps the fit quick."""
    widths = [width for width in WIDTHS if width % tick == 0] or [tick]
    return next((w for w in widths if w >= seconds / min(calls, MOST_BINS)), widths[-1])
