from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from solver import (
    Queue,
    Refusal,
    Targets,
    arrivals,
    multi_regime,
    patience,
    required_agents,
    scheduled_agents,
    work,
)
from solver.evaluation.erlang import erlang_a
from solver.evaluation.targets import missed, services_with
from solver.model.figures import DEFINITIONS
from tests import scenarios
from tests.centres import EVERYDAY


@pytest.mark.parametrize(
    ("queue", "targets", "agents"),
    [
        (EVERYDAY, Targets(0.8, 20), 45),
        (Queue(arrivals.poisson(425 / 1800), 1, 600), Targets(0.75, 60), 149),
        (Queue(arrivals.poisson(100 / 1800), 1, 180), Targets(0.8, 20, max_occupancy=0.85), 14),
        (Queue(arrivals.poisson(100 / 180), 1, 180, patience.exponential(180)), Targets(0.8), 99),
        (Queue(arrivals.poisson(17 / 180), 1, 180), Targets(max_occupancy=0.85), 20),
        (Queue(arrivals.poisson(10 / 180), 1, 180), Targets(max_abandon=0), 11),
        (replace(EVERYDAY, patience=patience.deterministic(15)), Targets(1, 20, "answered"), 1),
    ],
)
def test_known_centres_need_their_known_agents(queue, targets, agents):
    assert required_agents(queue, targets) == agents


@settings(max_examples=30)
@given(
    st.integers(0, 2**32).map(np.random.default_rng),
    st.builds(
        Targets,
        st.floats(0.05, 0.99),
        st.floats(0, 120),
        st.sampled_from(DEFINITIONS),
        st.none() | st.floats(0.001, 0.5),
        st.none() | st.floats(0.5, 100),
        st.none() | st.floats(0.3, 1),
    ),
)
def test_the_answer_is_the_first_count_that_meets_every_target(random, targets):
    pattern = scenarios.random_arrivals(random, 3).with_rate(
        scenarios.spread(random, 0.01, 15) / 200
    )
    queue = Queue(pattern, 1, 200, scenarios.random_patience(random))
    if random.random() < 0.5:  # as much ringing as the targets leave room for
        ring = min(targets.within, targets.max_mean_wait or 20) / 2
        lost = min(1 - (targets.service_level or 0), targets.max_abandon or 0.2) / 2
        queue = replace(queue, ring_time=ring, ring_abandonment=lost)
    agents = required_agents(queue, targets)
    given = services_with(queue, range(1, agents + 1), targets)
    assert [not missed(service, targets) for service in given] == [False] * (agents - 1) + [True]


@pytest.mark.parametrize(
    "targets",
    [Targets(1, 20), Targets(max_abandon=0), Targets(max_mean_wait=0), Targets(max_occupancy=0)],
)
def test_a_target_that_no_staffing_meets_is_refused_before_any_work(targets):
    with work.watched(pytest.fail), pytest.raises(Refusal, match="No number of agents"):
        required_agents(EVERYDAY, targets)


@pytest.mark.parametrize(
    "targets", [Targets(0.5, 4), Targets(0.98), Targets(max_abandon=0.02), Targets(max_mean_wait=5)]
)
def test_a_target_that_ringing_uses_up_is_refused_for_that_reason(targets):
    with work.watched(pytest.fail), pytest.raises(Refusal, match=r"phones? ring"):
        required_agents(replace(EVERYDAY, ring_time=5, ring_abandonment=0.02), targets)


def test_ringing_moves_a_dip_in_the_asa_by_its_own_length():
    queue = Queue(
        arrivals.surges(0.5, 30, 0.1, 3600), 1, 200, patience.deterministic(120), 30, 0.15
    )
    assert queue.agent_time == 200
    assert required_agents(queue, Targets(max_mean_wait=30 + 17.64)) == 35


def test_the_fewest_agents_are_found_even_where_more_would_raise_the_asa():
    queue = Queue(arrivals.surges(0.1, 30, 0.1, 3600), 1, 200, patience.deterministic(120))
    asa = {
        n: multi_regime.steady_state(replace(queue, agents=n)).mean_wait_served
        for n in range(1, 45)
    }
    first = min(n for n in asa if asa[n] <= 26)
    assert asa[first] < 26 < asa[20] < asa[40]
    assert required_agents(queue, Targets(max_mean_wait=26)) == first


def test_a_dip_of_a_few_agents_is_found_far_below_the_next_answer():
    queue = Queue(arrivals.surges(0.5, 30, 0.1, 3600), 1, 200, patience.deterministic(120))
    assert required_agents(queue, Targets(max_mean_wait=17.64)) == 35


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(12))
def test_the_search_agrees_with_trying_every_count_on_centres_with_a_dip(seed):
    random, by_asa = np.random.default_rng(seed), seed % 2
    while True:
        factor, share = random.uniform([10, 0.03], [40, 0.2])
        pattern = arrivals.surges(random.uniform(0.03, 0.3), factor, share, 3600)
        laws = [patience.deterministic(120), patience.erlang(6, 90), patience.weibull(3, 200)]
        queue = Queue(pattern, 1, 200, laws[random.integers(3)])
        given = services_with(queue, range(1, 80), Targets(definition="answered"))
        bad = np.array([one.asa if by_asa else 1 - one.service_level for one in given])
        if (rises := np.flatnonzero(np.diff(bad) > 1e-4)).size:
            break
    # From a target that only the very bottom of the dip meets, to one that its whole side does.
    for bound in bad[: rises[0] + 1].min() * np.array([1.00001, 1.01, 1.2]):
        bound = bound if by_asa else min(bound, 0.99)
        targets = Targets(max_mean_wait=bound) if by_asa else Targets(1 - bound, 20, "answered")
        assert required_agents(queue, targets) == 1 + np.flatnonzero(bad <= bound)[0]


def test_no_target_is_not_a_reason_to_staff_one_agent():
    with pytest.raises(Refusal, match="at least one target"):
        required_agents(EVERYDAY, Targets())


@pytest.mark.parametrize(
    ("agents", "shrinkage", "heads"),
    [(14, 0.3, 20), (21, 0.3, 30), (22, 0.3, 32), (0, 0.5, 0), (7, 0, 7)],
)
def test_shrinkage_divides_and_rounds_up(agents, shrinkage, heads):
    assert scheduled_agents(agents, shrinkage) == heads


def test_erlang_a_takes_the_time_waited_per_hang_up_when_some_never_leave():
    queue = replace(EVERYDAY, patience=patience.steps([60, 120], [0.8, 0.5]))
    assert erlang_a(queue).patience.mean == pytest.approx((60 + 0.8 * 60) / 0.5)
