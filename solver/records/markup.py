"""What report servers send under the name .xls: web pages, and the XML of Excel 2003."""

import datetime
import re
from contextlib import suppress
from html.parser import HTMLParser

from .. import limits, work
from ..errors import Refusal
from .calamine_child import LONGEST_CELL, UNSAVED, spell
from .decoding import to_utf8
from .sheets import Merge, Workbook, Worksheet

Attributes = dict[str, str | None]

CHUNK = 2**16
EXCEL_XML = rb"<(\w+:)?Workbook\b[^<>]*urn:schemas-microsoft-com:office:spreadsheet"
CODE_PAGE = rb"(?i)(?:charset|encoding)=[\"']?(windows-125[0-8]|iso-8859-[1-9])\b"


def is_markup(data: bytes) -> bool:
    """Whether a file, in any encoding, starts with a tag and has a table."""
    head = data[: 2**20].replace(b"\x00", b"").lstrip(b"\xef\xbb\xbf\xfe\xff \t\r\n")
    return head.startswith(b"<") and bool(re.search(rb"(?i)<(ss:)?table[\s>]", head))


def read_markup(data: bytes, notes: list[str]) -> Workbook:
    """The sheets of an XML workbook, or a web page as the one sheet that Excel would show."""
    stated = re.search(CODE_PAGE, data[:CHUNK])
    utf8 = to_utf8(data, stated[1].decode() if stated else None, notes)
    limits.enforce("tags", utf8.count(b"<"), limits.WORKBOOK_TAGS)
    parser = _ExcelXml() if re.search(EXCEL_XML, utf8[:4096]) else _WebPage()
    text = utf8.decode()
    for at in range(0, len(text), CHUNK):
        try:
            parser.feed(text[at : at + CHUNK])
        except Refusal:
            raise
        except (AssertionError, ValueError):  # How HTMLParser meets <![junk]> and &#99…9;
            raise Refusal("This file is damaged. Save the table again as CSV or xlsx.") from None
        # What is left open is scanned again with every chunk.
        limits.enforce("bytes in one tag", len(parser.rawdata), limits.FILE_ROW_BYTES)
        limits.enforce("cells in the workbook", parser.cells, limits.WORKBOOK_CELLS)
        work.report(at / len(text))
    if parser.open_tables > 0:
        raise Refusal("This file ends in the middle of its table. Export it again.")
    return Workbook([sheet.name for sheet in parser.sheets], parser.sheets)


class _TableParser(HTMLParser):
    """Places cells in rows, around those that are merged. Subclasses say what the tags mean."""

    def __init__(self) -> None:
        super().__init__()
        self.sheets: list[Worksheet] = []
        self.rows: list[list[str]] = [[]]
        self.merges: list[Merge] = []
        self.spans: dict[int, tuple[int, int]] = {}  # By column, a place in `merges` and a width.
        self.column = self.cells = self.open_tables = 0
        self.text = ""
        self.hidden = False

    def handle_data(self, data: str) -> None:
        if not self.hidden:
            self.text = (self.text + re.sub(r"\s+", " ", data)).lstrip()[:LONGEST_CELL]

    def _begin_sheet(self, name: str) -> None:
        self.rows, self.merges, self.spans = [[]], [], {}
        self.sheets.append(Worksheet(name, self.rows, self.merges))
        limits.enforce("sheets", len(self.sheets), limits.WORKBOOK_SHEETS)

    def _move_down(self, rows: int = 1) -> None:
        limits.enforce("rows", len(self.rows) + rows - 2, limits.FILE_ROWS)
        self.cells += rows
        limits.enforce("cells in the workbook", self.cells, limits.WORKBOOK_CELLS)
        self.rows += ([] for _ in range(rows))
        self.column = 0

    def _place(self, text: str, height: int = 1, width: int = 1) -> None:
        at, row = len(self.rows) - 1, self.rows[-1]
        while (span := self.spans.get(self.column)) and self.merges[span[0]].bottom >= at:
            self.column += span[1]
            self.cells += 1
        if text:
            limits.enforce("columns", self.column + 1, limits.FILE_COLUMNS)
            self.cells += self.column - len(row)
            row += [*[""] * (self.column - len(row)), text]
        if height > 1:
            self.spans[self.column] = len(self.merges), width
            self.merges.append(Merge(at, self.column, at + height - 1))
        self.cells += 1
        self.column += width

    def _take_text(self) -> str:
        text, self.text = " ".join(self.text.split()), ""
        return text


class _WebPage(_TableParser):
    """Tables follow one another, and each line of text between them is a row."""

    UNSEEN = ("script", "style", "title", "xml", "select")
    LINES = ("br", "p", "div", "caption", "li", "h1", "h2", "h3", "h4", "h5", "h6")

    def __init__(self) -> None:
        super().__init__()
        self._begin_sheet("Web page")
        self.cell: Attributes | None = None
        self.in_row = False

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        self._break_at(tag)
        if tag in ("td", "th"):
            self.cell = dict(attrs)
        self.in_row |= tag in ("tr", "td", "th")
        self.open_tables += tag == "table"
        self.hidden |= tag in self.UNSEEN

    def handle_endtag(self, tag: str) -> None:
        if tag in ("body", "html"):  # The page is whole, even if it left a table open.
            tag, self.open_tables = "table", 1
        self._break_at(tag)
        self.open_tables -= tag == "table"
        self.hidden &= tag not in self.UNSEEN

    def _break_at(self, tag: str) -> None:
        """End what a tag ends, whether it opens or closes: </td> and </tr> may be left out."""
        if self.cell is not None and tag in self.LINES:
            self.handle_data(" ")
        elif tag in ("td", "th", "tr", "table", *self.LINES):
            text, cell, self.cell = self._take_text(), self.cell, None
            if cell is not None:
                self._place(text, _count(cell, "rowspan") or 1, _count(cell, "colspan") or 1)
            elif text and not self.in_row:
                self._place(text)
                self._move_down()
            if self.in_row and tag in ("tr", "table"):
                self.in_row = False
                self._move_down()
            if tag == "table":
                self._end_merges()

    def _end_merges(self) -> None:
        """A rowspan that is too long stops at the end of its table."""
        for place, _ in self.spans.values():
            top, column, bottom = self.merges[place]
            self.merges[place] = Merge(top, column, min(bottom, len(self.rows) - 2))
        self.spans = {}


class _ExcelXml(_TableParser):
    """HTMLParser reads this too. Unlike an XML parser, it expands no entities."""

    def __init__(self) -> None:
        super().__init__()
        self.cell: Attributes = {}
        self.type: str | None = None

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        attributes = {key.rpartition(":")[2]: value for key, value in attrs}
        match tag.rpartition(":")[2]:
            case "worksheet":
                self._begin_sheet(attributes.get("name") or f"Sheet{len(self.sheets) + 1}")
            case "table":
                self.open_tables += 1
            case "row":
                self._move_down(max(_count(attributes, "index") - len(self.rows), 0))
            case "cell":
                self.cell, self.type, self.text = attributes, None, ""
                self.column = max(self.column, _count(attributes, "index") - 1)
            case "data" if not self.hidden:
                self.type = attributes.get("type")
            case "comment":
                self.hidden = True

    def handle_endtag(self, tag: str) -> None:
        match tag.rpartition(":")[2]:
            case "table":
                self.open_tables -= 1
            case "row":
                self._move_down()
            case "cell":
                down, across = (_count(self.cell, key) for key in ("mergedown", "mergeacross"))
                self._place(self._value(), down + 1, across + 1)
            case "comment":
                self.hidden = False

    def unknown_decl(self, data: str) -> None:
        self.handle_data(data.removeprefix("CDATA["))

    def _value(self) -> str:
        text = self._take_text()
        if not text and "formula" in self.cell and self.type != "String":
            return UNSAVED
        with suppress(ValueError):
            if self.type == "Number":
                return spell(float(text))
            if self.type == "DateTime":
                return spell(datetime.datetime.fromisoformat(text).replace(tzinfo=None))
        return text


def _count(attributes: Attributes, key: str) -> int:
    """The whole number that an attribute starts with, or 0."""
    digits = re.match(r"\s*([0-9]{1,9})", attributes.get(key) or "")
    return int(digits[1]) if digits else 0
