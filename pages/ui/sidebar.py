"""The sidebar: the parts of the scenario that act on the page."""

import json
from functools import cache
from pathlib import Path

import streamlit as st

from solver.surface import ASSUMABLE, Link

from . import boxes, callers, controls, from_centre, state, text

ASSETS = Path(__file__).parents[2] / "assets"
RESET = {"model", "ring", "ring_loss", "forecast_error"}  # Every example has their defaults.
_PERIODS = {"15": "15 min", "30": "30 min", "60": "hour"}


def centre(with_agents: bool = True) -> None:
    """The whole centre, for the pages that answer for one steady load."""
    with st.sidebar.container(gap="xsmall"):
        _model()
        per = {minutes: f"per {name}" for minutes, name in _PERIODS.items()}
        scale = int(controls.switch("per", "Count calls", per)) / 60
        boxes.slider("calls", f"Calls per {period()}", scale=scale)
        handle_time()
        if with_agents:
            boxes.slider("agents", "Agents on the phones")
        queue = state.scenario().queue
        load = f"**{queue.erlangs:,.1f} Erlangs**, **{queue.load:,.0%}** of capacity"
        st.caption(f"Load: {'–' if boxes.holding() else load}")
        callers.show(estimate=True)
        from_centre.show()


def only_callers() -> None:
    """The callers alone, for a page that has its own calls. It goes in the sidebar."""
    _model(with_examples=False)
    callers.show()


def period() -> str:
    """What the planner counts calls over, to follow "per"."""
    return _PERIODS[state.get("per")]


def handle_time() -> None:
    help = "Talk, hold and wrap-up, on average. Type 330, 5:30 or 00:05:30."
    boxes.slider("aht", "Handle time, AHT", "s", help=help, doubtful=20)


def _model(with_examples: bool = True) -> None:
    with st.container(horizontal=True, wrap=False, vertical_alignment="center"):
        controls.toggle("model", "Plain Erlang C", "holdtime", "erlang_c", width="stretch")
        if with_examples:
            st.menu_button("Examples", list(examples()), key="example", on_click=_load_example)


@cache
def examples() -> dict[str, tuple[Link, str]]:
    """Each example's settings and note, by its title."""
    files = [path.read_bytes() for path in sorted((ASSETS / "examples").glob("*.json"))]
    about = {data: json.loads(data) for data in files}
    return {each["title"]: (Link.from_file(data), each["note"]) for data, each in about.items()}


def _load_example() -> None:
    link, note = examples()[st.session_state["example"]]
    state.load(link.page, link.read()[0], link.texts.keys() - {"v"} | RESET)
    state.put("assumed", ASSUMABLE)
    st.toast(text.plain(note), duration="long")
