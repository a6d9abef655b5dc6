"""Slow work shows its progress, and can be stopped."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import count

import streamlit as st

from solver import work

from . import centre, state, turns

SLOW_AFTER = 0.7  # seconds
_REDRAW_EVERY = 0.2
_buttons = count()


class _Stopped(Exception):
    pass


@contextmanager
def shown(label: str) -> Iterator[None]:
    """Show a bar and a Stop button here, if the solver's work in this block turns out slow.

    Stopped work stays stopped until the settings change or `resume` is called. A button that
    starts work should have `on_click=resume`.
    """
    bar = _Bar(label)
    try:
        with work.watched(bar.update):
            yield
    except _Stopped:
        with bar.slot.container(horizontal=True, vertical_alignment="center"):
            st.info("Stopped. Change a setting, or start again.")
            st.button("Start again", on_click=resume)
        st.stop()
    except Exception:
        bar.slot.empty()
        raise
    if bar.bar is not None:
        bar.slot.empty()


def resume() -> None:
    st.session_state.pop("stopped", None)


def _stop() -> None:
    st.session_state["stopped"] = _asked()


def _asked() -> int:
    """It changes with whatever the work may depend on."""
    view = state.page(), st.session_state.get("team"), *state.link_values().values()
    return hash((centre.current(), view))


class _Bar:
    def __init__(self, label: str) -> None:
        self.label, self.slot, self.done = label, st.empty(), 0.0
        self.began = self.drawn = time.monotonic()
        self.bar: st.delta_generator.DeltaGenerator | None = None

    def update(self, done: float | None) -> None:
        now = time.monotonic()
        self.done = self.done if done is None else min(max(done, 0), 1)
        if now - self.began >= SLOW_AFTER and now - self.drawn > _REDRAW_EVERY:
            self._draw(now)
        turns.give_way()

    def _draw(self, now: float) -> None:
        """Drawing is also where Streamlit ends a run that a click or a slider has outdated."""
        if self.bar is None:
            if st.session_state.get("stopped") == _asked():
                raise _Stopped
            row = self.slot.container(horizontal=True, vertical_alignment="center")
            self.bar = row.empty()
            row.button("Stop this", key=f"stop {next(_buttons)}", on_click=_stop)
        self.bar.progress(self.done, f"{self.label}… {now - self.began:.0f} s")
        self.drawn = now
