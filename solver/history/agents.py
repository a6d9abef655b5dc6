"""What a log's column of agents says: who was on duty, and which queues share them."""

import numpy as np
import pandas as pd
from scipy import sparse
from scipy.sparse import csgraph

from .. import limits
from ..model.checks import Array, Counts
from ..model.intervals import DAY
from . import calls

LONGEST_GAP = 1800  # between an agent's calls; in a longer one they count as off duty


def shares_agents(table: pd.DataFrame) -> bool:
    """Whether a log shows that some agent answers more than one queue."""
    if "agent" not in table or "queue" not in table:
        return False
    return bool((table.groupby("agent")["queue"].nunique() > 1).any())


def agents_calls(table: pd.DataFrame, queue: Counts) -> pd.DataFrame:
    """The calls that name an agent: `agent` and `queue` as numbers, the `day` of the arrival, when
    the agent could `begin`, and the seconds of `work` or NaN."""
    agent = pd.factorize(table["agent"])[0] if "agent" in table else np.full(len(table), -1)
    arrival = calls.clock(table)
    named = {
        "agent": agent,
        "queue": queue,
        "day": arrival // DAY,
        "begin": arrival + np.nan_to_num(calls.durations(table, "wait")),
        "work": calls.handle_times(table),
    }
    return pd.DataFrame(named)[agent >= 0]


def linked_queues(taken: pd.DataFrame, queues: int) -> Counts:
    """A number for each queue, which is the same for those that have any agent in common."""
    first = taken.groupby("agent")["queue"].transform("first")
    links = sparse.coo_array((np.ones(len(taken)), (first, taken["queue"])), (queues, queues))
    return csgraph.connected_components(links, directed=False)[1]


def on_duty(taken: pd.DataFrame, answered: int, starts: Counts, length: int) -> dict[int, Array]:
    """For each queue, the seconds that agents were on duty in the intervals at `starts`.

    A stint runs from an agent's first call to their last, apart from long gaps, and is divided
    among its queues by their work. There is no answer if under half of the `answered` calls have
    the times, or if the `agent` cannot be a person.
    """
    timed = taken.dropna().sort_values(["agent", "begin"])
    timed["end"] = timed["begin"] + timed["work"]
    gap = timed["begin"] - timed.groupby("agent")["end"].shift()
    # A team's name has calls that overlap, and an ID of calls has no second call.
    if len(timed) < answered / 2 or not (gap > -30).mean() > 0.6:
        return {}
    timed["stint"] = (~(gap <= LONGEST_GAP)).cumsum()
    timed["work"] += 1e-6  # Calls of no length still make a stint their queue's.
    stints = timed.groupby("stint").agg({"begin": "min", "end": "max"})
    shares = timed.groupby(["stint", "queue"], as_index=False)[["work"]].sum()
    shares["share"] = shares["work"] / shares.groupby("stint")["work"].transform("sum")
    seconds = {}
    for _, own in shares.join(stints - starts[0], on="stint").groupby("queue"):
        before, after = (_worked_by(own, starts - starts[0] + x) for x in (0, length))
        seconds[int(own["queue"].iloc[0])] = np.maximum((after - before).round(3), 0)
    return seconds


def _worked_by(stints: pd.DataFrame, times: Counts) -> Array:
    """Σ share × (max(t − begin, 0) − max(t − end, 0)): the seconds on duty before each time."""
    total = np.zeros(len(times))
    for sign, name in ((1, "begin"), (-1, "end")):
        ordered = stints.sort_values(name)
        edges, shares = ordered[name].to_numpy(), ordered["share"].to_numpy()
        passed = edges.searchsorted(times)
        agents, offset = (np.append(0, each.cumsum())[passed] for each in (shares, shares * edges))
        total += sign * (agents * times - offset)
    return total


def shared_work(taken: pd.DataFrame) -> pd.DataFrame:
    """Each `day`'s `work` of each `queue`, split by what its agents did that day.

    With w(a, q) the work of agent a for queue q, the part for an `other` queue is
    Σₐ w(a, queue) w(a, other) / Σ_q w(a, q). So sums over any groups of queues keep their meaning.
    """
    usual = taken["work"].mean() if taken["work"].notna().any() else 0
    work = taken["work"].fillna(usual).clip(lower=1).to_numpy()
    agent_day = taken.groupby(["day", "agent"]).ngroup().to_numpy()
    by_queue_day = taken.groupby(["day", "queue"])
    keys = by_queue_day.size().index.to_frame(index=False)
    shape = agent_day.max(initial=0) + 1, max(len(keys), 1)
    w = sparse.csr_array((work, (agent_day, by_queue_day.ngroup().to_numpy())), shape)
    pairs = np.diff(w.indptr).astype(float) ** 2
    limits.enforce("pairs of queues that an agent serves", pairs.sum(), 20 * limits.FILE_ROWS)
    split = (w.T @ (sparse.diags_array(1 / np.maximum(w.sum(axis=1), 1)) @ w)).tocoo()
    rows = keys.iloc[split.row].reset_index(drop=True)
    return rows.assign(other=keys["queue"].to_numpy()[split.col], work=split.data)
