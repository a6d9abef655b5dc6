"""Learning from reports whose phone system counts in its own way."""

import os
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from solver import Targets, calibrate, read_intervals
from solver.calibration.calibration import calibrate_team, learn_team
from solver.calibration.evidence import Evidence
from solver.history.history import History
from tests.histories import Truth
from tests.solver.history.exports import export
from tests.solver.history.pasts import ASSUMED, GOAL

DATA = os.environ.get("HOLDTIME_DATA")
CENTRE = Truth(20)


def learnt(table, counting=GOAL):
    return learn_team(History.of(table), ASSUMED, counting)


def likely(table, within):
    return Evidence.of(History.of(table), Targets(within=within)).likely_within


def test_a_stated_rule_wins_over_the_caller_s():
    table = export(Truth(20, patience=180), 20, hang_ups_met=True)
    found = calibrate(table.assign(actual_definition="short_abandons_met"), ASSUMED, GOAL)
    assert found.queue.patience.mean == approx(180, rel=0.08)
    assert "states the rule “short_abandons_met”" in " ".join(found.notes)


def test_a_stated_threshold_is_learnt_tested_and_predicted_as_if_the_caller_had_given_it():
    table = export(CENTRE, 8, within=60)
    stated = table.assign(actual_within=60)
    found, told = calibrate(stated, ASSUMED, GOAL), calibrate(table, ASSUMED, Targets(0.8, 60))
    assert (found.shrinkage, found.ranges) == (told.shrinkage, told.ranges)
    assert found.backtest.errors.equals(told.backtest.errors)
    assert "threshold of 60 s" in " ".join(found.notes)
    level = told.predict(table)["service_level"]
    assert found.predict(stated)["service_level"].equals(level)
    assert found.predict(table)["service_level"].mean() < level.mean() - 0.05


@pytest.mark.parametrize("older_within", [20, np.nan], ids=["stated", "the caller's"])
def test_service_levels_under_older_terms_are_left_out(older_within):
    older = export(CENTRE, 20)[:200].assign(actual_within=older_within)
    newer = export(CENTRE, 20, within=60)[200:].assign(actual_within=60)
    found = calibrate_team(History.of(older).joined(History.of(newer)), ASSUMED, GOAL, 0)
    assert found.queue.patience.mean == approx(450, rel=0.15)
    assert found.shrinkage == approx(0.2, abs=0.02)
    assert "were left out" in " ".join(found.notes)


@pytest.mark.parametrize("dropped", [[], ["rostered"]], ids=["staffed", "unstaffed"])
def test_the_asa_shows_that_a_report_was_read_with_the_wrong_threshold(dropped):
    found = calibrate(export(CENTRE, 20, within=60).drop(columns=dropped), ASSUMED, GOAL)
    assert found.likely_within == 60
    assert found.queue.patience.mean == approx(450, rel=0.15)
    assert "within about 60 s" in " ".join(found.notes)


def test_the_asa_shows_a_threshold_that_is_too_long_or_lacks_the_abandonment():
    assert likely(export(CENTRE, 20), 60) == 20
    assert likely(export(CENTRE, 20, within=120).drop(columns="actual_abandonment"), 20) > 60


@pytest.mark.parametrize("factor", [1 / 60, 1000], ids=["minutes", "milliseconds"])
def test_an_asa_in_the_wrong_unit_does_not_overrule_the_service_level(factor):
    table = export(CENTRE, 20)
    assert likely(table.assign(actual_asa=table["actual_asa"] * factor), 20) is None


def test_a_stated_threshold_is_not_doubted():
    assert likely(export(CENTRE, 20, within=60).assign(actual_within=20), 20) is None


@pytest.mark.slow
@pytest.mark.parametrize(
    "truth",
    [
        Truth(3, patience=90, handle_time=600, spare=0),
        Truth(8, surge=2),
        Truth(20, spare=1.3, ring=(3, 12)),
        Truth(40, surge=1.6, ring=(5, 5)),
        Truth(150, patience=180),
    ],
    ids=["3 impatient", "8 with surges", "20 with ringing", "40 with both", "150"],
)
def test_a_right_threshold_is_not_doubted(truth):
    for within in (10, 20, 30, 60, 120):
        assert likely(export(truth, 10, within=within), within) is None


@pytest.mark.skipif(not DATA, reason="HOLDTIME_DATA does not name the real centres' folder")
def test_the_bank_s_asa_bears_out_its_threshold():
    assert likely(read_intervals(Path(DATA, "bank-1999-02-half-hours.csv")).table, 20) is None


def test_calls_counted_at_their_end_are_learnt_from_as_they_arrived():
    truth = Truth(20, handle_time=600)
    ended = export(truth, 10, at_end=True).assign(counted_at_end=True)
    found, by_arrival = calibrate(ended, ASSUMED, GOAL), learnt(export(truth, 10))
    assert (found.moved_back, by_arrival.moved_back) == (True, False)
    assert found.shrinkage == approx(by_arrival.shrinkage, abs=0.01)
    assert "moved back" in " ".join(found.notes)

    def at_opening(table):
        rows = found.predict(table)
        assert rows["calls"].equals(table["calls"])
        return rows["occupancy"][rows["start"].dt.time == pd.Timestamp("08:00").time()].mean()

    assert at_opening(ended[::-1]) == approx(at_opening(export(truth, 10)), abs=0.04)
