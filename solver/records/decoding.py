"""From a path or an upload to UTF-8 text."""

import codecs
import os
import re

import charset_normalizer

from .. import limits
from ..errors import Refusal
from .grid import STAND_INS

Source = str | os.PathLike[str] | bytes | bytearray | memoryview

# UTF-32 comes first, because its little-endian mark begins with that of UTF-16.
MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
CODE_PAGES = [f"cp{page}" for page in (*range(1250, 1259), 874, 932, 949, 950)] + ["gbk"]
OTHER_FORMATS = {
    b"%PDF": "a PDF",
    b"\x1f\x8b": "a compressed archive",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
    b"<?xml": "XML, but not a workbook",
    b"<html": "a web page with no table",
    b"<!DOCTYPE": "a web page with no table",
}
SAMPLE = 2**16
UNWANTED = b"\x00\x1a" + STAND_INS.encode()  # Padding, and the end mark of DOS.


def load(source: Source) -> bytes:
    """The bytes of a file, unless there are too many."""
    if not isinstance(source, str | os.PathLike):
        _enforce_size(memoryview(source).nbytes)
        return bytes(source)
    try:
        _enforce_size(os.path.getsize(source))
        with open(source, "rb") as file:
            data = file.read(limits.FILE_BYTES + 1)  # A pipe has no size to check beforehand.
    except OSError as error:
        raise Refusal(f"The file cannot be opened: {error.strerror}.") from None
    _enforce_size(len(data))
    return data


def _enforce_size(size: int) -> None:
    if size > limits.FILE_BYTES:
        raise limits.TooLarge(f"The file is too large: the limit is {limits.FILE_BYTES >> 20} MB.")


def decode(data: bytes, encoding: str | None, notes: list[str]) -> bytes:
    """The text of a delimited file as UTF-8. Files of other formats are told what they are."""
    for magic, name in OTHER_FORMATS.items():
        if data.startswith(magic):
            raise Refusal(f"This file is {name}. Save the table as CSV or xlsx.")
    text = to_utf8(data, encoding, notes)
    if re.match(rb'\s*\{[^{]*"format"\s*:\s*"holdtime-scenario"', text[:SAMPLE]):
        raise Refusal(
            "This is a scenario file, which holds Holdtime's settings. Open it as a scenario, and "
            "bring a report, a forecast or a call log here."
        )
    return text


def to_utf8(data: bytes, encoding: str | None, notes: list[str]) -> bytes:
    """Text in the given `encoding`, or else in the one detected, as UTF-8 without a mark."""
    encoding = encoding or _wide_encoding(data)
    data = _recode(data, encoding) if encoding else _from_unmarked(data, notes)
    data = data.removeprefix(codecs.BOM_UTF8)
    if len(re.findall(rb"[\x01-\x08\x0e-\x19]", data[:SAMPLE])) > 2 + len(data[:SAMPLE]) / 50:
        raise Refusal("This file is not text. Save the table as CSV or xlsx.")
    if b"\r\r\n" in data[:SAMPLE]:  # A line end that was converted for Windows twice.
        data = data.replace(b"\r\r\n", b"\n")
    return data.translate(None, UNWANTED) if any(byte in data for byte in UNWANTED) else data


def _wide_encoding(data: bytes) -> str | None:
    for mark, encoding in MARKS.items():
        if data.startswith(mark):
            return encoding
    head = data[:SAMPLE]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if abs(even - odd) > len(head) / 4:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _recode(data: bytes, encoding: str) -> bytes:
    try:
        return data.decode(encoding, "replace").encode("utf-8", "replace")
    except (LookupError, UnicodeError):
        raise Refusal(f"Unknown encoding {encoding!r}: use a name like cp1252.") from None


def _from_unmarked(data: bytes, notes: list[str]) -> bytes:
    if data.isascii():
        return data
    try:
        data.decode()
    except UnicodeDecodeError as error:
        first = error.start
    else:
        return data
    begin = max(data.rfind(b"\n", 0, first) + 1, first - 200)
    around = data[max(first - SAMPLE, 0) : first + SAMPLE].decode("utf-8", "replace")
    bad = around.count("\ufffd")
    good = len(re.findall(r"[^\x00-\x7f]", around)) - bad
    if good >= 2 * bad or data.startswith(codecs.BOM_UTF8):
        line = data.count(b"\n", 0, first) + 1
        notes.append(f"Some bytes are not UTF-8, first in row {line:,}. Check the queue names.")
        return _mend(data)
    encoding = _code_page(data[begin : begin + SAMPLE])
    notes.append(f"The text is not UTF-8 and was read as {encoding}. Check the queue names.")
    return _recode(data, encoding)


def _mend(data: bytes) -> bytes:
    """UTF-8 in which an editor on Windows has left a few of its own letters."""
    strays = {0xDC00 + b: bytes([b]).decode("cp1252", "replace") for b in range(128, 256)}
    return data.decode("utf-8", "surrogateescape").translate(strays).encode()


def _code_page(sample: bytes) -> str:
    words = b" ".join(dict.fromkeys(re.findall(rb"[ A-~\x80-\xff]+", sample)))
    # Detectors guess wildly from a few accents, and lone accents are nearly always Western.
    if not re.search(rb"[\x80-\xff]{3}", words) and not re.search(rb"[\x81\x8d\x8f\x9d]", words):
        return "cp1252"
    foreign = b" ".join(word for word in words.split() if not word.isascii())
    best = charset_normalizer.from_bytes(foreign, cp_isolation=CODE_PAGES).best()
    if best is None:
        return "cp1252"
    # A few Cyrillic words are also valid Korean or Chinese, but the reverse has odd letter case.
    cyrillic = re.fullmatch(r"(?:[А-ЯЁ]?[а-яё]++ ?)++", foreign.decode("cp1251", "replace"))
    return "cp1251" if cyrillic and not best.encoding.startswith("cp125") else best.encoding
