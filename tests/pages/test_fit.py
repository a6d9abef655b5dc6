import io
import os
import re
from dataclasses import replace
from datetime import date
from pathlib import Path
from urllib.parse import urlencode

import numpy as np
import pandas as pd
import pytest

from pages.fit import findings
from pages.ui import cache, history, sidebar
from pages.ui.uploads import Upload
from solver import Queue, Scenario, arrivals, read_calls, steady_state
from solver.fitting import compare, fit_log, select_calls
from solver.reports import Fit
from solver.scenario import FIELDS
from solver.simulation import simulate_log
from tests.dashboard import metrics, rerun, sample_fit, setting, visit, words

BANK = os.environ.get("HOLDTIME_BANK_LOG")
CALLS = history.sample(history.SAMPLE_LOG).table
LAWS = ("exponential", "hyperexponential", "weibull", "lognormal", "erlang", "steps")
pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def log():
    """Three days of the sample, as a visitor's export."""
    table = pd.read_csv(io.BytesIO(history.sample_log_csv()))
    return table[table["Arrival"] < "2025-01-09"].assign(Queue="Secret queue")


def upload(file, link="fit"):
    app = visit(link)
    data = file if isinstance(file, bytes) else file.to_csv(index=False).encode()
    app.session_state["upload history"] = Upload("calls.csv", data)
    return rerun(app)


def labelled(widgets, label):
    return next(each for each in widgets if each.label == label)


def button(app, label):
    return labelled(app.button, label)


def link_of(app):
    return urlencode({key: setting(app, key) for key in app.query_params})


def every_view(app):
    """The prose of all the views, none of which may fail."""
    prose = []
    for view in ("days", "surges", "match", "observed", "patience"):
        app.session_state["values"][FIELDS["fit"]["view"]] = view
        prose.append(words(rerun(app)))
        assert "as the other pages take it" in prose[-1]
    return " ".join(prose)


def table_with(app, column):
    return next(each.value for each in app.dataframe if column in each.value)


def test_the_page_opens_on_a_simulated_log_and_recovers_its_centre():
    app = visit("fit")
    assert "simulated calls" in words(app)
    assert "from its waits is used" in words(app)
    assert table_with(app, "Median (s)")["Callers hang up"][0] == "Two kinds of caller"
    app = rerun(button(app, "Use this centre").click())
    assert button(app, "Use this centre").disabled
    level = metrics(visit(f"?{link_of(app)}"))["Service level"]
    true = 100 * steady_state(history.SAMPLE_CENTRE).answered_within(20)
    assert float(level.removesuffix("%")) == pytest.approx(true, abs=2)


def test_the_sample_download_reads_back_as_the_same_calls():
    reading = read_calls(history.sample_log_csv())
    assert reading.notes == []
    pd.testing.assert_frame_equal(reading.table.drop(columns="answered"), CALLS, check_dtype=False)


@pytest.mark.parametrize("law", LAWS)
def test_every_law_reopens_from_its_link_and_rounding_does_not_move_the_answer(law):
    app = rerun(button(visit(f"fit?law={law}"), "Use this centre").click())
    assert setting(app, "patience").startswith(f"{law}:")
    reopened = visit(f"?{link_of(app)}")
    assert not reopened.warning
    assert setting(reopened, "patience") == setting(app, "patience")

    fit = sample_fit()
    exact = {each.name: each.law for each in fit.patience_fits} | {"steps": fit.curve.law()}
    queue = Queue(fit.arrivals, int(setting(app, "agents")), fit.observed.handle_time, exact[law])
    level = float(metrics(reopened)["Service level"].removesuffix("%"))
    assert level == pytest.approx(100 * steady_state(queue).answered_within(20), abs=0.15)


def test_the_observed_service_levels_are_counts_from_the_log(log):
    shown = table_with(upload(log, "fit?view=observed&within=30"), "Meaning")["Service level (%)"]
    answered, quick = log["Outcome"] == "Answered", log["Wait (s)"] <= 30
    met, short = (answered & quick).sum(), (~answered & quick).sum()
    levels = met / len(log), met / answered.sum(), met / (len(log) - short), quick.mean()
    assert list(shown) == pytest.approx([100 * level for level in levels])


def test_a_poor_match_is_shown_as_plainly_as_a_good_one():
    app = visit("fit?view=match&log_agents=13")
    assert app.error[0].value.startswith("A poor match")
    figures = table_with(app, "Source").set_index("Source")["Abandoned (%)"]
    assert figures["Observed"] == pytest.approx(100 * CALLS["abandoned"].mean())
    assert figures["Fitted model"] > 1.5 * figures["Observed"]
    assert np.isnan(figures["Erlang C"])
    assert "grows without bound" in words(app)


def test_erlang_a_means_the_same_here_as_on_waits():
    app = rerun(button(visit("fit?view=match&log_agents=16"), "Use this centre").click())
    here = table_with(app, "Source").set_index("Source").loc["Erlang A", "Abandoned (%)"]
    there = visit(f"?{link_of(app)}").dataframe[0].value.set_index("Figure")
    assert here == pytest.approx(there.loc["Abandoned (%)", "Erlang A"], abs=0.01)


def test_the_filters_choose_the_calls_and_only_weekdays_and_hours_enter_the_link(log):
    log = log.assign(Queue=np.where(log.index % 3, "Secret queue", "Other"))
    app = upload(log, "fit?weekdays=mon,tue&from_time=09:30&until_time=16:00")
    labelled(app.multiselect, "Queues").set_value(["Secret queue"])
    app = rerun(labelled(app.date_input, "First day").set_value(date(2025, 1, 7)))
    kept = log["Arrival"].between("2025-01-07 09:30", "2025-01-07 16:00") & (log.index % 3 > 0)
    assert f"Of {kept.sum():,} calls" in words(app)
    link = link_of(rerun(button(app, "Use this centre").click()))
    assert "weekdays=mon%2Ctue" in link
    assert "Secret" not in link
    assert "2025" not in link


def test_leaving_out_the_day_of_an_incident_takes_its_surge_away():
    calm = simulate_log(replace(history.SAMPLE_CENTRE, arrivals=arrivals.poisson(0.03)), 10, seed=1)
    burst = pd.Timestamp("2025-01-08 11:00") + pd.to_timedelta(range(0, 600, 2), "s")
    app = upload(pd.concat([calm, calm[:300].assign(arrival=burst)]))
    assert "×" in metrics(app)["Surges"]
    app = rerun(labelled(app.multiselect, "Days to leave out").set_value([date(2025, 1, 8)]))
    assert metrics(app)["Surges"] == "None"
    assert f"Of {(calm['arrival'].dt.day != 8).sum():,} calls" in words(app)


def test_no_law_is_renamed_by_a_log_with_another_best_fit(log):
    """The browser sends a choice back by its label, so one that changed would be lost."""
    other = upload(log.assign(**{"Wait (s)": np.arange(len(log)) % 60}))
    first = visit("fit")
    best = [
        table_with(app, "Median (s)")["In the link"][0].partition(":")[0] for app in (first, other)
    ]
    assert best[0] != best[1]
    assert len({frozenset(app.selectbox(key="select law").options) for app in (first, other)}) == 1


def test_a_log_with_times_but_no_dates_ignores_the_weekdays(log):
    day = log[log["Arrival"] < "2025-01-07"]
    app = upload(day.assign(Arrival=day["Arrival"].str[11:]), "fit?weekdays=sun")
    assert f"Of {len(day):,} calls" in every_view(app)
    assert not app.date_input


def test_a_log_with_arrivals_to_the_hour_gives_patience_but_no_plan(log):
    app = upload(log.assign(Arrival=log["Arrival"].str[:13] + ":00:00"))
    assert "keeps its own calls, agents, surges and shrinkage" in every_view(app)
    assert button(app, "Plan from this log").disabled
    assert setting(rerun(button(app, "Use this centre").click()), "patience") != "exponential:180"


def test_a_new_log_does_not_inherit_the_last_one_s_dates(log):
    app = visit("fit")
    rerun(labelled(app.date_input, "First day").set_value(date(2025, 1, 20)))
    app.session_state["upload history"] = Upload("new.csv", log.to_csv(index=False).encode())
    assert f"Of {len(log):,} calls" in words(rerun(app))


def test_an_upload_is_fitted_once_and_stays_out_of_the_shared_cache(log, monkeypatch):
    fitted = []
    monkeypatch.setattr(findings, "fit_log", lambda calls: fitted.append(1) or fit_log(calls))
    shared = cache._solve.cache_info().misses
    app = upload(log)
    every_view(app)
    rerun(app.selectbox(key="select law").select("weibull"))
    assert len(fitted) == 1
    assert cache._solve.cache_info().misses == shared


def test_planning_from_a_log_takes_its_day_and_its_fit_but_no_name_or_date(log):
    app = rerun(button(upload(log), "Plan from this log").click())
    assert app.title[0].value == "Day plan"
    assert setting(app, "patience") != "exponential:180"
    calls = setting(app, "forecast").partition("calls(")[2].partition(")")[0].split(",")
    assert sum(map(float, calls)) == pytest.approx(len(log) / 3, rel=1e-3)
    assert "Secret" not in link_of(app)
    assert "2025" not in link_of(app)


def without_abandon_waits(log):
    return log.assign(**{"Wait (s)": log["Wait (s)"].where(log["Outcome"] == "Answered")})


def with_zero_abandon_waits(log):
    return without_abandon_waits(log).fillna({"Wait (s)": 0})


@pytest.mark.parametrize(
    ("change", "message", "unknown"),
    [
        (lambda log: log[log["Outcome"] == "Answered"], "No caller in this log", "Patience"),
        (lambda log: log.iloc[:, :4], "The handle time is the sidebar's", "Handle time, AHT"),
        (lambda log: log.iloc[::25], "Too few callers hung up", "Patience"),
    ],
)
def test_a_log_with_a_gap_says_so_and_fits_the_rest(log, change, message, unknown):
    app = upload(change(log))
    assert app.warning
    assert [label for label, value in metrics(app).items() if value == "–"] == [
        "Shrinkage in all",
        unknown,
    ]
    assert message in every_view(app)
    app = rerun(button(app, "Use this centre").click())
    assert float(setting(app, "calls")) == pytest.approx(len(change(log)) / 30, rel=0.1)


@pytest.mark.parametrize("change", [without_abandon_waits, with_zero_abandon_waits])
def test_without_the_waits_of_those_who_left_patience_comes_from_the_totals(log, change):
    app = upload(change(log))
    assert "cannot tell how long callers wait" in every_view(app)
    assert "from the log's totals instead" in words(app)
    app = rerun(button(app, "Use this centre").click())
    lost = Scenario.from_link(link_of(app)).queue.patience.mean
    assert lost == pytest.approx(
        log["Wait (s)"].sum() / (log["Outcome"] != "Answered").sum(), rel=0.3
    )


def test_a_log_of_arrivals_alone_gives_volumes_and_claims_nothing_about_hang_ups(log):
    app = upload(log[["Arrival"]])
    shown = every_view(app)
    assert "does not say which calls were answered" in shown
    assert not re.search("none hung up|never hang up", shown)
    rerun(button(app, "Use this centre").click())
    assert setting(app, "patience") == "exponential:180"
    assert float(setting(app, "calls")) == pytest.approx(len(log) / 30, rel=0.1)


@pytest.mark.parametrize("calls", [1, 6])
def test_a_handful_of_calls_gets_a_warning_and_no_verdict(log, calls):
    app = upload(log.iloc[1000 : 1000 + calls])
    assert "every figure here is rough" in every_view(app)
    assert "prediction]" not in words(app)


@pytest.mark.parametrize("query", ["weekdays=sat,sun", "weekdays=none", "from_time=20:00"])
def test_filters_that_leave_nothing_say_so_and_stay_in_reach(query):
    app = visit(f"fit?{query}")
    assert "No calls are left" in words(app)
    assert app.selectbox(key="box from_time")
    assert not app.metric


def test_a_link_made_with_a_log_does_not_show_the_sample_in_its_place(log):
    sender = upload(log)
    assert "Your report or log is not in the link" in words(sender)
    other = visit(f"fit?{link_of(sender)}")
    assert "The file is not here" in words(other)
    assert not other.metric
    assert rerun(button(other, "Show the simulated sample instead").click()).metric
    assert setting(rerun(button(sender, "Remove").click()), "log") == "report"


def test_a_bad_weekday_in_a_link_is_named_and_the_page_still_fits():
    app = visit("fit?weekdays=mon,funday")
    assert '"weekdays" could not be used' in words(app)
    assert f"Of {len(CALLS):,} simulated calls" in words(app)


def test_the_curve_s_table_has_every_fit_and_a_band_around_the_log():
    table = Fit(sample_fit(), Scenario.from_link("/fit?v=1")).patience()
    assert (table["95% band, low (%)"] <= table["The log (%)"]).all()
    assert (table["The log (%)"] <= table["95% band, high (%)"]).all()
    minute = table.set_index("Wait (s)").loc[60]
    true = 100 * history.SAMPLE_CENTRE.patience.survival(60)
    assert minute["95% band, low (%)"] < true < minute["95% band, high (%)"]
    assert minute["Two kinds of caller (%)"] == pytest.approx(true, abs=2)


@pytest.mark.skipif(not BANK, reason="HOLDTIME_BANK_LOG does not name the bank's log")
def test_a_view_that_seems_to_contradict_the_headline_says_why():
    other_patience = "comes from its totals and may differ"
    assert other_patience not in words(visit("fit?view=patience"))
    app = upload(Path(BANK).read_bytes(), "fit?view=patience&law=best")
    assert other_patience in words(app)
    app.session_state["values"][FIELDS["fit"]["view"]] = "match"
    assert "grade is a different test" in words(rerun(app))


@pytest.mark.skipif(not BANK, reason="HOLDTIME_BANK_LOG does not name the bank's log")
def test_the_bank_example_is_the_fit_of_its_busy_hours():
    calls = select_calls(read_calls(BANK).table, weekdays=(6, 0, 1, 2, 3), hours=(10, 16))
    example = next(link for title, (link, _) in sidebar.examples().items() if "Guedj" in title)
    fit = fit_log(calls)
    stored = Scenario.from_link(example.url()).queue
    fitted = steady_state(compare(fit).queue)
    assert stored.arrivals.arguments == pytest.approx(fit.arrivals.arguments, rel=0.01)
    for figure in ("p_abandon", "mean_wait", "p_no_wait"):
        assert getattr(steady_state(stored), figure) == pytest.approx(
            getattr(fitted, figure), rel=0.005
        )
