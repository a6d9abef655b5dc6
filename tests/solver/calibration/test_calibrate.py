import os
from dataclasses import replace
from pathlib import Path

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
    calibrate,
    patience,
    predict_day,
    read_calls,
    read_intervals,
)
from solver.calibration.calibration import learn_team
from solver.calibration.counts import shrink_counts, surges_in
from solver.history.history import History
from tests.histories import Truth, log_and_roster, report

DATA = os.environ.get("HOLDTIME_DATA")
GOAL = Targets(0.8)
ASSUMED = Queue(arrivals.poisson(1), 1, 300, patience.exponential(180))
ACTUALS = ["actual_service_level", "actual_abandonment", "actual_asa"]
real = pytest.mark.skipif(not DATA, reason="HOLDTIME_DATA does not name the real centres' folder")


def learnt(table, assumed=ASSUMED):
    """A calibration without the time that its backtest takes."""
    return learn_team(History.of(table), assumed, GOAL)


def inside(value, ends):
    return ends[0] <= value <= ends[1]


@pytest.fixture(scope="module")
def table():
    return report(Truth(20), 20, seed=1)


@pytest.fixture(scope="module")
def calibration(table):
    return calibrate(table, ASSUMED, GOAL, 0.3)


@pytest.mark.slow
@pytest.mark.parametrize(
    "truth",
    [Truth(8), Truth(40, 0.35, 240), Truth(40, surge=1.6), Truth(300, 0.1, 600, spare=0.3)],
    ids=["8", "40", "40 with surges", "300"],
)
def test_forty_days_give_back_the_shrinkage_and_the_patience(truth):
    found = learnt(report(truth, 40, seed=1))
    assert found.shrinkage == approx(truth.shrinkage, abs=0.02)
    assert found.queue.patience.mean == approx(truth.patience, rel=0.15)
    assert found.queue.handle_time == approx(truth.handle_time, rel=0.02)
    factor = found.queue.arrivals.arguments[:1] or (1,)
    assert factor == approx((truth.surge,), abs=0.1)


@pytest.mark.slow
def test_the_ranges_hold_the_truth_and_are_not_much_wider_than_the_errors():
    found = [learnt(report(Truth(8), 10, seed)) for seed in range(20)]
    for name, truth, values in (
        ("shrinkage", 0.2, [each.shrinkage for each in found]),
        ("patience", 450, [each.queue.patience.mean for each in found]),
    ):
        assert sum(inside(truth, each.ranges[name]) for each in found) >= 18
        half_width = np.mean([np.ptp(each.ranges[name]) / 2 for each in found])
        assert half_width < 4 * np.sqrt(np.mean((np.array(values) - truth) ** 2))


def test_the_backtest_has_not_seen_its_days(table, calibration):
    later = table["start"] >= calibration.backtest.by_day["day"].min()
    assert table["start"][later].dt.date.nunique() == 10
    worse = table.assign(actual_service_level=table["actual_service_level"] * (1 - 0.3 * later))
    other = calibrate(worse, ASSUMED, GOAL, 0.3)
    column = "calibrated_service_level"
    assert other.backtest.by_day[column].equals(calibration.backtest.by_day[column])
    assert other.shrinkage > calibration.shrinkage + 0.02
    assert (other.backtest.grade, calibration.backtest.grade) == ("poor", "good")


def test_the_backtest_s_rivals_are_the_day_plan_s_and_luck_is_what_a_right_model_leaves(
    table, calibration
):
    later, days = table[200:], calibration.backtest.by_day
    for name, queue in (("uncalibrated", ASSUMED), ("erlang_c", Queue(ASSUMED.arrivals, 1, 300))):
        level = predict_day(later, 0.7 * later["rostered"], queue, GOAL, fractional=True)
        good = (level["service_level"] * later["calls"]).groupby(later["start"].dt.date).sum()
        assert (days[f"{name}_service_level"] * days["calls"]).tolist() == approx(good.tolist())
    errors = calibration.backtest.errors["service_level"]
    assert errors["calibrated"] < errors["uncalibrated"] / 3
    assert 0.5 < errors["luck"] / errors["calibrated"] < 2


def test_a_prediction_needs_no_actuals_and_is_right_on_fresh_days(calibration):
    fresh = report(Truth(20), 20, seed=2)
    predicted = calibration.predict(fresh.drop(columns=ACTUALS))
    assert predicted["calls"].equals(fresh["calls"])
    for name, tolerance in (("service_level", 0.02), ("abandonment", 0.005)):
        miss = predicted[name] - fresh[f"actual_{name}"]
        assert abs(np.average(miss, weights=fresh["calls"])) < tolerance


def test_a_forecast_is_predicted_as_the_day_plan_would(table, calibration):
    usual = table.groupby(table["start"].dt.time)["calls"].transform("mean").round()
    forecast = table[["start", "seconds", "rostered"]].assign(calls=usual)[:100]
    forecast.loc[7, "calls"] += 20
    agents = forecast["rostered"] * (1 - calibration.shrinkage)
    expected = predict_day(forecast, agents, calibration.queue, GOAL, fractional=True)
    pd.testing.assert_frame_equal(calibration.predict(forecast), expected)


def test_shrinking_takes_out_the_luck_and_leaves_real_differences(table):
    random = np.random.default_rng(1)
    rates = 50 * random.lognormal(0, 0.2, len(table))
    counts = table.assign(calls=random.poisson(rates))
    assert counts["calls"].std() > 1.15 * rates.std()
    assert shrink_counts(counts, ASSUMED.arrivals)["calls"].std() == approx(rates.std(), rel=0.08)


@pytest.mark.parametrize("seed", [0, 1], ids=["the counts cannot tell", "they show surges"])
def test_surges_that_were_assumed_to_last_hours_do_not_bend_the_patience(seed):
    truth = Truth(34, 0.07, 1110, 162, spare=0.2, surge=1.3)
    assumed = Queue(arrivals.surges(0.1, 1.6, 0.15, 7200), 1, 200, patience.exponential(500))
    low, high = calibrate(report(truth, 8, seed), assumed, Targets(0.8)).ranges["patience"]
    assert low < truth.patience < high


def test_counts_show_no_surges_where_there_are_none_and_small_ones_cannot_tell(table):
    random, usual = np.random.default_rng(1), arrivals.surges(1, 1.3, 0.15, 600)
    for rate, kinds in ((400, {"poisson"}), (8, {None})):
        tables = (table.assign(calls=random.poisson(rate, len(table))) for _ in range(20))
        assert {getattr(surges_in(each, usual), "kind", None) for each in tables} == kinds


def test_without_staffing_patience_follows_from_the_service_level(table):
    found = calibrate(table.drop(columns="rostered"), ASSUMED, GOAL)
    assert found.shrinkage is None
    assert found.queue.patience.mean == approx(450, rel=0.15)
    assert "how many agents" in " ".join(found.notes)
    assert list(found.backtest.errors) == ["abandonment"]


def test_the_asa_serves_where_there_is_no_service_level(table):
    found = learnt(table.drop(columns="actual_service_level"))
    assert found.shrinkage == approx(0.2, abs=0.025)
    assert found.queue.patience.mean == approx(450, rel=0.15)


def test_without_abandonment_the_patience_stays_as_assumed(table):
    true = replace(ASSUMED, patience=patience.exponential(450))
    found = learnt(table.drop(columns="actual_abandonment"), true)
    assert found.queue.patience == true.patience
    assert found.shrinkage == approx(0.2, abs=0.02)
    assert set(found.ranges) == {"shrinkage"}


@pytest.mark.parametrize(
    ("change", "why"),
    [
        (lambda table: table[:40], "too short"),
        (lambda table: report(Truth(20, spare=3.5), 20, seed=1), "never busy enough"),
        (lambda table: table.drop(columns=ACTUALS), "no service level"),
    ],
)
def test_a_report_that_cannot_tell_says_so_and_changes_nothing(table, change, why):
    found = calibrate(change(table), ASSUMED, GOAL)
    assert (found.shrinkage, found.backtest, found.queue.patience) == (None, None, ASSUMED.patience)
    assert why in found.unknown["shrinkage"]
    assert why in " ".join(found.notes)


def test_service_that_the_agents_cannot_explain_gives_no_negative_shrinkage(table):
    found = learnt(table.assign(rostered=table["rostered"] / 2))
    assert (found.shrinkage, found.overstated) == (0, True)


def test_gaps_closed_intervals_and_any_order_change_little(table, calibration):
    rough = table.sample(frac=0.9, random_state=1)
    rough.loc[rough.index[:10], ACTUALS] = np.nan
    rough.loc[rough.index[10:20], ["calls", "rostered"]] = 0
    rough.loc[rough.index[20:30], ["handle_time", "rostered"]] = np.nan
    rough.index = [0] * len(rough)
    assert learnt(rough).shrinkage == approx(calibration.shrinkage, abs=0.005)


def test_each_queue_is_calibrated_and_predicted_on_its_own(table):
    small = report(Truth(8, 0.4), 5, seed=1).assign(queue="Small")
    both = pd.concat([small, table[:100]]).sort_values("start")
    found = calibrate(both, ASSUMED, GOAL)
    assert (found.name, found.rough) == ("Simulated", True)
    assert found.others["Small"].shrinkage == approx(0.4, abs=0.04)
    kept = (found.predict(both)["agents"] / both["rostered"]).groupby(both["queue"]).mean()
    assert kept.tolist() == approx([1 - found.shrinkage, 1 - found.others["Small"].shrinkage])
    with pytest.raises(Refusal, match="no queue called “Other”"):
        found.predict(both.assign(queue="Other"))


def test_a_report_shows_ringing_as_a_floor_under_its_asa():
    found = learnt(report(Truth(20, spare=1.3, ring=(5, 5), ring_loss=0.004), 20, seed=1))
    assert found.queue.ring_time == approx(5, abs=0.2)
    assert found.queue.ring_abandonment == approx(0.004, abs=0.0015)
    assert found.shrinkage == approx(0.2, abs=0.02)


@pytest.mark.slow
def test_a_log_of_queues_that_share_their_agents_is_one_team():
    log = log_and_roster(Truth(8), 8, seed=1)[0]
    found = calibrate(log.assign(queue=log.index % 2), ASSUMED, GOAL)
    assert not found.others
    assert found.compared
    assert found.shrinkage < 0.03  # Its agents take calls whenever they are on duty.
    assert found.queue.patience.survival(60) == approx(np.exp(-60 / 450), abs=0.03)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda table: "report.csv", "must be a table"),
        (lambda table: table.assign(calls=0), "no calls"),
        (lambda table: table.assign(actual_service_level=80), "from 0 to 1"),
        (lambda table: table.assign(rostered="many"), '"rostered"'),
    ],
)
def test_a_bad_history_is_refused(table, change, message):
    with pytest.raises(Refusal, match=message):
        calibrate(change(table), ASSUMED, GOAL)


def test_too_many_queues_are_refused_before_any_is_learnt(table):
    with pytest.raises(TooLarge, match="queues"):
        calibrate(table.assign(queue=table.index), ASSUMED, GOAL)


@real
@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "read"),
    [("bank-1999-02-half-hours.csv", read_intervals), ("bank-1999-02.txt", read_calls)],
)
def test_the_bank_s_later_days_are_predicted_within_three_points(name, read):
    errors = calibrate(read(Path(DATA, name)).table, ASSUMED, GOAL).backtest.errors
    assert errors.loc["calibrated", "service_level"] < 0.03
    assert errors.loc["calibrated", "abandonment"] < 0.02
