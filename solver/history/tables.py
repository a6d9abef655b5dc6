"""A history as plain tables for a file, and the check of tables that come from one."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from .. import limits
from ..errors import Refusal
from ..model.checks import LARGEST
from ..model.figures import DEFINITIONS
from ..model.intervals import DAY
from .calls import LONGEST
from .days import midnights, timestamps
from .joining import Records
from .log import HALF_HOUR, HOUR, MINUTE, Log, added
from .report import LONGEST_INTERVAL, UNSTATED, in_order, without_unstated
from .waits import LARGEST_CHANGE, UNKNOWN

MOST_ROWS = 10 * limits.FILE_ROWS
EARLIEST, LATEST = (int(np.datetime64(day, "s").astype(int)) for day in ("0001", "9999-12-31"))


@dataclass(frozen=True)
class Number:
    """What a column of numbers may hold."""

    high: float
    low: float = 0
    whole: bool = False
    blank: bool = False


TEXT, TIME, FLAG, RULE = "text", "time", "flag", "rule"
_AMOUNT, _SHARE = Number(LARGEST, blank=True), Number(1 + 1e-9, blank=True)
_INDEX, _SECOND = Number(MOST_ROWS, whole=True), Number(HOUR, whole=True)
_CALLS = Number(MOST_ROWS, low=1, whole=True)
COLUMNS: dict[str, dict[str, Number | str]] = {
    "reports": {
        "queue": TEXT,
        "start": TIME,
        "turn": _INDEX,
        "member": _INDEX,
        "seconds": Number(LONGEST_INTERVAL, low=1),
        "calls": _AMOUNT,
        "outside": FLAG,
        "handle_time": _AMOUNT,
        "rostered": _AMOUNT,
        "actual_service_level": _SHARE,
        "actual_abandonment": _SHARE,
        "actual_asa": _AMOUNT,
        "actual_within": _AMOUNT,
        "actual_definition": RULE,
        "counted_at_end": FLAG,
        "after_cut": FLAG,
    },
    "periods": {
        "start": TIME,
        "queue": TEXT,
        "seconds": _SECOND,
        "begin": _SECOND,
        "end": _SECOND,
        "tick": _SECOND,
        "handled": Number(MOST_ROWS),
        "work": Number(MOST_ROWS * LONGEST),
        "work_squared": Number(MOST_ROWS * LONGEST**2),
        "on_duty": _AMOUNT,
    },
    "arrivals": {"period": _INDEX, "second": _SECOND, "calls": _CALLS},
    "waits": {
        "period": _INDEX,
        "outcome": Number(UNKNOWN, whole=True),
        "wait": Number(LONGEST, blank=True),
        "quiet": FLAG,
        "change": Number(LARGEST_CHANGE, blank=True),
        "calls": _CALLS,
    },
    "sharing": {
        "day": TIME,
        "queue": TEXT,
        "other": TEXT,
        "outside": FLAG,
        "work": Number(MOST_ROWS * LONGEST),
    },
}


def write(records: Records) -> dict[str, pd.DataFrame]:
    """`reports`, and the other four tables if there is a log. What no row states is left out."""
    rows, log = records
    tables = {"reports": rows.assign(start=timestamps(rows["start"]))}
    if log is not None:
        tables["periods"] = log.periods.assign(start=timestamps(log.periods["start"]))
        tables["arrivals"] = log.arrivals
        tables["waits"] = log.waits
        tables["sharing"] = log.sharing.assign(day=midnights(log.sharing["day"].to_numpy()))
    return {name: without_unstated(table[list(COLUMNS[name])]) for name, table in tables.items()}


def read(tables: Mapping[str, pd.DataFrame]) -> Records:
    """Check every cell, and that the tables agree with each other."""
    if not isinstance(tables, Mapping):
        raise _damaged("it is not a set of tables")
    rows = _table(tables, "reports")
    if rows.duplicated(["queue", "member", "start", "turn"]).any():
        raise _damaged("“reports” has the same interval twice")
    if not any(name in tables for name in COLUMNS if name != "reports"):
        return in_order(rows), None
    sharing = _table(tables, "sharing")
    log = Log(
        periods=_table(tables, "periods"),
        arrivals=_table(tables, "arrivals"),
        waits=_table(tables, "waits"),
        sharing=sharing.assign(day=sharing["day"] // DAY),
    )
    _require_agreement(log)
    return in_order(rows), added([log]) if len(log.periods) else None


def _require_agreement(log: Log) -> None:
    periods, arrivals, waits = log.periods, log.arrivals, log.waits
    sound = periods["seconds"].isin([HALF_HOUR, HOUR]) & periods["tick"].isin([1, MINUTE])
    sound &= periods["end"].between(periods["begin"], periods["seconds"])
    if not sound.all() or (periods["start"] % periods["seconds"]).any():
        raise _damaged("“periods” has one that is no half-hour or hour of a log")
    if (arrivals["period"] >= len(periods)).any() or (waits["period"] >= len(periods)).any():
        raise _damaged("it counts calls in a period that it does not have")
    own = periods[["seconds", "tick"]].iloc[arrivals["period"]].reset_index(drop=True)
    if ((arrivals["second"] >= own["seconds"]) | (arrivals["second"] % own["tick"] > 0)).any():
        raise _damaged("“arrivals” has a time that is not in its period")
    if (np.bincount(waits["period"], waits["calls"], len(periods)) != log.calls).any():
        raise _damaged("“arrivals” and “waits” do not count the same calls")
    handled, work, squares = (periods[name] for name in ("handled", "work", "work_squared"))
    slack = 1 + 1e-6
    possible = (handled <= slack * log.calls) & (work <= slack * LONGEST * handled)
    possible &= (work**2 <= slack * handled * squares + 1e-9) & (squares <= slack * LONGEST * work)
    if not possible.all():
        raise _damaged("“periods” has handle times that its calls cannot have had")


def _table(tables: Mapping[str, pd.DataFrame], name: str) -> pd.DataFrame:
    table = tables.get(name)
    if not isinstance(table, pd.DataFrame) or not table.columns.is_unique:
        raise _damaged(f"it has no table “{name}”")
    limits.enforce("rows in a history's table", len(table), MOST_ROWS)
    table = table.assign(**{key: blank for key, blank in UNSTATED.items() if key not in table})
    columns = {}
    for column, kind in COLUMNS[name].items():
        if column not in table:
            raise _damaged(f"“{name}” has no column “{column}”")
        try:
            columns[column] = _values(table[column], kind)
        except (TypeError, ValueError, OverflowError):
            columns[column] = None
        if columns[column] is None:
            raise _damaged(f"the column “{column}” of “{name}” has a value that it cannot have")
    return pd.DataFrame(columns)


def _values(cells: pd.Series, kind: Number | str) -> Any:
    """A column as the history holds it, or None if a cell is not of its kind."""
    if isinstance(kind, Number):
        return _numbers(cells, kind)
    if kind == RULE:
        rules = cells.astype("str").fillna("")
        return rules.array if rules.isin(["", *DEFINITIONS]).all() else None
    if cells.isna().any():
        return None
    if kind == FLAG:
        return cells.to_numpy(bool) if cells.isin([True, False]).all() else None
    if kind == TIME:
        return _times(cells)
    # A queue that is called by a number may come back as one.
    if pd.api.types.is_float_dtype(cells) and not (cells % 1).any():
        cells = cells.astype(np.int64)
    return cells.astype("str").array


def _numbers(cells: pd.Series, kind: Number) -> np.ndarray | None:
    values = cells.to_numpy(float, na_value=np.nan, copy=True)
    sound = (values >= kind.low) & (values <= kind.high)
    if kind.blank:
        sound |= np.isnan(values)
    if not sound.all() or (kind.whole and (values % 1).any()):
        return None
    return values.astype(np.int64) if kind.whole else values


def _times(cells: pd.Series) -> np.ndarray | None:
    if len(cells) and pd.api.types.is_numeric_dtype(cells):
        return None
    times = pd.to_datetime(cells, format="ISO8601")
    if times.dt.tz is not None or times.isna().any():
        return None
    seconds = times.to_numpy("datetime64[s]").astype(np.int64)
    return seconds if ((seconds >= EARLIEST) & (seconds <= LATEST)).all() else None


def _damaged(why: str) -> Refusal:
    return Refusal(f"The saved history is damaged: {why}.")
