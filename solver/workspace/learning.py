"""What one team's own history says of its callers and its shrinkage."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from typing import Any, NamedTuple

from ..calibration.learning import Learnt
from ..fitting import LogFit
from ..history.history import History
from ..model.patience import Patience
from ..scenario import from_fit
from ..scenario.keys import SHARED, WEEKDAYS
from .settings import ESTIMATES, CentreSettings

# What a staffing column may count, and the share of paid time that it usually does not see.
USUAL_ABSENCE = {"logged_in": 0.15, "lunch_too": 0.15, "working": 0.25, "scheduled": 0.0}


class Selection(NamedTuple):
    """The arguments of `History.select`. None keeps every call."""

    first: date | None
    last: date | None
    weekdays: tuple[int, ...] | None
    hours: tuple[float, float] | None
    skipped: tuple[date, ...]

    @classmethod
    def of(cls, centre: CentreSettings, dated: bool) -> "Selection":
        """The planner's filters. A history without dates has no days to choose from."""
        hours = _hours(centre.from_time), _hours(centre.until_time)
        chosen = cls(None, None, None, None if hours == (0, 24) else hours, ())
        if not dated:
            return chosen
        weekdays = tuple(map(WEEKDAYS.index, centre.weekdays))
        return chosen._replace(
            first=centre.first_day,
            last=centre.last_day,
            weekdays=None if len(weekdays) == len(WEEKDAYS) else weekdays,
            skipped=centre.skipped,
        )


def _hours(time: str) -> float:
    return int(time[:2]) + int(time[3:]) / 60


def selected(history: History, selection: Selection) -> History | None:
    """The chosen part of a history, or None if that has no calls."""
    return history.select(**selection._asdict())


class Absence(NamedTuple):
    """What the staffing column `counts`, and the `share` of paid time that it cannot see."""

    counts: str
    share: float
    assumed: bool

    @classmethod
    def of(cls, staffing: str, given: float | None, *, is_log: bool) -> "Absence":
        """From the planner's settings. A log shows when agents worked, and so counts as log-ins."""
        counts = "logged_in" if is_log else staffing
        if given is None or counts == "scheduled":
            return cls(counts, USUAL_ABSENCE[counts], assumed=USUAL_ABSENCE[counts] > 0)
        return cls(counts, given, assumed=False)

    def with_lost(self, on_duty: float) -> float:
        """The whole shrinkage, 1 − (1 − absence)(1 − the time that is lost `on_duty`)."""
        return SHARED["shrinkage"].clip(round(1 - (1 - self.share) * (1 - on_duty), 3))

    def taken_from(self, shrinkage: float) -> float:
        """The part of a whole shrinkage that is lost on duty."""
        return max(1 - (1 - shrinkage) / (1 - self.share), 0)


def chosen_law(fit: LogFit | None, kind: str) -> Patience | None:
    """The patience that a log is taken to have, or None to leave that to the calibration."""
    if fit is None or fit.curve is None or (kind == "best" and fit.patience_fits):
        return None
    values = from_fit.measured(fit, kind)
    return values["patience"].with_balking(values["balking"])


@dataclass(frozen=True, eq=False)
class Lesson:
    """What was `learnt` from so many `days` of a team's history, with the `fit` if it is a log.

    `values` has the `Estimates` that the history can tell, rounded so that a link holds them.
    """

    learnt: Learnt
    fit: LogFit | None
    absence: Absence
    days: int
    values: Mapping[str, Any]

    @classmethod
    def of(
        cls, learnt: Learnt, fit: LogFit | None, absence: Absence, days: int, law: str
    ) -> "Lesson":
        """Round what was learnt. `law` is the shape of patience to take from a log."""
        values = from_fit.calibrated(learnt)
        if not learnt.ringing_seen:
            values = _without(values, "ring", "ring_loss")
        if fit:
            values = _from_log(fit, law, learnt, values)
        if learnt.shrinkage is not None:
            values["shrinkage"] = absence.with_lost(learnt.shrinkage)
            values["breaks"] = "all" if absence.counts == "lunch_too" else "paid"
        told = {name: value for name, value in values.items() if name in ESTIMATES}
        return cls(learnt, fit, absence, days, told)


def _from_log(fit: LogFit, law: str, learnt: Learnt, matched: dict[str, Any]) -> dict[str, Any]:
    values = from_fit.measured(fit, law)
    if "patience" in learnt.ranges:  # The log's totals predicted better than its waits.
        return values | {"patience": matched["patience"], "balking": matched["balking"]}
    if "patience" in fit.unknown and chosen_law(fit, law) is None:
        return _without(values, "patience", "balking")  # A handful of hang-ups tells nothing.
    return values


def _without(values: dict[str, Any], *names: str) -> dict[str, Any]:
    return {name: value for name, value in values.items() if name not in names}
