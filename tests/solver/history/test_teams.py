import os

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from solver import Refusal, Targets, read_calls
from solver.calibration.calibration import learn_team
from solver.history.history import History
from solver.history.pooling import add_up
from tests.histories import Truth, log_and_roster, report
from tests.solver.history.pasts import ASSUMED, GOAL, counted, log, require_same, rows

BANK = os.environ.get("HOLDTIME_BANK_LOG")
ALL = {"Team": ["A", "B", "C"]}


@pytest.fixture(scope="module")
def one_column():
    """Three queues that each carry their team's staffing, whose true shrinkage is 20%."""
    calls, roster = log_and_roster(Truth(20), 15, seed=1)
    table = counted(calls.assign(queue=np.array(list("AAABBC"))[calls.index % 6]))
    return table.assign(rostered=table["start"].map(roster))


def shrinkage(history):
    """The learnt one, or else why there is none."""
    learnt = learn_team(history, ASSUMED, GOAL)
    return learnt.unknown.get("shrinkage", learnt.shrinkage)


@pytest.mark.parametrize("table", [log(), counted(log())], ids=["log", "report"])
def test_a_team_has_the_figures_of_its_calls_counted_together(table):
    found = History.of(table).grouped({"Team": ["A", "C"], "Renamed": ["B"]})
    names = log()["queue"].map({"A": "Team", "C": "Team", "B": "Renamed"})
    require_same(found.intervals(), counted(log().assign(queue=names)))


def test_a_service_level_of_answered_calls_is_weighted_by_those():
    a = rows("2026-03-02", [100], actual_abandonment=0.5, actual_service_level=0.2)
    b = rows("2026-03-02", [50], queue="B", actual_abandonment=0, actual_service_level=1)
    team = History.of(pd.concat([a, b])).grouped(ALL)
    assert team.intervals(Targets(definition="answered"))["actual_service_level"][0] == approx(0.6)


def test_quarter_hours_are_added_into_half_hours_but_twenty_minutes_do_not_fit():
    def team(minutes):
        a, others = log()[log()["queue"] == "A"], log()[log()["queue"] != "A"]
        return History.of(pd.concat([counted(a), counted(others, minutes)])).grouped(ALL)

    require_same(team(15).intervals(), counted(log().assign(queue="Team")))
    with pytest.raises(Refusal, match="cannot be added up"):
        team(20)


@pytest.mark.parametrize(
    ("teams", "cause"), [({"X": ["A"], "Y": ["A"]}, "two teams"), ({"X": ["Z"]}, "no calls")]
)
def test_impossible_teams_are_refused(teams, cause):
    with pytest.raises(Refusal, match=cause):
        History.of(log()).grouped(teams)


def test_one_staffing_column_is_taken_once_and_gives_the_true_shrinkage(one_column):
    history = History.of(one_column)
    assert history.shared == (("A", "B", "C"),)
    assert shrinkage(history.grouped(ALL)) == approx(0.2, abs=0.02)


def test_a_part_of_a_team_learns_no_shrinkage_however_it_is_regrouped_or_joined(one_column):
    history = History.of(one_column)
    early, late = (one_column[(one_column["start"] < "2026-01-14") == x] for x in (True, False))
    for part in (
        history.grouped({"X": ["A"]}),
        history.grouped({"X": ["A", "B"], "Y": ["C"]}).grouped({"Z": ["X"]}),
        history.grouped({"X": ["A"], "Y": ["B"]}).grouped({"Z": ["X", "Y"]}),
        History.of(early).grouped({"X": ["B"]}).joined(History.of(late).grouped({"X": ["B"]})),
        History.of(early).joined(History.of(late.query("queue == 'A'"))).grouped({"X": ["A"]}),
        History.of(one_column.query("queue == 'A'"))
        .joined(History.of(one_column.query("queue == 'B'")))
        .grouped({"X": ["A"]}),
    ):
        assert "shares its agents" in shrinkage(History.from_tables(part.to_tables()))
        assert not part.has_staffing
        assert "rostered" not in part.intervals()


def test_separate_staffing_is_added_even_to_a_shared_column_that_was_split(one_column):
    own = report(Truth(8, 0.4), 15, seed=2).assign(queue="D")
    history = History.of(pd.concat([one_column, own]))
    assert history.shared == (("A", "B", "C"),)
    assert shrinkage(history.grouped({"D": ["D"]})) == approx(0.4, abs=0.03)
    twice = history.grouped({"X": ["A", "D"], "Y": ["B", "C"]}).grouped({"Z": ["X", "Y"]})
    expected = one_column.groupby("start")["rostered"].first().to_numpy() + own["rostered"]
    assert twice.intervals()["rostered"].tolist() == approx(expected.tolist())


def test_queues_that_share_a_column_for_some_days_share_it_on_those(one_column):
    apart = (one_column["start"] >= "2026-01-14") & (one_column["queue"] == "B")
    table = one_column.assign(rostered=one_column["rostered"].mask(apart, 3))
    team = History.of(table).grouped(ALL).intervals().set_index("start")["rostered"]
    column = one_column.groupby("start")["rostered"].first()
    assert team.tolist() == approx((column + 3 * (column.index >= "2026-01-14")).tolist())


def test_a_log_shows_which_queues_share_agents_and_their_time_adds_up():
    other = log_and_roster(Truth(4), 3, seed=2)[0]
    other = other.assign(queue="D", agent=other["agent"] + 100)
    history = History.of(pd.concat([log(), other]), coarse=True)
    assert history.shared == (("A", "B", "C"),)
    table = history.intervals()
    assert set(table.dropna(subset="rostered")["queue"]) == {"D"}
    twice = history.grouped({"X": ["A"], "Y": ["B", "C"]}).grouped({"Team": ["X", "Y"]})
    alone = History.of(log().assign(queue="Team"))
    assert twice.intervals()["rostered"].tolist() == approx(
        alone.intervals()["rostered"].tolist(), abs=1e-5
    )
    part = history.grouped({"X": ["A"], "Y": ["B"]}).grouped({"C": ["X", "Y"]})
    assert "shares its agents" in shrinkage(part)


def test_a_few_calls_taken_for_another_queue_leave_a_team_its_agents():
    calls = log().assign(queue=np.where(log().index % 100 == 0, "Rare", "Main"))
    main = History.of(calls).grouped({"Main": ["Main"]}).intervals()
    whole = History.of(calls.assign(queue="Main")).intervals()
    share = calls["handle_time"][calls["queue"] == "Main"].sum() / calls["handle_time"].sum()
    assert main["rostered"].sum() == approx(share * whole["rostered"].sum(), rel=0.003)


@pytest.mark.skipif(not BANK, reason="HOLDTIME_BANK_LOG does not name the bank's log")
@pytest.mark.slow
def test_the_bank_s_queues_have_a_shrinkage_only_together():
    history = History.of(read_calls(BANK).table, coarse=True)
    assert history.shared == (history.queues,)
    assert "shares its agents" in shrinkage(history.grouped({"NW": ["NW"]}))
    assert shrinkage(history.grouped({"All": history.queues})) == approx(0.206, abs=0.002)


def test_a_forecast_s_queues_add_up_and_a_blank_stays_blank():
    first = "2026-03-02 09:00"
    table = pd.concat(
        [
            rows(first, [30, 10], handle_time=200, rostered=[5, 6]),
            rows(first, [10, np.nan], queue="B", handle_time=400, rostered=[1, 2]),
            rows(first, [1.5], queue="D", handle_time=100),
        ]
    )
    expected = pd.concat(
        [
            rows(first, [1.5], queue="D", handle_time=100),
            rows(first, [40, np.nan], queue="Team", handle_time=[250, 200], rostered=[6, 8]),
        ],
        ignore_index=True,
    )
    pd.testing.assert_frame_equal(add_up(table, ALL), expected, check_like=True, check_dtype=False)
    with pytest.raises(Refusal, match="name of a team"):
        add_up(table, {"D": ["A"]})
