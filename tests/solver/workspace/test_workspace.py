"""A workspace against the released functions, called by hand on the same reports."""

import pickle
from dataclasses import replace

import pandas as pd
import pytest
from pytest import approx

from solver import (
    Queue,
    Refusal,
    Scenario,
    Targets,
    Workspace,
    arrivals,
    calibrate,
    forecast_calls,
    patience,
    plan_day,
    read_intervals,
)
from solver.reports import DayRequest
from solver.reports.day import CentrePlan
from solver.workspace import samples, workspace
from solver.workspace.settings import Estimates

SAMPLE = samples.sample_table("report")
REPORT = SAMPLE[SAMPLE["start"].dt.hour.isin([10, 11])][:80].assign(queue="Sales")
CALLS = REPORT[["start", "seconds", "calls", "handle_time", "queue"]]


def with_reports(*tables):
    centre = Workspace()
    for table in tables:
        centre = centre.with_report(table)
    return centre


def test_an_empty_workspace_has_no_history_and_says_why_it_cannot_plan():
    assert Workspace().history.empty
    for ask in (Workspace().forecast, Workspace().plan):
        with pytest.raises(Refusal, match="no history yet"):
            ask(7)


def test_a_reading_and_its_table_are_the_same_report():
    reading = read_intervals(samples.REPORT)
    assert with_reports(reading) == with_reports(reading.table)
    assert with_reports(reading).history["calls"].sum() == reading.totals.calls


def test_the_newest_report_wins_and_what_it_replaced_comes_back_without_it():
    before = with_reports(REPORT[:60])
    after = before.with_report(REPORT[40:].assign(calls=1.0))
    assert list(after.history["calls"]) == [*REPORT["calls"][:40], *[1] * 40]
    assert list(before.history["calls"]) == list(REPORT["calls"][:60])
    assert after.without_report(after.reports[1]) == before


def test_a_report_that_is_added_twice_counts_once():
    assert len(with_reports(REPORT, REPORT).reports) == 1


def test_a_file_that_names_no_queue_joins_the_only_one_and_is_refused_among_several():
    unnamed = REPORT[60:].drop(columns="queue")
    assert with_reports(REPORT[:60], unnamed).history["queue"].tolist() == ["Sales"] * 80
    with pytest.raises(Refusal, match="names no queue"):
        with_reports(REPORT[:60], CALLS[:60].assign(queue="Support"), unnamed)


@pytest.mark.parametrize("wrong", [None, "a.csv", pd.DataFrame({"a": [1]}), CALLS.assign(calls=0)])
def test_what_is_no_history_is_refused(wrong):
    with pytest.raises(Refusal):
        Workspace().with_report(wrong)


def test_the_forecast_is_that_of_all_the_reports_together():
    found = with_reports(REPORT[:40], REPORT[40:]).forecast(7)
    pd.testing.assert_frame_equal(found.table, forecast_calls(REPORT, 7).table)


def test_the_plan_has_what_the_history_teaches():
    learnt = calibrate(REPORT, Estimates().queue(), Targets())
    coming = forecast_calls(REPORT, 7)
    shrinkage = 1 - 0.85 * (1 - learnt.shrinkage)
    by_hand = plan_day(
        coming.table, learnt.queue, Targets(0.8), shrinkage, forecast_error=coming.forecast_error
    )
    plan = with_reports(REPORT).plan(7)
    assert list(plan["start"]) == list(by_hand["start"])
    assert set(plan["team"]) == {"Sales"}
    for column in ("agents", "scheduled"):  # The workspace rounds what it learns.
        assert (plan[column] - by_hand[column]).abs().max() <= 1
        assert plan[column].sum() == approx(by_hand[column].sum(), rel=0.003)


def test_a_history_too_short_to_forecast_from_plans_its_average_day():
    centre = with_reports(CALLS[:12])
    with pytest.raises(Refusal, match="two weeks"):
        centre.forecast(7)
    plan = centre.plan(7)
    assert plan["calls"].to_numpy() == approx(
        CALLS["calls"][:12].to_numpy().reshape(3, 4).mean(0), abs=0.01
    )
    assert set(plan["start"].dt.date.astype(str)) == {"2026-01-12"}


def test_a_pooled_team_is_planned_as_one_queue_and_takes_fewer_agents():
    apart = with_reports(pd.concat([CALLS, CALLS.assign(queue="Support")]))
    apart = apart.with_settings(forecast_error=0.0, arrivals=arrivals.poisson(1))
    plan = apart.with_team("Sales", ["Sales", "Support"]).plan(3)
    callers = Queue(arrivals.poisson(1), 1, 240, patience.exponential(540))
    assert plan["calls"].sum() == approx(apart.plan(3)["calls"].sum(), rel=0.01)
    assert list(plan["agents"]) == list(plan_day(plan, callers, Targets(0.8))["agents"])
    assert plan["agents"].sum() < apart.plan(3)["agents"].sum()


def test_a_team_whose_queues_cover_different_days_is_warned_of():
    centre = with_reports(CALLS, CALLS[:60].assign(queue="Support"))
    findings = CentrePlan.of(centre.with_team("Sales", ["Sales", "Support"])).findings
    assert any("Support has no calls after Fri 23 Jan 2026" in each.text for each in findings)


def test_a_change_repeats_only_the_work_that_it_touches(monkeypatch):
    learnt = []
    learn = workspace.learn_team
    monkeypatch.setattr(workspace, "learn_team", lambda *given: learnt.append(1) or learn(*given))
    centre = with_reports(pd.concat([CALLS, CALLS.assign(queue="Support", calls=9.0)]))
    sales, support = centre.team_plan("Sales"), centre.team_plan("Support")
    changed = centre.with_settings("Support", service_level=0.9)
    assert changed.team_plan("Sales") is sales
    assert changed.team_plan("Support").totals["agent_hours"] > support.totals["agent_hours"]
    assert len(learnt) == 2


@pytest.mark.parametrize("change", [{"floor": 2}, {"carry_over": "no"}, {"colour": 1}])
def test_a_setting_of_the_wrong_kind_is_refused(change):
    with pytest.raises(Refusal):
        Workspace().with_settings(**change)


def test_a_workspace_can_go_to_another_process():
    centre = with_reports(CALLS)
    assert pickle.loads(pickle.dumps(centre)).plan(3).equals(centre.plan(3))


@pytest.mark.parametrize(("given", "meant"), [(True, True), (False, False), ("yes", True)])
def test_carry_over_in_a_scenario_means_what_it_says(given, meant):
    scenario = Scenario.from_link("/day?v=1")
    scenario = replace(scenario, settings={**scenario.settings, "carry_over": given})
    assert DayRequest.of(scenario).carry_over is meant
    assert DayRequest.of(Scenario.from_link(scenario.to_link())).carry_over is meant
