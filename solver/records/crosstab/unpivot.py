"""From the cells of grids to a table with a row for each interval."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pyarrow as pa

from ... import work
from ..grid import Grid, Ints
from ..layouts import Layout
from ..stamps import read_stamps
from ..table import FileTable, listed, quoted
from ..times import dates_in
from .blocks import Block, forward_filled
from .labels import CALLS, HANDLING, OTHER, TOTAL, is_name, join_names, read_labels, read_title

LAYOUT = Layout("Grid", {}, needs=("start", "calls"))
# The headers of the unpivoted table, by role.
HEADERS = {
    "start": "Grid: times",
    "date": "Grid: dates",
    "weekday": "Grid: weekdays",
    "week": "Grid: dates in the titles",
    "year": "Grid: years",
    "queue": "Grid: queues",
    CALLS: "Grid: calls",
    HANDLING: "Grid: handle times",
}
PLACES = ["date", "weekday", "week", "queue"]


def cells_of(blocks: list[Block], sheet: str | None) -> pd.DataFrame:
    """A row for each cell of the grids, with all that its labels and its title say.

    `label` is the text of its line's labels, `name` the queue that they give, and `dated` whether
    they give a day. `titled` is whether the `measure` is from the title.
    """
    cells = [_cells(block, sheet).assign(block=n) for n, block in enumerate(blocks)]
    return pd.concat(cells, ignore_index=True)


def _cells(block: Block, sheet: str | None) -> pd.DataFrame:
    work.report()
    (size, count), title = block.cells.shape, read_title(block, sheet)
    lines = _lines(block)
    lines["titled"] = (lines["measure"] == "") & bool(title.measure)
    lines["measure"] = lines["measure"].replace("", title.measure or CALLS)
    times = read_labels([forward_filled(labels) for labels in block.beside], size)
    if block.queues is not None:
        times["queue"] = join_names(pd.Series(block.queues), times["queue"])
    line, time = np.divmod(np.arange(size * count), size)
    cells, beside = lines.iloc[line].reset_index(), times.iloc[time].reset_index()
    for field in ("date", "weekday", "unit"):
        cells[field] = cells[field].where(cells[field] != "", beside[field])
    restated = cells["measure"].isin([CALLS, HANDLING]) & (beside["measure"] != "")
    weeks = dates_in([cell for row in block.title for cell in row], bool(lines["dated"].any()))
    return cells.assign(
        measure=cells["measure"].mask(restated, beside["measure"]),
        unit=cells["unit"].replace("", title.unit),
        name=cells["queue"],
        queue=join_names(beside["queue"], cells["queue"]),
        week=weeks[0] if weeks else "",
        title=title.queue,
        start=block.times[time],
        text=block.cells[time, line],
        row=block.rows[time, line],
    )


def _lines(block: Block) -> pd.DataFrame:
    count = block.cells.shape[1]
    lines = read_labels(block.above, count)
    lines["label"] = [" ".join(filter(None, (t[n] for t in block.above))) for n in range(count)]
    lines["dated"] = lines["date"] + lines["weekday"] != ""
    bare = lines["measure"] == ""
    # Among days, a line without one is a summary. So is a bare "Foo" beside "Sales calls".
    labelled = lines["dated"][bare & (lines["label"] != "")]
    stray = ~lines["dated"] & bool(labelled.mean() >= 0.5 or (lines["measure"] == CALLS).any())
    nameless = (block.above[-1] == "" if block.above else True) & (count > 1)
    empty = (block.cells == "").all(axis=0)
    lines.loc[(bare & stray) | (nameless & (empty | ~lines["dated"])), "measure"] = OTHER
    return lines


def unpivot(plain: FileTable, cells: pd.DataFrame, title: list[list[str]]) -> FileTable:
    """The table of the `cells` of calls, with their handle times. `plain` is the same sheet's."""
    calls, timings = (cells[cells["measure"] == each] for each in (CALLS, HANDLING))
    columns = {role: calls[role] for role in ("start", *PLACES) if (calls[role] != "").any()}
    if "date" in columns or calls["week"].nunique() < 2:
        columns.pop("week", None)  # The title itself says more, such as when the week ends.
    columns[CALLS] = calls["text"]
    if len(timings):
        columns[HANDLING] = pd.Series(_handle_times(calls, timings, plain.notes))
    table = stacked(
        plain, {r: c.to_numpy(object) for r, c in columns.items()}, calls["row"].to_numpy()
    )
    table.title = title
    if any(timings["unit"]):
        table.stated_units[HEADERS[HANDLING]] = max(timings["unit"])
    read = cells["measure"].isin([CALLS, HANDLING]) & (cells["row"] >= 0)
    note_rest(table, cells["row"][read].to_numpy())
    unused = cells["measure"].isin([OTHER, TOTAL]) & (cells["text"] != "") & (cells["label"] != "")
    table.passed_over = list(cells["label"][unused & ~cells["label"].isin(calls["label"])].unique())
    if unknown := [label for label in table.passed_over if is_name(label)]:
        table.guess(f"{quoted(unknown, 5)} in the grid was left out, as holding no calls.", CALLS)
    return table


def stacked(plain: FileTable, columns: dict[str, np.ndarray], origins: Ints) -> FileTable:
    """A table of the `columns`, by role, whose rows come from those `origins` of a sheet."""
    texts = pa.array(np.column_stack(list(columns.values())).ravel(), pa.string())
    rows, chosen = np.arange(len(origins)), plain.answers.get("columns", {})
    grid = Grid(texts, np.arange(len(rows) + 1) * len(columns), rows, plain.grid.separator)
    own = {role: HEADERS[role] for role in columns}
    return FileTable(
        grid=replace(grid, sheet=plain.grid.sheet, sheets=plain.grid.sheets),
        rows=rows,
        kept=np.ones(len(rows), bool),
        # The sheet's own headers stay on offer: choosing one reads it as an ordinary table.
        headers=(*own.values(), *plain.headers),
        columns={role: name for role, name in own.items() if chosen.get(role, True)},
        kind=plain.kind,
        layout=LAYOUT,
        answers=plain.answers,
        notes=plain.notes,
        origins=origins,
        unpivoted_from=plain,
    )


def note_rest(table: FileTable, read: Ints) -> None:
    """Note the rows of an unpivoted sheet that were not `read`."""
    assert table.unpivoted_from
    if len(others := np.setdiff1d(table.unpivoted_from.grid.filled, read)):
        rows = listed(others + 1)
        table.notes.append(f"Left out as titles, headers, totals or other figures: {rows}.")


def _handle_times(calls: pd.DataFrame, timings: pd.DataFrame, notes: list[str]) -> np.ndarray:
    """For each cell of calls, the handle time with the same time and the labels that they share."""
    keys = ["clock", *(key for key in PLACES if set(calls[key]) & set(timings[key]) - {""})]
    calls, timings = (cells.assign(clock=_clocks(cells["start"])) for cells in (calls, timings))
    if timings.duplicated(keys).any():
        if len(timings) != len(calls):
            notes.append("The handle times do not match the grid of calls, and were not used.")
            return np.full(len(calls), "", object)
        notes.append("The handle times were matched with the calls by their places in the grids.")
        calls, timings = (c.assign(turn=c.groupby(keys).cumcount()) for c in (calls, timings))
        keys.append("turn")
    return calls[keys].merge(timings, "left", keys)["text"].fillna("").to_numpy(object)


def _clocks(times: pd.Series) -> np.ndarray:
    """Times in a form in which 9:00 and 09:00 are equal."""
    stamps = read_stamps(pa.array(times.to_numpy(object), pa.string()))
    return np.where(stamps.dated, times, stamps.clock.astype(str))
