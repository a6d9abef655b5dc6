"""Each figure's label and unit. Code computes on the keys, and these are put on last."""

from collections.abc import Iterable
from typing import NamedTuple

import pandas as pd


class Measure(NamedTuple):
    """`scale` takes a value from the solver's unit, which is a second or a share, to `unit`."""

    label: str
    unit: str = ""
    scale: float = 1

    @property
    def header(self) -> str:
        """The label with its unit, as a column has it."""
        return f"{self.label} ({self.unit})" if self.unit else self.label


_SERVICE = {
    "service_level": Measure("Service level", "%", 100),
    "abandonment": Measure("Abandoned", "%", 100),
    "asa": Measure("ASA", "s"),
    "occupancy": Measure("Occupancy", "%", 100),
}
# A table's columns come in this order.
MEASURES = {
    "start": Measure("Start"),
    "date": Measure("Date"),
    "queue": Measure("Queue"),
    "seconds": Measure("Interval", "s"),
    "calls": Measure("Calls"),
    "half_hour_calls": Measure("Calls per 30 min"),
    "handle_time": Measure("AHT", "s"),
    "low": Measure("80% band, low"),
    "high": Measure("80% band, high"),
    "usual": Measure("Usual"),
    "set_aside": Measure("Set aside"),
    "needed": Measure("Needed on duty"),
    "on_duty": Measure("On duty"),
    "agents": Measure("Agents needed"),
    "scheduled": Measure("Agents to schedule"),
    **_SERVICE,
    "overrun": Measure("Overrun", "agent-minutes", 1 / 60),
    "short": Measure("Short"),
    "under_floor": Measure("Under the floor"),
    "rostered": Measure("Agents rostered"),
    "shortfall": Measure("Shortfall"),
    **{f"rostered_{k}": m._replace(label=f"{m.label} with roster") for k, m in _SERVICE.items()},
}


def header(key: str) -> str:
    """A column's header."""
    return MEASURES[key].header


def headed(table: pd.DataFrame) -> pd.DataFrame:
    """The columns that are measures, under a planner's headers and in their units."""
    columns = {}
    for key, measure in MEASURES.items():
        if key in table:
            scaled = measure.scale != 1
            columns[measure.header] = table[key] * measure.scale if scaled else table[key]
    return pd.DataFrame(columns)


def headers_beside_a_roster() -> dict[str, str]:
    """New headers for the plan's own service, which could be taken for the roster's."""
    return {
        measure.header: measure._replace(label=f"{measure.label} with the plan").header
        for measure in _SERVICE.values()
    }


def is_a_plan(headers: Iterable[str]) -> bool:
    """Whether a file with these headers is a downloaded plan, whose calls have the what-if."""
    return not set(map(header, ("agents", "scheduled", "needed"))).isdisjoint(headers)


def evenly(table: pd.DataFrame, key: str) -> tuple[pd.DataFrame, str]:
    """One queue's intervals as cells of one length for a heat map, and the key to draw.

    Where lengths differ, all calls are counted over the same time, so that their shades compare.
    """
    rows = table[["start", "queue", "seconds", key]].reset_index(drop=True)
    if rows["seconds"].nunique() < 2:
        return rows, key
    if key == "calls":
        key = "half_hour_calls"
        rows[key] = rows.pop("calls") * 1800 / rows["seconds"]
    cell = max(rows["seconds"].min(), 300)
    rows = rows.loc[rows.index.repeat((rows["seconds"] / cell).round().clip(1).astype(int))]
    later = pd.to_timedelta(cell * rows.groupby(level=0).cumcount().to_numpy(), "s")
    return rows.assign(start=rows["start"] + later, seconds=cell).reset_index(drop=True), key
