"""The sidebar's callers: how long they hold on, and how their calls bunch."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import streamlit as st

from solver import Refusal, arrivals, patience
from solver.surface import LAWS, PATTERNS, Dial, Entry, implied_patience, tidy

from . import boxes, cards, controls, editors, state, text

_KNOWN = {
    "level": Dial("Service level", 1, 99.9, 100, unit="%", doubtful=1),
    "lost": Dial("Hang-ups", 0.01, 99, 100, unit="%", doubtful=0.09),
}


def show(estimate: bool = False) -> None:
    """`estimate` offers to work the patience out, which takes the sidebar's calls."""
    if state.get("model") == "erlang_c":
        st.caption("Nobody hangs up, and there are no surges. Your own settings are kept.")
        return
    law, pattern = state.get("patience"), state.get("arrivals")
    if simple := law.kind == "exponential":
        _dials("patience", LAWS[law.kind], law.kind, law.arguments)
    if estimate and (folded := cards.fold("Set patience from your hang-ups")):
        with folded:
            _estimate()
    label = f"Callers hang up: {LAWS[law.kind].label.lower()}"
    if balking := state.get("balking"):
        label += f", {text.exact(100 * balking)}% at once"
    if ring := state.get("ring"):
        label += f"; {text.exact(ring)} s of ringing"
    if not simple:  # Otherwise its slider has the mark.
        label += boxes.assumed("patience")
    if folded := cards.fold(label, "patience"):
        with folded.container(gap="xsmall"):
            _choose("patience", "Callers hang up", LAWS, _switch_law)
            help = "The share who hang up as soon as they find that they must wait."
            boxes.slider("balking", "Leave at once", "%", help=help, doubtful=0.5)
            _patience_picture(state.queue().patience)
            _ringing()
    label = f"Calls arrive: {PATTERNS[pattern.kind].label.lower()}{boxes.assumed('arrivals')}"
    if folded := cards.fold(label, "arrivals"):
        with folded.container(gap="xsmall"):
            _choose("arrivals", "Calls arrive", PATTERNS, _switch_pattern)


def _ringing() -> None:
    help = "How long the phone rings before a free agent answers. It counts as wait."
    with st.container(horizontal=True, wrap=False, vertical_alignment="bottom"):
        boxes.box("ring", "Ringing", "s", help=help)
        boxes.box("ring_loss", "Lost as it rings", "%")


def _estimate() -> None:
    with st.form("estimate", border=False):
        with st.container(horizontal=True, wrap=False, vertical_alignment="bottom"):
            for (name, dial), usual in zip(_KNOWN.items(), ("80", "2"), strict=True):
                st.text_input(dial.title, usual, key=f"known {name}", autocomplete="off")
        st.form_submit_button("Set the patience", on_click=_use_estimate)
    if fault := st.session_state.pop("estimate fault", None):
        st.error(text.plain(fault))
        boxes.hold(f"The patience could not be set. {text.plain(fault)}")
    st.caption("Such as “at about 80% we lose about 2%”, with calls and an AHT like those above.")


def _use_estimate() -> None:
    scenario = state.scenario()
    try:
        level, lost = map(_known, _KNOWN)
        mean = implied_patience(
            scenario.queue, replace(scenario.targets, service_level=level), lost
        )
    except Refusal as error:
        st.session_state["estimate fault"] = str(error)
        return
    state.put("patience", patience.exponential(mean := tidy(mean, 3)))
    st.toast(f"Those figures mean a patience of {text.span(mean)}. It is now set.")


def _known(name: str) -> float:
    try:
        return _KNOWN[name].read(st.session_state[f"known {name}"])
    except Refusal as error:
        raise Refusal(f"{_KNOWN[name].label}: {error}") from None


def _choose(key: str, label: str, entries: dict[str, Entry], switch: Callable[[str], None]) -> None:
    kind = state.get(key).kind
    st.selectbox(
        label,
        list(entries),
        format_func=lambda kind: entries[kind].label,
        help=entries[kind].help,
        filter_mode=None,
        **controls.bound(f"select {key}", kind, switch),
    )
    if kind == "from_matrices":
        editors.matrices()
    elif kind == "steps":
        editors.patience_table()
    elif (values := entries[kind].positions(state.get(key))) is None:
        editors.as_text(key)
    elif kind != "exponential":  # whose one dial is always in view
        _dials(key, entries[kind], kind, values)


def _dials(key: str, entry: Entry, kind: str, values: tuple[Any, ...]) -> None:
    for place, (dial, value) in enumerate(zip(entry.dials, values, strict=True)):
        turn = partial(_turn, key, entry, kind, place)
        mark = key if kind == "exponential" else ""
        boxes.free_slider(f"{kind} {place}", dial, value, turn, mark)


def _turn(key: str, entry: Entry, kind: str, place: int, new: Any) -> None:
    # A box that loses focus to the drop-down list reports after the kind has changed.
    if (model := state.get(key)).kind == kind:
        values = list(entry.unpack(*model.arguments))
        values[place] = new
        state.put(key, entry.make(kind, *values))


def _switch_law(kind: str) -> None:
    if 1e-3 < (mean := state.get("patience").mean) < 1e9:
        st.session_state["mean patience"] = mean
    mean = st.session_state.get("mean patience", state.field("patience").initial.mean)
    state.put("patience", LAWS[kind].picked(kind, mean))


def _switch_pattern(kind: str) -> None:
    if kind != "from_matrices":
        state.put("arrivals", PATTERNS[kind].picked(kind))
        return
    now = state.queue().arrivals
    rows = ([[tidy(rate, 9) for rate in row] for row in matrix] for matrix in (now.C, now.D))
    state.put("arrivals", arrivals.from_matrices(*rows))


def _patience_picture(law: patience.Patience) -> None:
    """Drawn as a small SVG, since one more Plotly chart would slow every redraw."""
    end = min(3 * law.mean, 1e9) if 0 < law.mean < math.inf else 1.2 * max(law.jumps, default=500)
    end = float(
        f"{max(end, 1.2 * law.jumps[-1]) if law.kind == 'steps' and law.jumps else end:.2g}"
    )
    x = np.linspace(0, 1, 121)
    curve = zip(36 + 250 * x, 56 - 50 * law.survival(end * x), strict=True)
    points = " ".join(f"{across:.1f},{down:.1f}" for across, down in curve)
    mean = f"mean {text.seconds(law.mean)}" if law.mean < math.inf else "some never leave"
    st.image(
        '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 290 72" font-family="sans-serif" '
        'font-size="11" fill="#7d8590">'
        f'<polygon points="36,56 {points} 286,56" fill="#2585C2" opacity="0.2"/>'
        f'<polyline points="{points}" fill="none" stroke="#2585C2" stroke-width="2"/>'
        '<g text-anchor="end"><text x="32" y="11">100%</text><text x="32" y="58">0%</text>'
        f'<text x="286" y="69">{end:,g} s</text></g><text x="36" y="69">0</text>'
        f'<text x="150" y="69" text-anchor="middle">Still waiting ({mean})</text></svg>',
        width="stretch",
        alt=f"The share of callers still waiting over time: {mean}",
    )
