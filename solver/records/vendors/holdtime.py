"""Plans downloaded from Holdtime. Their service figures are predictions, and not actuals."""

from ..layouts import INTERVAL_HEADERS, Layout

_PREDICTED = ("service_level", "answered_in_time", "abandoned", "abandonment", "asa")

PLAN = Layout(
    "Holdtime plan",
    {role: tiers for role, tiers in INTERVAL_HEADERS.items() if role not in _PREDICTED},
    needs=("start hour", "calls"),
    signs=("agents needed, agents to schedule, needed on duty",),
    others="shortfall, under the floor, overrun, spare, surplus",
    loose=True,
)
