"""Cutting delimited text into cells.

The CSV readers of pandas and Arrow want a rectangle, and let one stray quote swallow the lines
after it. Titles, damaged lines and event logs need a reader that does neither.
"""

import re
from collections import Counter
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from .. import limits
from .grid import HEAD, SPACES, STAND_INS, Grid, Mask

Bytes = NDArray[np.uint8]
Offsets = NDArray[np.int32]

SEPARATORS = "\t;|,"  # A tie goes to the earlier one: commas also occur in numbers.
LF, CR, QUOTE = b'\n\r"'
CHUNK = 2**18  # Small enough to stay in the processor's cache from one pass to the next.


class _Trial(NamedTuple):
    """How the start of a file looks when it is cut at one separator."""

    known_headers: int  # In the row that has the most.
    width: int  # The usual number of cells in a row.
    rows: int  # Of that width.


def split_text(text: bytes, familiar: Callable[[list[str]], int]) -> Grid:
    """Cut UTF-8 text into cells, at the separator that gives the most `familiar` header."""
    if stated := re.match(rb'"?sep=([\t -~])"?[\t;,| ]*(?=[\r\n])', text, re.IGNORECASE):
        text = text[stated.end() :]
    head = text[: 2**16].decode("utf-8", "ignore").encode()
    separators = stated[1].decode() if stated else SEPARATORS
    trials = {each: _trial(head, each, familiar) for each in separators}
    separator = max(trials, key=lambda each: (trials[each].known_headers, trials[each].rows))
    rows, cells = _count(text, separator)
    limits.enforce("rows", rows - 1, limits.FILE_ROWS)
    limits.enforce("cells", cells, limits.FILE_CELLS)
    grid = _split(text, separator, width=trials[separator].width)
    limits.enforce("columns", grid.widths(grid.filled[:HEAD]).max(initial=0), limits.FILE_COLUMNS)
    return grid


def _trial(head: bytes, separator: str, familiar: Callable[[list[str]], int]) -> _Trial:
    rows = [r for r in _split(head, separator, limits.FILE_COLUMNS).head().values() if len(r) > 1]
    widths = Counter(map(len, rows))
    width = max(widths, key=lambda each: (widths[each], each), default=1)
    known_headers = max(map(familiar, rows), default=0)
    return _Trial(known_headers, width, rows=widths[width])


def _chunks(text: bytes) -> Iterator[tuple[int, Bytes, Mask]]:
    """Each piece of the text with its position and its line ends: LF, or CR without LF."""
    data, returns = np.frombuffer(text, np.uint8), CR in text
    for at in range(0, len(data), CHUNK):
        chunk, after = data[at : at + CHUNK], data[at + 1 : at + CHUNK + 1]
        ends = chunk == LF
        if returns:
            ends[: len(after)] |= (chunk[: len(after)] == CR) & (after != LF)
        yield at, chunk, ends


def _count(text: bytes, separator: str) -> tuple[int, int]:
    rows = separators = unbroken = 0
    for _, chunk, ends in _chunks(text):
        unbroken = 0 if ends.any() else unbroken + len(chunk)
        limits.enforce("bytes in one row", unbroken, limits.FILE_ROW_BYTES)
        rows += int(np.count_nonzero(ends))
        separators += int(np.count_nonzero(chunk == ord(separator)))
    return rows, rows + separators


def _cut(text: bytes, separator: str) -> tuple[Offsets, Mask]:
    """Where each cell starts and the last one stops, and which cells end a row, quotes aside."""
    stops, last = [np.zeros(1, np.int32)], [np.zeros(0, bool)]
    for at, chunk, ends in _chunks(text):
        found = np.flatnonzero(ends | (chunk == ord(separator)))
        stops.append(found.astype(np.int32) + np.int32(at + 1))
        last.append(ends[found])
    return np.concatenate(stops), np.concatenate(last)


def _split(text: bytes, separator: str, width: int) -> Grid:
    if not text.endswith(b"\n"):
        text += b"\n"
    offsets, last = _cut(text, separator)
    quoting = "none"
    if QUOTE in text:
        if (real := _outside_plain_quotes(text, offsets, last)) is not None:
            quoting, offsets, last = "plain", offsets[np.append(True, real)], last[real]
        else:
            quoting, text = "escaped", _hide_quoted(text, separator.encode(), width)
            offsets, last = _cut(text, separator)
    starts = np.append(0, np.flatnonzero(last) + 1)
    cells, lines = (
        pa.StringArray.from_buffers(len(each) - 1, pa.py_buffer(each), pa.py_buffer(text))
        for each in (offsets, offsets[starts])
    )
    return Grid(cells, starts, np.flatnonzero(~_blank(lines, separator)), separator, quoting)


def _blank(lines: pa.StringArray, separator: str) -> Mask:
    _, offsets, text = lines.buffers()
    data, starts = np.frombuffer(text, np.uint8), np.frombuffer(offsets, np.int32)[:-1]
    padding = SPACES + separator + '"'
    is_padding = np.isin(np.arange(256), list(padding.encode()))
    # Looking at the first character, or the one after a quote, rules out nearly every line.
    blank = is_padding[data[starts + (data[starts] == QUOTE)]]
    blank[blank] = pc.binary_length(pc.ascii_ltrim(lines.filter(blank), padding)).to_numpy() == 0
    return blank


def _outside_plain_quotes(text: bytes, offsets: Offsets, last: Mask) -> Mask | None:
    """Which cuts are real, if every quote opens or closes a cell within one line. Else None."""
    data = np.frombuffer(text, np.uint8)
    first, final = offsets[:-1], offsets[1:] - 2
    if CR in text:
        final -= last & (data[final] == CR)
    opens, closes = data[first] == QUOTE, (data[final] == QUOTE) & (final > first)
    quotes = sum(np.count_nonzero(chunk == QUOTE) for _, chunk, _ in _chunks(text))
    depth = np.cumsum(opens.view(np.int8) - closes.view(np.int8), dtype=np.int8)
    plain = quotes == np.count_nonzero(opens) + np.count_nonzero(closes)
    nested = depth.min() < 0 or depth.max() > 1 or (opens[1:] & (depth[:-1] > 0)).any()
    return depth == 0 if plain and not nested and not depth[last].any() else None


def _hide_quoted(text: bytes, separator: bytes, width: int) -> bytes:
    """Replace the separators and line ends inside quoted cells by their stand-ins."""
    ends = re.escape(separator) + rb"\n\r"
    opening = rb'"(?:(?<![^%b]")|(?<=[%b] "))' % (ends, ends)
    inside = rb'(?:[^"%b]++|"")*+[%b](?:[^"]++|"")*+' % (ends, ends)
    hidden = bytes.maketrans(separator + b"\n\r", STAND_INS.encode())

    def hide(match: re.Match[bytes]) -> bytes:
        cell = match[0]
        # Several lines with a whole row's separators are rows between two stray quotes.
        if (LF in cell or CR in cell) and cell.count(separator) >= max(width - 1, 1):
            return cell
        return cell.translate(hidden)

    return re.sub(opening + inside + rb'"(?= *+[%b])' % ends, hide, text)
