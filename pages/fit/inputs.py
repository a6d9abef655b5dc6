"""The sidebar's questions: which queues a team answers, and what the history's columns mean."""

from functools import partial

import streamlit as st

from solver import Workspace
from solver.surface import DEFINITIONS, LAWS, USUAL_ABSENCE, History

from ..ui import boxes, centre, controls, goals, planning, sidebar, state, text

_COUNTS = {
    "logged_in": "Agents logged in, with paid breaks",
    "lunch_too": "Agents logged in, even over lunch",
    "working": "Agents at work, without their breaks",
    "scheduled": "Everyone scheduled, present or not",
}


def show(workspace: Workspace, team: str) -> None:
    past = workspace.whole_history_of(team)
    if not workspace.reports:
        controls.switch("sample", "Sample", {"report": "Sample report", "log": "Sample call log"})
    _queues(workspace, team)
    planning.scope()
    _columns(past)
    if past.is_log:
        _fitting()


def pool(team: str, queues: list[str] | tuple[str, ...]) -> None:
    """Have a team answer just these queues, and keep it on show under its new name."""
    if queues:
        centre.edit(Workspace.with_team, team, queues)
        teams = centre.current().past_teams
        centre.show_team(next((name for name in teams if queues[0] in teams[name]), None))


def _queues(workspace: Workspace, team: str) -> None:
    every = [queue for queues in workspace.past_teams.values() for queue in queues]
    if len(every) > 1:
        help = (
            "Each queue has its own agents, unless you put several in one team. A team is learnt, "
            "forecast and planned as one queue, which takes fewer agents."
        )
        key, own = f"queues {hash((team, *sorted(every)))}", list(workspace.past_teams[team])
        binding = controls.bound(key, own, partial(pool, team))
        st.multiselect("This team answers", every, help=help, **binding)


def _columns(past: History) -> None:
    """What only the planner knows about their file."""
    if past.has_staffing and not past.is_log:
        controls.select("staffing", "The staffing column counts", _COUNTS)
    counts = "logged_in" if past.is_log else state.get("staffing")
    if past.has_staffing and counts != "scheduled":
        label = "Absence: leave, sickness, training"
        if counts == "working":
            label += ", breaks"
        help = (
            "The share of paid time that your file cannot show, because nobody is logged in for "
            "it. It is combined with the time that is lost on duty, and never replaced by it."
        )
        blank = f"{text.exact(100 * USUAL_ABSENCE[counts])}, assumed"
        boxes.box("absence", label, "%", blank, help=help, doubtful=0.99)
    if (within := past.terms.within) is None:
        help = "As your phone system counts it. Your own target is on Day plan."
        boxes.box("report_within", "Its service level is within", "s", help=help, doubtful=1.5)
    else:
        st.caption(f"The report's service level is within **{text.exact(within)} s**, as it says.")
    if (rule := past.terms.definition) is None:
        goals.definition("report_definition")
    else:
        st.caption(f"Its phone system counts the service level over: **{DEFINITIONS[rule]}**.")
    if not past.has_handle_times:
        sidebar.handle_time()


def _fitting() -> None:
    """The controls that act on a log's fit."""
    shapes = ("exponential", "hyperexponential", "weibull", "lognormal", "erlang")
    names = {"best": "The one that predicts best"} | {kind: LAWS[kind].label for kind in shapes}
    help = "The log's own curve assumes no shape, but callers who outlast it never hang up."
    controls.select("law", "Patience to use", names | {"steps": "The log's own curve"}, help)
    help = (
        "For the Match chart: the average number on the phones in the chosen hours. Leave it empty "
        "for the number that gives the log's mean wait."
    )
    if state.get("view") == "match":
        boxes.box("log_agents", "Agents at the time", help=help, blank="Not known")
