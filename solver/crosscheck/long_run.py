"""The long-run figures by each of the three methods, and under other handle times."""

import math
from collections.abc import Callable, Sequence
from typing import Any, TypeVar

import numpy as np
import pandas as pd

from .. import multi_regime, work
from ..evaluation.risk import typical_start
from ..evaluation.targets import Targets
from ..fluid.steady import steady_state
from ..model.queue import Queue, require_stable
from ..multi_regime.steady import stepped
from ..simulation import simulate, time_scales
from ..simulation.callers import chain
from ..simulation.long_run import MEASURED
from .jobs import Job
from .verdicts import HALF_WIDTH, OURS, SIMULATED, Approximation, Sample, last_move, stretch

T = TypeVar("T")

SERVICE_LEVEL, ABANDONED, ASA = "Service level (%)", "Abandoned (%)", "ASA (s)"
SPREADS = (0, 0.5, 1, 2)  # of handle times: their standard deviation over their mean
QUICK_EVENTS = 1_600_000  # about a second of simulation


def long_run_jobs(queue: Queue, targets: Targets, regimes: int, calls: int, seed: int) -> list[Job]:
    """The steady state by the engine, the paper's method and simulation, for `Verdicts`.

    Args:
        queue: A stable centre, in seconds.
        targets: They lend the service level its time and its definition.
        regimes: K, the steps of the paper's stand-in for the patience law.
        calls: About how many calls to simulate.
        seed: The simulation's seed.

    Returns:
        The three jobs, in that order.

    Example:
        >>> from solver import Queue, Targets, arrivals
        >>> from solver.crosscheck import long_run_jobs
        >>> queue = Queue(arrivals.poisson(0.1), agents=30, handle_time=240)
        >>> [job.label for job in long_run_jobs(queue, Targets(), 50, calls=100_000, seed=1)]
        ['Solving', 'The published method', 'Simulating']
    """
    require_stable(queue)
    level = targets.within, targets.definition
    steps = len(stepped(queue, regimes).patience.jumps) if regimes <= 120 else regimes
    small = steps <= 120 and queue.arrivals.phases <= 16
    short = _events(queue, calls) <= QUICK_EVENTS
    return [
        Job("Solving", _exact, (queue, *level)),
        Job("The published method", _approximate, (queue, *level, regimes), quick=small),
        Job("Simulating", _sample, (queue, *level, calls, seed), quick=short),
    ]


def handling_jobs(queue: Queue, targets: Targets, calls: int, seed: int) -> list[Job]:
    """The engine's figures, then a simulation for each spread of handle times.

    Args:
        queue: A stable centre, in seconds.
        targets: They lend the service level its time and its definition.
        calls: About how many calls to simulate at each spread.
        seed: The simulations' seed.

    Returns:
        The jobs whose results `handling_table` takes. A spread is the standard deviation of the
        lognormal handle times over their mean.

    Example:
        >>> from solver import Queue, Targets, arrivals
        >>> from solver.crosscheck import handling_jobs
        >>> queue = Queue(arrivals.poisson(0.1), agents=30, handle_time=240)
        >>> [job.label for job in handling_jobs(queue, Targets(), calls=100_000, seed=1)][:3]
        ['Solving', 'Simulating a spread of 0', 'Simulating a spread of 0.5']
    """
    require_stable(queue)
    level = targets.within, targets.definition
    short = len(SPREADS) * _events(queue, calls) <= QUICK_EVENTS
    runs = {f"Simulating a spread of {cv}": (queue, *level, calls, seed, cv) for cv in SPREADS}
    samples = [Job(label, _sample, arguments, quick=short) for label, arguments in runs.items()]
    return [Job("Solving", _exact, (queue, *level)), *samples]


def handling_table(exact: pd.Series, *runs: Any) -> pd.DataFrame:
    """How far each figure moves with each spread, from the results of `handling_jobs`.

    Args:
        exact: The first job's result.
        *runs: The others' results, in order. One that is `Missing` has no rows.

    Returns:
        A row for each figure and spread, in the unit that the figure's name gives.

    Example:
        >>> from solver import Queue, Targets, arrivals
        >>> from solver.crosscheck import handling_jobs, handling_table
        >>> queue = Queue(arrivals.poisson(1 / 120), agents=1, handle_time=60)
        >>> jobs = handling_jobs(queue, Targets(), calls=20_000, seed=1)
        >>> table = handling_table(*(job.run() for job in jobs))
        >>> fixed = table.set_index(["Figure", "Spread of handle times"]).loc["ASA (s)", 0]
        >>> print(round(fixed["Holdtime"]), round(fixed["Simulated"], -1), fixed["Beyond noise"])
        60 30.0 Yes
    """
    rows = [
        (figure, cv, exact[figure], run.values[figure], run.half_widths[figure])
        for figure in (SERVICE_LEVEL, ABANDONED, ASA)
        for cv, run in zip(SPREADS, runs, strict=True)
        if isinstance(run, Sample)
    ]
    columns = ["Figure", "Spread of handle times", OURS, SIMULATED, HALF_WIDTH]
    table = pd.DataFrame(rows, columns=columns)
    table["Change"] = table[SIMULATED] - table[OURS]
    clear = table["Change"].abs() > table[HALF_WIDTH] * stretch(len(table)) + 1e-6
    return table.assign(**{"Beyond noise": clear.map({True: "Yes", False: "No"})})


def regime_ladder(queue: Queue, regimes: int) -> list[int]:
    """K and its halves, the largest first. A stepped law is solved as it is, whatever K."""
    if stepped(queue, regimes) == queue:
        return [regimes]
    return sorted({max(math.ceil(regimes / 2**halvings), 2) for halvings in range(4)})[::-1]


def climb(solve: Callable[[int], T], sizes: Sequence[int]) -> dict[int, T]:
    """Solve at each size. With the largest first, a refusal comes before any work."""
    ends = np.cumsum([0, *sizes]) / sum(sizes)
    results = {}
    for size, begin, end in zip(sizes, ends, ends[1:], strict=False):
        with work.stage(begin, end):
            results[size] = solve(size)
    return dict(sorted(results.items()))


def _events(queue: Queue, calls: int) -> float:
    """The simulator lengthens a run that is short beside the centre's own time scales."""
    least = MEASURED * max(time_scales.memory(queue, None), typical_start(queue).wait)
    duration = max(
        calls / queue.arrivals.rate, least, time_scales.time_to_see_phases(queue.arrivals)
    )
    return duration * chain(queue.arrivals).pace


def _figures(result: Any, within: float, definition: str) -> dict[str, Any]:
    return {
        SERVICE_LEVEL: result.service_level(within, definition),
        ABANDONED: result.p_abandon,
        ASA: result.mean_wait_served,
        "Answered at once (%)": result.p_no_wait,
        "Occupancy (%)": result.occupancy,
        "Mean wait, all calls (s)": result.mean_wait,
    }


def _in_units(figures: dict[str, float]) -> pd.Series:
    return pd.Series({name: x * (100 if "%" in name else 1) for name, x in figures.items()})


def _exact(queue: Queue, within: float, definition: str) -> pd.Series:
    return _in_units(_figures(steady_state(queue), within, definition))


def _approximate(queue: Queue, within: float, definition: str, regimes: int) -> Approximation:
    solved = climb(lambda K: multi_regime.steady_state(queue, K), regime_ladder(queue, regimes))
    rows = {K: _in_units(_figures(result, within, definition)) for K, result in solved.items()}
    ladder = pd.DataFrame(rows).T
    # Waits that crowd into one step, or sit on the edge between two, may not feel K at all.
    edges = [0, *stepped(queue, regimes).patience.jumps]
    in_step = np.diff([*solved[regimes].cdf_virtual(edges), 1])
    coarse = len(ladder) > 1 and in_step.max() > 0.3 * in_step.sum()
    return Approximation(rows[regimes], ladder.apply(last_move), bool(coarse), ladder)


def _sample(
    queue: Queue, within: float, definition: str, calls: int, seed: int, cv: float | None = None
) -> Sample:
    run = simulate(queue, calls, seed, times=[within], handle_cv=cv)
    estimates = _figures(run, within, definition)
    return Sample(
        _in_units({name: estimate.value for name, estimate in estimates.items()}),
        _in_units({name: estimate.half_width for name, estimate in estimates.items()}),
        run.calls,
    )
