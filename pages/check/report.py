"""The verdict in words, and the three methods side by side."""

import math
from typing import Any, NamedTuple

import pandas as pd
import streamlit as st

from solver.surface import AGREES, DISAGREES, UNSURE, Missing, Verdicts

from ..ui import cards, charts, text

_BADGES = {
    AGREES: ":green-badge[:material/check: Agrees]",
    UNSURE: ":orange-badge[Cannot tell yet]",
    DISAGREES: ":red-badge[:material/close: Disagrees]",
}


class Terms(NamedTuple):
    """What is being checked, what a simulation counts, and what refines the published method."""

    subject: str
    counted: str
    refine: str


def answer(check: Verdicts, results: list[Any], terms: Terms) -> None:
    exact, paper, sample = results
    found = {"the published method": check.paper, "the simulation": check.simulation}
    if isinstance(exact, Missing):
        cards.lead("**Cannot tell.** Holdtime has no answer here, so there is nothing to confirm.")
        st.error(text.plain(exact.error))
        return
    cards.lead(_headline(found, terms.subject))
    with cards.tiles():
        _tile("The published method", paper, check.paper, _paper_words(check, terms))
        size = "" if isinstance(sample, Missing) else f"{sample.size:,} simulated {terms.counted}"
        _tile("A simulation", sample, check.simulation, f"{size}. {_sample_words(check, terms)}")


def _headline(found: dict[str, str], subject: str) -> str:
    def who(verdict: str) -> str:
        return " and ".join(method for method in found if found[method] == verdict)

    if who(DISAGREES):
        return (
            f"**They disagree.** Holdtime is contradicted by {who(DISAGREES)} on {subject}. "
            "Do not staff from this scenario until you know why."
        )
    if not who(UNSURE):
        return f"**They agree.** Two independent methods confirm {subject}."
    if who(AGREES):
        return (
            f"**Partly confirmed.** {who(AGREES).capitalize()} confirms {subject}, but "
            f"{who(UNSURE)} cannot tell yet."
        )
    return f"**Cannot tell yet.** Neither method has confirmed or contradicted {subject}."


def _tile(title: str, result: object, verdict: str, words: str) -> None:
    badge = _BADGES[verdict]
    if isinstance(result, Missing):
        badge = f":gray-badge[{'No result' if result.error else 'Not run yet'}]"
        words = text.plain(result.error) or "It is slow for these settings: press Run the check."
    elif verdict == UNSURE:
        words += " The settings are in the fold below."
    with cards.tile():
        st.markdown(f"**{title}** {badge}")
        st.markdown(words)


def _paper_words(check: Verdicts, terms: Terms) -> str:
    gap, verdict = _largest(check.paper_gaps), check.paper
    if verdict == AGREES:
        return f"It has settled, within {gap} of Holdtime."
    if verdict == DISAGREES:
        return f"It differs by up to {gap}, which is more than its approximations explain."
    return f"It is within {gap} of Holdtime, but is still too rough to judge by. {terms.refine}"


def _sample_words(check: Verdicts, terms: Terms) -> str:
    noise, verdict = _largest(check.noise, "±"), check.simulation
    if verdict == AGREES:
        return f"They match Holdtime within their noise of up to {noise}."
    if verdict == DISAGREES:
        gap = _largest(check.simulation_gaps)
        return f"They differ by up to {gap}, which is far more than their noise."
    if check.too_noisy:
        return f"Their noise, up to {noise}, could hide a mistake. Simulate more {terms.counted}."
    return (
        "A figure is a little further off than noise usually puts it, as in one run in 20. "
        f"Simulate more {terms.counted}, or try another seed."
    )


def _largest(sizes: pd.Series, sign: str = "") -> str:
    """The largest among the shares and among the times, rounded up so that it stays a bound."""
    units = sizes.dropna().groupby(lambda figure: "s" if figure.endswith("(s)") else "points")
    return " and ".join(
        f"{sign}{max(math.ceil(100 * size), 1) / 100:,.2f}\u00a0{unit}"
        for unit, size in units.max().items()
    )


def chart(check: Verdicts, name: str, note: str) -> None:
    """The shares by each method. The download has the times too."""
    shares = check.table.iloc[:, :3].filter(like="(%)", axis=0).dropna(axis=1, how="all")
    if not shares.empty:
        figure = charts.grouped(shares, "Share (%)", 170 + 120 * (len(shares) > 1))
        cards.show("The three methods side by side", check.table.reset_index(), name, figure, note)


def numbers(check: Verdicts, note: str = "") -> None:
    cards.draw_table(check.table.reset_index(), digits="%,.2f")
    if note:
        st.caption(note)
