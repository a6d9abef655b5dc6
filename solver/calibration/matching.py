"""Choose the shrinkage and the mean patience that give a report's own totals."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import special

from .. import work
from ..evaluation.targets import Targets
from ..model import intervals, patience
from ..model.checks import Array
from ..model.figures import NotConverged
from ..model.queue import Queue
from .predicting import actual, from_roster_binned, from_waits

# The unknowns, which are the shrinkage and the logarithm of the mean patience.
_LOW, _HIGH = np.array([-1, math.log(5)]), np.array([0.95, math.log(20_000)])


class Match(NamedTuple):
    """`ranges` has a 95% range for each of "shrinkage" and "patience" that was chosen."""

    queue: Queue
    shrinkage: float | None
    ranges: dict[str, tuple[float, float]]


def match(table: pd.DataFrame, queue: Queue, targets: Targets, goals: dict[str, str]) -> Match:
    """`goals` maps each unknown to the figure that settles it. Without "shrinkage" among them, the
    patience follows from the report's waits, and `goals["waits"]` names their figure.
    `table` has a column of weights under each unknown's name.

    The unknowns θ solve Σ weight × (predicted(θ) − actual) = 0. With J the slopes of those sums,
    θ has the covariance J⁻¹ V J⁻ᵀ, where V comes from how much the days' own sums differ.
    """
    names = [name for name in ("shrinkage", "patience") if name in goals]
    free, figures = np.isin(["shrinkage", "patience"], names), [goals[name] for name in names]
    staffed = "shrinkage" in goals

    def centre(x: Array) -> Queue:
        if "patience" not in goals:
            return queue
        return replace(queue, patience=patience.exponential(math.exp(x[-1])))

    def misses(x: Array) -> Array:
        """Each interval's part in the miss of each overall figure, [interval, figure]."""
        work.report()
        if staffed:
            predicted = from_roster_binned(table, centre(x), x[0], targets)[figures].to_numpy(float)
        else:
            predicted = from_waits(table, centre(x), targets, goals["waits"])[:, None]
        weights = table[names].to_numpy(float)
        return (np.minimum(predicted, 1e6) - actual(table, figures)) * weights / weights.sum(axis=0)

    steps = np.array([min(0.01, 0.15 / math.sqrt(queue.erlangs)), 0.1])
    guess = _first_guess(table, queue)
    x, parts, slopes = _solve(misses, guess[free], steps[free], _LOW[free], _HIGH[free])
    days = pd.DataFrame(parts).groupby(pd.factorize(table["start"].dt.date)[0]).sum().to_numpy()
    moves = (days - days.mean(axis=0)) @ np.linalg.pinv(slopes).T
    chance = special.stdtrit(len(days) - 1, 0.975) * moves.std(axis=0, ddof=1) * len(days) ** 0.5
    reach = chance + _leeway(table, centre(x), staffed)[free]
    ranges: dict[str, tuple[float, float]] = {}
    for name, ends in zip(names, np.column_stack([x - reach, x + reach]), strict=True):
        low, high = ends.clip(0, 1) if name == "shrinkage" else np.exp(ends.clip(max=20))
        ranges[name] = float(low), float(high)
    return Match(centre(x), float(x[0]) if staffed else None, ranges)


def _first_guess(table: pd.DataFrame, queue: Queue) -> Array:
    """The shrinkage that leaves the agents near the load, where the figures have slopes."""
    _, rate, handle = intervals.demand(table, queue)
    load, level = rate * (handle + queue.ring_time), table["actual_service_level"].mean()
    spare = special.ndtri(np.clip(level, 0.1, 0.97)) * 0.8 if level >= 0 else 0.3
    kept = (load + spare * np.sqrt(load)).sum() / table["rostered"].sum().clip(1e-9)
    return np.clip([1 - kept, math.log(500)], _LOW, _HIGH)


def _solve(
    misses: Callable[[Array], Array], x: Array, steps: Array, low: Array, high: Array
) -> tuple[Array, Array, Array]:
    """Broyden's method. Returns the answer, its misses, and the slopes [figure, unknown]."""
    parts = misses(x)
    slopes = np.column_stack(
        [(parts - misses(x - d)).sum(axis=0) / d.sum() for d in np.diag(steps)]
    )
    for _ in range(30):
        move = -np.linalg.pinv(slopes) @ parts.sum(axis=0)
        move = np.clip(x + move / max(1, np.abs(move / steps).max() / 6), low, high) - x
        if (np.abs(move) < 0.2 * steps).all():
            return x + move, parts, slopes
        x, before, parts = x + move, parts, misses(x + move)
        surprise = (parts - before).sum(axis=0) - slopes @ move
        slopes += np.outer(surprise, move / steps**2) / np.sum((move / steps) ** 2)
    raise NotConverged(
        "No shrinkage and patience give this report's figures. Check its columns and their units, "
        "and the surges that are assumed."
    )


def _leeway(table: pd.DataFrame, queue: Queue, staffed: bool) -> Array:
    """What a range adds for taking each interval as steady. That matters more for long calls,
    few agents and few days; docs/analyst/evidence.md has the errors from which these sizes come."""
    memory = queue.handle_time / table["seconds"].median()
    memory *= 1 + 5 / table["start"].dt.date.nunique()
    return np.array([memory * (0.03 + 0.22 / math.sqrt(queue.erlangs)), 0.05 if staffed else 0.15])
