import numpy as np
import pytest
from pytest import approx

from solver import fit_patience
from solver.fitting import compare, fit_log
from solver.fitting.ringing import ringing_in_log
from solver.fitting.waits import waits_of
from solver.workspace import samples
from tests.dashboard import sample_fit
from tests.histories import Truth, log_and_roster

CALLS = samples.sample_table("log")


@pytest.mark.parametrize("rung", [~CALLS["abandoned"], True], ids=["ringing", "a greeting"])
def test_five_more_seconds_change_neither_the_patience_nor_the_match(rung):
    fit = fit_log(CALLS.assign(wait=CALLS["wait"] + 5 * rung))
    assert fit.ringing.time == 5
    assert fit.ringing.abandonment < 0.002
    times = [0, 10, 60, 120]
    plain = sample_fit().patience_fits[0].law.survival(times)
    assert fit.patience_fits[0].law.survival(times) == approx(plain, abs=0.01)
    comparison = compare(fit)
    assert (comparison.match, comparison.queue.ring_time) == ("good", 5)


def test_a_ring_time_that_varies_and_those_who_leave_during_it_are_measured():
    log = log_and_roster(Truth(20, ring=(2, 8), ring_loss=0.005), 15, seed=1)[0]
    fit = fit_log(log)
    assert fit.ringing.time == approx(5, abs=0.15)
    assert fit.ringing.abandonment == approx(0.005, abs=0.002)
    assert fit_patience(log)[0].law.survival([10, 60]) == approx(
        np.exp(np.divide([-10, -60], 450)), abs=0.012
    )
    assert compare(fit).figures["gap"][1] < 0.07


@pytest.mark.parametrize("truth", [Truth(2, spare=-0.5), Truth(20), Truth(200, 0, 100, spare=-3)])
def test_a_queue_that_seldom_clears_is_not_taken_for_ringing(truth):
    log = log_and_roster(truth, 20 if truth.agents < 10 else 2, seed=1)[0]
    assert ringing_in_log(waits_of(log[log["arrival"].dt.hour > 8])).time == 0
