"""`predict_day`: the service that given agents give."""

from concurrent.futures import Executor

import pandas as pd
from numpy.typing import ArrayLike

from ..model.queue import Queue
from .evaluator import Evaluator
from .targets import Targets


def predict_day(
    table: pd.DataFrame,
    agents: ArrayLike,
    queue: Queue,
    targets: Targets,
    *,
    fractional: bool = False,
    forecast_error: float = 0,
    carry_over: bool = False,
    executor: Executor | None = None,
) -> pd.DataFrame:
    """The service that so many agents on the phones give in each interval.

    Args:
        table: A row for each interval, with its `calls`, its length in `seconds`, and any
            `handle_time` in seconds, `start` and `queue`.
        agents: The agents on the phones in each interval, after any shrinkage.
        queue: Gives the patience, the arrival pattern, and the handle time where the table has
            none. Its rate and its agents are ignored.
        targets: What `met` is judged by, and how the service level is counted.
        fractional: Interpolate the figures between whole agents. Otherwise a fraction of an agent
            is not counted.
        forecast_error: The standard deviation of a day's calls, as a share of the forecast. The
            figures are then those to expect over many days.
        carry_over: Let each interval hand its queue to the next. Otherwise each is a steady state.
        executor: Runs batches of intervals, as on several processes.

    Returns:
        The table with `handle_time`, `agents`, `asa` in seconds, the shares `service_level`,
        `abandonment`, `occupancy` and `short_abandons`, and whether the targets are `met`. The
        figures are missing where the calls or the agents are. With carry-over, `overrun` is the
        agent-seconds worked after an interval by those who then go off duty.

    Example:
        >>> import pandas as pd
        >>> from solver import Queue, Targets, arrivals, predict_day
        >>> table = pd.DataFrame({"seconds": 1800, "calls": [100, 200]})
        >>> queue = Queue(arrivals.poisson(1), agents=1, handle_time=180)
        >>> day = predict_day(table, [14, 22], queue, Targets(0.8, within=20))
        >>> day["service_level"].round(2).tolist(), day["met"].tolist()
        ([0.89, 0.55], [True, False])
    """
    evaluator = Evaluator(
        queue,
        fractional=fractional,
        forecast_error=forecast_error,
        carry_over=carry_over,
        executor=executor,
    )
    return evaluator.service(table, agents, targets)
