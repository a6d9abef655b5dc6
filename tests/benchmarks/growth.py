"""How time and peak memory grow with each size."""

from dataclasses import replace

import numpy as np

from solver import (
    Start,
    Targets,
    arrivals,
    first_passage,
    multi_regime,
    patience,
    plan_day,
    steady_state,
)
from tests.centres import EVERYDAY

from .measure import header, peak_megabytes, row, shown, timed
from .solvers import forecast, scaled


def surface(queue, horizons=40):
    axes = np.linspace(3, 120, 40), np.linspace(90, 3600, horizons)
    return first_passage(queue, *axes, "actual", Start(busy=int(queue.erlangs)))


def with_phases(m):
    return replace(
        EVERYDAY, arrivals=arrivals.sources(m - 1, (1, 3), (1 / 2400, 1 / 600)).with_rate(1 / 6)
    )


def with_steps(count):
    times = np.linspace(1, 200, count)
    return replace(EVERYDAY, patience=patience.steps(times, np.exp(-times / 60)))


SERIES = [
    ("Steady state, by agents", (200, 2000, 20_000), lambda n: steady_state(scaled(n))),
    ("Steady state, by phases", (2, 20, 64), lambda m: steady_state(with_phases(m))),
    ("Steady state, by patience steps", (10, 100, 1000), lambda n: steady_state(with_steps(n))),
    (
        "Multi-regime steady state, by regimes",
        (10, 50, 500),
        lambda K: multi_regime.steady_state(EVERYDAY, K),
    ),
    ("40 × 40 surface, by agents", (200, 2000, 20_000), lambda n: surface(scaled(n))),
    ("40 × 40 surface, by phases", (2, 6, 20), lambda m: surface(with_phases(m))),
    (
        "One first-passage point, by phases",
        (2, 20, 64),
        lambda m: first_passage(with_phases(m), [60], [1800]),
    ),
    ("Surface of 40 thresholds, by horizons", (4, 40, 400), lambda n: surface(EVERYDAY, n)),
    ("Plan, by rows", (175, 1752, 17_520), lambda n: plan_day(forecast(n), EVERYDAY, Targets(0.8))),
]


def main():
    header("job", "small", "medium", "large")
    for name, sizes, job in SERIES:
        cells = []
        for size in sizes:
            seconds = timed(lambda: job(size), 1)[0]  # noqa: B023
            cells.append(f"{size:,}: {shown(seconds)}, {peak_megabytes(lambda: job(size)):.1f} MB")  # noqa: B023
        row(name, *cells)
