"""My centre with a report. tests/pages/test_fit.py has it with a call log."""

import pandas as pd
import pytest
from pytest import approx

from solver import Scenario, calibrate
from solver.workspace import samples
from tests import histories
from tests.dashboard import go, metrics, rerun, setting, show_team, table_with, typed, visit, words
from tests.pages.test_charts import charts_of
from tests.pages.test_fit import upload, used

SAMPLE = samples.sample_table("report")
LINK = "fit?log=report&shrinkage=0.32&assumed=aht,patience,arrivals,shrinkage"
pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def report():
    """The sample's first twelve days, as a visitor's export."""
    return pd.read_csv(samples.REPORT)[:240]


def percent(text):
    return float(text.removesuffix("%"))


def test_the_sample_report_is_the_simulated_centre_s():
    stored = pd.read_csv(samples.REPORT)
    made = histories.sample().reset_index(drop=True)
    pd.testing.assert_frame_equal(stored, made, check_dtype=False)


def test_a_new_visitor_sees_the_sample_s_truth_and_the_evidence():
    app = visit("fit", bare=True)
    assert "Simulated centre: 23% of agents' logged-in time" in words(app)
    assert "On 30 days that it had not seen" in words(app)
    assert float(metrics(app)["Patience"].removesuffix(" s")) == approx(420, rel=0.1)


def test_the_charts_and_the_table_are_the_library_s_backtest(report):
    app, scenario = upload(report, LINK), Scenario.from_link(LINK)
    on_duty = 1 - 0.68 / 0.85  # The scenario's 32% has the assumed absence in it.
    test = calibrate(SAMPLE[:240], scenario.queue, scenario.targets, on_duty).backtest
    level, hours, lost = charts_of(app)
    names = {"Actual": "actual", "Holdtime": "calibrated", "Erlang C": "erlang_c"}
    for name, source in (names | {"Before calibration": "uncalibrated"}).items():
        assert level[name]["y"] == approx(100 * test.by_day[f"{source}_service_level"].to_numpy())
        assert lost[name]["y"] == approx(100 * test.by_day[f"{source}_abandonment"].to_numpy())
    miss = test.by_time["calibrated_service_level"] - test.by_time["actual_service_level"]
    assert hours["Service level"]["y"] == approx(100 * miss.to_numpy())
    shown = table_with(app, "Model").set_index("Model")["Service level, points a day"]
    assert shown.to_numpy() == approx(100 * test.errors["service_level"].to_numpy())
    assert f"off by {shown['Holdtime']:.1f} points a day" in words(app)


def test_time_lost_on_duty_is_combined_with_absence_and_never_replaces_it(report):
    app = upload(report, LINK + "&staffing=scheduled")
    on_duty = percent(metrics(app)["Shrinkage in all"]) / 100
    assert on_duty == approx(0.23, abs=0.02)
    app = rerun(app.selectbox(key="select staffing").select("logged_in"))
    assert "after 15% absence (assumed)" in words(app)
    app = go(app, "day")
    assert float(setting(app, "shrinkage")) == approx(1 - 0.85 * (1 - on_duty), abs=0.001)
    assert "leave" in setting(app, "assumed")
    assert "shrinkage (partly assumed)" in words(app)
    assert "shrinkage (partly assumed)" in words(visit("staffing?v=1&assumed=leave"))
    app = go(typed(go(app, "fit"), "absence", 20), "day")
    assert float(setting(app, "shrinkage")) == approx(1 - 0.8 * (1 - on_duty), abs=0.001)
    assert "shrinkage (learnt)" in words(app)


def test_shifts_learns_that_a_lunch_in_the_report_is_in_the_shrinkage(report):
    assert used(upload(report, LINK + "&staffing=lunch_too")).values.breaks == "all"


def test_what_is_learnt_or_set_does_not_become_the_rival(report):
    app = upload(report, LINK)
    before = table_with(app, "Model")
    assert used(app).values.patience.mean == approx(420, rel=0.25)
    app = go(typed(go(app, "day"), "shrinkage", 10), "fit")
    pd.testing.assert_frame_equal(table_with(app, "Model"), before)


def test_a_centre_that_changed_is_a_poor_prediction_and_the_page_says_why(report):
    later = report.index >= 120
    staffing = report["Agents logged in"] * (1 + 0.15 * later)
    app = upload(report.assign(**{"Agents logged in": staffing}), LINK)
    assert "A poor prediction" in words(app)
    assert "points too high overall" in words(app)
    assert app.error


def test_without_staffing_the_scenario_keeps_its_shrinkage(report):
    app = upload(report.drop(columns="Agents logged in"), LINK)
    assert "does not say how many agents were on duty" in words(app)
    assert "Service level not tested" in words(app)
    app = go(app, "day")
    assert setting(app, "shrinkage") == "0.32"
    assert setting(app, "patience") != "exponential:180"


def test_volumes_alone_claim_nothing_about_callers(report):
    app = upload(report[["Start", "Offered"]], LINK)
    assert "has no service level, ASA or abandonment" in words(app)
    assert "Nothing could be tested" in words(app)
    assert metrics(app)["Patience"] == metrics(app)["Shrinkage in all"] == "–"


def test_each_queue_is_learnt_on_its_own_and_its_name_stays_text(report):
    padded = report.assign(Queue="[b](x)", **{"Agents logged in": 1.5 * report.iloc[:, -1]})
    app = upload(pd.concat([report, padded[:200]]), LINK + "&staffing=scheduled")
    assert percent(metrics(app)["Shrinkage in all"]) == approx(23, abs=2)
    app = show_team(app, "[b](x)")
    assert percent(metrics(app)["Shrinkage in all"]) == approx(100 - 77 / 1.5, abs=2)
    assert not any("[b](x)" in caption.value for caption in (*app.caption, *app.markdown))
