"""A centre's file opens whole, holds no single call, and is refused clearly if it is damaged."""

import io
import json
import zipfile
from contextlib import suppress
from datetime import date
from functools import cache
from pathlib import Path

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from solver import Break, Refusal, Shift, Workspace, limits, patience
from solver.simulation import simulate_log
from solver.workspace import samples
from tests.solver.workspace.test_workspace import CALLS, REPORT

STORED = Path(__file__).with_name("version_1.holdtime")
ODD = '=NA, "007"\n'


@cache
def whole_centre():
    """Something in every part of a workspace."""
    log = simulate_log(samples.LOG_CENTRE, days=1, seed=3)[:300].assign(queue="007")
    totals = pd.DataFrame({"start": [pd.Timestamp("2026-03-02")], "days": 7, "calls": 900.0})
    kind = Shift("Early (a)", "4:00", ("8:00", "9:00"), breaks=[Break("0:15", ("1:30", "2:30"))])
    centre = (
        Workspace()
        .with_intervals(CALLS[:4].assign(rostered=[1, None, 2.5, 3]), "mine.csv")
        .with_totals(totals.assign(handle_time=float("nan"), queue="NA"), "totals.csv")
        .with_report(log, "log.csv")
        .with_report(pd.concat([REPORT, CALLS.assign(queue=ODD)]), "report.csv")
        .with_team(ODD, [ODD, "007"])
        .with_settings(skipped=(date(2026, 1, 7),), special=((date(2026, 2, 3), 1.2),), weeks=1)
        .with_settings("Sales", service_level=None, max_abandon=0.05, shifts=(kind,))
        .with_settings("Sales", patience=patience.weibull(0.8, 400), days_each=None)
    )
    first = centre.demand.of("Sales").index[:1]
    return centre.with_cells({"calls": pd.Series(7.5, first), "rostered": pd.Series(3, first)})


def members(data):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def archived(contents):
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in contents.items():
            archive.writestr(name, content)
    return file.getvalue()


def with_index(**changes):
    contents = members(STORED.read_bytes())
    index = json.loads(contents["centre.json"]) | changes
    return archived(contents | {"centre.json": json.dumps(index)})


@pytest.mark.parametrize("make", [Workspace, whole_centre])
def test_a_centre_opens_whole_and_is_written_alike(make, tmp_path):
    (path := tmp_path / "centre").write_bytes(data := make().to_bytes())
    assert Workspace.open(path) == Workspace.open(str(path)) == Workspace.open(data) == make()
    assert Workspace.open(data).to_bytes() == data


def test_it_plans_the_same_once_it_is_opened():
    opened = Workspace.open(whole_centre().to_bytes())
    pd.testing.assert_frame_equal(opened.plan(7), whole_centre().plan(7))


def test_a_file_of_version_1_still_opens_with_all_that_it_held():
    """That file is never made again: it stands for those that users have."""
    centre = Workspace.open(STORED)
    assert [report.name for report in centre.reports] == ["log.csv", "report.csv"]
    assert centre.history["calls"].sum() == 300 + 2 * REPORT["calls"].sum()
    assert centre.pools[0].queues == (ODD, "007")
    assert centre.centre.special == ((date(2026, 2, 3), 1.2),)
    assert centre.given_totals.rows.table["calls"].tolist() == [900]
    assert centre.given_intervals.rows.table["rostered"].sum() == 6.5
    basis = centre.basis("Sales")
    assert (basis.targets.service_level, basis.targets.max_abandon) == (None, 0.05)
    assert basis.values.patience == patience.weibull(0.8, 400)
    assert basis.settings.shifts[0].name == "Early (a)"
    assert centre.demand.of("Sales")[["calls", "rostered"]].iloc[0].tolist() == [7.5, 3]


def test_of_a_log_only_counts_are_kept():
    """Two logs whose calls differ, but add up alike, give the same file."""
    minute = pd.Timestamp("2026-03-02 09:10")

    def log(seconds, waits):
        arrival = minute + pd.to_timedelta([-599, *seconds, 1199], "s")
        calls = {"arrival": arrival, "wait": [0, *waits, 0], "abandoned": False, "agent": 1.0}
        return pd.DataFrame(calls).assign(handle_time=5.0, caller="0123456789")

    one, other = (
        Workspace().with_report(log(*each)).to_bytes()
        for each in (([3, 31], [4, 9]), ([17, 47], [4, 9]))
    )
    assert one == other
    assert not any(b"0123456789" in content for content in members(one).values())


def test_no_name_is_in_a_table_where_a_spreadsheet_could_run_it():
    tables = members(whole_centre().to_bytes())
    del tables["centre.json"]
    assert not any(b"=NA" in content for content in tables.values())


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (lambda: b"Start,Calls\n", "not a centre's file"),
        (lambda: STORED.read_bytes()[:-200], "damaged"),
        (lambda: with_index(version=2), "later Holdtime"),
        (lambda: with_index(usual_team={"floor": "7"}), "“floor” cannot be used"),
        (lambda: with_index(usual_team={"floor": None}), "“floor” cannot be used"),
        (lambda: with_index(pools={"A": ["a", "b"], "B": ["b", "c"]}), "in two teams"),
    ],
)
def test_a_file_that_cannot_be_opened_says_why(data, words):
    with pytest.raises(Refusal, match=words):
        Workspace.open(data())


def test_a_file_that_unpacks_to_too_much_is_refused_unread(monkeypatch):
    monkeypatch.setattr(limits, "CENTRE_BYTES", 10_000)
    with pytest.raises(Refusal, match="Too many bytes"):
        Workspace.open(STORED)


@pytest.mark.slow
@given(st.data())
def test_a_file_with_any_one_change_is_refused_or_has_a_forecast(data):
    contents = members(STORED.read_bytes())
    name = data.draw(st.sampled_from(list(contents)))
    at = data.draw(st.integers(0, len(contents[name]) - 1))
    patch = data.draw(st.sampled_from([b"", b"-", b"9e99", b",", b"\n", b'"', b"x", b"null"]))
    contents[name] = contents[name][:at] + patch + contents[name][at + 1 :]
    with suppress(Refusal):
        assert Workspace.open(archived(contents)).demand.calls > 0
