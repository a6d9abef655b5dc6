"""A fit is rounded to go in a link, and keeps its meaning."""

from urllib.parse import urlencode

import numpy as np
import pytest

from solver import Scenario, patience
from solver.fitting import fit_log
from solver.scenario import Link, from_fit
from solver.workspace import samples

CALLS = samples.sample_table("log")
pytestmark = pytest.mark.slow


def test_a_curve_of_thousands_of_steps_fits_in_a_link():
    waits = np.random.default_rng(1).lognormal(3, 2, len(CALLS)).round(3)
    fit = fit_log(CALLS.assign(wait=waits, abandoned=np.arange(len(waits)) % 2 == 0))
    link = Link.of("", from_fit.measured(fit, "steps"))
    assert len(fit.curve.table) > 2000
    assert len(urlencode(link.texts)) < 6800
    curve = fit.curve.table
    assert Scenario.from_link(link.url()).queue.patience.survival(curve["wait"]) == pytest.approx(
        curve["survival"], abs=0.003
    )


@pytest.mark.parametrize("weights", [(0.00012345, 0.99987655), (0.99987655, 0.00012345)])
def test_a_rare_kind_of_caller_is_not_rounded_away(weights):
    law = from_fit.rounded_law(patience.hyperexponential(weights, (10, 500)))
    assert min(law.arguments[0]) == 0.000123


def test_a_volume_beyond_the_sidebar_is_brought_within_its_range():
    fit = fit_log(CALLS.assign(handle_time=0.2))
    assert not Link.of("", from_fit.measured(fit, "best")).read()[1]
