"""First passage from callers waiting, and from the state that a day hands an interval."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from solver import (
    Queue,
    Refusal,
    Start,
    arrivals,
    first_passage,
    multi_regime,
    patience,
    simulate_first_passage,
    steady_state,
)
from solver.evaluation.carried_risk import handed_risk
from solver.model.openings import openings
from solver.simulation.opening import runs

QUEUE = Queue(arrivals.surges(1 / 30, 2, 0.2, 300), 6, 180, patience.exponential(200))


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["virtual", "actual"])
def test_callers_waiting_act_as_the_mean_over_the_waits_that_they_leave(kind):
    # With one caller in the queue, a new one waits for the sum of two exponential times.
    first, second = QUEUE.capacity + 1 / 200, QUEUE.capacity
    thresholds, horizon, expected = [0, 70], 150, 0
    nodes, weights = np.polynomial.legendre.leggauss(6)
    for low, high in ((0, 70), (70, 150), (150, 220), (220, 550)):
        for x, weight in zip(low + (high - low) * (nodes + 1) / 2, weights, strict=True):
            density = first * second * 200 * (np.exp(-second * x) - np.exp(-first * x))
            chances = first_passage(QUEUE, thresholds, [horizon], kind, Start(x, phase=[0, 1]))
            expected += weight * (high - low) / 2 * density * chances
    found = first_passage(QUEUE, thresholds, [horizon], kind, Start(waiting=1, phase=[0, 1]))
    assert found == approx(expected, abs=1e-4)


def test_the_other_methods_say_why_they_cannot_start_from_callers_waiting():
    with pytest.raises(Refusal, match="callers waiting"):
        simulate_first_passage(QUEUE, [20], [60], start=Start(waiting=3))
    with pytest.raises(Refusal, match="callers waiting"):
        multi_regime.first_passage(QUEUE, 20, 60, "virtual", Start(waiting=3), multi_regime.cme(25))


def test_an_interval_s_risk_starts_from_what_the_day_hands_it():
    plan = pd.DataFrame({"seconds": 400, "calls": [30, 9, 9, 0], "agents": [8, 6, 6, 6]})
    (opening,), hits = openings(plan, QUEUE), 0
    for _, _, calls in runs(opening, QUEUE, np.random.default_rng(1), 3000):
        # The wait peaks just after each call, and the next call shows how high.
        before, after = calls.arrival[:-1], calls.arrival[1:]
        peaks = calls.next_free[1:] - np.maximum(before, 400)
        hits += (peaks[(after > 400) & (before < 800)] >= 100).any()
    risk = handed_risk(plan, QUEUE, 100, np.array([1, 3]))
    assert risk.tolist() == [approx(hits / 3000, abs=0.025), 0]


def test_late_in_a_constant_day_the_risk_at_once_is_that_of_the_steady_state():
    plan = pd.DataFrame({"seconds": [7200, 1e-3, 900], "calls": [240, 1e-3 / 30, 30], "agents": 6})
    queue = Queue(arrivals.poisson(1 / 30), 6, 180, QUEUE.patience)
    expected = 1 - steady_state(queue).cdf_virtual(50)
    assert handed_risk(plan, queue, 50, np.array([1]))[0] == approx(expected, abs=1e-4)
