"""The small files of tests/files, with their right results."""

import json
from pathlib import Path

from solver import read_calls, read_intervals
from solver.records import read_totals

FOLDER = Path(__file__).parents[2] / "files"
EXPECTED = json.loads((FOLDER / "expected.json").read_text("utf-8"))
READERS = {reader.__name__: reader for reader in (read_calls, read_intervals, read_totals)}
# The samples that could as well mean something else, with the right option.
OPTIONS = {
    "intervals-share-of-calls.csv": "est_n_calls",
    "totals-calls-coded.csv": "Total calls handled",
    "totals-month-starts.csv": "Day first (1 February 2027)",
}


def reader_of(name):
    return READERS[EXPECTED[name]["reader"]]
