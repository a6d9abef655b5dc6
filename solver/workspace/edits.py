"""Cells that the planner has typed over a forecast: calls, handle times and agents rostered.

They are kept apart from it, so the rest of the forecast still follows the history, and a roster is
scored again whenever that changes. Each belongs to one source of the forecast, or to the sample.
"""

import numpy as np
import pandas as pd

from ..frozen import FrozenTable

COLUMNS = ("calls", "handle_time", "rostered")
# `turn` tells apart the two intervals that start at the same time when the clocks go back.
_INTERVAL = ["queue", "start", "seconds", "turn"]
TYPES = {
    "source": "str",
    "column": "str",
    "queue": "str",
    "start": "datetime64[s]",
    "seconds": "float",
    "turn": "float",
    "value": "float",
}
NONE = FrozenTable(pd.DataFrame(columns=list(TYPES)).astype(TYPES))


def with_cells(
    edits: FrozenTable, source: str, table: pd.DataFrame, cells: dict[str, pd.Series]
) -> FrozenTable:
    """The edits with more cells of a source's `table`: for each column, values by row."""
    intervals = _intervals(table)
    added = [
        intervals.loc[values.index].assign(source=source, column=column, value=values.astype(float))
        for column, values in cells.items()
    ]
    rows = pd.concat([edits.table, *added])[list(TYPES)].astype(TYPES)
    rows = rows.drop_duplicates(["source", "column", *_INTERVAL], keep="last")
    return FrozenTable(rows.reset_index(drop=True))


def without(edits: FrozenTable, source: str) -> FrozenTable:
    """The edits of the other sources."""
    return FrozenTable(edits.table[edits.table["source"] != source].reset_index(drop=True))


def renamed(edits: FrozenTable, old: str, new: str) -> FrozenTable:
    """With the cells over the forecast from the history under a team's new name."""
    table = edits.table
    own = (table["source"] == "history") & (table["queue"] == old)
    return FrozenTable(table.assign(queue=table["queue"].mask(own, new))) if own.any() else edits


def applied(edits: FrozenTable, source: str, table: pd.DataFrame) -> tuple[pd.DataFrame, list[str]]:
    """A source's table with its edits, and the column of each edit that found its interval."""
    own = edits.table[edits.table["source"] == source]
    if own.empty:
        return table, []
    found = _intervals(table).reset_index(names="row").merge(own, on=_INTERVAL)
    table = table.assign(rostered=table.get("rostered", np.nan))
    for column, cells in found.groupby("column"):
        table.loc[cells["row"], str(column)] = cells["value"].to_numpy()
    return table, found["column"].tolist()


def set_aside(edits: FrozenTable, source: str, table: pd.DataFrame) -> list[str]:
    """The team of each cell that was typed for the days of a source's table, and is not in it."""
    rows = edits.table[edits.table["source"] != "sample"]
    if rows.empty:
        return []
    rows = rows[rows["start"].between(table["start"].min(), table["start"].max())]
    matched = rows.merge(_intervals(table).assign(source=source), how="left", indicator=True)
    return matched["queue"][matched["_merge"] == "left_only"].tolist()


def _intervals(table: pd.DataFrame) -> pd.DataFrame:
    turns = table.groupby(["queue", "start"]).cumcount().astype(float)
    return table[["queue", "start", "seconds"]].assign(turn=turns)
