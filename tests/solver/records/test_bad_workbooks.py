"""Workbooks that are huge, crafted or damaged are refused, and do no harm."""

import subprocess
import sys

import pytest
from hypothesis import given
from hypothesis import strategies as st

from solver import Refusal, TooLarge, limits, read_intervals, work
from solver.records import read_history, read_totals
from tests.solver.records.files import workbook
from tests.solver.records.test_bad_files import (
    CHOICES,
    damaged,
    peak_until_refused,
    read_or_explain,
)
from tests.solver.records.test_saving import CELLS
from tests.solver.records.workbooks import (
    FORMATS,
    PARTS,
    SHEET,
    excel_xml,
    ods,
    ods_cell,
    ods_row,
    repacked,
    with_rows,
)

TOO_LARGE = {
    "unpacked": lambda: repacked({SHEET: [b" " * 2**20] * (limits.WORKBOOK_BYTES // 2**20 + 1)}),
    "rows": lambda: excel_xml('<Row ss:Index="999999999"/>'),
    "columns": lambda: b"<table><tr><td colspan=999999999>a<td>b</table>",
    "tags": lambda: b"<table>" + b"<" * limits.WORKBOOK_TAGS,
    "bytes in one tag": lambda: b"<table><td " + b"a" * 2 * limits.FILE_ROW_BYTES,
    "sheets": lambda: workbook(**{f"s{n}": [] for n in range(limits.WORKBOOK_SHEETS + 1)}),
    "parts": lambda: repacked({f"{n}.xml": b"" for n in range(limits.WORKBOOK_PARTS)}),
}


@pytest.mark.slow
@pytest.mark.parametrize("what", TOO_LARGE)
def test_a_workbook_past_a_limit_is_refused_before_it_takes_memory(what):
    assert peak_until_refused(TOO_LARGE[what](), what) < 20 * 2**20


@pytest.mark.parametrize("form", ["xls", "web page"])
@pytest.mark.parametrize("limit", ["WORKBOOK_CELLS", "WORKBOOK_BYTES"])
def test_cells_and_their_text_are_limited(monkeypatch, form, limit):
    monkeypatch.setattr(limits, limit, 15)
    with pytest.raises(TooLarge, match="the limit is 15"):
        read_intervals(FORMATS[form])


def test_merged_ranges_are_limited(monkeypatch):
    monkeypatch.setattr(limits, "WORKBOOK_MERGES", 1)
    with pytest.raises(TooLarge):
        read_intervals(FORMATS["merged date and queue"])


SPARSE = {
    "far down": with_rows(b'<row r="999999999"><c r="A999999999"><v>1</v></c></row>'),
    "last cell": with_rows(b'<row r="1048576"><c r="XFD1048576"><v>1</v></c></row>'),
    "two gigabytes": with_rows(b'<row r="1048576"><c r="BL1048576"><v>1</v></c></row>'),
    "repeats": ods(ods_row(ods_cell(1, "float", repeats=16384), repeats=2**20)),
}


@pytest.mark.skipif(sys.platform != "linux", reason="Only Linux enforces the cap on memory.")
@pytest.mark.parametrize("form", SPARSE)
def test_a_tiny_workbook_that_spans_gigabytes_is_refused(form):
    with pytest.raises(Refusal, match=r"too large to open|damaged"):
        read_intervals(SPARSE[form])


def test_stopping_the_reading_ends_the_process_that_reads(monkeypatch):
    children = []

    class Recorded(subprocess.Popen):
        def __enter__(self):
            children.append(self)
            return self

    def stop(_):
        if children:
            raise KeyboardInterrupt

    monkeypatch.setattr(subprocess, "Popen", Recorded)
    data = with_rows(b"<row>%b</row>" % (b"<c><v>1</v></c>" * 20) * 10_000)
    with work.watched(stop), pytest.raises(KeyboardInterrupt):
        read_intervals(data)
    assert children[0].returncode not in (None, 0)


def test_a_workbook_may_not_define_xml_entities():
    sheet = b'<!DOCTYPE w [<!ENTITY a "980">]>' + PARTS[SHEET].replace(b">980<", b">&a;<")
    with pytest.raises(Refusal, match="damaged"):
        read_intervals(repacked({SHEET: sheet}))


@pytest.mark.parametrize("form", FORMATS)
def test_a_workbook_that_is_cut_short_is_refused(form):
    with pytest.raises(Refusal, match=r"damaged|ends in the middle"):
        read_intervals(FORMATS[form][: len(FORMATS[form]) * 4 // 10 * 2])


READERS = read_intervals, read_history, read_totals


@st.composite
def odd_workbooks(draw):
    if draw(st.booleans()):
        name = draw(st.sampled_from([SHEET, *PARTS]))
        return repacked({name: draw(damaged([PARTS[name]]))})
    rows = [list(row) for row in CELLS]
    cells = st.none() | st.floats() | st.booleans() | st.datetimes() | st.times() | st.timedeltas()
    for _ in range(draw(st.integers(1, 4))):
        rows[draw(st.integers(0, 3))][draw(st.integers(0, 4))] = draw(cells)
    return workbook(A=rows)


@pytest.mark.slow
@given(odd_workbooks() | damaged(list(FORMATS.values())), CHOICES, st.sampled_from(READERS))
def test_any_workbook_gives_a_table_or_a_cause(data, choice, reader):
    read_or_explain(reader, data, choice)
