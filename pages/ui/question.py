"""The controls for a question about risk, which Risk asks and Model check checks."""

from dataclasses import replace
from functools import partial

import streamlit as st

from solver.surface import RiskQuestion

from . import boxes, cards, controls, state

_KINDS = {"actual": "A caller who is answered", "virtual": "The queue's wait"}
_STARTS = {
    "ordinary": "An ordinary moment",
    "busy": "Some agents busy",
    "all_busy": "All busy, none waiting",
    "wait": "Callers are waiting",
}
_PHASES = {"calm": "Calm", "surge": "In a surge", "unknown": "Not known"}


def ask(recovery: bool = False) -> RiskQuestion:
    """A question about `recovery` has a current wait, whatever its start."""
    queue = state.scenario().queue
    with cards.row("question"):
        boxes.box("threshold", "A wait over", "s", doubtful=5)
        boxes.box("horizon", "In the next", "s", doubtful=240, hours=True)
        from_link = {"typical": "The likeliest moment"} if state.get("start") == "typical" else {}
        mode = controls.select("start", "Starting from", _STARTS | from_link)
        if mode == "busy":
            dial = replace(boxes.dial("busy", "Agents busy"), high=queue.agents)
            busy = min(state.get("busy"), queue.agents)
            boxes.free_box("busy", dial, busy, partial(state.put, "busy"))
        if mode == "wait" or recovery:
            dial = boxes.dial("wait", "Current wait", "s", doubtful=5)
            boxes.free_box("wait", dial, state.get("backlog" if recovery else "wait"), _set_wait)
        if mode not in ("ordinary", "typical") and queue.arrivals.has_surges:
            controls.select("phase", "Calls are", _PHASES)
        with st.popover("More"):
            help = (
                "The queue's wait is what a new caller would face. It can be long without anybody "
                "sitting through it, since callers hang up."
            )
            controls.select("kind", "Whose wait", _KINDS, help)
    return RiskQuestion.of(state.scenario())


def _set_wait(wait: float) -> None:
    """A link has two keys for the one wait."""
    state.put("wait", wait)
    state.put("backlog", wait, "risk")
