"""A plan's calls, hours and overall service."""

import numpy as np
import pandas as pd

from ..model import intervals
from ..model.checks import Array
from .targets import Service, Targets, counted_share


def day_totals(plan: pd.DataFrame, targets: Targets) -> dict[str, float]:
    """Calls, hours and overall service of the planned intervals.

    Each figure is weighted by what it is a share or a mean of: offered calls, the calls that the
    service level counts, answered calls for ASA, and agent-hours for occupancy. Both kinds
    of hours include any `overrun`.
    """
    plan = plan[plan["service_level"].notna()]
    calls, hours = (intervals.column(plan, name) for name in ("calls", "seconds"))
    hours = hours / 3600
    level, lost, asa, occupancy, short = (plan[name].to_numpy(float) for name in Service._fields)
    agent_hours = hours * plan["agents"].to_numpy(float)
    scheduled = hours @ plan.get("scheduled", plan["agents"]).to_numpy(float)
    overrun = np.sum(plan.get("overrun", 0)) / 3600

    def mean(values: Array, weights: Array, otherwise: float = 0.0) -> float:
        some = weights > 0
        return float(np.average(values[some], weights=weights[some])) if some.any() else otherwise

    return {
        "calls": float(calls.sum()),
        "agent_hours": float(agent_hours.sum() + overrun),
        "scheduled_hours": float(scheduled + overrun),
        "service_level": mean(
            level, calls * counted_share(targets.definition, lost, short), float(not calls.any())
        ),
        "abandonment": mean(lost, calls),
        "asa": mean(asa, calls * (1 - lost), np.inf if calls.any() else 0.0),
        "occupancy": mean(occupancy, agent_hours),
    }
