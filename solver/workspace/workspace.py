"""A planner's centre: what they have given, and all that follows from it."""

from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, replace
from datetime import date
from os import PathLike
from typing import Any, Self, TypeVar

import pandas as pd

from .. import limits, work
from ..caching import cached_property
from ..calibration.calibration import Calibration, calibrate_team, learn_team
from ..errors import Refusal
from ..fitting import LogFit
from ..fitting.summary import fit_history
from ..forecasting.forecast import Forecast, combined, forecast_queues
from ..frozen import FrozenTable
from ..history.history import History
from ..model import checks
from ..model.queue import Queue
from ..planning.team_plan import TeamPlan
from ..records import DEFAULT_QUEUE
from ..records.times import is_placeholder
from ..scenario.keys import SHARED
from ..scheduling.week import WeekPlan
from . import demand, edits, file, past
from .basis import Basis
from .demand import CentreDemand
from .inputs import Inputs, Report
from .learning import Absence, Lesson, Selection, chosen_law, selected
from .memo import Memo
from .samples import sample_history
from .settings import ESTIMATES, QueueSettings, values_of
from .teams import teams_of

T = TypeVar("T")

_KEPT = 3  # results of one kind, for each team
# What follows from the sample alone is the same for everyone, and is nobody's secret.
_OF_THE_SAMPLE, _KEPT_OF_THE_SAMPLE = Memo(), 32


@dataclass(frozen=True)
class Workspace(Inputs):
    """All that is known of a centre, as one immutable value.

    It holds the history and what the planner has set. It works out each team's callers and
    shrinkage, the forecast and the agents needed, so none of them can be out of date.

    Example:
        >>> import pandas as pd
        >>> from solver import Workspace
        >>> starts = pd.date_range("2026-03-02", "2026-03-15 23:00", freq="h")
        >>> report = pd.DataFrame({"start": starts, "seconds": 3600, "calls": 40, "queue": "Sales"})
        >>> centre = Workspace().with_report(report[:168]).with_report(report[168:])
        >>> len(centre.history)
        336
        >>> centre.plan(days=1)[["team", "agents", "scheduled"]].to_numpy()[0].tolist()
        ['Sales', 5, 8]
        >>> Workspace.open(centre.to_bytes()) == centre
        True
    """

    # What programs may rely on, with `with_report`. The rest is for the pages, and may change.

    @property
    def history(self) -> pd.DataFrame:
        """The intervals of all the reports, as `read_intervals` gives them. Times are seconds."""
        if self.past is None:
            return pd.DataFrame(columns=["start", "seconds", "calls", "handle_time", "queue"])
        return self.past.intervals(self.centre.counting).copy()

    def forecast(self, days: int) -> Forecast:
        """The calls and handle times of the `days` after the history, with a team as a `queue`.

        Raises:
            Refusal: No team has the two weeks of history that a forecast takes.
        """
        marks = demand.marks(self.centre.special)
        return combined(*forecast_queues(self._teams_history(), _checked_days(days), **marks))

    def plan(self, days: int) -> pd.DataFrame:
        """The agents for each team and interval of the coming days.

        Args:
            days: How many to plan. A history that is too short to forecast from gives its average
                day. Where the planner has given totals or a forecast, these are its first days.
                A team that cannot be forecast while others can has no rows, and the `notes` of
                `forecast` say why.

        Returns:
            `plan_day`'s table, with `team` in place of `queue`. `agents` are on the phones, and
            `scheduled` adds the team's shrinkage.
        """
        coming = self._demand(_checked_days(days))
        first = coming.stored.table["start"].min().normalize()
        plans = []
        for team in coming.teams:
            rows = coming.of(team)
            rows = rows[rows["start"] < first + pd.Timedelta(days=days)]
            if len(rows):
                request = self._basis(team, coming).plan_request(rows)
                plans.append(self.cached(TeamPlan, request).table)
        return pd.concat(plans).sort_index(ignore_index=True).rename(columns={"queue": "team"})

    def to_bytes(self) -> bytes:
        """The centre's file. docs/maintainer/workspace.md has its format."""
        return file.write(self)

    @classmethod
    def open(cls, path_or_bytes: str | PathLike[str] | bytes) -> Self:
        """The workspace in a centre's file.

        Raises:
            Refusal: The file is not a centre's, or is damaged, too large or from a later version.
        """
        return cls(**file.read(path_or_bytes))._joinable()

    # The history.

    def _with_reports(self, reports: tuple[Report, ...]) -> Self:
        changed = super()._with_reports(reports)._joinable()
        if self.reports and reports:
            old, new = list(self.past_teams), list(changed.past_teams)
            if len(old) == len(new) == 1 and old != new and DEFAULT_QUEUE in old + new:
                return changed._with_queue_renamed(old[0], new[0])
        return changed

    def _joinable(self) -> Self:
        """Refuse reports that cannot be joined now, so that no page meets them later."""
        if self.reports:
            self._memo.get(past.joined, self.reports, keep=1)
        return self

    @cached_property
    def past(self) -> History | None:
        """The reports as one history. Without any it is the sample, if one stands in."""
        if self.reports:
            return self._memo.get(past.joined, self.reports, keep=1)
        return None if self.centre.sample == "none" else sample_history(self.centre.sample)

    @property
    def replaced_calls(self) -> float:
        """The calls of earlier files for which a later one speaks."""
        given = sum(report.history.calls for report in self.reports)
        return given - self.past.calls if self.reports and self.past else 0.0

    @property
    def dated(self) -> bool:
        """Whether the history has real dates."""
        return self.past is not None and not is_placeholder(self.past.days.index[0])

    @cached_property
    def past_teams(self) -> dict[str, tuple[str, ...]]:
        """The queues of each team in the history, the busiest first."""
        return {} if self.past is None else teams_of(self.past.queues, self.pools)

    def _teams_history(self) -> History:
        if self.past is None:
            raise Refusal("This centre has no history yet. Add a report or a call log.")
        return self._of_past(past.by_team, self.past, self.pools, each_team=False)

    @property
    def sharing_apart(self) -> list[tuple[str, ...]]:
        """The groups of queues that share agents in the history, and are not one team."""
        teams = [set(queues) for queues in self.past_teams.values()]
        groups = () if self.past is None else self.past.shared
        return [queues for queues in groups if not any(set(queues) <= team for team in teams)]

    @property
    def spans(self) -> pd.DataFrame:
        """The `first` and `last` day of each queue in the history, which must have one."""
        return self._of_past(past.spans, self.past, each_team=False)

    def whole_history_of(self, team: str) -> History:
        """One team's history, whatever the filters."""
        return self._of_past(past.of_team, self._teams_history(), team)

    def history_of(self, team: str) -> History | None:
        """The part of a team's history that is learnt from, or None if that has no calls."""
        selection = Selection.of(self.centre, self.dated)
        return self._of_past(selected, self.whole_history_of(team), selection)

    # What is learnt.

    def lesson(self, team: str) -> Lesson | None:
        """What a team's history tells, or None if no calls are chosen."""
        if (history := self.history_of(team)) is None:
            return None
        fit, law = self._fit(history), self.team_settings(team).law
        learnt = self._of_past(
            learn_team,
            history,
            self._assumed_queue(team, history),
            self.centre.counting,
            chosen_law(fit, law),
        )
        return Lesson.of(learnt, fit, self._absence(team, history), len(history.days), law)

    def tested_lesson(self, team: str) -> tuple[Lesson, Calibration] | None:
        """The same, with the test of it on days that it was not learnt from."""
        if (history := self.history_of(team)) is None:
            return None
        with work.stage(0, 0.2):
            fit, law = self._fit(history), self.team_settings(team).law
        absence = self._absence(team, history)
        with work.stage(0.2, 1):
            calibration = self._of_past(
                calibrate_team,
                history,
                self._assumed_queue(team, history),
                self.centre.counting,
                absence.taken_from(self.assumed.shrinkage),
                chosen_law(fit, law),
            )
        return Lesson.of(calibration, fit, absence, len(history.days), law), calibration

    def _fit(self, history: History) -> LogFit | None:
        return self._of_past(fit_history, history) if history.is_log else None

    def _assumed_queue(self, team: str, history: History) -> Queue:
        """What stands in for whatever the history cannot tell."""
        if history.has_handle_times:
            return self.assumed.queue()
        return replace(self.assumed, aht=self.basis_with(team, {}).values.aht).queue()

    def _absence(self, team: str, history: History) -> Absence:
        given = self.team_settings(team).absence
        return Absence.of(self.centre.staffing, given, is_log=history.is_log)

    # What is to be planned.

    @property
    def has_own_forecast(self) -> bool:
        """Whether the planner has given totals or intervals, in use or not."""
        return bool(self.centre.totals or self.given_totals or self.given_intervals)

    @cached_property
    def demand(self) -> CentreDemand:
        """The intervals to plan. Raises a `Refusal` while there are none."""
        return self._demand(7 * self.centre.weeks)

    @cached_property
    def why_no_demand(self) -> str:
        """The reason why there is nothing to plan, or nothing if there is something."""
        try:
            self._demand(7 * self.centre.weeks)
        except Refusal as reason:
            return str(reason)
        return ""

    @property
    def unedited_demand(self) -> CentreDemand:
        """The same without the cells that the planner has typed over it."""
        return self._from_source(7 * self.centre.weeks)

    def with_cells(self, cells: dict[str, pd.Series]) -> Self:
        """With values typed over the `demand`: for each of its columns, by the row's number."""
        source, table = self.edited_source, self.demand.stored.table
        return replace(self, edited=edits.with_cells(self.edited, source, table, cells))

    def _demand(self, days: int) -> CentreDemand:
        unedited, source = self._from_source(days), self.edited_source
        return self._memo.get(demand.with_edits, unedited, self.edited, source, keep=_KEPT)

    def _from_source(self, days: int) -> CentreDemand:
        centre = self.centre
        if self.missing.history:
            raise Refusal("The history is not here: a link never holds one.")
        if centre.source == "history":
            whose = "your centre's" if self.reports else "the simulated centre's"
            inputs = self._teams_history(), days, centre.special, whose
            return self._of_past(demand.from_history, *inputs, each_team=False)
        if centre.source == "totals":
            own = self.past if self.reports else None
            totals = self._totals(), own, self.pools, centre.special
            return self._memo.get(demand.from_totals, *totals, keep=_KEPT)
        if self.given_intervals is None:
            raise Refusal("The forecast is not here: the link held only the settings.")
        return self._memo.get(demand.from_intervals, self.given_intervals, self.pools, keep=1)

    def _totals(self) -> FrozenTable:
        centre = self.centre
        if self.given_totals:
            return self.given_totals.rows
        if not centre.totals:
            raise Refusal("The forecast is to come from your totals, and there are none yet.")
        first = self.first_day_of_totals
        return FrozenTable(demand.typed_totals(first, centre.period, centre.totals))

    @property
    def first_day_of_totals(self) -> date:
        """As set, or else the next Monday or month's start after the history, or after today."""
        first, monthly = self.centre.totals_from, self.centre.period == "month"
        if first is not None:
            return first.replace(day=1) if monthly else first
        own = self.past if self.reports and self.dated else None
        last = pd.Timestamp(date.today() if own is None else own.days.index[-1])
        return (last + (pd.offsets.MonthBegin() if monthly else pd.offsets.Week(weekday=0))).date()

    # What a plan rests on.

    def basis(self, team: str) -> Basis:
        """The targets, callers and shrinkage of one of the demand's teams."""
        if team not in self._bases:
            self._bases[team] = self._basis(team, self.demand)
        return self._bases[team]

    @cached_property
    def _bases(self) -> dict[str, Basis]:
        return {}  # A page asks for a team's at every control that it draws.

    def basis_with(
        self, team: str | None, learnt: Mapping[str, Any], *, absence_assumed: bool = False
    ) -> Basis:
        """A team's basis, or with None the usual one, if just these values are learnt."""
        queues, settings = self._queues_settings(team), self.team_settings(team)
        return Basis.of(queues, settings, learnt, self.assumed, absence_assumed=absence_assumed)

    def basis_without_history(self, team: str | None) -> Basis:
        """A team's basis, or the usual one, with nothing learnt but what a link has brought."""
        values, absence_assumed, _ = self.borrowed
        return self.basis_with(team, dict(values), absence_assumed=absence_assumed)

    def teacher_of(self, team: str, coming: CentreDemand) -> str | None:
        """The team in the history from which one of the demand's teams is learnt, if any.

        The sample teaches only its own forecast. Names must agree, unless there is one team on each
        side and one of them has no name.
        """
        if not self.reports and not self.simulated:
            return None
        if team in self.past_teams:
            return team
        if len(self.past_teams) == len(coming.teams) == 1:
            (only,) = self.past_teams
            return only if DEFAULT_QUEUE in (team, only) else None
        return None

    def _basis(self, team: str, coming: CentreDemand) -> Basis:
        learnt: dict[str, Any] = {}
        absence_assumed = False
        if (teacher := self.teacher_of(team, coming)) and (lesson := self.any_lesson(teacher)):
            learnt, absence_assumed = dict(lesson.values), lesson.absence.assumed
        elif coming.method == "given":
            return self.basis_without_history(team)
        if team in coming.forecasts:
            error = round(coming.forecasts[team].forecast_error, 3)
            learnt["forecast_error"] = SHARED["forecast_error"].clip(error)
        return self.basis_with(team, learnt, absence_assumed=absence_assumed)

    def any_lesson(self, team: str) -> Lesson | None:
        """`lesson`, or None if the history cannot be solved. The plan says what it assumes."""
        try:
            return self.lesson(team)
        except Refusal:
            return None

    def _queues_settings(self, team: str | None) -> list[QueueSettings]:
        return [self.queue_settings(name) for name in (self.queues_of(team) if team else [None])]

    def setting(self, name: str, team: str | None) -> Any:
        """Any field in settings.py but the `Estimates`, which `basis` has, as a team has it."""
        if name in ESTIMATES:
            raise KeyError(name)
        holders = self.centre, self.team_settings(team), self._queues_settings(team)[0]
        return next(getattr(each, name) for each in holders if name in values_of(each))

    # The searches.

    def team_plan(self, team: str) -> TeamPlan:
        """The agents that one of the demand's teams needs."""
        return self.cached(TeamPlan, self.basis(team).plan_request(self.demand.of(team)))

    def week_plan(self, team: str, week: int) -> WeekPlan:
        """One team's shifts for one of its `Basis.weeks`, counted from 0."""
        return self.cached(WeekPlan, self.basis(team).week_request(self.demand.of(team), week))

    # Caching.

    def cached(self, function: Callable[..., T], *inputs: Hashable) -> T:
        """`function(*inputs)` for one of the demand's teams, computed once."""
        if self.simulated and self.edited == edits.NONE:
            return _OF_THE_SAMPLE.get(function, *inputs, keep=_KEPT_OF_THE_SAMPLE)
        given = self.given_intervals.rows.table["queue"].nunique() if self.given_intervals else 1
        return self._memo.get(function, *inputs, keep=_KEPT * max(len(self.past_teams), given))

    def _of_past(self, function: Callable[..., T], *inputs: Hashable, each_team: bool = True) -> T:
        if not self.reports:
            return _OF_THE_SAMPLE.get(function, *inputs, keep=_KEPT_OF_THE_SAMPLE)
        keep = _KEPT * len(self.past_teams) if each_team else _KEPT
        return self._memo.get(function, *inputs, keep=keep)


def _checked_days(days: int) -> int:
    return checks.whole("number of days", days, 1, limits.FORECAST_DAYS)
