"""A log's average day, as a table of intervals to plan from."""

import numpy as np
import pandas as pd

from ..model.intervals import DAY
from . import log
from .open_hours import SLOT, SLOTS, Calendar

SLOTS_PER_INTERVAL = 2
# An interval's own mean handle time counts for as much as the whole log's after this many calls.
HALF_TRUST = 30


def average_day(table: pd.DataFrame, calendar: Calendar) -> pd.DataFrame:
    """Half-hours of all the table's queues together, dated the log's first day.

    `calls` is the mean over the days on which that time was open. A half-hour that is only half
    open is a quarter-hour.
    """
    open_days = calendar.open.sum(axis=0)
    handling = log.handle_times(table)
    known = ~np.isnan(handling)
    slot = calendar.slot_of_call[known] % SLOTS
    slots = pd.DataFrame(
        {
            "offset": np.arange(SLOTS) * SLOT,
            "calls": calendar.counts.sum(axis=0) / np.maximum(open_days, 1),
            "handled": np.bincount(slot, minlength=SLOTS),
            "work": np.bincount(slot, handling[known], SLOTS),
        }
    )[open_days > 0]
    groups = slots.groupby(slots.index // SLOTS_PER_INTERVAL)
    totals, overall = groups.sum(), handling[known].mean() if known.any() else np.nan
    names = table["queue"].dropna().unique() if "queue" in table else [""]
    return pd.DataFrame(
        {
            "start": (calendar.days[0] * DAY + groups["offset"].min()).astype("datetime64[s]"),
            "seconds": groups.size() * float(SLOT),
            "calls": totals["calls"],
            "handle_time": (totals["work"] + HALF_TRUST * overall)
            / (totals["handled"] + HALF_TRUST),
            "queue": str(names[0]) if len(names) == 1 else "All queues",
        }
    ).reset_index(drop=True)
