"""The upload panel: its totals, its notes and its questions."""

from pathlib import Path

import pytest
from streamlit.testing.v1 import AppTest

from pages.ui.uploads import Upload
from tests.dashboard import rerun, words

FILES = Path(__file__).parents[1] / "files"


def panel(reader):
    import streamlit as st

    import solver
    from pages.ui import uploads

    st.session_state["page"] = "day"
    places = st.container(), st.container()
    uploads.follow("file", getattr(solver, reader), lambda workspace, *_: workspace, *places)


def upload(reader, data):
    app = AppTest.from_function(panel, args=(reader,), default_timeout=60)
    app.session_state["upload file"] = Upload("mine.csv", data)
    return rerun(app)


@pytest.mark.parametrize(
    ("reader", "name", "totals"),
    [
        ("read_calls", "log-3cx-legs", "4 calls, 1 abandoned, mean handle time 180 s, 1 day."),
        ("read_intervals", "intervals-days-across", "345 calls, 3 days."),
    ],
)
def test_an_upload_shows_the_totals_that_it_has(reader, name, totals):
    assert totals in words(upload(reader, (FILES / f"{name}.csv").read_bytes()))


def test_an_unused_header_is_shown_as_plain_text():
    app = upload("read_intervals", b"Time,Calls,[a](b)\n9:00,1,2\n9:30,1,2\n")
    assert "Not used: [a](b)." in words(app)
    assert not any("[a](b)" in caption.value for caption in app.caption)


def test_a_grid_of_queues_is_asked_about_and_the_answer_can_be_changed():
    app = upload("read_intervals", b"Time,North,South\n9:00,1,20\n9:30,2,30\n")
    assert "53 calls" in words(rerun(app.radio[0].set_value("Each is a queue")))
    assert "50 calls" in words(rerun(app.radio[0].set_value("South")))


def test_only_times_with_an_offset_are_offered_a_time_zone():
    for zone, offered in (("Z", True), ("", False)):
        data = f"Start,Calls\n2026-03-13T09:00{zone},1\n2026-03-13T09:30{zone},2\n".encode()
        labels = [box.label for box in upload("read_intervals", data).selectbox]
        assert ("Time zone" in labels) == offered
