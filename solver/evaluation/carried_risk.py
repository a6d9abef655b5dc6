"""The risk of a long wait in each interval, from the state that the day hands it."""

from functools import partial
from itertools import chain

import numpy as np
import pandas as pd

from .. import work
from ..model import checks, intervals
from ..model.checks import Array
from ..model.openings import Opening, openings
from ..model.queue import Queue
from ..over_time.day import opened, run_on, solve, sweeps_for
from ..over_time.passage import rise, waits_of
from ..over_time.polynomials import Pieces
from . import batches
from .carry_over import enforce_work


def handed_risk(plan: pd.DataFrame, queue: Queue, threshold: float, rows: np.ndarray) -> Array:
    """For the plan's chosen `rows`, the chance that a new caller's wait is ever at `threshold` or
    above, from the state that the interval is handed. It is 0 without calls."""
    threshold = checks.positive("risk threshold", threshold)
    parts = [part for part in openings(plan, queue) if np.isin(part.rows, rows).any()]
    enforce_work(parts, queue, runs=6)
    _, rate, handle = intervals.demand(plan, queue)
    risk = np.where(np.isnan(rate + intervals.agent_counts(plan)), np.nan, 0.0)
    found = batches.run(partial(_risks, queue, threshold, set(rows.tolist()), handle), parts)
    for row, chance in found:
        risk[row] += chance  # It stays NaN where the calls are missing.
    return risk[rows]


def _risks(
    queue: Queue, threshold: float, wanted: set[int], handle: Array, opening: Opening
) -> list[tuple[int, float]]:
    with work.stage(0, 0.2):
        stretches = solve(opening, queue, threshold + queue.ring_time).stretches
    sweep, first = sweeps_for(queue, 0)[-1], opened(queue, stretches[0].agents)
    handed = chain([first], (after for _, after in run_on(sweep, stretches, 0, first)))
    seconds, found = opening.seconds, []
    for i, (row, before) in enumerate(zip(opening.rows.tolist(), handed, strict=False)):
        rate, agents = opening.rates[i], opening.agents[i]
        if row in wanted and rate and agents:
            state = sweep.restaffed(stretches, i, before.state)
            centre = intervals.at_volume(queue, rate, handle[row], agents)
            with work.stage(0.2 + 0.8 * i / len(seconds), 0.2 + 0.8 * (i + 1) / len(seconds)):
                chance = _risk(
                    centre, state.c, waits_of(state, stretches, i), threshold, seconds[i]
                )
            found.append((row, chance))
        elif row in wanted:
            found.append((row, float(rate > 0)))
    return found


def _risk(queue: Queue, c: Array, waits: Pieces, threshold: float, seconds: float) -> float:
    level = np.array([threshold])
    below = c.sum()
    if len(waits.floors):
        waiting, beyond = waits.above(np.array([-1, threshold])).sum(axis=1)
        below = below + waiting - beyond
    return float(np.clip(1 - below + rise(queue, c, waits, level, np.array([seconds]))[0, 0], 0, 1))
