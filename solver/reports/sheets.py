"""Sheets of a workbook, formatted and laid out for print. Text is never stored as a formula."""

import io
import math
import re
from collections.abc import Iterable, Mapping
from typing import Any

import pandas as pd
from openpyxl import Workbook
from openpyxl.cell.cell import WriteOnlyCell
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.properties import PageSetupProperties

from ..records.times import is_placeholder

BLUE = "0072B2"
BOLD = {"font": Font("Calibri", 11, bold=True)}
HEADING = {"font": Font("Calibri", 12, bold=True, color=BLUE)}
NOTE = {"font": Font("Calibri", 10, color="595959")}
LEFT = {"alignment": Alignment("left", "top", wrap_text=True, indent=1)}
HEADER = {
    "font": Font("Calibri", 11, bold=True, color="FFFFFF"),
    "fill": PatternFill("solid", fgColor=BLUE),
    "alignment": Alignment("right", "top", wrap_text=True),
}
WHOLE, TENTHS, SHARE = "#,##0", "#,##0.0", "0.0%"
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
# Excel reads _x000D_ as the character with that code, unless its first mark is itself so written.
_ESCAPE = re.compile("_(?=x[0-9A-Fa-f]{4}_)")


class Sheet:
    """A sheet that is written row by row, and prints one page wide. `rows` counts them so far."""

    def __init__(
        self, book: Workbook, title: str, widths: Iterable[float], frozen: str | None = None
    ) -> None:
        self.cells, self.rows = book.create_sheet(title), 0
        sheet, widths = self.cells, list(widths)
        for place, width in enumerate(widths, 1):
            sheet.column_dimensions[get_column_letter(place)].width = width
        sheet.freeze_panes, sheet.sheet_view.showGridLines = frozen, bool(frozen)
        sheet.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)
        sheet.page_setup.fitToHeight = 0
        sheet.page_setup.orientation = "landscape" if sum(widths) > 115 else "portrait"
        sheet.page_margins.left = sheet.page_margins.right = 0.5
        sheet.oddFooter.center.text = "&A, page &P of &N"

    def cell(self, value: Any, form: str = "", **look: Any) -> Any:
        """A cell with a number format and openpyxl's styles. What is not finite is left empty."""
        if isinstance(value, str):
            cell = WriteOnlyCell(self.cells, _ESCAPE.sub("_x005F_", _NOT_XML.sub(" ", value)))
            cell.data_type = "s"  # openpyxl would store text that starts with "=" as a formula
        else:
            cell = WriteOnlyCell(self.cells, None if pd.isna(value) or value == math.inf else value)
            cell.number_format = form or cell.number_format
        for name, style in look.items():
            setattr(cell, name, style)
        return cell

    def add(self, *cells: Any, lines: int = 1) -> None:
        """Write the next row, as high as so many lines of text."""
        self.rows += 1
        if lines > 1:
            self.cells.row_dimensions[self.rows].height = 15 * lines + 3
        self.cells.append(cells)

    def title(self, text: str) -> None:
        """Begin the sheet."""
        self.add(self.cell(text, font=Font("Calibri", 16, bold=True, color=BLUE)), lines=2)

    def heading(self, text: str) -> None:
        """Begin a section."""
        self.add()
        self.add(self.cell(text, **HEADING))

    def table(self, table: pd.DataFrame, forms: Mapping[str, str] | None = None) -> None:
        """A header and its rows. `forms` overrides the format of some columns."""
        formats = [(forms or {}).get(str(name)) or form_of(table[name]) for name in table]
        looks = [{} if pd.api.types.is_numeric_dtype(table[name]) else LEFT for name in table]
        headers = (
            self.cell(name, **HEADER | look) for name, look in zip(table, looks, strict=True)
        )
        self.add(*headers, lines=2 + (max(len(str(name)) for name in table) > 22))
        for row in table.astype(object).itertuples(index=False):
            cells = zip(row, formats, looks, strict=True)
            self.add(*(self.cell(value, form, **look) for value, form, look in cells))


def list_sheet(
    book: Workbook, title: str, table: pd.DataFrame, forms: Mapping[str, str] | None = None
) -> Sheet:
    """A sheet that is one table, whose header stays in view and heads every printed page."""
    sheet = Sheet(
        book, title, (_width(table[name], (forms or {}).get(str(name))) for name in table), "B2"
    )
    sheet.cells.print_title_rows = "1:1"
    sheet.table(table, forms)
    return sheet


def form_of(column: pd.Series) -> str:
    """The number format that suits a column."""
    if pd.api.types.is_datetime64_any_dtype(column):
        return f"{day_form(column.min())} hh:mm"
    if not pd.api.types.is_numeric_dtype(column):
        return ""
    return TENTHS if (column.astype(float) % 1 > 0).any() else WHOLE


def day_form(day: pd.Timestamp) -> str:
    """The format of a date. A forecast without dates has made-up ones, which are not shown."""
    undated = pd.notna(day) and is_placeholder(day)
    return "ddd" if undated else "ddd d mmm yyyy"


def saved(book: Workbook) -> bytes:
    """The workbook as a file."""
    book.save(file := io.BytesIO())
    return file.getvalue()


def _width(column: pd.Series, form: str | None) -> float:
    if pd.api.types.is_datetime64_any_dtype(column):
        return len(form or form_of(column)) + 6
    if pd.api.types.is_numeric_dtype(column):
        return 13
    return min(max(map(len, [str(column.name), *map(str, column.unique())])), 50) + 4
