"""A program written against a release keeps working.

released.json has every promised name, with its parameters or its members. Add to it at a release,
and never take from it.
"""

import dataclasses
import importlib
import inspect
import json
from pathlib import Path

import pytest

PROMISED = json.loads(Path(__file__).with_name("released.json").read_text())
NAMES = [(module, name) for module, names in PROMISED.items() for name in names]


def parameters(function):
    """Each parameter as its name, with "*" before a keyword-only one and "=" and its default."""
    found = []
    for each in inspect.signature(function).parameters.values():
        mark = {each.KEYWORD_ONLY: "*", each.VAR_KEYWORD: "**", each.VAR_POSITIONAL: "..."}
        text = mark.get(each.kind, "") + each.name
        if isinstance(each.default, bool | int | float | str | tuple | None):
            text += f"={each.default!r}"
        elif each.default is not each.empty:
            text += "="
        found.append(text)
    return found


def require_same_calls(function, released):
    """New parameters must have defaults, and must not move the old ones."""
    now = parameters(function)
    by_place = [each for each in released if not each.startswith("*")]
    assert now[: len(by_place)] == by_place
    assert set(released) <= set(now)
    assert all("=" in each for each in set(now) - set(released))


@pytest.mark.parametrize(("module", "name"), NAMES)
def test_a_released_name_takes_the_same_calls(module, name):
    found, released = getattr(importlib.import_module(module), name), PROMISED[module][name]
    if "parameters" in released:
        require_same_calls(found, released["parameters"])
    for method, its_parameters in released.get("methods", {}).items():
        require_same_calls(getattr(found, method), its_parameters)
    fields = dataclasses.fields(found) if dataclasses.is_dataclass(found) else ()
    members = {*dir(found), *(field.name for field in fields)}
    assert set(released.get("members", ())) <= members


@pytest.mark.parametrize("module", PROMISED)
def test_a_package_promises_no_name_by_accident(module):
    assert set(importlib.import_module(module).__all__) == set(PROMISED[module])
