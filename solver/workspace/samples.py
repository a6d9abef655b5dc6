"""The simulated centre, which the pages show until they are given a real one."""

from functools import cache
from pathlib import Path

import pandas as pd

from ..history.history import History
from ..model import arrivals, patience
from ..model.queue import Queue
from ..records.intervals import read_intervals
from ..simulation import simulate_log

REPORT = Path(__file__).parents[2] / "assets" / "simulated-history.csv"
LOG_CENTRE = Queue(
    arrivals.surges(200 / 3600, factor=1.6, share=0.15, duration=600),
    agents=16,
    handle_time=240,
    patience=patience.hyperexponential((0.2, 0.8), (25, 300)).with_balking(0.03),
)


@cache
def sample_table(kind: str) -> pd.DataFrame:
    """The simulated "report" or "log", as its reader would give it."""
    if kind == "log":
        return simulate_log(LOG_CENTRE, days=20, seed=1)
    return read_intervals(REPORT).table


@cache
def sample_history(kind: str) -> History:
    """The simulated "report" or "log"."""
    return History.of(sample_table(kind))


def sample_file(kind: str) -> bytes:
    """The simulated "report" or "log" as a phone system might export it."""
    if kind == "report":
        return REPORT.read_bytes()
    log = sample_table("log")
    columns = {
        "Arrival": log["arrival"],
        "Queue": log["queue"],
        "Wait (s)": log["wait"],
        "Outcome": log["abandoned"].map({False: "Answered", True: "Abandoned"}),
        "Handle time (s)": log["handle_time"],
    }
    return pd.DataFrame(columns).to_csv(index=False, float_format="%.0f").encode()
