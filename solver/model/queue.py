"""A centre."""

import math
from dataclasses import dataclass, field, replace

from .. import limits
from ..errors import Refusal
from . import checks
from .arrivals import Arrivals
from .patience import Patience, infinite


class Unstable(Refusal):
    """The queue grows without bound. `agents_needed` is the fewest agents that would hold it.

    Example:
        >>> from solver import Queue, Unstable, arrivals, steady_state
        >>> try:
        ...     steady_state(Queue(arrivals.poisson(600 / 3600), agents=35, handle_time=240))
        ... except Unstable as refusal:
        ...     print(refusal.agents_needed)
        41
    """

    def __init__(self, agents_needed: int) -> None:
        super().__init__(agents_needed)
        self.agents_needed = agents_needed

    def __str__(self) -> str:
        return (
            "The queue grows without bound: the callers who never hang up bring more work than "
            f"the agents can clear. It takes at least {self.agents_needed:,} agents to hold it."
        )


@dataclass(frozen=True)
class Queue:
    """One queue, served in order by `agents` with exponential handle times (MAP/M/s+G).

    Once a call reaches an agent, the phone rings for `ring_time`. That counts as wait and takes
    the agent's time. A share `ring_abandonment` of those calls is lost as the ringing ends.

    Times and rates may be in any one unit of time. Tables of intervals and `Targets` use seconds.

    Args:
        arrivals: How calls arrive, from a function of `arrivals`.
        agents: The number of agents on the phones.
        handle_time: The mean of talk, hold and wrap-up.
        patience: How long callers will wait, from a function of `patience`. By default, for ever.
        ring_time: How long an agent's phone rings.
        ring_abandonment: The share lost while it rings, from 0 to 0.5.

    Example:
        >>> from solver import Queue, arrivals, patience
        >>> queue = Queue(arrivals.poisson(600 / 3600), 50, 240, patience.exponential(180))
        >>> queue.erlangs, queue.load
        (40.0, 0.8)
    """

    arrivals: Arrivals
    agents: int
    handle_time: float
    patience: Patience = field(default_factory=infinite)
    ring_time: float = 0.0
    ring_abandonment: float = 0.0

    def __post_init__(self) -> None:
        if not isinstance(self.arrivals, Arrivals):
            raise Refusal("The arrivals must come from `arrivals`, such as arrivals.poisson(2).")
        if not isinstance(self.patience, Patience):
            raise Refusal("The patience must come from `patience`, such as patience.infinite().")
        agents = checks.whole("number of agents", self.agents, 1, limits.AGENTS)
        object.__setattr__(self, "agents", agents)
        object.__setattr__(self, "handle_time", checks.positive("handle time", self.handle_time))
        object.__setattr__(self, "ring_time", checks.number("ring time", self.ring_time))
        lost = checks.number("share that hangs up while it rings", self.ring_abandonment, 0, 0.5)
        object.__setattr__(self, "ring_abandonment", lost)

    @property
    def agent_time(self) -> float:
        """1/μ: the mean time for which a call holds an agent, ringing included."""
        return self.ring_time + (1 - self.ring_abandonment) * self.handle_time

    def without_ringing(self) -> "Queue":
        """The queue that the agents see: as much work, with no ringing in the callers' waits."""
        return replace(self, handle_time=self.agent_time, ring_time=0.0, ring_abandonment=0.0)

    @property
    def erlangs(self) -> float:
        """The offered load: how many agents the calls would keep busy if all were answered."""
        return self.arrivals.rate * self.agent_time

    @property
    def capacity(self) -> float:
        """k = sμ: the calls that the agents finish in a unit of time when all are busy."""
        return self.agents / self.agent_time

    @property
    def load(self) -> float:
        """The offered load as a share of capacity."""
        return self.erlangs / self.agents


def fewest_stable_agents(queue: Queue) -> int:
    """The smallest s with λ g(∞) < sμ. A load within rounding of capacity counts as at it."""
    return math.floor(queue.erlangs * queue.patience.stayers * (1 + 1e-12)) + 1


def require_stable(queue: Queue) -> None:
    """Raise `Unstable` if the queue has no long run."""
    if queue.agents < (needed := fewest_stable_agents(queue)):
        raise Unstable(needed)
