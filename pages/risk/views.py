"""The parts of the Risk page."""

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from solver.surface import Clearing, Risk

from ..ui import backlog, cards, charts, controls, state, text
from ..ui.cache import shared

_VIEWS = {"map": "Map of the chance", "surface": "3-D", "recovery": "Recovery"}
THRESHOLD, HORIZON, CHANCE = "Wait of at least (s)", "Within the next (min)", "Chance (%)"
_CALLS = {None: "", "calm": " and no surge", "surge": " and a surge", "usual": " and usual calls"}


def answer(risk: Risk) -> str:
    threshold, horizon, kind, start = risk.question
    wait, moment = f"{text.exact(threshold)} s", _moment(risk, start.wait)
    if kind == "virtual" and threshold <= start.wait:
        return f"From {moment}, the wait is **already** {wait} or more."
    event = {
        "actual": f"at least one caller will wait over {wait} to be answered",
        "virtual": f"the wait that a new caller faces will reach {wait}",
    }
    return (
        f"From {moment}, there is **{text.chance(risk.chance)}** that in the next "
        f"{text.span(horizon).removeprefix('1 ')} {event[kind]}."
    )


def _moment(risk: Risk, wait: float) -> str:
    if wait:
        return f"a wait of {text.exact(wait)} s{_CALLS[risk.calls]}"
    busy = text.count(round(risk.busy), "agent")
    if risk.busy == risk.queue.agents:
        busy = "every agent"
    elif risk.busy % 1:
        busy = f"about {busy}"
    return f"{busy} busy{_CALLS[risk.calls] or ' and nobody waiting'}"


def _switch() -> None:
    controls.switch("view", "Chart", _VIEWS)


def contour_map(risk: Risk) -> None:
    question = risk.question
    # The lines have no labels: placing them would take the browser longer than all the rest.
    bands = {"start": 10, "end": 90, "size": 10}
    figure = charts.shaded(
        risk.surface,
        "contour",
        height=380,
        zmin=0,
        zmax=100,
        contours=bands,
        line={"color": "#fff"},
    )
    if question.threshold <= risk.surface[THRESHOLD].max():
        charts.point(figure, question.horizon / 60, question.threshold, "Your question")
    charts.pin_axes(figure)
    with cards.card(_switch, risk.surface, "risk-surface"):
        cards.draw(figure, "map", "The chance of a long wait")
        st.caption("Brighter is likelier, in bands of 10 points. The darkest is under 10%.")


def surface(risk: Risk) -> None:
    figure = charts.shaded(risk.surface, "surface", cmin=0, cmax=100, showscale=False)
    figure.layout.scene = {
        "xaxis": {"title": {"text": HORIZON}},
        "yaxis": {"title": {"text": THRESHOLD}},
        "zaxis": {"title": {"text": CHANCE}, "range": (0, 100)},
        "camera": {"eye": {"x": -1.25, "y": 1.35, "z": 0.5}, "center": {"z": -0.2}},
        "aspectratio": {"x": 1, "y": 1, "z": 0.7},
    }
    figure.layout.margin = {"l": 0, "r": 0, "t": 0, "b": 0}
    figure.layout.uirevision = "keep the camera"
    with cards.card(_switch, risk.surface, "risk-surface"):
        cards.draw_square(figure, "surface", "The chance of a long wait, in three dimensions")
        st.caption("Drag to turn it.")


def over_time(risk: Risk) -> None:
    threshold, horizon, *_ = risk.question
    figure = charts.lines(risk.by_horizon, HORIZON, CHANCE, height=380)
    charts.rule(figure, "x", horizon / 60, text.span(horizon))
    title = f"A wait over {text.exact(threshold)} s, as time passes"
    cards.show(title, risk.by_horizon, "risk-by-horizon", figure)


def other_waits(risk: Risk) -> None:
    threshold, horizon, *_ = risk.question
    figure = charts.lines(risk.by_threshold, THRESHOLD, CHANCE)
    if threshold <= risk.by_threshold[THRESHOLD].max():
        charts.rule(figure, "x", threshold, f"{text.exact(threshold)} s")
    title = f"Other waits, within {text.span(horizon)}"
    cards.show(title, risk.by_threshold, "risk-by-threshold", figure)


def recovery(risk: Risk, top: DeltaGenerator) -> None:
    table, cleared = shared(risk.recovery, wait := state.get("backlog"), state.get("within"))
    with top:
        cards.lead(
            f"From {_moment(risk, wait)}, there is **{text.chance(cleared)}** that the queue "
            f"clears and an agent is free within {text.span(risk.question.horizon)}."
        )
        clears = Clearing.of(table[HORIZON], table["An agent is free (%)"])
        st.markdown(f"{backlog.when(clears)} The Right now page says what help it would take.")
    figure = charts.lines(table, HORIZON, CHANCE, height=310)
    figure.layout.yaxis.range = (0, 102)
    with cards.card(_switch, table, "recovery"):
        cards.draw(figure, "recovery", "The chance that the backlog has eased by each time")
        st.caption(f"The other views ask about a long wait instead. {answer(risk)}")
