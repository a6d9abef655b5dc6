"""The queues to forecast: each one's days, or all of them as one."""

from collections.abc import Iterable

import pandas as pd

from ..errors import Refusal
from ..history.days import Days
from ..history.history import History, as_intervals, require_table
from ..history.pooling import add_up
from ..history.report import OPTIONAL, TERMS, queue_names
from ..model import intervals
from ..records import DEFAULT_QUEUE

LONGEST = 4 * 3600


def history_of(table: pd.DataFrame) -> History:
    """A caller's table, without the columns that a forecast neither needs nor checks."""
    require_table(table)
    return History.of(_for_forecast(table).drop(columns="agent", errors="ignore"))


def _for_forecast(table: pd.DataFrame) -> pd.DataFrame:
    """It takes the waits and the hang-ups only to move back calls that were counted at the end."""
    needed = ("actual_asa", "actual_abandonment") if "counted_at_end" in table else ()
    unused = [name for name in (*OPTIONAL, *TERMS) if name not in needed]
    return table.drop(columns=unused, errors="ignore")


def queues_of(history: History) -> dict[str, Days]:
    """Each queue's latest days, all ending with the last on which any has a count."""
    if history.longest_interval > LONGEST:
        raise Refusal(
            "Every interval of the history needs a length, of at most four hours. Daily totals do "
            "not show when the calls come, but can be spread over a profile."
        )
    return history.by_day()


def as_one_queue(history: pd.DataFrame) -> pd.DataFrame:
    """The intervals of all a history's queues added up, for one team that answers them all.

    Args:
        history: A table from `read_intervals` or `read_calls`. Its queues' intervals must be
            equally long.

    Returns:
        `start`, `seconds`, `calls`, `handle_time` in seconds, and `queue`, which is "All calls".
        The calls are blank where those of any queue are. A history that is `counted_at_end` keeps
        that column, and its ASA and abandonment.

    Example:
        >>> import pandas as pd
        >>> from solver.forecasting import as_one_queue
        >>> table = pd.DataFrame({"queue": ["Sales", "Care"], "calls": [30, 10]})
        >>> table = table.assign(start="2026-03-02 09:00", seconds=1800, handle_time=[200, 400])
        >>> as_one_queue(table)[["calls", "handle_time", "queue"]]
           calls  handle_time      queue
        0   40.0        250.0  All calls
    """
    table = _for_forecast(as_intervals(history))
    names = queue_names(table)
    if pd.Series(intervals.column(table, "seconds", 1)).groupby(names).max().nunique() > 1:
        raise Refusal("Queues whose intervals differ in length cannot be added up.")
    if "handle_time" in table:
        timed = intervals.column(table, "calls") * intervals.column(table, "handle_time") > 0
        table["handle_time"] = table["handle_time"].where(timed)
    total = add_up(table, {DEFAULT_QUEUE: list(names.unique())})
    total["start"] = total["start"].dt.as_unit(intervals.starts(table).dt.unit)
    return total.sort_values("start", kind="stable", ignore_index=True)


def in_order(tables: Iterable[pd.DataFrame], time: str = "start") -> pd.DataFrame:
    """The queues' tables as one, in order of the column `time`."""
    return pd.concat(tables).sort_values([time, "queue"], ignore_index=True)
