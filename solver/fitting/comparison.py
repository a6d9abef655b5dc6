"""Does the fitted model describe the centre? Its predictions beside the log's own figures."""

import math
from bisect import bisect_left
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache, partial

import numpy as np
import pandas as pd

from .. import limits, work
from ..evaluation.erlang import ERLANG_MODELS
from ..fluid.steady import steady_state
from ..history.calls import CannotTell
from ..model import checks, patience
from ..model.checks import Array
from ..model.figures import SteadyState
from ..model.patience import Patience
from ..model.queue import Queue, fewest_stable_agents
from .observed import Observed
from .ringing import Ringing
from .summary import FEWEST_CALLS, LogFit

FIGURES = ("p_abandon", "mean_wait", "mean_wait_served")
# The largest gaps, in the share answered within any time and in the share abandoned.
MATCHES = (("good", 0.03, 0.01), ("fair", 0.07, 0.025), ("poor", math.inf, math.inf))


@dataclass(frozen=True, eq=False)
class Comparison:
    """`figures` has a row, and `curves` a column, for the log and for each model.

    `curves` holds the share of offered calls answered within each `wait`, and `gap` is a model's
    largest distance from the log's. A model whose queue grows without bound has NaN. `agents`
    may be fractional; `queue` is the fitted scenario with the nearest whole number. `verdict`
    puts `match` and the figures into words.
    """

    queue: Queue
    agents: float
    figures: pd.DataFrame
    curves: pd.DataFrame
    match: str  # "good", "fair" or "poor"
    verdict: str


def compare(
    fit: LogFit,
    agents: float | None = None,
    *,
    law: Patience | None = None,
    handle_time: float | None = None,
    within: float = 20,
    definition: str = "offered",
) -> Comparison:
    """Set a log's waits beside those of its fitted model, Erlang A and Erlang C.

    Args:
        fit: From `fit_log`.
        agents: How many there were on average. Without it, as many as give the log's mean wait.
        law: A patience in place of the best fit.
        handle_time: Seconds, in place of the log's mean.
        within: The service level's threshold, in seconds.
        definition: Which calls the service level counts, as in `Targets`.

    Returns:
        A `Comparison`, with each model's figures and how well the fitted one matches.

    Example:
        >>> from solver import Queue, arrivals, patience
        >>> from solver.fitting import compare, fit_log
        >>> from solver.simulation import simulate_log
        >>> centre = Queue(arrivals.poisson(0.05), 10, 200, patience.exponential(120))
        >>> calls = simulate_log(centre, days=10, seed=1, daily=[1], weekly=[1] * 7)
        >>> found = compare(fit_log(calls))
        >>> found.queue.agents, found.match
        (10, 'good')
    """
    seen, within = fit.observed, checks.number("service-level threshold", within)
    models = _models(fit, law, handle_time)
    matched = agents is None
    if agents is None:
        agents = _matching_agents(models["Fitted model"], seen.mean_wait)
    agents = checks.number("number of agents", agents, 1, limits.AGENTS)
    waits = _waits(seen)
    rows = {"Observed": _figures(waits, Ringing(), within, definition, seen)}
    # A wait that was rounded to t was up to half a unit longer.
    unrounded = waits - waits % seen.wait_unit + seen.wait_unit / 2
    for name, queue in models.items():
        rings = fit.ringing if queue.ring_time else Ringing()
        row = _blend(queue, agents, partial(_figures, unrounded, rings, within, definition))
        rows[name] = np.nan * rows["Observed"] if row is None else row
    names = ["service_level", *FIGURES]
    figures = pd.DataFrame([row[: len(names)] for row in rows.values()], columns=names)
    curves = pd.DataFrame({name: row[len(names) :] for name, row in rows.items()})
    figures["gap"] = curves.sub(curves["Observed"], axis=0).abs().max().to_numpy()
    figures.insert(0, "model", list(rows))
    curves.insert(0, "wait", waits)
    queue = replace(models["Fitted model"], agents=round(agents))
    if matched:
        queue = replace(queue, agents=max(queue.agents, fewest_stable_agents(queue)))
    match, verdict = _verdict(figures, seen, agents, matched)
    return Comparison(queue, agents, figures, curves, match, verdict)


def _models(fit: LogFit, law: Patience | None, handle_time: float | None) -> dict[str, Queue]:
    seen = fit.observed
    if fit.arrivals is None:
        raise CannotTell(fit.arrival_notes[0])
    if math.isnan(seen.mean_wait + seen.p_abandon):
        raise CannotTell(fit.patience_notes[0])
    if handle_time is None and math.isnan(seen.handle_time):
        raise CannotTell("The log gives no handle times, so a mean handle time must be given.")
    if handle_time is None:
        handle_time = seen.handle_time
    if law is None:
        law = fit.patience_fits[0].law if fit.patience_fits else patience.infinite()
    fitted = Queue(fit.arrivals, 1, handle_time, law, fit.ringing.time, fit.ringing.abandonment)
    return {"Fitted model": fitted} | {name: model(fitted) for name, model in ERLANG_MODELS.items()}


def _matching_agents(queue: Queue, mean_wait: float) -> float:
    """One agent can halve a small centre's waits, so the match lies between whole numbers."""
    if mean_wait <= 1.001 * queue.ring_time:
        raise CannotTell("Nobody in this log waited, so the number of agents must be given.")

    @cache
    def wait(agents: int) -> float:
        work.report()
        return steady_state(replace(queue, agents=agents)).mean_wait

    fewest = fewest_stable_agents(queue)
    low, high = fewest, max(fewest, round(queue.erlangs))
    stride = math.isqrt(int(queue.erlangs)) + 1
    while wait(high) > mean_wait:
        low, high, stride = high, high + stride, 2 * stride
    enough = low + bisect_left(range(low, high), True, key=lambda n: wait(n) <= mean_wait)
    if enough == fewest:
        return float(enough)
    return enough - (mean_wait - wait(enough)) / (wait(enough - 1) - wait(enough))


def _waits(seen: Observed) -> Array:
    """Whole seconds, out to where nearly all of the answered calls have been answered."""
    ends = np.geomspace(30, 86_400, 60)
    longest = ends[np.argmax(np.append(seen.service_level(ends[:-1], "answered") >= 0.99, True))]
    return np.unique(np.linspace(0, longest, 121).round())


def _figures(
    waits: Array, rings: Ringing, within: float, definition: str, centre: Observed | SteadyState
) -> Array:
    """The model rings for one time, so its curve is spread over the ring times that were seen."""
    scalars = [centre.service_level(within, definition), *(getattr(centre, n) for n in FIGURES)]
    curves = centre.answered_within(np.add.outer(waits + rings.time, np.negative(rings.times)))
    return np.append(scalars, curves @ rings.shares)


def _blend(queue: Queue, agents: float, figures: Callable[[SteadyState], Array]) -> Array | None:
    """The figures of a centre that has one agent more for part of the time, if it settles."""
    fewer, part = int(agents), agents % 1
    if fewer < fewest_stable_agents(queue):
        return None
    return np.sum(
        [
            weight * figures(steady_state(replace(queue, agents=count)))
            for count, weight in ((fewer, 1 - part), (fewer + 1, part))
            if weight
        ],
        axis=0,
    )


def _verdict(
    figures: pd.DataFrame, seen: Observed, agents: float, matched: bool
) -> tuple[str, str]:
    by_model = figures.set_index("model")
    gap, abandoning = by_model["gap"]["Fitted model"], by_model["p_abandon"]["Fitted model"]
    if math.isnan(gap):
        return "poor", f"A poor match: with {agents:,.1f} agents the model's queue never settles."
    miss = abs(abandoning - seen.p_abandon)
    match = next(name for name, curve, share in MATCHES if gap <= curve and miss <= share)
    sentences = [
        f"A {match} match: with {agents:,.1f} agents, the model's share of calls answered within "
        f"any time is off by up to {100 * gap:.1f} points, and it has {abandoning:.1%} hanging up "
        f"where the log has {seen.p_abandon:.1%}."
    ]
    if by_model["gap"]["Erlang A"] < gap - 0.005:
        sentences.append("Erlang A is closer to this log.")
    if matched:
        sentences.append(
            "The agents were chosen to match the mean wait, so this tests the shape of the waits "
            "and not the staffing."
        )
    if match != "good":
        sentences.append("Hours in which volume and staffing hold steady are a fairer test.")
    if seen.cut_off > 0.01 * seen.offered:
        sentences.append(
            f"The system ended {seen.cut_off / seen.offered:.1%} of the waits; the model does not."
        )
    if seen.offered < FEWEST_CALLS:
        sentences.append("With so few calls, chance alone can make or break the match.")
    return match, " ".join(sentences)
