"""The controls for the targets, which several pages share."""

import streamlit as st

from solver.surface import DEFINITIONS, words

from . import boxes, controls, state

_FRACTION = 1  # A percentage up to this was probably meant as a fraction.


def show(staffing: bool = True) -> None:
    """The usual targets, and the rest in a fold. Shrinkage matters only for `staffing`."""
    boxes.box("service_level", "Service level", "%", doubtful=_FRACTION)
    within()
    folded = ["max_abandon", "max_asa", "max_occupancy"]
    if staffing:
        folded.remove("max_occupancy")
        _occupancy()
        help = "The share of scheduled time that is off the phones: breaks, training, absence."
        boxes.box("shrinkage", "Shrinkage", "%", help=help, doubtful=0.99)
    changed = sum(state.get(key) != state.field(key).default for key in (*folded, "definition"))
    label = f"More targets ({changed} set)" if changed else "More targets"
    with st.popover(label, key="more targets"):
        boxes.box("max_abandon", "Abandon at most", "%", doubtful=0.1)
        boxes.box("max_asa", "ASA at most", "s", doubtful=1.5)
        if not staffing:
            _occupancy()
        definition()


def within() -> float:
    return boxes.box("within", "Within", "s", doubtful=1.5)


def definition(key: str = "definition") -> None:
    help = (
        "Phone systems differ over callers who hang up. A short abandon is one within the "
        "target time. Pick the rule that your own reports use."
    )
    controls.select(key, "Service level is counted over", DEFINITIONS, help)


def forecast_error() -> None:
    help = (
        "How far a whole day's calls typically miss your forecast: their standard deviation. "
        "About 10% is usual. The targets are then met over many days. 0 trusts the forecast."
    )
    boxes.box("forecast_error", "Forecast error", "%", help=help, doubtful=0.99)


def _occupancy() -> None:
    boxes.box("max_occupancy", "Occupancy at most", "%", doubtful=_FRACTION)


in_words = words.targets_in_words
