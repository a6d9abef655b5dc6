"""Which queues share their agents: by a report's staffing column, or by who answered in a log."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from .. import limits
from ..model.checks import Counts, Flags
from ..model.intervals import DAY

NEARLY_ALL = 0.95  # of their agents' work, for queues that have them to themselves
SAME_ROWS, SAME_DAYS = 0.9, 0.8  # the shares in which two copies of a column must agree
FEWEST_CHANGES = 3  # in a day's staffing, for agreement on that day alone to be no accident
MOST_COMPARISONS = 2e9


@dataclass(frozen=True)
class Pools:
    """The staffing columns of a report's rows. A source is a queue as its report had it."""

    queues: np.ndarray  # the queue to which each source now belongs
    column: Counts  # [source, day]: the first source that carries the same column
    source: np.ndarray  # of each row
    day: Counts  # of each row

    @property
    def of_rows(self) -> Counts:
        """A number for each row, which is the same on a day for those with one column."""
        return self.column[self.source, self.day]

    def shared_with(self, queues: Iterable[str]) -> Flags:
        """The rows whose column one of these queues carries."""
        carried = np.zeros(self.column.shape, bool)
        carried[self.column[np.isin(self.queues, list(queues))], np.arange(len(carried.T))] = True
        return carried[self.of_rows, self.day]

    def links(self) -> list[tuple[str, str]]:
        """The pairs of queues that carry one column on most of their days."""
        days = pd.DataFrame({"source": self.source, "day": self.day, "first": self.of_rows})
        shares = days.drop_duplicates().groupby("source")["first"].value_counts(normalize=True)
        return [(self.queues[a], self.queues[b]) for a, b in shares.index[shares >= 0.25]]


def find_pools(rows: pd.DataFrame) -> Pools:
    """Compare the staffing of a report's queues, day by day, where both have agents."""
    by_source = rows.groupby(["queue", "member"])
    source, sources = by_source.ngroup().to_numpy(), by_source["calls"].sum()
    day, days = pd.factorize(rows["start"] // DAY, sort=True)
    queues = sources.index.get_level_values("queue").to_numpy()
    staffed = (rows["rostered"] > 0).to_numpy() & (sources.to_numpy() > 0)[source]
    if len(np.unique(source[staffed])) < 2:
        apart = np.broadcast_to(np.arange(len(sources))[:, None], (len(sources), len(days)))
        return Pools(queues, apart, source, day)
    time = rows.groupby(["start", "turn", "seconds"]).ngroup().to_numpy()
    comparisons = len(sources) ** 2 * (time.max() + 1.0)
    limits.enforce("staffing figures to compare between queues", comparisons, MOST_COMPARISONS)
    agents = np.full((len(sources), time.max() + 1), np.nan, np.float32)
    agents[source[staffed], time[staffed]] = rows["rostered"][staffed]
    day_begins = pd.Series(time).groupby(day).min().to_numpy()

    def by_day(flags: np.ndarray) -> Counts:
        return np.add.reduceat(flags, day_begins, axis=-1, dtype=np.int64)

    column = np.tile(np.arange(len(sources))[:, None], len(days))
    for first, own in enumerate(agents[:-1]):
        others = agents[first + 1 :]
        common, equal = by_day((own > 0) & (others > 0)), by_day(own == others)
        same = (common > 0) & (equal >= SAME_ROWS * common)
        usually = same.sum(axis=1) >= np.maximum(SAME_DAYS * (common > 0).sum(axis=1), 1)
        varies = by_day(np.abs(np.diff(own, prepend=np.nan)) > 0) >= FEWEST_CHANGES
        # Queues that usually agree also share on a day for which one of them has no rows.
        shared = (usually[:, None] & (equal >= common / 2)) | (same & varies & (common >= 8))
        later = column[first + 1 :]
        later[:] = np.where(shared, np.minimum(later, column[first]), later)
    return Pools(queues, column, source, day)


def sharing_outside(sharing: pd.DataFrame) -> set[str]:
    """The queues of a log whose agents also serve queues that have been dropped."""
    return _mostly_not(sharing, ~sharing["outside"])


def sharing_at_all(sharing: pd.DataFrame) -> set[str]:
    """The queues of a log that do not have their agents to themselves."""
    return _mostly_not(sharing, ~sharing["outside"] & (sharing["other"] == sharing["queue"]))


def _mostly_not(sharing: pd.DataFrame, own: pd.Series) -> set[str]:
    totals = sharing.assign(own=sharing["work"] * own).groupby("queue")[["own", "work"]].sum()
    return set(totals.index[totals["own"] < NEARLY_ALL * totals["work"]])


def links_in_log(sharing: pd.DataFrame) -> list[tuple[str, str]]:
    """Pairs of queues to put together, until no group's agents do much for another group."""
    work = sharing.groupby(["queue", "other"], as_index=False)[["work"]].sum()
    links: list[tuple[str, str]] = []
    while True:
        across = work[work["queue"] != work["other"]]
        lent = across.groupby("queue")["work"].sum() / work.groupby("queue")["work"].sum()
        if not (lent > 1 - NEARLY_ALL).any():
            return links
        queue = str(lent.idxmax())
        partner = str(across[across["queue"] == queue].groupby("other")["work"].sum().idxmax())
        links.append((queue, partner))
        work = work.replace({"queue": {queue: partner}, "other": {queue: partner}})


def groups_of(queues: tuple[str, ...], links: list[tuple[str, str]]) -> tuple[tuple[str, ...], ...]:
    """The groups of two or more `queues` that the `links` connect, in the order of `queues`."""
    group = {name: {name} for name in queues}
    for a, b in links:
        if a in group and b in group and b not in group[a]:
            both = group[a] | group[b]
            group.update(dict.fromkeys(both, both))
    found = (tuple(q for q in queues if q in each) for each in group.values() if len(each) > 1)
    return tuple(dict.fromkeys(found))
