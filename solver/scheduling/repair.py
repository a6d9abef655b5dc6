"""The program knows service only from each slot's curve. This holds it to the true figures."""

from dataclasses import replace

import numpy as np
import pandas as pd

from .. import work
from ..model.checks import Array
from .formulation import Formulation, Problem
from .needs import Scoring
from .search import revise
from .slots import Slots

_ROUNDS = 8


def repair(
    form: Formulation, values: Array, scoring: Scoring, floored: Scoring
) -> tuple[Formulation, Array, pd.DataFrame]:
    """Score the schedule, ask for more where it misses, and search those days again.

    `floored` has the targets that hold in every slot. The last result is the service under those.
    """
    for attempt in range(_ROUNDS + 1):
        done = 1 - 0.6**attempt
        with work.stage(done, done):
            service = score(floored, form.problem.slots, form.on_duty(values), form.breaks(values))
            problem, slots = _stricter(form, values, service, scoring, floored)
            if not slots.any() or attempt == _ROUNDS:
                break
            form = Formulation(problem)
            values = revise(form, values, slots)
    return form, values, service


def score(scoring: Scoring, slots: Slots, on_duty: Array, breaks: np.ndarray) -> pd.DataFrame:
    """`predict_day` for the people on duty, whose `breaks` begin and end at these times.

    Carry-over lets those who go off duty finish their calls, which is free labour. At a break that
    time is made up: so many agents come back `late`, and are taken off when they are due.
    """
    service = scoring.service(slots.table, on_duty * (1 - scoring.shrinkage))
    if not scoring.evaluator.carry_over:
        return service
    queues = [replace(scoring.evaluator.queue, handle_time=time) for time in service["handle_time"]]
    in_hand = service["occupancy"].fillna(0).to_numpy() * [each.agent_time for each in queues]
    late = (1 - scoring.shrinkage) * _seconds_late(slots, on_duty, breaks, in_hand)
    agents = np.maximum(service["agents"].to_numpy(float) - late / service["seconds"], 0)
    in_fractions = replace(scoring.evaluator, fractional=True)
    carried = in_fractions.service(slots.table, agents, scoring.targets)
    return carried.assign(late=service["agents"].to_numpy(float) - agents)


def _seconds_late(slots: Slots, on_duty: Array, breaks: np.ndarray, in_hand: Array) -> Array:
    """Only a net fall in staffing leaves calls to be finished. Each person who leaves after a slot
    has that slot's seconds `in_hand`, on average."""
    order = slots.times.argsort(kind="stable")
    period = slots.period or np.inf
    times = pd.Index(slots.times[order] % period)
    slot_at = pd.Series(np.arange(len(times)), times)[~times.duplicated()]
    begins, ends = (slot_at.reindex(moments).to_numpy() for moments in breaks % period)
    known = (begins > 0) & (ends >= 0)
    begins, ends = begins[known].astype(int), ends[known].astype(int)
    fall = np.maximum(on_duty[order][begins - 1] - on_duty[order][begins], 0)
    shares = np.minimum(fall / np.bincount(begins)[begins], 1)
    return np.bincount(order[ends], shares * in_hand[order][begins - 1], len(order)).astype(float)


def _stricter(
    form: Formulation, values: Array, service: pd.DataFrame, scoring: Scoring, floored: Scoring
) -> tuple[Problem, np.ndarray]:
    """The problem to solve next, and its slots that changed. What the program already knows to be
    out of reach stays as it is."""
    problem, on_duty = form.problem, form.on_duty(values)
    missed = ~service["met"].to_numpy(bool, na_value=True) & (on_duty >= problem.least)
    # A point of service level takes about √people / 25 more of them.
    under = (floored.targets.service_level or 0) - service["service_level"].fillna(1).to_numpy()
    more = np.maximum(np.ceil(4 * under * np.sqrt(on_duty)), 1)
    least, margins = np.where(missed, on_duty + more, problem.least), problem.margins
    if len(margins):
        got = np.bincount(problem.days, form.covered * scoring.surplus(service))
        hoped = np.bincount(problem.days, form.covered * form.rated(values))
        overrated = (got < -1e-9) & (values[form.deficit] < 1e-6)
        # The next schedule is overrated by another amount, so ask for the shortfall twice.
        margins = np.where(overrated, np.maximum(hoped, margins) - 2 * got + 1e-3, margins)
        missed |= overrated[problem.days]
    return problem._replace(least=least, margins=margins), missed & form.covered
