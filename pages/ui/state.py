"""What a widget reads and writes, by name. Widgets themselves forget when they are not drawn.

On the centre's pages a name is one of the workspace's settings, if it has that one. Any other is a
key of the page's link: the calculator's own scenario, and which view each page shows.
"""

from collections.abc import Iterable, Mapping
from typing import Any

import streamlit as st

from solver import Queue, Scenario
from solver.surface import ASSUMABLE, CENTRE_PAGES, FIELDS, FORMS, Field

from . import centre


def page() -> str:
    """The path of the page that is shown."""
    return st.session_state["page"]


def _in_workspace(key: str, of_page: str | None) -> bool:
    return of_page is None and page() in CENTRE_PAGES and key in FORMS


def field(key: str, of_page: str | None = None) -> Field:
    """What a name means on this page, or as a key of another's link."""
    if _in_workspace(key, of_page):
        return FORMS[key]
    return FIELDS[page() if of_page is None else of_page][key]


def get(key: str, of_page: str | None = None) -> Any:
    if _in_workspace(key, of_page):
        return centre.setting(key)
    values, found = st.session_state.setdefault("values", {}), field(key, of_page)
    if found not in values:
        values[found] = found.initial
    return values[found]


def put(key: str, value: Any, of_page: str | None = None) -> None:
    """Set a value, which is then no longer an assumption."""
    if _in_workspace(key, of_page):
        centre.change(**{key: value})
        return
    st.session_state.setdefault("values", {})[field(key, of_page)] = value
    marks, settled = get("assumed", ""), {key, "leave"} if key == "shrinkage" else {key}
    if settled & set(marks):
        put("assumed", tuple(mark for mark in marks if mark not in settled), "")


def load(of_page: str, values: Mapping[str, Any], keys: Iterable[str]) -> None:
    """Take some of the values of a page's link. The marks on assumed ones are put on last."""
    for key in sorted(keys, key=lambda key: key == "assumed"):
        put(key, values[key], of_page)


def link_values() -> dict[str, Any]:
    """A value for each key of this page's link, leaving the workspace aside."""
    return {key: get(key, page()) for key in FIELDS[page()]}


def assumed(key: str) -> str:
    """The word for a value that the planner has not set, such as "assumed" or "learnt", or none."""
    if _in_workspace(key, None):
        origin = centre.basis().origins.get(key, "set")
        needs_no_mark = origin == "set" or (origin == "assumed" and key not in ASSUMABLE)
        return "" if needs_no_mark else origin
    if key == "shrinkage" and "leave" in get("assumed"):
        return "partly assumed"
    return "assumed" if key in get("assumed") else ""


def scenario() -> Scenario:
    """The calculator's."""
    return Scenario.of(page(), link_values())


def queue() -> Queue:
    """The callers that the sidebar shows."""
    if page() in CENTRE_PAGES:
        return centre.basis().values.queue()
    return scenario().queue
