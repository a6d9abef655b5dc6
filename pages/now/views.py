"""The chart of the next hour."""

from functools import partial

import pandas as pd
import streamlit as st

from solver import Targets
from solver.surface import DEFINITIONS

from ..ui import cards, charts, controls, state, text

_MINUTES = "Minutes from now"
_VIEWS = {"queue": "Queue", "wait": "Wait", "service_level": "Service level"}
_COLUMNS = {
    "queue": "Callers waiting{}",
    "wait": "ASA{} (s)",
    "service_level": "Service level{} (%)",
}


def next_hour(hour: pd.DataFrame, targets: Targets, extra: int) -> None:
    view = state.get("view")
    title, helped = (_COLUMNS[view].format(part) for part in ("", " with help"))
    names = {title: "Without help", helped: f"With {text.count(extra, 'more agent')}"}
    drawn = [name for column, name in names.items() if column in hour]
    figure = charts.lines(hour.rename(columns=names), _MINUTES, title, drawn, height=240)
    if view == "service_level" and targets.service_level is not None:
        charts.rule(figure, "y", 100 * targets.service_level, "Target")
    notes = {
        "queue": "The average over all the ways that the hour could go.",
        "wait": "The mean wait of those who call at that time and are answered.",
        "service_level": f"For those who call at that time. As set on Waits: within "
        f"{text.exact(targets.within)} s, {DEFINITIONS[targets.definition].lower()}.",
    }
    with cards.card(partial(controls.switch, "view", "Chart", _VIEWS), hour, "next-hour"):
        cards.draw(figure, "next hour", f"{title} over the next hour")
        st.caption(notes[view])
