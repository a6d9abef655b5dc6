"""Totals with their months, weeks or days across the top, as in a budget."""

import re

import numpy as np
import pandas as pd
import pyarrow as pa

from ... import limits
from ..layouts import INTERVAL_HEADERS, Layout
from ..patterns import match
from ..period_starts import NAMES
from ..quantities import NUMBERS
from ..stamps import read_stamps
from ..table import FileTable, quoted
from ..wording import parse_header
from .labels import CALLS, HANDLING, is_name, measure_in, read_labels
from .unpivot import HEADERS, note_rest, stacked

LAYOUT = Layout("Grid of totals", {}, needs=("date", "calls"))
_YEAR = re.compile(r"20\d\d")


def unpivot_periods(plain: FileTable) -> FileTable | None:
    """A table with a row for each period and queue, or None if no periods run across the file."""
    head = plain.grid.head()
    at = next((r for r, row in head.items() if len(_periods(row)) > 1), None)
    if at is None or not len(rows := plain.grid.filled[plain.grid.filled > at]):
        return None
    header, across = head[at], _periods(head[at])
    if not match(plain.grid.column(across[0], rows), NUMBERS).matched.any():
        return None
    limits.enforce("labels in a grid", len(rows), limits.FILE_QUEUES)
    texts = np.array([plain.grid.column(n, rows).to_pylist() for n in range(len(header))], object).T
    corner, figures = header[: across[0]], texts[:, across]
    lines = _lines(texts[:, : across[0]], measure_in(" ".join(corner)))[(figures != "").any(axis=1)]
    calls, timings = (lines[lines["measure"] == each] for each in (CALLS, HANDLING))
    if not len(calls):
        raise plain.refusal("Going by its labels, no row of this table holds calls.")
    timed = _timings_of(calls, timings)
    columns = {
        "date": np.tile(np.array(header, object)[across], len(calls)),
        "year": np.repeat(calls["year"].to_numpy(object), len(across)),
        "queue": np.repeat(calls["queue"].to_numpy(object), len(across)),
        CALLS: figures[calls.index].ravel(),
        HANDLING: np.where(timed[:, None] >= 0, figures[timed], "").ravel(),
    }
    columns = {role: cells for role, cells in columns.items() if (cells != "").any()}
    table = stacked(plain, columns, origins=np.repeat(rows[calls.index], len(across)))
    table.layout = LAYOUT
    table.title = [*(row for r, row in head.items() if r < at), corner]
    if any(timings["unit"]):
        table.stated_units[HEADERS[HANDLING]] = max(timings["unit"])
    note_rest(table, read=rows[[*calls.index, *timed[timed >= 0]]])
    _mark_guesses(table, header, across, calls)
    return table


def _mark_guesses(
    table: FileTable, header: list[str], across: list[int], calls: pd.DataFrame
) -> None:
    headed = [cell for cell in header if parse_header(cell).names(INTERVAL_HEADERS["queue"])]
    if not headed and not calls["stated"].all():
        names = quoted(list(dict.fromkeys(filter(None, calls["queue"]))), 5) or "the table"
        table.guess(f"The figures of {names} were taken as calls.", CALLS)
    others = [cell for n, cell in enumerate(header) if n and n not in across and cell]
    if unknown := [cell for cell in others if is_name(cell)]:
        table.guess(f"{quoted(unknown, 5)} was not taken for a period.", "date")


def _periods(row: list[str]) -> list[int]:
    """The places of the cells that name a period, if they are most of the row's."""
    cells = pa.array(row, pa.string())
    names, stamps = match(cells, NAMES), read_stamps(cells)
    worded = names.has("month") | names.has("week") | names.has("quarter")
    numbered = names.has("year") & names.has("number") & ~match(cells, NUMBERS).matched
    dated = stamps.parts.has("day") | (stamps.parts.has("mark") & stamps.parts.has("third"))
    places = np.flatnonzero(worded | numbered | dated)
    return list(places) if len(places) >= np.count_nonzero(~names.empty) / 2 else []


def _lines(labels: np.ndarray, corner: str) -> pd.DataFrame:
    """What the labels in front of each row say. A row of no stated measure holds the `corner`'s."""
    years = np.vectorize(lambda text: bool(_YEAR.fullmatch(text)), otypes=[bool])(labels)
    names = np.where(years, "", labels)
    # A label that stands for several rows is written in the first.
    layers = [pd.Series(layer).replace("", None).ffill().fillna("") for layer in names.T[:-1]]
    lines = read_labels([*(layer.to_numpy(object) for layer in layers), *names.T[-1:]], len(labels))
    lines["year"] = ["".join(row[which][:1]) for row, which in zip(labels, years, strict=True)]
    lines["stated"] = (lines["measure"] != "") | bool(corner)
    return lines.assign(measure=lines["measure"].replace("", corner or CALLS))


def _timings_of(calls: pd.DataFrame, timings: pd.DataFrame) -> np.ndarray:
    """For each row of calls, the row with its queue's handle times or with all queues', or -1."""
    by_queue = dict(zip(timings["queue"], timings.index, strict=True))
    if len(by_queue) < len(timings):
        by_queue = {}
    return np.array([by_queue.get(queue, by_queue.get("", -1)) for queue in calls["queue"]])
