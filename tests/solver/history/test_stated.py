"""What a report states about its own counting, and calls that it counts at their end."""

import io

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from solver import Refusal, forecast_calls
from solver.forecasting import as_one_queue, spread_totals
from solver.history.average_day import average_day
from solver.history.history import History
from tests.histories import Truth
from tests.solver.history.exports import export
from tests.solver.history.pasts import log, require_same, rows

AMAZON = {"actual_within": 60, "actual_definition": "short_abandons_met", "counted_at_end": True}
CENTRE = Truth(40)


def facts(history):
    return *history.terms, history.counted_at_end


def levels(first, calls=(10, 20), level=0.8, **columns):
    return rows(first, calls, actual_service_level=level, handle_time=300, **columns)


def ended(truth=CENTRE):
    return export(truth, 20, at_end=True).assign(counted_at_end=True)


def profile(table):
    calls = table["calls"].groupby(table["start"].dt.time).sum()
    return (calls / calls.sum()).to_dict()


def test_the_latest_service_level_says_what_the_terms_are():
    plain, amazon = History.of(levels("2026-03-02")), History.of(levels("2026-03-03", **AMAZON))
    assert facts(plain) == facts(History.of(log())) == (None, None, False)
    both = amazon.joined(plain).joined(History.of(rows("2026-03-04", [5]))).grouped({"T": ["A"]})
    assert facts(both) == (60, "short_abandons_met", True)
    assert facts(both.select(last="2026-03-02")) == (None, None, False)
    assert facts(both.joined(History.of(levels("2026-03-05")))) == (None, None, True)


def test_the_facts_of_each_row_survive_its_tables_and_its_intervals():
    history = History.of(levels("2026-03-02")).joined(History.of(levels("2026-03-03", **AMAZON)))
    assert History.of(history.intervals()) == history
    history = history.joined(History.of(log())).select(hours=(0.5, 12))
    texts = {name: table.to_csv(index=False) for name, table in history.to_tables().items()}
    again = History.from_tables({n: pd.read_csv(io.StringIO(text)) for n, text in texts.items()})
    assert again == history
    assert facts(again) == (60, "short_abandons_met", True)


@pytest.mark.parametrize("column", AMAZON)
def test_a_fact_that_cannot_be_is_refused(column):
    with pytest.raises(Refusal, match=column):
        History.of(levels("2026-03-02", **{column: "soon"}))
    reports = History.of(levels("2026-03-02", **AMAZON)).to_tables()["reports"]
    with pytest.raises(Refusal, match="damaged"):
        History.from_tables({"reports": reports.assign(**{column: "soon"})})


def test_a_team_s_service_level_does_not_mix_thresholds():
    large = levels("2026-03-02", [30], 0.9, actual_within=60)
    small = levels("2026-03-02", [10], 0.5, actual_within=20, queue="B")
    team = History.of(pd.concat([large, small])).grouped({"T": ["A", "B"]})
    found = team.intervals().loc[0, ["calls", "actual_service_level", "actual_within"]]
    assert found.tolist() == approx([40, 0.9, 60])


@pytest.mark.parametrize("handle_time", [240, 600])
def test_calls_move_back_to_their_arrival_and_each_day_keeps_its_whole_calls(handle_time):
    truth = Truth(40, handle_time=handle_time)
    history = History.of(ended(truth))
    day = average_day(history)
    assert profile(day) == approx(profile(export(truth, 20)), rel=0.05)
    assert day["handle_time"].tolist() == approx([handle_time] * 20, rel=0.1)
    assert history.by_arrival.days.equals(history.days)
    assert not (history.by_arrival.intervals()["calls"] % 1).any()
    require_same(history.intervals(), ended(truth))


def test_hours_that_a_filter_cuts_are_no_opening_and_no_closing():
    found = average_day(History.of(ended()).select(hours=(10, 14)))
    expected = average_day(History.of(export(CENTRE, 20)).select(hours=(10, 14)))
    assert found["calls"].tolist() == approx(expected["calls"].tolist(), rel=0.03)


def test_steady_calls_stay_steady_over_midnight_and_around_a_blank():
    table = rows("2026-03-02", [100] * 144, handle_time=300, counted_at_end=True)
    table.loc[60, "calls"] = np.nan
    moved = History.of(table).by_arrival.intervals()["calls"]
    assert moved[48:].tolist() == approx(table["calls"][48:].tolist(), abs=1, nan_ok=True)


def test_forecasts_and_spread_totals_follow_the_arrivals_and_say_so():
    week = pd.DataFrame({"start": ["2026-02-02"], "days": [7], "calls": [7000]})
    for make in (
        lambda table: forecast_calls(table, 7),
        lambda table: forecast_calls(as_one_queue(table), 7),
        lambda table: spread_totals(week, table),
    ):
        found, expected = make(ended()), make(export(CENTRE, 20))
        assert profile(found.table) == approx(profile(expected.table), rel=0.05)
        assert "moved back" in " ".join(found.notes)
        assert "moved back" not in " ".join(expected.notes)
