"""Typing over the forecast, and typing a roster."""

import math
from functools import partial

import pandas as pd
import streamlit as st

from solver import Refusal, Workspace, limits
from solver.surface import Dial, Part, header, write_number

from ..ui import boxes, centre, text, timeline

# The cells are text: a column of numbers would drop the marks of 5:30, 1,200 and -5 in silence.
_DIALS = {
    "calls": Dial("Calls", 0, 1e9),
    "handle_time": Dial("AHT", 1, 86_400, unit="s", doubtful=20),
    "rostered": Dial("Agents rostered", 0, limits.AGENTS),
}
_FAULTS_SHOWN = 5


def show(workspace: Workspace, part: Part, columns: tuple[str, ...], note: str) -> None:
    """A form in which to change some columns of the part's rows."""
    stored = workspace.demand.stored
    rows = part.of(stored.table.assign(rostered=stored.table.get("rostered", math.nan)))
    names = list(dict.fromkeys(["calls", *columns]))
    cells = rows[names].map(lambda value: "" if math.isnan(value) else write_number(value))
    config = {name: st.column_config.TextColumn(header(name)) for name in names}
    key = f"edit {hash((stored.fingerprint, part, columns))}"
    with st.form(key):
        with st.container(horizontal=True, vertical_alignment="center"):
            applied = st.form_submit_button("Apply changes", type="primary")
            if workspace.demand.edited:
                undo = partial(centre.edit, Workspace.without_edits)
                st.form_submit_button("Undo all typed values", on_click=undo, type="tertiary")
            st.caption(f"Changes are kept only once you apply them. {note}", width="stretch")
        edited = st.data_editor(
            rows[["start"]].join(cells),
            key=f"{key} cells",
            hide_index=True,
            placeholder="",
            height=280,
            disabled=[name for name in ("start", *names) if name not in columns],
            column_config=config | {"start": timeline.start_column(stored.table, "Start")},
        )[names].fillna("")
    changes, faults = {}, list[str]()
    for name in names:
        typed = edited[name][edited[name] != cells[name]]
        cells_at = zip(typed, rows["start"][typed.index], strict=True)
        values = [_read(name, cell, text.moment(at, rows), faults) for cell, at in cells_at]
        if values:
            changes[name] = pd.Series(values, typed.index)
    for fault in faults[:_FAULTS_SHOWN]:
        boxes.hold(text.plain(fault))
    if applied and changes and not faults:
        centre.edit(Workspace.with_cells, changes)
        st.rerun()


def _read(name: str, typed: str, when: str, faults: list[str]) -> float:
    """A typed cell's value. What is wrong with it is added to the `faults`."""
    try:
        return _DIALS[name].read(typed) if typed.strip() else math.nan
    except Refusal as reason:
        where = f"{_DIALS[name].label} at {when}"
        faults.append(f"{where} is “{typed[:30]}”. {reason} Retype it, and apply.")
        return math.nan
