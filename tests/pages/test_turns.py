"""Who gives way to whom, on a clock that only the test moves."""

import threading
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import pytest

from pages.ui import turns
from solver import Scenario
from solver.reports import ShiftPlan, ShiftRequest


@pytest.fixture
def clock(monkeypatch):
    def sleep(seconds):
        clock.now += seconds

    def work(seconds):
        clock.now, clock.spent = clock.now + seconds, clock.spent + seconds

    clock = SimpleNamespace(now=100.0, spent=0.0, sleep=sleep, work=work)
    clock.monotonic, clock.thread_time = lambda: clock.now, lambda: clock.spent
    monkeypatch.setattr(turns, "time", clock)
    monkeypatch.setattr(turns, "_runs", {})
    turns._lately.clear()
    return clock


def another(usual, **state):
    """A second visitor's run begins."""
    turns._runs[0] = turns._Run(usual)
    vars(turns._runs[0]).update(state)


def rest(clock):
    began = clock.now
    turns.give_way()
    return clock.now - began


def take(clock, page, *works):
    for seconds in works:
        with turns.running(page, {}):
            clock.work(seconds)


@pytest.mark.parametrize(
    ("mine", "worked", "theirs", "state", "rests"),
    [
        (0.1, 0.05, 0.1, {}, False),  # Pages that are alike go in order,
        (0.1, 0.15, 0.1, {}, False),  # also if the first is a little slow,
        (0.1, 0.5, 0.1, {}, True),  # but not if it turns out to be long.
        (2, 0.05, 0.1, {}, True),  # A slow page lets a quick one pass from the start.
        (0.1, 0.05, 2, {}, False),
        (2, 30, 2, {}, True),  # A week lets a day pass.
        (2, 30, 0.1, {"in_python": False}, False),  # Nobody rests for HiGHS,
        (2, 30, 0.1, {"woke": 0}, False),  # nor for a page that is stuck.
    ],
)
def test_a_page_rests_for_one_that_is_due_first(clock, mine, worked, theirs, state, rests):
    take(clock, "page", mine, mine)
    with turns.running("page", {}):
        clock.work(worked)
        another(theirs, **state)
        assert bool(rest(clock)) == rests


def test_a_page_waits_at_its_start_but_never_stalls(clock):
    take(clock, "slow", 2, 2)
    another(0.1, resting=True)
    began = clock.now
    with turns.running("slow", {}):
        assert clock.now - began == pytest.approx(0.5, abs=0.006)
        clock.work(0.004)
        assert not rest(clock)  # It has a turn of its own.
        clock.work(0.02)
        assert rest(clock) == pytest.approx(0.5, abs=0.006)


def test_a_page_that_waits_for_another_core_holds_nobody_up(clock):
    with turns.running("page", {}):
        (run,) = turns._runs.values()
        for spend, holds_up in ((clock.sleep, False), (clock.work, True)):
            spend(0.1)
            turns.give_way()
            assert run.holds_up(turns._Run(2)) == holds_up


def test_large_plans_do_not_send_the_next_visitor_to_the_back(clock):
    take(clock, "shifts", 60, 60, 60)
    with turns.running("shifts", {}):
        clock.work(0.1)
        another(0, began=clock.now - 10)  # a plan that is ten seconds old
        assert not rest(clock)


def test_a_visitor_whose_plan_was_large_lets_a_usual_one_pass_at_once(clock):
    own, rested = {}, []
    take(clock, "shifts", 2, 2)
    for _ in range(2):
        with turns.running("shifts", own):
            clock.work(0.1)
            another(2)
            rested.append(bool(rest(clock)))
            del turns._runs[0]
            clock.work(60)
    assert rested == [False, True]


def test_one_visitor_s_second_schedule_does_not_hold_up_another_s():
    begun, released = threading.Event(), threading.Event()

    def slowly(evaluator, goal, polish):
        begun.set()
        return released.wait(20)

    week, day = (ShiftPlan(ShiftRequest.of(Scenario.from_link("/shifts?v=1"))) for _ in range(2))
    week._week._schedule = slowly
    with ThreadPoolExecutor(1) as pool:
        was_released = pool.submit(lambda: week.by_erlang_c)
        assert begun.wait(20)
        assert day.by_erlang_c.people
        released.set()
        assert was_released.result()
