"""The same centre as Erlang C and Erlang A see it. Every comparison with them starts here."""

import math
from dataclasses import replace

from ..model import arrivals, patience
from ..model.checks import SMALLEST
from ..model.queue import Queue


def erlang_c(queue: Queue) -> Queue:
    """Calls evenly at random, and nobody hangs up."""
    return Queue(arrivals.poisson(queue.arrivals.rate), queue.agents, queue.handle_time)


def erlang_a(queue: Queue) -> Queue:
    """Calls evenly at random, and exponential patience with the mean of `average_patience`."""
    mean = average_patience(queue)
    if mean == math.inf:
        return erlang_c(queue)
    law = patience.exponential(mean) if mean >= SMALLEST else patience.deterministic(0)
    return replace(erlang_c(queue), patience=law)


ERLANG_MODELS = {"Erlang A": erlang_a, "Erlang C": erlang_c}


def average_patience(queue: Queue) -> float:
    """The one number that an Erlang A tool asks for: the mean patience.

    Where some callers never leave, the mean is infinite. It is then the time waited for each
    hang-up, as a call log would measure it, up to the last step or else to one handle time.
    """
    law = queue.patience
    if law.mean < math.inf:
        return law.mean
    end = law.jumps[-1] if law.jumps else queue.handle_time
    gone = 1 - law.survival(end)
    return law.mean_up_to(end) / gone if gone > 1e-9 else math.inf
