"""What a planner should know about how a forecast was made."""

from collections.abc import Iterable

import numpy as np

from ..model.checks import Counts
from .backtest import PastForecasts
from .cleaning import CLOSED, GAPS, HIGH, LOW, MARKED, MISSING
from .marks import Marks
from .prediction import Past, Prediction

REASONS = {
    HIGH: "far more calls than usual",
    LOW: "far fewer calls than usual",
    CLOSED: "no calls",
    MISSING: "not in the history",
    GAPS: "gaps in over half the day",
    MARKED: "marked as special",
}
NOT_SCALED = "Not scaled, being outside the forecast"
LISTED = 10
ROUGH_DAYS = 15


def describe(past: Past, found: Prediction, test: PastForecasts, coming: Counts) -> list[str]:
    """The method, the days set aside, and what to doubt."""
    day, reason, notes = past.days.day, past.cleaned.reason, [_method(found)]
    notes += [
        f"Set aside ({words}): {listed(day[reason == key])}."
        for key, words in REASONS.items()
        if key in reason
    ]
    latest = reason[past.cleaned.kept | (reason != "")][-2:]
    if np.isin(latest, (HIGH, LOW)).all():
        notes.append("The last days were set aside. If their volume is here to stay, scale for it.")
    if (tested := test.ordinary.sum()) < ROUGH_DAYS:
        notes.append(f"The band and the forecast error rest on only {tested} days, so are rough.")
    if np.isnan(found.handle_time).all():
        notes.append("The history has no handle times, so the forecast has none.")
    if special := sorted(set(past.marks.special).intersection(coming) - set(past.marks.scale)):
        factor = past.special_factor
        notes.append(
            f"No past day is marked as special, so these are forecast as usual: {listed(special)}."
            if factor is None
            else f"Given {factor:.0%} of the usual calls, as past special days: {listed(special)}."
        )
    return notes


def _method(found: Prediction) -> str:
    if found.level is None:
        return "With under three weeks of history, this is a plain average of each weekday."
    terms = ["the weekday", "the time of day", "the recent level"]
    if found.level.monthly > 0.5:
        terms.append("the day of the month")
    if found.level.seasonal > 0.5:
        terms.append("the season")
    return f"The forecast follows {', '.join(terms[:-1])} and {terms[-1]}."


def unused_marks(marks: Marks, coming: Iterable[int]) -> list[str]:
    """A note of the factors that change nothing."""
    unused = sorted(set(marks.scale).difference(coming))
    return [f"{NOT_SCALED}: {listed(unused)}."] if unused else []


def by_queue(notes: dict[str, list[str]]) -> list[str]:
    """The notes that all queues share, then each one's own under its name, and last those on the
    planner's factors, which are about no queue."""
    on_factors = [note for own in notes.values() for note in own if note.startswith(NOT_SCALED)]
    notes = {name: [note for note in own if note not in on_factors] for name, own in notes.items()}
    first, *others = notes.values()
    shared = [note for note in first if all(note in own for own in others)]
    own = [f"{name}: {note}" for name in notes for note in notes[name] if note not in shared]
    return shared + own + list(dict.fromkeys(on_factors))


def listed(days: Iterable[int]) -> str:
    """The latest of some days since 1970, as dates."""
    dates = [str(np.datetime64(int(day), "D")) for day in days]
    latest = ", ".join(dates[-LISTED:])
    if len(dates) <= LISTED:
        return latest
    return f"{latest} and {len(dates) - LISTED:,} earlier days"
