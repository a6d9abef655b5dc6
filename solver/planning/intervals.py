"""A forecast table as queues, and a way to work through many of them."""

from collections.abc import Callable, Sequence
from concurrent.futures import Executor
from dataclasses import replace
from typing import TypeVar

import numpy as np
import pandas as pd

from .. import limits, work
from ..fluid.steady import seconds_for
from ..model import checks
from ..model.checks import Array
from ..model.queue import Queue

Job = TypeVar("Job")
Row = TypeVar("Row")


def column(table: pd.DataFrame, name: str, low: float = 0.0) -> Array:
    """A column as floats, with NaN where a cell is empty."""
    if not isinstance(table, pd.DataFrame) or name not in table:
        raise ValueError(f'The table must be a DataFrame with a column "{name}".')
    values = pd.to_numeric(table[name], errors="coerce").to_numpy(float, na_value=np.nan)
    bad = table[name].notna().to_numpy() & ~((values >= low) & (values <= checks.LARGEST))
    for row in np.flatnonzero(bad):
        kind = "above 0" if low else "of 0 or more"
        raise ValueError(f'Row {row + 1}, column "{name}": the value must be a number {kind}.')
    return values


def demand(table: pd.DataFrame, queue: Queue) -> tuple[Array, Array]:
    """Each interval's arrival rate (NaN if its calls are missing) and handle time."""
    calls, seconds = column(table, "calls"), column(table, "seconds", checks.SMALLEST)
    limits.enforce("rows", len(table), limits.FILE_ROWS)
    for row in np.flatnonzero(np.isnan(seconds)):
        raise ValueError(f'Row {row + 1}, column "seconds": the interval has no length.')
    handle = column(table, "handle_time") if "handle_time" in table else np.full(len(table), np.nan)
    handle = np.where(np.isnan(handle), queue.handle_time, handle)
    for row in np.flatnonzero((handle == 0) & (calls > 0)):
        raise ValueError(f'Row {row + 1}, column "handle_time": calls cannot take 0 seconds.')
    return calls / seconds, handle


def at_volume(queue: Queue, rate: float, handle_time: float, agents: float = 1) -> Queue:
    pattern = queue.arrivals.with_rate(rate)
    return replace(queue, arrivals=pattern, handle_time=handle_time, agents=int(agents))


def afford(queue: Queue, erlangs: Array, solves: float) -> None:
    """Refuse a plan that takes too long at so many solves for each of these loads."""
    levels = 1e-7 * queue.arrivals.phases**1.5 * erlangs.sum()
    seconds = solves * (len(erlangs) * seconds_for(queue) + levels)
    if seconds > limits.PLAN_SECONDS:
        raise limits.TooLarge(
            f"This plan needs about {seconds / 60:,.0f} minutes of computing: the limit is "
            f"{limits.PLAN_SECONDS // 60}. Plan fewer intervals at a time."
        )


def in_groups(rows: Array, size: int = 256) -> list[Array]:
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
