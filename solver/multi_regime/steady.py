"""The steady state of a centre, from the fluid queue of its virtual wait.

The fluid has m down phases, in which the wait falls, and then m up phases, in which it climbs by
one caller's share of the work while time stands still.
"""

import math
from dataclasses import replace

import numpy as np
from scipy import special

from .. import work
from ..errors import Refusal
from ..model.checks import Array
from ..model.figures import Delays, NotConverged, SteadyState, assemble
from ..model.queue import Queue, require_stable
from .balance import Dynamics, balance, conservative, enforce_size
from .modes import require_resolved
from .solution import FluidSolution, integral, normalised
from .staircase import staircase


def steady_state(queue: Queue, regimes: int = 50) -> SteadyState:
    """The long-run figures by the paper's method.

    Args:
        queue: A stable centre.
        regimes: K, the steps of the stand-in for a smooth patience law.

    Returns:
        The figures of `solver.steady_state`. They are exact for a stepped patience law. Otherwise
        they are exact for its stand-in, and approach the true figures as `regimes` grows.

    Example:
        >>> from solver import Queue, arrivals, multi_regime, patience
        >>> queue = Queue(arrivals.poisson(600 / 3600), 44, 240, patience.exponential(180))
        >>> round(multi_regime.steady_state(queue, regimes=50).p_abandon, 2)
        0.03
    """
    queue = stepped(queue, regimes)
    require_stable(queue)
    levels = np.array([0, *queue.patience.jumps, np.inf])
    g = queue.patience.survival(levels[:-1])
    m = queue.arrivals.phases
    enforce_size(len(g), 2 * m)
    with work.stage(0, 0.1):
        U, idle_calls, log_scale = _censor_idle_agents(queue)
    inside = [_regime(queue, staying) for staying in g]
    empty = Dynamics(
        np.block([[U, queue.arrivals.D], [np.zeros((m, 2 * m))]]), np.repeat([0.0, 1.0], m)
    )
    with work.stage(0.1, 0.4):
        masses, densities = balance(levels.tolist(), inside, [empty, *inside[1:]])
    with work.stage(0.4, 0.5):
        fluid = normalised(levels, masses, densities)
    with work.stage(0.5, 1):
        delayed, delays = _delays(queue, fluid, g)
    direct = float(fluid.masses[0, :m] @ idle_calls)
    odds = math.log(direct) + log_scale - math.log(delayed) if direct > 0 else -math.inf
    return assemble(queue, special.expit(odds), special.expit(-odds), delays)


def stepped(queue: Queue, regimes: int) -> Queue:
    """The queue with the stepped patience law that the method solves."""
    if not isinstance(queue, Queue):
        raise Refusal("The queue must be a Queue.")
    return replace(queue, patience=staircase(queue.patience, regimes))


def _regime(queue: Queue, g: float) -> Dynamics:
    C, D = queue.arrivals.C, queue.arrivals.D
    climb = np.eye(len(C)) * queue.capacity
    Q = np.block([[C + (1 - g) * D, g * D], [climb, -climb]])
    return Dynamics(conservative(Q), np.repeat([-1.0, 1.0], len(C)))


def _censor_idle_agents(queue: Queue) -> tuple[Array, Array, float]:
    """Fold the states with fewer than s − 1 busy agents into those with s − 1.

    They exist only at level 0. Returns the rates U among the states that remain, and the calls
    answered at once for each unit of their mass, as a column and the logarithm of its scale.
    """
    C, D = queue.arrivals.C, queue.arrivals.D
    d = D.sum(axis=1)
    U, calls, log_scale = C, d, 0.0
    for busy in range(1, queue.agents):
        work.report(busy / queue.agents)
        R = np.linalg.inv(-U) * (busy / queue.agent_time)
        U = conservative(C + R @ D) - np.diag(d)
        calls = d * math.exp(-log_scale) + R @ calls
        growth = max(1.0, calls.max() / d.max())
        calls, log_scale = calls / growth, log_scale + math.log(growth)
    return U, calls, log_scale


def _delays(queue: Queue, fluid: FluidSolution, g: Array) -> tuple[float, Delays]:
    """The rate of calls that find no free agent, in the fluid's own scale, and their fate."""
    d = np.append(queue.arrivals.D.sum(axis=1), np.zeros(queue.arrivals.phases))
    floors = fluid.levels[:-1]
    met = np.maximum(fluid.moments(0) @ d, 0)
    delayed = float(met.sum())
    if not delayed > 0:
        raise NotConverged("The multi-regime method could not solve this queue accurately.")
    d, met = d / delayed, met / delayed
    with work.stage(0, 0.4):
        first = fluid.moments(1) @ d
    served = float(g @ met)
    mean = float(g @ first) / served if served else 0.0
    with work.stage(0.4, 1):
        variance = float(g @ fluid.moments(2, mean) @ d) / served if served else 0.0
    # Rounding near level 0 counts in the variance with the square of its distance from the mean.
    require_resolved(mean**2 / variance if variance > 0 else 0)
    # Within a regime, a caller who faces x stays for E min(patience, floor) + g·(x − floor).
    stay = float((queue.patience.mean_up_to(floors) - g * floors) @ met + g @ first)

    def integrals(times: Array) -> tuple[Array, Array]:
        """(∫₀ᵗ w, ∫₀ᵗ w g) at each time, as `Delays` takes them."""
        both = integral(fluid, times, np.column_stack([np.ones_like(g), g])) @ d
        return both[..., 0], both[..., 1]

    return delayed, Delays(
        served=served,
        abandoned=float((1 - g) @ met),
        mean_served=mean,
        var_served=variance,
        mean=stay,
        integrals=integrals,
    )
