"""A call log as the half-hourly report that its phone system would have made."""

import numpy as np
import pandas as pd

from ..errors import Refusal
from ..evaluation.targets import Targets
from ..model import figures
from ..model.checks import Array
from ..model.intervals import DAY
from ..records import DEFAULT_QUEUE
from . import log
from .open_hours import SLOT, calendar

HALF_HOUR = 1800
LONGEST_GAP = 1800  # between an agent's calls; in a longer one they count as off duty


def as_intervals(history: pd.DataFrame, targets: Targets | None = None) -> pd.DataFrame:
    """A table from `read_calls` in the form that `read_intervals` gives. One that is already in
    that form is returned as it is.

    Each queue has every half-hour in which the centre was open. The service level is counted as
    the `targets` count it. `rostered` is estimated if the log says who answered, and no agent
    serves two queues.
    """
    if not isinstance(history, pd.DataFrame) or not {"arrival", "start"} & set(history):
        raise Refusal("The history must be a table from read_intervals or read_calls.")
    if "arrival" not in history:
        return history
    starts, length = _open_intervals(history)
    names = history["queue"] if "queue" in history else pd.Series(DEFAULT_QUEUE, history.index)
    staffed = "agent" in history and not shares_agents(history)
    parts = []
    for name, calls in history.groupby(names.to_numpy()):
        roster = _on_duty(calls, starts, length) if staffed else None
        part = _report(calls, starts, length, targets or Targets()).assign(queue=str(name))
        parts.append(part if roster is None else part.assign(rostered=roster))
    return pd.concat(parts).sort_values("start", kind="stable", ignore_index=True)


def shares_agents(calls: pd.DataFrame) -> bool:
    """Whether a log shows that some agent answers more than one queue."""
    if "agent" not in calls or "queue" not in calls:
        return False
    return bool((calls.groupby("agent")["queue"].nunique() > 1).any())


def _open_intervals(calls: pd.DataFrame) -> tuple[np.ndarray, int]:
    """Their starts, and their length: an hour if the log's times are no finer than that."""
    log.require_calls(calls)
    times = log.clock(calls)
    length = HALF_HOUR if (times % 3600).any() else 3600
    if (times % SLOT).any():
        days = calendar(calls)
        day, slot = np.nonzero(days.open | (days.counts > 0))
        times = days.days[day] * DAY + slot * SLOT
    return np.unique(times - times % length), length


def _report(calls: pd.DataFrame, starts: np.ndarray, length: int, targets: Targets) -> pd.DataFrame:
    place = starts.searchsorted(log.clock(calls), side="right") - 1
    (answered, abandoned), handling = log.outcomes(calls), log.handle_times(calls)
    wait = log.durations(calls, "wait") if "wait" in calls else np.full(len(calls), np.nan)
    timed = ~np.isnan(wait)

    def mean(values: np.ndarray, among: np.ndarray) -> Array:
        count = np.bincount(place, among, len(starts))
        total = np.bincount(place, np.where(among, values, 0), len(starts))
        return total / np.where(count > 0, count, np.nan)

    every = np.ones(len(calls), bool)
    served, lost = mean(answered, every), mean(abandoned, every)
    # Calls without a wait are taken to be like the others with the same outcome.
    in_time, short = (
        np.where(share > 0, share * mean(wait <= targets.within, which & timed), share)
        for share, which in ((served, answered), (lost, abandoned))
    )
    table = {
        "start": starts.astype("datetime64[s]"),
        "seconds": float(length),
        "calls": np.bincount(place, minlength=len(starts)).astype(float),
        "handle_time": mean(handling, ~np.isnan(handling)),
    }
    if (answered & timed).any():
        level = figures.service_level(targets.definition, in_time, short, served)
        table |= {"actual_service_level": level, "actual_asa": mean(wait, answered & timed)}
    if (answered | abandoned).any():
        table["actual_abandonment"] = lost
    return pd.DataFrame(table)


def _on_duty(calls: pd.DataFrame, starts: np.ndarray, length: int) -> Array | None:
    """The mean agents on duty in each half-hour: from their first call to their last, apart from
    long gaps. None if the log lacks the times, or if its `agent` cannot be a person."""
    begin = log.clock(calls) + np.nan_to_num(log.durations(calls, "wait"))
    work = pd.DataFrame({"agent": calls["agent"].to_numpy(), "begin": begin})
    work = work.assign(end=begin + log.handle_times(calls)).dropna().sort_values(["agent", "begin"])
    gap = work["begin"] - work.groupby("agent")["end"].shift()
    # A team's name has calls that overlap, and an ID of calls has no second call.
    if len(work) < log.outcomes(calls)[0].sum() / 2 or not (gap > -30).mean() > 0.6:
        return None
    stints = work.groupby((~(gap <= LONGEST_GAP)).cumsum()).agg({"begin": "min", "end": "max"})

    def worked_by(times: np.ndarray) -> Array:
        """Σ max(t − begin, 0) − Σ max(t − end, 0): the seconds on duty before each time."""
        total = np.zeros(len(times))
        for sign, name in ((1, "begin"), (-1, "end")):
            edges = np.sort(stints[name].to_numpy()) - times[0]
            count = edges.searchsorted(times - times[0])
            total += sign * (count * (times - times[0]) - np.append(0, edges.cumsum())[count])
        return total

    seconds = worked_by(starts + length) - worked_by(starts)
    return np.maximum(seconds / length, 0)
