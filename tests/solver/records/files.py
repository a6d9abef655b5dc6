"""Small files of our own, built in memory."""

import io

import openpyxl
import pandas as pd
import pytest

from solver import Question


def text(*lines):
    return "".join(f"{line}\n" for line in lines).encode()


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
        for cell in (cell for row in sheet for cell in row if cell.data_type == "f"):
            cell.data_type = "s"
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()


def values(reading, column):
    """A column as a list, with None for NaN and times as text."""
    cells = reading.table[column]
    if column in ("start", "arrival"):
        return [f"{time:%Y-%m-%d %H:%M:%S}".removesuffix(":00") for time in cells]
    return [None if pd.isna(cell) else cell for cell in cells]


def noted(reading, *words):
    return any(all(word in note for word in words) for note in reading.notes)


def asked(reader, data, **answers):
    with pytest.raises(Question) as caught:
        reader(data, **answers)
    return caught.value


def lines(table):
    """A file from its lines, divided by bars."""
    return text(*table.split("|"))
