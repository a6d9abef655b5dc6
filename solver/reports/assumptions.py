"""What a plan rests on, in sentences for someone who has not seen the page."""

from typing import Any

from ..evaluation.targets import Targets
from ..scenario import DEFINITIONS, FIELDS, LAWS, PATTERNS, Entry, Scenario
from .day_request import DayRequest

_FRACTIONS = {
    "none": "Not counted. Needs are rounded up, and a roster after shrinkage is rounded down.",
    "roster": "Needs are rounded up. A roster is scored with the fractions that shrinkage leaves.",
    "all": "Counted. Nothing is rounded, and service is interpolated between whole agents.",
}


def assumptions(request: DayRequest, scenario: Scenario) -> dict[str, str]:
    """A sentence or two under each heading. What nobody has set is marked as assumed."""
    queue, error = request.queue, request.forecast_error
    untimed = (
        f" It has no handle time for {request.untimed:,} of its {len(request.forecast.table):,} "
        f"intervals, so {queue.handle_time:g} s is used there."
    )
    scaled = f", at {_percent(request.volume)} of its calls" * (request.volume != 1)
    words = {
        "Forecast": f"From {request.forecast.source}{scaled}.{untimed * bool(request.untimed)}",
        "Forecast error": (
            f"A day's calls typically miss the forecast by {_percent(error)}. The figures are "
            "those to expect over many days."
            if error
            else "None: the forecast is taken as sure."
        ),
        "Targets": _targets(request.targets),
        "Where they hold": (
            "In every interval."
            if request.floor is None
            else f"The service level holds over each queue's day from {request.day_begins}, with "
            f"no interval under {_percent(request.floor)}. Any other target holds in each interval."
        ),
        "Shrinkage": f"{_percent(request.shrinkage)} of scheduled time is off the phones.",
        "Fractions of an agent": _FRACTIONS[request.fractions],
        **_callers(scenario),
        "Method": _method(request),
    }
    marks = {"shrinkage": "Shrinkage", "patience": "Callers hang up", "arrivals": "Calls arrive"}
    for key in marks.keys() & set(assumed := scenario.settings["assumed"]):
        if marks[key] in words:
            words[marks[key]] += " This is assumed, and has not been set for this centre."
    if "leave" in assumed:
        words["Shrinkage"] += (
            " The time lost on duty is measured. The rest, such as leave, is assumed."
        )
    return words


def unset(request: DayRequest, scenario: Scenario) -> str:
    """A sentence that names what the plan rests on and nobody has set, or nothing."""
    names = {"aht": "handle time"} if request.untimed else {}
    names |= {"shrinkage": "shrinkage", "leave": "part of the shrinkage"}
    if scenario.model != "erlang_c":
        names |= {"patience": "callers' patience", "arrivals": "surges"}
    found = [name for key, name in names.items() if key in scenario.settings["assumed"]]
    return f"Assumed, and not set for this centre: {', '.join(found)}." * bool(found)


def pay(rate: float, unit: str) -> str:
    """What a cost rests on, such as "At 30 per paid hour"."""
    default = "the default " * (rate == FIELDS["day"]["hourly_cost"].default)
    return f"At {default}{rate:,.10g} per {unit}"


def _method(request: DayRequest) -> str:
    alone = "each interval as if its calls and agents had held for a long time."
    carried = (
        "Each interval hands its queue to the next. Total hours include the overrun of agents who "
        "finish calls after going off duty."
    )
    if request.plans_carry_over:
        return f"Each queue is staffed on its own. {carried}"
    scored = f" The service that those agents give is counted with carry-over. {carried}"
    rushed = (
        " The target time is long beside the intervals, so these agents are not those that the "
        "work needs: plan it with carry-over."
    )
    notes = scored * request.carry_over + rushed * request.rushes_slow_work
    return f"Each queue is staffed on its own, and {alone}{notes}"


def _targets(targets: Targets) -> str:
    counted = DEFINITIONS[targets.definition].lower()
    bounds = (
        (targets.service_level, 100, f"{{:g}}% answered within {targets.within:g} s ({counted})."),
        (targets.max_abandon, 100, "At most {:g}% hang up."),
        (targets.max_mean_wait, 1, "An average speed of answer (ASA) of at most {:g} s."),
        (targets.max_occupancy, 100, "Occupancy of at most {:g}%."),
    )
    return " ".join(
        form.format(scale * bound) for bound, scale, form in bounds if bound is not None
    )


def _callers(scenario: Scenario) -> dict[str, str]:
    if scenario.model == "erlang_c":
        return {"Callers": "As in plain Erlang C: nobody hangs up, and there are no surges."}
    balking = f" {_percent(scenario.balking)} leave at once if they must wait."
    words = {
        "Callers hang up": _entry(LAWS, scenario.patience) + balking * bool(scenario.balking),
        "Calls arrive": _entry(PATTERNS, scenario.arrivals),
    }
    if scenario.ring or scenario.ring_loss:
        words["Ringing"] = (
            f"An agent's phone rings for {scenario.ring:g} s, which counts as wait. "
            f"{_percent(scenario.ring_loss)} of those callers hang up meanwhile."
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
