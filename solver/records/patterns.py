"""Regular expressions on a million cells at the price of a few.

With every digit replaced by 0, a column has only a handful of shapes, such as `0:00:00` and
`00:00:00`. Each shape is matched once, and NumPy then collects the digits of every cell from the
places where its shape's groups lie.
"""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from .. import work
from ..model.checks import Array
from .grid import Cells, Ints, Mask, mask

TO_SHAPE = bytes.maketrans(
    b"123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ", b"000000000abcdefghijklmnopqrstuvwxyz"
)
LONGEST = 80
NOTHING = re.compile(r"|[-–—−]+|n/?a|nan|nat|null|none|\\n|#[a-z/0]+[!?]?")


@dataclass(frozen=True)
class Matches:
    """The match of each cell's shape, with groups that can be read for all cells at once."""

    data: NDArray[np.uint8]
    starts: Ints
    codes: Ints  # Each cell's place in `found`, whose first entry stands for no match.
    found: list[re.Match[str] | None]
    empty: Mask  # Blank, a dash, or a word for nothing such as #N/A.

    @property
    def matched(self) -> Mask:
        return self.codes > 0

    def has(self, group: str) -> Mask:
        return np.array([bool(text) for text in self._texts(group)])[self.codes]

    def lookup(self, group: str, meaning: Callable[[str], float]) -> Array:
        """The `meaning` of the group's shape, or NaN without the group."""
        values = [meaning(text) if text else np.nan for text in self._texts(group)]
        return np.array(values, float)[self.codes]

    def number(self, group: str, default: float = np.nan) -> Array:
        """The group's digits as a whole number."""
        texts = self._texts(group)
        if not any(texts):
            return np.full(len(self.codes), default)
        before = [
            len(match.string[: match.start(group)].encode()) if match and text else 0
            for match, text in zip(self.found, texts, strict=True)
        ]
        places = self.starts + np.array(before)[self.codes]
        lengths = np.array([len(text) for text in texts], np.int8)[self.codes]
        value = np.zeros(len(places))
        for k in range(max(map(len, texts))):
            digit = self.data.take(places + k, mode="clip") - np.uint8(ord("0"))
            np.copyto(value, value * 10 + digit, where=lengths > k)
        value[lengths == 0] = default
        return value

    def fraction(self, group: str) -> Array:
        """The group's digits as those after a decimal mark, or 0."""
        scales = np.array([10.0 ** len(text) for text in self._texts(group)])
        return self.number(group, 0.0) / scales[self.codes]

    def _texts(self, group: str) -> list[str]:
        return [(m[group] or "") if m and group in m.re.groupindex else "" for m in self.found]


def plain(cells: Cells) -> Cells:
    """Full-width digits and no-break spaces as their ordinary forms."""
    if mask(pc.string_is_ascii(cells)).all():
        return cells
    return pc.utf8_normalize(pc.utf8_slice_codeunits(cells, 0, LONGEST + 1), "NFKC")


def match(cells: Cells, patterns: Sequence[re.Pattern[str]]) -> Matches:
    """Match whole cells, in lower case, against the first of the `patterns` that fits."""
    cells = plain(cells)
    _, offsets, buffer = cells.buffers()
    data = buffer.to_pybytes() if buffer else b""
    shapes = pa.StringArray.from_buffers(
        len(cells), offsets, pa.py_buffer(data.translate(TO_SHAPE)), offset=cells.offset
    ).dictionary_encode()
    found: list[re.Match[str] | None] = [None]
    places = np.zeros(len(shapes.dictionary), np.int64)
    empty = np.zeros(len(places), bool)
    for place, shape in enumerate(shapes.dictionary.to_pylist()):
        if place % 2000 == 1999:
            work.report()
        if len(shape) > LONGEST:
            continue
        if NOTHING.fullmatch(shape):
            empty[place] = True
        elif hit := next(filter(None, (p.fullmatch(shape.lower()) for p in patterns)), None):
            places[place] = len(found)
            found.append(hit)
    codes = shapes.indices.to_numpy()
    starts = np.frombuffer(offsets, np.int32)[cells.offset :][: len(cells)].astype(np.int64)
    return Matches(np.frombuffer(data, np.uint8), starts, places[codes], found, empty[codes])


def compiled(*patterns: str) -> list[re.Pattern[str]]:
    # Without ASCII, \d would take digits of other scripts, which are several bytes long.
    return [re.compile(pattern, re.ASCII) for pattern in patterns]


def distinct(cells: Cells) -> tuple[list[str], Ints]:
    """The different texts, and each cell's place among them."""
    encoded = cells.dictionary_encode()
    return encoded.dictionary.to_pylist(), encoded.indices.to_numpy().astype(np.int64)
