"""The controls that Day plan and Shifts share."""

from functools import partial

import streamlit as st

from solver.reports import DayRequest
from solver.scenario import tidy

from . import boxes, cards, controls, forecast, goals, history, state, text

_FRACTIONS = {"none": "Never", "roster": "In rosters", "all": "Everywhere"}


def whole_day() -> None:
    """What a target over the whole day needs."""
    with cards.row("whole day"):
        boxes.box("floor", "Interval floor", "%", help="The lowest service level.", doubtful=1)
        help = "A day runs for 24 hours from this time. Choose one before a night shift starts."
        controls.time_of_day("day_begins", "The day begins at", help=help)


def what_if() -> None:
    _carry_over()
    with cards.row("what if"):
        boxes.box("hourly_cost", "Cost per agent-hour", help="In your own currency.")
        _volume()
        goals.forecast_error()
        _fractions()


def _carry_over() -> None:
    help = (
        "Waiting callers, calls in hand and surges pass from each interval to the next. It matters "
        "most after opening, with long calls, and for e-mail. Each day then takes some seconds."
    )
    controls.toggle("carry_over", "Carry the queue over", "no", "yes", help=help)


def _fractions() -> None:
    help = (
        "Six rostered at 35% shrinkage are 3.9 on the phones, and are scored between 3 and 4. "
        "“Everywhere” also leaves the agents needed and to schedule unrounded, which saves hours."
    )
    controls.select("fractions", "Count fractions", _FRACTIONS, help, narrow=True)


def _volume() -> None:
    shown = float(tidy(100 * state.get("volume")))
    # The key gives it the width of a box in the row.
    binding = controls.bound("box volume", shown, lambda new: state.put("volume", new / 100))
    ends, help = (min(50.0, shown // 1), max(150.0, shown)), "Calls, as a share of the forecast."
    st.slider("What-if volume", *ends, step=1.0, format="%g%%", help=help, **binding)


def place(key: str, label: str, names: list[str], drawn: bool = True) -> int:
    """The place of the chosen name. A list of one is not drawn."""
    state.put(key, min(state.get(key), len(names)))
    if drawn and len(names) > 1:
        widget, labels = f"select {key} {hash(tuple(names))}", dict(enumerate(names, 1))
        binding = controls.bound(widget, state.get(key), partial(state.put, key))
        st.selectbox(
            label,
            list(labels),
            format_func=labels.__getitem__,
            label_visibility="collapsed",
            **binding,
        )
    return state.get(key) - 1


def shrinkage(share: float) -> str:
    """Such as "30% shrinkage (assumed)"."""
    mark = state.assumed("shrinkage")
    return f"{text.exact(100 * share)}% shrinkage" + f" ({mark})" * bool(mark)


def forecast_doubts(request: DayRequest) -> None:
    """Say so if the plan passes over the visitor's own work, or lacks handle times."""
    if history.own() and request.forecast.source.startswith("a simulated sample"):
        st.warning(
            "**This is a simulated sample, not your centre.** To plan from your file, press "
            "**Forecast from this** on My centre, and then **Plan this**."
        )
    else:
        history.warn_if_not_learnt()
    if forecast.outdated():
        st.warning(
            "**This is your earlier forecast.** You have changed it since, on the Forecast page. "
            "To plan the new one, press **Plan this** there."
        )
    if not request.untimed:
        return
    seconds = f"{text.exact(request.queue.handle_time)} s"
    words = f"The forecast has no handle time for {text.count(request.untimed, 'interval')}, so"
    if state.assumed("aht"):
        st.warning(f"{words} **{seconds} is assumed** there. Set your own in the sidebar.")
    else:
        st.caption(f":material/info: {words} the sidebar's {seconds} is used there.")
