"""One team's past, checked: its report by interval, and its calls if there is a log."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from .. import limits
from ..caching import cached_property
from ..errors import Refusal
from ..evaluation.targets import Targets
from ..fitting.history import as_intervals, shares_agents
from ..fitting.log import CannotTell
from ..fitting.patience_laws import fit_patience
from ..fitting.surges import fit_arrivals
from ..model import intervals
from ..model.arrivals import Arrivals
from ..model.patience import Patience
from ..records import DEFAULT_QUEUE

FIGURES = ("service_level", "asa", "abandonment")
LONGEST_TEST = 30  # days
FEWEST_ABANDONS = 30


@dataclass(frozen=True, eq=False)
class History:
    """`table` has the intervals with calls, in order, with every optional column."""

    table: pd.DataFrame
    calls: pd.DataFrame | None

    @cached_property
    def staffed(self) -> bool:
        """Whether most calls came in intervals with known staffing."""
        return self._covers(self.table["rostered"] > 0)

    @cached_property
    def waits(self) -> str | None:
        """The figure that says how long callers waited."""
        return next((name for name in FIGURES[:2] if self._has(name)), None)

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
            return None if self.calls is None else fit_arrivals(self.calls)
        except CannotTell:
            return None

    @cached_property
    def law(self) -> Patience | None:
        """The patience that fits a log's waits best, if enough callers hung up."""
        if self.calls is None or self.calls["abandoned"].sum() < FEWEST_ABANDONS:
            return None
        try:
            return fit_patience(self.calls)[0].law
        except CannotTell:
            return None

    @cached_property
    def split(self) -> tuple["History", "History"]:
        """The earlier days, and the last half or at most 30 of them, to test on."""
        cut = self.days[-min(len(self.days) // 2, LONGEST_TEST)]

        def part(later: bool) -> "History":
            table, calls = self.table[(self.table["start"] >= cut) == later], self.calls
            if calls is not None:
                calls = calls[(calls["arrival"].dt.tz_localize(None) >= cut) == later]
            return History(table, calls)

        return part(False), part(True)

    def _has(self, figure: str) -> bool:
        return self._covers(self.table[f"actual_{figure}"].notna())

    def _covers(self, rows: pd.Series) -> bool:
        return bool(self.table["calls"][rows].sum() > 0.25 * self.table["calls"].sum())


def teams(history: pd.DataFrame, targets: Targets) -> dict[str, History]:
    """Each queue's history, the busiest first. Queues that a log shows to share their agents are
    one team."""
    if isinstance(history, pd.DataFrame) and ("queue" not in history or shares_agents(history)):
        history = history.assign(queue=DEFAULT_QUEUE)
    table = as_intervals(history, targets)
    limits.enforce("intervals in a history", len(table), limits.FILE_ROWS)
    table = _checked(table)
    logs = dict(list(history.groupby(history["queue"].astype(str)))) if "arrival" in history else {}
    found = {str(name): History(rows, logs.get(str(name))) for name, rows in table.groupby("queue")}
    return dict(sorted(found.items(), key=lambda item: -item[1].table["calls"].sum()))


def _checked(table: pd.DataFrame) -> pd.DataFrame:
    names = ["handle_time", "rostered", *(f"actual_{name}" for name in FIGURES)]
    columns = {name: intervals.column(table, name) if name in table else np.nan for name in names}
    for name in ("actual_service_level", "actual_abandonment"):
        for row in np.flatnonzero(np.asarray(columns[name]) > 1 + 1e-9):
            raise Refusal(f'Row {row + 1}, column "{name}": a share must be from 0 to 1.')
    checked = pd.DataFrame(
        {
            "start": intervals.starts(table).dt.tz_localize(None).to_numpy(),
            "seconds": intervals.column(table, "seconds", 1),
            "calls": intervals.column(table, "calls"),
            "queue": table["queue"].astype(str).to_numpy(),
        }
        | columns
    )
    if not (checked["calls"] > 0).any():
        raise Refusal("The history has no calls to learn from.")
    return checked[checked["calls"] > 0].sort_values("start", kind="stable")
