import io
from datetime import date

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from solver import Refusal, Targets
from solver.fitting import select_calls
from solver.history.history import History
from tests.solver.history.pasts import counted, log, require_same, rows


def mixed():
    report = rows("2025-12-01 09:00", [3, np.nan, 7.5], queue="7", rostered=4, actual_asa=1 / 3)
    both = History.of(report).joined(History.of(log(), coarse=True))
    return both.grouped({"7": ["7"], "Team": ["A", "B"]})


@pytest.mark.parametrize("coarse", [False, True])
@pytest.mark.parametrize("within", [0, 20, 47])
def test_a_log_s_summary_gives_the_report_that_counting_does(coarse, within):
    found = History.of(log(), coarse=coarse).intervals(Targets(within=within))
    require_same(found, counted(log(), within=within))


def test_a_history_says_what_it_holds():
    logged, reported = History.of(log()), History.of(rows("2026-03-02 23:30", [4, 5, np.nan]))
    assert (logged.queues, logged.calls) == (("A", "B", "C"), len(log()))
    assert logged.days.to_dict() == log().groupby(log()["arrival"].dt.normalize()).size().to_dict()
    assert (logged.is_log, logged.has_staffing, logged.has_handle_times) == (True, True, True)
    assert reported.days.tolist() == [4, 5]
    assert (reported.is_log, reported.has_staffing, reported.has_handle_times) == (False,) * 3


def test_histories_are_equal_by_content_and_no_table_can_change_one():
    table = counted(log())
    history = History.of(table)
    assert {history: 1}[History.of(table[::-1])] == 1
    table.loc[0, "calls"] += 1
    assert History.of(table) != history
    for given in (history.intervals(), history.to_tables()["reports"]):
        given.loc[0, "calls"] = 1e6
    require_same(history.intervals(), counted(log()))


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        ("report.csv", "must be a table"),
        (rows("2026-03-02", []), "no calls"),
        (rows("2026-03-02", [0, np.nan]), "no calls"),
        (rows("2026-03-02", [-1]), '"calls"'),
        (rows("2026-03-02", [1]).assign(seconds=np.nan), "needs a length"),
        (rows("2026-03-02", [1]).assign(start="soon"), '"start"'),
        (rows("2026-03-02", [1], actual_abandonment=5), "from 0 to 1"),
        (log()[:0], "no calls"),
        (log().assign(wait=-1), "wait"),
    ],
)
def test_an_unusable_table_is_refused(table, cause):
    with pytest.raises(Refusal, match=cause):
        History.of(table)


@pytest.mark.parametrize("table", [log(), counted(log())], ids=["log", "report"])
@pytest.mark.parametrize("hours", [(9.5, 12), (17, 9)])
def test_filters_keep_what_they_keep_of_the_table(table, hours):
    found = History.of(table).select(weekdays=[0, 2], hours=hours)
    require_same(found.intervals(), counted(select_calls(log(), weekdays=[0, 2], hours=hours)))


def test_dates_can_be_left_out_until_nothing_is_left():
    history = History.of(log())
    assert history.select(first=date(2026, 1, 6), skipped=["2026-01-07"]).days.index.day == [6]
    assert history.select(last=date(2026, 1, 5), skipped=[date(2026, 1, 5)]) is None
    assert history.select() == history


def test_a_coarse_summary_has_no_agent_and_nothing_finer_than_a_minute_or_a_second():
    tables = History.of(log().assign(wait=log()["wait"] + 0.25), coarse=True).to_tables()
    assert not (tables["arrivals"]["second"] % 60).any()
    assert not (tables["waits"]["wait"] % 1).any()
    renamed = log().assign(wait=log()["wait"] + 0.25, agent=100 - log()["agent"])
    assert History.of(renamed, coarse=True) == History.from_tables(tables)


@pytest.mark.parametrize("make", [mixed, lambda: History.of(log().drop(columns="agent"))])
def test_the_tables_give_the_history_back_even_through_csv(make):
    history = make()
    texts = {name: table.to_csv(index=False) for name, table in history.to_tables().items()}
    tables = {name: pd.read_csv(io.StringIO(text)) for name, text in texts.items()}
    floats = {n: t.astype(dict.fromkeys(t.select_dtypes(int), float)) for n, t in tables.items()}
    for stored in (history.to_tables(), tables, floats):
        again = History.from_tables(stored)
        assert again == history
        pd.testing.assert_frame_equal(again.intervals(), history.intervals())


def test_any_missing_table_or_column_and_any_absurd_cell_is_refused():
    tables = mixed().to_tables()
    for name, table in tables.items():
        damaged = [None, *(table.drop(columns=column) for column in table)]
        for column in table:
            wrong = [None] if column in ("queue", "other") else [-1, np.inf, 1e300, "many"]
            damaged += [table.assign(**{column: value}) for value in wrong]
        for each in damaged:
            with pytest.raises(Refusal, match="damaged"):
                History.from_tables(tables | {name: each})


@pytest.mark.parametrize(
    ("name", "change"),
    [
        ("reports", lambda table: pd.concat([table, table])),
        ("periods", lambda table: table[:-1]),
        ("periods", lambda table: table.assign(seconds=0)),
        ("periods", lambda table: table.assign(handled=0)),
        ("arrivals", lambda table: table.assign(second=3000)),
        ("waits", lambda table: table[1:]),
    ],
)
def test_tables_that_contradict_each_other_are_refused(name, change):
    tables = mixed().to_tables()
    with pytest.raises(Refusal, match="damaged"):
        History.from_tables(tables | {name: change(tables[name])})


@pytest.mark.slow
def test_a_million_calls_are_summarised_without_losing_one():
    random, count = np.random.default_rng(0), 1_000_000
    seconds = np.sort(random.integers(0, 365 * 86_400, count))
    columns = {
        "arrival": pd.Timestamp("2025-01-01") + pd.to_timedelta(seconds, "s"),
        "wait": random.exponential(20, count),
        "abandoned": random.random(count) < 0.05,
        "handle_time": random.exponential(200, count),
        "queue": random.integers(10, size=count),
        "agent": np.arange(count) % 40,
    }
    history = History.of(pd.DataFrame(columns), coarse=True)
    assert history.intervals()["calls"].sum() == approx(count)
