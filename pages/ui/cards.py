"""The pieces that pages are laid out from: an answer, tiles, and cards with a download."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, Literal, get_args

import pandas as pd
import plotly.graph_objects as go
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from . import downloads, state, turns

_CONFIG = {"displayModeBar": False, "scrollZoom": False}
_Tiles = Literal["", "observed"]
_Row = Literal[
    "columns", "filters", "help", "methods", "paid hours", "part", "question", "rules", "source",
    "special", "table", "targets", "units", "wallboard", "weeks", "what if", "whole day",
]  # fmt: skip


def _style() -> str:
    """Each key is spelt out. Matching a part of a parent's class would make the browser restyle
    all that is inside any element whose class changes, which is the whole page at every move."""
    sheet = (Path(__file__).parents[2] / "assets" / "style.css").read_text()
    for kind, stem, names in ((".TILES", "tiles", _Tiles), (".ROW", "row ", _Row)):
        classes = (f".st-key-{stem}{name}".replace(" ", "-") for name in get_args(names))
        sheet = sheet.replace(kind, f":is({','.join(classes)})")
    return f"<style>{sheet}</style>"


STYLE = _style()


def lead(sentence: str) -> DeltaGenerator:
    """The page's answer, in large type. There is one to a page, and more can be written in it."""
    if state.page() not in ("fit", "forecast") and state.get("model") == "erlang_c":
        sentence += " :blue-badge[Plain Erlang C]"
    answer = st.container(key="lead", gap="xsmall")
    answer.markdown(sentence)
    return answer


def tiles(name: _Tiles = "") -> DeltaGenerator:
    """A row for `tile`s. A second row on the same page needs a name."""
    return st.container(horizontal=True, key=f"tiles{name}")


def row(name: _Row, *, border: bool = False) -> DeltaGenerator:
    """A row of boxes, drop-down lists and buttons, which wraps."""
    return st.container(
        horizontal=True, border=border, vertical_alignment="bottom", key=f"row {name}"
    )


def fold(label: str, name: str = "", *, opened: bool = False) -> DeltaGenerator | None:
    """A fold, if it is open. What is not drawn costs a slider's move nothing."""
    key = f"fold {name or label}"
    # With a new label it is a new widget, which would otherwise start closed.
    folded = st.expander(label, st.session_state.get(key, opened), key=key, on_change="rerun")
    return folded if folded.open else None


def tile() -> DeltaGenerator:
    """A frame for one headline figure and a caption."""
    return st.container(border=True, gap="xxsmall", height="stretch")


def figure_tile(label: str, value: str, caption: str) -> None:
    with tile():
        st.metric(label, value)
        st.caption(caption)


@contextmanager
def card(title: str | Callable[[], object], table: pd.DataFrame, name: str) -> Iterator[None]:
    """A frame with a title, or a switch in its place, and the download of the table it shows."""
    turns.give_way()
    with st.container(border=True, gap="xsmall"):
        with st.container(
            horizontal=True,
            horizontal_alignment="distribute",
            vertical_alignment="center",
            gap="xsmall",
        ):
            if isinstance(title, str):
                st.markdown(f"**{title}**", width="stretch")
            else:
                title()
            downloads.csv_button(table, name)
        yield


def draw(figure: go.Figure, name: str, alt: str) -> None:
    turns.give_way()
    st.plotly_chart(figure, key=f"chart {name}", config=_CONFIG, alt=alt, theme=None)


def draw_square(figure: go.Figure, name: str, alt: str) -> None:
    """For a 3-D chart, whose height follows the screen's width."""
    with st.container(key="square", height=390, border=False):
        st.plotly_chart(figure, key=f"chart {name}", config=_CONFIG, alt=alt, height="stretch")


def show(title: str, table: pd.DataFrame, name: str, figure: go.Figure, note: str = "") -> None:
    """A chart in a card, with a line under it on how to read it."""
    with card(title, table, name):
        draw(figure, name, title)
        if note:
            st.caption(note)


def show_table(title: str, table: pd.DataFrame, name: str, note: str = "", **options: Any) -> None:
    with card(title, table, name):
        draw_table(table, **options)
        if note:
            st.caption(note)


def folded_table(
    title: str, table: pd.DataFrame | Callable[[], pd.DataFrame], name: str, note: str = ""
) -> None:
    """A table that is slow to make can be a function, which waits until the fold is open."""
    if folded := fold(title):
        table = table if isinstance(table, pd.DataFrame) else table()
        with folded:
            downloads.csv_button(table, name)
            draw_table(table)
            if note:
                st.caption(note)


def draw_table(table: pd.DataFrame, digits: str = "%,.1f", **options: Any) -> None:
    """A table with computed numbers in this format, unless `column_config` says more."""
    numbers = st.column_config.NumberColumn(format=digits)
    columns = {str(name): numbers for name in table.select_dtypes(float)}
    columns |= options.pop("column_config", {})
    shown = table.replace(float("inf"), float("nan"))
    st.dataframe(shown, hide_index=True, placeholder="–", column_config=columns, **options)
