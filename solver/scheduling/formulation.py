"""A scheduling problem as a program. supply.py has the people; this adds what is asked of them.

In a slot with n people on duty, of whom a share r is on the phones:

    n + short ≥ least,        a₀ + Σ segments ≤ r (n + short),

where the segments fill the steps of the slot's curve from its first point a₀, and each brings the
slope of its step. Over a day, Σ slope × segment + deficit ≥ what the first points leave to make up.
"""

from typing import NamedTuple

import numpy as np

from .. import work
from ..model.checks import Array
from . import supply
from .groups import ShiftGroup
from .needs import Curve
from .program import Program
from .slots import Slots

_FEW_CHOICES = 200  # in a day
# Prices, in shifts. They decide only when the goal cannot be met.
_SHORT = 100.0  # a person missing for a slot, times 1 to 4 as more of its people are missing
_SERVICE = 20.0  # a point of service level is worth so many percent of the shifts needed
_THRIFT = 1e-3  # With so many people, cost only keeps out those who would add nothing.
_COST_PARTS = 1200  # Both a cent and five minutes' pay are a whole number of these.


class Problem(NamedTuple):
    """All that the program is built from."""

    slots: Slots
    groups: list[ShiftGroup]
    least: Array  # the people that each slot must have on duty
    curves: list[Curve]  # one for each slot, or none if service is not weighed
    days: np.ndarray  # each slot's day, from 0
    margins: Array  # the surplus that each day must reach, or empty if days have no target
    share: float  # of the people on duty, who are on the phones
    whole_agents: bool  # whether that share is rounded down
    small: bool  # whether so few people are needed that each of them matters
    contracts: bool  # whether people are paid for all the days of their pattern
    people: int | None
    most_starts: int | None


class Formulation:
    """The program for a problem, with its variables by their meaning and its objectives.

    `counts` marks the variables for shifts and breaks, and `slot_of` has the slot that any other
    belongs to, or -1. A `small` program is searched in full. A larger one takes the staircase
    of whole agents as a slope and, over a week, each curve as concave. Repair makes up for that.
    """

    def __init__(self, problem: Problem) -> None:
        self.problem, self.program = problem, Program()
        self.crews = supply.add_crews(self.program, problem.groups)
        choices = len(self.program.high)
        days = len({crew.day for crew in self.crews})
        self.small = problem.small and choices <= _FEW_CHOICES * days
        self.whole_agents = problem.whole_agents and self.small
        self.duty = supply.on_duty(self.crews, problem.slots)
        self.covered = problem.slots.busy & np.isin(np.arange(len(problem.least)), self.duty.slots)
        self._add_people()
        hours = problem.least @ problem.slots.table["seconds"].to_numpy() / 3600
        calls = problem.slots.table["calls"].sum()
        self.worth = _SERVICE * (1 + hours / 8) / calls  # of a call that is answered in time
        self._add_slots()
        self._add_days()
        self._price()
        self.counts = self.mask(np.arange(choices))

    def mask(self, *variables: np.ndarray) -> np.ndarray:
        """For every variable, whether it is among these."""
        return self.program.vector(*((each, 1) for each in variables)) > 0

    def on_duty(self, values: Array) -> Array:
        """The people on duty in each slot."""
        rows, variables, signs = self.duty
        return np.bincount(rows, signs * values[variables], len(self.covered)).astype(float)

    def breaks(self, values: Array) -> np.ndarray:
        """When each break begins and ends, as an array of shape (2, breaks)."""
        counts = [each for crew in self.crews for each in crew.breaks]
        spans = [np.add.outer([0, each.length], each.moments(values)) for each in counts]
        return np.hstack([np.zeros((2, 0), int), *spans])

    def rated(self, values: Array) -> Array:
        """Each slot's surplus, as its curve has it."""
        agents = self.on_duty(values) * self.problem.share
        agents = np.floor(agents + 1e-9) if self.whole_agents else agents
        pairs = zip(agents, self.problem.curves, strict=True)
        return np.array([np.interp(n, curve.agents, curve.surplus) for n, curve in pairs])

    def gap(self, values: Array, bound: float) -> float | None:
        """How far the objective may be from the best: a share of the cost, or of the calls."""
        if self.penalty @ values > 1e-4:
            return None
        reached, calls = self.objective @ values, self.problem.slots.table["calls"].sum()
        if self.problem.people is not None:
            rated = self.rated(values) - [curve.surplus[0] for curve in self.problem.curves]
            reached = _THRIFT * self.cost @ values - self.worth * rated @ self.covered
            return float(max(reached - bound, 0) / (self.worth * calls))
        # Every cost is a multiple of some amount, so the bound can be rounded up to one.
        whole_costs = np.round(self.cost * self._unit * _COST_PARTS).astype(int)
        unit = np.gcd.reduce(whole_costs) / self._unit / _COST_PARTS
        bound = unit * np.ceil(bound / unit - 1e-4) if unit else bound
        return round(float(max(1 - bound / reached, 0)), 6) if reached else 0.0

    def _add_people(self) -> None:
        problem, program, crews = self.problem, self.program, self.crews
        added = [
            supply.add_lines(program, group, [crew for crew in crews if crew.group == number])
            for number, group in enumerate(problem.groups)
        ]
        self.lines = [lines for lines, _ in added]
        self.idle, self.unmanned = np.vstack([mismatch for _, mismatch in added]).T
        supply.limit_kinds(program, problem.groups, crews)
        if problem.people is not None:
            program.rows(1, (0, np.concatenate(self.lines), 1), high=problem.people)
        self.clock = self.used = np.zeros(0, int)
        if problem.most_starts is not None:
            crowd = problem.people or 2 * problem.least.max() + 10
            self.clock, self.used = supply.limit_starts(program, crews, problem.most_starts, crowd)

    def _add_slots(self) -> None:
        problem, program = self.problem, self.program
        owners, shorts = [np.full(len(program.high), -1)], []
        self.segments: dict[int, tuple[np.ndarray, Array]] = {}
        for slot in np.flatnonzero(self.covered).tolist():
            work.report()
            first, least, mine = len(program.high), problem.least[slot], self.duty.slots == slot
            short = program.variables(4, least / 4)
            shorts.append(short)
            people = np.append(self.duty.variables[mine], short)
            signs = np.append(self.duty.signs[mine], [1] * 4)
            program.rows(1, (0, people, signs), low=least)
            if problem.curves:
                self.segments[slot] = self._add_curve(problem.curves[slot], people, signs)
            owners.append(np.full(len(program.high) - first, slot))
        self.short, self.slot_of = np.array(shorts, int).reshape(-1, 4), np.concatenate(owners)

    def _add_curve(
        self, curve: Curve, people: np.ndarray, signs: Array
    ) -> tuple[np.ndarray, Array]:
        """The segments' variables and their slopes."""
        program = self.program
        if not (self.small or self.problem.slots.one_day):
            curve = curve.envelope()
        widths, gains = np.diff(curve.agents), np.diff(curve.surplus)
        segments, slopes = program.variables(len(widths), widths), self.worth * gains / widths
        more = program.variables(1, widths.sum(), self.whole_agents)
        program.rows(1, (0, segments, 1), (0, more, -1), low=0, high=0)
        program.rows(1, (0, people, self.problem.share * signs), (0, more, -1), low=curve.agents[0])
        # Where the curve bends upwards, a steep segment must wait until those before it are full.
        for bend in np.flatnonzero(np.diff(slopes) > 1e-9) + 1:
            passed = program.variables(1, 1, whole=True)
            program.rows(1, (0, segments[:bend], 1), (0, passed, -widths[:bend].sum()), low=0)
            after = np.arange(len(widths) - bend)
            program.rows(
                len(after), (after, segments[bend:], 1), (after, passed, -widths[bend:]), high=0
            )
        return segments, slopes

    def _add_days(self) -> None:
        problem, program = self.problem, self.program
        margins = problem.margins
        self.deficit = program.variables(len(margins))
        self.slot_of = np.append(self.slot_of, np.full(len(margins), -1))
        for day, margin in enumerate(margins):
            slots = np.flatnonzero(self.covered & (problem.days == day)).tolist()
            lacking = margin - sum(problem.curves[slot].surplus[0] for slot in slots)
            gains = [(0, *self.segments[slot]) for slot in slots]
            program.rows(1, *gains, (0, self.deficit[day], 1), low=self.worth * lacking)

    def _price(self) -> None:
        groups, vector = self.problem.groups, self.program.vector
        costs = np.array([group.shift.cost or group.shift.paid_hours for group in groups])
        self._unit = costs.max()
        costs = costs / self._unit
        if self.problem.contracts:
            weeks = costs * [len(group.patterns[0]) for group in groups]
            self.cost = vector(*zip(self.lines, weeks, strict=True))
        else:
            self.cost = vector(*((crew.size, costs[crew.group]) for crew in self.crews))
        self.service = vector(*self.segments.values())
        best_service = self.problem.people is not None
        self.objective = _THRIFT * self.cost - self.service if best_service else self.cost
        self.penalty = vector((self.short, _SHORT * np.arange(1, 5)), (self.deficit, 1))
