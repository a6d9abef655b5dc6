"""The visitor's current forecast, which is one of the Day plan page's settings."""

import pandas as pd
import streamlit as st

from solver.scenario import StoredForecast

from . import progress, state

SAMPLES = ("day", "week")


def use(table: pd.DataFrame, source: str) -> None:
    """Make an interval table the visitor's forecast. `source` completes "The forecast is from"."""
    forecast = StoredForecast(table, source)
    state.put("forecast", forecast, "day")
    st.session_state["forecasts"] = [forecast, *st.session_state.get("forecasts", [])[:4]]
    progress.resume()


def on_show(table: pd.DataFrame, source: str | None = None) -> None:
    """Note what the Forecast page shows. With a `source`, that becomes the visitor's forecast."""
    st.session_state["forecast on show"] = table
    if source:
        st.session_state["forecast taken"] = table, source
        use(table, source)


def outdated() -> bool:
    """Whether the forecast came from the Forecast page, which now shows another."""
    table, source = st.session_state.get("forecast taken", (None, ""))
    from_there = source and (chosen := current()) and chosen.source.startswith(source)
    return bool(from_there) and not st.session_state["forecast on show"].equals(table)


def drop(source: str) -> None:
    """Forget what came from a source. If that is in use, the sample takes its place."""
    if (chosen := current()) and chosen.source == source:
        state.put("forecast", None, "day")
    held = st.session_state.get("forecasts", [])
    st.session_state["forecasts"] = [each for each in held if each.source != source]


def current() -> StoredForecast | None:
    """None if the link left out a forecast that this visitor does not hold."""
    value = state.get("forecast", "day")
    key = state.field("forecast", "day").write(value)
    # The Back button passes through the link, which knows neither a source nor a long table.
    known = [*st.session_state.get("forecasts", []), *map(StoredForecast.sample, SAMPLES)]
    fallback = value if isinstance(value, StoredForecast) else None
    return next((each for each in known if key in (each.key, each.fingerprint)), fallback)
