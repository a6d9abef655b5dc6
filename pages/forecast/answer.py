"""The top of the Forecast page: how many calls, how sure that is, and where to take them."""

import pandas as pd
import streamlit as st

from solver import Refusal, forecast_calls
from solver.forecasting import as_one_queue, spread_totals
from solver.reports import Outlook, to_csv

from ..ui import cache, cards, clock, downloads, forecast, progress, state, text
from ..ui.history import History


def outlook(past: History, totals: pd.DataFrame | None) -> Outlook:
    """The forecast from the history, or else the totals spread over its profile."""
    marked, days = state.get("special"), 7 * state.get("weeks")
    special = [date for date, factor in marked if factor is None]
    scale = {date: factor for date, factor in marked if factor is not None}

    def compute() -> Outlook:
        table = as_one_queue(past.table) if _pooled(past) else past.table
        if totals is None:
            return Outlook(forecast_calls(table, days, special=special, scale=scale))
        profile = None if past.simulated else table
        return Outlook(spread_totals(totals, profile, special=special, scale=scale))

    asked = past.key, _pooled(past), marked, days if totals is None else totals.to_csv()
    try:
        with progress.shown("Forecasting"):
            return cache.private("outlook", asked, compute, keep=3)
    except Refusal as refusal:  # The page's own message would come below the file's notes.
        st.error(text.plain(refusal))
        st.stop()


def _pooled(past: History) -> bool:
    return len(past.queues) > 1 and state.get("queues") == "together"


def lead(outlook: Outlook, past: History) -> None:
    simulated = past.simulated
    days, calls = outlook.daily.index, f"**{text.rounded(outlook.calls)} calls**"
    calls += f" in {len(outlook.queues):,} separate queues" * (len(outlook.queues) > 1)
    when = f"from {clock.date(days[0])} to {clock.date(days[-1])}"
    if outlook.forecast is None:
        profile = "a **simulated** sample week" if simulated else "your history"
        cards.lead(f"Your {calls} {when}, spread like {profile}.")
    else:
        cards.lead(
            f"{'This simulated centre can expect' if simulated else 'Expect'} {calls} {when}."
        )
    unscaled = [date for date, factor in state.get("special") if factor is None]
    if unscaled and min(unscaled) >= days[0].date():
        st.warning(
            "Your special days are **forecast as usual**, since no past day shows what they are "
            "like. Mark a past holiday too, or add them again with their share of the usual calls."
        )
    missing = sorted(set(past.queues) - set(outlook.queues))
    if outlook.forecast and missing and not _pooled(past):
        st.warning(f"That leaves out {text.plain(text.listed(missing))}. The notes below say why.")


def headlines(outlook: Outlook) -> None:
    with cards.tiles():
        busiest = outlook.daily.index[int(outlook.daily.argmax())]
        cards.figure_tile(
            "Calls on the busiest day", text.rounded(outlook.daily.max()), clock.date(busiest)
        )
        if (found := outlook.forecast) is None:
            cards.figure_tile("Forecast error", "–", "Set your own on Day plan")
            return
        error = text.percent(found.forecast_error)
        cards.figure_tile("Forecast error", error, "How far a day's volume tends to be off")
        yardstick = f"A four-week mean misses by {text.percent(found.miss('four_week_mean'))}"
        cards.figure_tile("Miss by interval, a week ahead", text.percent(found.miss()), yardstick)


def actions(outlook: Outlook, simulated: bool) -> None:
    link, form = state.link(), state.get("csv")
    forecast.on_show(outlook.table)
    st.space("stretch")
    downloads.button("List", lambda: to_csv(outlook.intervals(), link, form), "forecast.csv")
    downloads.button("Week grid", lambda: to_csv(outlook.grid(), link, form), "forecast-grid.csv")
    if st.button("Plan this", type="primary"):
        if outlook.forecast:
            source = f"{'the simulated' if simulated else 'your'} centre's forecast"
            error = round(outlook.forecast.forecast_error, 3)
            state.put("forecast_error", state.field("forecast_error").clip(error))
        else:
            source = "your totals" + ", spread like a simulated week" * simulated
        forecast.on_show(outlook.table, source)
        st.switch_page("day/page.py")
