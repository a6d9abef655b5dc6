"""Working through many intervals, here or on an executor."""

from collections.abc import Callable, Sequence
from concurrent.futures import Executor
from typing import TypeVar

import numpy as np

from .. import limits, work
from ..fluid.steady import seconds_for
from ..model.checks import Array
from ..model.queue import Queue

Job = TypeVar("Job")
Row = TypeVar("Row")


def enforce_work(queue: Queue, erlangs: Array, solves: float) -> None:
    """Refuse a plan that takes too long at so many solves for each of these loads."""
    levels = 1e-7 * queue.arrivals.phases**1.5 * erlangs.sum()
    seconds = solves * (len(erlangs) * seconds_for(queue) + levels)
    if seconds > limits.PLAN_SECONDS:
        raise limits.TooLarge(
            f"This plan needs about {seconds / 60:,.0f} minutes of computing: the limit is "
            f"{limits.PLAN_SECONDS // 60}. Plan fewer intervals at a time."
        )


def distinct(*columns: Array) -> tuple[Array, np.ndarray]:
    """The distinct rows of these columns, and which of them each row is.

    So equal intervals are solved once, and sorting puts similar ones in the same batch.
    """
    return np.unique(np.column_stack(columns), axis=0, return_inverse=True)


def in_groups(rows: Array, size: int = 256) -> list[Array]:
    """The rows as jobs, each large enough to be solved as a batch."""
    return [rows[start : start + size] for start in range(0, len(rows), size)]


def run(
    task: Callable[[Job], list[Row]], jobs: Sequence[Job], executor: Executor | None = None
) -> list[Row]:
    """The rows of all the jobs, in order. The jobs are the same with or without an executor."""
    futures = [executor.submit(task, job) for job in jobs] if executor else []
    rows: list[Row] = []
    try:
        for index, job in enumerate(jobs):
            with work.stage(index / len(jobs), (index + 1) / len(jobs)):
                rows += futures[index].result() if executor else task(job)
    finally:
        for future in futures:
            future.cancel()
    return rows
