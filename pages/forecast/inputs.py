"""The Forecast page's controls: how far ahead, or else the planner's totals, and special days."""

import datetime
import re
from functools import partial
from typing import Any

import pandas as pd
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from solver import Refusal, limits
from solver.records import read_totals
from solver.reports import Outlook
from solver.scenario import Dial

from ..ui import boxes, cards, clock, controls, state, text, uploads
from ..ui.history import History

_SOURCES = {"history": "From the history", "totals": "From my totals"}
_PERIODS = {"day": "A day", "week": "A week", "month": "A month"}
_DATES: dict[str, Any] = {
    "format": "YYYY-MM-DD",
    "min_value": "1970-01-01",
    "max_value": "2100-12-31",
}
_FILE = "totals"


def source() -> str:
    if (chosen := controls.switch("source", "Where the volume comes from", _SOURCES)) == "history":
        weeks = state.field("weeks")
        binding = controls.bound("weeks", state.get("weeks"), partial(state.put, "weeks"), "value")
        st.slider("Weeks ahead", int(weeks.low), int(weeks.high), **binding)
    return chosen


def together(past: History) -> None:
    if len(past.queues) > 1:
        names = {"apart": "Each has its own agents", "together": "One team answers them all"}
        help = "One team needs fewer agents than separate ones, so its queues are forecast as one."
        controls.select("queues", f"The history's {len(past.queues):,} queues", names, help)
        st.caption(
            "Each queue has its own calls and handle times. A plan gives them all the same "
            "patience, surges and shrinkage, though My centre learns a report one queue at a time."
        )


def totals(reading: DeltaGenerator, past: History) -> pd.DataFrame | None:
    """The totals in the planner's file, or else those typed. None while there are none."""
    if uploads.current(_FILE):
        if state.get("totals"):  # The link must not hold other totals than the page shows.
            state.put("totals", ())
            st.rerun()
        with reading:
            read = uploads.read(_FILE, read_totals)
        st.caption("The totals are from your file. Remove it to type them.")
        return read.table if read else None
    if state.get("first_day") is None:
        last = past.dates[1] if past.dates and not past.simulated else datetime.date.today()
        state.put("first_day", last + datetime.timedelta(days=7 - last.weekday()))
    if state.get("period") == "month" and (first := state.get("first_day")).day > 1:
        state.put("first_day", (pd.Timestamp(first) + pd.offsets.MonthBegin()).date())
    period, start = st.columns(2)
    with period:
        controls.select("period", "Each total is for", _PERIODS)
    binding = controls.bound("first day", state.get("first_day"), partial(state.put, "first_day"))
    start.date_input("From", **_DATES, **binding)
    _typed_totals()
    help = "CSV or Excel, with a row for each day, week or month, and its calls."
    uploads.ask(_FILE, "Or a file of totals", help)
    typed = state.get("totals")
    return Outlook.typed(state.get("first_day"), state.get("period"), typed) if typed else None


def _typed_totals() -> None:
    def typed(entry: str) -> None:
        dial, lines = boxes.dial("totals", "Total"), re.findall(r"[^\n\t;]*\S[^\n\t;]*", entry)
        try:
            limits.enforce("totals", len(lines), limits.SPREAD_DAYS)
            state.put("totals", tuple(map(dial.read, lines)))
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
        label = f"{clock.date(pd.Timestamp(date))} · {what}"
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
