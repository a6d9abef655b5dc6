"""From the rows of a workbook in any format to grids, with merged cells filled in."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from .. import limits
from .grid import Grid
from .table import listed

BATCH_CELLS = 20_000
NUMBER = re.compile(r"[-+]?(\d+|\d{1,3}([\s,.'’]\d{3})+)([.,]\d+)?(e[-+]?\d+)?\s?(%|s|sec|min)?")
CLOCK = re.compile(r"(?!\d{4}-\d\d-\d\d 00:00:00).*\d:\d\d")  # A time or a duration, but no date.


class Merge(NamedTuple):
    """The first column of a merged range. Repeating it sideways would only make twin columns."""

    top: int
    column: int
    bottom: int


class Worksheet(NamedTuple):
    name: str
    rows: Iterable[list[str]]  # Each ends at its last cell that holds something.
    merges: list[Merge]


class Workbook(NamedTuple):
    names: list[str]  # Of all its sheets, whether they are read or not.
    sheets: Iterable[Worksheet]


def grids(book: Workbook) -> dict[str, Grid]:
    """The sheets of `book` by their names, unless together they are past a limit."""
    limits.enforce("sheets", len(book.names), limits.WORKBOOK_SHEETS)
    found, cells, size = {}, 0, 0
    for sheet in book.sheets:
        chunks, widths = [pa.array([], pa.string())], [0]
        notes: list[str] = []
        for batch in _batches(_unmerged(sheet, notes)):
            widths += map(len, batch)
            chunks.append(pa.array([text for row in batch for text in row], pa.string()))
            cells += len(chunks[-1]) + batch.count([])
            limits.enforce("cells in the workbook", cells, limits.WORKBOOK_CELLS)
            size += chunks[-1].nbytes  # One long shared string can be used by millions of cells.
            limits.enforce("bytes in the unpacked workbook", size, limits.WORKBOOK_BYTES)
        found[sheet.name] = Grid(
            pa.concat_arrays(chunks),
            np.cumsum(widths),
            np.flatnonzero(widths[1:]),
            sheet=sheet.name,
            sheets=tuple(book.names),
            notes=tuple(notes),
        )
    return found


def _batches(rows: Iterable[list[str]]) -> Iterator[list[list[str]]]:
    batch, cells = [], 0
    for row in rows:
        batch.append(row)
        cells += len(row) + 1
        if cells > BATCH_CELLS:
            yield batch
            batch, cells = [], 0
    yield batch


def _unmerged(sheet: Worksheet, notes: list[str]) -> Iterator[list[str]]:
    """The rows, each with the labels that are merged into it from above."""
    beginning = defaultdict(list)
    for merge in sheet.merges:
        beginning[merge.top].append(merge)
    above: dict[int, tuple[str, int]] = {}  # By column, the merged text and its last row.
    unfilled = []
    for at, row in enumerate(sheet.rows):
        # A row with nothing of its own is only the lower part of a tall one, such as a title.
        if row and above:
            above = {column: each for column, each in above.items() if each[1] >= at}
            if not _fill(row, {column: text for column, (text, _) in above.items()}):
                unfilled.append(at + 1)
        for _, column, bottom in beginning.get(at, ()):
            if column < len(row) and row[column]:
                above[column] = row[column], bottom
        yield row
    if unfilled:
        rows = listed(np.array(unfilled))
        notes.append(f"A merged number counts once, in its first row, and is missing from {rows}.")


def _fill(row: list[str], merged: dict[int, str]) -> bool:
    """Write the `merged` labels into their columns of `row`. False if an amount was withheld."""
    amounts = _amounts(row, merged)
    for column, text in merged.items():
        row += [""] * (column + 1 - len(row))
        row[column] = "" if column in amounts else text
    return not amounts


def _amounts(row: list[str], merged: dict[int, str]) -> set[int]:
    """The columns whose merged value might be counted twice if `row` repeated it."""
    figures = {c for c, text in merged.items() if NUMBER.fullmatch(text) or CLOCK.match(text)}
    own = next((column for column, text in enumerate(row) if text and column not in merged), 0)
    if re.search(r"\d:\d\d", row[own]):
        # A number in front of the row's own time is a name, such as that of queue 801.
        return {column for column in figures if column > own}
    # A time alone is an interval of several queues. With its wait, it is one call on several rows.
    return set() if len(figures) == 1 and CLOCK.match(merged[min(figures)]) else figures
