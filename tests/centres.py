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
