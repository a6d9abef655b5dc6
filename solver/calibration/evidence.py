"""What one team's history offers to learn from: its intervals, and the summary of its log."""

from dataclasses import dataclass, replace

import pandas as pd

from ..caching import cached_property
from ..errors import Refusal
from ..evaluation.targets import Targets
from ..fitting.patience_laws import fit_laws
from ..fitting.surges import fit_calendar
from ..fitting.waits import delayed_cells, queued_waits
from ..history.calls import CannotTell
from ..history.history import History
from ..history.log import Log
from ..history.report import OPTIONAL
from ..history.waits import ABANDONED
from ..model.arrivals import Arrivals
from ..model.patience import Patience
from .threshold import likely_threshold

LONGEST_TEST = 30  # days
FEWEST_ABANDONS = 30


@dataclass(frozen=True, eq=False)
class Evidence:
    """`table` has the intervals with calls, in order, with every optional column."""

    table: pd.DataFrame
    log: Log | None  # if most calls come from one
    shares_agents: bool  # with queues that are not in it
    counting: Targets  # how the table's service level is counted
    likely_within: float | None  # the threshold that the ASA points to, if it rules out that one
    moved_back: bool  # whether the calls were counted at their end
    other_terms: bool  # whether service levels under other terms were left out

    @classmethod
    def of(cls, history: History, given: Targets) -> "Evidence":
        """From a history of one queue. Its service level is counted as it states, and else as
        `given`."""
        if len(history.queues) > 1:
            raise Refusal("A team is learnt from one queue. Group the history's queues first.")
        counting, alike = history.terms.over(given), history.under_latest_terms(given)
        table = alike.by_arrival.intervals(counting)
        table = table.reindex(columns=["start", "seconds", "calls", "handle_time", *OPTIONAL])
        table = table[table["calls"] > 0].sort_values("start", kind="stable")
        threshold_known = history.is_log or history.terms.within is not None
        return cls(
            table=table,
            log=history.log if history.is_log else None,
            shares_agents=history.shares_outside,
            counting=counting,
            likely_within=None if threshold_known else likely_threshold(table, counting),
            moved_back=bool(alike.moved_queues),
            other_terms=alike is not history,
        )

    @cached_property
    def staffed(self) -> bool:
        """Whether most calls came in intervals with known staffing."""
        return self._covers(self.table["rostered"] > 0)

    @cached_property
    def waits(self) -> str | None:
        """The figure that says how long callers waited."""
        if self.likely_within is not None:
            return "asa"
        return next((name for name in ("service_level", "asa") if self._has(name)), None)

    @cached_property
    def figures(self) -> list[str]:
        """The figures to learn from."""
        return [name for name in (self.waits, "abandonment") if name and self._has(name)]

    @cached_property
    def complete(self) -> pd.Index:
        """The intervals that have those figures, and agents if the others do."""
        known = self.table[[f"actual_{name}" for name in self.figures]].notna().all(axis=1)
        return self.table.index[known & ((self.table["rostered"] > 0) | (not self.staffed))]

    @cached_property
    def days(self) -> pd.DatetimeIndex:
        """The dates of the complete intervals."""
        return pd.DatetimeIndex(self.table["start"][self.complete].dt.normalize().unique())

    @cached_property
    def arrivals(self) -> Arrivals | None:
        """The surges that a log's arrival times show."""
        try:
            return None if self.log is None else fit_calendar(self.log.calendar())
        except CannotTell:
            return None

    @cached_property
    def law(self) -> Patience | None:
        """The patience that fits a log's waits best, if enough callers hung up."""
        if self.log is None:
            return None
        waits = self.log.waits
        if waits["calls"][waits["outcome"] == ABANDONED].sum() < FEWEST_ABANDONS:
            return None
        try:
            return fit_laws(delayed_cells(queued_waits(waits)))[0].law
        except CannotTell:
            return None

    @cached_property
    def split(self) -> tuple["Evidence", "Evidence"]:
        """The earlier days, and the last half or at most 30 of them, to test on."""
        cut = self.days[-min(len(self.days) // 2, LONGEST_TEST)]
        later = self.table["start"] >= cut
        seen, unseen = (
            replace(self, table=self.table[~later]),
            replace(self, table=self.table[later]),
        )
        if self.log is None:
            return seen, unseen
        logged_later = self.log.periods["start"].to_numpy() >= cut.timestamp()
        logs = self.log.part(~logged_later), self.log.part(logged_later)
        before, after = (log if log.calls.any() else None for log in logs)
        return replace(seen, log=before), replace(unseen, log=after)

    def _has(self, figure: str) -> bool:
        return self._covers(self.table[f"actual_{figure}"].notna())

    def _covers(self, rows: pd.Series) -> bool:
        return bool(self.table["calls"][rows].sum() > 0.25 * self.table["calls"].sum())
