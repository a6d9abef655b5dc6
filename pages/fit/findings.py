"""What the chosen part of the history says, computed once for a visitor."""

from collections.abc import Callable, Hashable
from dataclasses import replace
from functools import lru_cache
from typing import Any, TypeVar

import streamlit as st

from solver import Scenario
from solver.fitting import fit_log
from solver.reports import Fit, MyCentre

from ..ui import cache, progress, state
from ..ui.history import History, mark_learnt
from .filters import Filters

T = TypeVar("T")

_ASSUMED = ("arrivals", "patience", "balking", "ring", "ring_loss", "shrinkage")


def of(history: History, filters: Filters) -> MyCentre | None:
    """None if the filters leave no calls."""

    def once(name: str, keys: tuple[Any, ...], compute: Callable[[], T]) -> T:
        key = (name, history.key, filters, *keys)
        if history.simulated:
            if not (found := _of_samples(key)):
                found.append(compute())
            return found[0]
        return cache.private(name, key, compute, keep=4)

    table = once("chosen", (), lambda: filters.apply(history.table))
    if not len(table) or (history.kind == "report" and not table["calls"].sum()):
        return None
    scenario, fit = state.scenario(), None
    asked = tuple(map(state.get, ("law", "within", "definition")))
    if not table["handle_time"].any():
        asked += (scenario.aht,)
    if history.kind == "log":
        with progress.shown("Fitting the calls"):
            calls = once("fit", (), lambda: fit_log(table))
            fit = once("match", (*asked, state.get("log_agents")), lambda: Fit(calls, scenario))
    before = _before(scenario)
    with progress.shown("Learning your centre"):
        keys = (
            *asked,
            *map(state.get, ("staffing", "absence")),
            *(getattr(before, key) for key in _ASSUMED),
        )
        calibration = once("calibration", keys, lambda: MyCentre.learn(table, before, fit))
    return MyCentre(calibration, scenario, fit)


def use(found: MyCentre) -> None:
    """Put what was learnt into the scenario."""
    before = _before(state.scenario())
    for key, value in (found.values | {"model": "holdtime"}).items():
        state.put(key, value)
    if found.shrinkage is not None:  # Shifts places breaks, and must know which are in it.
        state.put("breaks", "all" if found.counts == "lunch_too" else "paid", "shifts")
        if found.absence_assumed:
            state.put("assumed", (*state.get("assumed"), "leave"))
    mark_learnt()
    st.session_state["calibrated"] = [
        {key: getattr(each, key) for key in _ASSUMED} for each in (before, state.scenario())
    ]


def _before(scenario: Scenario) -> Scenario:
    """The scenario as it was before it took what was learnt, which must not be its own rival."""
    before, after = st.session_state.get("calibrated", ({}, {}))
    same = all(getattr(scenario, key) == value for key, value in after.items())
    return replace(scenario, **before) if same else scenario


@lru_cache(32)
def _of_samples(key: Hashable) -> list[Any]:
    """A place for a result from a sample, which all visitors may share."""
    return []
