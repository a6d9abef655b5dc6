"""What one queue's history can tell, and what it cannot."""

from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from ..evaluation.targets import Targets
from ..fitting.ringing import Ringing, ringing_in_log, ringing_in_report
from ..model.patience import Patience
from ..model.queue import Queue
from .counts import FEWEST_DAYS, shrink_counts_and_days, surges_in, within_intervals
from .evidence import FEWEST_ABANDONS, Evidence
from .matching import match
from .predicting import from_roster, from_waits

FEWEST_LATE, LEAST_LATE = 50, 0.02
SHARED_AGENTS = (
    "This team shares its agents with other queues, so the history does not say how much of their "
    "time it had. Put the queues that share agents in one team."
)


@dataclass(frozen=True, eq=False)
class Learnt:
    """A centre as its history shows it. What that cannot tell is as it was assumed.

    `unknown` says why, for each of "shrinkage", "patience", "arrivals" and "handle_time".
    `ranges` has a 95% range for the shrinkage and the mean patience, where they were matched to
    the report's totals. `overstated` means that the service was better than the staffing column
    could give with no shrinkage at all. `ringing_seen` says whether the queue's ringing, even if
    it is none, comes from the history.

    `likely_within` is set only if the report's ASA contradicts the threshold that was given for its
    service level. It is the threshold that fits, in seconds, and the rest is then learnt from the
    ASA. `moved_back` says that calls counted at their end were moved back to their arrival.
    """

    queue: Queue
    shrinkage: float | None
    ranges: dict[str, tuple[float, float]]
    unknown: dict[str, str]
    overstated: bool
    ringing_seen: bool = field(default=False, kw_only=True)
    likely_within: float | None = field(default=None, kw_only=True)
    moved_back: bool = field(default=False, kw_only=True)


def learn(evidence: Evidence, assumed: Queue, targets: Targets, law: Patience | None) -> Learnt:
    """Learn all that the history can tell. A `law` is taken as the patience."""
    queue, unknown = _measured(evidence, assumed)
    ringing = _ringing(evidence)
    if ringing is not None:
        queue = replace(queue, ring_time=ringing.time, ring_abandonment=ringing.abandonment)
    unknown |= _untold(evidence, no_handle_times="handle_time" in unknown)
    if evidence.shares_agents and not evidence.staffed:
        unknown["shrinkage"] = SHARED_AGENTS
    if law:
        queue = replace(queue, patience=law)
        unknown.pop("patience", None)
    measured = Learnt(
        queue=queue,
        shrinkage=None,
        ranges={},
        unknown=unknown,
        overstated=False,
        ringing_seen=ringing is not None,
        likely_within=evidence.likely_within,
        moved_back=evidence.moved_back,
    )
    goals = {}
    if "shrinkage" not in unknown:
        goals["shrinkage"] = evidence.waits or "abandonment"
    if "patience" not in unknown and not law:
        goals["patience"] = "abandonment"
    if not goals:
        return measured
    if "shrinkage" not in goals:
        goals["waits"] = str(evidence.waits)
    rows = _usable(shrink_counts_and_days(evidence.table, queue.arrivals), evidence)
    queue, shrinkage, ranges = match(rows, queue, targets, goals)
    matched = replace(measured, queue=queue, ranges=ranges)
    if shrinkage is None:
        return matched
    return replace(matched, shrinkage=max(shrinkage, 0.0), overstated=shrinkage < -0.02)


def predicted(
    evidence: Evidence, table: pd.DataFrame, queue: Queue, shrinkage: float | None, targets: Targets
) -> pd.DataFrame:
    """The figures that can be tested in each complete interval, with the counts of `table`: from
    the roster with this `shrinkage`, or with None the abandonment that goes with the waits."""
    rows = table.loc[evidence.complete]
    if shrinkage is None:
        lost = from_waits(rows, queue, targets, str(evidence.waits))
        return pd.DataFrame({"abandonment": lost}, rows.index)
    figures = [name for name in ("service_level", "abandonment") if name in evidence.figures]
    return from_roster(rows, queue, shrinkage, targets)[figures].astype(float)


def _measured(evidence: Evidence, assumed: Queue) -> tuple[Queue, dict[str, str]]:
    """What needs no queueing model: a typical call's volume, handle time and surges."""
    table, unknown = evidence.table, {}
    rate = float(np.average(table["calls"] / table["seconds"], weights=table["calls"]))
    guess = within_intervals(assumed.arrivals)
    pattern = surges_in(table, guess) if evidence.log is None else evidence.arrivals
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
    return queue, unknown


def _ringing(evidence: Evidence) -> Ringing | None:
    """None if it cannot be told. A report can hide ringing, so it never rules it out."""
    if evidence.log is None:
        ringing = ringing_in_report(evidence.table)
        return ringing if ringing.time else None
    ringing = ringing_in_log(evidence.log.waits)
    return ringing if ringing.time or evidence.waits else None


def _untold(evidence: Evidence, no_handle_times: bool) -> dict[str, str]:
    """Why the shrinkage or the patience is out of reach."""
    rows, unknown = evidence.table.loc[evidence.complete], {}
    both = ("shrinkage", "patience")
    if not evidence.figures:
        return dict.fromkeys(both, "The history has no service level, ASA or abandonment.")
    if rows["start"].dt.date.nunique() < FEWEST_DAYS or rows["calls"].sum() < 300:
        why = f"The history is too short to tell: that takes {FEWEST_DAYS} days and 300 calls."
        return dict.fromkeys(both, why)
    late = rows["calls"] * (1 - rows["actual_service_level"]).fillna(1)
    if late.sum() < FEWEST_LATE or (late / rows["calls"] > 5 * LEAST_LATE).mean() < LEAST_LATE:
        return dict.fromkeys(
            both, "The centre was never busy enough to tell: hardly anyone waited."
        )
    if "abandonment" not in evidence.figures:
        unknown["patience"] = "The history does not say how many callers hung up."
    elif not evidence.waits:
        unknown["patience"] = "The history does not say how long callers waited."
    elif rows["calls"] @ rows["actual_abandonment"] < FEWEST_ABANDONS:
        unknown["patience"] = "Too few callers hung up to tell how patient they are."
    if not evidence.staffed:
        unknown["shrinkage"] = "The history does not say how many agents were on duty."
    elif no_handle_times:
        unknown["shrinkage"] = "Without handle times, lost time cannot be told from long calls."
    return unknown


def _usable(table: pd.DataFrame, evidence: Evidence) -> pd.DataFrame:
    """The intervals to match, with their weight for each unknown.

    The first after opening has no calls in hand, which would flatter the shrinkage.
    """
    calls = evidence.table["calls"]
    follows = table["start"].diff().dt.total_seconds() <= table["seconds"]
    weights = {"patience": calls, "shrinkage": calls * follows if follows.mean() > 0.7 else calls}
    return table.assign(**weights).loc[evidence.complete]
