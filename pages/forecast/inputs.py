"""The Forecast page's controls: how far ahead, or else the planner's totals, and special days."""

import datetime
from functools import partial
from typing import Any

import pandas as pd
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from solver import Refusal, Workspace, limits
from solver.surface import Dial, Reading, read_totals, read_typed_totals

from ..ui import boxes, cards, centre, controls, state, text, uploads
from ..ui.upload import Upload

_SOURCES = {"history": "From the history", "totals": "From my totals", "intervals": "My own"}
_PERIODS = {"day": "A day", "week": "A week", "month": "A month"}
_DATES: dict[str, Any] = {
    "format": "YYYY-MM-DD",
    "min_value": "1970-01-01",
    "max_value": "2100-12-31",
}
_FILE = "totals"


def source() -> str:
    workspace, offered = centre.current(), dict(_SOURCES)
    if workspace.given_intervals is None and workspace.centre.source != "intervals":
        del offered["intervals"]
    if (chosen := controls.switch("source", "Where the volume comes from", offered)) == "history":
        weeks = state.field("weeks")
        binding = controls.bound("weeks", state.get("weeks"), partial(state.put, "weeks"), "value")
        st.slider("Weeks ahead", int(weeks.low), int(weeks.high), **binding)
    elif chosen == "intervals":
        st.caption("Your own forecast is uploaded and edited on Day plan.")
    return chosen


def totals(top: DeltaGenerator, below: DeltaGenerator) -> bool:
    """The planner's totals, typed or in a file. False while there is only a file in doubt."""
    workspace = centre.current()
    if workspace.given_totals:
        uploads.file_line(workspace.given_totals.name, "remove totals", _remove_file)
        st.caption("The totals are from your file. Remove it to type them.")
    else:
        period, start = st.columns(2)
        with period:
            controls.select("period", "Each total is for", _PERIODS)
        first = workspace.first_day_of_totals
        binding = controls.bound("first day", first, partial(state.put, "totals_from"))
        start.date_input("From", **_DATES, **binding)
        _typed_totals()
    help = "CSV or Excel, with a row for each day, week or month, and its calls."
    uploads.ask(_FILE, "Or a file of totals", help)
    waiting = uploads.follow(_FILE, read_totals, _take_file, top, below)
    return not waiting or centre.team() is not None


def _take_file(workspace: Workspace, upload: Upload, reading: Reading) -> Workspace:
    return workspace.with_totals(reading.table, upload.title)


def _remove_file() -> None:
    centre.edit(Workspace.without_totals)
    uploads.forget(_FILE)


def _typed_totals() -> None:
    def typed(entry: str) -> None:
        try:
            # The date is set with them, so that they stay put as the history and the days go on.
            first = centre.current().first_day_of_totals
            centre.change(totals=read_typed_totals(entry), totals_from=first)
            st.session_state.pop("refused totals", None)
        except Refusal as refusal:
            st.session_state["refused totals"] = entry, str(refusal)

    entry, why = st.session_state.get("refused totals", ("", ""))
    if why:
        boxes.hold(f"**A total** cannot be used. {text.plain(why)}")
    st.text_area(
        "Calls, one total to a line",
        placeholder="24000\n25500",
        help="Type them, or paste a column. For days, give every day in turn, with 0 if closed.",
        **controls.bound("totals", entry or "\n".join(map(text.exact, state.get("totals"))), typed),
    )


def special_days() -> None:
    st.markdown("**Special days**")
    st.caption(
        "Mark past and coming holidays: the coming ones then follow the past ones. Or give a "
        "coming day its own share of the usual calls, where 0% closes it."
    )
    with st.form("special day", clear_on_submit=True, border=False), cards.row("special"):
        st.date_input("Day", None, key="box special day", **_DATES)
        st.text_input("Calls, % of usual", key="box special share", placeholder="Optional")
        st.form_submit_button("Add this day", on_click=_add)
    if why := st.session_state.pop("refused day", None):
        st.caption(f":red[{text.plain(why)}]")
    for date, factor in state.get("special"):
        what = "special" if factor is None else f"{100 * factor:g}%"
        label = f"{text.date(pd.Timestamp(date))} · {what}"
        key, remove = f"special {date}", partial(_remove, date)
        st.button(label, key, "Remove", remove, icon=":material/close:", type="tertiary")


def _add() -> None:
    date, share = st.session_state["box special day"], st.session_state["box special share"]
    try:
        if date is None:
            raise Refusal("Choose a day first.")
        dial = Dial("Share", 0, 10_000, 100, unit="%", doubtful=3)
        days = dict(state.get("special")) | {date: dial.read(share) if share.strip() else None}
        limits.enforce("special days", len(days), limits.SPREAD_DAYS)
        state.put("special", tuple(sorted(days.items())))
    except Refusal as refusal:
        st.session_state["refused day"] = f"The day was not added. {refusal}"


def _remove(date: datetime.date) -> None:
    state.put("special", tuple(each for each in state.get("special") if each[0] != date))
