"""The most calls that given agents can take, and the patience that two figures imply."""

from dataclasses import replace

import numpy as np
import pytest

from solver import Queue, Refusal, Targets, arrivals, most_calls, patience, steady_state
from solver.evaluation.targets import missed, services
from solver.fitting import implied_patience
from tests import scenarios
from tests.centres import EVERYDAY


def test_one_agent_takes_the_calls_that_the_closed_form_allows():
    """In M/M/1 the mean wait is ρ/(1 − ρ) handle times, so a third of one allows ρ = 1/4."""
    assert most_calls(Queue(arrivals.poisson(1), 1, 60), Targets(max_mean_wait=20), 6000) == 25


@pytest.mark.parametrize("seed", range(8))
def test_every_volume_up_to_the_most_meets_the_targets_and_one_call_more_does_not(seed):
    random, targets = np.random.default_rng(seed), Targets(0.8, 20, max_occupancy=0.9)
    pattern, law = scenarios.random_arrivals(random, 3), scenarios.random_patience(random)
    queue = Queue(pattern, int(random.integers(1, 25)), 200, law)
    most = most_calls(queue, targets, 1800)
    volumes = [replace(queue, arrivals=pattern.with_rate(n / 1800)) for n in range(1, most + 2)]
    assert [bool(missed(one, targets)) for one in services(volumes, targets)] == [False] * most + [
        True
    ]


@pytest.mark.parametrize(
    ("agents", "mean", "balking"), [(44, 500, 0), (42, 90, 0), (46, 700, 0.04)]
)
def test_a_centre_s_own_service_level_and_abandonment_give_back_its_patience(agents, mean, balking):
    law = patience.exponential(mean).with_balking(balking)
    state = steady_state(replace(EVERYDAY, agents=agents, patience=law))
    unknown = replace(EVERYDAY, patience=patience.deterministic(5).with_balking(balking))
    found = implied_patience(unknown, Targets(state.answered_within(20)), state.p_abandon)
    assert found == pytest.approx(mean, rel=1e-3)


@pytest.mark.parametrize("lost", [0, 0.3])
def test_figures_that_no_patience_gives_are_refused(lost):
    with pytest.raises(Refusal, match="whatever the patience"):
        implied_patience(EVERYDAY, Targets(0.8), lost)
