import math
import warnings

import numpy as np
import pandas as pd
import pytest

from solver import Queue, Refusal, Shift, Targets, arrivals, plan_shifts
from solver.evaluation.evaluator import Evaluator
from solver.evaluation.goals import BestWith, EachDay, EveryInterval
from solver.scheduling.kinds import Rules
from solver.scheduling.plan import schedule_shifts
from tests.independent import erlang_c

QUEUE = Queue(arrivals.poisson(1), 1, 180)
TARGETS = Targets(0.8, 20)
CALLS = np.array([30, 170])  # in each hour of the morning, and of the afternoon
STARTS = pd.date_range("2026-03-02 09:00", periods=8, freq="h")
TABLE = pd.DataFrame({"start": STARTS, "seconds": 3600, "calls": CALLS.repeat(4)})
HALVES = [Shift("Half", "4:00", ("9:00", "13:00"), every="4:00")]


def level(calls, agents):
    erlangs = calls / 20
    return 1 - erlang_c(erlangs, agents) * math.exp(-(agents - erlangs) * 20 / 180)


# Erlang C's service levels for every stable way to staff the two halves.
LEVELS = {
    (morning, afternoon): np.array([level(CALLS[0], morning), level(CALLS[1], afternoon)])
    for morning in range(2, 10)
    for afternoon in range(9, 20)
}


def overall(staffing):
    return LEVELS[staffing] @ CALLS / CALLS.sum()


def scheduled(goal):
    schedule = schedule_shifts(TABLE, HALVES, Evaluator(QUEUE), goal, 0, Rules())
    return tuple(schedule.intervals["on_duty"].iloc[[0, -1]]), schedule


def test_every_interval_gets_the_fewest_who_meet_the_target():
    staffing, _ = scheduled(EveryInterval(TARGETS))
    assert staffing == min((each for each in LEVELS if LEVELS[each].min() >= 0.8), key=sum)


def test_a_day_s_target_costs_the_least_that_enumeration_finds():
    allowed = [each for each in LEVELS if LEVELS[each].min() >= 0.3 and overall(each) >= 0.8]
    staffing, schedule = scheduled(EachDay(TARGETS, 0.3))
    assert staffing in allowed
    assert sum(staffing) == min(map(sum, allowed))
    assert schedule.short.empty


def test_so_many_people_give_the_best_service_and_are_still_judged_by_the_target():
    staffing, schedule = scheduled(BestWith(TARGETS, 14))
    assert staffing == max((each for each in LEVELS if sum(each) <= 14), key=overall)
    assert schedule.intervals["met"].tolist() == (LEVELS[staffing] >= 0.8).repeat(4).tolist()
    assert not schedule.short.empty


def test_only_the_released_function_warns_of_a_long_target():
    slow = Targets(0.8, within=7200)
    with pytest.warns(UserWarning, match="target time is long"):
        released = plan_shifts(TABLE, HALVES, QUEUE, slow)
    with warnings.catch_warnings(action="error"):
        quiet = schedule_shifts(TABLE, HALVES, Evaluator(QUEUE), EveryInterval(slow), 0, Rules())
    pd.testing.assert_frame_equal(quiet.shifts, released.shifts)


@pytest.mark.parametrize(
    ("rules", "words"),
    [
        ({"days_each": 8}, "days that each person works"),
        ({"most_starts": 0}, "start times"),
        ({"days_off_together": True}, "Days off can be together only"),
    ],
)
def test_rules_that_no_schedule_could_keep_are_refused(rules, words):
    with pytest.raises(Refusal, match=words):
        Rules(**rules)
