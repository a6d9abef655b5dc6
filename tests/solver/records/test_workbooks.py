"""Workbooks give the cells that their owner sees."""

import datetime as dt

import pandas as pd
import pytest

from solver import Refusal, read_calls, read_intervals
from tests.solver.records.files import asked, noted, values, workbook
from tests.solver.records.test_saving import CELLS, EXPECTED, NOTES
from tests.solver.records.workbooks import (
    FORMATS,
    PAGE,
    edited,
    excel_xml,
    repacked,
    sheet,
    unpacked,
    xml_cell,
)


@pytest.mark.parametrize("form", FORMATS)
def test_a_forecast_is_the_same_in_every_format(form):
    pd.testing.assert_frame_equal(read_intervals(FORMATS[form]).table, EXPECTED)


def test_a_web_page_is_read_in_the_code_page_that_it_states():
    page = '<meta charset="windows-1250">' + PAGE.replace("<b>Caf</b>é", "Łódź")
    assert values(read_intervals(page.encode("cp1250")), "queue") == ["Łódź"] * 3


@pytest.mark.parametrize("names", [("Sales", "Support"), (801, 802)])
def test_a_merged_queue_holds_for_its_rows_and_no_others(names):
    queues = [names[0], names[1], names[0], None]
    times = [("9:00", "9:30"), ("9:00", "9:30"), ("10:00", "10:30"), ("9:00",)]
    rows = [[queue, time, 5] for queue, pair in zip(queues, times, strict=True) for time in pair]
    table = read_intervals(
        sheet([["Queue", "Time", "Calls"], *rows], "A2:A3", "A4:A5", "A6:A7")
    ).table
    assert table.groupby("queue").size().to_dict() == {
        str(names[0]): 4,
        str(names[1]): 2,
        "No queue": 1,
    }


@pytest.mark.parametrize("calls", [100, "100", "100.0"])
def test_a_merged_number_counts_once(calls):
    rows = [["Time", "Calls"], ["9:00", calls], ["9:30"], ["10:00", 7]]
    reading = read_intervals(sheet(rows, "B2:B3"))
    assert values(reading, "calls") == [100, None, 7]
    assert noted(reading, "merged number", "row 3")


def test_a_merged_time_holds_for_each_of_its_queues():
    rows = [["9:00", "Sales", 5], [None, "Help", 6], ["9:30", "Sales", 7], [None, "Help", 8]]
    table = read_intervals(sheet([["Time", "Queue", "Calls"], *rows], "A2:A3", "A4:A5")).table
    assert table.groupby("start")["calls"].sum().tolist() == [11, 15]


@pytest.mark.parametrize("wait", [12, dt.time(0, 0, 12)])
def test_a_call_that_is_merged_over_the_rows_of_two_agents_is_one_call(wait):
    calls = [[dt.datetime(2026, 3, 13, 9, n), wait, "Answered", "Ada"] for n in range(3)]
    rows = [["Arrival", "Wait (s)", "Outcome", "Agent"], *calls, [None, None, None, "Bo"]]
    assert len(read_calls(sheet(rows, "A4:A5", "B4:B5", "C4:C5")).table) == 3


def test_a_row_that_is_merged_throughout_is_one_row():
    rows = [["Time", "Calls"], ["9:00", 5], [], ["9:30", 7], []]
    reading = read_intervals(sheet(rows, "A2:A3", "B2:B3", "A4:A5", "B4:B5"))
    assert values(reading, "calls") == [5, 7]


def test_a_range_merged_over_the_whole_sheet_adds_no_rows():
    data = edited(sheet(CELLS, "C2:C4"), b"C2:C4", b"C2:C1048576")
    pd.testing.assert_frame_equal(read_intervals(data).table, EXPECTED)


FORMULAS = sheet([["Time", "Calls"], ["9:00", "=2*3"], ["9:30", "=2*4"]])
UNSAVED = {
    "calls": FORMULAS,
    "no value at all": edited(FORMULAS, b"<v />", b""),
    "zeros that stand in": edited(FORMULAS, b"<v />", b"<v>0</v>"),
    "times": sheet([["Time", "Calls"], ["=TIME(9,0,0)", 5], ["=A2+1/48", 6]]),
    "dates": sheet([*CELLS[:2], *(["=A2+1", *row[1:]] for row in CELLS[2:])]),
    "handle times": sheet([CELLS[0], *([*row[:4], "=4*60"] for row in CELLS[1:])]),
    "Excel 2003 XML": excel_xml(
        f"<Row>{xml_cell('Time')}{xml_cell('Calls')}</Row>"
        f'<Row>{xml_cell("9:00")}<Cell ss:Formula="=2*3"/></Row>'
    ),
}


@pytest.mark.parametrize("form", UNSAVED)
def test_formulas_with_no_stored_values_are_refused_with_the_remedy(form):
    with pytest.raises(Refusal, match=r"formulas with no stored values.*save it"):
        read_intervals(UNSAVED[form])


def test_such_formulas_in_totals_or_unused_columns_are_only_noted():
    rows = [[*CELLS[0], "Cost"], *([*row, "=D2*2"] for row in CELLS[1:])]
    reading = read_intervals(sheet([*rows, ["Total", None, None, "=SUM(D2:D4)"]]))
    pd.testing.assert_frame_equal(reading.table, EXPECTED)
    assert noted(reading, "Formulas", "(2, 3, 4, 5)")


def test_a_formula_gives_its_stored_value_even_if_that_is_zero():
    data = edited(edited(FORMULAS, b"3</f><v />", b"3</f><v>6</v>"), b"<v />", b"<v>0</v>")
    assert values(read_intervals(data), "calls") == [6, 0]


def test_an_error_in_a_cell_is_a_missing_value():
    data = sheet([["Time", "Calls"], ["9:00", "#N/A"], ["9:30", "#REF!"], ["10:00", 7]])
    assert values(read_intervals(edited(data, b"#REF!", b"#SPILL!")), "calls") == [None, None, 7]


def test_a_negative_time_does_not_become_one_before_midnight():
    data = sheet([*CELLS[:3], [*CELLS[3][:4], -0.999]], formats={"E4": "h:mm:ss"})
    with pytest.raises(Refusal, match=r"Row 4.*negative"):
        read_intervals(data)


def test_half_hours_that_add_up_to_just_under_a_day_reach_the_next_day():
    day = dt.date(2026, 3, 13)
    rows = [["Date", "Time", "Calls"], [day, dt.time(23, 30), 5], [day, 1 - 1e-13, 6]]
    reading = read_intervals(sheet(rows, formats={"B3": "h:mm"}))
    assert values(reading, "start") == ["2026-03-13 23:30", "2026-03-14 00:00"]


def test_a_hidden_sheet_is_read_only_when_it_is_named():
    parts = unpacked(workbook(Old=CELLS[:3], New=CELLS))
    parts["xl/workbook.xml"] = parts["xl/workbook.xml"].replace(b'e="visible', b'e="hidden', 1)
    assert read_intervals(repacked(parts)).sheet == "New"
    assert len(read_intervals(repacked(parts), sheet="Old").table) == 2


def test_a_workbooks_number_is_never_taken_for_thousands():
    data = workbook(A=[["Time", "Calls"], ["9:00", 12], ["9:30", 1.255]])
    assert values(read_intervals(data), "calls") == [12, 1.255]


def test_3_05_typed_into_excel_is_not_taken_for_three_hours():
    rows = [["Time", "Calls", "AHT"], ["9:00", 1, dt.time(3, 5)], ["9:30", 1, dt.timedelta(1, 600)]]
    question = asked(read_intervals, workbook(A=rows))
    reading = read_intervals(workbook(A=rows), **question.answered("Minutes and seconds", {}))
    assert values(reading, "handle_time") == [185, 1450]


def test_two_sheets_with_forecasts_are_a_question():
    data = workbook(March=CELLS, Notes=NOTES, Draft=CELLS[:3])
    question = asked(read_intervals, data)
    assert list(question.options) == ["March", "Draft"]
    reading = read_intervals(data, **question.answered("Draft", {}))
    assert (reading.sheet, reading.sheets) == ("Draft", ("March", "Notes", "Draft"))
    assert len(reading.table) == 2
