import pytest

from pages.ui import sidebar
from solver import arrivals, patience
from solver.scenario import LAWS, PATTERNS, SHARED
from tests.dashboard import click, metrics, rerun, setting, typed, visit, words


def test_every_constructor_of_the_library_is_on_offer():
    assert {"Arrivals", *PATTERNS} == set(arrivals.__all__)
    assert {"Patience", *LAWS} == set(patience.__all__)


@pytest.mark.slow
def test_changing_the_law_keeps_the_mean_patience():
    app = visit("?patience=weibull:1,90")
    for kind in LAWS:
        app = rerun(app.selectbox("select patience").select(kind))
        law = SHARED["patience"].read(setting(app, "patience"))
        assert (law.kind, list(app.error)) == (kind, [])
        assert kind == "infinite" or law.mean == pytest.approx(90)


def test_changing_the_pattern_keeps_the_load():
    app = visit()
    for kind in PATTERNS:
        app = rerun(app.selectbox("select arrivals").select(kind))
        assert setting(app, "arrivals").startswith(kind)
        assert "40.0 Erlangs, 91% of capacity" in words(app)
        assert not app.error


def test_the_slider_and_its_box_move_together_at_any_size():
    app = rerun(visit().slider("slider agents").set_value(5))
    assert (app.text_input("box agents").value, app.slider("slider agents").max) == ("5", 10)
    app = typed(app, "agents", 5000)
    assert (app.slider("slider agents").value, app.slider("slider agents").max) == (5000, 10_000)
    app = rerun(app.slider("slider surges 1").set_value(7.0))
    assert setting(app, "arrivals") == "surges:1.6,0.07,600"


def test_a_law_that_the_sliders_cannot_express_is_kept_as_text():
    law = "hyperexponential:(0.2,0.3,0.5),(5,50,500)"
    app = visit(f"?patience={law}")
    assert (app.text_area[0].value, setting(app, "patience")) == (law, law)


def test_a_bad_matrix_gets_a_message_and_stays_in_its_form():
    app = rerun(visit().selectbox("select arrivals").select("from_matrices"))
    assert metrics(app)["Service level"] == "79.0%"
    app.text_area[0].set_value("-1 0.5\n0.5 -1")
    app = click(app, "Apply")
    assert "Row 1 of C + D must add up to 0" in words(app)
    assert (app.text_area[0].value, metrics(app)) == ("-1 0.5\n0.5 -1", {})
    app.text_area[1].set_value("0.5 0\n0\t0.5")
    app = click(app, "Apply")
    assert (setting(app, "calls"), list(app.error)) == ("1800", [])


@pytest.mark.parametrize("title", sidebar.examples())
def test_every_example_is_whole_and_opens_on_the_first_three_pages(title):
    texts = (link := sidebar.examples()[title][0]).texts
    assert set(texts) == {"v", *SHARED} - {"per", "assumed", *sidebar.RESET}
    app = visit(link.url())
    for page in ("waits/page.py", "staffing/page.py", "risk/page.py"):
        app = rerun(app.switch_page(page))
        assert app.get("plotly_chart")
        assert not [*app.error, *app.warning]
        assert setting(app, "calls") == texts["calls"]
