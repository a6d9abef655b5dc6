"""The Shifts page says and draws what the library gives."""

import io
from dataclasses import replace
from unittest.mock import patch

import numpy as np
import pandas as pd
import pytest
import streamlit as st
from pytest import approx

from solver import Scenario, Shift, Targets, day_totals, patience, plan_shifts, read_intervals
from solver.reports import DayPlan, DayRequest, ShiftPlan, ShiftRequest, shift_workbook
from solver.scenario import FIELDS, Link, StoredForecast
from tests.dashboard import metrics, rerun, setting, visit, words
from tests.pages.test_charts import charts
from tests.rosters import BREAKS, erlang_a, forecast, round_the_clock
from tests.solver.reports.test_workbook import by_label, require_formats_and_no_formula

FIELD = FIELDS["shifts"]["shifts"]
KIND = Shift("Early", "4:00", ("8:00", "10:00"), breaks=BREAKS[:1])
MORNING = forecast([20, 26, 30, 34, 30, 28, 26, 22, 20, 18, 14, 10], seconds=1800)


def stored(table):
    return StoredForecast(table.assign(handle_time=240, queue="Sales"), "a test")


def link(table=MORNING, shifts=(KIND,), **texts):
    centre = {"arrivals": "poisson", "patience": "exponential:400", "fractions": "roster"}
    own = {"forecast": stored(table).key, "shifts": FIELD.write(shifts), "shrinkage": "0.25"}
    return Link("shifts", {"v": "1"} | centre | own | texts).url()


def request(*args, **texts):
    return ShiftRequest.of(Scenario.from_link(link(*args, **texts)))


@pytest.mark.slow
def test_the_page_shows_the_library_s_schedule_with_the_breaks_out_of_the_shrinkage():
    options = {"shrinkage": 1 - 0.75 / (3.75 / 4), "fractional": True}
    queue, goal = erlang_a(), Targets(0.8)
    schedule = plan_shifts(MORNING, [KIND], queue, goal, floor=0.6, **options)
    plain = plan_shifts(
        MORNING, [KIND], replace(queue, patience=patience.infinite()), goal, **options
    )
    app = visit(link())
    assert metrics(app) == {
        "People": str(schedule.people),
        "Paid hours": f"{schedule.paid_hours:.0f}",
        "Cost": f"{25 * schedule.paid_hours:,.0f}",
        "Service level": f"{day_totals(schedule.intervals, goal)['service_level']:.1%}",
        "Cost to cover Erlang C": f"{25 * plain.paid_hours:,.0f}",
    }
    assert "for a stricter goal: every interval" in words(app)
    assert "That leaves 20.0% of the time on duty" in words(app)
    duty, bars = charts(link())
    assert list(duty["On duty"]["y"][:24]) == list(schedule.intervals["on_duty"])
    assert list(duty["Needed on duty"]["y"][:24]) == list(schedule.intervals["needed"])
    begins = {"Early": schedule.shifts["start"], "Break": schedule.shifts["breaks"].str[0].str[0]}
    for name, minutes in (("Early", 240), ("Break", 15)):
        people = [int(label.split()[0]) for label in bars[name]["hovertext"]]
        assert sorted(pd.to_datetime(np.repeat(bars[name]["base"], people))) == sorted(begins[name])
        assert set(bars[name]["x"]) == {60_000 * minutes}
        assert bars[name]["width"] < 1  # or a kind with few rows would cover the others


@pytest.mark.parametrize(("breaks", "hours"), [("paid", 8), ("all", 8.5), ("none", 7.5)])
def test_breaks_are_counted_once(breaks, hours):
    """Of the hours that the shrinkage is a share of, exactly the rest reaches the phones."""
    full = Shift("Full", "8:30", ("8:00", "8:00"), breaks=BREAKS)
    plan = ShiftPlan(request(forecast([10] * 17, seconds=1800), (full,), breaks=breaks))
    assert plan.totals["agent_hours"] == approx(0.75 * hours * plan.schedule.people)


def test_the_share_of_breaks_is_that_of_the_shifts_that_are_worked():
    unused = Shift("Dear", "4:00", ("8:00", "10:00"), cost=10_000)
    plan = ShiftPlan(request(MORNING, (KIND, unused)))
    assert plan.placed == approx(1 / 16)
    assert plan.cost(25) == 25 * plan.schedule.paid_hours


@pytest.mark.parametrize(
    "texts",
    [{"fractions": "none", "volume": "1.1", "forecast_error": "0.05"}, {"carry_over": "yes"}],
    ids=["whole agents", "carry-over"],
)
@pytest.mark.slow
def test_as_day_plan_s_roster_the_shifts_give_the_same_service(texts):
    plan = ShiftPlan(request(**texts))
    scenario = Scenario.from_link(link(**texts).replace("/shifts?", "/day?"))
    day = DayPlan(DayRequest.of(scenario, StoredForecast(plan.as_roster(), "shifts")))
    for figure in ("calls", "service_level", "abandonment"):
        assert day.roster_totals()[figure] == approx(plan.totals[figure], abs=2e-4)


def test_without_a_service_level_the_other_targets_hold_in_every_interval():
    plan = ShiftPlan(request(MORNING[:2], service_level="none", max_asa="10"))
    assert 0 < plan.schedule.intervals["asa"].max() <= 10


def test_the_service_of_each_interval_is_drawn():
    level = ShiftPlan(request()).schedule.intervals["service_level"]
    assert charts(link(view="service_level"))[0]["Service level"]["y"][:24] == approx(100 * level)


def test_intervals_that_no_shift_covers_are_named():
    said = words(visit(link(shifts=(replace(KIND, starts=("9:00", "10:00")),), goal="interval")))
    assert "miss the targets" in said
    assert "These shifts miss a target in 4 of 24 intervals" in said
    assert "When: 08:00–09:00. Nobody is on the phones in 4." in said


def test_a_long_forecast_is_scheduled_a_week_at_a_time_with_a_line_for_each_person():
    table = forecast([30, 0, 0, 0, 0, 0] * 13, seconds=4 * 3600).query("calls > 0")
    app = visit(link(table, (Shift("Morning", "4:00", ("8:00", "8:00")),), week="2"))
    lines = app.dataframe[-1].value
    assert "the 180 calls" in words(app)
    assert "in the week from Mon 9 Mar" in words(app)
    assert len(lines) == int(metrics(app)["People"])
    assert set((lines.loc[:, "Mon":"Sat"] == "08:00–12:00").sum(axis=1)) == {5}


@pytest.mark.slow
def test_the_workbook_has_the_page_s_figures_and_reads_back_in_as_the_roster():
    table = forecast([30, 0, 0, 0, 0, 0] * 6, seconds=4 * 3600).query("calls > 0")
    address = link(table, (Shift("=Morning", "4:00", ("8:00", "8:00")),))
    plan = ShiftPlan(ShiftRequest.of(scenario := Scenario.from_link(address)))
    data = shift_workbook(plan, scenario, address)
    sheets = pd.read_excel(io.BytesIO(data), None, engine="openpyxl")
    summary = dict(sheets["Summary"].iloc[::-1, :2].to_numpy())
    assert summary["Cost"] == 25 * 4 * len(sheets["Shifts"]) == 25 * summary["Paid hours"]
    assert summary["Service level"] == approx(plan.totals["service_level"], abs=1e-4)
    assert list(sheets["People"]["Shift"]) == ["=Morning"] * summary["People"]
    assert list(read_intervals(data).table["rostered"]) == list(plan.schedule.intervals["on_duty"])


def test_the_workbook_s_intervals_are_the_page_s_and_its_roster_leaves_the_same_agents():
    address = link(shifts=(replace(KIND, name="=Early"),), volume="1.5")
    plan = ShiftPlan(ShiftRequest.of(scenario := Scenario.from_link(address)))
    data = shift_workbook(plan, scenario, f"http://localhost:8501{address}")
    book, shown = require_formats_and_no_formula(data), plan.intervals()
    stored = pd.read_excel(io.BytesIO(data), "Intervals", engine="openpyxl")
    assert list(stored) == [*shown, "Agents rostered"]
    pd.testing.assert_frame_equal(stored[list(shown)], shown, check_dtype=False, atol=0.051)
    assert [cell.value for cell in book["Week grid"]["C"][2:-1]] == list(shown["On duty"])
    first = plan.schedule.shifts.iloc[0]
    pause = "{:%H:%M}–{:%H:%M}".format(*first["breaks"][0])
    assert [c.value for c in book["Shifts"][2]][2:] == [
        "=Early",
        first["start"],
        first["end"],
        pause,
    ]
    assert "only on the computer that made it" in by_label(data, "Assumptions")["Link"][0]
    reading = read_intervals(data)
    assert DayPlan.made(reading.headers)
    assert "actual_service_level" not in reading.table
    assert list(0.75 * reading.table["rostered"]) == approx(list(0.8 * shown["On duty"]), abs=1e-3)


def test_the_workbook_counts_the_intervals_that_a_day_s_goal_lets_miss_the_target():
    plan = ShiftPlan(ShiftRequest.of(scenario := Scenario.from_link(link())))
    data = shift_workbook(plan, scenario, "")
    summary, rows = by_label(data, "Summary"), plan.intervals()
    under = (rows["Service level (%)"] < 80).sum()
    assert summary["Intervals under the service level"][0] == under > 0
    assert summary["Intervals under the floor"][0] == (rows["Under the floor"] == "Yes").sum() == 0
    assert summary["Service level"][0] == approx(plan.totals["service_level"], abs=1e-12)
    assert "a stricter goal" in summary["Cost to cover Erlang C"][1]


def test_an_assumed_handle_time_is_warned_of():
    untimed = StoredForecast(MORNING.assign(handle_time=np.nan, queue="Sales"), "a test").key
    assert "for 12 intervals, so 240 s is assumed" in words(visit(link(forecast=untimed)))
    assert "so your 200 s is used" in words(visit(link(forecast=untimed, aht="200")))


@pytest.mark.slow
def test_an_edited_kind_goes_into_the_link_and_a_bad_one_holds_the_answer_back():
    def edited(**cells):
        with patch.object(st, "data_editor", lambda table, **_: table.assign(**cells)):
            return rerun(next(each for each in app.button if "Apply" in each.label).click())

    app, name = visit(link(MORNING[:4])), "=A, (b) *50%*"
    app = edited(Name=name, Most="40", Breaks="0:30 Unpaid at 2:00")
    (kind,) = FIELD.read(setting(app, "shifts"))
    assert (kind.name, kind.most, kind.paid_hours) == (name, 40, 3.5)
    app = edited(Length="4.5")
    assert "Row 1: The length of a shift must be hours and minutes" in words(app)
    assert not app.metric


@pytest.mark.parametrize("text", ["", "shift(A,8:00)", "shift(A,8:00,8:00,9:00,,x,,)", "x" * 999])
def test_a_damaged_link_falls_back_on_the_ordinary_kinds(text):
    values, faults = Link("shifts", {"v": "1", "shifts": text}).read()
    assert (values["shifts"], list(faults)) == (None, ["shifts"])


@pytest.mark.slow
@pytest.mark.parametrize(
    ("table", "starts"),
    [
        (forecast([4] * 24, seconds=1800), [("8:00", "11:30"), ("8:00", "16:00")]),
        (forecast([4] * 21, "20:15", 1800), [("20:15", "22:15"), ("20:15", "2:45")]),
        (forecast([4] * 3, "09:00", 3600), [("9:00", "9:00")]),
        (round_the_clock(60, days=1, seconds=3600), None),
    ],
    ids=["day", "night", "three hours", "round the clock"],
)
def test_the_ordinary_kinds_cover_the_opening_hours_and_no_more(table, starts):
    asked = request(table, None, goal="interval")
    assert FIELD.read(FIELD.write(asked.shifts)) == asked.shifts
    assert asked.repeats if starts is None else [shift.starts for shift in asked.shifts] == starts
    assert ShiftPlan(asked).schedule.short.empty
