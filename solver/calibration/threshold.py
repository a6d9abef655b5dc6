"""Whether a report's ASA bears out the threshold that was given for its service level.

The queue's model ties the two together without any staffing: the ASA says how many agents there
were, and so how many calls were late by any threshold. The one that fits gives the report's total.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import product
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..evaluation.targets import Targets, service_of
from ..fluid.steady import steady_states
from ..model import arrivals, patience
from ..model.arrivals import Arrivals
from ..model.checks import Array, Counts
from ..model.queue import Queue
from .counts import FEWEST_DAYS, surges_in
from .predicting import BLOCK

USUAL = np.array([5, 10, 15, 20, 30, 45, 60, 90, 120, 180, 300])
TRIED = np.array([1, 5, 10, 20, 35, 60, 100, 180, 300, 600])
SNAP = 1.2  # the factor within which a usual threshold fits
SLACK = 1.2  # the factor by which the model may misjudge an ASA
STRAY_LATE = 0.01  # the share of calls that a few bad moments can make late, or spare
CLEAR, CLEAR_SECONDS = 1.2, 4  # by which every reading must then miss the given threshold
FEWEST_LATE = 50
SIZES = 3
# What is tried where the report cannot tell.
LONGEST_RING = 20
PATIENCES = (300, 60, 1800)
SURGE, SURGE_IN_FEW = 1.5, 2  # factors; the counts of many intervals would show the larger
FEW_INTERVALS = 150


class LateCurve(NamedTuple):
    """For intervals of about one volume, with fewer and fewer agents."""

    rows: Counts  # their places in the table
    asa: Array  # [agents]
    lost: Array  # the abandonment, [1, agents]
    late: Array  # 1 less the service level, [threshold of TRIED, agents]


def likely_threshold(table: pd.DataFrame, counting: Targets) -> float | None:
    """The threshold that fits the ASA, in seconds, if that of `counting` clearly does not.

    What the report cannot tell of its ringing, patience and surges is tried at both extremes, and
    there is a contradiction only if all those readings agree on it.
    """
    rows = table.dropna(subset=["actual_service_level", "actual_asa"])
    rows, counting = _among_answered(rows, counting)
    if not _can_tell(rows, table):
        return None
    ring = min(float(rows["actual_asa"].quantile(0.05)), LONGEST_RING)
    late, earlier = _late_share(rows), _earlier_half(rows)
    asa, extremes, fits = _pooled_asa(rows), [], []
    for curves in _readings(rows, asa - ring, _patterns(table), counting):
        extremes += [
            rung + _fitting(rows, curves, (asa - rung) * SLACK**side, late - side * STRAY_LATE)
            for rung, side in product((0, ring), (-1, 1))
        ]
        # A service level that goes wrong only later is for the backtest to show.
        extremes.append(ring + _fitting(earlier, curves, asa - ring, _late_share(earlier)))
        if min(extremes) / CLEAR <= counting.within <= max(extremes) * CLEAR + CLEAR_SECONDS:
            return None
        fits.append(ring + _fitting(rows, curves, asa - ring, late))
    # An ASA that fits no threshold in use is itself at fault, as one in minutes would be.
    in_use = [fit for fit in fits if USUAL[0] / SNAP <= fit <= USUAL[-1] * SNAP]
    return _snapped(in_use[0]) if in_use else None


def _can_tell(rows: pd.DataFrame, table: pd.DataFrame) -> bool:
    return bool(
        rows["calls"].sum() > table["calls"].sum() / 4
        and rows["start"].dt.normalize().nunique() >= FEWEST_DAYS
        and (table["calls"] * (1 - table["actual_service_level"])).sum() >= FEWEST_LATE
        and (rows["actual_asa"] > 0).any()
        and (rows["handle_time"] > 0).any()
    )


def _among_answered(rows: pd.DataFrame, counting: Targets) -> tuple[pd.DataFrame, Targets]:
    """A share of offered calls as one of the answered, which are all that the ASA speaks of.
    Otherwise callers who hang up at once would pass for long waits."""
    if counting.definition != "offered" or rows["actual_abandonment"].isna().mean() > 0.5:
        return rows, counting
    rows = rows[rows["actual_abandonment"] < 1]
    level = rows["actual_service_level"] / (1 - rows["actual_abandonment"])
    return rows.assign(actual_service_level=level), replace(counting, definition="answered")


def _late_share(rows: pd.DataFrame) -> float:
    """At least that of one call, since none at all would fit any long threshold."""
    late = rows["calls"] @ (1 - rows["actual_service_level"])
    return float(max(late, 1) / rows["calls"].sum())


def _earlier_half(rows: pd.DataFrame) -> pd.DataFrame:
    """The same rows, with no calls in the later ones."""
    return rows.assign(calls=rows["calls"].where(rows["start"] <= rows["start"].median(), 0))


def _pooled_asa(rows: pd.DataFrame) -> Array:
    """One interval's is mostly luck, so each gets that of its three hours."""
    calls, block = rows["calls"].to_numpy(), pd.factorize(rows["start"].dt.floor(BLOCK))[0]
    return (np.bincount(block, calls * rows["actual_asa"]) / np.bincount(block, calls))[block]


def _patterns(table: pd.DataFrame) -> list[Arrivals]:
    """The surges that the counts show, or else none and the largest that they may hide."""
    poisson = arrivals.poisson(1)
    if found := surges_in(table, poisson):
        return [found]
    factor = SURGE_IN_FEW if len(table) < FEW_INTERVALS else SURGE
    return [poisson, arrivals.surges(1, factor, 0.15, 600)]


def _readings(
    rows: pd.DataFrame, queued: Array, patterns: Sequence[Arrivals], counting: Targets
) -> Iterator[list[LateCurve]]:
    """The curves of each centre that the report may come from, the likeliest first. `queued` is
    the ASA without ringing."""
    told = rows.dropna(subset="actual_abandonment")
    lost = told["calls"] @ told["actual_abandonment"] / max(told["calls"].sum(), 1)
    for pattern in patterns:
        if lost > 0:
            yield _curves_losing(lost, rows, queued, pattern, counting)
        else:
            yield from (_curves(rows, pattern, mean, counting) for mean in PATIENCES)


def _curves_losing(
    lost: float, rows: pd.DataFrame, queued: Array, pattern: Arrivals, counting: Targets
) -> list[LateCurve]:
    """With the patience at which about this share of calls is `lost`. Its mean is the time waited
    for each hang-up, which the ASA understates in a small team."""
    mean = float(np.average(queued, weights=rows["calls"])) / lost
    for _ in range(4):
        curves = _curves(rows, pattern, float(np.clip(mean, 20, 5000)), counting)
        excess = _overall(rows, curves, queued, "lost")[0] / lost
        if 1 / SLACK < excess < SLACK:
            break
        mean *= excess
    return curves


def _curves(
    rows: pd.DataFrame, pattern: Arrivals, mean_patience: float, counting: Targets
) -> list[LateCurve]:
    calls, rate = rows["calls"].to_numpy(float), (rows["calls"] / rows["seconds"]).to_numpy(float)
    timed = rows[rows["handle_time"] > 0]
    handle_time = float(np.average(timed["handle_time"], weights=timed["calls"]))
    countings = [replace(counting, within=float(time)) for time in TRIED]
    curves = []
    for part in np.array_split(np.argsort(rate), min(SIZES, len(rows))):
        typical = pattern.with_rate(float(np.average(rate[part], weights=calls[part])))
        queue = Queue(typical, 1, handle_time, patience.exponential(mean_patience))
        load = queue.erlangs
        counts = [*load * np.array([0.4, 0.7]), *load + load**0.5 * np.linspace(-2, 3, 11)]
        agents = np.unique(np.maximum(counts, 1).round().astype(int))[::-1].tolist()
        states = steady_states([replace(queue, agents=count) for count in agents])
        # Each curve starts with agents enough that nobody waits.
        asa = [0, *(state.mean_wait_served for state in states)]
        lost = [[0, *(state.p_abandon for state in states)]]
        late = [[0, *(1 - service_of(s, each).service_level for s in states)] for each in countings]
        curves.append(LateCurve(part, np.array(asa), np.array(lost), np.array(late)))
    return curves


def _overall(rows: pd.DataFrame, curves: list[LateCurve], asa: Array, figure: str) -> Array:
    """The curves' "lost" or "late" shares of all calls, in intervals with this `asa`."""
    calls, totals = rows["calls"].to_numpy(float), []
    for curve in curves:
        shares = [np.interp(asa[curve.rows], curve.asa, each) for each in getattr(curve, figure)]
        totals.append(np.array(shares) @ calls[curve.rows])
    return np.sum(totals, axis=0) / calls.sum()


def _fitting(rows: pd.DataFrame, curves: list[LateCurve], asa: Array, reported: float) -> float:
    """The threshold by which intervals with this `asa` have the `reported` share of late calls."""
    late = _overall(rows, curves, asa, "late")
    # Late calls fall about exponentially with the threshold.
    return float(np.interp(-math.log(max(reported, 1e-15)), -np.log(late.clip(1e-12)), TRIED))


def _snapped(seconds: float) -> float:
    distance = np.abs(np.log(USUAL / seconds))
    return float(USUAL[distance.argmin()] if distance.min() <= math.log(SNAP) else round(seconds))
