"""The calls that the weekday, the time of day and the day's own volume lead one to expect.

A pattern that is too coarse leaves peaks that pass for surges, and one that is too fine swallows
real surges. So its detail is chosen by how well it predicts each day from the others.
"""

from dataclasses import dataclass

import numpy as np

from .. import work
from ..history.calendar import Calendar
from ..history.days import QUARTER
from ..model.checks import Array, Counts, Flags

# The rate is a straight line within each block of this many slots, and may jump between blocks.
BLOCKS = (8, 4, 2, 1)
FEWEST_DAYS = 3  # to choose among the blocks
UNCHOSEN_BLOCK = 4


@dataclass(frozen=True)
class Pattern:
    """Expected calls per slot are `level + slope * x`, for x from −½ to ½ across the slot."""

    level: Array
    slope: Array
    day_spread: float  # the CV of whole days about their weekday's mean, beyond chance


@dataclass(frozen=True)
class WholeSlots:
    """Some days' whole slots: their calls, and the sum of those calls' x."""

    counts: Array
    moments: Array
    whole: Flags
    weekdays: Counts

    def on(self, weekdays: frozenset[int]) -> "WholeSlots":
        """Only the days that fall on these weekdays."""
        rows = np.isin(self.weekdays, list(weekdays))
        return WholeSlots(
            self.counts[rows], self.moments[rows], self.whole[rows], self.weekdays[rows]
        )


def expected_calls(calendar: Calendar) -> Pattern:
    """The calls due in each whole slot, [day, slot]: its day's volume times a daily profile.

    Weekdays that are alike share a profile.
    """
    x = (calendar.second + calendar.tick / 2) / QUARTER - 0.5
    whole = calendar.whole
    moments = np.bincount(calendar.slot, x * calendar.calls, whole.size).reshape(whole.shape)
    days = WholeSlots(
        counts=calendar.days.calls * whole,
        moments=np.where(whole, moments, 0.0),
        whole=whole,
        weekdays=calendar.days.weekdays,
    )
    level, slope, spread = np.zeros(whole.shape), np.zeros(whole.shape), 0.0
    for group, block in _groups(days).items():
        rows, part = np.isin(days.weekdays, list(group)), days.on(group)
        volumes, variance = _volumes(part)
        level[rows], slope[rows] = _lines(part, volumes, block)
        spread += variance * rows.mean()
    return Pattern(level * whole, slope * whole, float(np.sqrt(spread)))


def _groups(days: WholeSlots) -> dict[frozenset[int], int]:
    """The sets of weekdays that share a shape, each with its block.

    All start together, and a weekday leaves for as long as that improves the predictions.
    """
    scores: dict[frozenset[int], tuple[float, int]] = {}

    def score(group: frozenset[int]) -> tuple[float, int]:
        """The least error of one profile for these weekdays, and the block that gives it."""
        if group not in scores:
            work.report()
            part = days.on(group)
            volumes = _volumes(part)[0]
            blocks = BLOCKS if len(volumes) >= FEWEST_DAYS else (UNCHOSEN_BLOCK,)
            scores[group] = min((_error(part, volumes, block), block) for block in blocks)
        return scores[group]

    rest, alone = frozenset(days.weekdays.tolist()), []
    while len(rest) > 1:
        singles = [frozenset({day}) for day in sorted(rest)]
        error, single = min((score(one)[0] + score(rest - one)[0], one) for one in singles)
        if error >= score(rest)[0]:
            break
        rest -= single
        alone.append(single)
    return {group: score(group)[1] for group in (rest, *alone)}


def _volumes(days: WholeSlots) -> tuple[Array, float]:
    """Each day's volume relative to the others, and its variance within weekdays.

    A day's total also holds its surges, which must stay in. A truly busy day is busy in both of
    its halves, so the halves' covariance says how much of a day's excess to believe: none,
    if it is within two standard errors of 0.
    """
    totals, volumes = days.counts.sum(axis=1), np.ones(len(days.counts))
    for _ in range(4):
        due = days.whole * _ratio(days.counts.sum(axis=0), volumes @ days.whole)
        volumes = _ratio(totals, due.sum(axis=1))
    usual = _ratio(np.bincount(days.weekdays, totals), np.bincount(days.weekdays, due.sum(axis=1)))
    due *= usual[days.weekdays, None]
    size, excess = due.sum(axis=1), days.counts - due
    early = due.cumsum(axis=1) - due / 2 < size[:, None] / 2
    first, second = (excess * early).sum(axis=1), (excess * ~early).sum(axis=1)
    chance = 2 * np.sqrt((first @ first) * (second @ second) / len(size))
    shared = 4 * first @ second if first @ second > chance else 0.0
    belief = min(shared / max(((first + second) ** 2).sum(), 1e-9), 1)
    volumes = usual[days.weekdays] * (1 + belief * _ratio(first + second, size))
    return volumes, shared / max(size @ size, 1e-9)


def _sums(days: WholeSlots, volumes: Array, block: int) -> Array:
    """The five sums of a least-squares line, for each day and block."""
    x = np.arange(block) - (block - 1) / 2
    weights, counts, moments = (
        values.reshape(len(volumes), -1, block)
        for values in (days.whole * volumes[:, None], days.counts, days.moments)
    )
    exposure = weights.sum(axis=2), weights @ x, weights @ (x**2 + 1 / 12)
    return np.array([*exposure, counts.sum(axis=2), counts @ x + moments.sum(axis=2)])


def _solve(sums: Array) -> tuple[Array, Array]:
    s0, s1, s2, y0, y1 = sums
    determinant = s0 * s2 - s1**2
    return _ratio(y0 * s2 - y1 * s1, determinant), _ratio(y1 * s0 - y0 * s1, determinant)


def _error(days: WholeSlots, volumes: Array, block: int) -> float:
    """The squared error of each day's rate as the other days predict it, less a constant."""
    s0, s1, s2, y0, y1 = own = _sums(days, volumes, block)
    a, b = _solve(own.sum(axis=1, keepdims=True) - own)
    return float(volumes @ (a**2 * s0 + 2 * a * b * s1 + b**2 * s2 - 2 * (a * y0 + b * y1)).sum(1))


def _lines(days: WholeSlots, volumes: Array, block: int) -> tuple[Array, Array]:
    """Each day's level and slope by slot.

    A line fitted with a day in it hides some of that day's variance, and one fitted without it
    adds its own error. This blend of the two leaves the variance as it is.
    """
    own = _sums(days, volumes, block)
    total = own.sum(axis=1, keepdims=True)
    root = np.sqrt(_ratio(total[0] - own[0], total[0]).clip(0))
    inside, outside = np.array(_solve(total)), np.array(_solve(total - own))
    a, b = (inside + root * outside) / (1 + root) * volumes[:, None]
    x = np.arange(block) - (block - 1) / 2
    return (a[..., None] + b[..., None] * x).reshape(len(volumes), -1), b.repeat(block, axis=1)


def _ratio(top: Array | Counts, bottom: Array | Counts) -> Array:
    return np.divide(top, bottom, out=np.zeros(np.shape(top)), where=bottom > 1e-9)
