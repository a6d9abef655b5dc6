"""The centres of tests/reference as queues."""

import json
from pathlib import Path

from solver import Queue, arrivals, patience

REFERENCE = Path(__file__).parent / "reference"
CENTRES = json.loads((REFERENCE / "centres.json").read_text())
PAPER = json.loads((REFERENCE / "paper.json").read_text())

EVERYDAY = Queue(arrivals.surges(600 / 3600, 1.6, 0.15, 600), 44, 240, patience.exponential(180))


def centre(row):
    """The queue of one row of centres.json."""
    pattern, law = dict(row["arrivals"]), dict(row["patience"])
    balking = law.pop("balking", 0)
    return Queue(
        getattr(arrivals, pattern.pop("kind"))(**pattern),
        row["agents"],
        row["handle_time"],
        getattr(patience, law.pop("kind"))(**law).with_balking(balking),
    )


PAPER_LAWS = {
    "M": patience.exponential(1),
    "MB": patience.exponential(1).with_balking(2 / 3),
    "HE": patience.hyperexponential([1 / 3, 2 / 3], [10, 1]),
    "D": patience.deterministic(0.5),
    "W": patience.weibull(3, 1),
    "E2": patience.erlang(2, 2),
    "E3": patience.erlang(3, 3),
}
STEPPED = patience.steps(range(1, 11), [1 - x / 10 for x in range(1, 11)])


def paper_centre(row):
    """The queue of one row of paper.json."""
    if "patience" in row:
        sources = arrivals.sources(10, (0.5, 3), (0.25, 1))
        pattern = arrivals.poisson(10) if row["arrivals"] == "Poisson" else sources
        return Queue(pattern, 10, 1, PAPER_LAWS[row["patience"]])
    agents = row.get("agents", 10)
    rate = 9 if "agents" in row else 10 * row.get("load", 0.99)
    return Queue(arrivals.correlated(rate, 16, 0.95), agents, agents / 10, STEPPED)
