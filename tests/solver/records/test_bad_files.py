"""Files past a limit, and fuzzed ones: the only outcomes are a table or a message of ours."""

import traceback
import tracemalloc
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from solver import Question, Refusal, TooLarge, limits, read_calls, read_intervals
from solver.records import read_history, read_totals
from tests.solver.records.files import text
from tests.solver.records.test_calls import FILES, enter, event
from tests.solver.records.test_grids import TIMED
from tests.solver.records.test_intervals import LAYOUTS
from tests.solver.records.test_legs import VENDORS
from tests.solver.records.test_samples import FOLDER
from tests.solver.records.test_saving import FORMS

TOO_LARGE = {
    "rows": lambda: b"Time,Calls\n" + b"9:00,1\n" * (limits.FILE_ROWS + 1),
    "cells": lambda: b"Time,Calls\n" + (b"," * 99 + b"\n") * (limits.FILE_CELLS // 100 + 1),
    "bytes in one row": lambda: b"Time,Calls\n" + b"9" * 2 * limits.FILE_ROW_BYTES,
    "columns": lambda: b"Time,Calls" + b",x" * limits.FILE_COLUMNS + b"\n9:00,1",
    "queues": lambda: text(
        "Time,Calls,Queue", *(f"9:00,1,q{n}" for n in range(limits.FILE_QUEUES + 2))
    ),
}


def peak_until_refused(data, what):
    """The bytes of memory that it takes to find too much of `what` in a file."""
    tracemalloc.start()
    try:
        with pytest.raises(TooLarge, match=f"{what}.*the limit is"):
            read_intervals(data)
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize("what", TOO_LARGE)
def test_a_file_past_a_limit_is_refused_before_it_takes_memory(what):
    assert peak_until_refused(TOO_LARGE[what](), what) < 20 * 2**20


def test_a_file_of_too_many_bytes_is_refused(tmp_path):
    with open(tmp_path / "log.csv", "wb") as file:
        file.truncate(limits.FILE_BYTES + 1)
    for source in (tmp_path / "log.csv", bytes(limits.FILE_BYTES + 1)):
        with pytest.raises(TooLarge, match="the limit is 100 MB"):
            read_calls(source)


def read_or_explain(reader, data, choice=0):
    """Read as a page would, answering each question, and check what comes out."""
    answers = {}
    for _ in range(30):
        try:
            return check(reader(data, **answers).table)
        except Question as question:
            options = list(question.options)
            following = question.answered(options[choice % len(options)], answers)
            assert following != answers, "The same question came again."
            answers = following
        except Refusal as error:
            raised = traceback.extract_tb(error.__traceback__)[-1]
            if "solver" in Path(raised.filename).parts and raised.line.startswith("raise"):
                return None
            raise
    return None


def check(table):
    amounts = table.select_dtypes("float").to_numpy()
    assert len(table)
    assert not (np.isinf(amounts) | (amounts < 0)).any()
    assert table.iloc[:, 0].dt.year.between(1969, 2102).all()
    assert (table["queue"].str.len() > 0).all()
    if "seconds" in table:
        assert (table["seconds"] > 0).all()
    elif "days" in table:
        assert table["days"].between(1, 31).all()
        assert table["calls"].notna().all()
    else:
        assert not (table["abandoned"] & table["answered"]).any()


PIECES = st.sampled_from(
    [
        *(piece.encode() for piece in "\n\r\t,;|\"' -:./0é１%Z"),
        *b"1.250 1,250 1e999 99999999999999999999 24:00 3:05 03/04 29Feb PM +14:00 Total".split(),
        *b"Calls Time Date Hour Queue Wait End Length (min) Answered NaN Mon CONNECT".split(),
        *(b"", b"\x00", b"\xff", b"sep=;\n", b"2026-10-25 02:00", b"0.5", b"46094"),
    ]
) | st.binary(max_size=4)


@st.composite
def damaged(draw, originals):
    data = draw(st.sampled_from(originals))
    for _ in range(draw(st.integers(1, 4))):
        at, size = draw(st.integers(0, len(data))), draw(st.sampled_from([0, 1, 2, 5, 20]))
        if size and draw(st.booleans()):
            data = data.replace(data[at : at + size] or b",", draw(PIECES))
        else:
            data = data[:at] + draw(PIECES) + data[at + size :]
    return data


def texts(files):
    return [data for data in files.values() if not data.startswith(b"PK")]


EVENTS = text(
    enter(0, 1),
    enter(1, 2),
    event(9, 1, "CONNECT", 9),
    event(31, 2, "ABANDON", 1, 1, 30),
    event(109, 1, "COMPLETEAGENT", 9, 100, 1),
)
CHOICES = st.integers(0, 5)
REPORTS, LOGS = (
    [path.read_bytes() for path in sorted(FOLDER.glob(names))]
    for names in ("intervals*.csv", "log*")
)


@pytest.mark.slow
@given(
    damaged(texts(LAYOUTS) * 4 + texts(FORMS) + texts(TIMED) * 3 + REPORTS * 3)
    | st.lists(PIECES).map(b"".join),
    CHOICES,
)
def test_any_text_gives_intervals_or_a_cause(data, choice):
    read_or_explain(read_intervals, data, choice)


@given(damaged(texts(FILES) + texts(VENDORS) + LOGS), CHOICES)
def test_any_text_gives_calls_or_a_cause(data, choice):
    read_or_explain(read_calls, data, choice)


@given(damaged([EVENTS]))
def test_any_queue_log_gives_calls_or_a_cause(data):
    read_or_explain(read_calls, data)


@given(damaged([*texts(LAYOUTS), *REPORTS, *texts(FILES), *LOGS, EVENTS]), CHOICES)
def test_any_text_gives_a_history_or_a_cause(data, choice):
    read_or_explain(read_history, data, choice)


TOTALS = [
    (FOLDER / "daily-totals.csv").read_bytes(),
    text(
        "Week ending,Queue,Calls,AHT (s)", "15/03/2026,Sales,24000,240", "22/03/2026,Sales,9,4:10"
    ),
    text("Month;Calls", "March 2026;1.250", "April 2026;980", "Total;2.230"),
    text("Year,Month,Calls", "2026,Feb,100", "2026,Mar,120"),
    text("Date,Calls", "2026-03,100", "2026-04,", "2026-05,0"),
]


@pytest.mark.parametrize("data", TOTALS)
def test_the_totals_to_damage_are_sound(data):
    check(read_totals(data).table)


@given(damaged(TOTALS) | st.lists(PIECES).map(b"".join), CHOICES)
def test_any_text_gives_totals_or_a_cause(data, choice):
    read_or_explain(read_totals, data, choice)
