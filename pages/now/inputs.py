"""What the planner enters. It is on the page itself, since a phone hides the sidebar."""

import streamlit as st

from ..ui import boxes, cards, controls, state


def wallboard() -> None:
    def switch(faster: bool) -> None:
        state.put("phase", "surge" if faster else "calm")

    with cards.row("wallboard"):
        boxes.box("waiting", "Callers waiting")
        help = "It shows how much patience is used up. With steady hang-ups it changes nothing."
        boxes.box("longest_wait", "Longest wait", "s", doubtful=15, help=help)
        boxes.box("agents", "Agents on the phones")
        if state.scenario().queue.arrivals.has_surges:
            binding = controls.bound("faster", state.get("phase") == "surge", switch, "value")
            st.toggle("Calls are still coming faster than usual", **binding)
        else:
            st.caption("No surges are set. If calls are coming faster, raise them in the sidebar.")


def help_wanted() -> tuple[float, float]:
    """The time by which to clear the queue, and the time at which more agents could join."""
    with cards.row("help"):
        return (
            boxes.box("clear_within", "Clear it within (minutes)", scale=1 / 60),
            boxes.box("help_after", "Help can start in (minutes)", scale=1 / 60),
        )
