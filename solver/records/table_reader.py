"""The one table reader: from any file to its rows and the roles of its columns."""

import re
from collections import Counter
from dataclasses import replace
from functools import cache

import numpy as np
from openpyxl.utils import get_column_letter

from .. import work
from ..errors import Refusal
from .crosstab.labels import holds_calls
from .decoding import Source, decode, load
from .formulas import check_formulas
from .grid import HEAD, Grid
from .headers import assign, familiarity, fits, lacking, looks_like, shows_signs
from .layouts import FileKind
from .pairs import as_moments, date_the_arrival, find_pairs
from .questions import Answers
from .splitting import split_text
from .table import FileTable, listed, quoted
from .wording import parse_header
from .workbook import is_workbook, read_sheet


def open_grid(source: Source, kind: FileKind, answers: Answers, notes: list[str]) -> Grid:
    """The cells of a text file, or of the sheet of a workbook that suits `kind` best."""
    work.report(0)
    data = load(source)
    if is_workbook(data):
        grid = read_sheet(data, answers.get("sheet"), lambda head: _merit(head, kind))
        notes += grid.notes
        if len(grid.sheets) > 1:
            notes.append(f"Of {len(grid.sheets)} sheets, “{grid.sheet}” was read.")
    else:
        grid = split_text(decode(data, answers.get("encoding"), notes), familiarity(kind))
    if not len(grid.filled):
        raise Refusal("The file is empty.")
    return grid


def _merit(head: Grid, kind: FileKind) -> int:
    """3 for a sheet that fits a layout, 2 for a grid of calls, 1 for any other table."""
    if len(head.filled) < 2:
        return 0
    table = lay_out(head, kind, {}, [])
    if fits(table.layout, table.columns):
        return 3
    return 2 if "calls" in kind.roles and holds_calls(head) else 1


def lay_out(grid: Grid, kind: FileKind, answers: Answers, notes: list[str]) -> FileTable:
    """The table in the first layout that fits, or else in the most general one."""
    table = _find_header(grid, kind, answers, notes)
    parsed = {name: parse_header(name) for name in table.headers}
    table.stated_units |= {name: header.unit for name, header in parsed.items() if header.unit}
    # Under a short table, a summary may have more rows than the table itself.
    top = replace(table, rows=table.rows[:3], kept=table.kept[:3])
    parts = [table, top] if 3 < len(table.rows) < HEAD else [table]

    @cache
    def holds(header: str, what: str) -> bool:
        return any(looks_like(part.values(header), what) for part in parts)

    chosen = answers.get("columns", {})
    pairs = find_pairs(parsed, holds) if kind.is_log else {}
    parsed = as_moments(parsed, pairs)
    for layout in kind.layouts:
        if not shows_signs(layout, parsed):
            continue
        table.layout = layout
        table.columns, doubts = assign(kind, layout, parsed, holds, chosen)
        table.doubts, table.seen = dict(doubts), set()
        if pairs:
            date_the_arrival(table, pairs)
        if not fits(layout, table.columns):
            continue
        if layout.loose or not chosen:
            break
        # A user's choice of columns does not make a file a vendor's.
        detected, _ = assign(kind, layout, parsed, holds, chosen={})
        if fits(layout, detected):
            break
    return table


def check_columns(table: FileTable) -> None:
    """Refuse a table that has no rows, or lacks a column that its layout needs."""
    if not len(table.rows):
        raise table.refusal("The file has no rows below its header.")
    for header in table.columns.values():
        if header not in table.headers:
            raise table.refusal(f"The file has no column “{header}”.")
    check_formulas(table)
    if missing := lacking(table.layout, table.columns):
        raise table.refusal(unrecognised(table, missing))


def unrecognised(table: FileTable, roles: list[str]) -> str:
    """A message that asks for the columns of some roles."""
    wanted = " or ".join(f"“{table.kind.roles[role].label}”" for role in roles)
    return f"No column was recognised as {wanted}. Choose from {quoted(table.headers, 30)}."


def _find_header(grid: Grid, kind: FileKind, answers: Answers, notes: list[str]) -> FileTable:
    head = grid.head()
    at = _header_row(head, kind)
    if at is None:
        first = next((r for r, row in head.items() if _has_figures(row)), min(head))
        names = [""] * max(map(len, head.values()))
    else:
        first, names = at + 1, head[at]
    title = {r: row for r, row in head.items() if r < (first if at is None else at)}
    if title:
        notes.append(f"Left out above the table: {listed(np.array(list(title)) + 1)}.")
    rows = grid.filled[grid.filled >= first]
    table = FileTable(
        grid=grid,
        rows=rows,
        kept=np.ones(len(rows), bool),
        headers=_unique(names),
        columns={},
        kind=kind,
        layout=kind.layouts[-1],
        answers=answers,
        notes=notes,
        title=list(title.values()),
    )
    if len(rows):
        _take_units(table, head.get(int(rows[0]), []))
    return table


def _header_row(head: dict[int, list[str]], kind: FileKind) -> int | None:
    familiar = familiarity(kind)
    sizes = {r: sum(map(bool, row)) for r, row in head.items()}
    worded = [r for r, row in head.items() if not _has_figures(row)]
    # Of two equal rows the first is the header, and the second a repeat on the next page.
    best = max(head, key=lambda r: (familiar(head[r]), r in worded, sizes[r]))
    if familiar(head[best]) >= 2 and (best in worded or best == min(head) or not worded):
        return best
    usual = Counter(sizes.values()).most_common(1)[0][0]
    data = next((r for r in head if r not in worded and sizes[r] >= usual), max(head) + 1)
    above = [r for r in worded if r < data and sizes[r] >= min(usual, 2)]
    return max(above, key=lambda r: (familiar(head[r]), sizes[r], r), default=None)


def _has_figures(row: list[str]) -> bool:
    """Whether a row looks like data: a third of its cells are numbers, dates or times."""
    figures = sum(
        bool(re.match(r"[-+:]?\d[\d\W]*(\w?\d[\d\W]*)?([ap]m|z)?$", t, re.I)) for t in row
    )
    return 3 * figures >= max(sum(map(bool, row)), 1)


def _unique(names: list[str]) -> tuple[str, ...]:
    headers: dict[str, None] = {}
    for place, name in enumerate(names, 1):
        header = " ".join(name.split()) or f"Column {get_column_letter(place)}"
        while header in headers:
            header += f" [{place}]"
        headers[header] = None
    return tuple(headers)


def _take_units(table: FileTable, row: list[str]) -> None:
    """Read a row of units just below the header."""
    if any(re.search(r"\d", text) for text in row):
        return
    units = {
        h: parse_header(f"unit {text}").unit for h, text in zip(table.headers, row, strict=False)
    }
    table.stated_units = {header: unit for header, unit in units.items() if unit}
    if table.stated_units:
        table.leave_out(table.rows == table.rows[0], "as a row of units")
