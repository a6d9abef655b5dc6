"""The Day plan page: its numbers, and what it says of them."""

import math
import re
from dataclasses import replace

import pandas as pd
import pytest

from solver import (
    Scenario,
    Start,
    Targets,
    first_passage,
    plan_day,
    steady_state,
)
from solver import read_intervals as read
from solver.reports import DayPlan, DayRequest, Part, to_csv
from solver.scenario import StoredForecast
from solver.scenario.forecast import FORECAST
from tests.dashboard import metrics, named, rerun, setting, typed, visit, words
from tests.day_page import MORNING, QUEUE, TWO_DAYS, open_day, plan, upload


def test_the_page_opens_on_a_simulated_day_that_the_link_spells_out():
    app = visit("day")
    assert "a simulated sample day" in words(app)
    table = StoredForecast.sample("day").table
    assert (
        FORECAST.read(setting(app, "forecast")).table["calls"].tolist() == table["calls"].tolist()
    )
    expected = plan_day(table, QUEUE, Targets(0.8))
    assert plan(app)["Agents needed"].tolist() == expected["agents"].tolist()


def test_hours_and_cost_count_the_agents_to_schedule():
    app = open_day("shrinkage=0.25&hourly_cost=30")
    assert plan(app)["Agents needed"].tolist() == [45, 0, 45]
    assert plan(app)["Agents to schedule"].tolist() == [60, 0, 60]
    assert (metrics(app)["Agent-hours"], metrics(app)["Cost"]) == ("60.0", "1,800")


def test_a_total_that_ends_in_a_half_goes_up_as_the_tables_round_it():
    app = open_day("hourly_cost=1", MORNING.replace("300,0,300", "300"))
    assert (metrics(app)["Agent-hours"], metrics(app)["Cost"]) == ("22.5", "23")


def test_the_what_if_scales_the_plan_and_leaves_the_forecast_alone():
    app = open_day(forecast=(quieter := MORNING.replace("300", "200")))
    rerun(named(app.slider, "What-if").set_value(150.0))
    assert plan(app)["Agents needed"].tolist() == [45, 0, 45]
    assert "at 150% of the forecast" in words(app)
    assert setting(app, "forecast") == quieter


def test_a_night_shift_is_planned_whole_once_the_day_begins_before_it():
    night = "queue(A)start(2026-03-02T23:30)seconds(1800)calls(300,300)aht(240)"
    app = open_day("goal=day&floor=0.75", night)
    assert sorted(plan(app)["Agents needed"]) == [45, 45]
    assert "count as two days" in words(app)
    rerun(named(app.selectbox, "The day begins").set_value("18:00"))
    assert "count as two days" not in words(app)
    assert sorted(plan(app)["Agents needed"]) == [44, 45]
    assert "each whole day from 18:00" in words(app)


def test_a_plan_that_meets_its_targets_by_losing_callers_is_warned_of():
    app = open_day("definition=answered&patience=deterministic:15")
    assert "of callers hang up" in app.warning[0].value
    assert not open_day().warning


def test_a_whole_day_target_takes_fewer_hours_and_keeps_its_floor():
    app = open_day("goal=day&floor=0.75")
    assert sorted(plan(app)["Agents needed"]) == [0, 44, 45]
    assert metrics(app)["Service level"] == "80.1%"
    assert sorted(plan(open_day("goal=day&floor=0.795"))["Agents needed"]) == [0, 45, 45]


def test_a_refused_plan_leaves_the_controls_that_mend_it():
    app = open_day("goal=day&floor=0.9")
    assert "must not be above" in words(app)
    assert typed(app, "floor", 70).metric


def test_a_roster_loses_its_shrinkage_and_its_shortfalls_are_counted():
    app = open_day("shrinkage=0.5&view=roster", f"{MORNING}rostered(88,0,)")
    assert metrics(app)["Service with your roster"] == "79.0%"
    assert plan(app)["Shortfall"].tolist()[:2] == [2, 0]
    assert "Misses a target in 1 of 1 interval. The 1 with no roster are not" in words(app)
    assert "before shrinkage is taken off" in words(app)


def test_a_roster_started_from_the_plan_has_no_shortfall_and_is_in_the_link():
    app = rerun(named(open_day("view=roster&shrinkage=0.25").button, "Start from").click())
    assert setting(app, "forecast") == f"{MORNING}rostered(60,0,60)"
    assert metrics(app)["Service with your roster"] == metrics(app)["Service level"]


def test_erlang_plans_are_judged_by_the_real_callers():
    textbook = "queue(A)start(2026-03-02T09:00)seconds(1800)calls(100)aht(180)"
    same = open_day("view=erlang&arrivals=poisson&patience=infinite", textbook).dataframe[0].value
    assert same["Agent-hours"].tolist() == [7, 7, 7]
    assert same["Service level (%)"].tolist() == pytest.approx([88.8] * 3, abs=0.05)
    surges = open_day("view=erlang").dataframe[0].value.set_index("Plan by")
    assert surges.loc["Erlang A", "Agent-hours"] < surges.loc["Holdtime", "Agent-hours"]
    assert surges.loc["Erlang A", "Service level (%)"] < 79


def test_the_risk_column_is_the_first_passage_from_the_stated_start():
    app = open_day("view=risk&threshold=60")
    chance = 100 * first_passage(replace(QUEUE, agents=45), [60], [1800], start=Start(busy=40))
    expected = pytest.approx([chance.item(), 0, chance.item()], abs=1e-6)
    assert plan(app)["Chance of a wait over 60 s (%)"].tolist() == expected
    assert "ordinary moment: nobody waiting" in words(app)


def test_a_link_with_no_start_keeps_its_whole_number_of_busy_agents():
    desk = "queue(A)start(2026-03-02T09:00)seconds(900)calls(9)aht(240)"  # 2.4 Erlangs
    for query, busy in (("", 2), ("&start=ordinary", [0, 0, 0.6, 0.4])):
        row = plan(open_day(f"view=risk{query}", desk)).iloc[0]
        queue = replace(QUEUE, arrivals=QUEUE.arrivals.with_rate(0.01), agents=row["Agents needed"])
        chance = first_passage(queue, 120, 900, start=Start(busy=busy)).item()
        assert row.iloc[-1] == pytest.approx(100 * chance)


def test_risk_is_computed_for_the_chosen_day_unless_all_are_asked_for():
    app = upload(open_day("view=risk&day=1"), TWO_DAYS)
    rerun(named(app.selectbox, "Day").set_value(2))
    assert plan(app).iloc[:, -1].notna().tolist() == [False, False, True, True]
    rerun(named(app.selectbox, "Fill the plan").set_value("all"))
    assert plan(app).iloc[:, -1].notna().all()


def test_the_simulation_shows_the_queue_that_a_peak_hands_on():
    peak = "queue(A)start(2026-03-02T09:00)seconds(900)calls(150,150,150,150,15)aht(120)"
    app = open_day("view=simulation&arrivals=poisson&patience=infinite&service_level=0.3", peak)
    assert re.search(r"worse in 1 interval \(.*?at 10:00\) and better .*?at 09:00\)", words(app))


def test_what_the_forecast_leaves_out_is_said_beside_the_answer():
    app = open_day(forecast="queue(A)start(2026-03-02T09:00)seconds(1800)calls(300,)")
    assert "calls are missing for 1 interval, first at 09:30" in words(app)
    assert "no handle time for 1 interval, so 240 s is assumed there" in words(app)
    assert metrics(app)["Agent-hours"] == "22.5"
    assert "your 300 s is used" in words(typed(app, "aht", 300))


@pytest.mark.parametrize("view", ["plan", "roster", "erlang", "risk", "simulation", "edit"])
def test_every_view_copes_with_a_forecast_of_no_calls(view):
    app = open_day(f"view={view}", "queue(A)start(2026-03-02T09:00)seconds(900)calls(0,)")
    assert "no agents" in words(app)
    assert not app.error


DESK = "queue(A)start(2026-03-02T09:00)seconds(3600)calls(14)aht(577)rostered(6)"


@pytest.mark.slow
def test_a_new_visitor_s_roster_counts_fractions_and_a_released_link_s_does_not():
    assert setting(visit("day", bare=True), "fractions") == "roster"
    app = open_day("model=erlang_c&within=60&shrinkage=0.35", DESK)
    for choice, level, hours in (("none", 47.8, 7), ("roster", 76.8, 7), ("all", 76.8, 6.2)):
        shown = metrics(
            app if choice == "none" else rerun(app.selectbox("box fractions").set_value(choice))
        )
        assert (shown["Service with your roster"], shown["Agent-hours"]) == (
            f"{level}%",
            f"{hours:.1f}",
        )


LARGE = "queue(A)start(2026-03-02T09:00)seconds(3600)calls(2400)aht(300)rostered(203)"
UNSURE = "arrivals=poisson&patience=exponential:450&forecast_error=0.1"


def test_the_plan_and_the_roster_allow_for_the_forecast_s_error():
    app = open_day(UNSURE, LARGE)
    assert (metrics(app)["Agent-hours"], metrics(app)["Service with your roster"]) == (
        "214.0",
        "66.2%",
    )
    assert "203.0 agent-hours, and give a service level of 66.2%" in words(app)


@pytest.mark.slow
def test_a_simulated_day_is_set_beside_whole_agents_and_a_sure_forecast():
    app = open_day("forecast_error=0.2&fractions=all&view=simulation")
    whole = replace(QUEUE, agents=math.ceil(plan(app)["Agents needed"][0]))
    assert f"(planned: {steady_state(whole).service_level(20):.1%})" in words(app)


def test_full_time_equivalents_are_counted_in_weeks_from_the_first_day():
    gaps = "0" + ",82800" * 7
    days = f"queue(A)start(2026-03-01T09:00)seconds(3600)gaps({gaps})calls(600,600,0,0,0,0,600,600)"
    app = typed(open_day("shrinkage=0.25", days), "weekly_hours", 30)
    assert app.dataframe[-2].value.to_numpy().tolist() == [
        ["Sun 1 Mar 2026", 7, 1800, 180, 6],
        ["Sun 8 Mar 2026", 1, 600, 60, 2],
    ]
    assert "up to 6.0 FTE" in words(app)


@pytest.mark.slow
def test_carry_over_replans_and_says_what_it_changed():
    steps = "queue(A)start(2026-03-02T09:00)seconds(600)calls(20,45,10)aht(600)rostered(20)"
    app = open_day("shrinkage=0", steps)
    before = plan(app)
    app = rerun(named(app.toggle, "Carry the queue over").set_value(True))
    table = pd.DataFrame({"seconds": 600, "calls": [20, 45, 10], "handle_time": 600})
    goal, shown = Targets(0.8, 20), plan(app)
    exact = plan_day(table.assign(rostered=20), QUEUE, goal, carry_over=True)
    assert shown["Agents needed"].tolist() == exact["agents"].tolist()
    with_roster = (100 * exact["rostered_service_level"]).tolist()
    assert shown["Service level with roster (%)"].tolist() == pytest.approx(with_roster, abs=0.06)
    hours = (600 * exact["agents"].sum() + exact["overrun"].sum()) / 3600
    assert metrics(app)["Agent-hours"] == f"{hours:.1f}"
    changed = (before["Agents needed"] != shown["Agents needed"]).sum()
    assert f"changes the agents in {changed} intervals" in words(app)
    assert setting(app, "carry_over") == "yes"
    assert read(to_csv(shown, "/day")).table["calls"].tolist() == [20, 45, 10]


def test_with_carry_over_risk_is_handed_on_and_the_simulation_agrees():
    link = "/day?v=1&carry_over=yes&forecast=queue(A)start(2026-03-02T09:00)seconds(900)calls(9,30)"
    day = DayPlan(DayRequest.of(Scenario.from_link(link)))
    first = replace(QUEUE, arrivals=QUEUE.arrivals.with_rate(0.01), agents=day.plan["agents"][0])
    from_empty = 100 * first_passage(first, [60], [900])[0, 0]
    assert day.risk(60)[0] == pytest.approx(from_empty, abs=1e-3)
    assert (day.simulation(Part("A"))[0]["Clearly apart"] == "No").all()


def test_carry_over_only_scores_a_plan_for_the_whole_day():
    steady, app = (open_day(f"goal=day&carry_over={on}") for on in ("no", "yes"))
    assert "does not choose its agents" in words(app)
    assert plan(app)["Agents needed"].equals(plan(steady)["Agents needed"])
    assert plan(app)["Service level (%)"][0] > plan(steady)["Service level (%)"][0]


@pytest.mark.filterwarnings("ignore:The target time is long")
def test_a_plan_for_e_mail_warns_until_the_queue_carries_over():
    mail = "queue(Mail)start(2026-03-02T09:00)seconds(3600)calls(60,0,0)aht(300)"
    asked = "within=10800&patience=infinite&arrivals=poisson&carry_over="
    steady, carried = (open_day(asked + on, mail) for on in ("no", "yes"))
    assert "Do not staff from this plan" in steady.warning[0].value
    assert not carried.warning
    assert plan(carried)["Agents needed"].max() < plan(steady)["Agents needed"].max() / 2
