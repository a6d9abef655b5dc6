import itertools
import warnings
from dataclasses import replace

import pandas as pd
import pytest

from solver import Queue, Refusal, Targets, arrivals, patience
from solver.evaluation.evaluator import Evaluator
from solver.evaluation.goals import BestWith, EachDay, EveryInterval
from solver.planning.combinations import why_not
from solver.planning.day import plan_intervals, with_roster

NOBODY_LEAVES = Queue(arrivals.poisson(1), 1, 180)
IMPATIENT = replace(NOBODY_LEAVES, patience=patience.exponential(120))
TARGETS = Targets(0.8, 20)
TABLE = pd.DataFrame({"seconds": 1800, "calls": [20, 50, 30]})


@pytest.mark.parametrize(
    ("carry_over", "fractional", "error", "whole_day"),
    list(itertools.product([False, True], [False, True], [0, 0.1], [False, True])),
)
def test_a_plan_reaches_its_goal_unless_there_is_a_reason(carry_over, fractional, error, whole_day):
    evaluator = Evaluator(
        IMPATIENT, fractional=fractional, forecast_error=error, carry_over=carry_over
    )
    goal = EachDay(TARGETS, 0.5) if whole_day else EveryInterval(TARGETS)
    reason = why_not(evaluator, goal)
    if carry_over and (fractional or error or whole_day):
        with pytest.raises(Refusal, match="carry-over cannot") as refused:
            plan_intervals(TABLE, evaluator, goal, 0)
        assert str(refused.value) == reason
    else:
        assert reason is None
        plan = plan_intervals(TABLE, evaluator, goal, 0)
        assert not evaluator.misses(plan, goal.in_each_interval).any(axis=None)
        assert plan["service_level"] @ plan["calls"] / plan["calls"].sum() > 0.8 - 1e-8


def test_an_asa_target_with_a_forecast_error_needs_callers_who_leave():
    goal = EveryInterval(Targets(max_mean_wait=30))
    assert "ASA target" in why_not(Evaluator(NOBODY_LEAVES, forecast_error=0.1), goal)
    assert why_not(Evaluator(NOBODY_LEAVES), goal) is None
    assert why_not(Evaluator(IMPATIENT, forecast_error=0.1), goal) is None


def test_so_many_people_need_shifts():
    with pytest.raises(Refusal, match="Plan shifts"):
        plan_intervals(TABLE, Evaluator(IMPATIENT), BestWith(TARGETS, 10), 0)


def test_the_search_leaves_the_roster_and_the_warning_to_its_caller():
    table, evaluator = TABLE.assign(rostered=[0, 20, 4]), Evaluator(NOBODY_LEAVES)
    slow = Targets(0.5, within=3600)
    with warnings.catch_warnings(action="error"):
        plan = plan_intervals(table, evaluator, EveryInterval(slow), 0.5)
    assert "shortfall" not in plan
    assert plan["agents"].tolist() == [3, 6, 4]  # the fewest that are above 2, 5 and 3 Erlangs
    compared = with_roster(plan, evaluator, slow, 0.5)
    assert compared["rostered_agents"].tolist() == [0, 10, 2]
    assert compared["shortfall"].tolist() == [6, 0, 4]
