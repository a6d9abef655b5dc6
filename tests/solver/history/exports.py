"""Reports of a simulated centre, counted call by call as one phone system or another would."""

from functools import cache

import pandas as pd

from tests.histories import log_and_roster

simulated = cache(log_and_roster)


def export(truth, days, seed=1, *, within=20, hang_ups_met=False, at_end=False):
    """A half-hourly report that does not state how it was counted."""
    log, roster = simulated(truth, days, seed)
    stay = pd.to_timedelta(log["wait"] + log["handle_time"].fillna(0), "s")
    time = log["arrival"] + stay if at_end else log["arrival"]
    figures = {
        "handle_time": log["handle_time"],
        "actual_service_level": (log["wait"] <= within) & (log["answered"] | hang_ups_met),
        "actual_abandonment": log["abandoned"],
        "actual_asa": log["wait"].where(log["answered"]),
    }
    each = pd.DataFrame(figures).groupby(time.dt.floor("30min").rename("start"))
    table = each.mean().assign(calls=each.size().astype(float), rostered=roster)
    return table.reset_index().assign(seconds=1800.0, queue="Simulated")
