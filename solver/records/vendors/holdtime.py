"""Plans downloaded from Holdtime. Their service figures are predictions, and not actuals."""

from dataclasses import replace

from ..layouts import INTERVAL_HEADERS, Layout

_PREDICTED = ("service_level", "answered_in_time", "abandoned", "abandonment", "asa")

_NEEDED = "agents needed, agents to schedule, needed on duty"

_PLAN = Layout(
    "Holdtime plan",
    {role: tiers for role, tiers in INTERVAL_HEADERS.items() if role not in _PREDICTED},
    needs=("start hour", "calls", "length"),
    signs=(_NEEDED,),
    others=f"{_NEEDED}, shortfall, under the floor, overrun",
    loose=True,
)
# Without our column of lengths, it may be a planner's own sheet.
PLANS = (_PLAN, replace(_PLAN, needs=("start hour", "calls"), home_made=True))
