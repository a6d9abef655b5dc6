"""The fewest agents when each interval hands its queue to the next.

An interval's agents act on those after it, and on callers before it who are still waiting. So the
search raises a first guess until every interval meets the targets, and then takes agents away
wherever all the intervals that feel it still do.
"""

from dataclasses import replace
from functools import partial
from itertools import count, zip_longest

import numpy as np
import pandas as pd

from .. import limits, work
from ..evaluation.carry_over import enforce_work, service_of
from ..evaluation.evaluator import Evaluator
from ..evaluation.goals import EveryInterval
from ..evaluation.targets import Service, Targets, missed
from ..model import intervals
from ..model.checks import Array
from ..model.openings import Opening, openings
from ..model.queue import Queue
from ..over_time import accuracy
from ..over_time.day import Handover, Tally, opened, run_on, solve, sweeps_for
from ..over_time.sweep import Stretch
from .steady_plan import steady_plan

_SETTLED = 1e-6  # A change has died out once it moves no mass by this much.
_MOST_ROUNDS = 8


def carried_agents(table: pd.DataFrame, evaluator: Evaluator, targets: Targets) -> Array:
    """The agents for each row, or NaN. The queue is open where a first guess has any."""
    queue = evaluator.queue
    spread = _spread_over_target(table, queue, targets.within)
    agents = steady_plan(spread, evaluator.steady, EveryInterval(targets))["agents"].copy()
    parts = openings(table.assign(agents=agents), queue)
    enforce_work(parts, queue, runs=15)
    if parts:
        rows = np.concatenate([part.rows for part in parts])
        agents[rows] = evaluator.run(partial(_search, targets), parts)
    return agents


def _spread_over_target(table: pd.DataFrame, queue: Queue, within: float) -> pd.DataFrame:
    """The table with each interval's calls shared among the intervals that end within the target.

    Its steady-state plan is a fair first guess for work that can wait, such as e-mail.
    """
    seconds, rate, handle = intervals.demand(table, queue)
    calls, working = rate * seconds, rate * seconds * handle
    if within >= 2 * seconds.min(initial=np.inf):
        known = table.assign(agents=np.where(np.isnan(rate), np.nan, 1))
        for part in openings(known, queue):
            calls[part.rows] = _spread(part, calls[part.rows], within)
            working[part.rows] = _spread(part, working[part.rows], within)
    return table.assign(calls=calls, handle_time=working / np.maximum(calls, 1e-300))


def _spread(opening: Opening, amounts: Array, within: float) -> Array:
    seconds, spread = opening.seconds, np.zeros(len(amounts))
    last = opening.ends.searchsorted(opening.ends - seconds + within + 0.5, "right")
    for first in np.flatnonzero(opening.rates):
        among = slice(first, max(last[first], first + 1))
        spread[among] += amounts[first] * (seconds[among] / seconds[among].sum())
    return spread


def _search(targets: Targets, evaluator: Evaluator, opening: Opening) -> list[int]:
    """Each round starts from the figures that `predict_day` gives, and the last changes nothing."""
    queue = evaluator.queue
    rises = np.zeros(len(opening.rows), dtype=int)
    trims, strides = 0, 1 + opening.agents // 100
    while trims < _MOST_ROUNDS:
        done = 1 - 0.5**trims
        with work.stage(done, done):
            tallies, stretches = solve(opening, queue, targets.within)
        day = _Day(opening, queue, targets, stretches)
        short = np.array([not day.meets(i, tally) for i, tally in enumerate(tallies)])
        if short.any():
            rises = np.where(short, np.maximum(2 * rises, strides), 0)
            agents = opening.agents + rises
            limits.enforce("agents", agents.max(), limits.AGENTS)
        else:
            with work.stage(done, (1 + done) / 2):
                agents = day.trimmed(strides, exactly=trims > 2)
            trims += 1
            if (agents == opening.agents).all():
                return agents.tolist()
            rises, strides = np.zeros_like(rises), np.ones_like(strides)
        opening = replace(opening, agents=agents)
    raise accuracy.not_converged()


class _Day:
    """An opening on fixed steps, with the state before each interval, to try small changes on."""

    def __init__(
        self, opening: Opening, queue: Queue, targets: Targets, stretches: list[Stretch]
    ) -> None:
        self.queue, self.targets, self.stretches = queue, targets, stretches
        self.calls = opening.rates * opening.seconds
        self.sweep = sweeps_for(queue, targets.within)[-1]
        self.handed: list[Handover] = []

    def meets(self, index: int, tally: Array, stretches: list[Stretch] | None = None) -> bool:
        """Whether an interval with this tally meets the targets."""
        unstaffed = not (stretches or self.stretches)[-1].agents
        service = service_of(Tally(*tally), self.calls[index], unstaffed, self.queue, self.targets)
        return not missed(Service(*map(float, service)), self.targets)

    def trimmed(self, strides: np.ndarray, exactly: bool) -> np.ndarray:
        """The agents once no interval can give up another. They take turns, to keep the plan even.

        An interval's stride doubles while it can give up agents, and then halves. If `exactly`,
        every trial runs to the end of the day, which settles the closest calls.
        """
        first = opened(self.queue, self.stretches[0].agents)
        self.handed = [first, *(after for _, after in run_on(self.sweep, self.stretches, 0, first))]
        strides, growing = strides.copy(), np.ones(len(strides), dtype=bool)
        for turn in count():
            if not strides.any():
                break
            for i in np.flatnonzero(strides).tolist():
                work.report(1 - 0.5 ** (turn + i / len(strides)))
                fewer = self.stretches[i].agents - int(strides[i])
                # With neither calls nor agents the queue would close, and the last agents stay on.
                least = 0 if self.calls[i] else 1
                if fewer < least or not self._takes(i, fewer, exactly):
                    growing[i] = False
                    strides[i] //= 2
                elif growing[i] and turn:
                    strides[i] *= 2
        return np.array([stretch.agents for stretch in self.stretches])

    def _takes(self, index: int, agents: int, exactly: bool) -> bool:
        """Give the interval so many agents, if no interval then misses the targets."""
        trial = self.stretches.copy()
        trial[index] = trial[index]._replace(agents=agents)
        first, fresh = self._first_to_feel(index), []
        before = self.handed[first] if first else opened(self.queue, trial[0].agents)
        for i, (tally, after) in enumerate(run_on(self.sweep, trial, first, before), first):
            if not self.meets(i, tally, trial):
                return False
            fresh.append(after)
            if i > index and not exactly and _close(after, self.handed[i + 1]):
                break
        self.stretches, self.handed[first + 1 : first + 1 + len(fresh)] = trial, fresh
        return True

    def _first_to_feel(self, index: int) -> int:
        """The last interval before this one that begins with no caller's turn as late as this."""
        room = 0
        for first in range(index - 1, 0, -1):
            before, stretch = self.stretches[first - 1 : first + 1]
            room += stretch.steps + max(stretch.agents - before.agents, 0)
            if len(self.handed[first].state.F) <= room:
                return first
        return 0


def _close(one: Handover, other: Handover) -> bool:
    pairs = zip_longest([one.state.c, *one.state.F], [other.state.c, *other.state.F], fillvalue=0)
    return all(np.abs(np.subtract(a, b)).max(initial=0) < _SETTLED for a, b in pairs)
