"""Small files in the shapes of real exports and planners' sheets, with their right results."""

import os
from pathlib import Path

import pytest

from solver import Refusal, read_calls
from solver.records import read_history
from tests.solver.records.files import asked
from tests.solver.records.samples import EXPECTED, FOLDER, OPTIONS, reader_of

DATA = os.environ.get("HOLDTIME_DATA")
real = pytest.mark.skipif(not DATA, reason="HOLDTIME_DATA does not name the real centres' folder")
FIGURES = {
    "rows": len,
    "calls": lambda table: table["calls"].sum(),
    "abandoned": lambda table: table["abandoned"].sum(),
    "rostered": lambda table: table["rostered"].sum(),
    "mean_wait": lambda table: table["wait"].mean(),
    "mean_handle_time": lambda table: table["handle_time"].mean(),
    "queues": lambda table: table["queue"].nunique(),
    "last_start": lambda table: f"{table['start'].max():%Y-%m-%d %H:%M}",
}


@pytest.mark.parametrize("name", EXPECTED)
def test_a_sample_gives_its_figures_or_says_what_to_bring(name):
    expected = {key: value for key, value in EXPECTED[name].items() if key not in ("why", "reader")}
    reader, answers = reader_of(name), {}
    if "message_has" in expected:
        with pytest.raises(Refusal, match=expected["message_has"]):
            reader(FOLDER / name)
        return
    if name in OPTIONS:
        answers = asked(reader, FOLDER / name).answered(OPTIONS[name], {})
    table = reader(FOLDER / name, **answers).table
    assert {key: FIGURES[key](table) for key in expected} == pytest.approx(expected, abs=1e-3)


@real
def test_a_real_centre_s_agents_are_free_at_the_transfer():
    log = Path(DATA) / "vanad-2014-09.csv"
    assert read_calls(log).totals.handle_time == pytest.approx(258.86, abs=0.01)
    assert "Check the handle time" in read_calls(log, columns={"transfer_time": None}).guesses[0]


@real
def test_the_real_centres_reports_and_the_bank_s_log_are_confirmed():
    files = [*Path(DATA).glob("*-half-hours.csv"), Path(DATA) / "bank-1999-02.txt"]
    assert [read_history(file).guesses for file in files] == [()] * 4
