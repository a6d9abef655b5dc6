"""Which evaluators and goals the search for each interval's agents can take together."""

from ..evaluation.evaluator import Evaluator
from ..evaluation.goals import BestWith, EachDay, Goal


def why_not(evaluator: Evaluator, goal: Goal) -> str | None:
    """The text of the refusal, if `plan_intervals` cannot choose agents with these two.

    An evaluator with carry-over can still score the agents that its `steady` form chooses.
    A goal whose floor is above its own target fits no evaluator: `in_each_interval` refuses it.
    """
    if reason := evaluator.why_not(goal.targets):
        return reason
    if isinstance(goal, BestWith):
        return "The best service with so many people depends on their shifts. Plan shifts instead."
    if not evaluator.carry_over:
        return None
    cannot = "A plan with carry-over cannot have"
    if isinstance(goal, EachDay):
        return f"{cannot} a target over the whole day: it meets the targets in every interval."
    if evaluator.fractional:
        return f"{cannot} fractions of an agent: it hands on the calls of whole agents."
    if evaluator.forecast_error:
        return f"{cannot} a forecast error: the search would have to repeat for every volume."
    return None
