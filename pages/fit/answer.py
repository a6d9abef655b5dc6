"""The top of My centre: what was learnt of one team, and how far to trust it."""

import streamlit as st

from solver import Workspace
from solver.surface import ESTIMATE_NAMES, MOVED_BACK, TeamReport, words

from ..ui import cards, text
from . import inputs

_COLOURS = {"good": "green", "fair": "orange", "poor": "red"}
_FIGURES = {"service_level": "service level", "abandonment": "abandonment"}
_TIME = {"working": "working", "scheduled": "scheduled"}
_HEADINGS = {"shrinkage": "Shrinkage", "patience": "Patience", "arrivals": "Surges"}

Tile = tuple[str, str] | None  # a figure and its caption, if the history can tell


def lead(found: TeamReport, workspace: Workspace, team: str) -> None:
    sentences = [_log_totals(found, simulated=not workspace.reports), _learnt(found)]
    answer = " ".join(filter(None, [*sentences, _evidence(found)]))
    if not answer:
        answer = "Nothing could be learnt of its callers or its shrinkage, for the reasons below."
    if not workspace.reports and not found.log:
        answer = f"Simulated centre: {answer}"
    elif len(workspace.past_teams) > 1:
        answer = f"**{text.plain(team)}.** {answer}"
    cards.lead(answer)


def _log_totals(found: TeamReport, *, simulated: bool) -> str:
    if not found.log:
        return ""
    seen = found.log.fit.observed
    calls = text.count(seen.offered, "simulated call" if simulated else "call")
    if not seen.has_outcomes:
        return f"The log has {calls}."
    lost = f"**{text.percent(seen.p_abandon)}**" if seen.abandoned else "none"
    return f"Of {calls}, {lost} hung up."


def _learnt(found: TeamReport) -> str:
    parts, fit = [], found.lesson.fit
    if (lost := found.calibration.shrinkage) is not None:
        whose = _TIME.get(found.lesson.absence.counts, "logged-in")
        parts.append(f"**{lost:.0%}** of agents' {whose} time does not reach the phones")
    if "patience" in found.calibration.ranges:
        mean = found.calibration.queue.patience.mean
        shown = f"{mean / 60:.0f} minutes" if mean >= 180 else f"{round(mean, -1):.0f} s"
        parts.append(f"a caller left on hold gives up after **{shown}** on average")
    elif fit and fit.curve and "patience" not in fit.unknown:
        time = min(60, fit.curve.data_end)
        gone = text.percent(1 - fit.curve.law().survival(time))
        parts.append(
            f"**{gone}** of callers left on hold would give up within {text.exact(time)} s"
        )
    return text.sentence(", and ".join(parts)) + "." if parts else ""


def _evidence(found: TeamReport) -> str:
    if not (test := found.calibration.backtest):
        return ""
    errors, days = 100 * test.errors[test.figure], text.count(len(test.by_day), "day")
    ours = f"On {days} that it had not seen, Holdtime's {_FIGURES[test.figure]} was off by "
    ours += f"**{errors['calibrated']:.1f} points** a day."
    badge = f":{_COLOURS[test.grade]}-badge[A {test.grade} prediction]"
    if found.calibration.shrinkage is None:
        return f"{ours} {badge} :gray-badge[Service level not tested: that takes the staffing]"
    return f"{ours} Erlang C was off by {errors['erlang_c']:.1f} points. {badge}"


def shared_agents(workspace: Workspace, team: str) -> None:
    """Offer to pool this team's queues with those that the history shows to have its agents."""
    for queues in workspace.sharing_apart:
        if not set(queues).isdisjoint(workspace.past_teams[team]):
            with st.container(horizontal=True, vertical_alignment="center"):
                st.warning(
                    f"**{text.plain(words.first_few(queues))} share agents.** Planned apart they "
                    "take more hours, and their shrinkage cannot be learnt.",
                    width="stretch",
                )
                together = tuple(dict.fromkeys((*queues, *workspace.past_teams[team])))
                key = f"pool {hash(queues)}"
                st.button("Make them one team", key, on_click=inputs.pool, args=(team, together))


def source(workspace: Workspace) -> str:
    """Whose history this is."""
    if workspace.reports:
        return f"From your {text.count(len(workspace.reports), 'file')}, listed below."
    sample = f"Until you bring your own, this is a **simulated** {workspace.centre.sample}."
    return sample if workspace.simulated else f"{sample} Your plan uses nothing of it."


def headlines(found: TeamReport) -> None:
    values = found.lesson.values
    tiles = {
        "Shrinkage in all": _shrinkage(found),
        "Patience": _patience(found),
        "Handle time, AHT": None,
        "Surges": _surges(found),
    }
    if "aht" in values:
        tiles["Handle time, AHT"] = text.seconds(values["aht"]), "Of the answered calls"
    if values.get("ring"):
        lost = f"{text.percent(values['ring_loss'])} hang up as it rings"
        tiles["Ringing"] = text.seconds(values["ring"]), lost
    with cards.tiles():
        for label, tile in tiles.items():
            cards.figure_tile(label, *tile or ("–", "The history cannot tell"))


def _shrinkage(found: TeamReport) -> Tile:
    if (whole := found.lesson.values.get("shrinkage")) is None:
        return None
    (low, high), absence = found.calibration.ranges["shrinkage"], found.lesson.absence
    parts = f"{found.calibration.shrinkage:.1%} measured ({100 * low:.0f}–{high:.0%})"
    if absence.share:
        parts += f", after {text.exact(100 * absence.share)}% absence"
    return f"{whole:.1%}", f"{parts} (assumed)" if absence.assumed else parts


def _patience(found: TeamReport) -> Tile:
    if ends := found.calibration.ranges.get("patience"):
        mean = found.lesson.values["patience"].mean
        return text.seconds(mean), f"On average, and likely {ends[0]:,.0f}–{ends[1]:,.0f} s"
    if not (log := found.log) or not (log.fit.curve and log.law) or "patience" in log.fit.unknown:
        return None
    if (median := log.law.quantile(0.5)) > (end := log.fit.curve.data_end):
        return f">{end:,.0f} s", "Half would hold longer than the log can show"
    return text.seconds(median), "Half would hold this long"


def _surges(found: TeamReport) -> Tile:
    if not (pattern := found.lesson.values.get("arrivals")):
        return None
    if not pattern.arguments:
        return "None", "Nothing beyond the daily and weekly pattern"
    factor, share, length = pattern.arguments
    when = f"{text.percent(share)} of the time, {text.span(round(length))} each"
    return f"{factor:,.2f}× calls", when if found.log else f"If they fill {when}"


def doubts(found: TeamReport) -> list[str]:
    """Warn of what the history cannot tell, and return the milder notes."""
    learnt, fit = found.calibration, found.lesson.fit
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
    if learnt.likely_within is not None:
        warnings.append(
            "The report's ASA does not fit its service level, unless that is within about "
            f"{text.exact(learnt.likely_within)} s. So the ASA was used in its place. Check “Its "
            "service level is within” in the sidebar."
        )
    if learnt.moved_back:
        notes.append(MOVED_BACK)
    if learnt.overstated:
        warnings.append(
            "The service was better than these agents could give with no shrinkage at all. The "
            "staffing may leave people out, or the handle time may count work done when idle."
        )
    if fit and fit.curve and not fit.patience_fits:
        warnings.append("The fit takes it that callers never hang up.")
    if overruled := [ESTIMATE_NAMES[name] for name in found.basis.overruled]:
        warnings.append(f"Plans use the {text.listed(overruled)} that you set instead.")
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
