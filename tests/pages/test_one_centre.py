"""The pages edit one workspace and draw it, so none can show a plan that is out of date, or one
that rests on another queue's or another file's figures."""

import io
import os
from datetime import date
from pathlib import Path

import pandas as pd
import pytest
from pytest import approx

from solver import Targets, Workspace, forecast_calls, read_intervals
from solver.reports.day import CentrePlan
from solver.reports.findings import on_the_history
from solver.reports.layout import MadeFrom
from solver.reports.workbook import plan_workbook
from solver.scenario import Link
from solver.workspace import samples
from tests.dashboard import (
    bring,
    click,
    go,
    link_of,
    metrics,
    named,
    rerun,
    setting,
    show_team,
    table_with,
    typed,
    visit,
    words,
    workspace,
)
from tests.day_page import TWO_DAYS, open_day
from tests.histories import Truth
from tests.solver.history.exports import export

pytestmark = pytest.mark.slow

BANK = os.environ.get("HOLDTIME_BANK_LOG")
SAMPLE = pd.read_csv(samples.REPORT)
# Two hours of each day keep the plans quick.
REPORT = SAMPLE[SAMPLE["Start"].str[11:13].isin(["10", "11"])].assign(Queue="Sales")
THREE_WEEKS, FOURTH_WEEK = REPORT[:60], REPORT[60:80]
CALLS_ONLY = THREE_WEEKS[["Start", "Queue", "Offered", "AHT (s)"]]
WRONG_FILE = "Name,Colour\nA,red\n"


def with_three_queues():
    """Support has half as many agents again for the same service, and Billing is far noisier."""
    support = THREE_WEEKS.assign(Queue="Support")
    support["Agents logged in"] *= 1.5
    swings = [0.2, 0.4, 0.3] * 5
    billing = CALLS_ONLY.assign(Queue="Billing")
    billing["Offered"] = (billing["Offered"] * pd.Series(swings).repeat(4).to_numpy()).round()
    return pd.concat([THREE_WEEKS, support, billing])


def start(page="fit"):
    return visit(page, bare=True)


def teams(app):
    return table_with(app, "Shrinkage is").set_index("Team")


def test_all_the_centre_s_pages_show_one_simulated_centre():
    app = start()
    shrinkage = metrics(app)["Shrinkage in all"]
    assert "can expect 59,976 calls" in words(go(app, "forecast"))
    assert "The 59,976 calls from the simulated centre's forecast" in words(go(app, "day"))
    assert f"{shrinkage} shrinkage (partly assumed)" in words(app)
    assert "A reload forgets" not in words(app)


@pytest.mark.skipif(not BANK, reason="HOLDTIME_BANK_LOG does not name the bank's log")
def test_one_queue_of_the_bank_lends_its_shrinkage_to_no_other():
    app = show_team(bring(start(), Path(BANK).read_bytes()), "NW")
    assert metrics(app)["Shrinkage in all"] == "–"
    app = go(click(app, "Make them one team"), "day")
    assert float(metrics(app)["Agent-hours"].replace(",", "")) == approx(1898, rel=0.02)


def test_each_queue_is_planned_with_its_own_shrinkage_whichever_was_looked_at():
    app = show_team(bring(start(), with_three_queues()), "Support")
    shown = teams(go(app, "day"))
    kept = 100 - shown["Shrinkage (%)"]
    assert kept["Sales"] / kept["Support"] == approx(1.5, rel=0.02)
    assert tuple(shown.loc["Billing", ["Shrinkage (%)", "Shrinkage is"]]) == (30, "assumed")
    assert teams(show_team(app, "Sales")).equals(shown)


def test_a_target_is_one_queue_s_until_it_is_changed_for_all():
    app = show_team(go(bring(start(), with_three_queues()), "day"), "Support")
    targets = teams(typed(app, "service_level", 90))["Targets"]
    assert targets.to_dict() == dict.fromkeys(targets.index, "80% in 20 s") | {
        "Support": "90% in 20 s"
    }
    rerun(app.button_group("switch scope").set_value(True))
    assert set(teams(typed(app, "service_level", 70))["Targets"]) == {"70% in 20 s"}


def test_the_forecast_s_tiles_and_error_are_the_chosen_queue_s():
    report = with_three_queues()
    app, history = bring(start("forecast"), report), read_intervals(report.to_csv().encode()).table
    errors = set()
    for queue in ("Billing", "Sales"):
        own = forecast_calls(history[history["queue"] == queue], 14)
        assert metrics(show_team(app, queue)) == {
            "Calls on the busiest day": f"{own.days['calls'].max():,.0f}",
            "Forecast error": f"{own.forecast_error:.1%}",
            "Miss by interval, a week ahead": f"{own.miss():.1%}",
        }
        errors.add(metrics(app)["Forecast error"])
        assert float(go(app, "day").text_input("box forecast_error").value) == approx(
            100 * own.forecast_error, abs=0.05
        )
        go(app, "forecast")
    assert len(errors) == 2


@pytest.mark.parametrize("reload", [False, True])
@pytest.mark.parametrize(("page", "kind"), [("fit", "history"), ("day", "forecast")])
def test_nothing_of_the_sample_passes_to_a_file_with_only_calls(page, kind, reload):
    app = start("day")
    assert setting(app, "patience") == "exponential:419"
    if reload:
        app = visit(f"day?{link_of(app)}")
    app = go(bring(go(app, page), CALLS_ONLY, kind=kind), "day")
    assert (setting(app, "patience"), setting(app, "shrinkage")) == ("exponential:540", "0.3")
    assert "Assumed, and not set for this centre: shrinkage, callers' patience" in words(app)


def test_nothing_of_one_history_passes_to_the_next_through_a_reload():
    before = go(bring(start(), THREE_WEEKS), "day")
    app = visit(f"day?{link_of(before)}")
    assert metrics(app) == metrics(before)
    assert setting(app, "shrinkage") != "0.3"
    assert setting(go(bring(go(app, "fit"), CALLS_ONLY), "day"), "shrinkage") == "0.3"


def test_a_reload_of_the_simulated_centre_s_plan_is_still_that_centre():
    app = visit(f"day?{link_of(typed(start('day'), 'hourly_cost', 31))}")
    assert workspace(app).simulated
    assert "At 31 per agent-hour" in words(app)


def test_queues_are_pooled_only_by_the_planner():
    app = go(rerun(start().button_group("switch sample Sample").set_value("log")), "forecast")
    app = bring(app, with_three_queues())
    assert sorted(workspace(app).demand.teams) == ["Billing", "Sales", "Support"]
    team = named(show_team(go(app, "fit"), "Sales").multiselect, "This team answers")
    assert sorted(teams(go(rerun(team.select("Support")), "day")).index) == [
        "Billing",
        "Sales + Support",
    ]


def test_what_is_set_wins_over_what_is_learnt_and_says_so_until_it_is_given_up():
    app = go(bring(start(), THREE_WEEKS), "day")
    learnt = metrics(app)
    assert "in place of what was learnt: shrinkage" in words(typed(app, "shrinkage", 5))
    assert "Plans use the shrinkage that you set" in words(go(app, "fit"))
    assert metrics(go(click(app, "Use the learnt shrinkage"), "day")) == learnt


def test_the_planner_s_target_time_does_not_change_what_is_learnt_from_the_report():
    app = bring(start(), THREE_WEEKS)
    learnt = metrics(app)
    assert metrics(go(typed(go(app, "day"), "within", 60), "fit")) == learnt


def test_reports_add_up_and_one_can_be_taken_out_again():
    app = bring(start("forecast"), THREE_WEEKS, "january.csv")
    assert "from Mon 26 Jan 2026" in words(app)
    before = metrics(app)
    assert "from Mon 2 Feb 2026" in words(bring(app, FOURTH_WEEK, "last week.csv"))
    assert workspace(app).history["calls"].sum() == REPORT[:80]["Offered"].sum()
    assert metrics(rerun([b for b in app.button if b.label == "Remove"][1].click())) == before


@pytest.mark.parametrize("file", [WRONG_FILE, "Time,Calls\n09:00,5\n09:30,6\n"])
def test_a_report_that_is_refused_changes_nothing(file):
    app = bring(start(), THREE_WEEKS)
    before, shown = workspace(app), metrics(app)
    assert "wrong.csv is not in use. Nothing has changed." in words(bring(app, file, "wrong.csv"))
    assert (workspace(app), metrics(app)) == (before, shown)


def test_days_that_are_left_out_outlast_a_wrong_file_and_an_answer():
    app, day = bring(start(), THREE_WEEKS), date(2026, 1, 7)
    rerun(named(app.multiselect, "Days to leave out").set_value([day]))
    click(bring(app, WRONG_FILE), "Cancel")
    rerun(named(app.selectbox, "Unit of handle time").set_value("milliseconds"))
    assert workspace(app).history["handle_time"].max() < 1
    assert named(app.multiselect, "Days to leave out").value == [day]
    assert len(workspace(app).reports) == 1


def with_totals():
    app = start("forecast")
    rerun(app.button_group("switch source Where the volume comes from").set_value("totals"))
    return rerun(app.text_area("totals").set_value("1000\n2000"))


@pytest.mark.parametrize("kind", ["totals", "history"])
def test_typed_totals_outlast_a_wrong_file(kind):
    app = click(bring(with_totals(), WRONG_FILE, kind=kind), "Cancel")
    assert app.text_area("totals").value == "1,000\n2,000"
    assert "Your 3,000 calls" in words(app)


def test_a_new_report_is_forecast_and_earlier_totals_are_kept_aside():
    app = bring(go(with_totals(), "fit"), THREE_WEEKS)
    assert "Your own figures are kept" in words(app)
    assert "Expect" in words(go(app, "forecast"))
    assert workspace(app).centre.totals == (1000, 2000)


def test_a_forecast_and_two_weeks_of_rosters_are_warned_of_and_their_file_brings_them_back():
    app = go(bring(start(), THREE_WEEKS), "day")
    rerun(app.button_group("switch view View").set_value("roster"))
    shown = metrics(click(app, "Start from the plan"))
    assert "Service with your roster" in shown
    assert "A reload forgets your history" in words(app)
    assert named(app.download_button, "Download your centre's file")
    reloaded = bring(start("day"), workspace(app).to_bytes(), kind="scenario")
    assert (metrics(reloaded), workspace(reloaded)) == (shown, workspace(app))
    assert "A reload forgets" not in words(reloaded)


def test_a_roster_is_scored_again_when_the_forecast_changes():
    app = go(bring(start(), THREE_WEEKS), "day")
    rerun(app.button_group("switch view View").set_value("roster"))
    before = click(app, "Start from the plan").dataframe[-1].value
    go(app, "forecast").date_input("box special day").set_value(date(2026, 1, 27))
    app.text_input("box special share").set_value("150")
    go(click(app, "Add this day"), "day")
    after = app.dataframe[-1].value
    assert after["Agents rostered"].equals(before["Agents rostered"])
    assert "misses a target in 4 of 40 intervals" in words(app)


def test_shifts_have_their_own_service_and_leave_a_file_s_staffing_alone():
    staffed = REPORT[:80][["Start", "Queue", "Offered", "AHT (s)", "Agents logged in"]]
    app = bring(start("day"), staffed, kind="forecast")
    roster = metrics(app)["Service with your roster"]
    assert float(roster.removesuffix("%")) < 75
    assert float(metrics(go(app, "shifts"))["Service level"].removesuffix("%")) >= 80
    assert not [button for button in app.button if "roster" in button.label]
    assert metrics(go(app, "day"))["Service with your roster"] == roster


def test_a_roster_s_misses_of_any_target_are_counted_and_listed_on_the_page_and_in_the_workbook():
    day = "queue(A)start(2026-03-02T00:00)seconds(1800)calls({})aht(240)rostered(46)"
    app = open_day("max_abandon=0.01", day.format(",".join(["300"] * 48)))
    sentences = (
        "Your roster misses a target in 48 of 48 intervals.",
        "Missed: abandonment of at most 1% (48 times). When: 00:00–24:00.",
    )
    assert "Misses a target in 48 of 48 intervals" in words(app)
    book = plan_workbook(CentrePlan.of(workspace(app)), MadeFrom("", whole=True))
    summary = pd.read_excel(io.BytesIO(book), "Summary", engine="openpyxl").iloc[:, :2]
    for sentence in sentences:
        assert sentence in words(app)
        assert sentence in " ".join(map(str, summary.iloc[:, 0]))
    assert dict(summary.to_numpy())["Intervals that miss a target"] == 48


def test_a_link_opens_beside_the_visitor_s_centre_and_never_over_it():
    app = bring(start(), THREE_WEEKS)
    own = workspace(app)
    bring(app, Link.parse("/day?v=1").to_file(), kind="scenario")
    assert metrics(app)["Agent-hours"] == "388.0"
    assert workspace(click(app, "Go back to the centre with")) == own


def with_a_target_of_support_s_own():
    app = go(show_team(bring(start(), with_three_queues()), "Support"), "day")
    return typed(app, "service_level", "90")


def levels(app):
    centre = workspace(app)
    return {team: centre.setting("service_level", team) for team in centre.past_teams}


@pytest.mark.parametrize("page", ["day", "fit"])
def test_a_reload_does_not_give_one_team_s_target_to_all(page):
    app = visit(f"{page}?{link_of(go(with_a_target_of_support_s_own(), page))}")
    assert set(levels(bring(go(app, "fit"), with_three_queues())).values()) == {0.8}


def test_a_target_that_passes_to_every_team_of_a_first_report_is_told_of():
    app = go(typed(start("day"), "service_level", "90"), "fit")
    assert "now apply to every team" in words(bring(app, with_three_queues()))
    assert "now apply to every team" not in words(bring(start(), with_three_queues()))


def test_a_scenario_without_its_history_is_applied_to_the_centre_that_is_open():
    app = with_a_target_of_support_s_own()
    saved = Link.parse(f"/day?{link_of(app)}")
    own = workspace(app)
    assert workspace(bring(app, saved.to_file(), kind="scenario")) == own
    bring(app, Link("day", saved.texts | {"service_level": "0.7"}).to_file(), kind="scenario")
    assert levels(app) == {"Sales": 0.7, "Support": 0.9, "Billing": 0.7}
    assert "A reload forgets your history" in words(app)


def test_a_threshold_that_the_report_states_is_not_asked_for_and_changes_no_target():
    level = next(name for name in THREE_WEEKS if name.startswith("Service level"))
    app = bring(start(), THREE_WEEKS.rename(columns={level: "Service level 60 seconds"}))
    assert "service level is within **60 s**" in " ".join(c.value for c in app.sidebar.caption)
    assert "box report_within" not in [box.key for box in app.text_input]
    assert workspace(app).basis("Sales").targets.within == 20
    reopened = Workspace.open(workspace(app).to_bytes())
    assert set(reopened.history["actual_within"]) == {60}


def test_a_threshold_that_the_asa_contradicts_is_warned_of_until_it_is_corrected():
    table = export(Truth(20), 20, within=60)
    report = table[["start", "calls"]].assign(
        **{"AHT (s)": table["handle_time"], "ASA (s)": table["actual_asa"]},
        **{"Service level (%)": 100 * table["actual_service_level"]},
        **{"Abandoned (%)": 100 * table["actual_abandonment"]},
    )
    app = bring(start(), report.round(dict.fromkeys(report.columns[1:], 1)))
    assert "within about 60 s" in words(app)
    findings = on_the_history(workspace(app), "All calls")
    assert any("a threshold of about 60 s" in each.text for each in findings)
    assert "within about" not in words(typed(app, "report_within", 60))


def test_files_that_overlap_say_so():
    app = bring(start(), THREE_WEEKS)
    assert "These files overlap" not in words(bring(app, FOURTH_WEEK, "fourth.csv"))
    again = bring(app, FOURTH_WEEK.assign(Offered=500), "again.csv")
    assert f"in place of {FOURTH_WEEK['Offered'].sum():,} calls" in words(again)


def test_a_link_to_teams_that_differ_shows_no_figures_in_their_place():
    app = go(bring(start(), with_three_queues()), "day")
    assert "The forecast is not in the link" in words(app)
    other = visit(f"day?{link_of(app)}")
    assert "The centre is not here" in words(other)
    assert not other.metric


def test_a_link_to_one_team_s_shifts_opens_with_that_team_s_figures():
    app = go(show_team(bring(start(), with_three_queues()), "Billing"), "shifts")
    assert metrics(visit(f"shifts?{link_of(app)}")) == metrics(app)


def test_a_forecast_for_a_queue_that_the_history_lacks_learns_nothing_from_it():
    app = go(bring(start(), THREE_WEEKS), "day")
    learnt = setting(app, "shrinkage")
    assert setting(bring(app, TWO_DAYS, kind="forecast"), "shrinkage") == learnt
    bring(app, CALLS_ONLY.assign(Queue="Other"), kind="forecast")
    assert setting(app, "shrinkage") == "0.3"
    assert "Nothing that was learnt is used" in words(app)


def test_the_calculator_keeps_its_own_scenario_until_it_takes_an_interval():
    app = typed(go(bring(start(), THREE_WEEKS), "day"), "service_level", 90)
    first = table_with(app, "Agents needed").iloc[0]
    assert setting(go(app, "staffing"), "service_level") == "0.8"
    shown = metrics(click(app, "Take this interval"))
    assert float(setting(app, "calls")) == approx(2 * first["Calls"])
    assert int(shown["Agents needed"]) == first["Agents needed"]
    assert int(shown["To schedule"]) == first["Agents to schedule"]
    assert workspace(typed(app, "service_level", 50)).basis("Sales").targets == Targets(0.9)


def test_the_library_plans_what_the_page_shows():
    app = go(bring(start(), THREE_WEEKS), "day")
    centre = Workspace().with_report(read_intervals(THREE_WEEKS.to_csv(index=False).encode()))
    shown = table_with(app, "Agents needed")
    assert list(shown["Agents to schedule"]) == list(centre.plan(14)["scheduled"])
