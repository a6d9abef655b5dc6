"""A log's summary as the half-hourly report that its phone system would have made."""

import numpy as np
import pandas as pd

from ..evaluation.targets import Targets
from ..model import figures
from ..model.checks import Array
from .days import ratio
from .log import Log, total_on_duty
from .report import UNSTATED
from .waits import ABANDONED, ANSWERED, UNKNOWN


def log_intervals(log: Log, counting: Targets) -> pd.DataFrame:
    """A row for each queue and open interval, with the columns of a report's rows. `rostered` is
    the queue's part of the agents, whether or not it has them to itself."""
    groups = log.periods.groupby(["start", "queue", "seconds"])
    rows, row_of_period = (
        groups[["handled", "work"]].sum().reset_index(),
        groups.ngroup().to_numpy(),
    )
    row = row_of_period[log.waits["period"]]
    calls, wait, outcome = (log.waits[name].to_numpy() for name in ("calls", "wait", "outcome"))
    answered, abandoned, timed = outcome == ANSWERED, outcome == ABANDONED, ~np.isnan(wait)

    def total(values: np.ndarray) -> Array:
        return np.bincount(row, calls * values, len(rows)).astype(float)

    def mean(values: np.ndarray, among: np.ndarray) -> Array:
        return ratio(total(np.where(among, values, 0)), total(among), np.nan)

    def queue_has(which: np.ndarray) -> pd.Series:
        return pd.Series(total(which)).groupby(rows["queue"]).transform("sum") > 0

    served, lost = mean(answered, outcome != UNKNOWN), mean(abandoned, outcome != UNKNOWN)
    # Calls without a wait are taken to be like the others with the same outcome.
    in_time, short = (
        np.where(share > 0, share * mean(wait <= counting.within, which & timed), share)
        for share, which in ((served, answered), (lost, abandoned))
    )
    level = figures.service_level(counting.definition, in_time, short, served)
    on_duty = total_on_duty(log.periods["on_duty"].to_numpy(), log.waits, row_of_period)
    return rows[["start", "queue"]].assign(
        turn=0,
        seconds=rows["seconds"].astype(float),
        calls=total(np.ones(len(row))),
        handle_time=ratio(rows["work"].to_numpy(), rows["handled"].to_numpy(), np.nan),
        rostered=on_duty / rows["seconds"],
        actual_service_level=np.where(queue_has(answered & timed), level, np.nan),
        actual_abandonment=np.where(queue_has(answered | abandoned), lost, np.nan),
        actual_asa=mean(wait, answered & timed),
        **UNSTATED,
    )
