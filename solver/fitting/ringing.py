"""Ringing: the part of a wait that callers have even when an agent is free."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import ndimage

from ..model.checks import Array, Flags
from . import log

NEIGHBOURS = 5  # on each side of a call, whose waits say whether there was a queue
FEWEST_QUIET = 30
LONGEST, WIDEST = 30, 10  # seconds: the median ring time, and the span of the middle half


@dataclass(frozen=True)
class Ringing:
    """The ring `times` that were seen, with their `shares`, and the share of calls lost."""

    times: tuple[float, ...] = (0.0,)
    shares: tuple[float, ...] = (1.0,)
    abandonment: float = 0.0

    @property
    def time(self) -> float:
        """The mean ring time."""
        return float(np.dot(self.times, self.shares))


def ringing_in_log(calls: pd.DataFrame) -> Ringing:
    """The waits of the calls that came in the quietest fifth of the log, if they are not 0.

    A call is chosen by its neighbours' waits, since choosing it by its own would shorten them.
    """
    if "arrival" not in calls:
        return Ringing()
    order = np.argsort(log.clock(calls), kind="stable")
    wait = log.durations(calls, "wait")[order]
    answered, abandoned = (flags[order][~np.isnan(wait)] for flags in log.outcomes(calls))
    wait = wait[~np.isnan(wait)]
    if answered.sum() < 5 * FEWEST_QUIET:
        return Ringing()
    around = np.arange(-NEIGHBOURS, NEIGHBOURS + 1) != 0
    longest = ndimage.maximum_filter(wait, footprint=around)
    quiet = longest <= np.quantile(longest, 0.2)
    rings = wait[quiet & answered]
    if len(rings) < FEWEST_QUIET or np.mean(rings < 0.5) > 0.1:
        return Ringing()
    low, middle, high = np.quantile(rings, [0.25, 0.5, 0.75])
    # In a queue that never clears, one wait is much like the last. Ring times are independent.
    if middle > LONGEST or high - low > min(2 * np.median(np.abs(np.diff(rings))) + 1, WIDEST):
        return Ringing()
    rings = rings[rings <= high + 3 * (high - low) + 0.5]  # The others did queue.
    times, counts = np.unique(rings.round(), return_counts=True)
    early = wait <= times[-1] + 0.5
    lost = _lost(quiet, early & abandoned, early & answered)
    return Ringing(tuple(times.tolist()), tuple((counts / counts.sum()).tolist()), lost)


def _lost(quiet: Flags, early_abandons: Flags, free: Flags) -> float:
    """Early abandons are a share of the calls that found an agent free, and another share of those
    that queued. The quiet calls and the rest give two equations for the two."""
    queued = ~free & ~early_abandons
    counts = np.array(
        [
            [(kind & part).sum() for kind in (free, queued, early_abandons)]
            for part in (quiet, ~quiet)
        ]
    )
    odds = np.clip(np.linalg.lstsq(counts[:, :2], counts[:, 2])[0][0], 0, 1)
    return float(odds / (1 + odds))


def before_ringing(calls: pd.DataFrame, ringing: Ringing) -> pd.DataFrame:
    """The log's waits in the queue alone. A call that was lost as it rang counts as answered,
    because its caller held on until an agent was free."""
    if not ringing.time:
        return calls
    wait, (answered, abandoned) = log.durations(calls, "wait"), log.outcomes(calls)
    early, rung = wait <= ringing.times[-1] + 0.5, answered.copy()
    for part in (early, ~early & ~np.isnan(wait)):
        rows = np.flatnonzero(abandoned & part)
        due = (answered & part).sum() * ringing.abandonment / (1 - ringing.abandonment)
        rung[rows[np.linspace(0, len(rows) - 1, min(round(due), len(rows))).astype(int)]] = True
    # If nobody ever leaves that soon, the time comes before the queue, as a greeting does.
    greeting = abandoned.sum() >= 50 and not (wait[abandoned] < ringing.times[0]).any()
    shorter: Array = np.maximum(wait - round(ringing.time), 0)
    wait = np.where(rung, np.where(early, 0, shorter), shorter if greeting else wait)
    return pd.DataFrame({"wait": wait, "answered": rung, "abandoned": abandoned & ~rung})


def ringing_in_report(table: pd.DataFrame) -> Ringing:
    """The floor on which the ASA of many intervals rests, if that is above 0."""
    if "actual_asa" not in table or "actual_service_level" not in table:
        return Ringing()
    easy = table[(table["actual_service_level"] >= 0.97) & (table["calls"] >= 5)]
    if (asa := easy["actual_asa"].dropna()).size < FEWEST_QUIET:
        return Ringing()
    low, floor, high = asa.quantile([0.05, 0.2, 0.35])
    if not 1 <= floor <= LONGEST or high - low > 0.25 * floor:
        return Ringing()
    idle = (
        easy[easy["actual_asa"] <= high].reindex(columns=["calls", "actual_abandonment"]).dropna()
    )
    lost = np.average(idle["actual_abandonment"], weights=idle["calls"]) if len(idle) else 0
    return Ringing((float(floor),), (1.0,), float(lost))
