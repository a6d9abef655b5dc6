"""The sheets of every workbook for a manager: Summary, Assumptions, Week grid and Intervals."""

import textwrap
from collections.abc import Collection, Iterable
from typing import Any, NamedTuple

import pandas as pd
from openpyxl import Workbook
from openpyxl.chart import LineChart, Reference, Series
from openpyxl.chart.shapes import GraphicalProperties
from openpyxl.drawing.line import LineProperties
from openpyxl.formatting.rule import ColorScaleRule
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.pagebreak import Break

from .. import limits
from ..evaluation.targets import Targets
from ..records.times import is_placeholder
from ..scenario import is_local
from .files import link_cells
from .findings import Finding
from .measures import MEASURES, headed, header
from .sheets import (
    BLUE,
    BOLD,
    HEADER,
    LEFT,
    NOTE,
    SHARE,
    TENTHS,
    WHOLE,
    Sheet,
    day_form,
    form_of,
    list_sheet,
)

_INPUTS = ("calls", "handle_time", "seconds", "rostered")  # these read back, to the digit
_COLOURS = (BLUE, "8A8F98", "E69F00")
_GRID_CELLS = 500_000
_HYPERLINK = 2_000  # characters: Excel calls a file with a longer one damaged
_NOTE_WIDTH = 115  # characters in a line of small print on the summary


class SummaryLine(NamedTuple):
    """One figure on the summary, with its number format."""

    label: str
    value: Any
    form: str
    remark: str = ""


class MadeFrom(NamedTuple):
    """The link that a workbook was made from, and whether that opens the `whole` plan."""

    link: str
    whole: bool


class ManagerWorkbook:
    """A workbook about a `table` of intervals, whose calls are from a `source`.

    Call `begin`, add to its `summary`, and then `finish` it. `more` is a further column.
    """

    def __init__(self, table: pd.DataFrame, source: str, more: pd.Series | None = None) -> None:
        limits.enforce("intervals for a workbook", len(table), limits.WORKBOOK_INTERVALS)
        self.table = table.sort_values("queue", kind="stable")
        self.source, self.more, self.book = source, more, Workbook(write_only=True)
        self.summary = Sheet(self.book, "Summary", [34, *[15] * 5])

    def begin(
        self, title: str, heading: str, lines: Iterable[SummaryLine], findings: Iterable[Finding]
    ) -> None:
        """Write the summary's figures, under a `heading`, and what must be known beside them."""
        sheet, starts = self.summary, self.table["start"]
        sheet.title(title)
        self.note(f"Made with Holdtime. The calls are from {self.source}.")
        for label, date in (("First day", starts.min()), ("Last day", starts.max())):
            sheet.add(sheet.cell(label), sheet.cell(date.normalize(), day_form(date)))
        sheet.heading(heading)
        for line in lines:
            _line(sheet, line)
        for finding in findings:
            self.note(finding.text, BOLD if finding.level == "warning" else NOTE)

    def note(self, text: str, look: dict[str, Any] = NOTE) -> None:
        """Add small print to the summary, in lines that fit the printed page."""
        for line in textwrap.wrap(text, _NOTE_WIDTH):
            self.summary.add(self.summary.cell(line, **look))

    def finish(
        self, words: dict[str, str], origin: MadeFrom, drawn: tuple[str, ...], unit: str
    ) -> None:
        """Chart the `drawn` measures. The grid has the first, and calls its hours `unit`."""
        shown = headed(self.table) if self.more is None else headed(self.table).join(self.more)
        computed = shown.select_dtypes(float).columns.difference(list(map(header, _INPUTS)))
        _assumptions(self.book, words, origin)
        _week_grid(self.book, self.table, drawn[0], unit)
        intervals = list_sheet(self.book, "Intervals", shown.round(dict.fromkeys(computed, 1)))
        table = self.table.reset_index(drop=True)
        _chart(self.summary, intervals, table, list(shown.columns), drawn)


def service_lines(totals: dict[str, float], targets: Collection[Targets]) -> list[SummaryLine]:
    """The service among a plan's `day_totals`, for teams with these different `targets`."""
    remark = "By each team's own target"
    if len({(each.within, each.service_level) for each in targets}) == 1:
        first = next(iter(targets))
        remark = f"Within {first.within:g} s"
        if first.service_level:
            remark += f". The target is {100 * first.service_level:g}%"
    return [
        SummaryLine(MEASURES["service_level"].label, totals["service_level"], SHARE, remark),
        SummaryLine(
            MEASURES["abandonment"].label, totals["abandonment"], SHARE, "Callers who hang up"
        ),
        SummaryLine(header("asa"), totals["asa"], TENTHS, "Average speed of answer"),
        SummaryLine(MEASURES["occupancy"].label, totals["occupancy"], SHARE),
    ]


def _line(sheet: Sheet, line: SummaryLine) -> None:
    value = "No limit" if line.value == float("inf") else line.value
    figure = sheet.cell(value, line.form, **BOLD, alignment=HEADER["alignment"])
    remark = sheet.cell(f"  {line.remark}", **NOTE) if line.remark else None
    sheet.add(sheet.cell(line.label), figure, remark)


def _chart(
    summary: Sheet,
    intervals: Sheet,
    table: pd.DataFrame,
    headers: list[str],
    drawn: tuple[str, ...],
) -> None:
    """The busiest day of one queue, drawn from the cells of Intervals, which has these headers."""
    days = table.groupby(["queue", table["start"].dt.normalize()])
    rows = days.get_group(days["calls"].sum().idxmax())
    queue, date = rows["queue"].iloc[0], rows["start"].iloc[0]
    top, bottom = (rows.index[[0, -1]] + 2).tolist()
    heading = f"The busiest day, {date:%A}"
    if not is_placeholder(date):
        heading += f" {date.day} {date:%B}"
    if table["queue"].nunique() > 1:
        heading += f": {queue}"
    summary.heading(heading)
    chart, colours = LineChart(), dict(zip(map(header, drawn), _COLOURS, strict=False))
    for place, name in enumerate(headers, 1):
        if name in colours:
            line = Series(Reference(intervals.cells, place, top, place, bottom), title=name)
            line.smooth, line.graphicalProperties.line.solidFill = False, colours[name]
            chart.series.append(line)
    chart.set_categories(Reference(intervals.cells, 1, top, 1, bottom))
    chart.x_axis.number_format, chart.x_axis.auto = "hh:mm", False  # or Excel groups by date
    chart.x_axis.delete = chart.y_axis.delete = chart.roundedCorners = False
    chart.y_axis.number_format, chart.y_axis.scaling.min = WHOLE, 0
    chart.y_axis.majorGridlines.spPr = GraphicalProperties(ln=LineProperties(solidFill="D9D9D9"))
    chart.legend.position, chart.width, chart.height = "t", 21, 8
    summary.cells.add_chart(chart, f"A{summary.rows + 1}")


def _assumptions(book: Workbook, words: dict[str, str], origin: MadeFrom) -> None:
    sheet, link = Sheet(book, "Assumptions", [26, 84]), origin.link
    sheet.title("Assumptions")
    opens = "this plan" if origin.whole else "these settings, without the forecast,"
    where = "Holdtime, but only on the computer that made it" if is_local(link) else "Holdtime"
    for label, text in (words | {"Link": f"The address below opens {opens} in {where}."}).items():
        cells = sheet.cell(label, **BOLD, **LEFT), sheet.cell(text, **LEFT)
        sheet.add(*cells, lines=2 + len(text) // 80)
    for piece in link_cells(link):
        cell = sheet.cell(piece, **NOTE, **LEFT)
        if link.startswith(("http://", "https://")) and len(link) <= _HYPERLINK:
            cell.hyperlink = link
        sheet.add(None, cell, lines=min(3 + len(piece) // 80, 15))


def _week_grid(book: Workbook, table: pd.DataFrame, key: str, unit: str) -> None:
    """One column, with times down and days across, a week to a printed page.

    Many queues on different days would make it huge and nearly empty, so it is then left out.
    """
    start, agents = table["start"], table[key].astype(float)
    queues, days, times = table["queue"], start.dt.normalize(), start.dt.time
    if len(set(zip(queues, times, strict=True))) * days.nunique() > _GRID_CELLS:
        return
    grid = agents.groupby([queues, times, days]).max().unstack()
    hours = (agents * table["seconds"] / 3600).groupby([queues, days]).sum().unstack()
    sheet = Sheet(book, "Week grid", [20, 12, *[12] * grid.shape[1]], "C3")
    page, form, dates = sheet.cells, form_of(agents), day_form(days.min()).removesuffix(" yyyy")
    page.page_setup.orientation = "portrait"
    page.print_title_rows, page.print_title_cols = "1:2", "A:B"
    weeks = pd.Series((grid.columns - days.min()).days // 7)
    # A sheet that is fitted to the page ignores its breaks.
    page.sheet_properties.pageSetUpPr.fitToPage, page.page_setup.scale = not weeks.any(), 64
    for place in weeks.index[weeks.diff() > 0]:
        page.col_breaks.append(Break(place + 2))
    sheet.title(header(key))
    corner = (sheet.cell(word, **HEADER | LEFT) for word in ("Queue", "From"))
    sheet.add(*corner, *(sheet.cell(day, dates, **HEADER) for day in grid))
    for queue, rows in grid.groupby(level=0):
        shaded = f"C{sheet.rows + 1}:{get_column_letter(grid.shape[1] + 2)}{sheet.rows + len(rows)}"
        page.conditional_formatting.add(
            shaded, ColorScaleRule("min", None, "FFFFFF", end_type="max", end_color="8CC4E8")
        )
        for (_, time), *counts in rows.round(1).itertuples():
            cells = (sheet.cell(count, form) for count in counts)
            sheet.add(sheet.cell(queue, **LEFT), sheet.cell(time, "hh:mm", **LEFT), *cells)
        totals = (sheet.cell(total, TENTHS, **BOLD) for total in hours.loc[str(queue)].round(2))
        sheet.add(sheet.cell(unit, **BOLD, **LEFT), None, *totals)
