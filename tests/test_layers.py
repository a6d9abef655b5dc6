"""The library and the pages keep to their layers."""

import ast
import importlib
import logging
from pathlib import Path

import pytest

from pages.ui import cache
from solver.reports import staffing
from tests.dashboard import visit

ROOT = Path(__file__).parents[1]
METHODS = {"fluid", "multi_regime", "simulation"}


def trees(folder):
    for path in sorted((ROOT / folder).rglob("*.py")):
        yield path.relative_to(ROOT), ast.parse(path.read_text("utf-8"))


def imports(folder):
    """Each imported name with its file, its module's whole path, and whether that was relative."""
    for path, tree in trees(folder):
        for node in ast.walk(tree):
            if isinstance(node, ast.Import):
                yield from ((path, each.name.split("."), None, False) for each in node.names)
            elif isinstance(node, ast.ImportFrom):
                module = [*path.parts[: -node.level or 0], *(node.module or "").split(".")]
                for each in node.names:
                    yield path, list(filter(None, module)), each.name, bool(node.level)


def test_pages_use_only_the_library_s_public_names():
    used = [(module, name) for _, module, name, _ in imports("pages") if module[0] == "solver"]
    assert len(used) > 50
    for module, name in used:
        package = importlib.import_module(".".join(module))
        assert hasattr(package, "__path__"), module
        assert name in package.__all__, (module, name)


def test_a_page_imports_no_other_page():
    for path, module, name, _ in imports("pages"):
        if module[0] == "pages" and len(path.parts) > 2:
            assert [*module, name][1] in ("ui", path.parts[1]), (path, module)


def test_the_library_needs_no_dashboard_and_no_name_of_its_own():
    for path, module, _, relative in imports("solver"):
        assert relative or module[0] not in ("streamlit", "plotly", "pages", "solver"), path


@pytest.mark.parametrize(
    ("folder", "barred"),
    [
        *((method, METHODS - {method} | {"planning", "records"}) for method in sorted(METHODS)),
        ("model", METHODS | {"planning", "records"}),
        ("records", METHODS | {"planning", "fitting"}),
        ("planning", {"records", "fitting", "scenario", "reports"}),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_part_of_the_library_leans_only_on_those_below_it(folder, barred):
    for path, module, name, relative in imports(f"solver/{folder}"):
        released_name = path == Path("solver/records/fitting.py")
        assert not relative or released_name or [*module, name][1] not in barred, (path, module)


def test_a_programming_error_is_logged_and_not_blamed_on_the_visitor(monkeypatch, caplog):
    cache._solve.cache_clear()
    monkeypatch.setattr(staffing, "average_patience", lambda *_: int("a bug"))
    monkeypatch.setattr(logging.getLogger("streamlit.error_util"), "handlers", [caplog.handler])
    with pytest.raises(AssertionError, match="fault"):
        visit("staffing")
    assert "a bug" in caplog.text


def test_the_released_name_of_the_fitting_package_still_imports():
    from solver import fitting
    from solver.records.fitting import compare, fit_log, select_calls

    assert (compare, fit_log, select_calls) == (
        fitting.compare,
        fitting.fit_log,
        fitting.select_calls,
    )


def test_every_public_function_of_the_library_has_a_docstring():
    bare = [
        (str(path), node.name)
        for path, tree in trees("solver")
        for top in tree.body
        if not getattr(top, "name", "_").startswith("_")
        for node in (top.body if isinstance(top, ast.ClassDef) else [top])
        if isinstance(node, ast.FunctionDef) and node.name[0] != "_" and not ast.get_docstring(node)
    ]
    assert bare == []


def test_only_refusals_are_raised_for_bad_input_and_caught_by_pages():
    for folder in ("solver", "pages"):
        for path, tree in trees(folder):
            for node in ast.walk(tree):
                caught = isinstance(node, ast.ExceptHandler) and folder == "pages" and node.type
                raised = isinstance(node, ast.Raise) and node.exc
                assert "ValueError" not in ast.unparse(caught or raised or ast.Pass()), path
