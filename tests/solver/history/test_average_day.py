import numpy as np
import pandas as pd
import pytest
from pytest import approx

from solver.fitting import fit_log
from solver.history.average_day import average_day
from solver.history.history import History
from tests.solver.history.pasts import counted, log, rows


def day_of(*tables):
    return average_day(History.of(pd.concat(tables)))


def test_one_day_is_its_own_average():
    table = rows("2026-03-02 09:00", [3, 40, 7], minutes=15, handle_time=[100.0, 200, 300])
    pd.testing.assert_frame_equal(day_of(table), table, check_like=True)


def test_a_night_is_its_own_average_on_its_first_day():
    day = day_of(rows("2026-03-02 23:00", [1, 2, 3, 4]))
    assert day["calls"].tolist() == [3, 4, 1, 2]
    assert set(day["start"].dt.day) == {2}


def test_missing_counts_and_closures_are_not_zeros_and_closed_times_have_no_row():
    day = day_of(
        rows("2026-03-02 08:30", [0, 40, 60, 80]),
        rows("2026-03-03 08:30", [0, np.nan, 40]),
        rows("2026-03-04 08:30", [0, 0, 0, 0]),
        rows("2026-03-05 08:30", [0, 20, 50, 0]),
    )
    assert day["start"].dt.strftime("%d %H:%M").tolist() == ["02 09:00", "02 09:30", "02 10:00"]
    assert day["calls"].tolist() == [30, 50, 80]


def test_a_queue_without_calls_has_no_rows():
    day = day_of(rows("2026-03-02", [5]), rows("2026-03-04", [0], queue="B"))
    assert day["queue"].tolist() == ["A"]


@pytest.mark.parametrize("form", [lambda calls: calls, counted], ids=["log", "report"])
def test_each_queue_s_day_has_its_mean_calls_even_if_it_has_few(form):
    calls = log().assign(queue=log()["queue"].mask(log().index % 150 == 75, "Rare"))
    totals = average_day(History.of(form(calls))).groupby("queue")["calls"].sum()
    assert totals.to_dict() == approx((calls["queue"].value_counts() / 3).to_dict())


def test_a_log_s_average_day_is_that_of_its_fit():
    calls = log().assign(queue="Team")
    found = average_day(History.of(calls, coarse=True))
    pd.testing.assert_frame_equal(found, fit_log(calls).average_day, check_dtype=False)


def test_a_log_of_one_call_has_an_average_day():
    assert average_day(History.of(log()[:1]))["calls"].tolist() == [1]
