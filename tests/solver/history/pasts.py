"""Small reports and logs for the tests of a history."""

from functools import cache

import numpy as np
import pandas as pd

from solver import Queue, Targets, arrivals, patience
from tests.histories import Truth, log_and_roster

GOAL = Targets(0.8)
ASSUMED = Queue(arrivals.poisson(1), 1, 300, patience.exponential(180))


def rows(first, calls, minutes=30, queue="A", **columns):
    """Intervals that follow each other."""
    starts = pd.date_range(first, periods=len(calls), freq=f"{minutes}min")
    table = {"start": starts, "seconds": 60.0 * minutes, "calls": np.array(calls, float)}
    return pd.DataFrame(table | {"queue": queue} | columns)


@cache
def log(days=3):
    """Three queues that one team of about eight answers."""
    calls = log_and_roster(Truth(8), days, seed=1)[0]
    names = np.random.default_rng(1).choice(["A", "B", "C"], len(calls), p=[0.5, 0.3, 0.2])
    return calls.assign(queue=names)


def counted(calls, minutes=30, within=20):
    """A log's report for each queue, by plain counting."""
    calls = calls.assign(
        start=calls["arrival"].dt.floor(f"{minutes}min"),
        actual_service_level=calls["answered"] & (calls["wait"] <= within),
        actual_abandonment=calls["abandoned"],
        actual_asa=calls["wait"].where(calls["answered"]),
    )
    each = calls.groupby(["start", "queue"])
    means = each[["handle_time", "actual_service_level", "actual_abandonment", "actual_asa"]].mean()
    return means.assign(calls=each.size().astype(float), seconds=60.0 * minutes).reset_index()


def require_same(found, expected, columns=None):
    """The intervals with calls agree, in the `columns` or else in all that are expected."""
    columns = list(columns or expected)
    found = found[found["calls"] > 0].reset_index(drop=True)
    pd.testing.assert_frame_equal(found[columns], expected[columns], check_dtype=False)
