"""Rules for all the code. `make lint` holds each package to its layer, as pyproject.toml says."""

import ast
import logging
from collections import Counter
from pathlib import Path

import pytest

from pages.ui import cache
from solver.reports import staffing
from tests.dashboard import visit

ROOT = Path(__file__).parents[1]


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


def test_pages_use_only_the_library_s_surface():
    used = {".".join(module) for _, module, _, _ in imports("pages") if module[0] == "solver"}
    assert used == {"solver", "solver.surface"}


def test_the_surface_has_only_what_pages_use():
    offered = {name for path, _, name, _ in imports("solver") if path.name == "surface.py"}
    used = {name for _, module, name, _ in imports("pages") if module == ["solver", "surface"]}
    assert offered == used


def test_the_library_needs_no_name_of_its_own():
    """It is `solver` in a clone, and `holdtime.solver` once installed."""
    for path, module, _, relative in imports("solver"):
        assert relative or module[0] != "solver", path


def test_a_class_name_has_one_meaning():
    names = Counter(
        node.name
        for folder in ("solver", "pages")
        for _, tree in trees(folder)
        for node in tree.body
        if isinstance(node, ast.ClassDef) and not node.name.startswith("_")
    )
    assert [name for name, count in names.items() if count > 1] == []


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
