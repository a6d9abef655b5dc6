"""Buttons that save a table, with the link that made it."""

import io
from collections.abc import Callable

import pandas as pd
import streamlit as st

from solver.surface import MadeFrom, holds_page, to_csv

from . import centre, links, state


def csv_button(table: pd.DataFrame, name: str) -> None:
    link, form = links.address(), state.get("csv")
    button("CSV", lambda: to_csv(table, link, form), f"{name}.csv")


def example_button(
    label: str, make: Callable[[], bytes], name: str, help: str | None = None
) -> None:
    """An example of a file to upload, in the visitor's form of CSV. `make` gives it with commas."""
    form = state.get("csv")
    button(label, lambda: to_csv(pd.read_csv(io.BytesIO(make())), "", form), name, help)


def workbook_button(label: str, make: Callable[[MadeFrom], bytes], name: str) -> None:
    """The manager's workbook, which `make` gives for the page's link."""
    origin = MadeFrom(links.address(), holds_page(centre.current(), state.page(), centre.team()))
    button(label, lambda: make(origin), f"{name}.xlsx", type="primary")


def button(
    label: str,
    make: Callable[[], bytes],
    name: str,
    help: str | None = None,
    type: str = "tertiary",
) -> None:
    """`make` runs at the click, and cannot see the visitor's state."""
    look = {"type": type, "icon": ":material/download:", "key": f"download {name}"}
    st.download_button(label, make, f"holdtime-{name}", help=help, on_click="ignore", **look)  # type: ignore[arg-type]
