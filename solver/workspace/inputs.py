"""What a workspace holds, and every way to change it. workspace.py works out the rest."""

import json
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple, Self, TypeVar

import pandas as pd

from .. import limits
from ..errors import Refusal
from ..frozen import FrozenTable
from ..history.history import History
from ..history.report import queue_names
from ..model import intervals
from ..records import Reading
from ..records.lengths import CHANGE_HOURS
from ..records.times import is_placeholder
from ..scenario.forecast import StoredForecast
from . import edits, forms
from .memo import Memo
from .settings import CentreSettings, Estimates, QueueSettings, TeamSettings, values_of
from .teams import Team, regrouped

Settings = TypeVar("Settings", QueueSettings, TeamSettings, CentreSettings)


class Report(NamedTuple):
    """One file of the history."""

    name: str
    history: History


class Given(NamedTuple):
    """A table that the planner gives in place of a result. `name` can follow the word "from"."""

    name: str
    rows: FrozenTable


class Borrowed(NamedTuple):
    """`Estimates` that came in a link, and had been learnt from a history that it did not hold."""

    values: tuple[tuple[str, Any], ...] = ()
    absence_assumed: bool = False
    simulated: bool = False


class LeftOut(NamedTuple):
    """What a link was made with, and did not hold."""

    history: bool = False
    pooled: bool = False  # One team answered all the queues of that history.
    forecast: str = ""  # its fingerprint


@dataclass(frozen=True)
class Inputs:
    """A queue or a team has the `usual_` settings until one of them is changed for it alone."""

    reports: tuple[Report, ...] = ()
    pools: tuple[Team, ...] = ()  # the teams of several queues
    centre: CentreSettings = field(default_factory=CentreSettings)
    usual_queue: QueueSettings = field(default_factory=QueueSettings)
    usual_team: TeamSettings = field(default_factory=TeamSettings)
    by_queue: tuple[tuple[str, QueueSettings], ...] = ()
    by_team: tuple[tuple[str, TeamSettings], ...] = ()
    assumed: Estimates = field(default_factory=Estimates)
    borrowed: Borrowed = field(default_factory=Borrowed)
    missing: LeftOut = field(default_factory=LeftOut)
    given_totals: Given | None = None
    given_intervals: Given | None = None
    edited: FrozenTable = edits.NONE
    answers: tuple[tuple[str, str], ...] = ()  # for each use and shape of file, as JSON
    # Each changed workspace inherits this, so what a change did not touch is not done again.
    _memo: Memo = field(default_factory=Memo, compare=False, repr=False)

    def with_report(self, report: Reading | pd.DataFrame, name: str = "a report") -> Self:
        """A new workspace with a report or a call log added to its history.

        Args:
            report: Any reader's `Reading`, or just its table. Where its rows overlap the
                history's, they replace them. Of a log, only summaries are kept.
            name: What to call it, such as its file's name.

        Raises:
            Refusal: It cannot be a history, or cannot join this one.
        """
        added = _as_report(report, name)
        others = tuple(each for each in self.reports if each.history != added.history)
        changed = self._with_reports((*others, added))
        centre, edited = replace(self.centre, source="history"), changed.edited
        if not self.reports:  # Days and cells that were chosen in the sample are not this one's.
            centre = replace(centre, first_day=None, last_day=None, skipped=())
            edited = edits.without(edited, "sample")
        changed = replace(
            changed, centre=centre, edited=edited, borrowed=Borrowed(), missing=LeftOut()
        )
        queues = added.history.queues
        return changed.with_team(queues[0], queues) if self.missing.pooled else changed

    def with_report_reread(self, old: Report, report: Reading) -> Self:
        """With one of the reports in the same place, but read another way."""
        new = _as_report(report, old.name)
        return self._with_reports(tuple(new if each == old else each for each in self.reports))

    def without_report(self, report: Report) -> Self:
        """With a report taken out again. The rows that it had replaced come back, and typed cells
        stay, for the file that takes its place."""
        changed = self._with_reports(tuple(each for each in self.reports if each != report))
        changed = replace(changed, _memo=Memo())
        if changed.reports:
            return changed
        centre = replace(self.centre, first_day=None, last_day=None, skipped=())
        return replace(changed, centre=centre)

    def _with_reports(self, reports: tuple[Report, ...]) -> Self:
        limits.enforce("files in a centre's history", len(reports), limits.REPORTS)
        undated = [each for each in reports if is_placeholder(each.history.days.index[0])]
        if undated and len(reports) > 1:
            raise Refusal(
                f"“{undated[0].name}” has no dates, so it cannot be put in order with another file."
            )
        return replace(self, reports=reports)

    def _with_queue_renamed(self, old: str, new: str) -> Self:
        """With the settings and typed cells of a queue that is its own team under a new name."""
        return replace(
            self,
            by_queue=_moved(self.by_queue, old, new),
            by_team=_moved(self.by_team, old, new),
            edited=edits.renamed(self.edited, old, new),
        )

    def with_intervals(self, table: pd.DataFrame, name: str) -> Self:
        """With the planner's own forecast, as `read_intervals` gives it, as the one to plan."""
        given = Given(name, FrozenTable(StoredForecast(table, name).table))
        return replace(
            self,
            given_intervals=given,
            centre=replace(self.centre, source="intervals"),
            edited=edits.without(self.edited, "intervals"),
            borrowed=Borrowed() if self.borrowed.simulated else self.borrowed,
            missing=LeftOut(),
        )

    def without_intervals(self) -> Self:
        """With the planner's own forecast taken out again."""
        source = "history" if self.centre.source == "intervals" else self.centre.source
        return replace(
            self,
            given_intervals=None,
            centre=replace(self.centre, source=source),
            edited=edits.without(self.edited, "intervals"),
            borrowed=Borrowed(),
            missing=LeftOut(),
        )

    def with_totals(self, table: pd.DataFrame, name: str) -> Self:
        """With totals, as `read_totals` gives them, in place of any that were typed."""
        rows = table.astype({"start": "datetime64[s]", "days": float, "calls": float})
        given = Given(name, FrozenTable(rows.reset_index(drop=True)))
        return replace(self, given_totals=given, centre=replace(self.centre, source="totals"))

    def without_totals(self) -> Self:
        """With the file of totals taken out again, so that any typed ones count."""
        return replace(self, given_totals=None)

    def with_answers(self, use: str, shape: str, answers: Mapping[str, Any]) -> Self:
        """With a reading's `confirmed_answers`, for the next file of this `use` and `shape`."""
        key = f"{use} {shape}"
        kept = tuple(each for each in self.answers if each[0] != key)
        if answers:
            kept = (*kept, (key, json.dumps(answers, sort_keys=True)))
        return replace(self, answers=kept[-limits.REPORTS :])

    def answers_for(self, use: str, shape: str) -> dict[str, Any]:
        """The reader's keywords that were settled for a file like this, if any."""
        return json.loads(dict(self.answers).get(f"{use} {shape}", "{}"))

    def without_missing(self) -> Self:
        """No longer waiting for what a link left out."""
        return replace(self, missing=LeftOut())

    @property
    def simulated(self) -> bool:
        """Whether the plan is of the sample."""
        return not self.reports and self.centre.source == "history"

    @property
    def edited_source(self) -> str:
        """The source of the forecast in use, as edits.py has it."""
        return "sample" if self.simulated else self.centre.source

    def without_edits(self) -> Self:
        """With the cells that were typed over the forecast in use taken out again."""
        return replace(self, edited=edits.without(self.edited, self.edited_source))

    def with_team(self, team: str, queues: Iterable[str]) -> Self:
        """With a team answering just these queues. A queue that leaves it is a team of its own.

        A team is named after its queues, and takes its settings along to its new name.
        """
        pools, name = regrouped(self.pools, team, tuple(queues))
        by_team = dict(self.by_team)
        if team in by_team and name:
            by_team[name] = by_team[team]
        return replace(self, pools=pools, by_team=_in_order(by_team))

    def with_settings(self, team: str | None = None, /, **changes: Any) -> Self:
        """With some of the fields in settings.py changed: for one team and its queues, or for all.

        Raises:
            Refusal: A name is no setting, or a value is outside its range.
        """
        changes = forms.checked(changes)
        usual_queue, usual_team = self.usual_queue, self.usual_team
        by_queue, by_team = dict(self.by_queue), dict(self.by_team)
        if team is None:
            usual_queue, usual_team = _changed(usual_queue, changes), _changed(usual_team, changes)
        for name in list(by_queue) if team is None else self.queues_of(team):
            by_queue[name] = _changed(self.queue_settings(name), changes)
        for name in list(by_team) if team is None else [team]:
            by_team[name] = _changed(self.team_settings(name), changes)
        return replace(
            self,
            centre=_changed(self.centre, changes),
            usual_queue=usual_queue,
            usual_team=usual_team,
            by_queue=_in_order({n: own for n, own in by_queue.items() if own != usual_queue}),
            by_team=_in_order({n: own for n, own in by_team.items() if own != usual_team}),
        )

    @property
    def sets_usual_values(self) -> bool:
        """Whether a team without settings of its own has any but the defaults."""
        return (self.usual_queue, self.usual_team) != (QueueSettings(), TeamSettings())

    def queues_of(self, team: str) -> tuple[str, ...]:
        """The queues that a team answers."""
        return next((pool.queues for pool in self.pools if pool.name == team), (team,))

    def queue_settings(self, queue: str | None) -> QueueSettings:
        """A queue's settings, or with None the usual ones."""
        return next((own for name, own in self.by_queue if name == queue), self.usual_queue)

    def team_settings(self, team: str | None) -> TeamSettings:
        """A team's settings, or with None the usual ones."""
        return next((own for name, own in self.by_team if name == team), self.usual_team)


def _as_report(report: Reading | pd.DataFrame, name: str) -> Report:
    table = report.table if isinstance(report, Reading) else report
    history = History.of(table, coarse=True)
    if "arrival" not in table:
        _require_no_repeats(table)
    return Report(str(name), history)


def _require_no_repeats(table: pd.DataFrame) -> None:
    """The readers settle these, but a program's own table may have any."""
    starts = intervals.starts(table).reset_index(drop=True)
    repeated = pd.DataFrame({"queue": queue_names(table), "start": starts}).duplicated()
    twice = starts[repeated & ~starts.dt.hour.isin(CHANGE_HOURS)]
    if len(twice):
        raise Refusal(f"A queue has two rows for {twice.iloc[0]:%Y-%m-%d %H:%M}. Keep only one.")


def _moved(
    own: tuple[tuple[str, Settings], ...], old: str, new: str
) -> tuple[tuple[str, Settings], ...]:
    by_name = {name: each for name, each in own if name != new}
    if old in by_name:
        by_name[new] = by_name.pop(old)
    return _in_order(by_name)


def _changed(settings: Settings, changes: dict[str, Any]) -> Settings:
    own = {name: changes[name] for name in values_of(settings) if name in changes}
    return replace(settings, **own)


def _in_order(by_name: dict[str, Settings]) -> tuple[tuple[str, Settings], ...]:
    return tuple((name, by_name[name]) for name in sorted(by_name))
