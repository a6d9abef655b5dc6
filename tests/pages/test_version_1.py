"""What users stored with version 1 opens whole, with the same results."""

import json
from pathlib import Path

import pytest

from solver import Scenario
from solver.scenario import Link
from tests.dashboard import metrics, setting, table_with, visit, words

CORPUS = json.loads(Path(__file__).with_name("version_1.json").read_text())


def opened(link, case):
    """Each figure is checked where it stands: in a sentence, under a tile's label, or in a cell."""
    app = visit(link)
    assert not [*app.warning, *app.error]
    assert case["shows"] or case["tiles"]
    assert [phrase for phrase in case["shows"] if phrase not in words(app)] == []
    assert {label: metrics(app).get(label) for label in case["tiles"]} == case["tiles"]
    for row, column, value in case.get("cells", ()):
        table = table_with(app, column)
        assert round(table.set_index(table.columns[0]).loc[row, column], 1) == value
    return app


@pytest.mark.slow
@pytest.mark.parametrize("case", CORPUS["links"], ids=lambda case: case["link"][:40])
def test_a_stored_link_opens_with_its_settings_and_results(case):
    app = opened(case["link"], case)
    assert {key: setting(app, key) for key in case["settings"]} == case["settings"]


@pytest.mark.slow
@pytest.mark.parametrize("case", CORPUS["files"])
def test_a_stored_scenario_file_opens_with_its_results(case):
    opened(Link.from_file(json.dumps(case["file"]).encode()).url(), case)


@pytest.mark.parametrize("case", CORPUS["links"], ids=lambda case: case["link"][:40])
def test_a_stored_link_opens_in_python_and_is_written_back_alike(case):
    texts = Link.parse(Scenario.from_link(case["link"]).to_link()).texts
    assert {key: texts[key] for key in case["settings"]} == case["settings"]
