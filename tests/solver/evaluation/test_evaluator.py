import itertools
import math
import pickle
from concurrent.futures import Executor, Future
from dataclasses import FrozenInstanceError, replace

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from solver import Queue, Refusal, Start, Targets, arrivals, first_passage, patience
from solver.evaluation.evaluator import Evaluator
from solver.evaluation.goals import EachDay, EveryInterval
from solver.planning.day import plan_intervals
from tests.independent import erlang_c

NOBODY_LEAVES = Queue(arrivals.poisson(1), 1, 180)
IMPATIENT = replace(NOBODY_LEAVES, patience=patience.exponential(120))
EIGHTY_TWENTY = Targets(0.8, 20)
ALL_FOUR = Targets(0.8, 20, max_abandon=0.05, max_mean_wait=12, max_occupancy=0.75)
NAMES = ["service_level", "abandonment", "asa", "occupancy", "stability"]
OPTIONS = [
    {"fractional": fractional, "forecast_error": error, "carry_over": carry_over}
    for fractional, error, carry_over in itertools.product([False, True], [0, 0.1], [False, True])
]


def forecast(calls):
    start = pd.date_range("2026-03-02 09:00", periods=len(calls), freq="30min")
    return pd.DataFrame({"start": start, "seconds": 1800, "calls": calls})


def erlang_c_level(erlangs, agents):
    return 1 - erlang_c(erlangs, agents) * math.exp(-(agents - erlangs) * 20 / 180)


def missed_names(misses):
    return [[name for name in NAMES if row[name]] for _, row in misses.iterrows()]


class Pickling(Executor):
    """Runs each job at once, on a copy such as another process would get."""

    jobs = 0

    def __reduce__(self):
        raise TypeError("An executor cannot be pickled.")

    def submit(self, task, job):
        self.jobs += 1
        task, job = pickle.loads(pickle.dumps((task, job)))
        future = Future()
        future.set_result(task(job))
        return future


def test_evaluators_are_equal_when_they_give_the_same_figures():
    plain = Evaluator(IMPATIENT)
    alike = [Evaluator(IMPATIENT, forecast_error=1e-9), Evaluator(IMPATIENT, executor=Pickling())]
    assert {plain, *alike} == {plain}
    assert len({replace(plain, **options) for options in OPTIONS}) == len(OPTIONS)
    with pytest.raises(FrozenInstanceError):
        plain.carry_over = True


@pytest.mark.parametrize("error", [-0.1, 1.5, math.nan, "much"])
def test_a_forecast_error_is_a_share(error):
    with pytest.raises(Refusal, match="forecast error"):
        replace(Evaluator(IMPATIENT), forecast_error=error)


def test_a_fraction_of_an_agent_lies_between_erlang_c_s_figures_or_is_dropped():
    table, fewer, more = forecast([100]), erlang_c_level(10, 12), erlang_c_level(10, 13)
    whole = Evaluator(NOBODY_LEAVES)
    assert whole.service(table, [12.25], EIGHTY_TWENTY)["service_level"][0] == approx(fewer)
    between = replace(whole, fractional=True).service(table, [12.25], EIGHTY_TWENTY)
    assert between["service_level"][0] == approx(0.75 * fewer + 0.25 * more)


def test_the_need_is_where_erlang_c_reaches_the_target():
    queue = replace(NOBODY_LEAVES, arrivals=arrivals.poisson(10 / 180))
    fewer, more = erlang_c_level(10, 13), erlang_c_level(10, 14)
    agents, service = Evaluator(queue).need(EIGHTY_TWENTY)
    assert (agents, service.service_level) == (14, approx(more))
    agents, service = Evaluator(queue, fractional=True).need(EIGHTY_TWENTY)
    assert (agents, service.service_level) == approx((13 + (0.8 - fewer) / (more - fewer), 0.8))


def test_each_target_is_missed_by_its_own_figure():
    table = pd.DataFrame(
        [
            (50, 0.8 - 1e-12, 0.05 + 1e-12, 12 + 1e-12, 0.75 + 1e-12),
            (50, 0.79, 0.01, 5, 0.5),
            (50, 0.9, 0.06, 5, 0.5),
            (50, 0.9, 0.01, 13, 0.8),
            (50, 0, 0, np.inf, 1),
            (50, np.nan, np.nan, np.nan, np.nan),
            (0, 0, 1, np.inf, 1),
        ],
        columns=["calls", *NAMES[:4]],
        index=[7, 7, 5, 4, 3, 2, 1],
    ).assign(agents=5, short_abandons=0)
    misses = Evaluator(IMPATIENT).misses(table, ALL_FOUR)
    assert list(misses) == NAMES
    assert misses.index.equals(table.index)
    assert (misses.dtypes == "bool").all()
    assert missed_names(misses) == [
        [],
        ["service_level"],
        ["abandonment"],
        ["asa", "occupancy"],
        ["service_level", "asa", "occupancy", "stability"],
        [],
        [],
    ]


@pytest.mark.parametrize("options", OPTIONS, ids=str)
def test_an_interval_is_met_exactly_when_its_figures_miss_nothing(options):
    evaluator = Evaluator(IMPATIENT, **options)
    table = forecast([40, 40, 40, 0, 30, np.nan, 30])
    served = evaluator.service(table, [8.5, 6, 3, 2, 0, 4, np.nan], ALL_FOUR)
    by_hand = (
        (served["service_level"] < 0.8)
        | (served["abandonment"] > 0.05)
        | (served["asa"] > 12)
        | (served["occupancy"] > 0.75)
    )
    assert set(by_hand[:5]) == {False, True}
    assert evaluator.misses(served, ALL_FOUR).any(axis=1).tolist() == by_hand.tolist()
    assert served["met"].tolist() == [*(~by_hand[:5]), pd.NA, pd.NA]


def test_with_a_forecast_error_only_the_forecast_s_own_calls_make_a_queue_unstable():
    evaluator, targets = Evaluator(NOBODY_LEAVES, forecast_error=0.1), Targets(max_abandon=0.5)
    served = evaluator.service(forecast([100] * 4), [0, 10, 11, 14], targets)  # 10 Erlangs
    assert np.isinf(served["asa"]).all()
    assert evaluator.misses(served, targets)["stability"].tolist() == [True, True, False, False]
    assert served["met"].tolist() == [False, False, True, True]


def test_work_that_is_handed_on_can_miss_the_occupancy_of_an_interval_without_calls():
    evaluator = Evaluator(NOBODY_LEAVES, carry_over=True)
    served = evaluator.service(forecast([100, 0]), [2, 2], ALL_FOUR)
    assert missed_names(evaluator.misses(served, ALL_FOUR))[1] == ["occupancy"]
    assert not served["met"][1]


def test_risk_is_that_of_the_chosen_rows_with_agents_rounded_up_and_calls_as_forecast():
    plan = forecast([60, 100, 0, np.nan]).assign(agents=[5, 11.2, 0, np.nan]).set_axis([3, 2, 1, 0])
    evaluator = Evaluator(IMPATIENT, fractional=True, forecast_error=0.2)
    centre = replace(IMPATIENT, arrivals=arrivals.poisson(100 / 1800), agents=12)
    expected = first_passage(centre, [60], [1800], "virtual", Start(busy=3))[0, 0]
    found = evaluator.risk(plan, 60, [3, 1, 2], start=lambda _: Start(busy=3))
    assert found == approx([np.nan, expected, 0], nan_ok=True)


def test_with_carry_over_the_day_opens_empty_and_a_backlog_raises_the_next_risk():
    plan = forecast([100, 60]).assign(agents=[8.5, 12])
    evaluator = Evaluator(NOBODY_LEAVES, carry_over=True)
    first, second = evaluator.risk(plan, 60, [0, 1])
    centre = replace(NOBODY_LEAVES, arrivals=arrivals.poisson(100 / 1800), agents=9)
    assert first == approx(first_passage(centre, [60], [1800])[0, 0], abs=1e-3)
    assert second > 0.5 > 0.1 > evaluator.steady.risk(plan, 60, [1])[0]


@pytest.mark.parametrize(
    ("options", "goal"),
    [
        ({"forecast_error": 0.1}, EveryInterval(EIGHTY_TWENTY)),
        ({"fractional": True}, EachDay(EIGHTY_TWENTY, 0.5)),
        ({"carry_over": True}, EveryInterval(EIGHTY_TWENTY)),
    ],
    ids=["uncertain", "whole day", "carried"],
)
def test_jobs_can_be_sent_to_another_process_and_give_the_same_plan(options, goal):
    table, executor = forecast([20, 60, 35]), Pickling()
    here = Evaluator(IMPATIENT, **options)
    elsewhere = replace(here, executor=executor)
    plan = plan_intervals(table, elsewhere, goal, 0.2)
    pd.testing.assert_frame_equal(plan, plan_intervals(table, here, goal, 0.2))
    planning = executor.jobs
    served = elsewhere.service(table, [3, 7, 5], goal.targets)
    pd.testing.assert_frame_equal(served, here.service(table, [3, 7, 5], goal.targets))
    assert executor.jobs > planning > 0
