"""The manager's workbook: what it says, how it is laid out, and that it reads back in."""

import io
import zipfile
from xml.etree import ElementTree

import openpyxl
import pandas as pd
import pytest
from pytest import approx

from solver import Queue, Scenario, Targets, arrivals, plan_day, read_intervals
from solver.reports import DayPlan, DayRequest, to_workbook
from solver.scenario import StoredForecast

# 600 calls an hour need 45 agents, and 60 to schedule at 25% shrinkage.
FORECAST = (
    "queue(=A1)start(2026-03-02T09:00)seconds(1800)gaps(0,0,82800)calls(300,0,300)aht(240)"
    "queue(B)start(2026-03-02T09:00)seconds(1800)calls(300,300,12.3456789,)aht(240)rostered(60,50,3.25,)"
)
NINE = pd.Timestamp("2026-03-02 09:00")


def made(query="", forecast=FORECAST, **more):
    scenario = Scenario.from_link(f"/day?v=1&shrinkage=0.25&forecast={forecast}&{query}")
    day = DayPlan(DayRequest.of(scenario))
    return day, to_workbook(day, scenario, scenario.to_link("https://example.org"), **more)


def by_label(data, sheet):
    rows = openpyxl.load_workbook(io.BytesIO(data))[sheet].iter_rows(values_only=True)
    return {label: values for label, *values in rows}


@pytest.mark.parametrize(("name", "kept"), [("a\uffffb", "a b"), ("a_x000D_b", "a_x000D_b")])
def test_a_name_with_what_xml_or_excel_would_misread_does_not_damage_a_workbook(name, kept):
    table = StoredForecast.sample("day").table[:2].assign(queue=name)
    scenario = Scenario.from_link("/day?v=1")
    data = to_workbook(DayPlan(DayRequest.of(scenario, StoredForecast(table, name))), scenario, "")
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        for member in archive.namelist():
            ElementTree.fromstring(archive.read(member))
    assert set(read_intervals(data).table["queue"]) == {kept}


def test_the_summary_has_the_totals_and_erlang_c_s_plan():
    day, data = made("hourly_cost=30&weekly_hours=20")
    summary, hours = by_label(data, "Summary"), day.plan["scheduled"].sum() / 2
    assert [summary[name][0] for name in ("Agent-hours to schedule", "Cost")] == [hours, 30 * hours]
    assert summary["Service level"][0] == approx(day.totals["service_level"], abs=1e-4)
    assert summary["Intervals with no forecast"][0] == 1
    theirs = plan_day(
        day.request.forecast.table, Queue(arrivals.poisson(1), 1, 240), Targets(0.8), 0.25
    )
    assert summary["Erlang C"][:2] == [(more := theirs["scheduled"].sum() / 2), 30 * more]
    assert summary[NINE.normalize()][:3] == [2, hours, approx(hours / 20, abs=0.051)]


@pytest.mark.parametrize(
    ("query", "named"),
    [
        ("assumed=aht,leave,arrivals", "handle time, the absence in the shrinkage, surges"),
        ("assumed=none", ""),
    ],
)
def test_the_summary_names_what_nobody_has_set(query, named):
    labels = by_label(made(query, FORECAST.replace("aht(240)", ""))[1], "Summary")
    said = [label for label in labels if str(label).startswith("Assumed")]
    assert said == [f"Assumed, and not set for this centre: {named}."] * bool(named)


@pytest.mark.parametrize(
    ("query", "rate"), [("", "the default 25"), ("hourly_cost=12345.67", "12,345.67")]
)
def test_a_cost_says_what_rate_it_rests_on(query, rate):
    assert f"At {rate} per agent-hour" in by_label(made(query)[1], "Summary")["Cost"][1]


def test_the_assumptions_are_in_words_and_the_link_opens_them():
    said = by_label(
        made("forecast_error=0.1&patience=weibull:0.9,200&ring=5&max_asa=30")[1], "Assumptions"
    )
    assert "miss the forecast by 10%" in said["Forecast error"][0]
    assert said["Callers hang up"] == ["Many early, or many late. Shape: 0.9. Time scale: 200 s."]
    assert "Time in a surge: 15%. Surge length: 600 s. This is assumed" in said["Calls arrive"][0]
    assert "80% answered within 20 s" in said["Targets"][0]
    assert "at most 30 s" in said["Targets"][0]
    assert Scenario.from_link(said[None][0]).ring == 5


def test_the_grid_and_the_chart_show_the_intervals():
    data = made()[1]
    book = openpyxl.load_workbook(io.BytesIO(data))
    grid = [row[2:] for row in book["Week grid"].iter_rows(min_row=3, max_row=7, values_only=True)]
    assert grid == [(60, 60), (0, None), (30, 30), (60, None), (60, None)]
    chart = zipfile.ZipFile(io.BytesIO(data)).read("xl/charts/chart1.xml").decode()
    assert "'Intervals'!$G$5:$G$8" in chart
    assert [book["Intervals"][at].value for at in ("G1", "B4", "B5", "G5")] == [
        "Agents to schedule",
        "=A1",
        "B",
        60,
    ]


def require_formats_and_no_formula(data):
    book = openpyxl.load_workbook(io.BytesIO(data))
    cells = [cell for sheet in book for row in sheet for cell in row if cell.value is not None]
    assert {cell.data_type for cell in cells if str(cell.value).startswith("=")} == {"s"}
    assert all(cell.number_format != "General" for cell in cells if cell.data_type == "n")
    assert (book["Intervals"].freeze_panes, book["Intervals"].print_title_rows) == ("B2", "$1:$1")
    return book


def test_text_stays_text_and_numbers_have_formats():
    require_formats_and_no_formula(made()[1])


@pytest.mark.slow
@pytest.mark.parametrize(
    ("query", "forecast"),
    [
        ("fractions=all&goal=day", FORECAST),
        ("model=erlang_c&forecast_error=0.1", FORECAST),
        (
            "patience=steps:(30),(0)",
            "queue()start(2001-01-01T23:00)seconds(3600)calls(9,5)aht(9)",
        ),
        ("", "queue(A)start(2026-03-02T00:00)seconds(900)calls(0,)aht(240)"),
    ],
)
def test_it_reads_back_in_without_a_question(query, forecast):
    day, data = made(query, forecast)
    expected, table = (
        day.request.forecast.table,
        StoredForecast(read_intervals(data).table, "").table,
    )
    named = {"queue": expected["queue"]} if "queue()" in forecast else {}
    pd.testing.assert_frame_equal(table.assign(**named), expected)
