"""The Day plan page's controls: what to plan for in the sidebar, and what to look at."""

import pandas as pd
import streamlit as st

from solver import Workspace
from solver.surface import Part, days_of

from ..ui import boxes, cards, controls, goals, planning, text

_VIEWS = {
    "plan": "Agents",
    "map": "Heat map",
    "roster": "Roster",
    "erlang": "Erlang",
    "risk": "Risk",
    "simulation": "Simulate",
    "edit": "Edit values",
}
_GOALS = {"interval": "In every interval", "day": "Over each whole day"}


def ask() -> None:
    with st.sidebar.container(gap="xsmall"):
        planning.scope()
        with cards.row("targets"):
            goals.show()
        _goal()
        planning.what_if()
        planning.callers()


def _goal() -> None:
    help = (
        "Over a whole day, good intervals make up for poorer ones, which takes fewer "
        "agent-hours. The floor and the other targets still hold in every interval."
    )
    if controls.select("plan_goal", "Meet the service level", _GOALS, help) == "day":
        planning.whole_day()


def pick(workspace: Workspace, team: str) -> tuple[str, Part]:
    """The view, and the team's day that it is of."""
    table = workspace.demand.stored.table
    one_day = text.is_one_day(table)
    views = {view: name for view, name in _VIEWS.items() if view != "map" or not one_day}
    with cards.row("part"):
        view = controls.switch("view", "View", views)
        if view == "risk":
            boxes.box("threshold", "A wait over", "s", doubtful=5)
        if one_day:
            return view, Part(team)
        days = days_of(table, team, workspace.basis(team).plan_goal.day_begins)
        names = [text.date(pd.Timestamp(part.day or 0)) for part in days]
        return view, days[planning.place("day", "Day", names, drawn=view != "map")]
