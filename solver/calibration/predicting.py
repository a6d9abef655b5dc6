"""The service that a centre would give in the intervals of its own report."""

import numpy as np
import pandas as pd

from ..evaluation.day import predict_day
from ..evaluation.targets import Service, Targets, services_with
from ..model import intervals
from ..model.checks import Array
from ..model.queue import Queue

BLOCK, SIZES = "3h", 6


def actual(table: pd.DataFrame, figures: list[str]) -> Array:
    """What the report says, [interval, figure]."""
    return table[[f"actual_{name}" for name in figures]].to_numpy(float)


def from_roster(
    table: pd.DataFrame, queue: Queue, shrinkage: float, targets: Targets
) -> pd.DataFrame:
    """`predict_day` for the part of `rostered` that reaches the phones."""
    agents = intervals.column(table, "rostered") * (1 - shrinkage)
    return predict_day(table, agents, queue, targets, fractional=True)


def from_roster_binned(
    table: pd.DataFrame, queue: Queue, shrinkage: float, targets: Targets
) -> pd.DataFrame:
    """`from_roster` at a fraction of the work, with errors that cancel over many intervals.

    Loads and handle times move to the nearest of a few sizes, so that intervals share their solves.
    The agents move with them, and keep their distance from the load in square roots of it.
    """
    _, rate, handle = intervals.demand(table, queue)
    near_rate, near_handle = _nearest(rate, 0.2), _nearest(handle, 0.15)
    load, near = (
        r * (queue.ring_time + (1 - queue.ring_abandonment) * h)
        for r, h in ((rate, handle), (near_rate, near_handle))
    )
    agents = intervals.column(table, "rostered") * (1 - shrinkage)
    agents = np.maximum(near + (agents - load) * np.sqrt(near / load), 0)
    rows = table.assign(calls=near_rate, seconds=1.0, handle_time=near_handle)
    return predict_day(rows, agents, queue, targets, fractional=True)


def _nearest(values: Array, step: float) -> Array:
    """On a logarithmic grid through the median, which keeps a constant as it is."""
    middle = np.median(values)
    return middle * np.exp(step * np.round(np.log(values / middle) / step))


def from_waits(table: pd.DataFrame, queue: Queue, targets: Targets, figure: str) -> Array:
    """Each interval's abandonment, with as many agents as give its actual `figure`: the service
    level or the ASA.

    One interval's figure is mostly luck, which would bias the result, so it is pooled over three
    hours. Intervals of about the same volume share one curve of abandonment against the figure.
    """
    calls, demand = table["calls"].to_numpy(float), intervals.demand(table, queue)
    block = pd.factorize(table["start"].dt.floor(BLOCK))[0]
    seen = np.bincount(block, calls * table[f"actual_{figure}"]) / np.bincount(block, calls)
    sign = 1 if figure == "service_level" else -1
    lost = np.zeros(len(table))
    for rows in np.array_split(np.argsort(demand.rate), min(SIZES, len(table))):
        rate, handle = (
            np.average(x[rows], weights=calls[rows]) for x in (demand.rate, demand.handle_time)
        )
        centre = intervals.at_volume(queue, float(rate), float(handle))
        load = centre.erlangs
        counts = [*load * np.array([0.3, 0.5, 0.7]), *load + load**0.5 * np.linspace(-3, 3.5, 20)]
        agents = np.unique(np.maximum(counts, 1).round().astype(int)).tolist()
        curve = Service(*np.array(services_with(centre, agents, targets)).T)
        along = sign * np.nan_to_num(getattr(curve, figure), posinf=1e9)
        lost[rows] = np.interp(sign * seen[block[rows]], along, curve.abandonment)
    return lost
