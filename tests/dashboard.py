"""Open the dashboard's pages without a browser."""

from functools import cache, partial
from pathlib import Path
from unittest.mock import patch
from urllib.parse import parse_qsl, urlencode

import pandas as pd
from streamlit.testing.v1 import AppTest

from pages.ui import cards
from solver.fitting import fit_log
from solver.workspace.samples import sample_table

MAIN = Path(__file__).parents[1] / "pages" / "main.py"


def visit(link="", bare=False):
    """The app after a first visit to a link such as "risk?agents=40".

    Unless it is `bare`, a link with no keys is one of version 1.
    """
    page, _, query = link.lstrip("/").partition("?")
    app = AppTest.from_file(str(MAIN), default_timeout=120)
    if page:
        rerun(app)  # pages are known only once main.py has run
        app.switch_page(f"{page}/page.py")
        for key in ("page", "values", "workspace"):
            if key in app.session_state:
                del app.session_state[key]
        app.query_params.clear()
    query = query or "v=1" * (not bare)
    app.query_params.update(parse_qsl(query, keep_blank_values=True))
    return rerun(app)


@cache
def sample_fit():
    return fit_log(sample_table("log"))


def rerun(app_or_widget):
    """Run with every fold open, since AppTest cannot open one."""
    with patch.object(cards, "fold", partial(cards.fold, opened=True)):
        app = app_or_widget.run()
    assert not app.exception, "The page had a fault: see the captured log."
    return app


def words(app):
    """All the prose on the page, without Markdown's marks."""
    parts = (*app.markdown, *app.caption, *app.error, *app.warning, *app.info, *app.success)
    return " ".join(part.value for part in parts).translate(str.maketrans("", "", "*\\\u2060"))


def typed(app, key, text):
    """The app after typing in a setting's box."""
    return rerun(app.text_input(f"box {key}").set_value(str(text)))


def metrics(app):
    return {metric.label: metric.value for metric in app.metric}


def setting(app, key):
    """A key's text in the address bar."""
    value = app.query_params[key]
    return value[0] if isinstance(value, list) else value


def go(app, path):
    """The app after following the menu to another page."""
    return rerun(app.switch_page(f"{path}/page.py"))


def named(widgets, label):
    return next(each for each in widgets if each.label.replace("\\", "").startswith(label))


def click(app, label):
    return rerun(named(app.button, label).click())


def bring(app, content, name="mine.csv", kind="history", confirm=True):
    """The app after an upload of a table, some text or bytes, as a "history", "forecast" or
    "totals", or under Save or open as a "scenario". Any guesses are then confirmed."""
    if isinstance(content, pd.DataFrame):
        content = content.to_csv(index=False)
    key = "scenario file" if kind == "scenario" else f"file {kind}"
    box = next(box for box in app.file_uploader if box.key.startswith(key))
    data = content if isinstance(content, bytes) else content.encode()
    rerun(box.set_value((name, data, "text/csv")))
    guessed = any(button.label == "Read it this way" for button in app.button)
    return click(app, "Read it this way") if confirm and guessed else app


def show_team(app, name):
    return rerun(named(app.selectbox, "Team").set_value(name))


def workspace(app):
    return app.session_state["workspace"]


def link_of(app):
    return urlencode({key: setting(app, key) for key in app.query_params})


def table_with(app, column):
    return next(each.value for each in app.dataframe if column in each.value)
