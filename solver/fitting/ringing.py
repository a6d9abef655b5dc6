"""Ringing: the part of a wait that callers have even when an agent is free."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..history.waits import ABANDONED, ANSWERED
from ..model.checks import Array, Counts, Flags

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


def ringing_in_log(waits: pd.DataFrame) -> Ringing:
    """The waits of the calls that came in the quietest fifth of the log, if they are not 0."""
    waits = waits[waits["wait"].notna()]
    wait, calls, quiet = (waits[name].to_numpy() for name in ("wait", "calls", "quiet"))
    answered, abandoned = (waits["outcome"].to_numpy() == each for each in (ANSWERED, ABANDONED))
    if calls[answered].sum() < 5 * FEWEST_QUIET:
        return Ringing()
    rung = quiet & answered
    if calls[rung].sum() < FEWEST_QUIET or np.average(wait[rung] < 0.5, weights=calls[rung]) > 0.1:
        return Ringing()
    low, middle, high = _quantiles(wait[rung], calls[rung], [0.25, 0.5, 0.75])
    # In a queue that never clears, one wait is much like the last. Ring times are independent.
    (change,) = _quantiles(waits["change"].to_numpy(), calls, [0.5])
    if middle > LONGEST or high - low > min(2 * change + 1, WIDEST):
        return Ringing()
    rung &= wait <= high + 3 * (high - low) + 0.5  # The others did queue.
    times, index = np.unique(wait[rung].round(), return_inverse=True)
    counts = np.bincount(index, calls[rung])
    early = wait <= times[-1] + 0.5
    lost = _lost(calls, quiet, early & abandoned, early & answered)
    return Ringing(tuple(times.tolist()), tuple((counts / counts.sum()).tolist()), lost)


def _quantiles(values: Array, counts: Counts, shares: list[float]) -> Array:
    """Those of a list that has each known value `counts` times, or 0 if none is known."""
    order = np.argsort(values)[: np.count_nonzero(~np.isnan(values))]
    if not len(order):
        return np.zeros(len(shares))
    reached = counts[order].cumsum()
    place = np.multiply(shares, reached[-1] - 1)
    below, above = (
        values[order][reached.searchsorted(whole, side="right")]
        for whole in (np.floor(place), np.ceil(place))
    )
    return below + (above - below) * (place % 1)


def _lost(calls: Counts, quiet: Flags, early_abandons: Flags, free: Flags) -> float:
    """Early abandons are a share of the calls that found an agent free, and another share of those
    that queued. The quiet calls and the rest give two equations for the two."""
    queued = ~free & ~early_abandons
    parts = (quiet, ~quiet)
    exposed = [[calls[kind & part].sum() for kind in (free, queued)] for part in parts]
    gone = [calls[early_abandons & part].sum() for part in parts]
    odds_if_free, _ = np.linalg.lstsq(exposed, gone)[0]
    odds = np.clip(odds_if_free, 0, 1)
    return float(odds / (1 + odds))


def before_ringing(waits: pd.DataFrame, ringing: Ringing) -> pd.DataFrame:
    """The log's waits in the queue alone. A call that was lost as it rang counts as answered,
    because its caller held on until an agent was free."""
    if not ringing.time:
        return waits
    wait, calls = waits["wait"].to_numpy(), waits["calls"].to_numpy()
    answered, abandoned = (waits["outcome"].to_numpy() == each for each in (ANSWERED, ABANDONED))
    early, rung = wait <= ringing.times[-1] + 0.5, calls * answered
    for part in (early, ~early & ~np.isnan(wait)):
        due = calls[answered & part].sum() * ringing.abandonment / (1 - ringing.abandonment)
        rung[abandoned & part] = _even_sample(calls[abandoned & part], round(due))
    # If nobody ever leaves that soon, the time comes before the queue, as a greeting does.
    greeting = calls[abandoned].sum() >= 50 and not (wait[abandoned] < ringing.times[0]).any()
    shorter = np.maximum(wait - round(ringing.time), 0)
    reached_agent = waits.assign(outcome=ANSWERED, wait=np.where(early, 0, shorter), calls=rung)
    others = waits.assign(wait=shorter if greeting else wait, calls=calls - rung)
    both = pd.concat([reached_agent, others])
    return both[both["calls"] > 0]


def _even_sample(counts: Counts, size: int) -> Counts:
    """How many of each count are among `size` calls at even steps through them all."""
    chosen = np.linspace(0, counts.sum() - 1, min(size, counts.sum())).astype(int)
    return np.diff(chosen.searchsorted(counts.cumsum()), prepend=0)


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
