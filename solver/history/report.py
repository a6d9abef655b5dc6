"""The rows of interval reports, checked.

Beside the columns of `read_intervals`, with `start` in seconds since 1970, a row has:

- `turn`: 1 for the second of two rows with the same start, when the clocks go back, and else 0.
- `member`: which of a team's queues it came from. Their rows are kept apart, so that a staffing
  column which several carry can be recognised however often they are regrouped.
- `outside`: whether its agents also serve a queue that is no longer in the history.
- `after_cut`: whether it is counted at the end, and a filter has dropped the interval before it.

The columns of `UNSTATED` are always there, with those values where a report does not say.
"""

from typing import Any

import numpy as np
import pandas as pd

from .. import limits
from ..errors import Refusal
from ..model import intervals
from ..model.figures import DEFINITIONS
from ..records import DEFAULT_QUEUE
from .days import start_seconds

SHARES = ("actual_service_level", "actual_abandonment")
ACTUALS = (*SHARES, "actual_asa")
OPTIONAL = ("rostered", *ACTUALS)
TERMS = ("actual_within", "actual_definition")
STATED = (*TERMS, "counted_at_end")
UNSTATED: dict[str, Any] = {
    "actual_within": np.nan,
    "actual_definition": "",
    "counted_at_end": False,
    "after_cut": False,
}
LONGEST_INTERVAL = 366 * intervals.DAY


def report_rows(table: pd.DataFrame) -> pd.DataFrame:
    """Check a table from `read_intervals`."""
    limits.enforce("intervals in a history", len(table), limits.FILE_ROWS)
    calls, seconds = intervals.column(table, "calls"), intervals.column(table, "seconds", 1)
    if not (seconds <= LONGEST_INTERVAL).all():
        raise Refusal("Every interval of the history needs a length, of at most a year.")
    rows = pd.DataFrame({"queue": queue_names(table), "start": start_seconds(table)})
    rows["turn"] = rows.groupby(["queue", "start"]).cumcount()
    rows = rows.assign(member=0, seconds=seconds, calls=calls, outside=False)
    for name in ("handle_time", *OPTIONAL):
        rows[name] = intervals.column(table, name) if name in table else np.nan
    for name in SHARES:
        too_large = np.flatnonzero(rows[name] > 1 + 1e-9)
        if too_large.size:
            raise Refusal(f'Row {too_large[0] + 1}, column "{name}": a share must be from 0 to 1.')
    return in_order(rows.assign(**UNSTATED | _stated(table)))


def _stated(table: pd.DataFrame) -> dict[str, Any]:
    """The table's own columns among `STATED`, checked."""
    stated: dict[str, Any] = {}
    if "actual_within" in table:
        stated["actual_within"] = intervals.column(table, "actual_within")
    for name, allowed in (("actual_definition", DEFINITIONS), ("counted_at_end", (True, False))):
        if name not in table:
            continue
        cells = table[name].astype(object).where(table[name].notna(), UNSTATED[name])
        wrong = np.flatnonzero(~cells.isin([*allowed, UNSTATED[name]]))
        if wrong.size:
            choices = ", ".join(map(str, allowed))
            raise Refusal(f'Row {wrong[0] + 1}, column "{name}": it must be one of {choices}.')
        stated[name] = cells.astype(type(UNSTATED[name])).array
    return stated


def without_unstated(table: pd.DataFrame) -> pd.DataFrame:
    """A table without those columns of `UNSTATED` in which no row says anything."""
    silent = [
        name
        for name, blank in UNSTATED.items()
        if name in table and (table[name].isna() | (table[name] == blank)).all()
    ]
    return table.drop(columns=silent)


def no_rows() -> pd.DataFrame:
    """The rows of a history that has only logs."""
    return report_rows(pd.DataFrame(columns=["start", "seconds", "calls"]))


def in_order(rows: pd.DataFrame) -> pd.DataFrame:
    """In one order, whatever order they came in."""
    return rows.sort_values(["start", "turn", "queue", "member"], ignore_index=True)


def queue_names(table: pd.DataFrame) -> pd.Series:
    """Each row's queue, as text, with the rows numbered from 0."""
    if "queue" not in table:
        return pd.Series(DEFAULT_QUEUE, range(len(table)), dtype="str")
    return table["queue"].astype("str").fillna(DEFAULT_QUEUE).reset_index(drop=True)
