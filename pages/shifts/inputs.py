"""The Shifts page's controls: the goal and the rules in the sidebar, and what to look at."""

import pandas as pd
import streamlit as st

from solver import Workspace
from solver.surface import WeekRequest

from ..ui import boxes, cards, controls, goals, planning, text

_GOALS = {
    "day": "Meet the service level over each day",
    "interval": "Meet it in every interval",
    "people": "Best service with my people",
}
_BREAKS = {"paid": "Paid breaks", "all": "Paid and unpaid breaks", "none": "No breaks"}
_DAYS_OFF = {"any": "Any days", "together": "Together"}


def ask(workspace: Workspace, team: str | None) -> None:
    with st.sidebar.container(gap="xsmall"):
        planning.scope()
        _goal()
        with cards.row("targets"):
            goals.show()
        help = "The schedule places the breaks, so those in your shrinkage are taken out of it."
        controls.select("breaks", "My shrinkage includes", _BREAKS, help)
        _rules(several_days=team is not None and not text.is_one_day(workspace.demand.of(team)))
        planning.what_if()
        planning.callers()


def _goal() -> None:
    help = (
        "Over a whole day, good intervals make up for poorer ones, which takes fewer paid hours. "
        "With your people, the floor comes first, and then the service level."
    )
    goal = controls.select("shift_goal", "Goal", _GOALS, help)
    if goal == "people":
        boxes.box("people", "People that I have", help="For the whole day or week, on any shift.")
    if goal != "interval":
        planning.whole_day()


def _rules(several_days: bool) -> None:
    with cards.row("rules"):
        help = "How many different times of day shifts may start at."
        boxes.box("most_starts", "Start times at most", blank="No limit", help=help)
        help = "Everyone works so many days of the week, even if a quiet day needs fewer people."
        if several_days and boxes.box("days_each", "Days each works", blank="Any", help=help):
            controls.select("days_off", "Days off", _DAYS_OFF)


def pick(workspace: Workspace, team: str) -> tuple[int, WeekRequest, pd.Timestamp | None]:
    """The chosen week from 0, its request, and the day to draw if it has several."""
    basis, table = workspace.basis(team), workspace.demand.of(team)
    names = [f"Week from {text.date(week['start'].min())}" for week in basis.weeks(table)]
    week = planning.place("week", "Week", names)
    request = basis.week_request(table, week)
    if text.is_one_day(request.demand.table):
        return week, request, None
    day = planning.place("day", "Day", [text.date(day) for day in request.days])
    return week, request, request.days[day]
