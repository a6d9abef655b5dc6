"""The name of each row's queue."""

import re
import unicodedata
from collections import Counter
from dataclasses import dataclass

import numpy as np
import pandas as pd
import pyarrow as pa

from .grid import Ints, Mask
from .languages import phrases
from .patterns import distinct
from .table import FileTable

DEFAULT = "All calls"
UNNAMED = "No queue"
# Our CSV downloads put an apostrophe before text that a spreadsheet would run as a formula.
GUARD = re.compile(r"^'(?=[=+\-@\t\r\n'])")
_LABELS = "|".join(["split/skill", "split", *phrases("words", "queue")])
LABEL = re.compile(rf"(?:{_LABELS})\s*:\s*(.+)", re.IGNORECASE)


@dataclass(frozen=True)
class Queues:
    names: list[str]
    codes: Ints  # Each row's place in `names`.

    def of(self, rows: Ints | slice) -> pd.Series:
        """The name of each of these rows' queue."""
        names = pa.array(self.names, pa.large_string())
        return pd.Series(names.take(self.codes[rows]), dtype="str")


def read_queues(table: FileTable) -> Queues:
    """One name for each of the table's rows."""
    if not table.has("queue"):
        return Queues([_in_title(table)], np.zeros(len(table.rows), np.int64))
    names, codes = distinct(table.cells("queue"), "queues")
    if table.grid.separator:
        names = [GUARD.sub("", name) for name in names]
    names = [unicodedata.normalize("NFC", name) for name in names]
    blank = np.array([not name for name in names])[codes]
    if not (table.kept & ~blank).any():
        return Queues([DEFAULT], np.zeros_like(codes))
    if not table.kind.is_log and _named_once(codes[table.kept], blank[table.kept]):
        table.note(blank, "An empty queue was taken from the row above")
        codes = codes[np.maximum.accumulate(np.where(blank, 0, np.arange(len(codes))))]
    else:
        table.note(blank, f"Rows without a queue were put in “{UNNAMED}”")
    places, spellings = pd.factorize(np.array(_one_spelling(table, names, codes), object))
    return Queues([name or UNNAMED for name in spellings], places[codes])


def _in_title(table: FileTable) -> str:
    for row in table.title:
        texts = [cell for cell in row if cell]
        if texts and (label := LABEL.match(texts[0]) or LABEL.match(" ".join(texts[:2]))):
            return label[1]
    return DEFAULT


def _named_once(codes: Ints, blank: Mask) -> bool:
    """Whether each name heads a block of empty cells, as merged cells and pivot tables have it."""
    named = codes[~blank]
    return bool(not blank[0] and blank[-1] and len(set(named)) == len(named))


def _one_spelling(table: FileTable, names: list[str], codes: Ints) -> list[str]:
    """Names that differ only in letter case or width, each as its most frequent spelling."""
    counts: Counter[str] = Counter()
    for name, count in zip(names, np.bincount(codes, minlength=len(names)), strict=True):
        counts[name] += count
    spellings: dict[str, str] = {}
    usual = {
        name: spellings.setdefault(unicodedata.normalize("NFKC", name).casefold(), name)
        for name, _ in counts.most_common()
    }
    changed = np.array([usual[name] != name for name in names])[codes]
    table.note(changed, "A queue's name in other letter case was taken as the same queue")
    return [usual[name] for name in names]
