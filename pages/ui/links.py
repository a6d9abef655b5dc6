"""Between the visitor's state and links: the address bar, Back, and links or files to open."""

from contextlib import suppress
from typing import Any
from urllib.parse import urlsplit

import streamlit as st

from solver import Refusal, Workspace
from solver.surface import (
    ASSUMABLE,
    CENTRE_PAGES,
    SHARED,
    Link,
    is_centre_file,
    link_to,
    lost_at_reload,
    opened,
    with_link_settings,
)

from . import centre, internals, state

_REMEMBERED = 50  # addresses


def enter(page: str) -> None:
    """Begin a run of a page. The address bar rules on a first run, and after Back or Forward."""
    link = Link(page, st.query_params.to_dict())
    if "page" not in st.session_state:
        _first_visit(link)
    elif internals.went_back() and "v" in link.texts:
        _return_to(link)
    if st.session_state.get("page") != page:
        st.session_state["visit"] = visit() + 1
    st.session_state["page"] = page


def visit() -> int:
    """A number that changes whenever the visitor goes to another page."""
    return st.session_state.get("visit", 0)


def _first_visit(link: Link) -> None:
    values = _read(link)
    if link.page not in CENTRE_PAGES:
        state.load(link.page, values, values)
    elif link.texts:
        _open_centre(link, values)
        # The calculator starts from the link too, but not from what a history had taught it.
        learnt = set(values.get("learnt", ()))
        marks = (*values["assumed"], *(key for key in ASSUMABLE if key in learnt))
        marks = tuple(mark for mark in marks if mark != "leave" or "shrinkage" not in learnt)
        state.load("", values | {"assumed": marks}, SHARED.keys() - learnt)


def _return_to(link: Link) -> None:
    """Back undoes a step on one page, if no file or other work would go with it."""
    values = _read(link)
    if link.page not in CENTRE_PAGES:
        state.load(link.page, values, values)
        return
    _load_views(link.page, values)
    earlier = _remembered().get(link.url())
    if lost() or (earlier and link.page != state.page()):
        return
    centre.replace(earlier or opened(link.page, values))
    _show_linked_team(values)


def open_link(link: Link) -> None:
    """Take all of a link's settings. One to a centre's page is a workspace of its own."""
    values = _read(link)
    if link.page in CENTRE_PAGES:
        _open_centre(link, values)
    else:
        state.load(link.page, values, values)


def open_file(data: bytes) -> None:
    """Open a centre's file, a scenario file, or the link in a CSV, on the page that suits it."""
    try:
        if is_centre_file(data):
            centre.open_beside(Workspace.open(data))
            centre.mark_kept()
            if state.page() not in CENTRE_PAGES:
                st.session_state["go to"] = "fit"
        else:
            open_link(link := Link.from_file(data))
            st.session_state["go to"] = link.page
    except Refusal as reason:
        centre.notify(f"{reason} Nothing was changed.")


def _read(link: Link) -> dict[str, Any]:
    values, faults = link.read()
    for key, why in faults.items():
        centre.notify(f'"{key}" could not be used, so it is back at its default. {why}')
    return values


def _open_centre(link: Link, values: dict[str, Any]) -> None:
    held = [each.given_intervals for each in (centre.current(), *centre.set_aside())]
    own, linked = centre.current(), opened(link.page, values, filter(None, held))
    if linked.missing.history and own.reports:
        centre.open_beside(with_link_settings(own, link.page, linked))
        centre.notify("That holds settings but no history, so they were applied to your centre.")
    else:
        centre.open_beside(linked)
        centre.mark_kept()
    _load_views(link.page, values)
    _show_linked_team(values)


def _load_views(page: str, values: dict[str, Any]) -> None:
    """What is of the workspace is in it, and what is the calculator's stays as it is."""
    state.load(page, values, values.keys() - SHARED.keys() - {"forecast"})


def _show_linked_team(values: dict[str, Any]) -> None:
    with suppress(Refusal):
        if "queue" in values:
            names = sorted(centre.current().demand.teams)
            centre.show_team(names[min(values["queue"], len(names)) - 1])


def _remembered() -> dict[str, Workspace]:
    """The workspace behind each recent address, since a link has only one page's settings."""
    return st.session_state.setdefault("addresses", {})


def lost() -> list[str]:
    """What of the planner's work the address of this page does not hold."""
    return lost_at_reload(centre.current(), state.page(), centre.team())


def stored() -> Link:
    """The current page with every one of its settings."""
    if state.page() in CENTRE_PAGES:
        return link_to(centre.current(), state.page(), centre.team(), state.link_values())
    return Link.of(state.page(), state.link_values())


def address() -> str:
    """The current page's public address."""
    here, seen = stored(), urlsplit(st.context.url or "")
    path = seen.path.rstrip("/").removesuffix(f"/{here.page}")
    # In a frame from the same host, Streamlit reports the address of the page around the frame.
    if not path.endswith(base := st.get_option("server.baseUrlPath").strip("/")):
        path = f"/{base}"
    # Streamlit Community Cloud serves the frame from this path, and the public page from above it.
    return here.url(seen._replace(path=path.removesuffix("/~/+")).geturl())


def show_in_address_bar() -> None:
    link = stored()
    if st.query_params.to_dict() != link.texts:
        st.query_params.from_dict(link.texts)
    if state.page() in CENTRE_PAGES and not lost():
        remembered = _remembered()
        remembered.pop(link.url(), None)
        remembered[link.url()] = centre.current()
        for old in list(remembered)[:-_REMEMBERED]:
            del remembered[old]
