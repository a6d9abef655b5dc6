"""The sheets of every workbook for a manager: Summary, Assumptions, Week grid and Intervals."""

from typing import Any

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
from ..scenario import StoredForecast, is_local
from .files import link_cells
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

_INPUTS = ("Calls", "AHT (s)", "Interval (s)", "Agents rostered")  # these read back, to the digit
_COLOURS = (BLUE, "8A8F98", "E69F00")
_GRID_CELLS = 500_000
_HYPERLINK = 2_000  # characters: Excel calls a file with a longer one damaged

Line = tuple[str, Any, str, str]  # of the summary: a label, a value, its format and a remark


class Report:
    """A workbook about a `table` of intervals. Write its `summary`, then `finish` it.

    The `titles` are those of the summary and of its `lines`.
    """

    def __init__(
        self,
        table: pd.DataFrame,
        forecast: StoredForecast,
        titles: tuple[str, str],
        lines: list[Line],
    ) -> None:
        limits.enforce("intervals for a workbook", len(table), limits.WORKBOOK_INTERVALS)
        self.table = table.sort_values("Queue", kind="stable", ignore_index=True)
        self.forecast, self.book = forecast, Workbook(write_only=True)
        self.summary = sheet = Sheet(self.book, "Summary", [34, *[15] * 5])
        sheet.title(titles[0])
        self.note(f"Made with Holdtime. The calls are from {forecast.source}.")
        for label, date in (
            ("First day", table["Start"].min()),
            ("Last day", table["Start"].max()),
        ):
            sheet.add(sheet.cell(label), sheet.cell(date.normalize(), day_form(date)))
        sheet.heading(titles[1])
        for line in lines:
            _line(sheet, *line)

    def note(self, text: str) -> None:
        """Add a line of small print to the summary."""
        self.summary.add(self.summary.cell(text, **NOTE))

    def finish(self, words: dict[str, str], link: str, drawn: tuple[str, ...], unit: str) -> None:
        """Chart the `drawn` columns. The grid has the first, and calls its hours `unit`."""
        table, book = self.table, self.book
        computed = table.select_dtypes(float).columns.difference(list(_INPUTS))
        _assumptions(book, words, link, self.forecast.travels)
        _week_grid(book, table, drawn[0], unit)
        intervals = list_sheet(book, "Intervals", table.round(dict.fromkeys(computed, 1)))
        _chart(self.summary, intervals, table, drawn)


def service_lines(totals: dict[str, float], targets: Targets) -> list[Line]:
    """The service among a plan's `day_totals`, under the names that the pages use."""
    goal = f". The target is {100 * level:g}%" if (level := targets.service_level) else ""
    return [
        ("Service level", totals["service_level"], SHARE, f"Within {targets.within:g} s{goal}"),
        ("Abandoned", totals["abandonment"], SHARE, "Callers who hang up"),
        ("ASA (s)", totals["asa"], TENTHS, "Average speed of answer"),
        ("Occupancy", totals["occupancy"], SHARE, ""),
    ]


def _line(sheet: Sheet, label: str, value: Any, form: str, remark: str = "") -> None:
    value = "No limit" if value == float("inf") else value
    figure = sheet.cell(value, form, **BOLD, alignment=HEADER["alignment"])
    sheet.add(sheet.cell(label), figure, sheet.cell(f"  {remark}", **NOTE) if remark else None)


def _chart(summary: Sheet, intervals: Sheet, table: pd.DataFrame, drawn: tuple[str, ...]) -> None:
    """The busiest day of one queue, drawn from the cells of Intervals."""
    days = table.groupby(["Queue", table["Start"].dt.normalize()])
    rows = days.get_group(days["Calls"].sum().idxmax())
    queue, date = rows["Queue"].iloc[0], rows["Start"].iloc[0]
    top, bottom = (rows.index[[0, -1]] + 2).tolist()
    weekday = f", {date:%A}" + f" {date.day} {date:%B}" * ("mmm" in day_form(date))
    summary.heading(f"The busiest day{weekday}" + f": {queue}" * (table["Queue"].nunique() > 1))
    chart, colours = LineChart(), dict(zip(drawn, _COLOURS, strict=False))
    for place, name in enumerate(table.columns, 1):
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


def _assumptions(book: Workbook, words: dict[str, str], link: str, whole: bool) -> None:
    sheet = Sheet(book, "Assumptions", [26, 84])
    sheet.title("Assumptions")
    opens = "this plan" if whole else "these settings, without the forecast,"
    where = "Holdtime" + ", but only on the computer that made it" * is_local(link)
    for label, text in (words | {"Link": f"The address below opens {opens} in {where}."}).items():
        cells = sheet.cell(label, **BOLD, **LEFT), sheet.cell(text, **LEFT)
        sheet.add(*cells, lines=2 + len(text) // 80)
    for piece in link_cells(link):
        cell = sheet.cell(piece, **NOTE, **LEFT)
        if link.startswith(("http://", "https://")) and len(link) <= _HYPERLINK:
            cell.hyperlink = link
        sheet.add(None, cell, lines=min(3 + len(piece) // 80, 15))


def _week_grid(book: Workbook, table: pd.DataFrame, name: str, unit: str) -> None:
    """One column, with times down and days across, a week to a printed page.

    Many queues on different days would make it huge and nearly empty, so it is then left out.
    """
    start, agents = table["Start"], table[name].astype(float)
    queues, days, times = table["Queue"], start.dt.normalize(), start.dt.time
    if len(set(zip(queues, times, strict=True))) * days.nunique() > _GRID_CELLS:
        return
    grid = agents.groupby([queues, times, days]).max().unstack()
    hours = (agents * table["Interval (s)"] / 3600).groupby([queues, days]).sum().unstack()
    sheet = Sheet(book, "Week grid", [20, 12, *[12] * grid.shape[1]], "C3")
    page, form, dates = sheet.cells, form_of(agents), day_form(days.min()).removesuffix(" yyyy")
    page.page_setup.orientation, page.print_title_rows, page.print_title_cols = (
        "portrait",
        "1:2",
        "A:B",
    )
    weeks = pd.Series((grid.columns - days.min()).days // 7)
    # A sheet that is fitted to the page ignores its breaks.
    page.sheet_properties.pageSetUpPr.fitToPage, page.page_setup.scale = not weeks.any(), 64
    for place in weeks.index[weeks.diff() > 0]:
        page.col_breaks.append(Break(place + 2))
    sheet.title(name)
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
