"""Regular expressions on a million cells at the price of a few.

With every digit replaced by 0, a column has only a handful of shapes, such as `0:00:00` and
`00:00:00`. Each shape is matched once, and NumPy then collects the digits of every cell from the
places where its shape's groups lie.
"""

import re
import string
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from .. import limits, work
from ..caching import cached_property
from ..model.checks import Array
from .grid import Cells, Ints, Mask, characters, is_ascii

LONGEST = 80
# Not str.lower, which changes the length of some letters and so the places of the digits.
LOWER = str.maketrans(string.ascii_uppercase + "ÁÄÇÉÛ", string.ascii_lowercase + "áäçéû")
NOTHING = re.compile(r"|[-–—−]+|n/?a|nan|nat|null|none|\\n|#[a-z/0]+[!?]?")


@dataclass(frozen=True)
class Matches:
    """The match of each cell's shape, with groups that can be read for all cells at once."""

    data: NDArray[np.uint8]
    starts: Ints
    codes: Ints  # Each cell's place in `found`, whose first entry stands for no match.
    found: list[re.Match[str] | None]
    complete: bool  # Whether every cell matched.
    empty: Mask  # Blank, a dash, or a word for nothing such as #N/A.

    @cached_property
    def matched(self) -> Mask:
        """The cells that fit one of the patterns."""
        return self.codes > 0

    def has(self, group: str) -> Mask:
        """The cells in which this group took some text."""
        return self._spread([bool(text) for text in self._texts(group)], bool)

    def lookup(self, group: str, meaning: Callable[[str], float]) -> Array:
        """The `meaning` of the group's shape, or NaN without the group."""
        return self._spread([meaning(t) if t else np.nan for t in self._texts(group)], float)

    def number(self, group: str, default: float = np.nan) -> Array:
        """The group's digits as a whole number."""
        texts = self._texts(group)
        if not any(texts):
            return self._spread([default], float)
        sizes = [len(text) for text in texts]
        before = [
            len(match.string[: match.start(group)].encode()) if match and text else 0
            for match, text in zip(self.found, texts, strict=True)
        ]
        places, lengths = self.starts + self._spread(before, np.int8), self._spread(sizes, np.int8)
        value = np.zeros(len(places), np.int16 if max(sizes) < 5 else np.int64)
        for k in range(max(sizes)):
            digit = self.data[k:].take(places, mode="clip") - np.uint8(ord("0"))
            longer = value * 10 + digit
            value = longer if k < min(filter(None, sizes)) else np.where(lengths > k, longer, value)
        return (
            value.astype(float) if lengths.all() else np.where(lengths > 0, value, float(default))
        )

    def fraction(self, group: str) -> Array:
        """The group's digits as those after a decimal mark, or 0."""
        texts, digits = self._texts(group), self.number(group, 0.0)
        return (
            digits / self._spread([10.0 ** len(t) for t in texts], float) if any(texts) else digits
        )

    def _spread(self, by_shape: list[Any], dtype: type) -> NDArray[Any]:
        """A value for each cell, read-only and at no cost where all shapes have the same."""
        values: NDArray[Any] = np.array(by_shape, dtype)
        occurring = values[1:] if self.complete and len(values) > 1 else values
        if len({value.tobytes() for value in occurring}) == 1:  # As bytes, NaN equals NaN.
            return np.broadcast_to(occurring[0], len(self.codes))
        return values[self.codes]

    def _texts(self, group: str) -> list[str]:
        return [(m[group] or "") if m and group in m.re.groupindex else "" for m in self.found]


def plain(cells: Cells) -> Cells:
    """Full-width digits and no-break spaces as their ordinary forms."""
    if is_ascii(cells):
        return cells
    return pc.utf8_normalize(pc.utf8_slice_codeunits(cells, 0, LONGEST + 1), "NFKC")


def match(cells: Cells, patterns: Sequence[re.Pattern[str]]) -> Matches:
    """Match whole cells, in lower case, against the first of the `patterns` that fits."""
    cells = plain(cells)
    offsets, data = cells.buffers()[1], characters(cells)
    shapes = pa.StringArray.from_buffers(
        len(cells), offsets, pa.py_buffer(_shapes(data)), offset=cells.offset
    ).dictionary_encode()
    found: list[re.Match[str] | None] = [None]
    places = np.zeros(len(shapes.dictionary), np.int64)
    empty = np.zeros(len(places), bool)
    for place, shape in enumerate(shapes.dictionary.to_pylist()):
        if place % 2000 == 1999:
            work.report()
        if len(shape) > LONGEST:
            continue
        if NOTHING.fullmatch(shape := shape.translate(LOWER)):
            empty[place] = True
        elif hit := next(filter(None, (p.fullmatch(shape) for p in patterns)), None):
            places[place] = len(found)
            found.append(hit)
    codes = shapes.indices.to_numpy()
    starts = np.frombuffer(offsets, np.int32)[cells.offset :][: len(cells)].astype(np.int64)
    return Matches(
        data=data,
        starts=starts,
        codes=places[codes],
        found=found,
        complete=bool(places.all()),
        empty=empty[codes],
    )


def _shapes(data: NDArray[np.uint8]) -> NDArray[np.uint8]:
    digits = data - np.uint8(ord("0"))
    digits *= digits < 10
    return np.subtract(data, digits, out=digits)


def compiled(*patterns: str) -> list[re.Pattern[str]]:
    """Patterns as `match` takes them."""
    # Without ASCII, \d would take digits of other scripts, which are several bytes long.
    return [re.compile(pattern, re.ASCII) for pattern in patterns]


def distinct(cells: Cells, what: str) -> tuple[list[str], Ints]:
    """The different texts, and each cell's place among them."""
    encoded = cells.dictionary_encode()
    limits.enforce(what, len(encoded.dictionary), limits.FILE_QUEUES)
    return encoded.dictionary.to_pylist(), encoded.indices.to_numpy().astype(np.int64)
