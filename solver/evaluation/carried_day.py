"""A day's intervals, each handing its queue to the next: their service and their risk."""

from collections.abc import Callable
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import pandas as pd

from .. import work
from ..model import intervals
from ..model.checks import Array
from ..model.openings import Opening, openings
from ..model.queue import Queue
from ..model.start import Start
from . import batches
from .carried_risk import handed_risk
from .carry_over import enforce_work, service_of
from .targets import NO_CALLS, Service, Targets, beyond_targets
from .volumes import Volume

# An interval has its fraction of an agent in each of four runs of the day if the fraction is above:
_FRACTIONS = np.array([0, 3 / 8, 5 / 8, 1])
_COLUMNS = (*Service._fields, "overrun")


@dataclass(frozen=True)
class CarriedDay:
    """An interval begins with the calls that the one before left waiting or in hand."""

    queue: Queue
    volume: Volume

    def figures(
        self, table: pd.DataFrame, agents: Array, targets: Targets, executor: Executor | None
    ) -> dict[str, Array]:
        """The columns of `Service`, which are NaN where the calls or the agents are not known, and
        "overrun": the agent-seconds worked after an interval by those who then go off duty."""
        parts = openings(table.assign(agents=np.ceil(agents)), self.queue)
        self.volume.require_bounded(self.queue, parts)
        runs = len(_FRACTIONS) if (agents % 1 > 0).any() else 1
        enforce_work(parts, self.queue, runs * self.volume.runs)
        values = np.tile([*NO_CALLS, 0.0], (len(table), 1))
        if parts:
            jobs = [(part, agents[part.rows]) for part in parts]
            rows = np.concatenate([part.rows for part in parts])
            values[rows] = batches.run(partial(self._opening, targets), jobs, executor)
        unknown = np.isnan(intervals.demand(table, self.queue).rate + agents)
        values[unknown] = [*np.full(len(Service._fields), np.nan), 0.0]
        return dict(zip(_COLUMNS, values.T, strict=True))

    def _opening(self, targets: Targets, job: tuple[Opening, Array]) -> list[Array]:
        """A mean over runs of whole agents, in which each interval has its fraction of the time.

        The runs are nested, so that fractions do not saw the staffing up and down.
        """
        opening, agents = job
        whole, part = np.divmod(agents, 1)
        has_more = part > _FRACTIONS[:, None]  # [run, interval]
        runs_alike = np.where(has_more, has_more.sum(axis=0), (~has_more).sum(axis=0))
        weights = np.where(has_more, part, 1 - part) / runs_alike
        distinct, which = np.unique(whole + has_more, axis=0, return_inverse=True)
        runs = []
        for done, counts in enumerate(distinct):
            with work.stage(done / len(distinct), (done + 1) / len(distinct)):
                runs.append(self._run(replace(opening, agents=counts.astype(int)), targets))
        values = np.array(runs)[which]  # [run, figure, interval]
        # As between steady states, the ASA leaves out a run in which nobody is answered.
        weights = weights[:, None] * np.isfinite(values)
        total = (weights * np.nan_to_num(values, posinf=0)).sum(axis=0)
        some = weights.sum(axis=0)
        return list(np.divide(total, some, out=np.full(total.shape, np.inf), where=some > 0).T)

    def _run(self, opening: Opening, targets: Targets) -> list[Array]:
        tally = self.volume.tally(opening, self.queue, targets)
        calls = opening.rates * opening.seconds
        closes_unstaffed = not opening.agents[-1]
        service = service_of(tally, calls, closes_unstaffed, self.queue, targets)
        return [*service, np.maximum(tally.overrun, 0)]

    def misses(self, table: pd.DataFrame, targets: Targets) -> dict[str, np.ndarray]:
        """For each target and for "stability", the rows that miss it.

        "stability" is missed where nobody is ever answered. An interval without calls can miss
        the occupancy alone, through the work that it is handed.
        """
        service = Service.of(table)
        found = beyond_targets(service, targets) | {"stability": np.isinf(service.asa)}
        has_calls = table["calls"].to_numpy(float, na_value=np.nan) > 0
        of_callers = {name: rows & has_calls for name, rows in found.items()}
        return of_callers | {"occupancy": found["occupancy"]}

    def risk(
        self,
        plan: pd.DataFrame,
        threshold: float,
        rows: np.ndarray,
        start: Callable[[Queue], Start],
    ) -> Array:
        """The risk in each of these rows. Each begins as the day leaves it, whatever `start` is."""
        return handed_risk(plan, self.queue, threshold, rows)
