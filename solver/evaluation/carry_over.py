"""The service that given agents give when each interval hands its queue to the next."""

import math
from concurrent.futures import Executor
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from .. import limits, work
from ..errors import Refusal
from ..model import figures
from ..model.checks import Array
from ..model.openings import Opening, openings
from ..model.queue import Queue
from ..over_time import accuracy
from ..over_time.day import Tally, errors, solve
from . import batches
from .targets import Service, Targets
from .uncertain import volume_factor

# An interval has its fraction of an agent in each of four runs of the day if the fraction is above:
_FRACTIONS = np.array([0, 3 / 8, 5 / 8, 1])
_LONGEST_DAY = 25 * 3600


def carried(
    table: pd.DataFrame,
    agents: Array,
    queue: Queue,
    targets: Targets,
    forecast_error: float,
    executor: Executor | None,
) -> Array:
    """Each row's `Service` and then its overrun, as [row, 6]. A closed interval has NaN."""
    parts = openings(table.assign(agents=np.ceil(agents)), queue)
    endless = any(part.ends[-1] > _LONGEST_DAY for part in parts)
    if forecast_error and endless and queue.patience.stayers:
        raise Refusal(
            "Carry-over and a forecast error do not go together for more than a day on end when "
            "some callers never hang up: a busy day's backlog would grow for all of those days."
        )
    runs = (13 if forecast_error else 1) * (4 if (agents % 1 > 0).any() else 1)
    enforce_work(parts, queue, runs)
    task = partial(_with_fractions, queue, targets, forecast_error)
    values = np.full((len(table), len(Service._fields) + 1), np.nan)
    if parts:
        jobs = [(part, agents[part.rows]) for part in parts]
        values[np.concatenate([part.rows for part in parts])] = batches.run(task, jobs, executor)
    return values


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
    reached, gone, in_time, short, waited = (
        np.maximum(count, 0) for count in (*tally[:3], tally.short, tally.waited)
    )
    never = np.maximum(calls - reached - gone, 0) * closes_unstaffed
    offered, held = np.maximum(reached + gone + never, 1e-300), 1 - queue.ring_abandonment
    short = short + never * (1 - queue.patience.survival(targets.within)) + (1 - held) * in_time
    in_time, short = np.minimum([held * in_time / offered, short / offered], 1)
    level = figures.service_level(targets.definition, in_time, short, held * reached / offered)
    lost = (gone + never + (1 - held) * reached) / offered
    asa = np.where(reached > 1e-9 * offered, waited / np.maximum(reached, 1e-300), np.inf)
    level, asa = np.where(calls > 0, [level, asa + queue.ring_time], [1 + 0 * level, 0 * level])
    return np.array([level, np.minimum(lost, 1), asa, np.clip(tally.occupancy, 0, 1), short])


def _with_fractions(
    queue: Queue, targets: Targets, error: float, job: tuple[Opening, Array]
) -> list[Array]:
    """A mean over runs of whole agents, in which each interval has just its fraction of the time.

    The runs are nested, so that fractions do not saw the staffing up and down.
    """
    opening, agents = job
    whole, part = np.divmod(agents, 1)
    more = part > _FRACTIONS[:, None]  # [run, interval]
    weights = np.where(more, part, 1 - part) / np.where(more, more.sum(0), 4 - more.sum(0))
    distinct, which = np.unique(whole + more, axis=0, return_inverse=True)
    runs = []
    for done, counts in enumerate(distinct):
        with work.stage(done / len(distinct), (done + 1) / len(distinct)):
            tally = _over_days(replace(opening, agents=counts.astype(int)), queue, targets, error)
        calls = opening.rates * opening.seconds
        service = service_of(tally, calls, not counts[-1], queue, targets)
        runs.append([*service, np.maximum(tally.overrun, 0)])
    values = np.array(runs)[which]  # [run, figure, interval]
    # As between steady states, the ASA leaves out a run in which nobody is answered.
    weights = weights[:, None] * np.isfinite(values)
    total = (weights * np.nan_to_num(values, posinf=0)).sum(axis=0)
    some = weights.sum(axis=0)
    return list(np.divide(total, some, out=np.full(total.shape, np.inf), where=some > 0).T)


def _over_days(opening: Opening, queue: Queue, targets: Targets, error: float) -> Tally:
    """The mean tally over the day's volume factor f(z), by the trapezoid rule in the normal z.

    That rule's error falls exponentially, so halving the spacing at least squares it. The spacing
    is halved until leaving out every other day changes no share by 1e-2.
    """
    if not error:
        return Tally(*solve(opening, queue, targets.within).tallies.T)
    highest, days = 3.75 + 2 * math.sqrt(math.log1p(error**2)), {}
    for spacing in 0.75 / 2 ** np.arange(accuracy.MOST_HALVINGS):
        scores = np.arange(-3.75, highest + spacing, spacing)
        weights, factors = np.exp(-(scores**2) / 2), volume_factor(error, scores)
        for done, (z, factor, weight) in enumerate(zip(scores, factors, weights, strict=True)):
            if z not in days:
                with work.stage(done / len(scores), (done + 1) / len(scores)):
                    day = replace(opening, rates=opening.rates * factor)
                    days[z] = solve(day, queue, targets.within, min(3 * weight * factor, 1)).tallies
        tallies = np.array([days[z] for z in scores])
        rough, fine = (np.average(tallies[::n], 0, weights[::n]) for n in (2, 1))
        if (errors(opening, rough, fine) <= 1e-2 / accuracy.SHARES).all():
            return Tally(*fine.T)
    raise accuracy.not_converged()
