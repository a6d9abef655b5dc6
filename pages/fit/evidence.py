"""How well the calibrated centre predicted days that it had not seen."""

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from solver.surface import MEASURES, Backtest, BacktestTables

from ..ui import cards, charts, text

_HEIGHT = 250


def show(found: BacktestTables, below: DeltaGenerator) -> None:
    """The first chart goes here, and the others `below`."""
    if not (test := found.calibration.backtest):
        st.info(
            "Nothing could be tested. That takes six days or more, with their service level and "
            "either the agents on duty or the calls abandoned."
        )
        return
    staffed = found.calibration.shrinkage is not None
    note = "Holdtime learnt from the earlier days alone. It was then given each later day's calls, "
    note += "handle times and " + (
        "agents." if staffed else "service level, since the agents are not known."
    )
    _by_day(found, test.figure, note)
    if test.grade != "good":
        (st.error if test.grade == "poor" else st.warning)(_explanations(test))
    with below:
        _details(found, test)


def _details(found: BacktestTables, test: Backtest) -> None:
    chart = charts.lines(
        times := found.by_time(),
        "Time of day",
        "Predicted less actual (points)",
        list(times.columns[2:]),
        height=_HEIGHT,
    )
    chart.layout.showlegend = True
    cards.show(
        "The error by time of day",
        times,
        "error-by-time",
        chart,
        "Above 0, the prediction was too high. A miss for hours on end means that the centre works "
        "differently then, as at lunch or at night. A single hour is mostly luck.",
    )
    for figure in map(str, test.errors.columns[1:]):
        _by_day(found, figure)
    cards.show_table(
        "How far off each day was, on average",
        found.errors(),
        "errors",
        "Busy days count for more. “Before calibration” has only what was assumed. It and "
        "Erlang C have the assumed shrinkage, less the absence. “Luck alone” is about what chance "
        "would leave even a perfect model.",
    )


def _by_day(found: BacktestTables, figure: str, note: str = "") -> None:
    table, title = found.by_day(figure), MEASURES[figure].label
    chart = charts.lines(table, "Day", f"{title} (%)", list(table.columns[2:]), height=_HEIGHT)
    chart.data[0].mode = "lines+markers"
    chart.layout.xaxis.title = None
    chart.layout.yaxis.rangemode = "normal"
    chart.layout.margin.b = 30
    name = f"{figure.replace('_', '-')}-by-day"
    cards.show(f"{title} by day, actual and predicted", table, name, chart, note)


def _explanations(test: Backtest) -> str:
    error, luck = test.errors[test.figure][["calibrated", "luck"]]
    causes = []
    if abs(test.bias) > 0.6 * error:
        side = "high" if test.bias > 0 else "low"
        causes.append(
            f"The predictions were {100 * abs(test.bias):.1f} points too {side} overall, so the "
            "centre may have changed since the earlier days. Try only recent weeks."
        )
    if luck > 0.6 * error:
        causes.append(f"Luck alone would leave about {100 * luck:.1f} points with so few calls.")
    causes += [
        "A few odd days, such as an outage, can decide the result. Leave them out in the sidebar.",
        "The agents may also serve other queues or e-mail, or take calls in another order.",
        "The service level's time or rule in the sidebar may not be your report's.",
    ]
    return f"**What may explain a {test.grade} prediction**\n{text.bullets(causes)}"
