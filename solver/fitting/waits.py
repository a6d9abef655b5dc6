"""A log's waits as counts, which is all that the figures and the patience fits need."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..history import calls
from ..history.calls import CannotTell
from ..history.waits import ABANDONED, ANSWERED, call_waits
from ..model.checks import Array
from .ringing import before_ringing, ringing_in_log


@dataclass(frozen=True)
class WaitCounts:
    """For each distinct wait, from 0 up, how many calls ended there and how.

    Where an outcome's calls lack some waits, its known waits stand for them too. Leaving those
    calls out would change the share of that outcome.
    """

    times: Array
    answered: Array
    abandoned: Array
    cut_off: Array  # ended by the system
    missing: int


@dataclass(frozen=True)
class Cells:
    """The waits of the callers who found no free agent, as intervals of true time.

    A wait recorded as `times[i]` lay within half of `widths[i]` of it. The first cell is at 0.
    """

    times: Array
    widths: Array
    abandoned: Array
    censored: Array  # still waiting when they were answered or cut off


def waits_of(table: pd.DataFrame) -> pd.DataFrame:
    """The waits of a table from `read_calls`, with the columns of those in a log's summary."""
    calls.require_calls(table)
    return call_waits(table)


def count_waits(waits: pd.DataFrame) -> WaitCounts:
    """Add up a log's waits by length and outcome.

    Raises `CannotTell` if most answered calls, or most abandoned ones, have no wait.
    """
    wait, outcome, weight = (waits[name].to_numpy() for name in ("wait", "outcome", "calls"))
    known = ~np.isnan(wait)
    codes, times = pd.factorize(np.append(0, wait[known]), sort=True)

    def counts(which: np.ndarray, needed_as: str | None) -> Array:
        count = np.bincount(codes[1:], (weight * which)[known], len(times)).astype(float)
        total = int(weight[which].sum())
        if needed_as and count.sum() < total / 2:
            raise CannotTell(
                f"The log gives no wait for {total - count.sum():,.0f} of its {total:,} "
                f"{needed_as} calls, so it cannot tell how long callers wait before they hang up."
            )
        if not count.any():
            count[0] = total  # says nothing about patience, as is right
        return count * (total / max(count.sum(), 1))

    return WaitCounts(
        times=np.asarray(times),
        answered=counts(outcome == ANSWERED, "answered"),
        abandoned=counts(outcome == ABANDONED, "abandoned"),
        cut_off=counts(~np.isin(outcome, (ANSWERED, ABANDONED)), None),
        missing=int(weight[~known].sum()),
    )


def queued_waits(waits: pd.DataFrame) -> WaitCounts:
    """The same for the time in the queue, which is what tries a caller's patience."""
    return count_waits(before_ringing(waits, ringing_in_log(waits)))


def delayed_cells(waits: WaitCounts) -> Cells:
    """Cells as wide as the log's rounding, or as three significant digits if that is wider."""
    unit = rounding(waits)
    digits = 10 ** (np.floor(np.log10(np.maximum(waits.times, unit))) - 2)
    widths = np.maximum(digits, unit)
    rounded = ((waits.times / widths).round() * widths).round(3)
    times, last, cell = np.unique(rounded[::-1], return_index=True, return_inverse=True)
    abandoned = np.bincount(cell[::-1], waits.abandoned).astype(float)
    censored = np.bincount(cell[::-1], waits.answered + waits.cut_off).astype(float)
    # Most calls answered "at 0" found a free agent and had no chance to balk. A few did queue,
    # for under half a unit: about half as many as were answered after one unit.
    censored[0] = min(censored[0], censored[times == unit].sum() / 2)
    return Cells(times, widths[::-1][last], abandoned, censored)


def rounding(waits: WaitCounts) -> float:
    """The unit in which the waits were recorded, from a millisecond up."""
    if len(waits.times) == 1:
        return 1.0
    unit = max(int(np.gcd.reduce((waits.times * 1000).round().astype(np.int64))), 1)
    # A few waits can share a factor by chance; many, and of several lengths, cannot.
    many = (waits.answered + waits.abandoned)[1:].sum() >= 30 and len(waits.times) > 3
    return (unit if many else np.gcd(unit, 1000)) / 1000
