"""Boxes and sliders for numbers. A refused entry stays in its box, and holds the answer back."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import streamlit as st

from solver import Refusal
from solver.surface import Dial, Doubt, round_step, tidy

from . import state, text, typing_guard
from .controls import bound

Apply = Callable[[Any], None]


class _Refused(NamedTuple):
    typed: str
    value: float | None  # that the box held then; any other change of it settles the matter
    refusal: Refusal


def dial(key: str, label: str, unit: str = "", **options: Any) -> Dial:
    """The dial for a number in the link."""
    field, scale = state.field(key), options.pop("scale", 100 if unit == "%" else 1)
    return Dial(
        label, field.low * scale, field.high * scale, scale, field.whole, unit=unit, **options
    )


def box(key: str, label: str, unit: str = "", blank: str = "No target", **options: Any) -> Any:
    """A box for a number in the link, and that number. Emptying switches an optional one off."""
    blank = blank if state.field(key).optional else ""
    free_box(key, dial(key, label, unit, **options), state.get(key), partial(state.put, key), blank)
    return state.get(key)


def slider(key: str, label: str, unit: str = "", **options: Any) -> None:
    """A slider with a box beside it, for a number in the link."""
    free_slider(key, dial(key, label, unit, **options), state.get(key), partial(state.put, key))


def free_box(key: str, dial: Dial, value: Any, apply: Apply, blank: str = "") -> None:
    """A duration is m:ss in its box, and so has its other form in the label."""
    label = dial.title
    if dial.unit == "s" and value is None:
        label = dial.label
    elif dial.unit == "s":
        whole_minutes = value >= 300 and value % 60 == 0
        label = f"{dial.label} ({text.span(value) if whole_minutes else f'{value:g} s'})"
    _text_box(key, dial, value, apply, label + assumed(key), placeholder=blank, help=dial.help)


def free_slider(key: str, dial: Dial, value: float, apply: Apply, mark: str = "") -> None:
    """`mark` is the key whose being assumed shows in the label, if that is not `key`."""
    shown = round(value) if dial.whole else tidy(value * dial.scale)
    kind = int if dial.whole else float
    top = _slider_top(key, dial, shown)
    step = 10 ** math.floor(math.log10(top / 50))
    step = max(step, 1) if dial.whole else step
    # Steps count from the left end, so that end has to be a round number as well.
    low = min(math.floor(dial.low / step + 1e-9) * step, shown)

    def slid(new: float) -> None:
        apply(kind(tidy(max(new, dial.low) / dial.scale)))

    with st.container(horizontal=True, wrap=False, vertical_alignment="center"):
        st.slider(
            dial.label + assumed(mark or key),
            kind(low),
            kind(top),
            step=kind(step),
            format={"s": "%g s", "%": "%g%%"}.get(dial.unit, "%d" if dial.whole else "%g"),
            help=dial.help,
            **bound(f"slider {key}", shown, slid, "value"),
        )
        refusal = _text_box(
            key, dial, value, apply, dial.label, label_visibility="collapsed", width=84
        )
    if refusal:  # On a phone the sidebar hides the page, and the message on it.
        st.caption(f":red[{text.plain(refusal)}]")


def assumed(key: str) -> str:
    """The mark, for a label, on a value that the planner has not set."""
    return f" · {word}" if (word := state.assumed(key)) else ""


def _slider_top(key: str, dial: Dial, shown: float) -> float:
    """A right end that suits the value. It moves only when the value nears either end."""
    if dial.unit == "%":
        return max(dial.high, shown)
    top = st.session_state.get(f"top {key}", 0)
    if not top / 10 <= shown < top:
        top = round_step(max(1.5 * shown, 10 if dial.whole else 1))
        st.session_state[f"top {key}"] = top
    return max(min(top, dial.high), shown)


def _text_box(key: str, dial: Dial, value: Any, apply: Apply, label: str, **look: Any) -> Any:
    """Draw the box, and return the refusal of what is in it, if there is one."""

    def accept(new: float | None) -> None:
        st.session_state.pop(f"refused {key}", None)
        apply(new)

    def typed(entry: str) -> None:
        try:
            if entry.strip() or look.get("placeholder"):
                accept(dial.read(entry) if entry.strip() else None)
            else:  # An emptied box goes back to its value.
                st.session_state.pop(f"refused {key}", None)
        except Refusal as refusal:
            st.session_state[f"refused {key}"] = _Refused(
                entry, value, refusal.with_traceback(None)
            )

    if (refused := st.session_state.get(f"refused {key}")) and refused.value != value:
        refused = st.session_state[f"refused {key}"] = None
    if refused:
        entry = f"**{dial.label}** is “{text.plain(refused.typed[:30])}”."
        hold(f"{entry} {text.plain(refused.refusal)}", refused.refusal, accept)
    shown = refused.typed if refused else dial.write(value)
    st.text_input(label, autocomplete="off", **look, **bound(f"box {key}", shown, typed, "value"))
    return refused and refused.refusal


def begin() -> None:
    """Start a run with nothing refused."""
    st.session_state["holding"] = []


def hold(message: str, refusal: Refusal | None = None, accept: Apply | None = None) -> None:
    """Keep this run's answer back, and say why in Markdown. A doubt's options go to `accept`."""
    options = refusal.options if isinstance(refusal, Doubt) else {}
    st.session_state["holding"].append((message, options, accept))


def holding() -> bool:
    """Whether an input drawn so far was refused."""
    return bool(st.session_state["holding"])


def require_valid() -> None:
    """End the page here if an input drawn so far was refused, so that no old answer stands."""
    if not holding():
        return
    with st.container(key=typing_guard.REFUSED):
        for place, (message, options, accept) in enumerate(st.session_state["holding"]):
            (st.warning if options else st.error)(message)
            with st.container(horizontal=True):
                for name, value in options.items():
                    st.button(f"Use {name}", f"use {place} {name}", on_click=accept, args=(value,))
    st.stop()
