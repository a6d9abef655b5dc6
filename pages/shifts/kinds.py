"""The kinds of shift, in a table that can be edited."""

import streamlit as st

from solver import Refusal
from solver.surface import WeekRequest, read_shifts, shift_table

from ..ui import boxes, state, text

_HELP = {
    "Length": "Hours and minutes from start to end, breaks included.",
    "Earliest": "The earliest start.",
    "Latest": "The latest start, which may be past midnight.",
    "Every": "The step between starts.",
    "Most": "The most people on it in a day. Empty means no limit.",
    "Cost": "Of one shift. Empty means its paid hours at the cost per agent-hour.",
    "Breaks": "Each one's length, and when it may start, counted from the start of the shift.",
}
_WIDTHS = (90, 78, 80, 74, 70, 66, 64, 380)


def edit(request: WeekRequest) -> None:
    own = state.get("shifts")
    shifts = own or request.shifts
    table, key = shift_table(shifts), f"kinds {hash(shifts)}"
    columns = {
        name: st.column_config.TextColumn(help=_HELP.get(name), width=width)
        for name, width in zip(table.columns, _WIDTHS, strict=True)
    }
    with st.form(key):
        whose = "" if own else " These are ordinary ones for your opening hours."
        st.markdown(f"**Kinds of shift.**{whose} Edit, add or delete rows. “Most” is for a day.")
        edited = st.data_editor(
            table,
            key=f"{key} cells",
            num_rows="dynamic",
            hide_index=True,
            placeholder="",
            column_config=columns,
        )
        with st.container(horizontal=True):  # The table's toolbar would cover buttons above it.
            applied = st.form_submit_button("Apply changes")
            if own:
                back = {"on_click": state.put, "args": ("shifts", None), "type": "tertiary"}
                st.form_submit_button("Back to the ordinary ones", **back)  # type: ignore[arg-type]
        try:
            typed = read_shifts(edited.fillna("").to_numpy().tolist())
        except Refusal as reason:
            st.error(text.plain(reason))
            boxes.hold("The kinds of shift cannot be used. Correct them below, and apply.")
            return
    if applied and typed != shifts:
        state.put("shifts", typed)
        st.rerun()
