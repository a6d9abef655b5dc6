"""Finding the grids on a sheet: rectangles of amounts, with times along one side."""

from dataclasses import dataclass, fields

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ... import limits
from ...model.checks import Array
from ..durations import CLOCKS
from ..grid import HEAD, Grid, Ints, Mask, mask
from ..layouts import INTERVAL_HEADERS
from ..lengths import USUAL
from ..non_data_rows import TOTALS
from ..patterns import match
from ..quantities import NUMBERS
from ..stamps import DAY, read_stamps
from ..wording import parse_header

TIME_HEADERS = INTERVAL_HEADERS["hour"] + INTERVAL_HEADERS["start"][:4]
QUEUE_HEADERS = INTERVAL_HEADERS["queue"]
SIDE = 6  # Times that run down the side are in one of this many columns, or in the last.


@dataclass(frozen=True, kw_only=True)
class Block:
    """One grid, turned if need be so that its times run down. Each column is then a line."""

    title: list[list[str]]
    times: np.ndarray  # As text, like all the labels and the cells.
    beside: list[np.ndarray]  # Other labels of the times, such as their dates.
    above: list[np.ndarray]  # The labels of the lines, the nearest last.
    cells: np.ndarray  # By time and line.
    rows: Ints  # The sheet's row of each cell.
    turned: bool
    queues: np.ndarray | None = None  # By time, from a column whose header says so.


@dataclass(frozen=True)
class _ClassifiedCells:
    """A sheet without its blank rows, by row and column, or one row or column of it."""

    rows: Ints
    texts: np.ndarray
    clock: Array  # Where a time of day is written out.
    number: Mask
    amount: Mask  # A number or a duration.
    day: Mask
    total: Mask

    def __getitem__(self, index: int | tuple[slice, int | Ints]) -> "_ClassifiedCells":
        return _ClassifiedCells(*(getattr(self, field.name)[index] for field in fields(self)))

    @property
    def timed(self) -> Mask:
        """What would be the times of a row or a column: those written out, or else its numbers."""
        return ~np.isnan(self.clock) if (self.clock > 0).any() else self.number


def find_blocks(grid: Grid) -> list[Block]:
    """The grids of a sheet from top to bottom, with the times down the side or across the top."""
    head = _read(grid, grid.filled[:HEAD])
    across = next((r for r in range(len(head.rows)) if _is_header_of_times(head[r])), None)
    # Down the side, times start over with each grid, day or queue, so fewer steps are regular.
    columns = range(head.texts.shape[1])
    downs = [c for c in (*columns[:SIDE], *columns[SIDE:][-1:]) if _regular(head[:, c]) >= 0.4]
    down = min(downs, key=lambda c: not (head.clock[:, c] > 0).any(), default=None)
    if down is not None and (across is None or head[:, down].timed.argmax() < across):
        return _blocks_down(_read(grid, grid.filled), down)
    return [] if across is None else _blocks_across(_read(grid, grid.filled), across)


def _read(grid: Grid, rows: Ints) -> _ClassifiedCells:
    widths = grid.widths(rows)
    shape = len(rows), int(widths.max(initial=1))
    limits.enforce("cells in a grid", shape[0] * shape[1], limits.FILE_ROWS)
    cells = grid.rest(rows)[0].dictionary_encode()
    texts = pa.concat_arrays([cells.dictionary, pa.array([""])])
    codes = np.full(shape, len(texts) - 1)
    codes[np.arange(shape[1]) < widths[:, None]] = cells.indices.to_numpy()
    stamps, number = read_stamps(texts), match(texts, NUMBERS).matched
    written = stamps.readable & stamps.parts.has("hours") & ~number
    day = (stamps.dated | stamps.parts.has("weekday")) & ~number & ~(written & (stamps.clock > 0))
    return _ClassifiedCells(
        rows=np.broadcast_to(rows[:, None], shape),
        texts=texts.to_numpy(zero_copy_only=False)[codes],
        clock=np.where(written, stamps.clock, np.nan)[codes],
        number=number[codes],
        amount=(number | match(texts, CLOCKS).matched)[codes],
        day=day[codes],
        total=mask(pc.match_substring_regex(texts, TOTALS))[codes],
    )


def _regular(line: _ClassifiedCells) -> float:
    """The share of the steps between a line's times that are as long as an interval."""
    timed = line.timed
    clock = line.clock[timed]
    if np.isnan(clock).any():
        clock = read_stamps(pa.array(_as_times(line.texts[timed]), pa.string())).clock
        # Plain numbers are times if a label says so, or if they count hours and not from 1.
        hours = len(clock) >= 6 and clock[0] != 3600 and (np.diff(clock) == 3600).all()
        labels = map(parse_header, line.texts[~timed][:SIDE])
        if not hours and not any(label.mentions(TIME_HEADERS) for label in labels):
            return 0
    steps = np.round(np.diff(clock) / 60) * 60 % DAY
    return float(np.isin(steps[steps != 0], USUAL).mean()) if (steps != 0).any() else 0


def _is_header_of_times(row: _ClassifiedCells) -> bool:
    return not (row.amount & ~row.timed).any() and _regular(row) >= 0.75


def _as_times(texts: np.ndarray) -> np.ndarray:
    """Whole hours with their minutes."""
    return texts + ":00" if all(text.isdigit() and len(text) <= 2 for text in texts) else texts


def _runs(body: Mask) -> list[tuple[Ints, Ints]]:
    """Each run of rows of the `body`, after the rows between it and the run before."""
    edges = np.flatnonzero(np.diff(body, prepend=False, append=False))
    starts, stops = edges[::2], edges[1::2]
    limits.enforce("grids on a sheet", len(starts), limits.FILE_COLUMNS)
    spans = zip([0, *stops], starts, stops, strict=False)
    return [(np.arange(gap, start), np.arange(start, stop)) for gap, start, stop in spans]


def _blocks_down(sheet: _ClassifiedCells, at: int) -> list[Block]:
    """The grids whose times run down column `at`."""
    timed, columns = sheet[:, at].timed, np.arange(sheet.texts.shape[1])
    corner = sheet.texts[timed.argmax() - 1, :at]
    named = [c for c in range(at) if parse_header(corner[c]).rank(QUEUE_HEADERS) is not None][:1]
    # Amounts in front of the times go behind them, with the others. A queue may have a number.
    moved = (columns < at) & (sheet.number[timed].mean(axis=0) > 0.5) & ~np.isin(columns, named)
    sheet, at = sheet[:, np.argsort(moved, kind="stable")], at - int(moved.sum())
    named = [c - int(moved[:c].sum()) for c in named]
    texts, days = sheet.texts, sheet.day[:, at + 1 :].sum(axis=1) > 1
    # The first header may be numbers, such as Excel's for dates. Later ones would be totals.
    figures = sheet.amount[:, at + 1 :].any(axis=1) & np.logical_or.accumulate(timed | days) & ~days
    # A row of calls with a mistyped time or none stays, so that it is reported.
    between = np.roll(timed, 1) & np.append(timed[1:], False)
    suspect = between | np.array([text[:1].isdigit() for text in texts[:, at]])
    body = timed | (figures & suspect & ~sheet.total[:, : at + 1].any(axis=1))
    words, amounts = ((texts != "") & ~sheet.amount)[body], sheet.amount[body]
    worded = words.any(axis=0) & (words.sum(axis=0) > 4 * amounts.sum(axis=0))
    first = at + 1 + int(np.argmin(np.append(worded[at + 1 :], False)))
    blocks, above, title = [], list[np.ndarray](), list[list[str]]()
    for gap, rows in _runs(body):
        labels = gap[~figures[gap]]
        headers = labels[(texts[labels, first:] != "").any(axis=1)]
        if len(headers):
            above, title = _headers(sheet, labels[labels <= headers[-1]], first)
            title += [list(texts[r]) for r in labels[labels > headers[-1]]]
        elif len(labels):
            title = [list(texts[r]) for r in labels]
        if above:
            beside = [texts[rows, c] for c in range(first) if c not in (at, *named) and worded[c]]
            queues = forward_filled(texts[rows, named[0]]) if named else None
            times, cells = _as_times(texts[rows, at]), np.s_[rows, first:]
            blocks.append(
                Block(
                    title=title,
                    times=times,
                    beside=beside,
                    above=above,
                    cells=texts[cells],
                    rows=sheet.rows[cells],
                    turned=False,
                    queues=queues,
                )
            )
    return blocks


def _headers(
    sheet: _ClassifiedCells, rows: Ints, first: int
) -> tuple[list[np.ndarray], list[list[str]]]:
    """The last of `rows` with those just above it that label groups of columns, and the title."""
    *upper, last = (sheet[r] for r in rows)
    above, corner = [last.texts[first:]], list(last.texts[:first])
    while upper and upper[-1].rows[0] == last.rows[0] - 1:
        row = upper[-1]
        labels, own = forward_filled(row.texts)[first:], ((row.texts != "") & ~row.total)[first:]
        if len(set(labels[above[-1] != ""])) < 2 or len(set(row.day[first:][own])) > 1:
            break
        above.insert(0, labels)
        last = upper.pop()
    return above, [*(list(row.texts) for row in upper), corner]


def _blocks_across(sheet: _ClassifiedCells, at: int) -> list[Block]:
    """The grids whose times run across row `at`, or a later row like it."""
    texts, timed = sheet.texts, sheet[at].timed
    first = int(timed.argmax())
    # Handle times such as 4:00, 4:05 look like a header too, but not like the first one.
    axes = np.isin(sheet.clock, sheet.clock[at]).sum(axis=1) > timed.sum() / 2
    axes |= (texts[:, timed] == texts[at, timed]).all(axis=1)
    filled = sheet.amount[:, timed].any(axis=1) | sheet.day[:, :first].any(axis=1)
    blocks, axis = [], at
    for gap, rows in _runs(filled & ~axes & (np.arange(len(texts)) > at)):
        axis = max(gap[axes[gap]], default=axis)
        title = [list(texts[r, :first] if axes[r] else texts[r]) for r in gap]
        columns = np.flatnonzero(sheet[axis].timed)
        above = [texts[rows, c] for c in range(first) if not sheet.number[rows, c].all()]
        above[:-1] = map(forward_filled, above[:-1])
        times, cells = _as_times(texts[axis, columns]), np.ix_(rows, columns)
        blocks.append(
            Block(
                title=title,
                times=times,
                beside=[],
                above=above,
                cells=texts[cells].T,
                rows=sheet.rows[cells].T,
                turned=True,
            )
        )
    return blocks


def forward_filled(labels: np.ndarray) -> np.ndarray:
    """Labels with each empty one taken from the last before it, as merged cells leave them."""
    return labels[np.maximum.accumulate(np.where(labels != "", np.arange(len(labels)), 0))]
