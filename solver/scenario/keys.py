"""Every key of a link. docs/maintainer/links.md says what they mean."""

from .. import limits
from ..crosscheck import ORDERS
from ..model.figures import DEFINITIONS
from ..multi_regime import paper
from .centre import CENTRE, PINNED
from .fields import choice, number, several
from .forecast import FORECAST
from .outlook import OUTLOOK
from .shifts import SHIFTS

_DAY = 86_400
_TIMES = [f"{half // 2:02}:{half % 2 * 30:02}" for half in range(49)]
WEEKDAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")


ASSUMABLE = ("calls", "aht", "agents", "arrivals", "patience", "shrinkage")
LEARNABLE = (
    *("aht", "arrivals", "patience", "balking", "ring", "ring_loss"),
    *("forecast_error", "shrinkage", "breaks"),
)

TARGETS = {  # in the order of `Targets`
    "service_level": number(0.8, 0, 1, optional=True),
    "within": number(20.0, 0, _DAY),
    "definition": choice(DEFINITIONS),
    "max_abandon": number(None, 0, 1, optional=True),
    "max_asa": number(None, 0, _DAY, optional=True),
    "max_occupancy": number(None, 0, 1, optional=True),
}
SHARED = (
    CENTRE
    | TARGETS
    | {
        "shrinkage": number(0.0, 0, 0.95, "0.3"),
        "forecast_error": number(0.0, 0, 1),
        "per": choice((60, 30, 15), fresh="30"),
        "assumed": several((*ASSUMABLE, "leave"), (), ",".join(ASSUMABLE)),
    }
)

# Two pages hold these same fields, so that the question asked on one is checked on the other.
_RISK = {
    "threshold": number(120.0, 1, _DAY),
    "horizon": number(1800.0, 6, _DAY),
    "kind": choice(("actual", "virtual")),
    "start": choice(("typical", "ordinary", "busy", "all_busy", "wait"), fresh="ordinary"),
    "busy": number(40, 0, limits.AGENTS, whole=True),
    "wait": number(45.0, 1, _DAY, "60"),
    "phase": choice(("calm", "surge", "unknown")),
}
_HISTORY = {
    "log": choice(("sample", "report", "own"), fresh="report"),
    "set": several(LEARNABLE, ()),
}
_OWN = {
    "": {
        "callers": choice(("offered", "answered", "delayed")),
        "against": choice(("wait", "load")),
        "pinned": PINNED,
    },
    "staffing": {
        "view": choice(("agents", "patience", "map", "volume")),
        "figure": choice(("service_level", "abandonment", "asa", "occupancy")),
    },
    "risk": {
        **_RISK,
        "view": choice(("map", "surface", "recovery")),
        "backlog": number(120.0, 1, _DAY, "60"),
    },
    "now": {
        "waiting": number(20, 0, limits.WAITING, whole=True),
        "longest_wait": number(240.0, 0, _DAY),
        "phase": choice(("surge", "calm")),
        "clear_within": number(900.0, 60, 3600),
        "help_after": number(300.0, 0, 3600),
        "view": choice(("queue", "wait", "service_level")),
    },
    "day": {
        "volume": number(1.0, 0.1, 3),
        "goal": choice(("interval", "day")),
        "floor": number(0.6, 0, 1),
        "day_begins": choice(_TIMES[:-1]),
        "hourly_cost": number(25.0, 0, 1_000_000),
        "weekly_hours": number(40.0, 1, 168),
        "fractions": choice(("none", "roster", "all"), fresh="roster"),
        "carry_over": choice(("no", "yes")),
        "log": choice(("none", "sample", "report", "own")),
        "learnt": several(LEARNABLE, ()),
        # Not last: a link that ended in its bracket would lose that in many chat programs.
        "forecast": FORECAST,
        "view": choice(("plan", "map", "roster", "erlang", "risk", "simulation", "edit")),
        "day": number(1, 1, limits.FILE_ROWS, whole=True),
        "queue": number(1, 1, limits.FILE_QUEUES, whole=True),
        "figure": choice(
            ("scheduled", "calls", "service_level", "rostered_service_level", "shortfall")
        ),
        "threshold": number(120.0, 1, _DAY),
        "start": choice(("rounded", "ordinary"), fresh="ordinary"),
        "risk_for": choice(("shown", "all")),
    },
    "fit": {  # Queues and dates come from the log, so they have no keys.
        **_HISTORY,
        "staffing": choice(("logged_in", "lunch_too", "working", "scheduled")),
        "absence": number(None, 0, 0.9, optional=True),
        "view": choice(("patience", "surges", "match", "observed", "days"), fresh="days"),
        "law": choice(
            ("best", "exponential", "hyperexponential", "weibull", "lognormal", "erlang", "steps")
        ),
        "log_agents": number(None, 1, limits.AGENTS, optional=True),
        "weekdays": several(WEEKDAYS, WEEKDAYS),
        "from_time": choice(_TIMES[:-1]),
        "until_time": choice(_TIMES[1:], "24:00"),
    },
    "forecast": _HISTORY | OUTLOOK,
    "check": {
        "view": choice(("waits", "risk", "handling", "paper")),
        "regimes": number(50, 4, limits.PATIENCE_STEPS, whole=True),
        "timer": choice(("cme", "erlang")),
        "order": choice(ORDERS[1:], "25"),
        "million_calls": number(1.0, 0.01, limits.SIMULATED_EVENTS / 1e6),
        "replays": number(4000, 100, limits.REPLICATIONS, whole=True),
        "seed": number(1, 0, 999_999, whole=True),
        "table": choice(paper.TABLES),
        "table_order": choice((*paper.ORDERS, "all")),
        **_RISK,
    },
}
_DAY_VIEWS = ("weekly_hours", "view", "day", "figure", "threshold", "start", "risk_for")
_OWN["shifts"] = {key: field for key, field in _OWN["day"].items() if key not in _DAY_VIEWS} | {
    "goal": choice(("day", "interval", "people")),
    "people": number(100, 1, 1_000_000, whole=True),
    "shifts": SHIFTS,
    "breaks": choice(("paid", "all", "none")),
    "days_each": number(5, 1, 7, whole=True, optional=True),
    "days_off": choice(("any", "together")),
    "most_starts": number(None, 1, 288, whole=True, optional=True),
    "view": choice(("people", "service_level")),
    "week": number(1, 1, limits.FILE_ROWS, whole=True),
    "day": number(1, 1, limits.FILE_ROWS, whole=True),
}
_FILES = {"csv": choice(("comma", "semicolon"))}  # on every page, but no part of the centre
FIELDS = {page: SHARED | own | _FILES for page, own in _OWN.items()}  # by path, then by key
