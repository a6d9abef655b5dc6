"""What a plan rests on, in sentences for someone who has not seen the page."""

from typing import Any

import pandas as pd

from ..evaluation.goals import Goal
from ..evaluation.targets import Targets
from ..scenario import DEFINITIONS, LAWS, PATTERNS, Entry
from ..workspace.basis import Basis, untimed
from ..workspace.settings import TeamSettings

_FRACTIONS = {
    "none": "Not counted. Needs are rounded up, and a roster after shrinkage is rounded down.",
    "roster": "Needs are rounded up. A roster is scored with the fractions that shrinkage leaves.",
    "all": "Counted. Nothing is rounded, and service is interpolated between whole agents.",
}
_HEADINGS = {
    "shrinkage": "Shrinkage",
    "patience": "Callers hang up",
    "arrivals": "Calls arrive",
    "ring": "Ringing",
}
_ORIGINS = {
    "set": "",
    "learnt": " This was learnt from the history.",
    "partly assumed": " The time lost on duty is measured. The rest, such as leave, is assumed.",
    "assumed": " This is assumed, and has not been set for this centre.",
}
_ALONE = "each interval as if its calls and agents had held for a long time."
_CARRIED = (
    "Each interval hands its queue to the next. Total hours include the overrun of agents who "
    "finish calls after going off duty."
)


def assumptions(
    basis: Basis, goal: Goal, table: pd.DataFrame, source: str, *, plans_carry_over: bool
) -> dict[str, str]:
    """A sentence or two under each heading, for one team's intervals from a `source`."""
    words = {
        "Forecast": _forecast(basis, table, source),
        "Forecast error": _forecast_error(basis.values.forecast_error),
        "Targets": _targets(goal.targets),
        "Where they hold": _goal(goal),
        "Shrinkage": f"{_percent(basis.values.shrinkage)} of scheduled time is off the phones.",
        "Fractions of an agent": _FRACTIONS[basis.settings.fractions],
        **_callers(basis),
        "Method": _method(basis.settings.carry_over, plans_carry_over),
    }
    for name, heading in _HEADINGS.items():
        if heading in words:
            words[heading] += _ORIGINS[basis.origins[name]]
    return words


def pay(rate: float, unit: str) -> str:
    """What a cost rests on, such as "At 30 per paid hour"."""
    if rate == TeamSettings().hourly_cost:
        return f"At the default {rate:,.10g} per {unit}"
    return f"At {rate:,.10g} per {unit}"


def _forecast(basis: Basis, table: pd.DataFrame, source: str) -> str:
    words = f"From {source}."
    if basis.settings.volume != 1:
        words = f"From {source}, at {_percent(basis.settings.volume)} of its calls."
    if count := untimed(table):
        words += (
            f" It has no handle time for {count:,} of its {len(table):,} intervals, so "
            f"{basis.values.aht:g} s is used there."
        )
    return words


def _forecast_error(error: float) -> str:
    if not error:
        return "None: the forecast is taken as sure."
    return (
        f"A day's calls typically miss the forecast by {_percent(error)}. The figures are those "
        "to expect over many days."
    )


def _goal(goal: Goal) -> str:
    if goal.floor is None:
        return "In every interval."
    return (
        f"The service level holds over each queue's day from {goal.day_begins}, with no interval "
        f"under {_percent(goal.floor)}. Any other target holds in each interval."
    )


def _method(carry_over: bool, plans_carry_over: bool) -> str:
    if plans_carry_over:
        return f"Each team is staffed on its own. {_CARRIED}"
    words = f"Each team is staffed on its own, and {_ALONE}"
    if carry_over:
        words += f" The service that those agents give is counted with carry-over. {_CARRIED}"
    return words


def _targets(targets: Targets) -> str:
    sentences = []
    if targets.service_level is not None:
        counted = DEFINITIONS[targets.definition].lower()
        level = 100 * targets.service_level
        sentences.append(f"{level:g}% answered within {targets.within:g} s ({counted}).")
    if targets.max_abandon is not None:
        sentences.append(f"At most {100 * targets.max_abandon:g}% hang up.")
    if targets.max_mean_wait is not None:
        most = targets.max_mean_wait
        sentences.append(f"An average speed of answer (ASA) of at most {most:g} s.")
    if targets.max_occupancy is not None:
        sentences.append(f"Occupancy of at most {100 * targets.max_occupancy:g}%.")
    return " ".join(sentences)


def _callers(basis: Basis) -> dict[str, str]:
    if basis.settings.model == "erlang_c":
        return {"Callers": "As in plain Erlang C: nobody hangs up, and there are no surges."}
    values = basis.values
    words = {
        "Callers hang up": _entry(LAWS, values.patience),
        "Calls arrive": _entry(PATTERNS, values.arrivals),
    }
    if values.balking:
        words["Callers hang up"] += f" {_percent(values.balking)} leave at once if they must wait."
    if values.ring or values.ring_loss:
        words["Ringing"] = (
            f"An agent's phone rings for {values.ring:g} s, which counts as wait. "
            f"{_percent(values.ring_loss)} of those callers hang up meanwhile."
        )
    return words


def _entry(entries: dict[str, Entry], model: Any) -> str:
    entry = entries[model.kind]
    if (values := entry.positions(model)) is None:
        return "By a table or a formula that is in the link."
    dials = (
        f" {dial.label}: {round(value * dial.scale, 2):,g}{dial.unit.replace('s', ' s')}."
        for dial, value in zip(entry.dials, values, strict=True)
    )
    return f"{entry.label}.{''.join(dials)}"


def _percent(share: float) -> str:
    return f"{100 * share:.4g}%"
