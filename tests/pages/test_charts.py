"""Every chart draws the values that the library gives when it is asked directly."""

import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from solver import (
    Queue,
    Start,
    Targets,
    arrivals,
    first_passage,
    multi_regime,
    patience,
    plan_day,
    predict_day,
    required_agents,
    simulate,
    steady_state,
    transient,
)
from solver.fitting import compare
from solver.scenario import Link, StoredForecast
from solver.simulation import simulate_day
from solver.workspace import samples
from tests.centres import EVERYDAY
from tests.dashboard import sample_fit, visit, words

GOAL = Targets(0.8)
POISSON = replace(EVERYDAY, arrivals=arrivals.poisson(1 / 6))
MODELS = {
    "Holdtime": EVERYDAY,
    "Erlang A": POISSON,
    "Erlang C": replace(POISSON, patience=patience.infinite()),
}
FIGURES = {
    "service_level": lambda state: 100 * state.answered_within(20),
    "abandonment": lambda state: 100 * state.p_abandon,
    "asa": lambda state: state.mean_wait_served,
    "occupancy": lambda state: 100 * state.occupancy,
}


def decoded(part):
    """Lists of numbers become arrays, with NaN for a gap."""
    for name, value in part.items():
        if isinstance(value, list) and all(
            isinstance(each, float | int | None) for each in np.ravel(np.array(value, object))
        ):
            part[name] = np.array(value, float)
    return part


def charts(link):
    return charts_of(visit(link))


def charts_of(app):
    """Each chart on the page, as its traces by name, or by place if they have none."""
    specs = (json.loads(c.proto.spec, object_hook=decoded) for c in app.get("plotly_chart"))
    return [{t.get("name", i): t for i, t in enumerate(spec["data"])} for spec in specs]


def solved(queue=EVERYDAY, calls=600, **changes):
    return steady_state(replace(queue, arrivals=queue.arrivals.with_rate(calls / 3600), **changes))


@pytest.mark.parametrize(
    ("callers", "curve"),
    [("offered", "answered_within"), ("answered", "cdf_served"), ("delayed", "cdf_delayed_served")],
)
def test_waits_by_time(callers, curve):
    waits, lost = charts(f"?v=1&callers={callers}")
    for name, queue in MODELS.items():
        state = steady_state(queue)
        assert waits[name]["y"] == approx(100 * getattr(state, curve)(waits[name]["x"]))
        assert lost[name]["y"] == approx(100 * state.abandoned_within(lost[name]["x"]), abs=1e-9)


def test_waits_by_load():
    _, lost = charts("?v=1&against=load")
    for name in ("Holdtime", "Erlang A"):
        expected = [100 * solved(MODELS[name], calls).p_abandon for calls in lost[name]["x"]]
        assert lost[name]["y"] == approx(expected)
    calls, shares = lost["Erlang C"]["x"], lost["Erlang C"]["y"]
    assert shares == approx(np.where(calls < 660, 0, np.nan), nan_ok=True)


@pytest.mark.parametrize("figure", FIGURES)
def test_staffing_by_agents(figure):
    (line,) = charts(f"staffing?v=1&figure={figure}")[1].values()
    assert line["y"] == approx([FIGURES[figure](solved(agents=int(n))) for n in line["x"]])


def test_staffing_walk():
    bars = charts("staffing?v=1&shrinkage=0.5")[0][0]
    agents = [required_agents(MODELS[name], GOAL) for name in ("Erlang C", "Erlang A", "Holdtime")]
    assert list(bars["x"]) == agents
    assert bars["text"] == [f"{n} ({2 * n} to schedule)" for n in agents]


def test_staffing_by_patience():
    _, chart = charts("staffing?v=1&view=patience")
    laws = {
        "Yours": EVERYDAY.patience,
        "Steady rate": patience.exponential(180),
        "Many early": patience.weibull(0.5, 90),
        "Few at first": patience.lognormal(180, 1.2),
        "Around the mean": patience.erlang(3, 180),
        "Fixed time": patience.deterministic(180),
    }
    assert list(chart) == list(laws)
    for name, law in laws.items():
        states = [solved(agents=int(n), patience=law) for n in chart[name]["x"]]
        assert chart[name]["y"] == approx([100 * state.p_abandon for state in states])


@pytest.mark.parametrize("figure", FIGURES)
def test_staffing_load_map(figure):
    cells = charts(f"staffing?v=1&view=map&figure={figure}")[1][0]
    for row, agents in list(enumerate(cells["y"]))[::4]:
        states = [solved(calls=calls, agents=int(agents)) for calls in cells["x"][::3]]
        assert cells["z"][row, ::3] == approx([FIGURES[figure](state) for state in states])


@pytest.mark.parametrize("view", ["map", "surface"])
def test_risk_surface_and_slices(view):
    def chances(thresholds, minutes):
        found = first_passage(EVERYDAY, thresholds, 60 * minutes, "actual", Start(busy=40))
        return approx(100 * found.T.squeeze(), abs=2e-3)

    surface, by_time, by_wait = (
        next(iter(chart.values())) for chart in charts(f"risk?start=ordinary&view={view}")
    )
    assert surface["z"] == chances(surface["y"], surface["x"])
    assert by_time["y"] == chances(120, by_time["x"])
    assert by_wait["y"] == chances(by_wait["x"], 30)


def test_risk_recovery():
    (chart,) = charts("risk?start=wait&wait=100&backlog=100&phase=surge&view=recovery")
    levels = {"An agent is free": 0, "Wait is halved": 50, "Wait is down to 20 s": 20}
    for name, level in levels.items():
        found = first_passage(EVERYDAY, level, 60 * chart[name]["x"], start=Start(100, 0, [0, 1]))
        assert chart[name]["y"] == approx(100 * found[:, 0], abs=2e-3)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("view", "figure"),
    [
        ("queue", lambda ahead: ahead.mean_queue),
        ("wait", lambda ahead: ahead.mean_wait_served),
        ("service_level", lambda ahead: 100 * ahead.service_level(30, "answered")),
    ],
)
def test_right_now(view, figure):
    (chart,) = charts(f"now?clear_within=600&within=30&definition=answered&view={view}")
    start = Start(waiting=20, longest_wait=240, phase=[0, 1])
    for name, extra in zip(chart, (0, int(list(chart)[1].split()[1])), strict=True):
        times = 60 * chart[name]["x"][:15]
        ahead = transient(EVERYDAY, times, start, extra_agents=extra, joining_at=300)
        assert chart[name]["y"][:15] == approx(figure(ahead), rel=2e-3, abs=0.02)


MORNING = "queue(A)start(2026-03-02T09:00)seconds(1800)calls(300,90,30)rostered(50,20,12)"
TABLE = pd.DataFrame({"seconds": 1800, "calls": [300, 90, 30], "rostered": [50, 20, 12]})
TABLE["start"] = pd.date_range("2026-03-02 09:00", periods=3, freq="30min")


def day_chart(view):
    """The first chart, less the two points that end each line's last step at 10:30."""
    chart = charts(f"day?v=1&shrinkage=0.25&forecast={MORNING}&view={view}")[0]
    for trace in chart.values():
        if trace.get("line", {}).get("shape") == "hv":
            assert (trace["x"][3][11:16], trace["y"][3]) == ("10:30", trace["y"][2])
            trace["y"] = trace["y"][:3]
    return chart


def test_day_plan_agents_and_roster():
    plan, chart = plan_day(TABLE, EVERYDAY, GOAL, 0.25), day_chart("plan")
    lines = {"Agents needed": "agents", "Agents to schedule": "scheduled", "Calls": "calls"}
    for name, column in (lines | {"Agents rostered": "rostered"}).items():
        assert list(chart[name]["y"]) == plan[column].tolist()
    assert pd.to_datetime(chart["Calls"]["x"]).tolist() == TABLE["start"].tolist()
    chart = day_chart("roster")
    theirs = predict_day(TABLE, [37, 15, 9], EVERYDAY, GOAL)
    assert chart["With your roster"]["y"] == approx(100 * theirs["service_level"].to_numpy())
    assert chart["With the plan"]["y"] == approx(100 * plan["service_level"].to_numpy())


def test_day_plan_by_each_model():
    chart = day_chart("erlang")
    for name, queue in MODELS.items():
        assert list(chart[name]["y"]) == plan_day(TABLE, queue, GOAL, 0.25)["scheduled"].tolist()


@pytest.mark.slow
def test_day_plan_risk_and_simulation():
    plan = plan_day(TABLE, EVERYDAY, GOAL)
    (line,) = day_chart("risk").values()
    for shown, calls, agents in zip(line["y"], plan["calls"], plan["agents"], strict=True):
        queue = replace(EVERYDAY, arrivals=EVERYDAY.arrivals.with_rate(calls / 1800), agents=agents)
        start = Start(busy=calls * 240 // 1800)
        assert shown == approx(100 * first_passage(queue, 120, 1800, start=start).item(), abs=1e-3)
    chart, runs = day_chart("simulation"), simulate_day(plan, EVERYDAY, replications=1000).table
    assert chart["Planned"]["y"] == approx(100 * plan["service_level"].to_numpy())
    assert chart["Simulated"]["y"] == approx(100 * runs["service_level"].to_numpy())


def test_day_plan_heat_map():
    week = StoredForecast.sample("week")
    cells = charts(f"day?v=1&view=map&forecast={week.key}")[0][0]
    plan = plan_day(week.table, EVERYDAY, GOAL)
    drawn = pd.DataFrame(cells["z"], [day[:3] for day in cells["y"]], cells["x"])
    assert drawn.count().sum() == len(plan)
    for start, agents in zip(plan["start"], plan["scheduled"], strict=True):
        assert drawn.loc[f"{start:%a}", f"{start:%H:%M}"] == agents


def test_a_roster_that_is_short_of_the_plan_but_meets_the_target_is_not_marked_as_missing_it():
    hours = "queue(A)start(2026-03-02T09:00)seconds(3600)calls(600,600)aht(240)rostered(44.9,43)"
    at = {agents: 100 * solved(agents=agents).answered_within(20) for agents in (43, 44, 45)}
    assert at[43] < at[44] < 80 < (enough := 0.1 * at[44] + 0.9 * at[45])
    app = visit(f"day?v=1&view=roster&fractions=roster&forecast={hours}")
    (chart,) = charts_of(app)
    assert chart["With your roster"]["y"][0] == approx(enough)
    assert chart["Misses a target"]["y"] == approx([at[43]])
    assert "Misses a target in 1 of 2 intervals" in words(app)


def test_beside_a_roster_each_service_level_says_whose_it_is():
    week = StoredForecast.sample("week").table
    table = week[week["start"].dt.hour == 10].assign(rostered=30.0).reset_index(drop=True)
    plan = plan_day(table, EVERYDAY, GOAL)
    for figure, header in (
        ("service_level", "Service level with the plan (%)"),
        ("rostered_service_level", "Service level with roster (%)"),
    ):
        link = Link.of(
            "day", {"forecast": StoredForecast(table, ""), "view": "map", "figure": figure}
        )
        cells = charts_of(app := visit(link.url()[1:]))[0][0]
        assert cells["colorbar"]["title"]["text"] == header
        assert cells["z"][~np.isnan(cells["z"])] == approx(100 * plan[figure].to_numpy())
    shown = app.dataframe[-1].proto
    labels = [json.loads(shown.columns).get(c, {}).get("label") or c for c in shown.column_order]
    assert labels[5:8] == ["Shortfall", header, "Service level with the plan (%)"]


@pytest.mark.parametrize("figure", ["calls", "scheduled"])
def test_a_heat_map_shows_days_alike_that_differ_only_in_their_intervals(figure):
    halves = pd.DataFrame({"start": pd.to_datetime(["2026-03-02 09:00", "2026-03-02 09:30"])})
    quarters = pd.DataFrame({"start": pd.date_range("2026-03-03 09:00", periods=4, freq="15min")})
    table = pd.concat(
        [
            halves.assign(seconds=1800, calls=[100, 200]),
            quarters.assign(seconds=900, calls=[50, 50, 100, 100]),
        ],
        ignore_index=True,
    )
    days = StoredForecast(table.assign(handle_time=240, queue="All calls"), "")
    cells = charts(Link.of("day", {"forecast": days, "view": "map", "figure": figure}).url()[1:])
    first, second = cells[0][0]["z"]
    assert first == approx(second)
    if figure == "calls":
        assert first == approx([100, 100, 200, 200])
        assert cells[0][0]["colorbar"]["title"]["text"] == "Calls per 30 min"


@pytest.mark.slow
def test_fit_patience_and_surges():
    fit, (chart,) = sample_fit(), charts("fit?v=1")
    curve = fit.curve.table.set_index("wait")["survival"]
    assert chart["The log"]["y"] == approx(100 * curve[chart["The log"]["x"]].to_numpy())
    best = chart["Two kinds of caller"]
    assert best["y"] == approx(100 * fit.patience_fits[0].law.survival(best["x"]))
    (chart,) = charts("fit?v=1&view=surges")
    assert 60 * chart["The log"]["x"] == approx(fit.dispersion["window"].to_numpy())
    for name, column in (("The log", "log"), ("The fit", "fit")):
        assert chart[name]["y"] == approx(fit.dispersion[column].to_numpy())


def test_fit_match_and_average_day():
    (chart,) = charts("fit?v=1&view=match&log_agents=16")
    curves = compare(sample_fit(), 16).curves
    for name in ("Observed", "Fitted model", "Erlang A", "Erlang C"):  # the page rounds the fit
        assert chart[name]["y"] == approx(100 * curves[name].to_numpy(), abs=0.1)
    (line,) = charts("fit?v=1&view=observed")[0].values()
    counts = (
        samples.sample_table("log")["arrival"].dt.floor("30min").dt.strftime("%H:%M").value_counts()
    )
    assert line["y"] == approx(2 * counts[line["x"]].to_numpy() / 20)


SMALL = "check?calls=24&aht=540&agents=5&arrivals=poisson&million_calls=0.1&replays=100&regimes=8"
DESK = Queue(arrivals.poisson(24 / 3600), 5, 540, patience.exponential(180))


def test_model_check_gaps():
    methods, shares, times = charts(SMALL)
    for name, state in (
        ("Holdtime", steady_state(DESK)),
        ("Published method", multi_regime.steady_state(DESK, 8)),
    ):
        assert methods[name]["y"][:2] == approx(
            [100 * state.answered_within(20), 100 * state.p_abandon]
        )
    run = simulate(DESK, 100_000, 1, times=[20])
    assert methods["Simulated"]["y"][1] == approx(100 * run.p_abandon.value)
    for line, figure in ((shares["Abandoned"], "abandonment"), (times["ASA"], "asa")):
        theirs = [FIGURES[figure](multi_regime.steady_state(DESK, int(K))) for K in line["x"]]
        assert line["y"] == approx(np.abs(np.array(theirs) - FIGURES[figure](steady_state(DESK))))

    def gap(order, K):
        question = 120, 1800, "actual", Start(busy=5)
        theirs = multi_regime.first_passage(DESK, *question, multi_regime.cme(int(order)), int(K))
        return 100 * abs(theirs - first_passage(DESK, *question).item())

    _, by_order, by_regimes = charts(f"{SMALL}&view=risk&start=all_busy&order=5")
    assert by_order["CME"]["y"] == approx([gap(order, 8) for order in by_order["CME"]["x"]])
    assert by_regimes["Chance"]["y"] == approx([gap(5, K) for K in by_regimes["Chance"]["x"]])


def test_model_check_handle_times():
    *_, asa = charts(f"{SMALL}&view=handling")
    runs = [simulate(DESK, 100_000, 1, times=[20], handle_cv=cv) for cv in asa["Simulated"]["x"]]
    assert asa["Simulated"]["y"] == approx([run.mean_wait_served.value for run in runs])
    assert asa["Holdtime"]["y"] == approx([steady_state(DESK).mean_wait_served] * 4)
