"""Waits and hang-ups with given agents, for the centre and for the models beside it."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
import pandas as pd

from ..caching import cached_property
from ..evaluation.erlang import ERLANG_MODELS, average_patience
from ..evaluation.targets import Targets, missed, service_of, services
from ..fluid.steady import settles, steady_state
from ..model.checks import Array
from ..model.figures import SteadyState
from ..model.queue import Queue
from . import axes

_CURVES = {
    "offered": SteadyState.answered_within,
    "answered": SteadyState.cdf_served,
    "delayed": SteadyState.cdf_delayed_served,
    "abandoned": SteadyState.abandoned_within,
}


class Waits:
    """How long callers wait with the queue's agents, beside what Erlang A and C say.

    Args:
        queue: The centre. An unstable one is refused.
        targets: Give the service level's time and definition, and what `missed` is judged by.
        pinned: Another queue to compare with.

    Attributes:
        state: The centre's `SteadyState`.
        service: Its service level, abandonment, ASA and occupancy.
        missed: The names of the targets that those miss.
        headlines: A row for each "Figure", and a column for "Holdtime", "Erlang A", "Erlang C" and
            any "Pinned" queue. That of an unstable model is empty.
        mean_patience: The seconds that Erlang A is given.

    Example:
        >>> from solver import Queue, Targets, arrivals
        >>> from solver.reports import Waits
        >>> waits = Waits(Queue(arrivals.poisson(100 / 1800), 12, 180), Targets(0.8, within=20))
        >>> round(waits.service.service_level, 2), waits.missed
        (0.64, ('service_level',))
    """

    def __init__(self, queue: Queue, targets: Targets, pinned: Queue | None = None) -> None:
        self.queue, self.targets, self.state = queue, targets, steady_state(queue)
        self.service = service_of(self.state, targets)
        self.missed = missed(self.service, targets)
        self.mean_patience = average_patience(queue)
        others = {name: model(queue) for name, model in ERLANG_MODELS.items()}
        if pinned:
            others["Pinned"] = pinned
        self._queues = {"Holdtime": queue} | others
        self._states = {"Holdtime": self.state} | {
            name: steady_state(other) if settles(other) else None for name, other in others.items()
        }
        self.headlines = self._table(_headlines)

    @cached_property
    def figures(self) -> pd.DataFrame:
        """The headlines, and the longest waits and the queue."""
        return self._table(_figures)

    def _table(self, rows: Callable[[SteadyState, Targets], dict[str, float]]) -> pd.DataFrame:
        columns = {name: rows(s, self.targets) if s else {} for name, s in self._states.items()}
        return pd.DataFrame(columns, dtype=float).rename_axis("Figure").reset_index()

    def by_wait(self, curve: str) -> pd.DataFrame:
        """The share answered within each wait, of "offered", "answered" or "delayed" calls, or
        else the share "abandoned" within it."""
        shares = {
            f"{name} (%)": 100 * _CURVES[curve](each, self._waits) if each else np.nan
            for name, each in self._states.items()
        }
        return pd.DataFrame({"Wait (s)": self._waits} | shares)

    @cached_property
    def _waits(self) -> Array:
        state, within = self.state, self.targets.within
        jumps = np.array(self.queue.patience.jumps[:50])
        # The axis covers the target, and 98% of those who are answered after waiting.
        longest = state.quantile_served(min(1 - 0.02 * (1 - state.p_no_wait_served), 1 - 1e-7))
        end = max(longest, 1.5 * within, 1)
        # Both sides of a sudden drop in patience, so that it is drawn as one.
        sudden = np.append(jumps, jumps * (1 - 1e-6))
        return np.unique([*axes.covering(0, end, 200), within, *sudden[sudden < end]])

    def by_load(self) -> pd.DataFrame:
        """Abandonment at other volumes, with the same agents."""
        now, capacity = self.queue.arrivals.rate * 3600, self.queue.capacity * 3600
        calls = axes.covering(0.6 * min(now, capacity), 1.4 * max(now, capacity), 40)
        calls = np.unique([*calls[calls > 0], float(f"{now:.10g}")])
        shares = {f"{name} (%)": _abandonment(each, calls) for name, each in self._queues.items()}
        return pd.DataFrame({"Calls per hour": calls} | shares)


def _headlines(state: SteadyState, targets: Targets) -> dict[str, float]:
    return {
        "Service level (%)": 100 * state.service_level(targets.within, targets.definition),
        "Abandoned (%)": 100 * state.p_abandon,
        "ASA (s)": state.mean_wait_served,
        "Answered at once (%)": 100 * state.p_no_wait,
        "Occupancy (%)": 100 * state.occupancy,
    }


def _figures(state: SteadyState, targets: Targets) -> dict[str, float]:
    most, nearly_all = state.quantile_served([0.9, 0.99])
    return _headlines(state, targets) | {
        "9 in 10 answered calls wait under (s)": most,
        "99 in 100 answered calls wait under (s)": nearly_all,
        "Mean wait, hang-ups included (s)": state.mean_wait,
        "Mean queue (callers)": state.mean_queue,
    }


def _abandonment(queue: Queue, calls: Array) -> Array:
    queues = [replace(queue, arrivals=queue.arrivals.with_rate(rate / 3600)) for rate in calls]
    if queue.patience.stayers == 1:
        return np.array([0 if settles(other) else np.nan for other in queues])
    found = services(queues, Targets())
    return np.array([100 * one.abandonment if one.asa < np.inf else np.nan for one in found])
