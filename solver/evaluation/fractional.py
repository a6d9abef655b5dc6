"""Fractions of an agent. 3.9 agents are 4 for nine tenths of the time, and otherwise 3."""

import numpy as np
from numpy.typing import ArrayLike

from ..model.checks import Array
from .targets import Service, Targets


def between(fewer: ArrayLike, more: ArrayLike, agents: ArrayLike) -> Array:
    """Service with n + p `agents`: (1 − p) `fewer` + p `more`, the service with n and with n + 1.

    Services are [..., figure] and `agents` is [...]. If n agents have no steady state, there is no
    finite ASA. Below one agent, the ASA and occupancy are those of the time with someone there,
    unless callers who never hang up are left waiting.
    """
    whole, part = np.divmod(np.asarray(agents, dtype=float), 1)
    low, high = (Service(*np.moveaxis(np.asarray(each), -1, 0)) for each in (fewer, more))
    alone = (whole == 0) & (part > 0)
    low = low._replace(
        asa=np.where(alone & (low.abandonment == 1), high.asa, low.asa),  # type: ignore[arg-type]
        occupancy=np.where(alone, high.occupancy, low.occupancy),  # type: ignore[arg-type]
    )
    mixed = (1 - part) * np.array(low) + part * np.where(part > 0, high, 0)
    return np.moveaxis(mixed, 0, -1)


def crossing(fewer: Service, more: Service, targets: Targets) -> float:
    """The least p at which (1 − p) `fewer` + p `more` meets every target, extrapolating if need be.

    It is infinite if a figure that misses does not improve, and −∞ if none ever misses.
    """
    parts = [-np.inf]
    for bound, low, high, sign in (
        (targets.service_level, fewer.service_level, more.service_level, 1),
        (targets.max_abandon, fewer.abandonment, more.abandonment, -1),
        (targets.max_mean_wait, fewer.asa, more.asa, -1),
        (targets.max_occupancy, fewer.occupancy, more.occupancy, -1),
    ):
        if bound is not None and sign * (high - low) > 0:
            parts.append((bound - low) / (high - low))
        elif bound is not None and sign * (bound - high) > 0:
            parts.append(np.inf)
    return max(parts)
