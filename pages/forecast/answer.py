"""The top of the Forecast page: how many calls one team will get, and how sure that is."""

import streamlit as st

from solver import Workspace
from solver.surface import Outlook, on_the_forecast, to_csv

from ..ui import cards, downloads, findings, links, planning, state, text


def nothing_yet(workspace: Workspace) -> None:
    """Say why there is no forecast."""
    chosen = workspace.centre
    if chosen.source == "totals" and not (chosen.totals or workspace.given_totals):
        st.info("Type your totals in the sidebar, or bring them there in a file.")
    elif chosen.source == "intervals":
        planning.nothing_to_plan()
    else:
        st.error(text.plain(workspace.why_no_demand))


def lead(outlook: Outlook, workspace: Workspace, team: str) -> None:
    demand, days = workspace.unedited_demand, outlook.daily.index
    calls = f"**{text.rounded(outlook.calls)} calls**"
    if len(demand.teams) > 1:
        calls += f" for **{text.plain(team)}**"
    when = f"from {text.date(days[0])} to {text.date(days[-1])}"
    if demand.method == "forecast":
        subject = "This simulated centre can expect" if workspace.simulated else "Expect"
        answer = f"{subject} {calls} {when}."
    elif demand.method == "average day":
        answer = f"An average day has {calls}."
    elif demand.method == "totals":
        profile = "your history" if workspace.reports else "a **simulated** sample week"
        answer = f"Your {calls} {when}, spread like {profile}."
    else:
        answer = f"The forecast from {text.plain(demand.stored.source)} has {calls} {when}."
    if len(demand.teams) > 1:
        answer += f" All {len(demand.teams):,} teams have {text.rounded(demand.calls)}."
    cards.lead(answer)
    findings.beside_answer(on_the_forecast(workspace))
    unscaled = [date for date, factor in workspace.centre.special if factor is None]
    if demand.method != "given" and unscaled and min(unscaled) >= days[0].date():
        st.warning(
            "Your special days are **forecast as usual**, since no past day shows what they are "
            "like. Mark a past holiday too, or add them again with their share of the usual calls."
        )


def headlines(outlook: Outlook) -> None:
    with cards.tiles():
        busiest = outlook.daily.index[int(outlook.daily.argmax())]
        cards.figure_tile(
            "Calls on the busiest day", text.rounded(outlook.daily.max()), text.date(busiest)
        )
        if (found := outlook.forecast) is None:
            cards.figure_tile("Forecast error", "–", "Set your own on Day plan")
            return
        error = text.percent(found.forecast_error)
        cards.figure_tile("Forecast error", error, "How far a day's volume tends to be off")
        yardstick = f"A four-week mean misses by {text.percent(found.miss('four_week_mean'))}"
        cards.figure_tile("Miss by interval, a week ahead", text.percent(found.miss()), yardstick)


def actions(whole: Outlook) -> None:
    """The downloads, which have every team."""
    link, form = links.address(), state.get("csv")
    st.space("stretch")
    downloads.button("List", lambda: to_csv(whole.intervals(), link, form), "forecast.csv")
    downloads.button("Week grid", lambda: to_csv(whole.grid(), link, form), "forecast-grid.csv")
    st.page_link("day/page.py", label="Next: the plan →")
