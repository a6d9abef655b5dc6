"""One interval of a team's plan as the calculator's scenario."""

import math
from typing import Any

import pandas as pd

from ..errors import Refusal
from ..scenario.fields import tidy
from ..scenario.keys import ASSUMABLE, SHARED
from ..workspace.settings import values_of
from ..workspace.workspace import Workspace


def scenario_of(workspace: Workspace, team: str, start: pd.Timestamp) -> dict[str, Any]:
    """The calculator's values, by their keys in a link, with the agents that the plan needs."""
    basis, plan = workspace.basis(team), workspace.team_plan(team).table
    rows = plan[(plan["start"] == start) & (plan["calls"] > 0)]
    if rows.empty:
        raise Refusal("That interval has no calls.")
    row = rows.iloc[0]
    own = values_of(workspace.queue_settings(workspace.queues_of(team)[0])) | values_of(
        basis.values
    )
    values = {key: value for key, value in own.items() if key in SHARED}
    values |= {
        "calls": SHARED["calls"].clip(tidy(3600 * row["calls"] / row["seconds"], 9)),
        "aht": SHARED["aht"].clip(float(row["handle_time"])),
        "agents": SHARED["agents"].clip(math.ceil(row["agents"])),
        "model": basis.settings.model,
    }
    assumed = [
        key for key in ("arrivals", "patience", "shrinkage") if basis.origins[key] == "assumed"
    ]
    if basis.origins["shrinkage"] == "partly assumed":
        assumed.append("leave")
    # What the simulated centre has learnt is only an example to any other.
    return values | {"assumed": ASSUMABLE if workspace.simulated else tuple(assumed)}
