"""The charts and tables that only a call log can give."""

import pandas as pd
import plotly.graph_objects as go
import streamlit as st

from solver.surface import Calibration, LogReport

from ..ui import cards, charts, text

WAIT, CURVE, LOW, HIGH = "Wait (s)", "The log (%)", "95% band, low (%)", "95% band, high (%)"
_HEIGHT = 270
VIEWS = {
    "days": "Prediction",
    "patience": "Patience",
    "surges": "Surges",
    "match": "Match",
    "observed": "Observed",
}
_VERDICTS = {"good": st.success, "fair": st.warning, "poor": st.error}


def show(found: LogReport, view: str, learnt: Calibration) -> None:
    """Where a view could seem to contradict the headline, it first says why."""
    if view == "patience" and learnt.compared and learnt.patience_from == "totals":
        st.caption(
            "These curves come from the log's waits. The patience above, which plans use, comes "
            "from its totals and may differ: the curves predicted later days no better."
        )
    if view == "match" and learnt.backtest:
        st.caption(
            "This asks whether the whole curve of waits matches the log. The headline's grade is "
            "a different test: of daily totals, on days that were held back."
        )
    {"patience": _patience, "surges": _surges, "match": _match, "observed": _observed}[view](found)


def _patience(found: LogReport) -> None:
    if not ((fit := found.fit).curve and fit.patience_fits):
        st.info("There is no patience curve: that takes callers who hung up, and their waits.")
        return
    table = found.patience()
    cards.show(
        "How long callers would hold",
        table,
        "patience-curve",
        _patience_chart(table, fit.curve.data_end),
        "The share of callers who would still be holding if nobody answered. A caller who was "
        "answered after 40 s counts as having held at least that long. The shading "
        "is the log's 95% band, and a good fit stays inside it.",
    )
    cards.show_table(
        "The fitted shapes, best first",
        found.ranking(),
        "patience-fits",
        "The score is how well a shape explains the calls, allowing for its number of settings. "
        "Within 2 of the best is about as good; more than 10 is clearly worse. A median past the "
        "end of the data is an assumption.",
    )


def _patience_chart(table: pd.DataFrame, data_end: float) -> go.Figure:
    # One very long wait would otherwise squeeze all the rest against the axis.
    shown = table[table[WAIT] <= 1.5 * data_end] if data_end else table
    fits = [name for name in table.columns[4:] if name.endswith("(%)")]
    chart = charts.lines(shown, WAIT, "Still holding (%)", [CURVE, *fits], height=_HEIGHT)
    chart.data[0].line.shape = "hv"
    edge = {"mode": "lines", "line": {"width": 0, "shape": "hv"}, "hoverinfo": "skip", "zorder": -1}
    band = {"fill": "tonexty", "fillcolor": "rgba(31,131,196,0.2)", "showlegend": False}
    chart.add_scatter(x=shown[WAIT], y=shown[LOW], showlegend=False, **edge)
    chart.add_scatter(x=shown[WAIT], y=shown[HIGH], **edge, **band)
    chart.layout.legend.traceorder = "normal"
    charts.rule(chart, "x", data_end, "The data end")
    return chart


def _surges(found: LogReport) -> None:
    if (table := found.dispersion()) is None:
        st.info("There is no surge plot: that takes more calls, with exact arrival times.")
        return
    chart = charts.lines(table, "Window (min)", "Bunching (1 is none)", height=_HEIGHT)
    chart.data[0].mode = "lines+markers"
    chart.layout.xaxis.update(type="log", tickvals=table["Window (min)"])
    cards.show(
        "How much the calls bunch",
        table,
        "surges",
        chart,
        "Calls are counted in windows of each length, after the usual pattern by weekday and time "
        "of day is taken out. Calls that come with no surges, as Erlang C assumes, stay "
        "at 1. Surges lift the line, and the fit should follow it.",
    )


def _match(found: LogReport) -> None:
    if not (comparison := found.comparison):
        st.info(text.plain(f"The model cannot be tested against this log. {found.untested}"))
        return
    figures, curves = found.predictions()
    cards.show(
        "Does the model describe this centre?",
        curves,
        "match-waits",
        charts.lines(curves, WAIT, "Answered within the wait (%)", height=_HEIGHT),
        f"Of all offered calls. Every model has the log's calls and {comparison.agents:,.1f} "
        "agents. The nearer its line is to the observed one, the better it describes this centre.",
    )
    borrowed = "" if "aht" in found.values else " The handle time is the sidebar's."
    _VERDICTS[comparison.match](text.plain(comparison.verdict + borrowed))
    unstable = figures["ASA (s)"].iloc[1:].isna().any()
    cards.show_table(
        "Observed and predicted",
        figures,
        "match-figures",
        "The mean wait counts callers who hung up; ASA does not. The gap is a model's largest "
        "distance from the observed line."
        + (" An empty row is a model whose queue grows without bound." if unstable else ""),
    )


def _observed(found: LogReport) -> None:
    seen = found.fit.observed
    counts = {"Offered": seen.offered, "Answered": seen.answered, "Hung up": seen.abandoned}
    counts |= {"Ended by the system": seen.cut_off} if seen.cut_off else {}
    counts = counts if seen.has_outcomes else {"Offered": seen.offered}
    figures = {name: f"{count:,}" for name, count in counts.items()}
    if pd.notna(seen.mean_wait_served):
        figures["ASA"] = text.seconds(seen.mean_wait_served)
    with cards.tiles("observed"):
        for name, figure in figures.items():
            cards.tile().metric(name, figure)
    cards.show_table(
        f"Service level at {text.exact(found.within)} s, counted four ways",
        found.service_levels(),
        "observed-service-level",
        "These are counts from the log, with no model. Phone systems differ over callers who hang "
        "up, so one of the four should be the figure in your own reports.",
    )
    if (day := found.average_day()) is not None:
        chart = charts.lines(
            day, "Half-hour from", "Calls per hour", ["Calls per hour"], mode="lines+markers"
        )
        note = "The mean over the open days."
        cards.show("The average day", day, "average-day", chart, note)
