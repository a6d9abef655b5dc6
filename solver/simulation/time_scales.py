"""How long a centre remembers its past, which sets how long a run must be."""

import numpy as np

from ..model.arrivals import Arrivals
from ..model.checks import Array
from ..model.queue import Queue

VISITS = 100  # to a phase, before a run has seen enough of it
MINOR_SHARE = 1e-3  # of the calls: a phase with fewer need not be seen that often


def memory(queue: Queue, handle_cv: float | None) -> float:
    """The slowest of what is known in advance: calls in hand, the phase, and a full queue."""
    in_hand = queue.agent_time * (1 if handle_cv is None else max(1, (1 + handle_cv**2) / 2))
    # Callers who never hang up form a queue with the correlation time of M/M/1.
    load = queue.load * queue.patience.stayers
    backlog = load * (1 + load) / (1 - load) ** 2 / queue.capacity
    return max(in_hand, backlog, phase_memory(queue.arrivals), 1 / queue.arrivals.rate)


def phase_memory(arrivals: Arrivals) -> float:
    """The phase's relaxation time, 1 over the spectral gap of C + D. 0 if all phases call alike."""
    if arrivals.phases == 1 or _is_steady(arrivals):
        return 0.0
    decays = np.sort(-np.linalg.eigvals(arrivals.C + arrivals.D).real)
    return 1 / max(float(decays[1]), 1e-16 * float(decays[-1]))


def time_to_see_phases(arrivals: Arrivals) -> float:
    """The time in which every phase that matters comes round often enough."""
    calls, visits = _phase_traffic(arrivals)
    return float(np.max(VISITS / visits[calls >= MINOR_SHARE], initial=0))


def share_in_unseen_phases(arrivals: Arrivals, duration: float) -> float:
    """The share of calls that come in phases which a run of this length seldom visits."""
    calls, visits = _phase_traffic(arrivals)
    return float(calls[(calls < MINOR_SHARE) & (visits * duration < VISITS)].sum())


def _phase_traffic(arrivals: Arrivals) -> tuple[Array, Array]:
    """Each phase's share of the calls, or of the time if that is more, and its visits per unit
    of time. The commonest phase is left out: a run sees it even if it never comes round again."""
    if _is_steady(arrivals):
        return np.zeros(0), np.zeros(0)
    shares = np.array(arrivals.phase_shares)
    calls = shares * arrivals.D.sum(axis=1) / arrivals.rate
    visits = -shares * (arrivals.C + arrivals.D).diagonal()
    others = np.arange(len(shares)) != shares.argmax()
    return np.maximum(calls, shares)[others], visits[others]


def _is_steady(arrivals: Arrivals) -> bool:
    """Whether every phase calls at one rate, so that the phase makes no difference."""
    return bool(np.ptp(arrivals.D.sum(axis=1)) <= 1e-12 * arrivals.rate)
