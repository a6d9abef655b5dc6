"""Forms for what no slider can express. A bad entry stays in its form, beside a message."""

from collections.abc import Callable
from typing import Any

import pandas as pd
import streamlit as st

from solver import Refusal, arrivals, patience
from solver.surface import CENTRE_PAGES, Dial, read_number, tidy, write_number

from . import boxes, state, text

# The cells are text: a column of numbers would drop the marks of 1:30 and 12,5 in silence.
_STILL = Dial("Still waiting", 0, 100, 100, unit="%")
_FROM = Dial("From (m:ss)", 0, 1e15, unit="s")


def matrices() -> None:
    key = _key("arrivals")
    with st.form("matrices", border=False):
        for name, rows in zip("CD", state.get("arrivals").arguments, strict=True):
            st.text_area(
                f"{name}: rates per second {'without' if name == 'C' else 'with'} a call",
                "\n".join("  ".join(map(write_number, row)) for row in rows),
                key=f"{key} {name}",
                help="One row to a line, with spaces between the numbers. Each row of C + D adds "
                "up to 0. Cells pasted from a spreadsheet work too.",
            )
        _apply_button(key, lambda: _use_matrices(key))


def patience_table() -> None:
    key, (times, survival) = _key("patience"), state.get("patience").arguments
    shares = list(map(_STILL.write, survival))
    table = pd.DataFrame({_FROM.label: list(map(_FROM.write, times)), _STILL.title: shares})
    with st.form("patience table", border=False):
        edited = st.data_editor(table, num_rows="dynamic", hide_index=True, key=f"{key} table")
        if st.form_submit_button("Apply") and _attempt(key, lambda: _use_table(edited)):
            st.rerun()
        _show_fault(key)


def as_text(name: str) -> None:
    key, field = _key(name), state.field(name)
    with st.form(f"{name} as text", border=False):
        st.text_area("As written in the link", field.write(state.get(name)), key=f"{key} text")
        _apply_button(key, lambda: state.put(name, field.read(st.session_state[f"{key} text"])))


def _key(name: str) -> str:
    """A form starts afresh when its setting changes, and only then."""
    return f"editor {name} {hash(state.get(name))}"


def _apply_button(key: str, apply: Callable[[], None]) -> None:
    st.form_submit_button("Apply", on_click=_attempt, args=(key, apply))
    _show_fault(key)


def _attempt(key: str, apply: Callable[[], None]) -> Any:
    st.session_state.pop(f"{key} fault", None)
    try:
        apply()
    except Refusal as error:
        st.session_state[f"{key} fault"] = str(error)
        return False
    return True


def _show_fault(key: str) -> None:
    if fault := st.session_state.get(f"{key} fault"):
        st.error(text.plain(fault))
        boxes.hold(f"The entry in the sidebar cannot be used. {text.plain(fault)}")


def _use_matrices(key: str) -> None:
    pattern = arrivals.from_matrices(*(_matrix(n, st.session_state[f"{key} {n}"]) for n in "CD"))
    state.put("arrivals", pattern)
    if state.page() not in CENTRE_PAGES:  # There each interval has its own calls.
        state.put("calls", state.field("calls").clip(tidy(pattern.rate * 3600)))


def _matrix(name: str, lines: str) -> tuple[tuple[float, ...], ...]:
    rows = []
    for number, line in enumerate(filter(str.strip, lines.splitlines()), start=1):
        cells = line.replace("−", "-").replace(";", " ").replace(", ", " ").split()
        try:
            rows.append(tuple(map(read_number, cells)))
        except Refusal:
            raise Refusal(
                f"Row {number} of {name} must be numbers with spaces between them, and a point "
                "for decimals."
            ) from None
    return tuple(rows)


def _use_table(table: pd.DataFrame) -> None:
    if (rows := table.dropna(how="all")).empty or rows.isna().any(axis=None):
        raise Refusal("The table needs at least one row, and every row a time and a share.")
    steps = sorted(
        (_FROM.read(time), _STILL.read(share)) for time, share in rows.itertuples(index=False)
    )
    state.put("patience", patience.steps(*zip(*steps, strict=True)))
