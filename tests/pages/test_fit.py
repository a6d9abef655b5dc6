import io
import os
import re
from dataclasses import replace
from datetime import date
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from pages.ui import cache, sidebar
from solver import Queue, Scenario, arrivals, read_calls, steady_state
from solver.fitting import compare, fit_log, select_calls
from solver.fitting.summary import fit_history
from solver.reports import Fit
from solver.scenario import FIELDS
from solver.simulation import simulate_log
from solver.workspace import samples
from tests.dashboard import (
    bring,
    click,
    go,
    link_of,
    metrics,
    rerun,
    sample_fit,
    setting,
    table_with,
    visit,
    words,
    workspace,
)

BANK = os.environ.get("HOLDTIME_BANK_LOG")
CALLS = samples.sample_table("log")
LAWS = ("exponential", "hyperexponential", "weibull", "lognormal", "erlang", "steps")
pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def log():
    """Three days of the sample, as a visitor's export."""
    table = pd.read_csv(io.BytesIO(samples.sample_file("log")))
    return table[table["Arrival"] < "2025-01-09"].assign(Queue="Secret queue")


def upload(file, link="fit"):
    return bring(visit(link), file, "calls.csv")


def labelled(widgets, label):
    return next(each for each in widgets if each.label == label)


def used(app):
    """What the plans of the team on show use."""
    (team,) = workspace(app).past_teams
    return workspace(app).basis(team)


def as_scenario(app, agents=16):
    """What was learnt from a log, at its mean volume, as the link that Day plan writes has it."""
    learnt = workspace(app).lesson(*workspace(app).past_teams).fit
    calls = f"{3600 * learnt.arrivals.rate:.4g}"
    return link_of(go(app, "day")) + f"&calls={calls}&agents={agents}&forecast_error=0"


def every_view(app):
    """The prose of all the views, none of which may fail."""
    prose = []
    for view in ("days", "surges", "match", "observed", "patience"):
        app.session_state["values"][FIELDS["fit"]["view"]] = view
        prose.append(words(rerun(app)))
        assert "What its plans use" in prose[-1]
    return " ".join(prose)


def test_the_page_opens_on_a_simulated_log_and_recovers_its_centre():
    app = visit("fit")
    assert "simulated calls" in words(app)
    assert "from its waits is used" in words(app)
    assert table_with(app, "Median (s)")["Callers hang up"][0] == "Two kinds of caller"
    level = metrics(visit(f"?{as_scenario(app)}"))["Service level"]
    true = 100 * steady_state(samples.LOG_CENTRE).answered_within(20)
    assert float(level.removesuffix("%")) == pytest.approx(true, abs=2)


def test_the_sample_download_reads_back_as_the_same_calls():
    reading = read_calls(samples.sample_file("log"))
    assert reading.notes == []
    pd.testing.assert_frame_equal(reading.table.drop(columns="answered"), CALLS, check_dtype=False)


@pytest.mark.parametrize("law", LAWS)
def test_every_law_reopens_from_its_link_and_rounding_does_not_move_the_answer(law):
    link = as_scenario(app := visit(f"fit?law={law}"))
    assert setting(app, "patience").startswith(f"{law}:")
    reopened = visit(f"?{link}")
    assert not reopened.warning
    assert setting(reopened, "patience") == setting(app, "patience")

    fit = sample_fit()
    exact = {each.name: each.law for each in fit.patience_fits} | {"steps": fit.curve.law()}
    queue = Queue(fit.arrivals, 16, fit.observed.handle_time, exact[law])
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
    app = visit("fit?view=match&log_agents=16")
    here = table_with(app, "Source").set_index("Source").loc["Erlang A", "Abandoned (%)"]
    there = visit(f"?{as_scenario(app)}").dataframe[0].value.set_index("Figure")
    assert here == pytest.approx(there.loc["Abandoned (%)", "Erlang A"], abs=0.01)


def test_the_filters_choose_the_calls_and_only_weekdays_and_hours_enter_the_link(log):
    log = log.assign(Queue=np.where(log.index % 3, "Secret queue", "Other"))
    app = upload(log, "fit?weekdays=mon,tue&from_time=09:30&until_time=16:00")
    app = rerun(labelled(app.date_input, "First day").set_value(date(2025, 1, 7)))
    kept = log["Arrival"].between("2025-01-07 09:30", "2025-01-07 16:00") & (log.index % 3 > 0)
    assert f"Of {kept.sum():,} calls" in words(app)
    link = link_of(app)
    assert "weekdays=mon%2Ctue" in link
    assert "Secret" not in link
    assert "2025" not in link


def test_leaving_out_the_day_of_an_incident_takes_its_surge_away():
    calm = simulate_log(replace(samples.LOG_CENTRE, arrivals=arrivals.poisson(0.03)), 10, seed=1)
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


def test_a_log_with_arrivals_to_the_hour_gives_patience_but_no_surges(log):
    app = upload(log.assign(Arrival=log["Arrival"].str[:13] + ":00:00"))
    assert "no finer than a quarter of an hour" in every_view(app)
    assert (used(app).origins["patience"], used(app).origins["arrivals"]) == ("learnt", "assumed")


def test_a_new_log_does_not_inherit_the_sample_s_dates(log):
    app = visit("fit")
    rerun(labelled(app.date_input, "First day").set_value(date(2025, 1, 20)))
    assert f"Of {len(log):,} calls" in words(bring(app, log))


def test_an_upload_is_fitted_once_and_stays_out_of_the_shared_cache(log, monkeypatch):
    fitted = []

    def counted(history):
        fitted.append(history.calls)
        return fit_history(history)

    monkeypatch.setattr("solver.workspace.workspace.fit_history", counted)
    app = visit("fit?log=own")
    monkeypatch.setattr("solver.workspace.workspace._OF_THE_SAMPLE", None)
    shared = cache._solve.cache_info().misses
    every_view(bring(app, log))
    go(rerun(app.selectbox(key="select law").select("weibull")), "day")
    assert fitted == [len(log)]
    assert cache._solve.cache_info().misses == shared


def test_a_log_too_short_to_forecast_from_plans_its_average_day(log):
    app = go(upload(log), "day")
    assert "This is one average day, not a forecast" in words(app)
    assert setting(app, "patience") != "exponential:180"
    calls = setting(app, "forecast").partition("calls(")[2].partition(")")[0].split(",")
    assert sum(map(float, calls)) == pytest.approx(len(log) / 3, rel=1e-3)
    assert "start(2025-01-13T08:00)" in setting(app, "forecast")


def planned_calls(app):
    return table_with(go(app, "day"), "Agents needed")["Calls"].sum()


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
    assert planned_calls(app) == pytest.approx(len(change(log)) / 3, rel=0.1)


@pytest.mark.parametrize("change", [without_abandon_waits, with_zero_abandon_waits])
def test_without_the_waits_of_those_who_left_patience_comes_from_the_totals(log, change):
    app = upload(change(log))
    assert "cannot tell how long callers wait" in every_view(app)
    assert "from the log's totals instead" in words(app)
    lost = used(app).values.queue().patience.mean
    assert lost == pytest.approx(
        log["Wait (s)"].sum() / (log["Outcome"] != "Answered").sum(), rel=0.3
    )


def test_a_log_of_arrivals_alone_gives_volumes_and_claims_nothing_about_hang_ups(log):
    app = upload(log[["Arrival"]])
    shown = every_view(app)
    assert "does not say which calls were answered" in shown
    assert not re.search("none hung up|never hang up", shown)
    assert planned_calls(app) == pytest.approx(len(log) / 3, rel=0.01)
    assert setting(app, "patience") == "exponential:180"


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
    assert "Your own files are not in the link" in words(sender)
    other = visit(f"fit?{link_of(sender)}")
    assert "The centre is not here" in words(other)
    assert not other.metric
    assert click(other, "Show the simulated sample instead").metric
    assert "simulated calls" in words(click(sender, "Remove"))


def test_a_bad_weekday_in_a_link_is_named_and_the_page_still_fits():
    app = visit("fit?weekdays=mon,funday")
    assert '"weekdays" could not be used' in words(app)
    assert f"Of {len(CALLS):,} simulated calls" in words(app)


def test_the_curve_s_table_has_every_fit_and_a_band_around_the_log():
    table = Fit(sample_fit(), Scenario.from_link("/fit?v=1")).patience()
    assert (table["95% band, low (%)"] <= table["The log (%)"]).all()
    assert (table["The log (%)"] <= table["95% band, high (%)"]).all()
    minute = table.set_index("Wait (s)").loc[60]
    true = 100 * samples.LOG_CENTRE.patience.survival(60)
    assert minute["95% band, low (%)"] < true < minute["95% band, high (%)"]
    assert minute["Two kinds of caller (%)"] == pytest.approx(true, abs=2)


@pytest.mark.skipif(not BANK, reason="HOLDTIME_BANK_LOG does not name the bank's log")
def test_a_view_that_seems_to_contradict_the_headline_says_why():
    other_patience = "comes from its totals and may differ"
    assert other_patience not in words(visit("fit?view=patience"))
    app = click(upload(Path(BANK).read_bytes(), "fit?view=patience&law=best"), "Make them one")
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
