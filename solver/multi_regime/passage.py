"""First passage from the steady state of a fluid queue that reruns the experiment for ever.

Each cycle starts the wait at level a and a timer with the horizon as its mean. It ends in the
phase HIT if the threshold b is met first, and in EXPIRED if not. Both carry the level back to
a and rest there for the same mean time, so their masses stand as the two outcomes' chances.

The other phases are pairs (timer phase, arrival phase): first all that go down, then all that
go up, in which the timer is stopped.
"""

from dataclasses import dataclass

import numpy as np

from .. import work
from ..errors import Refusal
from ..model import checks
from ..model.checks import Array
from ..model.figures import NotConverged
from ..model.queue import Queue
from ..model.start import Start, passage_axes, starting_busy, starting_phases
from .balance import Dynamics, balance, conservative, enforce_size
from .modes import require_resolved
from .steady import stepped
from .timers import Timer, with_mean

HIT, EXPIRED = -2, -1


@dataclass(frozen=True, eq=False)
class _Cycle:
    """One experiment. C and D are the arrivals' matrices over the pairs, the timer's moves in C."""

    queue: Queue
    actual: bool
    a: float
    b: float
    C: Array
    D: Array
    expiry: Array
    first: Array  # β ⊗ θ
    busy: Array  # π

    @property
    def down(self) -> slice:
        """The phases in which the level falls: one for each timer stage and arrival phase."""
        return slice(0, len(self.C))

    @property
    def up(self) -> slice:
        """The phases in which the level climbs, in the same order."""
        return slice(len(self.C), HIT)


def first_passage(
    queue: Queue,
    threshold: float,
    horizon: float,
    kind: str,
    start: Start,
    timer: Timer,
    regimes: int = 50,
) -> float:
    """The chance that the wait meets `threshold` before a timer with mean `horizon` runs out.

    Args:
        queue: The centre.
        threshold: One wait, in the queue's unit of time.
        horizon: One length of time from the start.
        kind: "virtual" or "actual", as in `solver.first_passage`.
        start: The state at time 0: a wait, or busy agents.
        timer: The random time that stands in for the horizon, such as `cme(25)`.
        regimes: K, the steps of the stand-in for a smooth patience law.

    Returns:
        The chance, from 0 to 1. It approaches that for the fixed horizon as the timer's order, and
        for a smooth patience law `regimes`, grows.

    Example:
        >>> from solver import Queue, Start, arrivals, multi_regime
        >>> queue = Queue(arrivals.poisson(0.1), agents=30, handle_time=240)
        >>> timer = multi_regime.cme(25)
        >>> round(multi_regime.first_passage(queue, 60, 1800, "actual", Start(busy=24), timer), 3)
        0.262
    """
    queue = stepped(queue, regimes)
    b, horizon = checks.number("threshold", threshold), checks.positive("horizon", horizon)
    passage_axes(b, horizon, kind)
    if not isinstance(timer, Timer):
        raise Refusal("The timer must be a Timer, such as multi_regime.cme(25).")
    theta = starting_phases(queue, start)
    a, actual = start.wait, kind == "actual"
    busy = starting_busy(queue, start if a == 0 else Start())
    if a == b and not actual:
        return 1.0
    levels = _levels(queue, a, b, actual)
    pairs = timer.order * len(theta)
    # Folding in one more idle agent takes about a twentieth of a regime's work at equal size.
    idle_work = queue.agents * pairs**3 / 20 if levels[0] == 0 < b else 0
    enforce_size(len(levels) - 1, 2 * pairs + 2, idle_work)
    # The flow of finished cycles is the flow of calls divided by the events in one horizon.
    events = horizon * (queue.arrivals.rate + queue.capacity)
    require_resolved(max(events, 1 / events))

    beta, B = with_mean(timer, horizon)
    stages, phases = np.eye(timer.order), np.eye(len(theta))
    C = np.kron(stages, queue.arrivals.C) + np.kron(B, phases)
    D = np.kron(stages, queue.arrivals.D).astype(float)
    expiry = np.repeat(-B.sum(axis=1), len(theta))
    cycle = _Cycle(
        queue, actual, a, b, C, D, expiry, first=np.outer(beta, theta).ravel(), busy=busy
    )
    return _chance(cycle, levels, idle_work / (idle_work + len(levels) * (2 * pairs + 2) ** 3))


def _levels(queue: Queue, a: float, b: float, actual: bool) -> list[float]:
    """The boundaries. A virtual wait never gets past its threshold."""
    if actual:
        low, high = 0.0, np.inf
    elif a < b:
        low, high = 0.0, b
    else:
        low, high = b, np.inf
    return sorted(x for x in {low, high, a, b, *queue.patience.jumps} if low <= x <= high)


def _chance(cycle: _Cycle, levels: list[float], idle_share: float) -> float:
    inside = [_regime(cycle, floor) for floor in levels[:-1]]
    with work.stage(0, idle_share):
        boundaries = [
            _boundary(cycle, level, inside[min(k, len(inside) - 1)])
            for k, level in enumerate(levels)
            if level < np.inf
        ]
    with work.stage(idle_share, 1):
        resting = balance(levels, inside, boundaries)[0][levels.index(cycle.a)]
    cycles = resting[HIT] + resting[EXPIRED]
    if not (cycles != 0 and -1e-7 <= (chance := resting[HIT] / cycles) <= 1 + 1e-7):
        raise NotConverged("The multi-regime method could not find this chance accurately.")
    return float(np.clip(chance, 0, 1))


def _regime(cycle: _Cycle, floor: float) -> Dynamics:
    g = cycle.queue.patience.survival(floor)
    down, up, n = cycle.down, cycle.up, len(cycle.C)
    Q = np.zeros((2 * n + 2, 2 * n + 2))
    Q[down, down] = cycle.C + (1 - g) * cycle.D
    Q[down, EXPIRED] = cycle.expiry
    if cycle.actual and floor >= cycle.b:
        Q[down, HIT] = g * cycle.D.sum(axis=1)
    else:
        Q[down, up] = g * cycle.D
    Q[up, down] = cycle.queue.capacity * np.eye(n)
    homeward = 1.0 if floor < cycle.a else -1.0
    return Dynamics(conservative(Q), np.repeat([-1.0, 1.0, homeward], [n, n, 2]))


def _boundary(cycle: _Cycle, level: float, beside: Dynamics) -> Dynamics:
    """Fluid passes straight through, except at 0, at the start and at a virtual threshold."""
    if level not in (0, cycle.a, cycle.b):
        return beside
    Q, drifts = np.zeros_like(beside.Q), beside.drifts.copy()
    opening = np.zeros(len(Q))
    if level == cycle.b and not cycle.actual:
        arriving = cycle.up if cycle.a < cycle.b else cycle.down
        Q[arriving, HIT], drifts[arriving] = cycle.queue.capacity, 0
    elif level == 0:
        Q[cycle.down], opening[cycle.down] = _with_a_free_agent(cycle)
        opening[cycle.up] = cycle.busy[-1] * cycle.first
        drifts[cycle.down] = 0
    else:
        opening[cycle.down] = cycle.first
    if level == cycle.a:
        opening[EXPIRED] = 1 - opening.sum()
        Q[HIT:], drifts[HIT:] = cycle.queue.capacity * opening, 0
    return Dynamics(conservative(Q), drifts)


def _with_a_free_agent(cycle: _Cycle) -> tuple[Array, Array]:
    """The down phases' rates at level 0, and the chances that a cycle opens in each of them.

    There they stand for s − 1 busy agents. States with fewer exist at no other level, so they
    are censored: F holds the chances of getting from one count to the next before the timer ends.
    """
    n, agents = len(cycle.C), cycle.queue.agents
    rows = np.zeros((n, 2 * n + 2))
    if cycle.b == 0:  # the next call is a hit, however many agents are free
        rows[:, cycle.down], rows[:, HIT] = cycle.C, cycle.D.sum(axis=1)
        rows[:, EXPIRED] = cycle.expiry
        return rows, cycle.busy[:-1].sum() * cycle.first
    U, expiry, opening = cycle.C, cycle.expiry, cycle.busy[0] * cycle.first
    d = cycle.D.sum(axis=1)
    for busy in range(1, agents):
        work.report(busy / agents)
        onward = np.linalg.solve(-U, np.column_stack([cycle.D, expiry]))
        F, finishing = onward[:, :-1], busy / cycle.queue.agent_time
        expiry = cycle.expiry + finishing * onward[:, -1]
        U = conservative(cycle.C + finishing * F) - np.diag(d + expiry)
        opening = opening @ F + cycle.busy[busy] * cycle.first
    rows[:, cycle.down], rows[:, cycle.up], rows[:, EXPIRED] = U, cycle.D, expiry
    return rows, opening
