"""The search for a schedule, in steps that each take a few seconds at most.

A day is one step. A week is first solved with fractions of people, which gives the bound, and then
made whole a day at a time. Last, each day gets the best service that costs no more.
"""

from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd

from .. import work
from ..model.checks import Array
from ..model.figures import NotConverged
from .formulation import Formulation, Problem
from .groups import shift_groups
from .kinds import DAY
from .program import Budget, Found
from .slots import Slots

_GAP, _SERVICE_GAP = 0.002, 0.01  # A step may end this close to its bound.
_FAR = 0.01  # A day that rounding leaves this far from its bound is searched in full.
_ROOM = (0, 1, 4)  # how far beyond rounding a count may move, if less leaves no schedule
_IDLE = 100.0  # the price, in shifts, of a paid day without one


class Scope(NamedTuple):
    """Which variables a step may change, and which slots those reach."""

    free: np.ndarray
    slots: np.ndarray


def search(form: Formulation, starts: np.ndarray | None = None) -> Found:
    """The best schedule found. A week with a limit on its start times is given those `starts`."""
    if form.problem.slots.one_day:
        with work.stage(0, 0.6):
            values, bound = _improve(form, np.zeros(len(form.cost)), _all(form))
        return Found(_polish(form, values, _all(form)), bound)
    with work.stage(0, 0.2):
        values, bound = _relaxed(form, starts)
    with work.stage(0.2, 1):
        return Found(revise(form, values, form.covered), bound)


def revise(form: Formulation, values: Array, slots: np.ndarray) -> Array:
    """The schedule, with those of its days searched again that reach any of these slots."""
    if form.problem.slots.one_day:
        return search(form).values
    days = [_day(form, day) for day in sorted({crew.day for crew in form.crews})]
    hiring = form.mask(*form.lines, form.idle) if form.problem.people is None else form.mask()
    for done, day in enumerate(days):
        work.report(0.6 * done / len(days))
        if slots[day.slots].any():
            values = _improve(form, values, day._replace(free=day.free | hiring)).values
    for done, day in enumerate(days):
        work.report(0.6 + 0.4 * done / len(days))
        if slots[day.slots].any() or _idle(form, values, day):
            values = _polish(form, values, day)
    return values


def start_times(week: Problem, needed: Array) -> np.ndarray | None:
    """For a week with a limit on them, those that best cover a day of its busiest moments."""
    if week.most_starts is None or week.slots.one_day:
        return None
    clock = week.slots.times % DAY
    rows = pd.Series(needed).groupby(clock).idxmax().to_numpy()
    slots = Slots(week.slots.table.iloc[rows], clock[rows], week.slots.midnight, DAY)
    groups = shift_groups(dict.fromkeys(group.shift for group in week.groups), slots)
    day = week._replace(
        slots=slots,
        groups=groups,
        least=needed[rows],
        curves=[],
        margins=np.zeros(0),
        contracts=False,
        people=None,
    )
    form = Formulation(day)
    return form.clock[search(form).values[form.used] > 0.5]


def _all(form: Formulation) -> Scope:
    return Scope(~form.mask(form.unmanned), np.flatnonzero(form.covered))


def _day(form: Formulation, day: int) -> Scope:
    crews = [crew for crew in form.crews if crew.day == day]
    own = form.mask(*(each.variables for crew in crews for each in (crew.starts, *crew.breaks)))
    slots = np.unique(form.duty.slots[own[form.duty.variables]])
    deficits = form.deficit[np.isin(np.arange(len(form.deficit)), form.problem.days[slots])]
    idle_days = np.array([each for group in form.problem.groups for each in group.starts])
    idle = form.idle[idle_days == day]
    return Scope(own | np.isin(form.slot_of, slots) | form.mask(deficits, idle), slots)


def _relaxed(form: Formulation, starts: np.ndarray | None) -> Found:
    """The week with fractions of shifts. Start times, and people if they are limited, are whole."""
    objective, free, program = form.objective + form.penalty, _all(form).free, form.program
    values, bound = _required(
        program.relax(objective, *_bounds(form, np.zeros(len(objective)), free))
    )
    if starts is not None:
        values[form.used] = np.isin(form.clock, starts)
        free = free & ~form.mask(form.used)
        values = _required(program.relax(objective, *_bounds(form, values, free))).values
    if form.problem.people is not None:
        lines, unmanned = form.mask(*form.lines), form.mask(form.unmanned)
        bounds = _bounds(form, values, lines | unmanned | form.mask(form.idle))
        values = _required(program.solve(unmanned + 1e-3 * form.cost, *bounds, _GAP)).values
        values[unmanned] = 0
        values = _required(program.relax(objective, *_bounds(form, values, free & ~lines))).values
    return Found(values, bound)


def _improve(form: Formulation, values: Array, scope: Scope) -> Found:
    """Meet the goal if that can be done. If not, fall as little short as possible."""

    def solve(objective: Array, slack: Array | None) -> Found | None:
        low, high = _bounds(form, values, scope.free, slack)
        return _solve(form, objective, low, high, gap=_GAP)

    if found := solve(form.objective, slack=np.zeros(len(values))):
        return found
    penalised = form.objective + form.penalty
    closest = _required(solve(penalised, slack=None))
    found = solve(form.objective, slack=closest.values) or closest
    return min(found, closest, key=lambda each: penalised @ each.values)


def _idle(form: Formulation, values: Array, scope: Scope) -> bool:
    """Whether somebody is paid for a day without a shift."""
    return form.problem.contracts and values[form.idle] @ scope.free[form.idle] > 0.5


def _polish(form: Formulation, values: Array, scope: Scope) -> Array:
    """The best service for the same cost, with a shift for everyone who is paid for the day."""
    idle = _idle(form, values, scope)
    already_best = form.problem.people is not None and not idle
    if already_best or not form.problem.curves:
        return values
    free = scope.free & ~form.mask(form.used)
    if not (form.small or idle):  # Trading one kind for another is slow.
        free &= ~form.mask(np.array([crew.size for crew in form.crews]))
    idle_price = _IDLE if form.problem.contracts else 0.0
    objective = idle_price * form.mask(form.idle) - form.service
    budget = form.cost, float(form.cost @ values) + 1e-7
    low, high = _bounds(form, values, free, slack=values)
    found = _solve(form, objective, low, high, gap=_SERVICE_GAP, budget=budget)
    return found.values if found else values


def _bounds(
    form: Formulation, values: Array, free: np.ndarray, slack: Array | None = None
) -> tuple[Array, Array]:
    """All but the `free` variables keep their values. Shortfalls stay within those in `slack`."""
    high = form.program.high
    if slack is not None:
        high = np.where(form.penalty > 0, np.where(slack > 1e-7, slack + 1e-7, 0), high)
    return np.where(free, 0, values), np.where(free, high, values)


def _solve(
    form: Formulation,
    objective: Array,
    low: Array,
    high: Array,
    *,
    gap: float,
    budget: Budget | None = None,
) -> Found | None:
    """For all but a small centre, the best way to round the solution with fractions is nearly as
    good as a full search, and much quicker."""
    solve = partial(form.program.solve, objective, gap=gap, budget=budget)
    if form.small:
        return solve(low, high, gap=0)
    relaxed = form.program.relax(objective, low, high, budget)
    if not relaxed:
        return None
    counts = (low < high) & form.counts
    for room in _ROOM:
        below = np.where(counts, np.maximum(np.floor(relaxed.values + 1e-6) - room, 0), low)
        above = np.where(counts, np.ceil(relaxed.values - 1e-6) + room, high)
        if rounded := solve(below, above):
            break
    else:
        return solve(low, high)
    reached = objective @ rounded.values
    far = reached - relaxed.bound > _FAR * abs(reached)
    found = solve(low, high) if far and form.problem.slots.one_day and not budget else None
    if found and objective @ found.values <= reached:
        return found
    return Found(rounded.values, (found or relaxed).bound)


def _required(found: Found | None) -> Found:
    if found is None:
        raise NotConverged("The search found no schedule. Try fewer kinds of shift or starts.")
    return found
