"""What a reader must know beside a plan's figures. A page and its workbook say the same."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Literal, NamedTuple

import pandas as pd

from ..calibration.calibration import FEW_DAYS
from ..evaluation.goals import Goal
from ..evaluation.targets import Targets, loses_too_many
from ..planning.misses import Misses
from ..planning.team_plan import splits_a_night
from ..records import DEFAULT_QUEUE
from ..workspace import edits, past
from ..workspace.basis import Basis, untimed
from ..workspace.workspace import Workspace
from . import words

ESTIMATE_NAMES = {
    "aht": "handle time",
    "shrinkage": "shrinkage",
    "breaks": "breaks in the shrinkage",
    "patience": "callers' patience",
    "balking": "share who leave at once",
    "arrivals": "surges",
    "ring": "ringing",
    "ring_loss": "calls lost as it rings",
    "forecast_error": "forecast error",
}


class Finding(NamedTuple):
    """Plain text, which may hold a planner's own names, and that a page must therefore escape.

    A "warning" can make the figures wrong for the reader's purpose, a "remark" is part of the
    answer, and a "note" is small print. `advice` names a page's controls, so only a page shows it.
    It is Markdown.
    """

    level: Literal["warning", "remark", "note"]
    headline: str
    detail: str = ""
    advice: str = ""

    @property
    def text(self) -> str:
        """The headline and the detail."""
        return f"{self.headline} {self.detail}".strip()


def of_teams(by_team: Mapping[str, Sequence[Finding]]) -> list[Finding]:
    """Each finding once, with the names of its teams unless it holds for all."""
    teams: dict[Finding, list[str]] = {}
    for team, findings in by_team.items():
        for finding in findings:
            teams.setdefault(finding, []).append(team)
    return [
        finding if len(names) == len(by_team) else _named(finding, words.first_few(names))
        for finding, names in teams.items()
    ]


def _named(finding: Finding, names: str) -> Finding:
    if finding.headline:
        return finding._replace(headline=f"{names}: {finding.headline}")
    return finding._replace(detail=f"{names}: {finding.detail}")


def on_the_forecast(workspace: Workspace) -> Iterator[Finding]:
    """How the intervals to plan came about."""
    demand = workspace.demand
    if demand.method == "average day":
        yield Finding(
            "warning",
            "This is one average day, not a forecast.",
            "A forecast takes two weeks of history, and busy days will need more than this.",
            "Add more reports on My centre.",
        )
    if demand.left_out:
        yield Finding(
            "warning",
            f"That leaves out {words.first_few(sorted(demand.left_out))}.",
            " ".join(list(dict.fromkeys(demand.left_out.values()))[:2]),
            "On My centre, a queue can join another's team.",
        )
    if typed := sum(column != "rostered" for column in demand.edited):
        yield Finding(
            "note", "", f"The plan has {words.count(typed, 'value')} typed over this forecast."
        )
    if aside := edits.set_aside(workspace.edited, workspace.edited_source, demand.stored.table):
        yield Finding(
            "remark",
            "",
            f"The plan leaves out {words.count(len(aside), 'value')} typed for "
            f"{words.first_few(sorted(set(aside)))} over another forecast, or before the teams "
            "changed.",
            "They come back if you undo that change.",
        )
    if set(demand.teams).isdisjoint(workspace.past_teams):
        return
    for queues in workspace.sharing_apart:
        yield Finding(
            "warning",
            f"{words.first_few(queues)} share agents, but are planned apart.",
            "That takes more hours than one team does.",
            "If one team answers them, say so on My centre.",
        )


def _on_uneven_queues(workspace: Workspace, queues: tuple[str, ...]) -> Iterator[Finding]:
    effect = "Unless it has closed, its team's forecast is too low."
    if len(queues) == 1:
        effect = "It is planned all the same, so if it has closed or has a new name, count it out."
    for queue, last in past.ending_early(workspace.spans, queues).items():
        yield Finding(
            "warning",
            f"{queue} has no calls after {words.date(last)}, though other queues have.",
            effect,
            "On My centre, add its latest report, or put it in one team with its new name.",
        )
    for queue, first in past.starting_late(workspace.spans, queues).items():
        yield Finding(
            "warning",
            f"{queue} has no calls before {words.date(first)}.",
            "Unless it took them over from its team's other queues, the forecast is too low.",
            "Add its earlier reports on My centre, or plan it as a team of its own.",
        )


def on_the_history(workspace: Workspace, team: str) -> Iterator[Finding]:
    """How far the history bears on one of the demand's teams."""
    teacher = workspace.teacher_of(team, workspace.demand)
    if workspace.reports and teacher is None:
        why = "The history has no queue or team of this name."
        if team == DEFAULT_QUEUE:
            why = "The forecast does not say which team it is for. Give it a column “Queue”."
        yield Finding("warning", "Nothing that was learnt is used, nor any team's targets.", why)
    elif teacher and (lesson := workspace.any_lesson(teacher)):
        if lesson.learnt.ranges and lesson.days < FEW_DAYS:
            days = words.count(lesson.days, "day")
            yield Finding("note", "", f"What was learnt rests on only {days}, so it is rough.")
        if (within := lesson.learnt.likely_within) is not None:
            yield Finding(
                "warning",
                "The history's service level was not learnt from.",
                f"Its ASA fits a threshold of about {within:g} s, not the one that is set.",
                "Check **Its service level is within** on My centre.",
            )
        if lesson.learnt.overstated:
            detail = "The past service was better than the staffing column can explain."
            yield Finding("warning", "The shrinkage that was learnt is in doubt.", detail)
    if teacher and workspace.centre.source == "history":
        yield from _on_uneven_queues(workspace, workspace.past_teams[teacher])
    first, *others = (workspace.queue_settings(q).targets for q in workspace.queues_of(team))
    if any(targets != first for targets in others):
        yield Finding(
            "warning",
            "Its queues have different targets.",
            f"A team is planned as one queue, to those of {workspace.queues_of(team)[0]}.",
        )


def on_the_inputs(basis: Basis, table: pd.DataFrame, goal: Goal) -> Iterator[Finding]:
    """What a team's intervals lack, and what nobody has set or learnt."""
    if len(missing := table["start"][table["calls"].isna()]):
        yield Finding(
            "warning",
            f"The calls are missing for {words.count(len(missing), 'interval')},",
            f"first at {words.moment(missing.iloc[0], table)}. Those have no plan, and are in no "
            "total.",
            "Fill them in on Day plan, under “Edit values”.",
        )
    if count := untimed(table):
        lack = f"The forecast has no handle time for {words.count(count, 'interval')},"
        seconds = f"{words.exact(basis.values.aht)} s"
        if basis.origins["aht"] == "assumed":
            advice = "Set your own in the sidebar."
            yield Finding("warning", lack, f"so {seconds} is assumed there.", advice)
        else:
            whose = "your" if basis.origins["aht"] == "set" else "the history's"
            yield Finding("note", "", f"{lack} so {whose} {seconds} is used there.")
    if splits_a_night(table, goal):
        yield Finding(
            "remark",
            "",
            f"Your opening hours run across {goal.day_begins}, so they count as two days.",
            "To plan them as one, set **The day begins at** to a time when you are closed.",
        )
    if assumed := _assumed(basis, has_untimed=bool(count)):
        yield Finding("note", "", f"Assumed, and not set for this centre: {', '.join(assumed)}.")
    if overruled := [ESTIMATE_NAMES[name] for name in basis.overruled]:
        detail = f"Set by you, in place of what was learnt: {', '.join(overruled)}."
        yield Finding("remark", "", detail)


def _assumed(basis: Basis, *, has_untimed: bool) -> list[str]:
    used = ["aht", "shrinkage"] if has_untimed else ["shrinkage"]
    if basis.settings.model != "erlang_c":
        used += ["patience", "arrivals"]
    names = []
    for name in used:
        if basis.origins[name] == "assumed":
            names.append(ESTIMATE_NAMES[name])
        elif basis.origins[name] == "partly assumed":
            names.append("the absence in the shrinkage")
    return names


def on_heavy_loss(abandonment: float, targets: Targets) -> Iterator[Finding]:
    """Targets that are met only because callers leave."""
    if loses_too_many(abandonment, targets):
        yield heavy_loss(abandonment)


def heavy_loss(abandonment: float) -> Finding:
    """The warning that so many hang up."""
    return Finding(
        "warning",
        f"These agents meet your targets, but {words.percent(abandonment)} of callers hang up.",
        advice="Set “Abandon at most”, under More targets, to rule that out.",
    )


def how_often(misses: Misses) -> str:
    """Such as "3 of 48 intervals"."""
    return f"{misses.count:,} of {words.count(len(misses.scored), 'interval')}"


def on_misses(
    misses: Misses, table: pd.DataFrame, subject: str, advice: str = ""
) -> Iterator[Finding]:
    """Which targets are missed in a plan's `table`, how often and when. `subject` is such as
    "Your roster misses"."""
    if misses.count:
        names = words.targets_in_words(misses.goal.in_each_interval)
        if misses.goal.floor is not None:
            names["service_level"] = f"the floor of {names['service_level']}"
        names["stability"] = "a queue that does not grow without bound"
        counts = misses.by_figure.sum()
        which = [
            f"{name} ({words.count(counts[key], 'time')})"
            for key, name in names.items()
            if counts[key]
        ]
        when = words.stretches(misses.rows, table)
        detail = f"Missed: {'; '.join(which)}. When: {when}."
        if nobody := int((misses.rows["agents"] == 0).sum()):
            detail += f" Nobody is on the phones in {nobody:,}."
        yield Finding("warning", f"{subject} a target in {how_often(misses)}.", detail, advice)
    if misses.days:
        headline = f"{subject} the day's service level"
        if not words.is_one_day(table):
            headline += f" on {words.first_few([words.date(day) for day in misses.days])}"
        yield Finding("warning", f"{headline}.")
