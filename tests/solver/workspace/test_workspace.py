"""A workspace against the released functions, called by hand on the same reports."""

import pickle
from dataclasses import replace

import numpy as np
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
from solver.reports.findings import on_the_forecast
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


def test_a_queue_that_stops_or_starts_is_warned_of():
    renamed = with_reports(CALLS[:60], CALLS[60:].assign(queue="Orders"))
    apart = [each.text for each in CentrePlan.of(renamed).findings]
    assert any("Sales has no calls after Fri 23 Jan 2026" in text for text in apart)
    pooled = CentrePlan.of(renamed.with_team("Sales", ["Sales", "Orders"])).findings
    assert any("Orders has no calls before Mon 26 Jan 2026" in each.text for each in pooled)
    even = with_reports(CALLS, CALLS.assign(queue="Orders"))
    assert not any("has no calls" in each.text for each in CentrePlan.of(even).findings)


def test_settings_and_cells_follow_a_queue_that_gains_a_name_and_loses_it():
    unnamed = with_reports(CALLS.drop(columns="queue"))
    unnamed = unnamed.with_settings("All calls", service_level=0.95, shrinkage=0.5)
    unnamed = unnamed.with_cells({"calls": pd.Series({0: 500.0})})
    named = unnamed.with_report(CALLS[-8:])
    assert set(named.plan(3)["team"]) == {"Sales"}
    assert list(named.plan(3)["scheduled"]) == list(unnamed.plan(3)["scheduled"])
    assert named.without_report(named.reports[1]) == unnamed


@pytest.mark.parametrize("empty", [float("nan"), 0.0])
def test_days_without_calls_do_not_keep_a_short_history_from_its_average_day(empty):
    calls = CALLS["calls"].where(CALLS.index.isin(CALLS.index[-20:]), empty)
    plan = with_reports(CALLS.assign(calls=calls)).plan(7)
    assert plan["calls"].sum() == approx(CALLS["calls"][-20:].sum() / 5, abs=0.02)


def test_typed_cells_outlast_a_change_of_file_and_those_over_the_sample_do_not():
    cells = {"calls": pd.Series({0: 5000.0})}
    centre = with_reports(CALLS).with_cells(cells)
    assert centre.without_report(centre.reports[0]).with_report(CALLS) == centre
    sample = Workspace().with_settings(sample="report").with_cells(cells)
    assert sample.demand.edited
    assert not sample.with_report(SAMPLE).demand.edited


def test_typed_cells_that_a_change_sets_aside_are_told_of():
    def told(centre):
        return any("leaves out 1 value" in each.text for each in on_the_forecast(centre))

    centre = with_reports(CALLS, CALLS.assign(queue="Support"))
    centre = centre.with_cells({"rostered": pd.Series({0: 50.0})})
    assert not told(centre)
    assert told(centre.with_team("Sales", ["Sales", "Support"]))
    assert told(centre.with_settings(source="totals", totals=(900.0,)))


def test_a_table_with_a_day_twice_is_refused():
    with pytest.raises(Refusal, match="two rows for 2026-01-05 10:00"):
        with_reports(pd.concat([CALLS[:4], CALLS]))


@pytest.mark.parametrize("beside_a_busy_queue", [False, True])
def test_a_thin_log_is_planned_for_the_calls_that_it_had(beside_a_busy_queue):
    def log(queue, calls):
        day, second = np.random.default_rng(1).integers(0, [7, 9 * 3600], (calls, 2)).T
        since = pd.to_timedelta(np.sort(day * 86400 + second), unit="s")
        table = pd.DataFrame({"arrival": pd.Timestamp("2026-03-02 08:00") + since})
        return table.assign(queue=queue, abandoned=False)

    logs = [log("Thin", 35), log("Busy", 2000)][: 1 + beside_a_busy_queue]
    calls = with_reports(*logs).demand.of("Thin")["calls"].sum()
    assert calls == approx(35 / 7, rel=0.1)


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
