"""Schedules against proven optima, exhaustive search, and a recount of their own shifts."""

import threading
from dataclasses import replace
from itertools import combinations_with_replacement, pairwise, product

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from solver import (
    Break,
    Refusal,
    Shift,
    Targets,
    TooLarge,
    day_totals,
    patience,
    plan_shifts,
    predict_day,
    work,
)
from solver.evaluation.evaluator import Evaluator
from solver.scheduling import program
from solver.scheduling.needs import Scoring
from solver.scheduling.repair import score
from solver.scheduling.slots import cut
from tests.rosters import BREAKS, REFERENCE, erlang_a, forecast, reference_day, round_the_clock

GOAL, QUEUE = Targets(0.8), erlang_a()
HOUR = pd.Timedelta(hours=1)


def recount(schedule, period=None):
    """The people on duty, from the rows of shifts alone."""
    times = schedule.intervals["start"]
    laps = [times] if period is None else [times - period, times, times + period]
    spans = [(1, row.start, row.end) for row in schedule.shifts.itertuples()]
    spans += [(-1, *pause) for breaks in schedule.shifts["breaks"] for pause in breaks]
    return sum(sign * ((a <= t) & (t < b)).to_numpy() for sign, a, b in spans for t in laps)


def check(schedule, shifts, period=None):
    """Every shift keeps to its kind, and the intervals' people are those shifts'."""
    kinds = {shift.name: shift for shift in shifts}
    for row in schedule.shifts.itertuples():
        kind = kinds[row.name]
        assert (row.start - row.day).total_seconds() in kind.times
        assert (row.end - row.start).total_seconds() == kind.seconds
        for (begin, end), allowed in zip(row.breaks, kind.breaks, strict=True):
            assert (begin - row.start).total_seconds() in allowed.places
            assert (end - begin).total_seconds() == allowed.seconds
        assert all(first[1] <= second[0] for first, second in pairwise(row.breaks))
    for (name, _), rows in schedule.shifts.groupby(["name", "day"]):
        assert len(rows) <= (kinds[name].most or np.inf)
    for _, line in schedule.shifts.groupby("person"):
        assert line["name"].nunique() == 1
        assert ((line["start"] - line["end"].shift()).dropna() >= 8 * HOUR).all()
    assert list(recount(schedule, period)) == list(schedule.intervals["on_duty"])


def level(schedule, targets=GOAL):
    return day_totals(schedule.intervals, targets)["service_level"]


@pytest.mark.parametrize(("goal", "floor"), [("cover", None), ("whole_day", 0.6)])
def test_an_unpolished_schedule_costs_the_same_and_meets_its_goal(goal, floor):
    table, shifts, queue = reference_day(case := REFERENCE[0])
    schedule = plan_shifts(table, shifts, queue, GOAL, floor=floor, polish=False)
    check(schedule, shifts)
    assert schedule.paid_hours == case["paid_hours"][goal]
    assert schedule.short.empty
    assert level(schedule) >= 0.8


@pytest.mark.parametrize("case", REFERENCE, ids=lambda case: case["name"])
@pytest.mark.parametrize(("goal", "floor"), [("cover", None), ("whole_day", 0.6)])
@pytest.mark.slow
def test_the_reference_days_reach_their_proven_optimum(case, goal, floor):
    table, shifts, queue = reference_day(case)
    schedule = plan_shifts(table, shifts, queue, GOAL, floor=floor)
    check(schedule, shifts)
    assert (schedule.paid_hours, schedule.gap) == (case["paid_hours"][goal], 0)
    assert list(schedule.intervals["needed"]) == case["agents_needed"]
    again = predict_day(table, recount(schedule), queue, GOAL)
    assert again["service_level"].min() >= (floor or 0.8)
    assert level(schedule) == day_totals(again, GOAL)["service_level"] >= 0.8


TINY = forecast([6, 14, 19, 11, 7, 3], seconds=1800)
LONG = Shift(
    "Long", "2:00", ("8:00", "9:00"), breaks=[Break("0:30", ("0:30", "1:00"), every="0:30")]
)
SHORT = Shift("Short", "1:00", ("8:00", "10:00"), every="1:00", most=2)
WAYS = [
    [int(0 <= t - s < 4 and t - s != b) for t in range(6)] for s, b in product((0, 1, 2), (1, 2))
]
WAYS += [[int(0 <= t - s < 2) for t in range(6)] for s in (0, 2, 4)]


def shared_out(people, ways):
    """Each way to put up to so many people on so many ways of working."""
    picks = np.array(list(combinations_with_replacement(range(ways + 1), people)))
    return (picks[:, :, None] == np.arange(ways)).sum(1)


def every_schedule(queue, targets, shrinkage, **options):
    """Each way to put up to 9 people on LONG and 2 on SHORT: its people, hours and service."""
    long, short = shared_out(9, 6), shared_out(2, 3)
    counts = np.hstack([long.repeat(len(short), 0), np.tile(short, (len(long), 1))])
    by_people = [
        predict_day(TINY, [n * (1 - shrinkage)] * 6, queue, targets, **options) for n in range(12)
    ]
    levels = np.array([each["service_level"] for each in by_people])[counts @ WAYS, np.arange(6)]
    return pd.DataFrame(
        {
            "people": counts.sum(1),
            "hours": counts @ ([2] * 6 + [1] * 3),
            "lowest": levels.min(1),
            "level": levels @ TINY["calls"] / TINY["calls"].sum(),
        }
    )


@pytest.mark.parametrize(
    ("queue", "shrinkage", "options"),
    [
        (QUEUE, 0.15, {}),
        (QUEUE, 0.15, {"fractional": True, "forecast_error": 0.1}),
        (replace(QUEUE, patience=patience.infinite()), 0, {}),
    ],
    ids=["shrinkage", "fractions and an error", "Erlang C"],
)
@pytest.mark.slow
def test_each_goal_matches_exhaustive_search_and_ties_go_to_service(queue, shrinkage, options):
    targets = Targets(0.7)
    every = every_schedule(queue, targets, shrinkage, **options)
    for floor in (None, 0.3):
        allowed = every[(every["lowest"] >= (floor or 0.7))]
        allowed = allowed[allowed["level"] >= 0.7]
        best = allowed[allowed["hours"] == allowed["hours"].min()]
        found = plan_shifts(TINY, [LONG, SHORT], queue, targets, shrinkage, floor=floor, **options)
        check(found, [LONG, SHORT])
        assert (found.paid_hours, level(found)) == approx(
            (best["hours"].min(), best["level"].max())
        )
    found = plan_shifts(TINY, [LONG, SHORT], queue, targets, shrinkage, people=7, **options)
    allowed = every[(every["people"] <= 7) & (every["lowest"] > 0)]
    assert (found.people, level(found)) == approx((7, allowed["level"].max()))


def test_an_s_shaped_curve_is_not_mistaken_for_its_chord():
    """Nine people share two equal hours. All but one in the same hour answer more calls in time."""
    table, queue = forecast([100, 100], seconds=3600), erlang_a(240, 3000)
    found = plan_shifts(
        table, [Shift("Hour", "1:00", ("8:00", "9:00"), "1:00")], queue, GOAL, people=9
    )
    splits = [day_totals(predict_day(table, [n, 9 - n], queue, GOAL), GOAL) for n in range(1, 9)]
    assert sorted(found.intervals["on_duty"]) == [1, 8]
    assert level(found) == approx(max(each["service_level"] for each in splits))


def test_the_same_input_gives_the_same_schedule():
    table, shifts, queue = reference_day(REFERENCE[1])
    first, second = (plan_shifts(table, shifts, queue, GOAL) for _ in range(2))
    assert first.shifts.equals(second.shifts)


def test_a_cost_decides_between_kinds():
    table = forecast([20] * 4, seconds=1800)
    for dear, cheap in ("AB", "BA"):
        shifts = [Shift(n, "2:00", ("8:00", "8:00"), cost=c) for n, c in ((dear, 61), (cheap, 60))]
        assert set(plan_shifts(table, shifts, QUEUE, GOAL).shifts["name"]) == {cheap}


def test_breaks_with_overlapping_windows_never_overlap_and_are_finer_than_the_forecast():
    window = ("0:20", "1:20")
    breaks = [Break("0:20", window, every="0:20"), Break("0:10", window, False, "0:10")]
    shifts = [Shift("Short", "2:00", ("8:00", "9:00"), "0:10", breaks=breaks)]
    found = plan_shifts(forecast([60, 90, 45], seconds=3600), shifts, QUEUE, GOAL)
    check(found, shifts)
    assert list(found.intervals["calls"]) == approx(np.repeat([10, 15, 7.5], 6))
    assert found.short.empty
    assert found.paid_hours == approx(len(found.shifts) * 11 / 6)


def test_a_night_is_one_day_and_its_starts_run_past_midnight():
    shifts = [Shift("Night", "4:00", ("22:00", "2:00"), "1:00", breaks=BREAKS[:1])]
    table = forecast([30, 25, 20, 12, 8, 8, 10, 20], "22:00", 3600)
    found = plan_shifts(table, shifts, QUEUE, GOAL, floor=0.5, day_begins="12:00")
    check(found, shifts)
    assert found.shifts["start"].max() == pd.Timestamp("2026-03-03 02:00")
    assert len(found.days) == 1
    assert level(found) >= 0.8


def test_a_day_that_repeats_pays_for_one_night_and_otherwise_for_two():
    shifts = [Shift("Any", "8:00", ("6:00", "22:00"), "8:00")]
    table = forecast([1] * 24, "00:00", 3600)
    once, repeated = (plan_shifts(table, shifts, QUEUE, GOAL, repeats=r) for r in (False, True))
    check(once, shifts), check(repeated, shifts, 24 * HOUR)
    assert (once.paid_hours, repeated.paid_hours) == (32, 24)


def test_start_times_are_limited():
    table, shifts, queue = reference_day(REFERENCE[1])
    found = plan_shifts(table, shifts, queue, GOAL, most_starts=2)
    assert set(found.shifts["start"].dt.strftime("%H:%M")) == {"08:00", "09:30"}
    assert found.short.empty


def test_whole_agents_in_a_larger_centre_are_mended_until_the_day_is_met():
    table = forecast(np.linspace(60, 110, 16))
    shifts = [Shift("Hour", "1:00", ("8:00", "11:00"), "0:15")]
    for definition in ("offered", "answered"):
        targets = Targets(0.8, definition=definition)
        found = plan_shifts(table, shifts, QUEUE, targets, 0.27, floor=0.6)
        again = predict_day(table, recount(found) * 0.73, QUEUE, targets)
        assert 0.8 <= day_totals(again, targets)["service_level"] < 0.83
        assert found.short.empty


def test_a_schedule_that_misses_with_carry_over_is_mended():
    """Long calls from a rush are still in hand when the calls, and the agents, fall away."""
    table, queue = forecast([24, 24, 4, 4]), erlang_a(600)
    shifts = [Shift("Half hour", "0:30", ("8:00", "8:30"))]
    plain, mended = (plan_shifts(table, shifts, queue, GOAL, carry_over=c) for c in (False, True))
    before, after = (
        predict_day(table, recount(each), queue, GOAL, carry_over=True) for each in (plain, mended)
    )
    assert (before["met"].all(), after["met"].all()) == (False, True)
    assert list(mended.intervals["service_level"]) == approx(list(after["service_level"]))
    assert mended.overrun_hours == approx(after["overrun"].sum() / 3600)


def test_calls_that_run_into_breaks_are_no_gain():
    queue, on_duty = erlang_a(600), np.tile([12.0, 8.0], 6)
    slots = cut(forecast([13] * 12), queue, 900, False)
    breaks = np.add.outer([0, 900], np.repeat(slots.times[1::2], 4))
    sawn, even, fair = (
        day_totals(service, GOAL)["service_level"]
        for service in (
            predict_day(slots.table, on_duty, queue, GOAL, carry_over=True),
            predict_day(slots.table, [10] * 12, queue, GOAL, carry_over=True),
            score(Scoring(Evaluator(queue, carry_over=True), GOAL, 0), slots, on_duty, breaks),
        )
    )
    assert fair < even < sawn


def test_intervals_that_no_shift_reaches_are_named_and_the_rest_is_scheduled():
    table = forecast([20, 20, np.nan, 0, 20, 20], seconds=1800)
    found = plan_shifts(table, [Shift("Late", "2:30", ("8:30", "8:30"))], QUEUE, GOAL)
    assert list(found.short["start"].dt.strftime("%H:%M")) == ["08:00"]
    assert found.people == found.intervals["needed"].max()
    none = plan_shifts(
        table, [Shift("Evening", "2:00", ("18:00", "18:00"))], QUEUE, GOAL, floor=0.5
    )
    assert (none.people, none.paid_hours, len(none.short), none.gap) == (0, 0, 4, None)
    assert plan_shifts(table.assign(calls=0), [SHORT], QUEUE, GOAL, floor=0.5).shifts.empty


@pytest.mark.parametrize(
    ("most", "goal"), [(5, {}), (5, {"floor": 0.6}), (None, {"people": 5, "floor": 0.6})]
)
def test_too_few_people_all_work_and_the_intervals_that_fall_short_are_named(most, goal):
    table, (shift,), queue = reference_day(REFERENCE[1])
    found = plan_shifts(table, [replace(shift, most=most)], queue, GOAL, **goal)
    below = predict_day(table, recount(found), queue, GOAL)["service_level"] < goal.get(
        "floor", 0.8
    )
    assert (found.people, found.gap) == (5, None)
    assert list(found.short["start"]) == list(table["start"][below]) != []


WEEK = round_the_clock(25, seconds=4 * 3600)
ANY = [Shift("Any", "8:00", ("0:00", "20:00"), "4:00")]


@pytest.mark.slow
@pytest.mark.parametrize("goal", [{"floor": 0.6}, {"people": 60}, {"most_starts": 4}], ids=str)
def test_over_a_week_everyone_works_five_days_with_two_off_together(goal):
    rules = {"days_each": 5, "days_off_together": True, "repeats": True, "fractional": True}
    found = plan_shifts(WEEK, ANY, QUEUE, GOAL, 0.1, **rules, **goal)
    check(found, ANY, 168 * HOUR)
    for _, line in found.shifts.groupby("person"):
        first, second = sorted(set(range(7)) - set(line["day"].dt.day_of_week))
        assert len(line) == 5
        assert second - first in (1, 6)
    assert found.people == goal.get("people", found.paid_hours / 40)
    assert found.shifts["start"].dt.time.nunique() <= goal.get("most_starts", 12)
    if "people" not in goal:
        assert found.short.empty
        assert found.days["service_level"].min() >= 0.8


def test_with_any_number_of_days_a_week_costs_what_its_days_cost():
    table = WEEK[WEEK["start"].dt.hour.between(8, 18)][:9]
    shifts = [Shift("Day", "8:00", ("8:00", "12:00"), "4:00")]
    week = plan_shifts(table, shifts, QUEUE, GOAL)
    days = [
        plan_shifts(rows, shifts, QUEUE, GOAL) for _, rows in table.groupby(table["start"].dt.day)
    ]
    assert week.paid_hours == sum(day.paid_hours for day in days)
    assert week.people == max(day.people for day in days)


def test_a_search_can_be_stopped_while_the_solver_runs(monkeypatch):
    running, finish = threading.Event(), threading.Event()
    monkeypatch.setattr(program, "milp", lambda *_, **__: (running.set(), finish.wait(30)))

    def watcher(_):
        if running.is_set():
            raise InterruptedError

    with work.watched(watcher), pytest.raises(InterruptedError):
        plan_shifts(TINY, [LONG], QUEUE, GOAL)
    finish.set()


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: Shift("A", "8.5", ("8:00", "9:00")), "hours and minutes"),
        (lambda: Shift("A", "8:07", ("8:00", "9:00")), "multiple of 5"),
        (lambda: Shift("A", "17:00", ("8:00", "9:00")), "longer than 16:00"),
        (lambda: Shift("A", "8:00", "8:00"), "two times"),
        (lambda: Shift("A", "4:00", ("8:00", "9:00"), breaks=BREAKS), "would end after"),
        (
            lambda: Shift("A", "4:00", ("8:00", "9:00"), breaks=[Break("1:00", ("1:00",) * 2)] * 2),
            "fit",
        ),
        (lambda: Break("0:15", ("2:00", "1:00")), "before its earliest"),
        (lambda: plan_shifts(TINY, [], QUEUE, GOAL), "at least one"),
        (lambda: plan_shifts(TINY, [LONG, LONG], QUEUE, GOAL), "same name"),
        (lambda: plan_shifts(TINY, [LONG, replace(SHORT, cost=9)], QUEUE, GOAL), "or none"),
        (lambda: plan_shifts(TINY, [LONG], QUEUE, GOAL, floor=0.9), "floor"),
        (lambda: plan_shifts(TINY, [LONG], QUEUE, GOAL, 1), "shrinkage"),
        (lambda: plan_shifts(TINY, [LONG], QUEUE, GOAL, people=0), "people"),
        (lambda: plan_shifts(TINY, [LONG], QUEUE, GOAL, days_off_together=True), "Days off"),
        (lambda: plan_shifts(TINY.assign(queue=list("ababab")), [LONG], QUEUE, GOAL), "queues"),
        (lambda: plan_shifts(pd.concat([TINY, TINY]), [LONG], QUEUE, GOAL), "overlaps"),
    ],
)
def test_bad_input_is_refused_with_its_cause(make, words):
    with pytest.raises(Refusal, match=words):
        make()


def test_a_problem_past_a_limit_is_refused_before_any_work():
    wide = [Shift(f"Kind {n}", "8:30", ("0:00", "23:45"), "0:15", breaks=BREAKS) for n in range(4)]
    for table, shifts in (
        (forecast([1] * 8, seconds=86_400), ANY),
        (WEEK, [replace(ANY[0], every="0:05")]),
        (WEEK, wide),
    ):
        with work.watched(lambda _: pytest.fail("It began")), pytest.raises(TooLarge):
            plan_shifts(table, shifts, QUEUE, GOAL)
