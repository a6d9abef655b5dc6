import numpy as np
import pandas as pd
import pytest

from solver import Refusal, Targets
from solver.evaluation.goals import BestWith, EachDay, EveryInterval, working_days
from solver.evaluation.targets import under_target

TARGETS = Targets(0.8, 30, max_abandon=0.05)


def test_a_floor_takes_the_place_of_the_service_level_alone():
    floored = Targets(0.5, 30, max_abandon=0.05)
    goals = {
        EveryInterval(TARGETS): (None, TARGETS),
        EachDay(TARGETS, 0.5): (0.5, floored),
        EachDay(TARGETS, 0.8): (0.8, TARGETS),
        BestWith(TARGETS, 12): (None, TARGETS),
        BestWith(TARGETS, 12, 0.5): (0.5, floored),
        BestWith(TARGETS, 12, 0): (0, Targets(0, 30, max_abandon=0.05)),
    }
    assert [(goal.floor, goal.in_each_interval) for goal in goals] == list(goals.values())
    assert {(goal.targets, goal.day_begins) for goal in goals} == {(TARGETS, "00:00")}


@pytest.mark.parametrize(
    ("goal", "words"),
    [
        (EachDay(TARGETS, 0.81), "must not be above"),
        (BestWith(TARGETS, 12, 0.81), "must not be above"),
        (EachDay(Targets(max_abandon=0.05), 0.5), "needs a service-level target"),
        (EachDay(TARGETS, -0.1), "floor"),
    ],
)
def test_a_floor_lies_under_a_service_level(goal, words):
    with pytest.raises(Refusal, match=words):
        _ = goal.in_each_interval


@pytest.mark.parametrize("people", [0, 2.5, "ten"])
def test_people_come_whole(people):
    with pytest.raises(Refusal, match="number of people"):
        BestWith(TARGETS, people)


def test_a_night_belongs_to_the_day_on_which_it_began():
    starts = pd.to_datetime(["2026-03-02 17:30", "2026-03-02 18:00", "2026-03-03 02:00"])
    assert working_days(pd.DataFrame({"start": starts}), "18:00").dt.day.tolist() == [1, 2, 2]


def test_neither_rounding_nor_a_missing_figure_is_under_the_target():
    levels, expected = [0.799999, 0.7 + 0.1, 0.9, np.nan], [True, False, False, False]
    assert levels[1] < 0.8
    assert [under_target(level, TARGETS) for level in levels] == expected
    assert under_target(np.array(levels), TARGETS).tolist() == expected
    assert under_target(pd.Series(levels), TARGETS).tolist() == expected
    assert not under_target(0.0, Targets(max_abandon=0.05))
