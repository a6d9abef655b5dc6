"""An opening's intervals, each from the state that the one before hands it."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from scipy.ndimage import maximum_filter1d

from .. import limits, work
from ..model.checks import Array
from ..model.openings import Opening
from ..model.queue import Queue
from . import accuracy
from .cells import Outcomes, Response
from .sweep import State, Stretch, Sweep, idle

# A first step is at most this times √(handle time / pace), the scale on which waits vary.
_STEP = 6.0


class Tally(NamedTuple):
    """An interval's expected calls by their fate before any ringing, and its agents' time.

    A caller whose turn never comes, as no agent is on duty from then on, is in no count.
    """

    reached: Array  # an agent
    gone: Array  # hung up in the queue
    in_time: Array
    just_late: Array  # as in `Outcomes`
    later: Array
    short: Array
    waited: Array
    occupancy: Array
    overrun: Array  # the agent-seconds worked after its end by those who then go off duty


class Handover(NamedTuple):
    """The state as an interval ends, and the calls so far that will be answered after closing."""

    state: State
    after_closing: float = 0.0


def first_stretches(opening: Opening, queue: Queue) -> list[Stretch]:
    """The intervals, each cut into a power of 2 of steps, so that the same cells recur."""
    stretches, alpha = [], np.array(queue.arrivals.phase_shares)
    columns = opening.ends, opening.seconds, opening.rates, opening.handle_times, opening.agents
    for end, seconds, rate, agent_time, agents in zip(*(c.tolist() for c in columns), strict=True):
        if rate:
            calls = queue.arrivals.with_rate(rate)
            C, D, pace = calls.C, calls.D, calls.D.sum(axis=1).max()
        else:  # A time without calls ends any surge: the phase returns at once to its long-run mix.
            C, D, pace = (alpha - np.eye(len(alpha))) * 1e6 / seconds, 0 * queue.arrivals.D, 0
        wanted = seconds / _STEP * np.sqrt((pace + agents / agent_time) / agent_time)
        steps, pattern = 2 ** int(np.ceil(np.log2(max(wanted, 1)))), np.array([C, D]).tobytes()
        stretches.append(
            Stretch(end - seconds, seconds / steps, steps, agents, agent_time, pattern)
        )
    return stretches


def opened(queue: Queue, agents: int) -> Handover:
    """An empty centre, with the phase in its long-run mix. With no agent, all of it must climb."""
    c = np.zeros((max(agents, 1), queue.arrivals.phases))
    c[0] = queue.arrivals.phase_shares
    return Handover(State(c, []))


def run_on(
    sweep: Sweep, stretches: Sequence[Stretch], first: int, handed: Handover
) -> Iterator[tuple[Array, Handover]]:
    """Each interval's `Tally` as an array, and what it hands on, from the interval `first`."""
    closing = stretches[-1].begin + stretches[-1].h * (stretches[-1].steps - 1e-6)
    (state, after_closing), p = handed, sweep.p
    for index in range(first, len(stretches)):
        state = sweep.restaffed(stretches, index, state)
        met, c = np.zeros(len(Outcomes._fields)), np.zeros(sweep.m)
        for step in sweep.through(stretches, index, state):
            state, c = step.after, c + step.c[:, 0]
            for place, cell, inflow in zip(step.places, step.cells, step.inflows, strict=True):
                met += (calls := cell.outcomes[::p] @ inflow)
                if place.floor > closing:
                    after_closing += calls[0]
        handed = Handover(state, after_closing)
        yield _tally(sweep.callers, stretches, index, c, Outcomes(*met), handed), handed


def _tally(
    callers: Response,
    stretches: Sequence[Stretch],
    index: int,
    c: Array,
    met: Outcomes,
    handed: Handover,
) -> Array:
    """From the masses c, summed over the steps, and the outcomes of those who had to wait."""
    stretch, last = stretches[index], index + 1 == len(stretches)
    d, agents = stretch.matrices()[1].sum(axis=1), max(stretch.agents, 1)
    at_once = stretch.h * (c @ d).sum()
    at_once_in_time = at_once if callers.within >= callers.ring_time else 0.0
    occupancy = (stretch.agents - idle(c).sum() / stretch.steps) / agents
    following = stretch if last else stretches[index + 1]
    leaving = stretch.agents if last else max(stretch.agents - following.agents, 0)
    in_hand = leaving * (1 - idle(handed.state.c).sum() / agents)
    if last:
        in_hand += handed.after_closing
    tally = Tally(
        reached=at_once + met.reached,
        gone=met.gone,
        in_time=met.in_time + at_once_in_time,
        just_late=met.just_late + at_once_in_time,
        later=met.later + at_once_in_time,
        short=met.short,
        waited=met.waited,
        occupancy=occupancy,
        overrun=in_hand * following.agent_time,
    )
    return np.array(tally)


class Solved(NamedTuple):
    """The tallies, [interval, field], and the stretches on which they are accurate."""

    tallies: Array
    stretches: list[Stretch]


def sweeps_for(queue: Queue, within: float) -> list[Sweep]:
    """The sweeps to compare, the finest last.

    Where many callers hang up at one moment, the error falls slowly, and two degrees can agree by
    luck. Then there are three.
    """
    law, m = queue.patience, queue.arrivals.phases
    callers = Response(law, within, queue.ring_time)
    rough, fine = accuracy.sweeps(callers, m, limits.PLAN_SECONDS)
    if (law.survival(np.nextafter(law.jumps, 0)) - law.survival(law.jumps) < 0.01).all():
        return [rough, fine]
    return [Sweep(callers, fine.p + more, m, fine.allowed) for more in (-1, 0, 1)]


def solve(opening: Opening, queue: Queue, within: float, weight: float = 1) -> Solved:
    """Run the opening, with shorter steps in and around each interval whose error is too large.

    A run that will have a small `weight` in a mean may be that much less accurate.
    """
    stretches, sweeps = first_stretches(opening, queue), sweeps_for(queue, within)
    caution = 3 if len(sweeps) > 2 else 1
    for _ in range(accuracy.MOST_HALVINGS + 1):
        tallies = np.zeros((len(sweeps), len(stretches), len(Tally._fields)))
        runs = (run_on(sweep, stretches, 0, opened(queue, stretches[0].agents)) for sweep in sweeps)
        for index, results in enumerate(zip(*runs, strict=True)):
            tallies[:, index] = [tally for tally, _ in results]
            work.report((index + 1) / len(stretches))
            for sweep in sweeps:
                sweep.forget()
        found = [errors(opening, rough, tallies[-1], caution) for rough in tallies[:-1]]
        worst = np.max(found, axis=0)
        if (weight * worst <= 1).all():
            return Solved(tallies[-1], stretches)
        around = maximum_filter1d(np.nan_to_num(weight * worst, nan=np.inf), 3)
        parts = np.select([around > 8, around > 1], [4, 2], 1).tolist()
        stretches = [
            each._replace(h=each.h / n, steps=each.steps * n)
            for each, n in zip(stretches, parts, strict=True)
        ]
    raise accuracy.not_converged()


def errors(opening: Opening, rough: Array, fine: Array, caution: float = 1) -> Array:
    """Each interval's largest difference between two tallies, in units of what is allowed."""
    tallies = Tally(*rough.T), Tally(*fine.T)
    calls = np.maximum(opening.rates * opening.seconds, 1e-290)
    few, unit = accuracy.FEW_ANSWERED * calls, opening.handle_times / np.maximum(opening.agents, 1)
    (a, b), waits = tallies, [each.waited / np.maximum(each.reached, few) for each in tallies]
    found = [
        # The two later deadlines only guard against a lucky agreement, so they get more room.
        *(accuracy.share_error(rough[:, :6], fine[:, :6]) / [1, 1, 1, 2, 2, 1]).T / calls,
        accuracy.share_error(a.occupancy, b.occupancy),
        caution * accuracy.mean_error(waits[0], waits[1], unit),
        accuracy.mean_error(a.overrun, b.overrun, 1000 * opening.handle_times),
    ]
    return np.max(found, axis=0)
