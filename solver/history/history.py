"""Everything that is known of a centre's past calls, as one immutable value."""

import hashlib
import json
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from .. import limits
from ..caching import cached_property
from ..errors import Refusal
from ..evaluation.targets import Targets
from ..model.intervals import DAY
from . import agents, pooling, report, sharing, tables
from .days import Days, days_of_intervals, midnights
from .joining import join
from .log import Log, summarise
from .log_intervals import log_intervals
from .moving_back import after_cut, rows_by_arrival
from .selection import Date, selected
from .terms import StatedTerms, latest_terms, under_other_terms

DAYS_USED = 770  # Two years show the season, and older days say little about the next weeks.


@dataclass(frozen=True, eq=False, repr=False)
class History:
    """Reports and summaries of logs, checked, with at least one call. Make one with `of`.

    Two are equal if their content is, to seven digits, so results can be cached under one.
    """

    _rows: pd.DataFrame
    log: Log | None

    def __post_init__(self) -> None:
        if not self.calls > 0:
            raise Refusal("The history has no calls.")

    @classmethod
    def of(cls, table: pd.DataFrame, *, coarse: bool = False) -> "History":
        """From a table of `read_intervals` or `read_calls`.

        With `coarse`, a log's arrivals are counted by the minute and its waits by the second.
        """
        require_table(table)
        if "arrival" in table:
            return cls(report.no_rows(), summarise(table, coarse=coarse))
        return cls(report.report_rows(table), None)

    @classmethod
    def from_tables(cls, stored: Mapping[str, pd.DataFrame]) -> "History":
        """From what `to_tables` gave. Raises `Refusal` for anything that it cannot have given."""
        return cls(*tables.read(stored))

    def to_tables(self) -> dict[str, pd.DataFrame]:
        """All of it, as tables of numbers, booleans, text and times without a zone."""
        return tables.write((self._rows, self.log))

    @cached_property
    def digest(self) -> str:
        """A fingerprint of the content."""
        digest = hashlib.sha256()
        for name, table in self.to_tables().items():
            digest.update(f"{name} {len(table)}".encode())
            for _, cells in table.items():
                digest.update(_as_bytes(cells))
        return digest.hexdigest()

    def __eq__(self, other: object) -> bool:
        return isinstance(other, History) and self.digest == other.digest

    def __hash__(self) -> int:
        return hash(self.digest)

    def __repr__(self) -> str:
        return f"<History of {self.calls:,.0f} calls on {len(self.days)} days in {self.queues}>"

    @cached_property
    def calls(self) -> float:
        """How many were offered."""
        return float(self._counts["calls"].sum())

    @cached_property
    def queues(self) -> tuple[str, ...]:
        """The queues that had calls, the busiest first."""
        totals = self._counts.groupby("queue")["calls"].sum()
        return tuple(totals[totals > 0].sort_values(ascending=False, kind="stable").index)

    @property
    def days(self) -> pd.Series:
        """The calls of each date that has a row, in order."""
        totals = self._counts["calls"].groupby(self._counts["start"] // DAY).sum()
        dates = pd.DatetimeIndex(midnights(totals.index.to_numpy()), name="date")
        return totals.set_axis(dates)

    @property
    def is_log(self) -> bool:
        """Whether most calls come from logs."""
        return bool(self._rows["calls"].sum() < self.calls / 2)

    @property
    def longest_interval(self) -> float:
        """In seconds."""
        logged = self.log.periods["seconds"].max() if self.log else 0
        return float(self._rows["seconds"].to_numpy().max(initial=logged))

    @property
    def has_handle_times(self) -> bool:
        """Whether any interval has one."""
        logged = self.log is not None and (self.log.periods["work"] > 0).any()
        return bool(logged or (self._rows["handle_time"] > 0).any())

    @cached_property
    def has_staffing(self) -> bool:
        """Whether it says how many agents were on duty, and these served no queues but its own."""
        if ((self._rows["rostered"] > 0) & ~self._rows["outside"]).any():
            return True
        if self.log is None:
            return False
        staffed = self.log.periods["queue"][self.log.periods["on_duty"] > 0]
        return bool(set(staffed) - sharing.sharing_outside(self.log.sharing))

    @cached_property
    def shares_outside(self) -> bool:
        """Whether some of its agents also serve queues that `grouped` has dropped."""
        logged = self.log is not None and sharing.sharing_outside(self.log.sharing)
        return bool(logged or self._rows["outside"].any())

    @cached_property
    def shared(self) -> tuple[tuple[str, ...], ...]:
        """The groups of two or more queues that evidently share their agents: by who answered in a
        log, or by a staffing column that is the same for them."""
        links = self._pools.links()
        if self.log is not None:
            links += sharing.links_in_log(self.log.sharing)
        return sharing.groups_of(self.queues, links)

    @cached_property
    def terms(self) -> StatedTerms:
        """What the latest of the reports' rows with a service level state about it."""
        return latest_terms(self._rows)

    @property
    def counted_at_end(self) -> bool:
        """Whether any report counts a call in the interval in which it ended."""
        return bool(self._rows["counted_at_end"].any())

    @cached_property
    def moved_queues(self) -> frozenset[str]:
        """The queues whose counts `by_arrival` changes."""
        moved = (self.by_arrival._rows["calls"] - self._rows["calls"]).abs() > 1e-9
        return frozenset(self._rows["queue"][moved])

    @property
    def by_arrival(self) -> "History":
        """With the calls that were counted at their end moved back by their wait and handle time.
        Each day keeps its total."""
        return self._moved_back if self.counted_at_end else self

    def under_latest_terms(self, given: Targets) -> "History":
        """Without the service levels under other `terms`, or itself if there are none. What a row
        does not state is as `given`."""
        other = under_other_terms(self._rows, given)
        if not other.any():
            return self
        levels = self._rows["actual_service_level"].mask(other)
        return History(self._rows.assign(actual_service_level=levels), self.log)

    def intervals(self, counting: Targets | None = None) -> pd.DataFrame:
        """The table that `read_intervals` would give, with a log's service level counted as
        `counting` says.

        `rostered` is blank where the agents also serve a queue that is not in the history, and for
        a log's queue that does not have them to itself.
        """
        table = pooling.as_table(self._intervals(counting or Targets()))
        empty = [name for name in report.OPTIONAL if table[name].isna().all()]
        return table.drop(columns=empty)

    def by_day(self) -> dict[str, Days]:
        """Each queue's latest days by time of arrival, all ending with the last with a count."""
        rows = self.by_arrival._intervals(Targets())
        day = rows["start"] // DAY
        last = int(day[rows["calls"] >= 0].max())
        rows = rows[(day <= last) & (day > last - DAYS_USED)]
        limits.enforce("queues to forecast", rows["queue"].nunique(), limits.FORECAST_QUEUES)
        return {str(name): days_of_intervals(own, last) for name, own in rows.groupby("queue")}

    def joined(self, newer: "History") -> "History":
        """Both histories. Where rows of a queue overlap in time the newer wins, unless its count is
        blank. An older row that it covers in part keeps the rest of its time and calls."""
        if newer == self:
            return self
        return History(*join((self._rows, self.log), (newer._rows, newer.log)))

    def grouped(self, teams: pooling.Teams) -> "History":
        """Each team's queues as one queue of the team's name. The other queues are dropped.

        Raises `Refusal` if that leaves no calls, or if a team's intervals do not fit together.
        """
        team_of = pooling.teams_by_queue(teams)
        lent = self._pools.shared_with(set(self.queues) - set(team_of))
        rows = pooling.renamed(self._rows.assign(outside=self._rows["outside"] | lent), team_of)
        log = self.log.renamed(team_of) if self.log else None
        spans = rows
        if log is not None:
            spans = pd.concat([rows, log.periods.assign(turn=0, member=-1)])
        pooling.require_matching_lengths(spans[["queue", "turn", "member", "start", "seconds"]])
        return History(report.in_order(rows), _unless_empty(log))

    def select(
        self,
        *,
        first: Date | None = None,
        last: Date | None = None,
        weekdays: Collection[int] | None = None,
        hours: tuple[float, float] | None = None,
        skipped: Iterable[Date] = (),
    ) -> "History | None":
        """The intervals that start within every filter given, or None if they have no calls.

        `first` and `last` are days, and `skipped` has days to leave out. Monday is weekday 0.
        `hours` run from the first up to the second, over midnight if the first is later.
        """
        starts = self._counts["start"].to_numpy()
        kept = selected(
            starts, first=first, last=last, weekdays=weekdays, hours=hours, skipped=skipped
        )
        if not self._counts["calls"][kept].sum() > 0:
            return None
        if kept.all():
            return self
        reported, logged = np.split(kept, [len(self._rows)])
        log = self.log.part(logged) if self.log else None
        rows = self._rows.assign(after_cut=after_cut(self._rows, reported))
        return History(rows[reported].reset_index(drop=True), _unless_empty(log))

    @cached_property
    def _moved_back(self) -> "History":
        return History(rows_by_arrival(self._rows), self.log)

    @cached_property
    def _counts(self) -> pd.DataFrame:
        """The `queue`, `start` and `calls` of the reports' rows, and then of the log's periods."""
        counts = self._rows[["queue", "start", "calls"]]
        if self.log is None:
            return counts
        logged = self.log.periods[["queue", "start"]].assign(calls=self.log.calls)
        return pd.concat([counts, logged], ignore_index=True)

    @cached_property
    def _pools(self) -> sharing.Pools:
        return sharing.find_pools(self._rows)

    def _intervals(self, counting: Targets) -> pd.DataFrame:
        rows = self._rows.assign(rostered=self._rows["rostered"].mask(self._rows["outside"]))
        if self.log is None and not rows["member"].any():
            return rows
        rows = pooling.counted_once(rows)
        if self.log is not None:
            logged = log_intervals(self.log, counting)
            lent = logged["queue"].isin(sharing.sharing_at_all(self.log.sharing))
            rows = pd.concat([rows, logged.assign(rostered=logged["rostered"].mask(lent))])
        return pooling.sum_overlapping(rows, counting.definition)


def as_intervals(history: pd.DataFrame, targets: Targets | None = None) -> pd.DataFrame:
    """A call log as the half-hourly report that its phone system would have made.

    Args:
        history: A table from `read_calls`. One from `read_intervals` is returned as it is.
        targets: Say how the service level is counted. Without them it is the share of offered
            calls that were answered within 20 seconds.

    Returns:
        The table that `read_intervals` gives, in which each queue has every half-hour that the
        centre was open. `rostered` is estimated if the log says who answered, and no agent serves
        two queues.

    Example:
        >>> import pandas as pd
        >>> from solver.fitting import as_intervals
        >>> arrival = pd.date_range("2026-03-02 09:01", periods=4, freq="15min")
        >>> calls = pd.DataFrame({"arrival": arrival, "wait": [5, 40, 0, 10], "abandoned": False})
        >>> as_intervals(calls)[["calls", "actual_service_level"]]
           calls  actual_service_level
        0    2.0                   0.5
        1    2.0                   1.0
    """
    require_table(history)
    if "arrival" not in history:
        return history
    table = History.of(history).intervals(targets)
    names = ["start", "seconds", "calls", "handle_time", "actual_service_level", "actual_asa"]
    names += ["actual_abandonment", "queue"]
    if not agents.shares_agents(history):
        names.append("rostered")
    table = table[[name for name in names if name in table]]
    return table.astype({"start": "datetime64[s]"})


def require_table(table: pd.DataFrame) -> None:
    """Refuse what is neither a report nor a log."""
    if not isinstance(table, pd.DataFrame) or not {"arrival", "start"} & set(table):
        raise Refusal("The history must be a table from read_intervals or read_calls.")


def _unless_empty(log: Log | None) -> Log | None:
    return log if log is not None and len(log.periods) else None


def _as_bytes(cells: pd.Series) -> bytes:
    """Text files lose the last digit of a fraction, so only single precision counts."""
    if pd.api.types.is_string_dtype(cells):
        codes, names = pd.factorize(cells)
        return json.dumps(list(names)).encode() + codes.astype("<i8").tobytes()
    if pd.api.types.is_float_dtype(cells):
        return (cells.fillna(-1).to_numpy("<f4") + 0).tobytes()  # Adding 0 turns −0 into 0.
    return cells.to_numpy().astype("<i8").tobytes()
