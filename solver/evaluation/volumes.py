"""How the calls turn out: just as forecast, or around the forecast with some error.

An evaluator has one of these two, and leaves to it all that the forecast's error changes.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar

import numpy as np
import pandas as pd

from ..errors import Refusal
from ..fluid.steady import settles
from ..model import intervals
from ..model.openings import Opening
from ..model.queue import Queue
from ..over_time.day import Tally, solve
from .targets import Service, Targets, missed, missed_figures, services_and_waits
from .uncertain import Solved, expected_and_waits
from .uncertain_day import expected_tally

_LONGEST_DAY = 25 * 3600


@dataclass(frozen=True)
class KnownVolume:
    """The calls come at the forecast's rate."""

    error: ClassVar[float] = 0.0
    solves: ClassVar[int] = 1  # steady states, for one queue's service
    runs: ClassVar[int] = 1  # of an opening, for its tally

    def why_not(self, queue: Queue, targets: Targets) -> str | None:
        """None: any target can be judged."""
        return None

    def require_bounded(self, queue: Queue, parts: Sequence[Opening]) -> None:
        """Refuse nothing: an opening of any length can be followed."""

    def services_and_waits(
        self, queues: Sequence[Queue], targets: Targets, solved: Solved | None = None
    ) -> list[tuple[Service, float]]:
        """Each queue's service in its steady state, with the mean wait of all its callers."""
        return services_and_waits(queues, targets)

    def tally(self, opening: Opening, queue: Queue, targets: Targets) -> Tally:
        """What becomes of each interval's calls, when it hands its queue to the next."""
        return Tally(*solve(opening, queue, targets.within).tallies.T)

    def missed(self, service: Service, targets: Targets) -> tuple[str, ...]:
        """The figures that miss their targets, or "stability" alone."""
        return missed(service, targets)

    def unstable(self, table: pd.DataFrame, queue: Queue) -> np.ndarray:
        """For each row of a table of steady service, whether its queue grows without bound."""
        return np.isinf(Service.of(table).asa)


@dataclass(frozen=True)
class UncertainVolume:
    """A day's calls miss the forecast by a share `error`, as a standard deviation.

    Figures are those to expect over many days. One overloaded day makes the ASA infinite, so that
    does not show a queue to be unstable. It is so only if the forecast's own calls overload it.
    """

    error: float
    solves: ClassVar[int] = 8
    runs: ClassVar[int] = 13

    def why_not(self, queue: Queue, targets: Targets) -> str | None:
        """The reason, if these targets cannot be judged."""
        if targets.max_mean_wait is not None and queue.patience.stayers > 0:
            return (
                "An ASA target cannot be met with a forecast error when some callers never hang "
                "up: on the busiest days the queue grows without bound. Use a service-level target."
            )
        return None

    def require_bounded(self, queue: Queue, parts: Sequence[Opening]) -> None:
        """Refuse openings through which a backlog could grow for days."""
        if queue.patience.stayers and any(part.ends[-1] > _LONGEST_DAY for part in parts):
            raise Refusal(
                "Carry-over and a forecast error do not go together for more than a day on end "
                "when some callers never hang up: a busy day's backlog would grow for all of "
                "those days."
            )

    def services_and_waits(
        self, queues: Sequence[Queue], targets: Targets, solved: Solved | None = None
    ) -> list[tuple[Service, float]]:
        """Each queue's service over many days, with the mean wait of all its callers."""
        return expected_and_waits(queues, targets, self.error, solved)

    def tally(self, opening: Opening, queue: Queue, targets: Targets) -> Tally:
        """What becomes of each interval's calls on average, when it hands its queue to the next."""
        return expected_tally(opening, queue, targets, self.error)

    def missed(self, service: Service, targets: Targets) -> tuple[str, ...]:
        """The figures that miss their targets."""
        return missed_figures(service, targets)

    def unstable(self, table: pd.DataFrame, queue: Queue) -> np.ndarray:
        """For each row of a table of steady service, whether its queue grows without bound."""
        unstable = np.isinf(Service.of(table).asa)
        if not unstable.any():
            return unstable
        _, rate, handle = intervals.demand(table, queue)
        agents = intervals.agent_counts(table)
        for row in np.flatnonzero(unstable & (rate > 0) & (agents >= 1)):
            as_forecast = intervals.at_volume(queue, rate[row], handle[row], agents[row])
            unstable[row] = not settles(as_forecast)
        return unstable


Volume = KnownVolume | UncertainVolume
