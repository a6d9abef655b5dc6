"""What a planner asks of a centre, and the service that it gives."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from .. import work
from ..errors import Refusal
from ..fluid.steady import settles, steady_states
from ..model import checks, figures
from ..model.queue import Queue

# A figure this close to its target meets it, so that rounding does not decide a tie.
_SLACK = 1e-9
_HEAVY_LOSS = 0.15


@dataclass(frozen=True)
class Targets:
    """What a centre must give. All that are set must hold, and shares are fractions of 1.

    Args:
        service_level: The least share of calls to answer in time.
        within: The seconds that count as in time.
        definition: How hang-ups count. The service level is a share of all "offered" calls, or of
            those "answered". Calls that hang up in time are left out of the offered ones with
            "short_abandons_excluded", and count as answered with "short_abandons_met".
        max_abandon: The largest share of offered calls that may hang up.
        max_mean_wait: The longest ASA, in seconds: the mean wait of answered calls.
        max_occupancy: The largest share of their time for which agents may be busy.

    Example:
        >>> from solver import Queue, Targets, arrivals, required_agents
        >>> queue = Queue(arrivals.poisson(100 / 1800), agents=1, handle_time=180)
        >>> required_agents(queue, Targets(service_level=0.8, within=20))
        14
        >>> required_agents(queue, Targets(service_level=0.8, within=20, max_occupancy=0.65))
        16
    """

    service_level: float | None = None
    within: float = 20
    definition: str = "offered"
    max_abandon: float | None = None
    max_mean_wait: float | None = None
    max_occupancy: float | None = None

    def __post_init__(self) -> None:
        figures.service_level(self.definition, 1.0, 0.0, 1.0)  # rejects an unknown definition
        object.__setattr__(self, "within", checks.number("service-level time", self.within))
        for field, name, check in (
            ("service_level", "service-level target", checks.share),
            ("max_abandon", "abandonment target", checks.share),
            ("max_mean_wait", "ASA target", checks.number),
            ("max_occupancy", "occupancy target", checks.share),
        ):
            value = getattr(self, field)
            if value is not None:
                object.__setattr__(self, field, check(name, value))


class Service(NamedTuple):
    """The figures that targets are set on. ASA is infinite if the queue grows without bound."""

    service_level: float
    abandonment: float
    asa: float
    occupancy: float
    short_abandons: float  # the share of offered calls that hang up within the target time

    @classmethod
    def of(cls, table: pd.DataFrame) -> "Service":
        """A table's columns of these names, as arrays with NaN where a figure is missing."""
        columns: list[Any] = [table[name].to_numpy(float, na_value=np.nan) for name in cls._fields]
        return cls(*columns)


NO_CALLS = Service(service_level=1.0, abandonment=0.0, asa=0.0, occupancy=0.0, short_abandons=0.0)


def services(queues: Sequence[Queue], targets: Targets) -> list[Service]:
    """The service of each queue, stable or not."""
    return [service for service, _ in services_and_waits(queues, targets)]


def services_and_waits(queues: Sequence[Queue], targets: Targets) -> list[tuple[Service, float]]:
    """Each queue's service, with the mean wait of all its callers."""
    stable = [settles(queue) for queue in queues]
    states = iter(steady_states([queue for queue, ok in zip(queues, stable, strict=True) if ok]))
    found = []
    for queue, ok in zip(queues, stable, strict=True):
        work.report()
        if ok:
            state = next(states)
            found.append((service_of(state, targets), state.mean_wait))
        else:
            found.append((overloaded(queue, targets), np.inf))
    return found


def services_with(queue: Queue, agents: Sequence[int], targets: Targets) -> list[Service]:
    """The queue's service with each number of agents."""
    return services([replace(queue, agents=count) for count in agents], targets)


def service_of(state: figures.SteadyState, targets: Targets) -> Service:
    """The figures of a steady state, with the service level as the targets count it."""
    answered, short = figures.ended_within(state, targets.within)
    level = figures.service_level(targets.definition, answered, short, 1 - state.p_abandon)
    return Service(float(level), state.p_abandon, state.mean_wait_served, state.occupancy, short)


def overloaded(queue: Queue, targets: Targets) -> Service:
    """Where the figures head when the wait outgrows every caller who would ever hang up."""
    short, ever = 1 - queue.patience.survival([targets.within, np.inf])
    level = figures.service_level(targets.definition, 0.0, short, 1.0)
    lost = ever + (1 - ever) * queue.ring_abandonment
    return Service(float(level), float(lost), np.inf, 1.0, float(short))


def counted_share(definition: str, abandonment: Any, short_abandons: Any) -> Any:
    """The share of offered calls that a service level under this definition is a share of."""
    left_out = {"answered": abandonment, "short_abandons_excluded": short_abandons}
    return 1 - left_out.get(definition, 0 * abandonment)


def unstaffed(queue: Queue, targets: Targets) -> Service:
    """The service with nobody on the phones."""
    return overloaded(queue.without_ringing(), targets)._replace(occupancy=0.0)


def under_target(level: Any, targets: Targets) -> Any:
    """Whether a service level is under its target, for a number, an array or a Series.

    It is not if it is NaN, if there is no target, or if only rounding puts it there.
    """
    return level < (targets.service_level or 0) - _SLACK


def over_cap(figure: Any, cap: float | None) -> Any:
    """The same for a figure that must not be above `cap`."""
    return figure > (np.inf if cap is None else cap * (1 + _SLACK))


def beyond_targets(service: Service, targets: Targets) -> dict[str, Any]:
    """For each figure, whether it misses its target. The figures may be arrays."""
    return {
        "service_level": under_target(service.service_level, targets),
        "abandonment": over_cap(service.abandonment, targets.max_abandon),
        "asa": over_cap(service.asa, targets.max_mean_wait),
        "occupancy": over_cap(service.occupancy, targets.max_occupancy),
    }


def missed_figures(service: Service, targets: Targets) -> tuple[str, ...]:
    """The names of the figures that miss their targets."""
    return tuple(name for name, beyond in beyond_targets(service, targets).items() if beyond)


def missed(service: Service, targets: Targets) -> tuple[str, ...]:
    """`missed_figures`, or "stability" alone if the queue grows without bound."""
    if service.asa == np.inf:
        return ("stability",)
    return missed_figures(service, targets)


def loses_too_many(abandonment: float, targets: Targets) -> bool:
    """Whether so many hang up, with no target to hold them, that the answer needs a warning."""
    return targets.max_abandon is None and abandonment > _HEAVY_LOSS


def require_reachable(queue: Queue, targets: Targets) -> None:
    """Refuse targets that leave no room for the rare moment when every agent is busy."""
    if not isinstance(targets, Targets):
        raise Refusal("The targets must be a Targets, such as Targets(service_level=0.8).")
    if targets == Targets(within=targets.within, definition=targets.definition):
        raise Refusal("Set at least one target: service level, abandonment, ASA or occupancy.")
    _require_room_to_ring(queue, targets)
    queued = max(targets.within - queue.ring_time, 0)
    at_once, in_time, never = queue.patience.survival([0, queued, np.inf])
    can_be_late = in_time > 0 or targets.definition == "offered"
    for impossible, target in (
        (targets.service_level == 1 and can_be_late, "a service level of 100%"),
        (targets.max_abandon == 0 and never < 1, "0% abandonment"),
        (targets.max_mean_wait == 0 and at_once > 0, "an ASA of 0"),
    ):
        if impossible:
            raise Refusal(
                f"No number of agents meets {target}: there is always some chance that all of "
                "them are busy. Choose a target that allows for it."
            )
    if targets.max_occupancy == 0:
        raise Refusal("No number of agents meets an occupancy of 0%: calls are work.")


def _require_room_to_ring(queue: Queue, targets: Targets) -> None:
    """Refuse targets that ringing alone uses up, however many agents there are."""
    ring, lost, level = queue.ring_time, queue.ring_abandonment, targets.service_level or 0
    rings, lose = f"phones ring for {ring:g} s", f"{100 * lost:g}% hang up as the phone rings"
    asa = np.inf if targets.max_mean_wait is None else targets.max_mean_wait
    abandon = np.inf if targets.max_abandon is None else targets.max_abandon
    in_time = 1 - lost if targets.definition == "offered" else 1
    for impossible, target, cause in (
        (level and targets.within < ring, f"a service level within {targets.within:g} s", rings),
        (in_time < 1 and level >= in_time - _SLACK, f"{100 * level:g}% in time", lose),
        (ring and asa <= ring, f"an ASA of {asa:g} s", rings),
        (lost and abandon <= lost, f"{100 * abandon:g}% abandonment", lose),
    ):
        if impossible:
            raise Refusal(f"No number of agents meets {target}, since {cause}.")
