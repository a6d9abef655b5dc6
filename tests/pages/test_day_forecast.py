"""How a forecast reaches Day plan and comes back: uploads, edits, links and downloads."""

from pathlib import Path

import pandas as pd
import pytest

from solver import (
    Scenario,
    Targets,
    plan_day,
)
from solver import read_intervals as read
from solver.reports import DayPlan, DayRequest, to_csv, to_workbook
from solver.scenario import Link, StoredForecast
from solver.scenario.forecast import FORECAST
from tests.dashboard import bring, click, metrics, named, rerun, setting, visit, words
from tests.day_page import MORNING, QUEUE, TWO_DAYS, open_day, plan, upload


def load(app, link):
    """As "Open a saved scenario" does."""
    return bring(app, Link.parse(link).to_file(), "scenario.json", "scenario")


def to_manager(_, link):
    scenario = Scenario.from_link(link)
    day = DayPlan(DayRequest.of(scenario, FORECAST.read(MORNING)))
    return to_workbook(day, scenario, link)


@pytest.mark.slow
@pytest.mark.parametrize("save", [to_csv, to_manager])
def test_a_plan_downloaded_at_a_what_if_volume_is_not_scaled_again(save):
    app = open_day("volume=1.5")
    before = plan(app)
    upload(app, save(before, "/day?v=1&volume=1.5"))
    assert plan(app).equals(before)
    assert (setting(app, "volume"), plan(app)["Calls"][0]) == ("1", 450)
    assert "back at 100%" in words(app)


def test_a_forecast_of_one_s_own_keeps_the_what_if():
    assert plan(upload(open_day("volume=1.5"), TWO_DAYS))["Calls"][0] == 300


def edited(app, monkeypatch, **cells):
    """AppTest cannot type in a table, so this stands in for the browser's edit of its first row."""

    def editor(table, **_):
        table.loc[0, list(cells)] = list(cells.values())
        return table

    monkeypatch.setattr("streamlit.data_editor", editor)
    return rerun(named(app.button, "Apply changes").click())


def test_edited_cells_are_read_as_they_are_typed(monkeypatch):
    app = edited(open_day("view=edit"), monkeypatch, calls="1,200", handle_time="5:30")
    assert "calls(1200,0,300)aht(330,240,240)" in setting(app, "forecast")


def test_a_bad_cell_is_named_and_changes_nothing(monkeypatch):
    app = edited(open_day("view=edit"), monkeypatch, calls="-5", handle_time="5.5", rostered="9")
    assert "Calls at 09:00 is “-5”. It must be from 0" in words(app)
    assert "AHT at 09:00 is “5.5”. Did you mean" in words(app)
    assert (setting(app, "forecast"), metrics(app)) == (MORNING, {})


def test_a_file_is_not_planned_until_it_is_understood():
    app = upload(open_day(), "Time,Foo,AHT\n09:00,300,4\n09:30,300,4\n")
    assert "No column was recognised" in words(app)
    rerun(named(app.selectbox, "Calls offered").set_value("Foo"))
    assert "mine.csv is not in use" in words(app)
    assert setting(app, "forecast") == MORNING
    rerun(app.radio[0].set_value("Minutes"))
    assert plan(app)["Agents needed"].tolist() == [45, 45]
    assert "The file has no dates" in words(app)
    rerun(named(app.selectbox, "Unit of handle time").set_value("seconds"))
    assert plan(app)["AHT (s)"].tolist() == [4, 4]
    assert app.radio[0].value == "Seconds"


def test_pasted_cells_are_planned_until_they_are_removed():
    app = open_day()
    app.text_area[0].set_value("Time\tCalls\n09:00\t150\n09:15\t150\n")
    rerun(named(app.button, "Read these").click())
    assert plan(app)["Agents needed"].tolist() == [45, 45]
    assert "the simulated centre's forecast" in words(click(app, "Remove"))


def test_a_forecast_of_several_days_travels_in_the_link():
    app = upload(open_day(), TWO_DAYS)
    assert "too large" not in words(app)
    assert plan(open_day(forecast=setting(app, "forecast"))).equals(plan(app))


def test_a_released_link_that_left_out_a_forecast_still_knows_it():
    released = "/day?v=1&forecast=left-out:97a0a6bd83e41cad"
    assert "The forecast is not here" in words(visit(released))
    app = upload(open_day(), TWO_DAYS)
    before = plan(app)
    assert plan(load(app, released)).equals(before)


@pytest.fixture
def short_links(monkeypatch):
    """Two days are then too long, and are quicker to plan than a month."""
    monkeypatch.setattr("solver.scenario.forecast.PACKED_CHARACTERS", 50)


def test_a_long_forecast_stays_out_of_the_link_and_both_ends_say_so(short_links):
    app = upload(open_day(), TWO_DAYS)
    assert "A reload forgets your forecast" in words(app)
    assert "The forecast is not in the link" in words(app)
    other = open_day(forecast=setting(app, "forecast"))
    assert "This link carries the settings only" in words(other)
    assert not other.metric
    assert plan(upload(other, TWO_DAYS)).equals(plan(app))


def test_an_upload_survives_another_page_and_a_link_that_left_it_out(short_links):
    app = upload(open_day("view=plan"), TWO_DAYS)
    before, key = plan(app), setting(app, "forecast")
    rerun(rerun(app.switch_page("waits/page.py")).switch_page("day/page.py"))
    assert plan(app).equals(before)
    assert plan(load(app, f"/day?v=1&forecast={key}&view=map")).equals(before)
    assert "Every day at a glance" in words(app)


def test_a_file_that_was_refused_leaves_the_one_before_it_in_use():
    app = upload(open_day(), TWO_DAYS)
    before = plan(app)
    assert plan(upload(app, "Time,Foo\n09:00,1\n", "wrong.csv")).equals(before)
    assert "wrong.csv" not in words(click(app, "Cancel"))
    assert "mine.csv is in use" in words(app)


def test_a_link_sets_an_upload_aside_without_losing_it():
    app = load(upload(open_day(), TWO_DAYS), f"/day?v=1&forecast={MORNING}")
    assert plan(app)["Calls"].tolist() == [300, 0, 300]
    assert "mine.csv" not in words(app)
    assert "mine.csv" in words(rerun(named(app.button, "Go back to").click()))


def test_a_damaged_forecast_in_a_link_is_named():
    assert '"forecast" could not be used' in words(open_day(forecast=MORNING[:-12]))


@pytest.mark.parametrize("rostered", ["", "rostered(40,0,50.5)"])
def test_a_downloaded_plan_reads_back_in(rostered):
    text = MORNING.replace("Sales", "=SUM%28A1%29").replace("300,0", "1.250,0") + rostered
    table = FORECAST.read(text).table
    data = to_csv(DayPlan.headed(plan_day(table, QUEUE, Targets(0.8), 0.3)), "http://host/day?v=1")
    pd.testing.assert_frame_equal(StoredForecast(read(data).table, "").table, table)
    assert table["queue"][0] == "=SUM(A1)"


def test_downloads_have_the_agreed_headers_and_no_formulas():
    table = plan(open_day(forecast=MORNING.replace("Sales", "=SUM%28A1%29")))
    lines = to_csv(table, "link").decode("utf-8-sig").splitlines()
    assert lines[0] == (
        "Start,Queue,Interval (s),Calls,AHT (s),Agents needed,Agents to schedule,"
        "Service level (%),Abandoned (%),ASA (s),Occupancy (%),Link"
    )
    assert lines[1].startswith("2026-03-02 09:00:00,'=SUM(A1),1800,300,240,45,45,")


def test_a_workbook_downloaded_from_version_1_gives_its_plan_again():
    file = Path(__file__).parents[1] / "solver" / "reports" / "released-plan.xlsx"
    app, before = (
        upload(open_day("shrinkage=0.3"), file.read_bytes()),
        pd.read_excel(file, engine="openpyxl"),
    )
    pd.testing.assert_frame_equal(plan(app), before, check_dtype=False)


def test_a_stored_workbook_of_shifts_gives_their_service_as_the_roster():
    file = Path(__file__).parents[1] / "solver" / "reports" / "released-shifts.xlsx"
    centre = "arrivals=surges:1.3,0.15,600&patience=exponential:540&shrinkage=0.25&fractions=roster"
    app = upload(visit(f"day?v=1&{centre}&view=roster"), file.read_bytes())
    assert metrics(app)["Service with your roster"] == "93.4%"


def test_a_report_of_past_days_is_pointed_to_my_centre():
    report = "Start,Calls,AHT (s),Service level\n"
    report += "2026-03-02 09:00,100,240,81%\n2026-03-02 09:30,90,240,77%\n"
    assert "has past results" in words(app := upload(open_day(), report))
    assert "has past results" not in words(upload(app, TWO_DAYS))
