"""How many more agents clear a queue in time."""

import math
from collections.abc import Callable
from statistics import NormalDist

import numpy as np

from .. import limits
from ..model.queue import Queue
from ..model.start import Start
from ..over_time.chain import Chain
from ..over_time.transient import clearing

SURE = 0.9


def extra_agents(
    queue: Queue, start: Start, deadline: float, joining_at: float, alone: float
) -> int | None:
    """The fewest who, from `joining_at` on, clear the queue by `deadline` 9 times in 10, or None.

    `alone` is the chance of that with no help.
    """
    chain = Chain.of(queue, start, deadline)

    def chance(extra: int) -> float:
        if chain:
            return chain.clearing(np.array([deadline]), extra, joining_at)[0]
        return clearing(queue, deadline, start, extra_agents=extra, joining_at=joining_at)[0]

    if alone >= SURE:
        return 0
    if joining_at > deadline:
        return None
    # Each helper takes one caller at once, and then works on. The calls that come and go by chance
    # have about this spread. Neither matters for more than the first guess.
    taken = 1 + (deadline - joining_at) / queue.agent_time
    spread = math.sqrt(2 * (queue.arrivals.rate + queue.capacity) * deadline)
    return _fewest(chance, alone, taken / spread, limits.AGENTS - queue.agents)


def _fewest(chance: Callable[[int], float], alone: float, slope: float, most: int) -> int | None:
    """The least n up to `most` with a chance of 9 in 10. It rises with n, from `alone` at 0.

    Each try is costly. The chance's normal score is nearly straight in n, so the first few follow
    its secant, beginning with `slope`. Any more double and bisect.
    """

    def score(p: float) -> float:
        return NormalDist().inv_cdf(min(max(p, 1e-6), 1 - 1e-6))

    short, enough = 0, most + 1
    last, z, tries = 0, score(alone), 0
    while enough - short > 1:
        if slope > 0 and tries < 5:
            guess = round(min(last + (score(SURE) - z) / slope, 4 * last or most))
        else:
            guess = min(2 * short, (short + enough) // 2) or enough // 2
        n = min(max(guess, short + 1), enough - 1)
        p = chance(n)
        if p >= SURE:
            enough = n
        else:
            short = n
        slope = (score(p) - z) / (n - last)
        last, z, tries = n, score(p), tries + 1
    return enough if enough <= most else None
