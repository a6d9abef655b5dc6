"""A plan's calls, hours and overall service."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ..model import intervals
from ..model.checks import Array
from .targets import Service, Targets, counted_share


def day_totals(plan: pd.DataFrame, targets: Targets) -> dict[str, float]:
    """Calls, hours and overall service of the planned intervals.

    Each figure is weighted by what it is a share or a mean of: offered calls, the calls that the
    service level counts, answered calls for ASA, and agent-hours for occupancy. Both kinds
    of hours include any `overrun`.

    Args:
        plan: A table from `plan_day` or `predict_day`, or some of its rows. Those without figures
            are left out.
        targets: Those that it was made with, which say how the service level is counted.

    Returns:
        `calls`, `agent_hours` on the phones, `scheduled_hours`, `asa` in seconds, and the shares
        `service_level`, `abandonment` and `occupancy`.

    Example:
        >>> import pandas as pd
        >>> from solver import Queue, Targets, arrivals, day_totals, plan_day
        >>> table = pd.DataFrame({"seconds": 1800, "calls": [100, 200]})
        >>> queue, targets = Queue(arrivals.poisson(1), 1, 180), Targets(0.8, within=20)
        >>> totals = day_totals(plan_day(table, queue, targets, shrinkage=0.3), targets)
        >>> totals["calls"], totals["agent_hours"], totals["scheduled_hours"]
        (300.0, 19.0, 27.5)
    """
    plan = plan[plan["service_level"].notna()]
    calls, hours = intervals.column(plan, "calls"), intervals.column(plan, "seconds") / 3600
    level, lost, asa, occupancy, short = Service.of(plan)
    counted = calls * counted_share(targets.definition, lost, short)
    agent_hours = hours * plan["agents"].to_numpy(float)
    scheduled = hours @ plan.get("scheduled", plan["agents"]).to_numpy(float)
    overrun = np.sum(plan.get("overrun", 0)) / 3600

    def mean(values: ArrayLike, weights: Array, otherwise: float = 0.0) -> float:
        some = weights > 0
        if not some.any():
            return otherwise
        return float(np.average(np.asarray(values)[some], weights=weights[some]))

    return {
        "calls": float(calls.sum()),
        "agent_hours": float(agent_hours.sum() + overrun),
        "scheduled_hours": float(scheduled + overrun),
        "service_level": mean(level, counted, otherwise=0.0 if calls.any() else 1.0),
        "abandonment": mean(lost, calls),
        "asa": mean(asa, calls * (1 - lost), otherwise=np.inf if calls.any() else 0.0),
        "occupancy": mean(occupancy, agent_hours),
    }
