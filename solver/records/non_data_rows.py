"""The rows of a table that are not data: totals, repeated headers, remarks and summaries."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from .grid import Mask, mask
from .languages import phrases
from .patterns import match
from .table import FileTable
from .times import Times

_TOTAL, _SUMMARY = ("|".join(phrases("words", key)) for key in ("total", "summary"))
TOTALS = (
    rf"(?i)(^|\s)(sub-)?({_TOTAL})\W*$|^({_SUMMARY})\W*$"
    rf"|^(sub-|grand )?({_TOTAL}):? (for|of|calls|de|do|du|für|g[eé]n[eé]ral|geral|\d|\()"
)


def leave_out_non_data_rows(table: FileTable, times: Times, role: str) -> None:
    """Leave out the rows that are plainly not data, given the `times` read for the `role`."""
    timeless = np.isnan(times.local)
    places = np.flatnonzero(timeless & table.kept)
    # If there are very many, they are data: the time is in another column, or unreadable.
    if 0 < len(places) <= max(len(table.rows) / 2, 10_000):
        cells, owners = table.grid.rest(table.rows[places])

        def count(flags: Mask) -> np.ndarray:
            return np.bincount(places[owners[flags]], minlength=len(table.rows))

        filled = count(~match(cells, []).empty)
        named = count(mask(pc.is_in(cells, pa.array(table.headers)))) >= 2
        worded = count(mask(pc.match_substring_regex(cells, r"^\D")))
        totals = count(mask(pc.match_substring_regex(cells, TOTALS))) > 0
        remarks = timeless & (filled <= 1) & (worded >= filled)
        table.leave_out(totals, "as totals")
        table.leave_out(named, "as a repeat of the header")
        table.leave_out(remarks, "as a remark, not data")
        table.leave_out(_summary(table, times, totals | remarks, role), "as a summary")
        table.leave_out(_at_the_side(table, timeless), "as having only cells beside the table")
    if table.grid.separator:
        _check_widths(table)
        last = max(table.headers.index(header) for header in table.columns.values())
        short = table.grid.widths(table.rows) <= last
        table.note(short & ~timeless, "Cells missing at the end of the row were taken as empty")


def _summary(table: FileTable, times: Times, headings: Mask, role: str) -> Mask:
    """The block under the last row that has a time, from a blank row or a heading onwards."""
    timeless = np.isnan(times.local)
    # A date alone, as in a list of daily totals, reads as midnight.
    below = np.logical_and.accumulate((timeless | (times.clock == 0))[::-1])[::-1]
    if below.all() or table.origins is not None:
        return np.zeros_like(below)
    cells = table.cells(role if table.has(role) else "hour", below)
    begins = headings | (np.diff(table.rows, prepend=table.rows[0]) > 1)
    if not table.kind.is_log:  # In a log, a word in place of the time is a damaged line.
        begins |= mask(pc.match_substring_regex(cells, r"^\pL\D*$"))
    mistyped = mask(pc.match_substring_regex(cells, r"^\w{1,2}:\w\w"))
    return np.logical_or.accumulate(begins & below & timeless) & ~(mistyped & timeless)


def _at_the_side(table: FileTable, timeless: Mask) -> Mask:
    """The rows with no time that have nothing in any column with a role."""
    aside = timeless & table.kept
    for header in table.columns.values():
        cells = table.grid.column(table.headers.index(header), table.rows[aside])
        aside[aside] = mask(pc.equal(cells, ""))
    return aside


def _check_widths(table: FileTable) -> None:
    """A separator inside a cell, as in an unquoted 1,250, moves every later cell of its row."""
    widths, expected = table.grid.widths(table.rows), len(table.headers)
    usual = int(np.bincount(widths, table.kept).argmax())
    if table.grid.separator == ",":
        fuller = (widths > usual) & (widths <= expected)
        table.note(fuller, "Check for a comma inside a number where a row is longer than most")
    long = np.flatnonzero(widths > expected)
    if not len(long):
        return
    cells, owners = table.grid.rest(table.rows[long], expected)
    spilt = widths > max(expected, usual)
    spilt[long[owners[mask(pc.not_equal(cells, ""))]]] = True
    cause = f"has more cells than the header, perhaps from a “{table.grid.separator}” inside one"
    table.fault(spilt, None, cause.replace("“\t”", "tab"))
