"""A day in which each interval hands its queue to the next."""

import json
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from solver import (
    Queue,
    Refusal,
    Targets,
    TooLarge,
    arrivals,
    day_totals,
    patience,
    plan_day,
    predict_day,
)
from solver.evaluation.uncertain import volume_factor
from solver.simulation import simulate_day
from tests.centres import EVERYDAY, REFERENCE, centre

GOAL = Targets(0.8, 20)
POISSON = Queue(arrivals.poisson(1), 1, 300, patience.exponential(200))
FIGURES = ["service_level", "abandonment", "asa", "occupancy", "short_abandons"]


def forecast(calls, seconds=900, **columns):
    starts = pd.date_range("2026-03-02 22:00", periods=len(calls), freq=f"{seconds}s")
    return pd.DataFrame({"start": starts, "seconds": seconds, "calls": calls, **columns})


def carried(table, agents, queue=POISSON, targets=GOAL, **options):
    return predict_day(table, agents, queue, targets, carry_over=True, **options)


@pytest.mark.slow
@pytest.mark.parametrize(
    "row", json.loads((REFERENCE / "planning.json").read_text())["days"], ids=lambda r: r["name"]
)
def test_days_match_the_reference(row):
    table = forecast(row["calls"], row["seconds"], handle_time=row["handle_time"])
    day = carried(table, row["agents"], centre({**row, "agents": 1, "handle_time": 1}))
    for name in ("service_level", "abandonment"):
        assert day[name].tolist() == approx(row["exact"][name], abs=2e-4)
    assert day["asa"].tolist() == approx(row["exact"]["asa"], rel=2e-3)


@pytest.mark.parametrize("options", [{}, {"fractional": True}, {"forecast_error": 0.1}])
def test_a_long_constant_day_reaches_the_steady_state(options):
    queue = replace(POISSON, ring_time=5, ring_abandonment=0.03)
    table, targets = forecast([60] * 2, 3600), Targets(0.8, 20, "short_abandons_excluded")
    steady = predict_day(table, [6.3] * 2, queue, targets, **options)
    day = carried(table, [6.3] * 2, queue, targets, **options)
    assert day[FIGURES].iloc[1].tolist() == approx(steady[FIGURES].iloc[1], rel=1e-3, abs=2e-4)
    assert day["service_level"][0] > steady["service_level"][0] + 0.01


def test_every_answered_call_is_worked_on_duty_or_in_the_overrun():
    day = carried(forecast([30, 80, 0, 40, 50], 600), [14, 20, 6, 0, 9], EVERYDAY)
    work = 240 * day["calls"] @ (1 - day["abandonment"])
    assert 600 * day["agents"] @ day["occupancy"] + day["overrun"].sum() == approx(work, rel=1e-5)
    assert (day["overrun"] > 0).tolist() == [False, True, True, False, True]
    assert day_totals(day, GOAL)["agent_hours"] == approx((600 * 49 + day["overrun"].sum()) / 3600)


def test_sawing_the_staffing_costs_more_hours_than_the_agents_that_would_do_as_well():
    table, queue = forecast([60] * 8), replace(POISSON, handle_time=600)
    sawn, even = (day_totals(carried(table, n * 4, queue), GOAL) for n in ([48, 38], [45, 45]))
    assert even["agent_hours"] < sawn["agent_hours"]
    assert even["service_level"] > sawn["service_level"] - 0.005


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(4))
def test_the_simulator_agrees_on_random_days(seed):
    random = np.random.default_rng(seed)
    laws = patience.infinite(), patience.steps([40, 300], [0.7, 0.2]), patience.weibull(0.7, 300)
    pattern = arrivals.surges(1, 2, 0.2, 500) if seed % 2 else arrivals.correlated(1, 3, 0.5)
    queue = Queue(pattern, 1, 1, laws[seed % 3].with_balking(0.05), 4, 0.05)
    table = forecast(random.uniform(5, 20, 5), 400, handle_time=random.uniform(60, 300, 5))
    table.loc[2, "calls"] *= seed % 2
    agents = random.integers(3, 9, 5) * (np.arange(5) != (0, 3, 1, 4)[seed])
    day = carried(table, agents, queue)[table["calls"] > 0]
    runs = simulate_day(
        table.assign(agents=agents), queue, replications=1500, seed=seed, handle_time_of="work"
    ).table.loc[day.index]
    for name in ("service_level", "abandonment", "asa"):
        apart = (day[name] - runs[name]).abs() > 1.8 * runs[f"{name}_half_width"]
        assert not apart.any(), name


def test_callers_after_the_last_agent_are_lost_and_a_gap_empties_the_queue():
    table = forecast([20, 20, 0, 20, 20, np.nan])
    day = carried(table, [8, 0, 0, 8, 0, 3], replace(POISSON, patience=patience.infinite()))
    assert day[["service_level", "abandonment", "asa"]].iloc[1].tolist() == [0, 1, np.inf]
    assert 0 < day["abandonment"][0] < 0.1
    assert day["abandonment"][3:5].tolist() == [0, 0]  # Three agents come, and stay.
    assert day["service_level"][3] == approx(day["service_level"][0], abs=1e-4)
    assert day["met"].tolist()[1:3] == [False, True]
    assert day.iloc[5][FIGURES].isna().all()


def test_queues_are_apart_whatever_the_order_of_rows_or_the_executor():
    one, other = forecast([20, 30], queue="A"), forecast([9, 5], queue="B")
    both = pd.concat([one, other], ignore_index=True).iloc[[3, 0, 2, 1]]
    with ThreadPoolExecutor(2) as pool:
        day = carried(both, [2, 8, 4, 9], executor=pool).sort_index()
    alone = [carried(one.drop(columns="start"), [8, 9]), carried(other, [4, 2])]
    assert day["asa"].tolist() == pd.concat(alone)["asa"].tolist()


def test_a_forecast_error_weights_busy_days_by_their_calls():
    table, (scores, weights) = forecast([12, 25]), np.polynomial.hermite_e.hermegauss(12)
    factors = volume_factor(0.2, scores)
    days = [carried(table.assign(calls=table["calls"] * f), [6, 9]) for f in factors]
    found = carried(table, [6, 9], forecast_error=0.2)
    for name, by in (("service_level", weights * factors), ("occupancy", weights)):
        expected = np.average([day[name] for day in days], 0, by)
        assert found[name].tolist() == approx(expected, abs=2e-4)


def test_fractions_are_close_to_rounding_the_whole_day_at_random():
    table, agents = forecast([15, 25, 20, 10]), np.array([6.1, 9.9, 8, 5.5])
    days = [carried(table, agents + u)["service_level"] for u in np.arange(0.05, 1, 0.1)]
    found = carried(table, agents, fractional=True)["service_level"]
    assert found.tolist() == approx(np.mean(days, axis=0), abs=0.004)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("table", "queue", "targets"),
    [
        (forecast([20, 45, 10, 30], 600), replace(POISSON, handle_time=600), GOAL),
        (forecast([9, 25, 3, 0, 8], 300), Queue(POISSON.arrivals, 1, 200), Targets(0.9, 200)),
        (forecast([30, 12]), EVERYDAY, Targets(max_abandon=0.05, max_occupancy=0.7)),
    ],
)
def test_the_plan_meets_the_targets_with_no_agent_to_spare(table, queue, targets):
    plan = plan_day(table.assign(rostered=20), queue, targets, 0.3, carry_over=True)
    agents = plan["agents"].to_numpy(int)
    day = carried(table, agents, queue, targets)
    assert day["met"].all()
    assert plan[[*FIGURES, "overrun"]].equals(day[[*FIGURES, "overrun"]])
    assert plan["rostered_asa"].equals(carried(table, [14] * len(table), queue, targets)["asa"])
    for fewer in (agents - np.eye(len(agents), dtype=int))[agents > 0]:
        assert not carried(table, fewer, queue, targets)["met"].all()


def test_e_mail_is_spread_over_its_target_time_or_planned_with_a_warning():
    table, queue = forecast([100, 0, 0, 0, 0], 3600), Queue(POISSON.arrivals, 1, 300)
    targets = Targets(0.99, 3 * 3600)
    with pytest.warns(UserWarning, match="carry_over=True"):
        assert plan_day(table, queue, targets)["agents"].tolist() == [9, 0, 0, 0, 0]
    plan = plan_day(table, queue, targets, carry_over=True)
    assert plan["agents"].max() == 3
    assert day_totals(plan, targets)["agent_hours"] >= 100 * 300 / 3600


def test_what_does_not_go_with_carry_over_is_refused():
    for option in ({"floor": 0.5}, {"fractional": True}, {"forecast_error": 0.1}):
        with pytest.raises(Refusal, match="with carry-over cannot"):
            plan_day(forecast([10]), POISSON, GOAL, carry_over=True, **option)
    patient = Queue(POISSON.arrivals, 1, 300)
    with pytest.raises(Refusal, match="more than a day"):
        carried(forecast([10] * 48, 3600), [3] * 48, patient, forecast_error=0.1)
    with pytest.raises(TooLarge):
        carried(forecast([50_000] * 20_000), [20_000] * 20_000, EVERYDAY)
