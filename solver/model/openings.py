"""The runs of intervals through which a queue is open, and carries over."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from . import intervals
from .checks import SMALLEST, Array
from .queue import Queue


@dataclass(frozen=True)
class Opening:
    """Intervals of one queue that follow each other without a break. Time starts at 0."""

    rows: NDArray[np.intp]  # their positions in the table
    ends: Array
    rates: Array
    handle_times: Array  # as the agents see them, ringing included
    agents: NDArray[np.int_]

    @property
    def seconds(self) -> Array:
        """Each interval's length in seconds, [interval]."""
        return np.diff(self.ends, prepend=0)


def openings(table: pd.DataFrame, queue: Queue) -> list[Opening]:
    """The table's openings. An interval is closed if it has no agents and no calls, or if its
    agents are not known. Without a column "start", each row follows the one before."""
    seconds, rates, handling = intervals.demand(table, queue)
    agents = intervals.agent_counts(table)
    names = pd.factorize(table["queue"])[0] if "queue" in table else np.zeros(len(table))
    if "start" in table:
        clock = intervals.starts(table)
        starts = (clock - clock.min()).dt.total_seconds().to_numpy()
    else:
        starts = pd.Series(seconds).groupby(names).cumsum().to_numpy() - seconds
    rows = np.lexsort((starts, names))
    rows = rows[((agents > 0) | ((agents == 0) & (rates > 0)))[rows]]
    # An overlap is the hour that repeats when clocks go back, so only a gap is a break.
    gaps = np.diff(starts[rows]) > seconds[rows[:-1]] + 0.5
    breaks = np.flatnonzero(gaps | (np.diff(names[rows]) != 0)) + 1
    rates = np.where(rates >= SMALLEST, rates, 0)
    handling = queue.ring_time + (1 - queue.ring_abandonment) * handling
    return [
        Opening(part, seconds[part].cumsum(), rates[part], handling[part], agents[part].astype(int))
        for part in np.split(rows, breaks)
        if part.size
    ]
