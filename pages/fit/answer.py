"""The top of My centre: what was learnt, how far to trust it, and where to take it."""

import streamlit as st

from solver.reports import MyCentre

from ..ui import cards, forecast, state, text
from ..ui.history import History, mark_learnt
from . import findings

_COLOURS = {"good": "green", "fair": "orange", "poor": "red"}
_FIGURES = {"service_level": "service level", "abandonment": "abandonment"}
_TIME = {"working": "working", "scheduled": "scheduled"}
_PARTS = {
    "calls": "calls",
    "aht": "handle time",
    "agents": "agents",
    "patience": "patience",
    "arrivals": "surges",
    "shrinkage": "shrinkage",
}
_HEADINGS = {"shrinkage": "Shrinkage", "patience": "Patience", "arrivals": "Surges"}


def lead(found: MyCentre, history: History) -> None:
    sentences = [_learnt(found, history), _evidence(found)]
    if fit := found.fit:
        seen = fit.fit.observed
        calls = text.count(seen.offered, "simulated call" if history.simulated else "call")
        lost = f"**{text.percent(seen.p_abandon)}**" if seen.abandoned else "none"
        sentences.insert(
            0, f"Of {calls}, {lost} hung up." if seen.has_outcomes else f"The log has {calls}."
        )
    cards.lead(" ".join(filter(None, sentences)) or "This report shows only the volume of calls.")


def _learnt(found: MyCentre, history: History) -> str:
    parts = []
    if (lost := found.calibration.shrinkage) is not None:
        whose = _TIME.get(found.counts, "logged-in")
        parts.append(f"**{lost:.0%}** of agents' {whose} time does not reach the phones")
    if "patience" in found.calibration.ranges:
        mean = found.calibration.queue.patience.mean
        shown = f"{mean / 60:.0f} minutes" if mean >= 180 else f"{round(mean, -1):.0f} s"
        parts.append(f"a caller left on hold gives up after **{shown}** on average")
    elif found.fit and (curve := found.fit.fit.curve) and "patience" not in found.fit.fit.unknown:
        time = min(60, curve.data_end)
        gone = text.percent(1 - curve.law().survival(time))
        parts.append(
            f"**{gone}** of callers left on hold would give up within {text.exact(time)} s"
        )
    where = "Simulated centre: " * (history.simulated and not found.fit)
    return text.sentence(where + ", and ".join(parts)) + "." if parts else ""


def _evidence(found: MyCentre) -> str:
    if not (test := found.calibration.backtest):
        return ""
    errors, days = 100 * test.errors[test.figure], text.count(len(test.by_day), "day")
    ours = f"On {days} that it had not seen, Holdtime's {_FIGURES[test.figure]} was off by "
    ours += f"**{errors['calibrated']:.1f} points** a day."
    badge = f":{_COLOURS[test.grade]}-badge[A {test.grade} prediction]"
    if found.calibration.shrinkage is None:
        return f"{ours} {badge} :gray-badge[Testing the service level takes the agents on duty]"
    return f"{ours} Erlang C was off by {errors['erlang_c']:.1f} points. {badge}"


def headlines(found: MyCentre) -> None:
    values = found.values
    tiles = {
        "Shrinkage in all": _shrinkage(found),
        "Patience": _patience(found),
        "Handle time, AHT": (text.seconds(values["aht"]), "Of the answered calls")
        if "aht" in values
        else None,
        "Surges": _surges(found),
    }
    if values.get("ring"):
        lost = f"{text.percent(values['ring_loss'])} hang up as it rings"
        tiles["Ringing"] = text.seconds(values["ring"]), lost
    with cards.tiles():
        for label, tile in tiles.items():
            cards.figure_tile(label, *tile or ("–", "This file cannot tell"))


def _shrinkage(found: MyCentre) -> tuple[str, str] | None:
    if found.shrinkage is None:
        return None
    low, high = found.calibration.ranges["shrinkage"]
    parts = f"{found.calibration.shrinkage:.1%} measured ({100 * low:.0f}–{high:.0%})"
    if found.absence:
        parts += f", after {text.exact(100 * found.absence)}% absence"
    return f"{found.shrinkage:.1%}", parts + " (assumed)" * found.absence_assumed


def _patience(found: MyCentre) -> tuple[str, str] | None:
    if ends := found.calibration.ranges.get("patience"):
        mean = found.values["patience"].mean
        return text.seconds(mean), f"On average, and likely {ends[0]:,.0f}–{ends[1]:,.0f} s"
    if not (fit := found.fit) or not (fit.fit.curve and fit.law) or "patience" in fit.fit.unknown:
        return None
    if (median := fit.law.quantile(0.5)) > (end := fit.fit.curve.data_end):
        return f">{end:,.0f} s", "Half would hold longer than the log can show"
    return text.seconds(median), "Half would hold this long"


def _surges(found: MyCentre) -> tuple[str, str] | None:
    if not (pattern := found.values.get("arrivals")):
        return None
    if not pattern.arguments:
        return "None", "Nothing beyond the daily and weekly pattern"
    factor, share, length = pattern.arguments
    when = f"{text.percent(share)} of the time, {text.span(round(length))} each"
    return f"{factor:,.2f}× calls", "If they fill " * (not found.fit) + when


def doubts(found: MyCentre) -> list[str]:
    """Warn of what the history cannot tell, and return the milder notes."""
    learnt, fit = found.calibration, found.fit and found.fit.fit
    unknown = dict(learnt.unknown)
    if fit:
        unknown = {k: why for k, why in unknown.items() if k == "shrinkage"} | fit.unknown
    # Most files lack the first two, and their tiles say so.
    mild = ("shrinkage", "arrivals", *learnt.ranges)
    notes = [f"{_HEADINGS[k]}: {unknown.pop(k)}" for k in mild if k in unknown]
    if fit and "patience" in fit.unknown and "patience" in learnt.ranges:
        notes.append("The patience comes from the log's totals instead.")
    warnings = list(dict.fromkeys(unknown.values()))
    if fit and fit.rough:
        warnings.insert(0, "With so few calls, every figure here is rough.")
    elif learnt.rough:
        warnings.append(f"With only {text.count(learnt.days, 'day')}, these figures are rough.")
    if learnt.overstated:
        warnings.append(
            "The service was better than these agents could give with no shrinkage at all. The "
            "staffing may leave people out, or the handle time may count work done when idle."
        )
    if fit and fit.curve and not fit.patience_fits:
        warnings.append("The fit takes it that callers never hang up.")
    if warnings:
        st.warning(text.plain(" ".join(warnings)))
    if learnt.compared:
        notes.append(
            "The log gives one estimate of patience from its waits and one from its totals. "
            f"The one from its {learnt.patience_from} is used, since the other predicted no better."
        )
    if fit:
        own = (*fit.patience_notes, *fit.arrival_notes, *fit.handle_notes)
        notes += [note for note in own if note not in fit.unknown.values()]
    return notes


def actions(found: MyCentre, history: History) -> None:
    if _in_use(found):
        mark_learnt()
    st.space("stretch")
    enough = len(history.days) >= 10 and (max(history.days) - min(history.days)).days > 12
    st.button(
        "Use this centre",
        on_click=findings.use,
        args=(found,),
        type="secondary" if enough else "primary",
        disabled=_in_use(found),
    )
    if enough:
        if st.button("Forecast from this", type="primary"):
            findings.use(found)
            if found.fit:  # A log was learnt as one team.
                state.put("queues", "together", "forecast")
            st.switch_page("forecast/page.py")
    elif found.fit:
        day = found.fit.forecast()
        if st.button("Plan from this log", disabled=day is None) and day is not None:
            findings.use(found)
            whose = "the simulated" if history.simulated else "your"
            forecast.use(day, f"the average day of {whose} call log")
            st.switch_page("day/page.py")


def use(found: MyCentre) -> str:
    """What the buttons do."""
    if not found.values:
        return "The file tells nothing that the other pages could use."
    sentences = [":green[:material/check: The other pages use this centre.]"] * _in_use(found)
    if missing := [name for key, name in _PARTS.items() if key not in found.values]:
        sentences.append(f"Your scenario keeps its own {text.listed(missing)}.")
    return " ".join(sentences)


def _in_use(found: MyCentre) -> bool:
    same = all(state.get(key) == value for key, value in found.values.items())
    return same and state.get("model") != "erlang_c"
