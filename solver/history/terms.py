"""The terms of a report's service level: its threshold and its rule, where its rows state them."""

from dataclasses import replace
from typing import NamedTuple

import pandas as pd

from ..evaluation.targets import Targets
from .report import TERMS, report_rows


class StatedTerms(NamedTuple):
    """Each is None where it is not stated. `within` is in seconds."""

    within: float | None = None
    definition: str | None = None

    def over(self, given: Targets) -> Targets:
        """The targets, counted by these terms as far as they go."""
        return replace(
            given,
            within=given.within if self.within is None else self.within,
            definition=self.definition or given.definition,
        )


def latest_terms(rows: pd.DataFrame) -> StatedTerms:
    """Those of the latest of a report's rows with a service level, or of the busiest of several."""
    rows = rows[rows["actual_service_level"].notna()]
    if rows.empty:
        return StatedTerms()
    last = rows[rows["start"] == rows["start"].max()]
    row = last.iloc[last["calls"].fillna(0).argmax()]
    within = None if pd.isna(row["actual_within"]) else float(row["actual_within"])
    return StatedTerms(within, row["actual_definition"] or None)


def terms_of_table(table: pd.DataFrame) -> StatedTerms:
    """The same for a table from `read_intervals`."""
    if "start" not in table or not any(name in table for name in TERMS):
        return StatedTerms()
    return latest_terms(report_rows(table))


def under_other_terms(rows: pd.DataFrame, given: Targets) -> pd.Series:
    """Which rows have a service level that cannot be compared with the latest. What a row does not
    state is as `given`."""
    latest = latest_terms(rows).over(given)
    within = rows["actual_within"].fillna(given.within)
    definition = rows["actual_definition"].replace("", given.definition)
    differs = (within != latest.within) | (definition != latest.definition)
    return differs & rows["actual_service_level"].notna()
