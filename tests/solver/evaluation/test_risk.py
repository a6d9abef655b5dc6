"""Where a risk question starts."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from solver import Queue, arrivals, first_passage, patience
from solver.evaluation.erlang import erlang_a
from solver.evaluation.risk import longest_likely_wait, ordinary_start, typical_start
from solver.evaluation.steady_day import day_risk
from tests.centres import EVERYDAY


def risk(queue, horizon=300):
    return first_passage(queue, [60], [horizon], "virtual", ordinary_start(queue)).item()


def desk(erlangs):
    return Queue(arrivals.poisson(erlangs / 240), 4, 240, patience.deterministic(90))


@pytest.mark.parametrize(
    "pair",
    [
        [replace(EVERYDAY, arrivals=arrivals.surges(1 / 6, 1.6, s, 600)) for s in (0.333, 0.3337)],
        [desk(2.499), desk(2.501)],
        [desk(3.999), desk(4.001)],
    ],
    ids=["a third in surges", "half an Erlang", "capacity"],
)
def test_the_ordinary_start_has_no_cliff(pair):
    assert abs(risk(pair[0]) - risk(pair[1])) < 0.002


def test_a_day_plan_s_risk_has_the_same_start():
    plan = pd.DataFrame({"seconds": [900], "calls": 2.3 * 900 / 240, "agents": 4})
    assert day_risk(plan, desk(1), 60)[0] == pytest.approx(risk(desk(2.3), 900), abs=1e-9)


@pytest.mark.parametrize("unit", [1e-3, 3600, 86_400 * 365])
def test_an_overloaded_centre_starts_alike_in_any_time_unit(unit):
    def times(unit):
        queue = Queue(arrivals.poisson(unit / 6), 20, 240 / unit, patience.exponential(180 / unit))
        start = typical_start(queue)
        reach = longest_likely_wait(queue, 600 / unit, start)
        return unit * np.array([start.wait, reach, erlang_a(queue).patience.mean])

    assert times(unit) == pytest.approx(times(1))
    assert times(unit)[0] == pytest.approx(180 * np.log(2))
