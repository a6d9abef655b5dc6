"""The search behind every quantile ends on the very float at which its question turns."""

import numpy as np
import pytest

from solver.model.bisection import first_time


@pytest.mark.parametrize("shape", [(), (3,), (7, 5), (1000,)])
def test_it_finds_the_exact_time_or_else_the_latest(shape):
    for seed in range(10):
        random = np.random.default_rng(seed)
        turns = 10 ** random.uniform(-300, 300, shape) * (random.random(shape) < 0.8)
        found = first_time(lambda t, turns=turns: t >= turns, np.full(shape, 1e200))
        assert np.array_equal(found, np.minimum(turns, 1e200))
