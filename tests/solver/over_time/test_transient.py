"""A caller's prospects at a given time, and the time until the queue clears."""

import json
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from solver import (
    Queue,
    Refusal,
    Start,
    TooLarge,
    arrivals,
    clearing,
    first_passage,
    patience,
    steady_state,
    transient,
)
from tests.centres import EVERYDAY, REFERENCE, centre
from tests.solver.over_time.chain import by_chain

SMALL = Queue(arrivals.surges(1 / 50, 2, 0.2, 300), 5, 200, patience.exponential(150))
FIGURES = ("p_no_wait_served", "p_abandon", "mean_wait_served", "var_wait_served", "mean_wait")


@pytest.mark.parametrize("row", json.loads((REFERENCE / "planning.json").read_text())["transient"])
def test_prospects_match_the_reference(row):
    found, exact = transient(centre(row), row["times"], Start(**row["start"])), row["exact"]
    assert found.answered_within(20) == pytest.approx(exact["answered_in_time"], abs=2e-5)
    for name in ("p_no_wait", "p_abandon", "mean_queue"):
        assert getattr(found, name) == pytest.approx(exact[name], abs=2e-5)


@pytest.mark.parametrize("pattern", [SMALL.arrivals, arrivals.correlated(1 / 50, 4, 0.5)])
@pytest.mark.parametrize("joining_at", [0, 77.7])
def test_help_acts_as_in_the_markov_chain(pattern, joining_at):
    queue, times = replace(SMALL, arrivals=pattern), [0, 13, 77.7, 100, 611]
    start = Start(waiting=6, longest_wait=90, phase=[0.3, 0.7])
    help_ = {"extra_agents": 3, "joining_at": joining_at}
    found, cleared = (call(queue, times, start, **help_) for call in (transient, clearing))
    chain = (queue, times, 11, start.phase, 3, joining_at, 60)
    for i, (p, agents) in enumerate(by_chain(*chain)):
        n, seen = np.arange(len(p)), p @ pattern.D.sum(axis=1)
        assert found.p_no_wait[i] == pytest.approx(seen[:agents].sum() / seen.sum(), abs=5e-5)
        assert found.mean_queue[i] == pytest.approx(((n - agents).clip(0) @ p).sum(), rel=2e-4)
        assert found.occupancy[i] == pytest.approx((n.clip(0, agents) @ p).sum() / agents, abs=5e-5)
    exact = [p[:agents].sum() for p, agents in by_chain(*chain, absorbing=True)]
    assert cleared == pytest.approx(exact, abs=5e-5)


def test_calls_lost_count_those_waiting_and_those_to_come():
    queue = replace(SMALL, arrivals=arrivals.poisson(1 / 40))
    times = np.linspace(0, 400, 81)
    found = transient(queue, times, Start(waiting=4))
    # With j ahead, a caller outlasts them with the chance k / (k + (j + 1) / mean patience).
    at_once = sum(1 - queue.capacity / (queue.capacity + j / 150) for j in range(1, 5))
    later = np.trapezoid(found.p_abandon, times) / 40
    assert found.calls_lost[[0, -1]] == pytest.approx([at_once, at_once + later], rel=1e-4)


@pytest.mark.slow
def test_callers_who_have_waited_longer_have_less_patience_left():
    queue = Queue(arrivals.poisson(1e-9), 2, 100, patience.deterministic(100))
    found = transient(queue, [0, 20, 45], Start(waiting=2, longest_wait=70))
    # The first has 30 left, and the second 65. An agent comes free at the rate 0.02.
    first, none = np.exp(-0.02 * 30), np.exp(-0.02 * 65)
    assert found.calls_lost[0] == pytest.approx(first + none * (1 + 0.02 * 30), abs=2e-4)
    expected = [2, np.exp(-0.4) * 2.4, np.exp(-0.9) * 1.6]
    assert found.mean_queue == pytest.approx(expected, abs=3e-4)


def test_with_nobody_leaving_the_first_wait_is_erlang():
    queue = Queue(arrivals.poisson(3), 1000, 300)
    found, law = transient(queue, 0, Start(waiting=99)), stats.gamma(100, scale=0.3)
    assert found.answered_within([25, 30])[0] == pytest.approx(law.cdf([25, 30]), abs=1e-4)
    assert found.quantile_served(0.9) == pytest.approx(law.ppf(0.9), rel=1e-4)


def test_each_time_has_its_own_quantiles():
    queue, shares = Queue(arrivals.poisson(0.15), 40, 240, patience.exponential(600)), [0.9, 0.99]
    found = transient(queue, [0, 120, 20_000], Start(waiting=30))
    waits = found.quantile_served(shares)
    for time, row in enumerate(waits):
        assert found.cdf_served(row)[time] == pytest.approx(shares, abs=1e-9)
    assert waits[-1] == pytest.approx(steady_state(queue).quantile_served(shares), rel=2e-3)


@pytest.mark.parametrize(
    "queue",
    [
        replace(SMALL, ring_time=6, ring_abandonment=0.05),
        replace(SMALL, patience=patience.weibull(0.6, 300).with_balking(0.1)),
        Queue(arrivals.renewal([1, 0], [[-3, 3], [0, -3]]), 1, 1, patience.steps([1, 2], [0.5, 0])),
    ],
)
def test_in_the_long_run_the_start_is_forgotten(queue):
    found = transient(queue, [30 * queue.handle_time], Start(wait=queue.handle_time / 3))
    state, t = steady_state(queue), queue.handle_time / 10
    for name in (*FIGURES, "p_no_wait", "mean_queue", "occupancy"):
        assert getattr(found, name)[0] == pytest.approx(getattr(state, name), rel=5e-4)
    for name in ("abandoned_within", "cdf_served", "cdf_delayed_served", "cdf_virtual"):
        assert getattr(found, name)(t)[0] == pytest.approx(getattr(state, name)(t), abs=2e-4)
    level = found.service_level(t, "short_abandons_excluded")[0]
    assert level == pytest.approx(state.service_level(t, "short_abandons_excluded"), abs=2e-4)


def test_clearing_from_a_wait_is_recovery_to_zero():
    queue, times = replace(SMALL, patience=patience.lognormal(200, 1)), [900, 50, 80, 200, 80]
    exact = first_passage(queue, [0], times, start=Start(wait=80))[:, 0]
    assert clearing(queue, times, Start(wait=80)) == pytest.approx(exact, abs=5e-5)
    assert clearing(queue, [0], Start(busy=4)) == 1


@pytest.mark.parametrize(
    ("request_", "error", "words"),
    [
        (lambda: Start(waiting=3, wait=5), Refusal, "not from both"),
        (lambda: Start(longest_wait=5), Refusal, "needs the number"),
        (lambda: Start(waiting=10**6), TooLarge, "limit"),
        (lambda: transient(SMALL, [-1]), Refusal, "negative"),
        (lambda: transient(SMALL, [1e12]), TooLarge, "limit"),
        (lambda: transient(SMALL, [1], Start(wait=1e12)), TooLarge, "limit"),
        (lambda: transient(SMALL, [1], Start(wait=5), extra_agents=1), Refusal, "who is in"),
        (
            lambda: clearing(
                replace(EVERYDAY, patience=patience.deterministic(60)),
                [1],
                Start(waiting=1, longest_wait=60),
            ),
            Refusal,
            "nobody is still",
        ),
    ],
)
def test_impossible_requests_are_refused(request_, error, words):
    with pytest.raises(error, match=words):
        request_()
