"""The mean of an opening with carry-over, over the days that the forecast's error allows."""

import math
from dataclasses import replace

import numpy as np

from .. import work
from ..model.checks import Array
from ..model.openings import Opening
from ..model.queue import Queue
from ..over_time import accuracy
from ..over_time.day import Tally, errors, solve
from .targets import Targets
from .uncertain import volume_factor

_REACH, _FIRST_SPACING = 3.75, 0.75  # in standard deviations


def expected_tally(opening: Opening, queue: Queue, targets: Targets, error: float) -> Tally:
    """The mean tally over the day's volume factor f(z), by the trapezoid rule in the normal z.

    That rule's error falls exponentially, so halving the spacing at least squares it. The spacing
    is halved until leaving out every other day changes no share by 1e-2.
    """
    highest = _REACH + 2 * math.sqrt(math.log1p(error**2))
    days: dict[float, Array] = {}
    for spacing in _FIRST_SPACING / 2 ** np.arange(accuracy.MOST_HALVINGS):
        scores = np.arange(-_REACH, highest + spacing, spacing)
        weights, factors = np.exp(-(scores**2) / 2), volume_factor(error, scores)
        for done, (z, factor, weight) in enumerate(zip(scores, factors, weights, strict=True)):
            if z not in days:
                with work.stage(done / len(scores), (done + 1) / len(scores)):
                    day = replace(opening, rates=opening.rates * factor)
                    days[z] = solve(day, queue, targets.within, min(3 * weight * factor, 1)).tallies
        tallies = np.array([days[z] for z in scores])
        rough = np.average(tallies[::2], axis=0, weights=weights[::2])
        fine = np.average(tallies, axis=0, weights=weights)
        if (errors(opening, rough, fine) <= 1e-2 / accuracy.SHARES).all():
            return Tally(*fine.T)
    raise accuracy.not_converged()
