"""The cells of a sheet as text, and how delimited text is cut into them.

Rows may differ in length, as they do in titles, damaged lines and event logs. That is why the
text is split here: the CSV readers of pandas and Arrow want a rectangle, and let one stray quote
swallow the lines after it.
"""

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from .. import limits

Cells: TypeAlias = pa.StringArray
Ints = NDArray[np.int64]
Mask = NDArray[np.bool_]

HEAD = 60  # The header must be among this many rows that are not blank.
SEPARATORS = "\t;|,"  # A tie goes to the earlier one: commas also occur in numbers.
# What stands for a separator and for line ends while they are inside quotes.
STAND_INS = "\x1f\x1e\x1d"


@dataclass(frozen=True)
class Grid:
    """Row `r` is `cells[starts[r]:starts[r + 1]]`. A workbook has no `separator`."""

    cells: Cells
    starts: Ints
    filled: Ints  # The rows that are not blank.
    separator: str = ""
    quoted: bool = False
    sheet: str | None = None
    sheets: tuple[str, ...] = ()  # All those of the workbook.

    def widths(self, rows: Ints) -> Ints:
        return self.starts[rows + 1] - self.starts[rows]

    def column(self, index: int | Ints, rows: Ints, wanted: Mask | bool = True) -> Cells:
        """One cell from each of `rows`: empty if the row is too short, or not `wanted`."""
        absent = ~((self.widths(rows) > index) & wanted)
        places = pa.array(self.starts[rows] + index, mask=absent)
        return self._tidy(self.cells.take(places).fill_null(""))

    def rest(self, rows: Ints, first: int = 0) -> tuple[Cells, Ints]:
        """The cells of `rows` from column `first` on, and the place in `rows` that each is from."""
        counts = np.maximum(self.widths(rows) - first, 0)
        owners = np.repeat(np.arange(len(rows)), counts)
        shifts = self.starts[rows] + first - (np.cumsum(counts) - counts)
        return self._tidy(self.cells.take(np.arange(len(owners)) + shifts[owners])), owners

    def head(self) -> dict[int, list[str]]:
        """The first rows that are not blank, by their number, with long cells cut short."""
        rows = {int(r): self.cells[self.starts[r] : self.starts[r + 1]] for r in self.filled[:HEAD]}
        return {
            r: pc.utf8_slice_codeunits(self._tidy(cells[: limits.FILE_COLUMNS]), 0, 120).to_pylist()
            for r, cells in rows.items()
        }

    def _tidy(self, cells: Cells) -> Cells:
        cells = pc.utf8_trim_whitespace(cells)
        if not self.quoted:
            return cells
        inner = pc.replace_substring(pc.utf8_slice_codeunits(cells, 1, -1), '""', '"')
        for stand_in, original in zip(STAND_INS, self.separator + "\n\r", strict=True):
            inner = pc.replace_substring(inner, stand_in, original)
        enclosed = pc.and_(pc.starts_with(cells, '"'), pc.ends_with(cells, '"'))
        return pc.if_else(enclosed, pc.utf8_trim_whitespace(inner), cells)


def mask(flags: pa.BooleanArray) -> Mask:
    return flags.to_numpy(zero_copy_only=False)


def split_text(text: bytes, familiar: Callable[[list[str]], int]) -> Grid:
    """Cut UTF-8 text into cells, at the separator that gives the most `familiar` header."""
    limits.enforce("rows", max(text.count(b"\n"), text.count(b"\r")) - 1, limits.FILE_ROWS)
    if stated := re.match(rb'"?sep=([\t -~])"?[\t;,| ]*(?=[\r\n])', text, re.IGNORECASE):
        text = text[stated.end() :]
    separators = stated[1].decode() if stated else SEPARATORS
    head = text[: 2**17].decode("utf-8", "ignore").encode()
    trials = {each: _trial(head, each, familiar) for each in separators}
    separator = max(trials, key=lambda each: trials[each][:2])
    limits.enforce("cells", text.count(separator.encode()), limits.FILE_CELLS)
    grid = _split(text, separator, width=trials[separator][2])
    limits.enforce("columns", grid.widths(grid.filled[:HEAD]).max(initial=0), limits.FILE_COLUMNS)
    return grid


def _trial(
    head: bytes, separator: str, familiar: Callable[[list[str]], int]
) -> tuple[int, int, int]:
    """The best header's familiarity, and the number and width of the rows of the usual width."""
    rows = _split(head, separator, limits.FILE_COLUMNS).head().values()
    rows_cut = [row for row in rows if len(row) > 1]
    width, count = max(
        Counter(map(len, rows_cut)).items(), key=lambda pair: pair[::-1], default=(1, 0)
    )
    return max(map(familiar, rows_cut), default=0), count, width


def _split(text: bytes, separator: str, width: int) -> Grid:
    quoted = b'"' in text
    if quoted:
        text = _hide_quoted(text, separator.encode(), width)
    whole = pa.array([text.replace(b"\r", b"\n")], pa.binary()).view(pa.string())
    lines = pc.split_pattern(whole, "\n").values
    filled = pc.binary_length(pc.ascii_ltrim(lines, separator + ' \t"')).to_numpy()
    rows = pc.split_pattern(lines, separator)
    starts = rows.offsets.to_numpy().astype(np.int64)
    return Grid(rows.values, starts, np.flatnonzero(filled), separator, quoted)


def _hide_quoted(text: bytes, separator: bytes, width: int) -> bytes:
    """Replace the separators and line ends inside quoted cells by their stand-ins."""
    ends = re.escape(separator) + rb"\n\r"
    opening = rb'"(?:(?<![^%b]")|(?<=[%b] "))' % (ends, ends)
    inside = rb'(?:[^"%b]++|"")*+[%b](?:[^"]++|"")*+' % (ends, ends)
    hidden = bytes.maketrans(separator + b"\n\r", STAND_INS.encode())

    def hide(match: re.Match[bytes]) -> bytes:
        cell = match[0]
        # Several lines with a whole row's separators are rows between two stray quotes.
        if b"\n" in cell and cell.count(separator) >= max(width - 1, 1):
            return cell
        return cell.translate(hidden)

    return re.sub(opening + inside + rb'"(?= *+(?:[%b]|\Z))' % ends, hide, text)
