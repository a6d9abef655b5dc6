"""Which part of the history the callers and the shrinkage are learnt from."""

from datetime import date
from functools import partial

import pandas as pd
import streamlit as st

from solver import Workspace
from solver.surface import WEEKDAYS

from ..ui import cards, controls, state, text


def show(workspace: Workspace) -> None:
    st.markdown("**Which calls to learn from**")
    days = _days(workspace)
    with cards.row("filters"):
        if days:
            _end("first_day", "First day", min(days), days)
            _end("last_day", "Last day", max(days), days)
        overnight = "For a night shift, choose a time that is earlier than the first."
        controls.time_of_day("from_time", "From")
        controls.time_of_day("until_time", "Until", 1, overnight)
    if days:
        _weekdays()
    if len(days) > 1:
        _skipped(days)


def _days(workspace: Workspace) -> dict[date, float]:
    """The calls of each date. There are none if the history has only times."""
    if workspace.past is None or not workspace.dated:
        return {}
    calls = workspace.past.days
    return dict(zip(pd.DatetimeIndex(calls.index).date, calls, strict=True))


def _end(name: str, label: str, own: date, days: dict[date, float]) -> None:
    """A day at the history's `own` end is no filter, so that the next report counts too."""

    def choose(day: date | None) -> None:
        state.put(name, None if day == own else day)

    day = state.get(name) or own
    first, last = min(day, *days), max(day, *days)
    binding = controls.bound(f"box {name}", day, choose)
    st.date_input(label, min_value=first, max_value=last, format="YYYY-MM-DD", **binding)


def _skipped(days: dict[date, float]) -> None:
    def describe_day(day: date) -> str:
        return f"{day:%a} {day}: {text.count(round(days.get(day, 0)), 'call')}"

    skipped = state.get("skipped")
    st.multiselect(
        "Days to leave out",
        sorted({*days, *skipped}),
        format_func=describe_day,
        placeholder="None",
        help="Outages and one-off incidents. To leave a day out of the forecast too, mark it as "
        "special there. The counts are of all queues.",
        **controls.bound(
            f"skipped {hash(tuple(days.items()))}",
            list(skipped),
            lambda chosen: state.put("skipped", tuple(sorted(chosen))),
        ),
    )


def _weekdays() -> None:
    binding = controls.bound(
        "weekdays", list(state.get("weekdays")), partial(state.put, "weekdays")
    )
    look = {"selection_mode": "multi", "wrap": True, "format_func": str.title}
    st.pills("Weekdays", WEEKDAYS, **look, **binding)  # type: ignore[call-overload]


def describe(workspace: Workspace) -> str:
    """The filters in force, for a reader who does not have the sidebar open."""
    chosen, parts = workspace.centre, []
    if days := _days(workspace):
        parts.append(f"{chosen.first_day or min(days)} to {chosen.last_day or max(days)}")
        if chosen.skipped:
            parts.append(f"{text.count(len(chosen.skipped), 'day')} left out")
        if chosen.weekdays != WEEKDAYS:
            parts.append(" ".join(chosen.weekdays).title() or "no weekdays")
    if (chosen.from_time, chosen.until_time) != ("00:00", "24:00"):
        parts.append(f"{chosen.from_time} to {chosen.until_time}")
    return ", ".join(parts) or "all"
