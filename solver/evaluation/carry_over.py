"""From the tallies of an opening to its service, and the work that it takes to get them."""

import numpy as np

from .. import limits
from ..model import figures
from ..model.checks import Array
from ..model.openings import Opening
from ..model.queue import Queue
from ..over_time.day import Tally
from .targets import NO_CALLS, Targets


def enforce_work(parts: list[Opening], queue: Queue, runs: float) -> None:
    """Refuse to run these openings so many times if that would take too long."""
    m, seconds = queue.arrivals.phases, 0.0
    for part in parts:
        size = np.maximum(part.agents, part.rates * part.handle_times)
        steps = 1 + part.seconds / part.handle_times * np.sqrt(size) / 3
        seconds += runs * (3e-3 + 3e-4 * m**2.5 + steps * (3e-4 + 5e-7 * m**2 * size)).sum()
    limits.enforce("minutes of computing for this plan", seconds / 60, limits.PLAN_SECONDS / 60)


def service_of(
    tally: Tally, calls: Array, closes_unstaffed: bool, queue: Queue, targets: Targets
) -> Array:
    """The `Service`, [figure, interval], from the intervals' tallies and their expected `calls`.

    If the opening `closes_unstaffed`, the calls that the tallies lack are never answered.
    """
    reached, gone, in_time = (
        np.maximum(count, 0) for count in (tally.reached, tally.gone, tally.in_time)
    )
    short, waited = np.maximum(tally.short, 0), np.maximum(tally.waited, 0)
    never = np.maximum(calls - reached - gone, 0) if closes_unstaffed else 0.0
    offered, held = np.maximum(reached + gone + never, 1e-300), 1 - queue.ring_abandonment
    short = short + never * (1 - queue.patience.survival(targets.within)) + (1 - held) * in_time
    in_time, short = np.minimum([held * in_time / offered, short / offered], 1)
    level = figures.service_level(targets.definition, in_time, short, held * reached / offered)
    lost = (gone + never + (1 - held) * reached) / offered
    asa = np.where(reached > 1e-9 * offered, waited / np.maximum(reached, 1e-300), np.inf)
    level = np.where(calls > 0, level, NO_CALLS.service_level)
    asa = np.where(calls > 0, asa + queue.ring_time, NO_CALLS.asa)
    return np.array([level, np.minimum(lost, 1), asa, np.clip(tally.occupancy, 0, 1), short])
