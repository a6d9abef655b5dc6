"""Widgets that show a setting and write it back. Those for numbers are in boxes.py."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import streamlit as st

from . import state


def bound(key: str, value: Any, apply: Callable[[Any], None], default: str = "") -> dict[str, Any]:
    """Keyword arguments that make a widget show `value`, and hand any change to `apply`.

    A widget that is still loading when its value is sent would start from its default, and report
    that as the visitor's choice. So either the value is its default too, under the keyword named by
    `default`, or it is sent on every run, which makes the browser draw that widget again.
    """
    drawn_on, known = st.session_state.get("page"), value

    def changed() -> None:
        # A report can come after the next page has begun. Streamlit has forgotten this page's
        # values by then, and takes every one of them for a change.
        nonlocal known
        reported = st.session_state.get(key, known)
        if reported == known:
            return
        st.session_state["just changed"] = key
        current_page, st.session_state["page"] = st.session_state.get("page"), drawn_on
        try:
            apply(reported)
            known = reported
        finally:
            st.session_state["page"] = current_page

    # The widget in the visitor's hand may have moved on since it reported.
    if in_hand := st.session_state.get("just changed") == key:
        del st.session_state["just changed"]
    if key not in st.session_state or st.session_state[key] != value or not (in_hand or default):
        st.session_state[key] = value
    return {"key": key, "on_change": changed} | ({default: value} if default else {})


def select(
    key: str, label: str, names: Mapping[str, str], help: str | None = None, narrow: bool = False
) -> str:
    """A drop-down list for a choice. In a row, a `narrow` one has the width of a box."""
    binding = bound(
        f"{'box' if narrow else 'select'} {key}", state.get(key), partial(state.put, key)
    )
    st.selectbox(label, list(names), format_func=names.__getitem__, help=help, **binding)
    return state.get(key)


def toggle(key: str, label: str, off: str | bool, on: str | bool, **look: Any) -> None:
    """A switch for a choice between two values."""

    def flip(new: bool) -> None:
        state.put(key, on if new else off)

    st.toggle(label, **look, **bound(f"toggle {key}", state.get(key) == on, flip, "value"))


def time_of_day(key: str, label: str, first: int = 0, help: str | None = None) -> str:
    """A drop-down list of the day's half-hours, from the `first` on."""
    times = [f"{half // 2:02}:{half % 2 * 30:02}" for half in range(first, first + 48)]
    return select(key, label, dict(zip(times, times, strict=True)), help, narrow=True)


def switch(key: str, label: str, names: Mapping[str, str]) -> str:
    """A row of buttons for a choice, such as which chart to draw. One not on offer is the first."""
    if state.get(key) not in names:
        state.put(key, next(iter(names)))
    st.segmented_control(
        label,
        list(names),
        format_func=names.__getitem__,
        required=True,
        label_visibility="collapsed",
        **bound(f"switch {key} {label}", state.get(key), partial(state.put, key), "default"),
    )
    return state.get(key)
