"""A program that takes a workbook on its input, and pickles the cells as text to its output.

It imports nothing of Holdtime, so that it starts in a few hundredths of a second. The messages are
the names of all sheets, and then for each that is read its name, size and merged ranges, its rows
in batches, and an empty batch. Each comes with the share of the work that is done.
"""

import datetime
import io
import os
import pickle
import re
import sys
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from typing import Any

from python_calamine import CalamineSheet, SheetTypeEnum, SheetVisibleEnum, load_workbook

DAMAGED, TOO_LARGE = 3, 4  # Exit codes.
UNSAVED = "#FORMULA!"  # Stands for a formula with no stored value, and reads like #N/A.
LONGEST_CELL = 500
BATCH_CELLS = 20_000
PICTURES = ("xl/media/", "Pictures/")
DAY_ZERO = datetime.datetime(1899, 12, 31)

FORMULA = rb"\s*<(?:\w+:)?f\b[^<>]*>(?:[^<]*</(?:\w+:)?f>)?\s*"
VALUE = rb"<(?:\w+:)?v>"
VALUELESS = re.compile(
    rb"<(?P<prefix>\w+:|)c\b(?P<attributes>[^<>]*)>%b"
    rb"(?P<value><\1v ?/>|<\1v>(?P<zero>0)?</\1v>)?\s*</\1c>" % FORMULA
)
COMPUTED = re.compile(rb"f>\s*%b(?!0?<)" % VALUE)
STYLE_OF_NEGATIVE = re.compile(rb' s="\d+"(?=[^<>]*>(?:%b|\s*)%b-)' % (FORMULA, VALUE))


def spell(value: Any) -> str:
    """A cell's value, spelt so that it can be read in one way only."""
    if isinstance(value, str):
        return value[:LONGEST_CELL]
    if isinstance(value, float):
        text = repr(value).removesuffix(".0")
        return text + "0" if text[-4:-3] == "." else text  # 1.255 could be thousands.
    if type(value) is datetime.date:
        value = datetime.datetime.combine(value, datetime.time())
    if isinstance(value, datetime.datetime) and value.year < 1905:
        # A duration of a day or more, in the format of a time of day.
        value -= DAY_ZERO if value.year < 1904 else datetime.datetime(1904, 1, 1)
    if isinstance(value, datetime.timedelta):
        minutes, seconds = divmod(abs(value).total_seconds(), 60)
        sign = "-" if value.days < 0 else ""
        text = f"{sign}{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:06.3f}"
        return text.removesuffix(".000")
    return str(value)


def _messages(data: bytes, name: str | None, most_merges: int) -> Iterator[tuple[float, Any]]:
    book = load_workbook(io.BytesIO(_mended(data) if data.startswith(b"PK") else data))
    sheets = [each for each in book.sheets_metadata if each.typ == SheetTypeEnum.WorkSheet]
    names = [each.name for each in sheets]
    shown = [each.name for each in sheets if each.visible == SheetVisibleEnum.Visible]
    wanted = (shown or names) if name is None else {name} & set(names)
    yield 0, names
    for place, title in enumerate(wanted):
        sheet = book.get_sheet_by_name(title)
        end, merges = sheet.end or (0, 0), sheet.merged_cell_ranges or []
        if len(merges) > most_merges:
            raise MemoryError
        yield place / len(wanted), (title, end, merges)
        rows, sent = _rows(sheet), 0
        while batch := list(islice(rows, BATCH_CELLS // (end[1] + 1) + 1)):
            sent += len(batch)
            yield (place + sent / (end[0] + 1)) / len(wanted), batch
        yield (place + 1) / len(wanted), []


def _rows(sheet: CalamineSheet) -> Iterator[list[str]]:
    """Each row from column A up to the last cell that holds something."""
    if sheet.start is None:
        return
    margin = [""] * sheet.start[1]
    for row in sheet.iter_rows():
        texts = [] if row.count("") == len(row) else [*margin, *map(spell, row)]
        while texts and not texts[-1].strip():
            texts.pop()
        yield texts


def _mended(data: bytes) -> bytes:
    """An xlsx workbook in which the cells that calamine would misread are rewritten."""
    copy = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(data)) as source,
        zipfile.ZipFile(copy, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as target,
    ):
        names = source.namelist()
        stale = "xl/workbook.xml" in names and b'CalcOnLoad="1"' in source.read("xl/workbook.xml")
        changed = set()
        for name in names:
            xml = source.read(name)
            if b"<!ENTITY" in xml and not name.startswith(PICTURES):
                raise SyntaxError("calamine would read an entity as an empty cell.")
            if b"sheetData>" in xml and (mended := _mended_sheet(xml, stale)) != xml:
                target.writestr(name, mended)
                changed.add(name)
        if not changed:
            return data
        for name in set(names) - changed:
            target.writestr(name, source.read(name))
    return copy.getvalue()


def _mended_sheet(xml: bytes, stale: bool) -> bytes:
    # XlsxWriter stores 0 for every formula, and marks the workbook as `stale`.
    zeros_stand_in = stale and not COMPUTED.search(xml)

    def mark(cell: re.Match[bytes]) -> bytes:
        real_zero = cell["zero"] and not zeros_stand_in
        empty_text = not cell["zero"] and cell["value"] and b't="str"' in cell["attributes"]
        if real_zero or empty_text:
            return cell[0]
        attributes, p = re.sub(rb' t="\w*"', b"", cell["attributes"]), cell["prefix"]
        return b'<%bc%b t="str"><%bv>%b</%bv></%bc>' % (p, attributes, p, UNSAVED.encode(), p, p)

    if b"f>" in xml:
        xml = VALUELESS.sub(mark, xml)
    if b"v>-" in xml:  # In the format of a time, calamine turns −0:15 into 23:45.
        xml = STYLE_OF_NEGATIVE.sub(b"", xml)
    xml = re.sub(rb"v>0\.9{9}\d*<", b"v>1<", xml)  # It turns 48 times 1/48 into 0:00, not 24:00.
    return xml.replace(b' t="e"', b' t="str"')  # It drops #N/A, and fails on #SPILL!.


def _confine(memory: int, seconds: int) -> None:
    os.environ["RUST_BACKTRACE"] = "0"  # With no memory left, printing one hangs for ever.
    if sys.platform != "win32":
        import resource

        caps = {resource.RLIMIT_DATA: memory, resource.RLIMIT_CPU: seconds, resource.RLIMIT_CORE: 0}
        for what, cap in caps.items():
            with suppress(ValueError):  # The system's own cap is lower, or it has none to set.
                resource.setrlimit(what, (cap, cap))


def _main() -> int:
    data, name, (memory, seconds, merges) = pickle.load(sys.stdin.buffer)
    _confine(memory, seconds)
    try:
        for message in _messages(data, name, merges):
            pickle.dump(message, sys.stdout.buffer)
            sys.stdout.buffer.flush()
    except MemoryError:
        return TOO_LARGE
    except BaseException as error:  # A panic in Rust is no Exception.
        return TOO_LARGE if "limit exceeded" in str(error) else DAMAGED
    return 0


if __name__ == "__main__":
    sys.exit(_main())
