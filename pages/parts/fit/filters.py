"""Which of a log's calls are fitted."""

from datetime import date
from functools import partial
from typing import Any, NamedTuple

import pandas as pd
import streamlit as st

from solver.records.fitting import select_calls

from .. import cache, cards, controls, state
from .settings import DAYS, FROM, HOURS, UNTIL, WEEKDAYS
from .source import Log


class Filters(NamedTuple):
    """The arguments of `select_calls`. None keeps every call."""

    queues: tuple[str, ...] | None = None
    dates: tuple[date, date] | None = None
    weekdays: tuple[int, ...] | None = None
    hours: tuple[float, float] | None = None

    def apply(self, table: pd.DataFrame) -> pd.DataFrame:
        return select_calls(table, *self)


def show(log: Log) -> Filters:
    # Queues and dates belong to one log, so they are kept with it and stay out of the link.
    kept: dict[str, Any] = cache.private("fit filters", log.key, dict)
    with st.expander("Choose queues, dates, weekdays and hours", icon=":material/filter_alt:"):
        queues = _queues(log, kept) if len(log.queues) > 1 else None
        with cards.row("filters", border=False):
            dates = _dates(log, kept) if log.dates else None
            hours = _hours()
            weekdays = _weekdays() if log.dates else None
    return Filters(queues, dates, weekdays, hours)


def _queues(log: Log, kept: dict[str, Any]) -> tuple[str, ...] | None:
    st.multiselect(
        "Queues",
        log.queues,
        placeholder="All queues",
        help="Choose the queues that one team of agents answers. They are fitted as one.",
        **controls.bound("fit queues", kept.get("queues", []), partial(kept.__setitem__, "queues")),
    )
    return tuple(kept.get("queues", ())) or None


def _dates(log: Log, kept: dict[str, Any]) -> tuple[date, date] | None:
    assert log.dates
    for label, day in zip(("First day", "Last day"), log.dates, strict=True):
        st.date_input(
            label,
            min_value=log.dates[0],
            max_value=log.dates[1],
            format="YYYY-MM-DD",
            **controls.bound(
                f"box {label}", kept.setdefault(label, day), partial(kept.__setitem__, label)
            ),
        )
    dates = kept["First day"], kept["Last day"]
    return None if dates == log.dates else dates


def _hours() -> tuple[float, float] | None:
    times = list(HOURS)
    overnight = "For a night shift, choose a time that is earlier than the first."
    for field, label, options, help in (
        (FROM, "From", times[:-1], None),
        (UNTIL, "Until", times[1:], overnight),
    ):
        binding = controls.bound(f"box {field.key}", state.get(field), partial(state.put, field))
        st.selectbox(label, options, help=help, **binding)
    hours = HOURS[state.get(FROM)], HOURS[state.get(UNTIL)]
    return None if hours == (0, 24) else hours


def _weekdays() -> tuple[int, ...] | None:
    days = state.get(WEEKDAYS)
    st.pills(
        "Weekdays",
        range(7),
        selection_mode="multi",
        format_func=lambda day: DAYS[day].title(),
        **controls.bound("weekdays", list(days), lambda new: state.put(WEEKDAYS, (*sorted(new),))),
    )
    return None if len(days) == 7 else days


def describe(filters: Filters, log: Log) -> str:
    """The filters in force, since their controls are usually folded away."""
    parts = []
    if len(log.queues) > 1:
        count = len(filters.queues or log.queues)
        parts.append(f"{count:,} of {len(log.queues):,} queues" + " as one team" * (count > 1))
    if dates := filters.dates or log.dates:
        parts.append(" to ".join(map(str, dates)))
    if filters.weekdays is not None:
        parts.append(" ".join(DAYS[day].title() for day in filters.weekdays) or "no weekdays")
    if filters.hours:
        parts.append(f"{state.get(FROM)} to {state.get(UNTIL)}")
    return ", ".join(parts) or "all"
