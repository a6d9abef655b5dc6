import itertools
import multiprocessing
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from solver import (
    Queue,
    Refusal,
    Start,
    Targets,
    arrivals,
    day_totals,
    first_passage,
    plan_day,
    predict_day,
    required_agents,
    steady_state,
)
from solver.evaluation.steady_day import day_risk
from tests.centres import EVERYDAY

EIGHTY_TWENTY = Targets(0.8, 20)
NOBODY_LEAVES = Queue(arrivals.poisson(1), 1, 180)


def forecast(calls, seconds=1800, **columns):
    start = pd.date_range("2026-03-02 09:00", periods=len(calls), freq="30min")
    return pd.DataFrame({"start": start, "seconds": seconds, "calls": calls} | columns)


def at(calls, agents=1, seconds=1800):
    return replace(EVERYDAY, arrivals=EVERYDAY.arrivals.with_rate(calls / seconds), agents=agents)


def test_each_interval_gets_what_it_would_need_alone():
    calls = np.random.default_rng(3).uniform(0.2, 900, 20)
    plan = plan_day(forecast(calls).set_index(np.arange(20)[::-1] // 2), EVERYDAY, EIGHTY_TWENTY)
    assert plan["agents"].tolist() == [required_agents(at(c), EIGHTY_TWENTY) for c in calls]
    state = steady_state(at(calls[7], plan["agents"].iloc[7]))
    expected = [state.service_level(20), state.p_abandon, state.mean_wait_served, state.occupancy]
    assert plan[["service_level", "abandonment", "asa", "occupancy"]].iloc[7].tolist() == approx(
        expected
    )


def test_length_handle_time_and_shrinkage_are_respected():
    table = forecast([100, 50, 50], [1800, 900, 1800], handle_time=[np.nan, 180, 360])
    plan = plan_day(table, NOBODY_LEAVES, EIGHTY_TWENTY, shrinkage=0.3)
    assert (plan["agents"].tolist(), plan["scheduled"].tolist()) == ([14] * 3, [20] * 3)
    assert plan["service_level"][:2].tolist() == approx([0.888350] * 2, abs=1e-6)


@pytest.mark.parametrize("floor", [None, 0.5])
def test_no_calls_need_no_agents_and_missing_calls_get_no_plan(floor):
    plan = plan_day(forecast([0, np.nan, 0.3]), EVERYDAY, EIGHTY_TWENTY, floor=floor)
    assert plan["agents"].tolist() == [0, pd.NA, 1]
    assert day_totals(plan, EIGHTY_TWENTY)["service_level"] == approx(plan["service_level"][2])
    for calls in ([], [0]):
        assert plan_day(forecast(calls), EVERYDAY, EIGHTY_TWENTY, floor=floor)["agents"].sum() == 0


def test_totals_are_weighted_by_calls():
    targets = Targets(0.8, 20, "answered")
    totals = day_totals(predict_day(forecast([30, 300]), [9, 40], EVERYDAY, targets), targets)
    states, calls = [steady_state(at(30, 9)), steady_state(at(300, 40))], np.array([30, 300])
    answered = calls * [1 - state.p_abandon for state in states]
    assert totals["service_level"] == approx(
        calls @ [s.answered_within(20) for s in states] / sum(answered)
    )
    assert totals["asa"] == approx(answered @ [s.mean_wait_served for s in states] / sum(answered))
    assert totals["abandonment"] == approx(1 - sum(answered) / 330)
    assert totals["occupancy"] == approx(sum(answered) * 240 / (49 * 1800))
    assert totals["agent_hours"] == 24.5


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(8))
def test_the_whole_day_plan_is_as_cheap_as_exhaustive_search(seed):
    random = np.random.default_rng(seed)
    queue = [EVERYDAY, NOBODY_LEAVES, replace(EVERYDAY, arrivals=arrivals.surges(1, 4, 0.2, 3600))][
        seed % 3
    ]
    definition = ["offered", "answered", "short_abandons_excluded", "short_abandons_met"][seed % 4]
    targets, floor = Targets(0.8, 20, definition), random.choice([0, 0.3, 0.6])
    table = forecast(random.uniform(1, 45, 4), random.choice([900, 1800], 4))
    counts = np.arange(1, 36)
    options = predict_day(table.loc[table.index.repeat(35)], np.tile(counts, 4), queue, targets)
    left_out = {"answered": "abandonment", "short_abandons_excluded": "short_abandons"}
    counted = options["calls"] * (1 - options.get(left_out.get(definition), 0))
    allowed = (options["service_level"] >= floor) & (options["asa"] < np.inf)
    surplus = (counted * (options["service_level"] - 0.8)).where(allowed, -np.inf)
    every_surplus = sum(np.ix_(*surplus.to_numpy().reshape(4, 35)))
    every_cost = sum(np.ix_(*np.outer(table["seconds"] / 3600, counts)))

    plan = plan_day(table, queue, targets, floor=floor)
    totals = day_totals(plan, targets)
    assert totals["agent_hours"] == every_cost[every_surplus >= 0].min()
    assert totals["service_level"] >= 0.8
    assert plan["service_level"].min() >= floor


def test_each_queue_meets_the_target_on_each_of_its_own_days():
    days = itertools.product(["2026-03-02", "2026-03-03"], "ab", [20, 150, 3000])
    table = pd.DataFrame(days, columns=["start", "queue", "calls"]).assign(seconds=1800)
    table["calls"] *= np.linspace(0.5, 1.5, 12)
    targets = Targets(0.8, max_abandon=0.07)
    plan = plan_day(table.sample(frac=1, random_state=1), EVERYDAY, targets, floor=0.5)
    for _, day in plan.groupby(["start", "queue"]):
        assert day_totals(day, targets)["service_level"] >= 0.8
    assert plan["abandonment"].max() <= 0.07
    assert plan["agents"].sum() < plan_day(table, EVERYDAY, targets)["agents"].sum()


def test_a_roster_gets_its_service_and_its_shortfall():
    table = forecast([100] * 5, rostered=[20, 25, 14, 0, np.nan])
    plan = plan_day(table, NOBODY_LEAVES, EIGHTY_TWENTY, shrinkage=0.3)
    assert plan["rostered_agents"].tolist() == [14, 17, 9, 0, pd.NA]
    assert plan["shortfall"].tolist() == approx([0, 0, 6, 20, np.nan], nan_ok=True)
    assert plan["rostered_service_level"][[0, 2, 3]].tolist() == approx([0.888350, 0, 0], abs=1e-6)
    assert plan["rostered_asa"][2] == np.inf


def test_the_risk_column_is_first_passage_from_the_offered_load():
    plan = predict_day(forecast([300, 0, 10, np.nan]), [44, 0, 0, 5], EVERYDAY, EIGHTY_TWENTY)
    expected = first_passage(EVERYDAY, [120], [1800], start=Start(busy=40))[0, 0]
    assert day_risk(plan, EVERYDAY, 120) == approx([expected, 0, 1, np.nan], nan_ok=True)


@pytest.mark.parametrize(
    ("table", "message"),
    [
        (forecast([5, -1]), 'Row 2, column "calls"'),
        (forecast(["many"]), 'Row 1, column "calls"'),
        (forecast([5], 0), 'Row 1, column "seconds"'),
        (forecast([5], handle_time=-1), 'Row 1, column "handle_time"'),
        (forecast([5]).drop(columns="calls"), 'column "calls"'),
        (forecast([5, 1e9]), "row 2.*the limit is"),
    ],
)
def test_a_bad_table_names_its_row_and_column(table, message):
    with pytest.raises(Refusal, match=message):
        plan_day(table, EVERYDAY, EIGHTY_TWENTY)


@pytest.fixture(params=["processes", "dask"])
def executor(request):
    if request.param == "processes":
        with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
            yield pool
    else:
        from distributed import Client, LocalCluster

        options = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 1}
        with LocalCluster(n_workers=2, **options) as cluster, Client(cluster) as client:
            yield client.get_executor()


@pytest.mark.slow
def test_an_executor_gives_the_serial_plan(executor):
    table = forecast(np.random.default_rng(5).uniform(0, 80, 300), rostered=9)
    for rows, floor in ((300, None), (34, 0.6)):
        arguments = table[:rows], EVERYDAY, EIGHTY_TWENTY, 0.3
        parallel = plan_day(*arguments, floor=floor, executor=executor)
        pd.testing.assert_frame_equal(parallel, plan_day(*arguments, floor=floor))


@pytest.mark.parametrize("zone", [None, "Europe/Paris"])
def test_a_night_shift_is_one_day_once_the_day_begins_before_it(zone):
    def hours_from(first, **options):
        start = pd.date_range(first, periods=8, freq="h", tz=zone)
        table = forecast([900, 700, 60, 40, 30, 20, 20, 10], 3600, start=start)
        return plan_day(table, EVERYDAY, EIGHTY_TWENTY, floor=0.4, **options)["agents"].tolist()

    by_day = hours_from("2026-03-02 09:00")
    assert hours_from("2026-03-02 22:00", day_begins="18:00") == by_day
    assert sum(hours_from("2026-03-02 22:00")) > sum(by_day)
    with pytest.raises(Refusal, match="must begin at a time"):
        hours_from("2026-03-02 22:00", day_begins="evening")
