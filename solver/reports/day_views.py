"""Some of one team's intervals beside its roster, and beside a simulation."""

from typing import Any

import numpy as np
import pandas as pd

from ..planning.team_plan import Replay
from .measures import headed

WHEN = ["start", "queue", "seconds"]


def against_roster(rows: pd.DataFrame) -> pd.DataFrame:
    """The roster's shortfall and service level beside the plan's."""
    levels = {
        "With your roster (%)": rows["rostered_service_level"],
        "With the plan (%)": rows["service_level"],
    }
    table = headed(rows[[*WHEN, "scheduled", "rostered", "shortfall"]])
    return table.join(100 * pd.DataFrame(levels)[rows["calls"] > 0])


def against_simulation(replay: Replay) -> pd.DataFrame:
    """The planned service level beside the simulated, and whether they are clearly apart."""
    rows, found = replay.planned, replay.simulated.table
    planned, simulated, margin = (
        100 * share.where(rows["calls"] > 0)
        for share in (
            rows["service_level"],
            found["service_level"],
            found["service_level_half_width"],
        )
    )
    # The 95% margin would mark one interval in twenty by luck. This marks one in a thousand.
    apart = (simulated - planned).abs() > np.maximum(1.7 * margin, 1)
    columns: dict[str, Any] = {
        "Planned (%)": planned,
        "Simulated (%)": simulated,
        "95% margin (points)": margin,
        "Clearly apart": np.where(apart, "Yes", "No"),
    }
    return headed(rows[[*WHEN, "agents"]]).assign(**columns)
