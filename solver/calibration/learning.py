"""What one queue's history can tell, and what it cannot."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ..evaluation.targets import Targets
from ..fitting.ringing import ringing_in_log, ringing_in_report
from ..model.patience import Patience
from ..model.queue import Queue
from .counts import FEWEST_DAYS, steadied, steadied_days, surges_in, within_intervals
from .history import FEWEST_ABANDONS, History
from .matching import match
from .predicting import from_roster, from_waits

FEWEST_LATE, LEAST_LATE = 50, 0.02


@dataclass(frozen=True, eq=False)
class Learnt:
    """A centre as its history shows it. What that cannot tell is as it was assumed.

    `unknown` says why, for each of "shrinkage", "patience", "arrivals" and "handle_time".
    `ranges` has a 95% range for the shrinkage and the mean patience, where they were matched to
    the report's totals. `overstated` means that the service was better than the staffing column
    could give with no shrinkage at all.
    """

    queue: Queue
    shrinkage: float | None
    ranges: dict[str, tuple[float, float]]
    unknown: dict[str, str]
    overstated: bool


def learn(history: History, assumed: Queue, targets: Targets, law: Patience | None) -> Learnt:
    """Learn all that the history can tell. A `law` is taken as the patience."""
    table = history.table
    queue, unknown = _measured(history, assumed)
    unknown |= _untold(history, "handle_time" in unknown)
    if law:
        queue = replace(queue, patience=law)
        unknown.pop("patience", None)
    goals = {"shrinkage": history.waits or "abandonment", "patience": "abandonment"}
    goals = {k: v for k, v in goals.items() if k not in unknown and not (law and k == "patience")}
    if not goals:
        return Learnt(queue, None, {}, unknown, False)
    rows = _usable(steadied_days(table, queue.arrivals), history)
    if "shrinkage" not in goals:
        goals["waits"] = str(history.waits)
    queue, shrinkage, ranges = match(rows, queue, targets, goals)
    overstated = shrinkage is not None and shrinkage < -0.02
    return Learnt(queue, shrinkage and max(shrinkage, 0.0), ranges, unknown, overstated)


def predicted(
    history: History, queue: Queue, shrinkage: float | None, targets: Targets, steady: bool = True
) -> pd.DataFrame:
    """The figures that can be tested in each interval: from the roster with this `shrinkage`, or
    with None the abandonment that goes with the actual waits."""
    table = steadied(history.table, queue.arrivals) if steady else history.table
    rows = table.loc[history.complete]
    if shrinkage is None:
        lost = from_waits(rows, queue, targets, str(history.waits))
        return pd.DataFrame({"abandonment": lost}, rows.index)
    figures = [name for name in ("service_level", "abandonment") if name in history.figures]
    return from_roster(rows, queue, shrinkage, targets)[figures].astype(float)


def _measured(history: History, assumed: Queue) -> tuple[Queue, dict[str, str]]:
    """What needs no queueing model: a typical call's volume, handle time, surges and ringing."""
    table, calls, unknown = history.table, history.calls, {}
    rate = float(np.average(table["calls"] / table["seconds"], weights=table["calls"]))
    guess = within_intervals(assumed.arrivals)
    pattern = surges_in(table, guess) if calls is None else history.arrivals
    if pattern is None:
        unknown["arrivals"] = "The counts are too few or too small to show surges."
    queue = replace(assumed, arrivals=(pattern or guess).with_rate(rate))
    if len(timed := table[table["handle_time"] > 0]):
        answered = timed["calls"] * (1 - timed["actual_abandonment"].fillna(0)) + 1e-9
        queue = replace(
            queue, handle_time=float(np.average(timed["handle_time"], weights=answered))
        )
    else:
        unknown["handle_time"] = "The history has no handle times."
    ringing = ringing_in_report(table) if calls is None else ringing_in_log(calls)
    # A report can hide ringing, so it never takes away the ringing that was assumed.
    if ringing.time or (calls is not None and history.waits):
        queue = replace(queue, ring_time=ringing.time, ring_abandonment=ringing.abandonment)
    return queue, unknown


def _untold(history: History, no_handle_times: bool) -> dict[str, str]:
    """Why the shrinkage or the patience is out of reach."""
    rows, unknown = history.table.loc[history.complete], {}
    both = ("shrinkage", "patience")
    if not history.figures:
        return dict.fromkeys(both, "The history has no service level, ASA or abandonment.")
    if rows["start"].dt.date.nunique() < FEWEST_DAYS or rows["calls"].sum() < 300:
        why = f"The history is too short to tell: that takes {FEWEST_DAYS} days and 300 calls."
        return dict.fromkeys(both, why)
    late = rows["calls"] * (1 - rows["actual_service_level"]).fillna(1)
    if late.sum() < FEWEST_LATE or (late / rows["calls"] > 5 * LEAST_LATE).mean() < LEAST_LATE:
        return dict.fromkeys(
            both, "The centre was never busy enough to tell: hardly anyone waited."
        )
    if "abandonment" not in history.figures:
        unknown["patience"] = "The history does not say how many callers hung up."
    elif not history.waits:
        unknown["patience"] = "The history does not say how long callers waited."
    elif rows["calls"] @ rows["actual_abandonment"] < FEWEST_ABANDONS:
        unknown["patience"] = "Too few callers hung up to tell how patient they are."
    if not history.staffed:
        unknown["shrinkage"] = "The history does not say how many agents were on duty."
    elif no_handle_times:
        unknown["shrinkage"] = "Without handle times, lost time cannot be told from long calls."
    return unknown


def _usable(table: pd.DataFrame, history: History) -> pd.DataFrame:
    """The intervals to match, with their weight for each unknown.

    The first after opening has no calls in hand, which would flatter the shrinkage.
    """
    calls, follows = (
        history.table["calls"],
        table["start"].diff().dt.total_seconds() <= table["seconds"],
    )
    weights = {"patience": calls, "shrinkage": calls * follows if follows.mean() > 0.7 else calls}
    return table.assign(**weights).loc[history.complete]
