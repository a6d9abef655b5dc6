from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import linalg

from solver import (
    Queue,
    Refusal,
    Targets,
    TooLarge,
    arrivals,
    patience,
    predict_day,
    steady_state,
    transient,
)
from solver.simulation import simulate_day, simulate_log
from solver.simulation.team import AgentHeap
from tests.centres import EVERYDAY

PATIENT = Queue(arrivals.poisson(1), 1, 60)


def intervals(calls, agents, seconds=900, begin="2025-03-03 09:00", **columns):
    start = pd.date_range(begin, periods=len(calls), freq=f"{seconds}s")
    return pd.DataFrame(
        {"start": start, "seconds": seconds, "calls": calls, "agents": agents, **columns}
    )


def agrees(table, name, exact):
    return np.all(np.abs(table[name] - exact) <= 2 * table[f"{name}_half_width"])


def test_a_level_day_settles_to_the_steady_state_at_the_tables_volume():
    lender = Queue(arrivals.surges(5, 2, 0.2, 300), 1, 999, patience.exponential(90))
    table = intervals([75] * 6, 6, 1800, handle_time=120)
    exact = steady_state(Queue(lender.arrivals.with_rate(75 / 1800), 6, 120, lender.patience))
    found = simulate_day(table, lender, 30, "answered", replications=400).table[1:]
    assert agrees(found, "service_level", exact.service_level(30, "answered"))
    assert agrees(found, "abandonment", exact.p_abandon)
    assert agrees(found, "asa", exact.mean_wait_served)
    assert found["service_level_half_width"].max() < 0.025


def chance_of_no_wait(calls, agents, seconds, handle_time, mean_patience, most=60):
    """The birth–death chain of callers present, averaged over each interval."""
    present, state, chances = np.arange(most), np.eye(most)[0], []
    for count, staff in zip(calls, agents, strict=True):
        leaving = np.minimum(present, staff) / handle_time
        leaving += np.maximum(present - staff, 0) / mean_patience
        Q = np.diag(np.full(most - 1, count / seconds), 1) + np.diag(leaving[1:], -1)
        half_step = linalg.expm((Q - np.diag(Q.sum(axis=1))) * seconds / 400)
        free = []
        for _ in range(200):
            free.append((state @ half_step)[:staff].sum())
            state = state @ half_step @ half_step
        chances.append(np.mean(free))
    return np.array(chances)


@pytest.mark.slow
def test_intervals_cover_the_exact_figures_of_a_day_that_carries_its_queue_over():
    calls, agents = [20, 30, 4, 12, 2], [2, 3, 3, 6, 9]
    queue = replace(PATIENT, patience=patience.exponential(300))
    exact = chance_of_no_wait(calls, agents, 300, 60, 300)
    table = intervals(calls, agents, 300)
    runs = [simulate_day(table, queue, 0, replications=30, seed=s).table for s in range(100)]
    covered = [abs(r["service_level"] - exact) <= r["service_level_half_width"] for r in runs]
    assert np.mean(covered, axis=0).min() >= 0.88
    assert np.mean([r["service_level"] for r in runs], axis=0) == pytest.approx(exact, abs=0.02)
    alone = steady_state(Queue(arrivals.poisson(4 / 300), 3, 60, queue.patience)).p_no_wait
    assert exact[2] < alone - 0.3


def test_an_agent_who_goes_off_duty_finishes_the_call_and_takes_no_other():
    team = AgentHeap(np.random.default_rng(0), [0.0], staffing_changes=[(50.0, 1), (10.0, 0)])
    calls = team.serve(np.array([1.0, 2, 3, 30]), np.array([9, 5, 99, 99.0]), np.full(4, 20.0))
    assert calls.answered.tolist() == [True, False, True, True]
    assert calls.wait.tolist() == [0, 5, 47, 40]


def test_callers_in_an_unstaffed_interval_wait_for_the_next():
    found = simulate_day(intervals([9, 0], [0, 50]), PATIENT).table
    assert agrees(found[:1], "asa", 450)
    assert found["asa_half_width"][0] < 25
    assert found.loc[1, ["service_level", "abandonment", "asa"]].isna().all()


def test_callers_whom_nobody_will_ever_answer_are_lost():
    found = simulate_day(intervals([9], [0]), PATIENT).table.iloc[0]
    assert (found["service_level"], found["abandonment"]) == (0, 1)


@pytest.mark.parametrize(
    "table",
    [
        pd.concat([intervals([60], 1), intervals([3], 5, begin="2025-03-04 09:00")]),
        intervals([60, 0, 3], [1, 0, 5]),
        intervals([60, np.nan, 3], pd.array([1, None, 5], dtype="Int64")),
        intervals([60, 3], [1, 5], queue=["Sales", "Support"]),
    ],
    ids=["a night", "a closed interval", "a missing forecast", "another queue"],
)
def test_a_backlog_is_served_out_and_does_not_cross(table):
    found = simulate_day(table[::-1], PATIENT).table
    assert found["service_level"].iloc[0] > 0.97
    assert found["service_level"].iloc[-1] < 0.1
    assert found["abandonment"].iloc[-1] == 0


def test_the_whole_days_figures_weigh_intervals_by_their_calls():
    day = simulate_day(intervals([90, 10], [0, 100], queue=["A", "B"]), PATIENT)
    assert abs(day.service_level.value - 0.1) < 2 * day.service_level.half_width < 0.03


def test_a_day_without_calls_has_no_figures():
    assert np.isnan(simulate_day(intervals([0, 0], 0), PATIENT).service_level.value)


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        (intervals([1], 1).drop(columns="agents"), "agents"),
        (intervals([-1], 1), "calls"),
        (intervals(["many"], 1), "calls"),
        (intervals([1], 1).assign(seconds=0), "seconds"),
        (intervals([1], 1).assign(start="nine"), "start"),
    ],
)
def test_a_bad_table_is_named(table, cause):
    with pytest.raises(Refusal, match=cause):
        simulate_day(table, PATIENT)


def test_the_simulator_reads_a_table_as_the_planner_does():
    """A fraction of an agent is not counted, and a handle time of 0 is the queue's."""
    odd, plain = intervals([30, 40], 4.9).assign(handle_time=0), intervals([30, 40], 4)
    assert simulate_day(odd, PATIENT).table.equals(simulate_day(plain, PATIENT).table)
    first, second = (predict_day(t, t["agents"], PATIENT, Targets(0.8)) for t in (odd, plain))
    assert first.equals(second[first.columns])


def test_too_many_calls_are_refused():
    with pytest.raises(TooLarge, match="the limit is"):
        simulate_day(intervals([1e9], 1), PATIENT)
    with pytest.raises(TooLarge, match="the limit is"):
        simulate_log(EVERYDAY, 1000, seed=0)


def test_a_simulated_log_keeps_its_hours_its_pattern_and_whole_seconds():
    queue = replace(EVERYDAY, arrivals=arrivals.poisson(600 / 3600))
    log = simulate_log(queue, 8, 0, hours=(9, 11), daily=(1, 3), weekly=(2, 0, 1, 0, 0, 0, 0))
    when = log["arrival"].dt
    assert len(log) == pytest.approx(8 * 2 * 600, rel=0.04)
    hours, days = when.hour.value_counts(normalize=True), when.day_of_week.value_counts(True)
    assert hours.to_dict() == pytest.approx({9: 3 / 8, 10: 5 / 8}, abs=0.02)
    assert days.to_dict() == pytest.approx({0: 2 / 3, 2: 1 / 3}, abs=0.02)
    assert (log["wait"] % 1 == 0).all()
    assert log["handle_time"].isna().equals(log["abandoned"])
    assert 0.005 < log["abandoned"].mean() < 0.05


def test_the_margin_allows_for_a_rare_surge_that_no_run_met():
    queue = Queue(arrivals.surges(0.04, 22, 0.008, 190), 23, 350, patience.deterministic(9))
    table = pd.DataFrame({"start": ["2026-03-02 08:00"], "seconds": 300, "calls": 12, "agents": 23})
    runs = (simulate_day(table, queue, seed=seed).abandonment for seed in range(50))
    missed = next(run for run in runs if run.value == 0)
    assert missed.covers(transient(queue, 300).calls_lost[0] / 12)
