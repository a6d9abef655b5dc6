"""What a planner can set: for a queue, for a team, and for the whole centre.

Times are seconds and shares are fractions. forms.py has each setting's range and its text.
"""

from dataclasses import dataclass, fields
from datetime import date
from typing import Any, Literal

from ..evaluation.targets import Targets
from ..model.arrivals import Arrivals
from ..model.patience import Patience
from ..model.queue import Queue
from ..scenario.centre import Centre
from ..scenario.keys import SHARED, WEEKDAYS
from ..scheduling.kinds import Shift

Source = Literal["history", "totals", "intervals"]
Breaks = Literal["paid", "all", "none"]


@dataclass(frozen=True)
class Estimates:
    """The values that may be set, learnt or assumed. The defaults are the usual assumptions."""

    aht: float = SHARED["aht"].initial  # for the intervals whose forecast has no handle time
    arrivals: Arrivals = SHARED["arrivals"].initial
    patience: Patience = SHARED["patience"].initial
    balking: float = 0.0
    ring: float = 0.0
    ring_loss: float = 0.0
    forecast_error: float = 0.0
    shrinkage: float = SHARED["shrinkage"].initial
    breaks: Breaks = "paid"  # those that the shrinkage includes

    def queue(self, model: str = "holdtime") -> Queue:
        """These callers as the solver takes them. Each interval brings its own calls and agents."""
        centre = Centre(
            calls=600.0,
            aht=self.aht,
            agents=1,
            arrivals=self.arrivals,
            patience=self.patience,
            balking=self.balking,
            model=model,
            ring=self.ring,
            ring_loss=self.ring_loss,
        )
        return centre.queue


@dataclass(frozen=True)
class QueueSettings:
    """A queue's targets, where None is no target, and its `Estimates`, where None is not set."""

    service_level: float | None = 0.8
    within: float = 20.0
    definition: str = "offered"
    max_abandon: float | None = None
    max_asa: float | None = None
    max_occupancy: float | None = None

    aht: float | None = None
    arrivals: Arrivals | None = None
    patience: Patience | None = None
    balking: float | None = None
    ring: float | None = None
    ring_loss: float | None = None
    forecast_error: float | None = None

    @property
    def targets(self) -> Targets:
        """The targets as the solver takes them."""
        return Targets(
            service_level=self.service_level,
            within=self.within,
            definition=self.definition,
            max_abandon=self.max_abandon,
            max_mean_wait=self.max_asa,
            max_occupancy=self.max_occupancy,
        )


@dataclass(frozen=True)
class TeamSettings:
    """How a team is learnt, planned, paid and scheduled."""

    # Its `Estimates`, where None is not set.
    shrinkage: float | None = None
    breaks: Breaks | None = None

    # Learning.
    absence: float | None = None  # None takes the usual one for what the staffing column counts
    law: str = "best"  # the shape of a log's patience
    log_agents: float | None = None  # to test a log's waits with

    # Planning.
    model: Literal["holdtime", "erlang_c"] = "holdtime"
    volume: float = 1.0  # the what-if factor on the calls
    plan_goal: Literal["interval", "day"] = "interval"
    floor: float = 0.6
    day_begins: str = "00:00"
    carry_over: bool = False
    fractions: Literal["none", "roster", "all"] = "roster"
    hourly_cost: float = 25.0
    weekly_hours: float = 40.0

    # Shifts.
    shift_goal: Literal["day", "interval", "people"] = "day"
    people: int = 100
    shifts: tuple[Shift, ...] | None = None  # None takes those that suit the opening hours
    days_each: int | None = 5
    days_off: Literal["any", "together"] = "any"
    most_starts: int | None = None


@dataclass(frozen=True)
class CentreSettings:
    """What the reports' columns mean, what to learn from, and what to forecast."""

    sample: Literal["none", "report", "log"] = "none"  # stands in until there is a report

    # A report's service level is counted as its phone system does, whatever the targets.
    staffing: Literal["logged_in", "lunch_too", "working", "scheduled"] = "logged_in"
    report_within: float = 20.0
    report_definition: str = "offered"

    # The part of the history from which callers and shrinkage are learnt.
    first_day: date | None = None
    last_day: date | None = None
    weekdays: tuple[str, ...] = WEEKDAYS
    from_time: str = "00:00"
    until_time: str = "24:00"
    skipped: tuple[date, ...] = ()

    # The forecast.
    source: Source = "history"
    weeks: int = 2
    special: tuple[tuple[date, float | None], ...] = ()  # None is a day without a factor
    totals: tuple[float, ...] = ()
    period: Literal["week", "day", "month"] = "week"
    totals_from: date | None = None

    @property
    def counting(self) -> Targets:
        """How the reports count their service level."""
        return Targets(within=self.report_within, definition=self.report_definition)


def values_of(settings: Any) -> dict[str, Any]:
    """The fields of one of this module's classes, by name."""
    return {field.name: getattr(settings, field.name) for field in fields(settings)}


ESTIMATES = tuple(values_of(Estimates()))
