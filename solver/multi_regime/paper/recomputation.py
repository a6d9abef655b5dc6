"""Solve a table of the paper again. printed.json holds the paper's figures, misprints included."""

import json
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from ... import work
from ...errors import Refusal
from ...model.start import Start
from ..passage import first_passage
from ..steady import steady_state
from ..timers import cme, erlang
from .tables import ORDERS, PASSAGES, REGIMES, TABLES, queue_of

PRINTED = Path(__file__).with_name("printed.json")
COLUMNS = ["case", "figure", "method", "recomputed", "printed", "simulated", "half_width"]
FIGURES = (
    "Share of calls answered at once",
    "Share of answered calls that did not wait",
    "Share of calls abandoned",
    "Mean wait of answered calls",
    "Variance of the wait of answered calls",
    "Share of delayed answers within 0.1",
    "Share of delayed answers within 0.2",
)
TIMERS = {"Erlang": erlang, "CME": cme}

Row = tuple[Any, ...]  # in the order of COLUMNS


def recompute(
    number: int, regimes: Sequence[int] = REGIMES, orders: Sequence[int] = ORDERS
) -> pd.DataFrame:
    """Solve one of the paper's tables again.

    Args:
        number: The table's number, from 1 to 14.
        regimes: A choice among the paper's K's, in the tables that have them.
        orders: A choice among its timer orders, likewise.

    Returns:
        One row for each printed figure, in the paper's unit of time. `difference` is `recomputed`
        less `printed`, and `half_width` belongs to the paper's `simulated`.

    Example:
        >>> from solver.multi_regime import paper
        >>> rows = paper.recompute(5)
        >>> len(rows), bool(rows["difference"].abs().max() < 2e-5)
        (7, True)
    """
    if number not in list(TABLES):
        raise Refusal(f"The paper's tables are numbered 1 to {len(TABLES)}, not {number}.")
    number = int(number)
    table = TABLES[number]
    solve = _passage_rows if table.orders else _steady_rows
    if table.orders:
        sizes = _chosen("timer orders", orders, table.orders)
    else:
        sizes = _chosen("regimes", regimes, table.regimes) if table.regimes else [0]
    cases = json.loads(PRINTED.read_text())[str(number)]
    jobs = [(case, size) for case in cases for size in sizes]
    rows = []
    for done, (case, size) in enumerate(jobs):
        with work.stage(done / len(jobs), (done + 1) / len(jobs)):
            rows += solve(number, case, size)
    frame = pd.DataFrame(rows, columns=COLUMNS)
    frame.insert(COLUMNS.index("printed") + 1, "difference", frame.recomputed - frame.printed)
    return frame


def _chosen(name: str, wanted: Sequence[int], printed: tuple[int, ...]) -> list[int]:
    if not isinstance(wanted, Sequence) or not wanted or any(n not in printed for n in wanted):
        raise Refusal(f"The {name} must be a list of one or more of {printed}.")
    return [size for size in printed if size in wanted]


def _steady_rows(number: int, case: dict[str, Any], K: int) -> list[Row]:
    """K is 0 for a stepped law, which brings its own regimes."""
    varied: dict[str, Any] = {key: case[key] for key in ("load", "agents") if key in case}
    queue = queue_of(number, **varied)
    result = steady_state(queue, K) if K else steady_state(queue)
    values = (
        result.p_no_wait,
        result.p_no_wait_served,
        result.p_abandon,
        result.mean_wait_served,
        result.var_wait_served,
        *result.cdf_delayed_served([0.1, 0.2]),
    )
    label = _label(varied or {"agents": queue.agents})
    method, printed = (f"K = {K}", case["printed"][str(K)]) if K else ("Exact", case["printed"])
    columns = zip(FIGURES, values, printed, case["simulated"], case["half_width"], strict=True)
    return [(label, figure, method, *numbers) for figure, *numbers in columns]


def _passage_rows(number: int, case: dict[str, Any], order: int) -> list[Row]:
    kind, phase = PASSAGES[number]
    point = {key: case[key] for key in ("horizon", "threshold")}
    figure = f"Chance that the {kind} wait reaches the threshold"
    rows = []
    for done, (name, timer) in enumerate(TIMERS.items()):
        with work.stage(done / len(TIMERS), (done + 1) / len(TIMERS)):
            chance = first_passage(
                queue_of(number), kind=kind, start=Start(phase=phase), timer=timer(order), **point
            )
        papers = case[name.lower()][str(order)], case["simulated"], case["half_width"]
        rows.append((_label(point), figure, f"{name}-{order}", chance, *papers))
    return rows


def _label(settings: dict[str, float]) -> str:
    return ", ".join(f"{name} {value:g}" for name, value in settings.items()).capitalize()
