"""The upload panel: its totals, its notes and its questions."""

import json
from pathlib import Path

import pytest
from streamlit.testing.v1 import AppTest

from pages.ui.upload import Upload
from solver import Workspace
from tests.dashboard import bring, click, named, rerun, visit, words, workspace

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
    assert "“[a](b)” is not used" in words(app)
    assert not any("[a](b)" in each.value for each in (*app.caption, *app.warning))


def test_a_grid_of_queues_is_asked_about_and_the_answer_can_be_changed():
    app = upload("read_intervals", b"Time,North,South\n9:00,1,20\n9:30,2,30\n")
    assert "53 calls" in words(rerun(app.radio[0].set_value("Each is a queue")))
    assert "50 calls" in words(rerun(app.radio[0].set_value("South")))


def test_only_times_with_an_offset_are_offered_a_time_zone():
    for zone, offered in (("Z", True), ("", False)):
        data = f"Start,Calls\n2026-03-13T09:00{zone},1\n2026-03-13T09:30{zone},2\n".encode()
        labels = [box.label for box in upload("read_intervals", data).selectbox]
        assert ("Time zone" in labels) == offered


def week(monday, calls):
    """A home-made report, in which "Puhelut" has the calls and the handle time is in minutes."""
    rows = [
        f"2026-03-{monday + day:02} 09:{m},3,{calls},4" for day in range(5) for m in ("00", "30")
    ]
    return "\n".join(["Start,Calls Leeds,Puhelut,AHT", *rows])


def roles_and_rows(app):
    """The first table of the page, under the labels that the browser gives its columns."""
    labels = [
        each["label"]
        for each in json.loads(app.dataframe[0].proto.columns).values()
        if "label" in each
    ]
    return labels, app.dataframe[0].value.to_numpy().tolist()


def test_a_guess_is_shown_with_the_file_s_rows_and_is_not_used_until_it_is_confirmed():
    app = bring(visit("fit", bare=True), week(2, 50), confirm=False)
    rerun(app.radio[0].set_value("Minutes"))
    assert "“Calls Leeds” was taken as “Calls offered”" in words(app)
    assert "mine.csv is not in use" in words(app)
    assert "30 calls" in words(app)
    labels, rows = roles_and_rows(app)
    assert dict(zip(rows[0], labels, strict=True))["Calls Leeds"] == "Calls offered"
    assert dict(zip(rows[0], labels, strict=True))["Puhelut"] == "Not used"
    assert dict(zip(rows[0], rows[1], strict=True))["Puhelut"] == "50"
    assert not workspace(app).reports
    assert not app.metric
    assert workspace(click(app, "Read it this way")).history["calls"].sum() == 30


def test_next_week_s_file_of_the_same_shape_asks_nothing_even_in_a_reopened_centre():
    app = bring(visit("fit", bare=True), week(2, 50), confirm=False)
    rerun(app.radio[0].set_value("Minutes"))
    rerun(named(app.selectbox, "Calls offered").set_value("Puhelut"))
    saved = workspace(click(app, "Read it this way")).to_bytes()
    app = bring(bring(visit("fit", bare=True), saved, kind="scenario"), week(9, 70), confirm=False)
    assert "mine.csv is in use" in words(app)
    assert not app.radio
    history = workspace(app).history
    assert (history["calls"].sum(), set(history["handle_time"])) == (1200, {240})
    assert Workspace.open(saved).answers == workspace(app).answers


def test_a_confirmed_file_is_used_at_once_and_heads_the_page_until_it_is_seen():
    app = bring(
        visit("fit", bare=True), (FILES / "intervals-avaya-raw.csv").read_bytes(), confirm=False
    )
    assert "mine.csv is in use" in words(app)
    assert workspace(app).reports
    assert "mine.csv is in use" not in words(click(app, "Looks right"))
    assert named(app.expander, "How mine.csv was read")
