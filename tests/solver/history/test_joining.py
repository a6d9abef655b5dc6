import numpy as np
import pandas as pd
import pytest
from pytest import approx

from solver.history.history import History
from tests.solver.history.pasts import counted, log, require_same, rows

COUNTS = ["start", "seconds", "queue", "calls"]


def joined(older, newer, coarse=False):
    """Whatever is joined must also survive a file, and take the newer table again unchanged."""
    newer = History.of(newer, coarse=coarse)
    both = History.of(older, coarse=coarse).joined(newer)
    assert both.joined(newer) == both
    assert History.from_tables(both.to_tables()) == both
    return both


def calls(older, newer):
    return joined(older, newer).intervals()["calls"].tolist()


def test_the_newer_rows_win_and_the_others_stay():
    older = pd.concat(
        [rows("2026-03-02 09:00", [1, 2, 3]), rows("2026-03-02 09:30", [9], queue="B")]
    )
    assert calls(older, rows("2026-03-02 09:30", [20, 0, 40])) == [1, 20, 9, 0, 40]


def test_a_blank_count_erases_nothing_and_is_filled_by_any_other():
    older = rows("2026-03-02 09:00", [1, 2, np.nan, np.nan])
    newer = rows("2026-03-02 09:00", [np.nan, 20, 30, np.nan, np.nan])
    assert calls(older, newer) == approx([1, 20, 30, np.nan, np.nan], nan_ok=True)


def test_a_team_s_count_is_not_erased_by_one_that_lacks_a_queue_s():
    def team(a, b):
        table = pd.concat([rows("2026-03-02", a), rows("2026-03-02", b, queue="B")])
        return History.of(table).grouped({"Team": ["A", "B"]})

    both = team([1, 2], [3, 4]).joined(team([10, 20], [np.nan, 40]))
    assert both.intervals()["calls"].tolist() == [4, 60]


def test_a_row_that_is_covered_in_part_keeps_the_calls_that_the_newer_do_not_have():
    hour = rows("2026-03-02 09:00", [100], minutes=60)
    table = joined(hour, rows("2026-03-02 09:15", [40], minutes=15)).intervals()
    assert table[["seconds", "calls"]].to_numpy().tolist() == [[900, 20], [900, 40], [1800, 40]]
    assert calls(hour, rows("2026-03-02 09:45", [7])) == [75, 7]
    assert calls(hour, rows("2026-03-02 09:30", [500])) == [50, 500]


@pytest.mark.parametrize(("older", "newer"), [(30, 15), (15, 30), (60, 15)])
def test_reports_of_different_lengths_neither_lose_nor_double_a_call(older, newer):
    first, second = counted(log(), older), counted(log(), newer)
    first, second = (
        first[first["start"] < "2026-01-06 14:00"],
        second[second["start"] >= "2026-01-06 10:15"],
    )
    totals = joined(first, second).intervals().groupby("queue")["calls"].sum()
    assert totals.to_dict() == log()["queue"].value_counts().to_dict()


def test_the_hour_that_comes_twice_survives():
    night = pd.concat([rows("2026-10-25 00:30", [1, 2, 3]), rows("2026-10-25 01:00", [4, 5, 6])])
    assert calls(night, rows("2026-10-26", [7])) == [1, 2, 3, 4, 5, 6, 7]
    assert calls(rows("2026-10-25 01:00", [9, 9]), night) == [1, 2, 3, 4, 5, 6]
    assert calls(night, night.assign(calls=2 * night["calls"])) == [2, 4, 6, 8, 10, 12]


@pytest.mark.parametrize("coarse", [False, True])
def test_logs_that_are_cut_anywhere_lose_nothing_in_either_order(coarse):
    same_second = np.flatnonzero(log()["arrival"].diff() == pd.Timedelta(0))
    for cut in (40, 777, 1500, same_second[5]):
        first, second = log()[:cut], log()[cut:]
        for both in (joined(first, second, coarse), joined(second, first, coarse)):
            require_same(both.intervals(), counted(log()))


@pytest.mark.parametrize("coarse", [False, True])
@pytest.mark.parametrize(
    ("older", "newer"),
    [
        (slice(1500), slice(777, None)),
        (slice(777, None), slice(1500)),
        (slice(790), slice(777, None)),
        (slice(None), slice(777, 790)),
        (slice(777, 790), slice(None)),
    ],
)
def test_logs_that_overlap_count_each_call_once(older, newer, coarse):
    both = joined(log()[older], log()[newer], coarse)
    require_same(both.intervals(), counted(log()), COUNTS)
    waits = both.to_tables()["waits"]
    assert np.average(waits["wait"], weights=waits["calls"]) == approx(log()["wait"].mean(), 0.02)


def test_a_newer_log_leaves_the_days_that_it_does_not_have():
    outer = log()[log()["arrival"].dt.day != 6]
    require_same(joined(log(), outer).intervals(), counted(log()))


def test_two_logs_keep_their_agents_on_duty():
    team = log().assign(queue="Team")
    both, whole = joined(team[:1500], team[777:]), History.of(team)
    assert both.intervals()["rostered"].sum() == approx(whole.intervals()["rostered"].sum(), 0.005)


@pytest.mark.parametrize("minutes", [15, 30, 60])
def test_logs_and_reports_mix(minutes):
    report = counted(log(), minutes)
    report = report[report["start"] < "2026-01-06 13:15"]
    later = log()[log()["arrival"] >= "2026-01-06 10:40"]
    for both in (joined(report, later, coarse=True), joined(later, report, coarse=True)):
        table = both.intervals()
        assert (
            table.groupby("queue")["calls"].sum().to_dict()
            == log()["queue"].value_counts().to_dict()
        )
        assert not (table["seconds"] % 900).any()
        assert not table.duplicated(["start", "queue"]).any()


def test_a_log_without_outcomes_does_not_pass_for_one_without_abandons():
    blind = log()[log()["arrival"].dt.day == 7].assign(answered=False, abandoned=False, wait=np.nan)
    table = joined(log(), blind).intervals()
    assert (
        table["actual_abandonment"]
        .isna()
        .equals((table["start"].dt.day == 7) | (table["calls"] == 0))
    )
