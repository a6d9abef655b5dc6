"""Put the solver through random centres from the sidebar's whole range: `make sweep`.

Every centre gets a steady state, and every tenth a first-passage surface. One in twenty is checked
against the multi-regime method, and one in a hundred against a simulation.
"""

import sys
import time
import warnings
from collections import Counter
from dataclasses import replace

import numpy as np

from solver import (
    NotConverged,
    TooLarge,
    Unstable,
    first_passage,
    multi_regime,
    patience,
    simulate,
    simulate_first_passage,
    steady_state,
    work,
)
from tests import scenarios


def possible(queue, random):
    state = steady_state(queue)
    t = (state.mean_wait_served + state.var_wait_served**0.5) * np.linspace(0, 8, 25)
    curves = np.array([state.answered_within(t), state.abandoned_within(t), state.cdf_virtual(t)])
    assert np.isfinite([state.mean_wait, state.mean_queue, *t]).all()
    assert np.diff(curves).min() > -1e-7
    assert (curves[0] + curves[1] < 1 + 1e-6).all()
    assert abs(state.answered_within(np.inf) + state.p_abandon - 1) < 1e-6
    assert queue.load * (1 - state.p_abandon) < 1 + 1e-6 * max(queue.load, 1)
    assert state.mean_wait <= queue.patience.mean * (1 + 1e-5)


def surface(queue, random):
    chances = first_passage(queue, *scenarios.random_passage(random, queue))
    assert np.diff(chances, axis=0).min() > -1e-5


def agrees_with_multi_regime(queue, random):
    """On a stepped law, for which that method is exact."""
    times = np.unique(queue.patience.quantile([0.02, 0.2, 0.5, 0.8, 0.95]))
    if (times := times[times < 1e6]).size:
        queue = replace(queue, patience=patience.steps(times, queue.patience.survival(times)))
    ours, theirs = steady_state(queue), multi_regime.steady_state(queue)
    t = ours.mean_wait_served
    assert abs(ours.p_abandon - theirs.p_abandon) < 1e-6
    assert abs(ours.answered_within(t) - theirs.answered_within(t)) < 1e-6
    assert abs(ours.mean_wait - theirs.mean_wait) < 1e-5 * ours.mean_wait + 1e-12


def agrees_with_simulation(queue, random):
    """Within 2.5 half-widths, which a right answer leaves about once in a million."""
    state = steady_state(queue)
    with work.watched(give_up_after(3)):
        run = simulate(queue, 200_000, 1)
    for name in ("p_no_wait", "p_abandon", "mean_wait_served"):
        estimate = getattr(run, name)
        assert abs(estimate.value - getattr(state, name)) <= 2.5 * estimate.half_width + 1e-6


def surface_agrees_with_simulation(queue, random):
    question = scenarios.random_passage(random, queue)
    with work.watched(give_up_after(3)):
        run = simulate_first_passage(queue, *question, replications=2000, seed=1)
    assert (abs(first_passage(queue, *question) - run.value) <= 2.5 * run.half_width + 1e-5).all()


def give_up_after(seconds):
    end = time.process_time() + seconds

    def watcher(_):
        if time.process_time() > end:
            raise TimeoutError

    return watcher


EVERY = {
    possible: 1,
    surface: 10,
    agrees_with_multi_regime: 20,
    agrees_with_simulation: 100,
    surface_agrees_with_simulation: 100,
}


def main(count):
    warnings.simplefilter("error")
    outcomes, slowest = Counter(), Counter()
    for seed in range(count):
        for check in (check for check, every in EVERY.items() if seed % every == 0):
            random, began = np.random.default_rng(seed), time.process_time()
            try:
                check(scenarios.random_queue(random), random)
                outcome = "passed"
            except Unstable:
                outcome = "unstable"
            except TimeoutError:
                outcome = "too slow to simulate"
            except (TooLarge, NotConverged) as error:
                outcome = "refused"
                print(f"seed {seed}, {check.__name__}: {error}", flush=True)
            except Exception as error:
                outcome = "FAILED"
                print(f"seed {seed}, {check.__name__}: FAILED {error!r}", flush=True)
            outcomes[check.__name__, outcome] += 1
            slowest[check.__name__] = max(slowest[check.__name__], time.process_time() - began)
    for name, seconds in slowest.items():
        counts = ", ".join(f"{n} {how}" for (check, how), n in outcomes.items() if check == name)
        print(f"{name}: {counts}; slowest {seconds:.1f} s")
    return any(how == "FAILED" for _, how in outcomes)


if __name__ == "__main__":
    sys.exit(main(int(sys.argv[1]) if sys.argv[1:] else 10_000))
