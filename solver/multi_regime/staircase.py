"""The paper's K-regime stand-in for a patience law."""

import numpy as np

from .. import limits
from ..model import checks, patience
from ..model.patience import Patience

STEPPED = ("infinite", "deterministic", "steps")


def staircase(law: Patience, regimes: int) -> Patience:
    """`law` with its continuous part cut into `regimes` steps of equal probability.

    Each step has the mean of the survival at its two edges, and on the last one every caller of
    that part leaves. Jumps, balking and callers who never leave are kept as they are.
    """
    K = checks.whole("number of regimes", regimes, 2, limits.PATIENCE_STEPS)
    parts = _parts(law, 1.0)
    smooth = [(weight, part) for weight, part in parts if part.kind not in STEPPED]
    if not smooth:
        return law
    weights, laws = zip(*smooth, strict=True)
    share = sum(weights)
    edges = patience.mixture([w / share for w in weights], laws).quantile(np.arange(1, K) / K)
    times = np.unique([0, *edges, *law.jumps])
    heights = np.append(1 - (np.arange(K - 1) + 0.5) / K, 0)
    survival = share * heights[np.searchsorted(edges, times, side="right")]
    for weight, part in parts:
        if part.kind in STEPPED:
            survival += weight * part.survival(times)
    return patience.steps(times, np.minimum(survival, 1))


def _parts(law: Patience, weight: float) -> list[tuple[float, Patience]]:
    """The plain laws in `law`, each with the share of callers who follow it and do not balk."""
    weight *= 1 - law.balking
    if weight == 0:
        return []
    if law.kind != "mixture":
        return [(weight, law.with_balking(0))]
    pairs = zip(*law.arguments, strict=True)
    return [part for share, inner in pairs for part in _parts(inner, weight * share)]
