"""The parts of the Waits page."""

import math

import pandas as pd
import streamlit as st

from solver.surface import PATTERNS, Waits

from ..ui import cards, charts, controls, goals, sidebar, state, text
from ..ui.cache import shared

OURS, PINNED = "Holdtime", "Pinned"
_OLDER = ("Erlang A", "Erlang C")
_BELOW = "Under it are Erlang C's figure, and Erlang A's, which adds hang-ups but no surges."
_HEIGHT = 250
_CALLERS = {"offered": "All offered", "answered": "Answered", "delayed": "Delayed only"}
_SHARE_OF = {
    "offered": "Of all offered calls. The curve stops short of 100% by those who hang up.",
    "answered": "Of the calls that are answered in the end.",
    "delayed": "Of the calls that had to wait and were then answered.",
}
# Each headline figure, whether more of it is better, and what it means.
_HEADLINES = {
    "Service level (%)": ("normal", "The share of calls answered within the target time."),
    "Abandoned (%)": ("inverse", "The share of offered calls that hang up unanswered."),
    "ASA (s)": ("inverse", "Average speed of answer: the mean wait of answered calls."),
    "Answered at once (%)": ("normal", "The share of offered calls that find a free agent."),
    "Occupancy (%)": ("off", "The share of their time that agents spend on calls."),
}


def answer(waits: Waits) -> None:
    given, targets, rows = waits.service, waits.targets, waits.headlines.set_index("Figure")
    shown = text.percent(given.service_level, targets.service_level)
    service = f"**{shown}** of calls are answered within {text.exact(targets.within)} s"
    if targets.definition != "offered":
        service = f"the service level at {text.exact(targets.within)} s is **{shown}**"
    lost = (
        f"**{text.percent(given.abandonment)}** hang up" if given.abandonment else "nobody hangs up"
    )
    parts = [f"With {text.count(waits.queue.agents, 'agent')}, {service} and {lost}."]
    if PINNED in rows:
        parts.append(_against_pinned(*(rows[OURS] - rows[PINNED])[:2]))
    words = goals.in_words(targets)
    parts += [f":orange-badge[Misses {words[figure]}]" for figure in waits.missed]
    if words and not waits.missed:
        met = "every target" if len(words) > 1 else next(iter(words.values()))
        parts.append(f":green-badge[:material/check: Meets {met}]")
    cards.lead(" ".join(parts))


def _against_pinned(level: float, lost: float) -> str:
    if math.isnan(level):
        return "The pinned scenario's queue grows without bound."
    if max(abs(level), abs(lost)) < 0.05:
        return "That is the same as the pinned scenario."
    return (
        f"Against the pinned scenario, that is **{level:+.1f} points** of service level and "
        f"**{lost:+.1f}** of hang-ups."
    )


def headlines(waits: Waits) -> None:
    rows = waits.headlines.set_index("Figure")
    with cards.tiles():
        for name, (colour, meaning) in _HEADLINES.items():
            label, unit = name.removesuffix(")").split(" (")
            row = rows.loc[name].astype(float).to_dict()
            goal = waits.targets.service_level if label == "Service level" else None
            shown = {
                model: text.seconds(value) if unit == "s" else text.percent(value / 100, goal)
                for model, value in row.items()
                if pd.notna(value)
            }
            change, delta, pinned = 0.0, None, None
            if PINNED in shown:
                change = row[OURS] - row[PINNED]
                delta = f"{change:+,.1f} {'s' if unit == 's' else 'points'}"
                pinned = f"from {text.short(shown[PINNED])}"
            with cards.tile():
                st.metric(
                    label,
                    text.short(shown[OURS]),
                    delta,
                    delta_color=colour if abs(change) >= 0.05 else "off",  # type: ignore[arg-type]
                    delta_arrow="off",
                    delta_description=pinned,
                    help=f"{meaning} {_BELOW}",
                )
                others = (f"{m}: {text.short(shown.get(m, 'unstable'))}" for m in _OLDER)
                st.caption("  \n".join(others))


def targets_and_pin() -> None:
    scenario, pinned = state.scenario(), state.get("pinned")
    with (row := cards.row("targets")):
        goals.show(staffing=False)
        st.button(
            "Pin again" if pinned else "Pin to compare",
            on_click=state.put,
            args=("pinned", scenario.centre),
            icon=":material/push_pin:",
            help="Keep this scenario on the page while you try another.",
        )
        if pinned:
            st.button("Unpin", on_click=state.put, args=("pinned", None))
    if pinned:
        callers = "plain Erlang C"
        if pinned.model != "erlang_c":
            mean, pattern = pinned.queue.patience.mean, PATTERNS[pinned.arrivals.kind].label
            callers = f"{pattern.lower()}, patience {text.seconds(mean)}"
        calls = text.exact(pinned.calls * int(state.get("per")) / 60)
        row.caption(
            f"Pinned: {calls} calls per {sidebar.period()}, AHT {text.exact(pinned.aht)} s, "
            f"{text.count(pinned.agents, 'agent')}, {callers}.",
            width="stretch",
        )


def waiting_times(waits: Waits) -> None:
    callers, targets = state.get("callers"), waits.targets
    table = shared(waits.by_wait, callers)
    figure = charts.lines(table, "Wait (s)", "Answered by then (%)", height=_HEIGHT)
    figure.layout.yaxis.range = (0, 102)
    if targets.service_level and callers == targets.definition:
        charts.point(figure, targets.within, 100 * targets.service_level, "Target")
    else:
        charts.rule(figure, "x", targets.within, f"{text.exact(targets.within)} s")
    with cards.card("How long callers wait", table, f"waits-{callers}"):
        controls.switch("callers", "Which calls", _CALLERS)
        cards.draw(figure, "waits", "The share of calls answered within each wait")
        st.caption(_SHARE_OF[callers])


def abandonment(waits: Waits) -> None:
    against = state.get("against")
    if against == "wait":
        table = shared(waits.by_wait, "abandoned")
        figure = charts.lines(table, "Wait (s)", "Hung up by then (%)", height=_HEIGHT)
        note = "Of all offered calls. The curve levels off at the total abandonment."
    else:
        table = shared(waits.by_load)
        figure = charts.lines(table, "Calls per hour", "Abandoned (%)", height=_HEIGHT)
        charts.rule(figure, "x", waits.queue.arrivals.rate * 3600, "Now")
        note = "With the same agents. A line ends where its queue would grow without bound."
    with cards.card("How many hang up", table, f"abandonment-by-{against}"):
        controls.switch("against", "Against", {"wait": "By time waited", "load": "By load"})
        cards.draw(figure, "abandonment", "The share of calls that hang up")
        st.caption(note)


def comparison(waits: Waits) -> None:
    patience = waits.mean_patience
    leaving = f"Erlang A has one mean patience, {text.seconds(patience)}. In Erlang C"
    leaving = leaving if patience < math.inf else "In both,"
    cards.folded_table(
        "All the figures, beside Erlang A and Erlang C",
        lambda: waits.figures,
        "figures",
        f"Both take the same calls and agents, and leave out surges. {leaving} nobody hangs up. "
        "A dash means that the model's queue grows without bound.",
    )
