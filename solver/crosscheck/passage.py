"""A first-passage chance by each of the three methods."""

import math
from functools import cache

import pandas as pd

from .. import multi_regime, work
from ..errors import Refusal
from ..fluid.passage import first_passage
from ..model.queue import Queue
from ..model.start import Start
from ..multi_regime.steady import stepped
from ..simulation import simulate_first_passage
from ..simulation.callers import chain
from .jobs import Job
from .long_run import QUICK_EVENTS, climb, regime_ladder
from .verdicts import CHANCE, Approximation, Sample, last_move, tolerance

Question = tuple[float, float, str, Start]  # threshold, horizon, kind and start

ORDERS = (3, 5, 11, 25, 51, 101)
TIMERS = {"cme": multi_regime.cme, "erlang": multi_regime.erlang}
_QUICK_WORK = 8e7  # regimes × phases³: about a second, with the lower K's and orders


def passage_jobs(
    queue: Queue, question: Question, regimes: int, timer: str, order: int, replays: int, seed: int
) -> list[Job]:
    """A risk by the engine, the paper's method and simulation, for `Verdicts`.

    Args:
        queue: The centre.
        question: A threshold, a horizon, a kind and a start, as in `first_passage`.
        regimes: K, the steps of the paper's stand-in for the patience law.
        timer: "cme" or "erlang": the paper's stand-in for the horizon.
        order: That timer's order, one of `ORDERS`.
        replays: How many times to simulate the period.
        seed: The simulation's seed.

    Returns:
        The three jobs, in that order. Their chances are in per cent.

    Example:
        >>> from solver import Queue, Start, arrivals
        >>> from solver.crosscheck import passage_jobs
        >>> queue = Queue(arrivals.poisson(0.1), agents=30, handle_time=240)
        >>> question = (60, 1800, "actual", Start(busy=24))
        >>> exact, _, _ = passage_jobs(queue, question, 50, "cme", order=25, replays=2000, seed=1)
        >>> exact.run().round(1).to_dict()
        {'Chance (%)': 26.2}
    """
    steps = max(regimes, len(queue.patience.jumps))
    # An idle agent costs a twentieth of a regime with half the phases.
    size = (steps + queue.agents / 160) * (2 * order * queue.arrivals.phases) ** 3
    small = size <= _QUICK_WORK and steps <= 120
    # Setting up a replay costs about as much as 80 events.
    _, horizon, _, _ = question
    short = replays * (chain(queue.arrivals).pace * horizon + 80) <= QUICK_EVENTS
    published = (queue, question, regimes, timer, order)
    return [
        Job("Solving", _exact, (queue, question)),
        Job("The published method", _approximate, published, quick=small),
        Job("Simulating", _sample, (queue, question, replays, seed), quick=short),
    ]


def _percent(chance: float) -> pd.Series:
    return pd.Series({CHANCE: 100 * float(chance)})


def _exact(queue: Queue, question: Question) -> pd.Series:
    threshold, horizon, kind, start = question
    return _percent(first_passage(queue, [threshold], [horizon], kind, start)[0, 0])


def _approximate(
    queue: Queue, question: Question, regimes: int, timer: str, order: int
) -> Approximation:
    @cache
    def chance(K: int, name: str, size: int) -> float:
        return 100 * multi_regime.first_passage(queue, *question, TIMERS[name](size), K)

    def both_timers(size: int) -> dict[str, float]:
        return {name: chance(regimes, name, size) for name in TIMERS}

    with work.stage(0, 0.55):
        by_regimes = climb(lambda K: chance(K, timer, order), regime_ladder(queue, regimes))
    with work.stage(0.55, 1):
        by_order = pd.DataFrame(climb(both_timers, [n for n in ORDERS[::-1] if n <= order])).T
    value = by_regimes[regimes]
    move = last_move([*by_regimes.values()]) + last_move(by_order[timer].tolist())
    return Approximation(
        pd.Series({CHANCE: value}),
        pd.Series({CHANCE: move}),
        _within_reach(stepped(queue, regimes), question, TIMERS[timer](order).scv, value),
        pd.DataFrame({CHANCE: by_regimes}),
        by_order,
    )


def _within_reach(staircase: Queue, question: Question, scv: float, value: float) -> bool:
    """Whether the staircase and the timer's spread alone could lead to this value.

    A threshold past the last step is missed at every K, and a chance that jumps at the horizon is
    blurred at every order. Neither shows as a move, and neither is a disagreement.
    """
    threshold, horizon, kind, start = question
    horizons = [horizon * math.exp(side * 2 * math.sqrt(scv)) for side in (-1, 1)]
    try:
        low, high = 100 * first_passage(staircase, [threshold], horizons, kind, start)[:, 0]
    except Refusal:
        return True
    return bool(low - tolerance(CHANCE, value) <= value <= high + tolerance(CHANCE, value))


def _sample(queue: Queue, question: Question, replays: int, seed: int) -> Sample:
    run = simulate_first_passage(queue, *question, replications=replays, seed=seed)
    return Sample(_percent(run.value[0, 0]), _percent(run.half_width[0, 0]), replays)
