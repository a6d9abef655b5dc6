"""The Forecast page shows what the library gives."""

import datetime
from functools import cache

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from solver import Refusal, Scenario, forecast_calls
from solver.workspace import samples
from tests.dashboard import (
    bring,
    click,
    go,
    metrics,
    named,
    rerun,
    setting,
    table_with,
    visit,
    words,
)
from tests.forecasts import simulated
from tests.pages.test_charts import charts

LINK = "forecast?v=1&log=report&weeks=1"
SHORT = simulated(14, 20).drop(columns="rate")


@cache
def direct():
    return forecast_calls(samples.sample_table("report"), 7)


def upload(table, name="history", link=LINK):
    return bring(visit(link), table, kind=name)


def test_it_opens_on_a_simulated_history_with_the_library_s_figures():
    app, found = visit(LINK), direct()
    assert f"simulated centre can expect {found.table['calls'].sum():,.0f} calls" in words(app)
    assert metrics(app)["Forecast error"] == f"{found.forecast_error:.1%}"
    assert f"four-week mean misses by {found.miss('four_week_mean'):.1%}" in words(app)


@pytest.mark.slow
def test_every_chart_draws_the_library_s_values():
    (days,), (week,), (heat,), (test,) = (
        charts(f"{LINK}&view={view}") for view in ("days", "intervals", "map", "backtest")
    )
    found = direct()
    for name, column in (("80% band", "low"), ("80% band, high", "high")):
        assert days[name]["y"] == approx(found.days[column])
        assert week[name]["y"][week[name]["y"] > 0] == approx(found.table[column])
    coming = len(found.days)
    assert days["Forecast"]["y"][-coming:] == approx(found.days["calls"])
    assert days["History"]["y"][-coming - 5 : -coming] == approx(found.past["calls"][-5:])
    calls = approx(found.table["calls"].to_numpy(), abs=0.005)
    assert week["Calls"]["y"][week["Calls"]["y"] > 0] == calls
    assert heat[0]["z"][~np.isnan(heat[0]["z"])] == calls
    last = found.backtest[
        found.backtest["start"] > found.backtest["start"].max() - pd.Timedelta(days=7)
    ]
    for name, column in (("Forecast", "forecast"), ("Four-week mean", "four_week_mean")):
        miss = (last[column] - last["calls"]).abs().sum() / last["calls"].sum()
        assert test[name]["y"][-1] == approx(100 * miss)


@pytest.mark.slow
def test_day_plan_has_the_forecast_and_its_error():
    app = go(visit(LINK), "day")
    planned = table_with(app, "Agents needed")["Calls"]
    assert planned.to_numpy() == approx(direct().table["calls"], abs=0.005)
    assert float(setting(app, "forecast_error")) == approx(direct().forecast_error, abs=5e-4)


@pytest.mark.slow
def test_the_plan_follows_a_change_of_the_forecast():
    app = go(upload(SHORT), "day")
    before = table_with(app, "Agents needed")
    go(app, "forecast").date_input("box special day").set_value(datetime.date(2023, 1, 17))
    app.text_input("box special share").set_value("0")
    after = table_with(go(click(app, "Add this day"), "day"), "Agents needed")
    assert list(after["Start"]) == list(before["Start"][before["Start"].dt.day != 17])


def test_a_coming_holiday_with_no_past_one_is_said_to_change_nothing():
    warnings = upload(SHORT, link=f"{LINK}&special=2023-01-17").warning
    assert any("**forecast as usual**" in each.value for each in warnings)


def test_a_day_is_scaled_and_set_back():
    app, calls = upload(SHORT), SHORT["calls"].to_numpy().reshape(2, 7, -1).sum(axis=2).mean(axis=0)
    app.date_input("box special day").set_value(datetime.date(2023, 1, 17))
    app.text_input("box special share").set_value("300%")
    assert f"Expect {calls.sum() + 2 * calls[1] + 0.01:,.0f} calls" in words(
        click(app, "Add this day")
    )
    assert setting(app, "special") == "2023-01-17:3"
    assert f"Expect {calls.sum() + 0.01:,.0f} calls" in words(click(app, "Tue 17 Jan 2023 · 300%"))
    assert "plain average" in words(app)


def test_a_queue_with_too_little_history_is_named_unless_it_joins_a_team():
    assert "takes two weeks of history" in words(upload(SHORT[:300]))
    app = upload(pd.concat([SHORT, SHORT[-99:].assign(queue="*New*")]))
    assert any(r"leaves out \*New\*" in each.value for each in app.main.warning)
    assert "leaves out New" in words(go(app, "day"))
    team = named(go(app, "fit").multiselect, "This team answers")
    assert "leaves out" not in words(go(rerun(team.select("*New*")), "forecast"))


def test_typed_totals_are_spread_over_a_sample_and_a_bad_one_holds_the_answer_back():
    app = visit(f"{LINK}&source=totals&period=month&first_day=2026-02-10")
    assert "Type your totals" in words(app)
    rerun(app.text_area("totals").set_value("24,000\n\n1000"))
    assert "25,000 calls from Sun 1 Feb 2026 to Tue 31 Mar 2026, spread like a simulated" in words(
        app
    )
    assert setting(app, "totals") == "24000,1000"
    rerun(app.text_area("totals").set_value("many"))
    assert "must be a number" in app.error[0].value
    assert not app.metric
    assert "several columns" in words(rerun(app.text_area("totals").set_value("1\t900\n2\t800")))


def test_a_file_of_totals_replaces_the_typed_ones():
    totals = pd.DataFrame({"Date": ["2026-03-09", "2026-03-10"], "Calls": [500, 450]})
    app = upload(totals, "totals", f"{LINK}&source=totals&totals=7")
    assert "Your 950 calls from Mon 9 Mar 2026" in words(app)
    assert setting(app, "totals") == "none"


@pytest.mark.parametrize("key", ["special=3/4", "special=2026-04-03:-1", "totals=1,x", "weeks=13"])
def test_a_bad_key_is_refused(key):
    with pytest.raises(Refusal, match=key.split("=")[0]):
        Scenario.from_link(f"/forecast?v=1&{key}")
