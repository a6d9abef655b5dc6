import numpy as np
import pandas as pd
import pytest
from pytest import approx

from solver import Refusal, forecast_calls
from solver.calibration.calibration import calibrate_team, learn_team
from solver.fitting import fit_log
from solver.fitting.summary import fit_history
from solver.forecasting.forecast import combined, forecast_queues
from solver.forecasting.totals import spread_over
from solver.history.history import History
from tests.histories import Truth, log_and_roster, report
from tests.solver.history.pasts import ASSUMED, GOAL, log, rows


@pytest.mark.slow
def test_a_coarse_summary_gives_back_the_simulated_truth():
    truth = Truth(20, surge=1.6, ring=(2, 8), ring_loss=0.005)
    calls = log_and_roster(truth, 15, seed=1)[0]
    history = History.of(calls.assign(queue=calls.index % 2), coarse=True)
    fit = fit_history(history.grouped({"Team": history.queues}))
    assert fit.arrivals.arguments == approx((1.6, 0.15, 600), rel=0.15)
    assert fit.ringing.time == approx(5, abs=0.15)
    assert fit.ringing.abandonment == approx(0.005, abs=0.002)
    assert fit.patience_fits[0].law.survival(60) == approx(np.exp(-60 / 450), abs=0.012)
    handling = calls["handle_time"]
    assert fit.observed.handle_cv == approx(handling.std(ddof=0) / handling.mean())


def test_leaving_a_day_out_of_a_summary_is_leaving_it_out_of_the_log():
    calls = log().assign(queue="Team")
    found = fit_history(History.of(calls).select(skipped=["2026-01-06"]))
    expected = fit_log(calls[calls["arrival"].dt.day != 6])
    pd.testing.assert_frame_equal(found.patience_table(), expected.patience_table())
    pd.testing.assert_frame_equal(found.dispersion, expected.dispersion)
    pd.testing.assert_frame_equal(found.average_day, expected.average_day)


def test_logs_of_different_precision_do_not_pass_for_surges():
    calls = log_and_roster(Truth(40, day_error=0), 6, seed=1)[0]
    early = calls["arrival"] < "2026-01-08"
    both = History.of(calls[early], coarse=True).joined(History.of(calls[~early]))
    assert fit_history(both).arrivals.kind == "poisson"


def test_a_report_has_no_log_to_fit_and_three_queues_are_no_team():
    with pytest.raises(Refusal, match="no call log"):
        fit_history(History.of(rows("2026-03-02", [1])))
    with pytest.raises(Refusal, match="one queue"):
        learn_team(History.of(log()), ASSUMED, GOAL)


@pytest.mark.parametrize("kind", ["log", "report"])
def test_a_calibration_has_exactly_what_is_learnt_without_its_backtest(kind):
    table = log(6).assign(queue="Team") if kind == "log" else report(Truth(8), 6, seed=1)
    history = History.of(table, coarse=True)
    learnt = learn_team(history, ASSUMED, GOAL)
    calibration = calibrate_team(history, ASSUMED, GOAL, 0.3)
    assert {name: getattr(calibration, name) for name in vars(learnt)} == vars(learnt)
    assert calibration.backtest is not None
    assert learnt.ringing_seen == (kind == "log")


def test_calls_alone_leave_everything_as_it_was_assumed():
    learnt = learn_team(History.of(rows("2026-03-02", [30, 40])), ASSUMED, GOAL)
    assert set(learnt.unknown) == {"shrinkage", "patience", "arrivals", "handle_time"}
    assert (learnt.queue.patience, learnt.queue.handle_time) == (ASSUMED.patience, 300)
    assert not learnt.ringing_seen


def test_each_queue_has_its_own_forecast_or_the_reason_for_none():
    calm = report(Truth(20, day_error=0.01), 30, seed=1).assign(queue="Calm")
    wild = report(Truth(20, day_error=0.25), 30, seed=2).assign(queue="Wild")
    history = History.of(pd.concat([calm, wild, calm[-40:].assign(queue="New")]))
    forecasts, reasons = forecast_queues(history, 7, scale={"2020-01-01": 2})
    assert forecasts["Calm"].forecast_error < 0.05 < 0.15 < forecasts["Wild"].forecast_error
    pd.testing.assert_frame_equal(forecasts["Wild"].table, forecast_calls(wild, 7).table)
    assert list(reasons) == ["New"]
    notes = combined(forecasts, reasons).notes
    assert f"New: Left out. {reasons['New']}" in notes
    assert [note for note in notes if "2020-01-01" in note] == notes[-1:]


def test_too_short_a_history_gives_reasons_but_still_spreads_a_day_s_total():
    history = History.of(rows("2026-03-02 09:00", [10, 30]))
    forecasts, reasons = forecast_queues(history, 7)
    assert not forecasts
    with pytest.raises(Refusal, match="two weeks"):
        combined(forecasts, reasons)
    totals = pd.DataFrame({"start": ["2026-03-09"], "days": 1, "calls": 100})
    assert spread_over(totals, history).table["calls"].tolist() == approx([25, 75])
