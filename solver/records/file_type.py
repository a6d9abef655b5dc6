"""Telling a call log, an interval report, daily totals, shifts and an agents' report apart.

A file of the wrong type is refused with what it looks like, and what to bring instead.
"""

import numpy as np

from . import vendors
from .crosstab.blocks import TIME_HEADERS
from .crosstab.labels import holds_calls
from .formulas import check_formulas
from .grid import Grid
from .headers import fits, lacking
from .kinds import ARRIVALS, CALLS, INTERVALS
from .languages import words
from .layouts import CALL_HEADERS, INTERVAL_HEADERS
from .patterns import compiled, match
from .stamps import Stamps, read_stamps
from .table import FileTable
from .table_reader import lay_out, unrecognised
from .wording import parse_header

SHIFT, PERSON = words("shift"), words("person")
WHOLE = compiled(r"(?P<whole>\d{1,6})(?:[.,]\d+)*")
BRING_INTERVALS = "Bring a report or a forecast with the calls of every 15, 30 or 60 minutes."
BRING_LOG = "Bring a call log, with a row for each call: its arrival, its wait and its outcome."
BY_AGENT = (
    "This looks like an agent performance report, with a row for each agent. It shows neither when "
    "the calls came nor the callers who hung up. Bring a report of the queue, or a call log."
)
_AGENTS = (*CALL_HEADERS["agent"], ",".join(PERSON), "employee name, user, user name, advisor")
_NO_COUNT = frozenset(("time", "duration", "id"))
_COUNTS = (*INTERVAL_HEADERS["calls"], *INTERVAL_HEADERS["handled"])


def refuse_if_by_agent(table: FileTable) -> None:
    """Refuse a table that counts the calls of each of several agents."""
    if table.answers.get("columns") or table.unpivoted_from:
        return
    parsed = {text: parse_header(text) for text in table.headers}
    agents = [
        table.values(text) for text, header in parsed.items() if header.rank(_AGENTS) is not None
    ]
    counts = [
        table.values(text)
        for text, header in parsed.items()
        if header.mentions(_COUNTS) and not header.unit and not header.says(_NO_COUNT)
    ]
    several = any(len(cells.unique()) > 1 for cells in agents)
    if several and any(np.any(match(cells, WHOLE).number("whole") > 1) for cells in counts):
        raise table.refusal(BY_AGENT)


def refuse_if_no_intervals(table: FileTable) -> None:
    """Refuse daily totals, a list of shifts and a call log, each under its name."""
    missing = lacking(table.layout, table.columns)
    known = set(table.columns.values()) <= set(table.headers)
    if known and not _has_round_starts(table) and not (table.has("queue") and not missing):
        refuse_if_by_agent(table)
    if not missing or not len(table.rows) or not known:
        return
    check_formulas(table)
    if _is_daily(table):
        what = (
            "These look like daily totals, which do not show when in the day the calls come. "
            "On the Forecast page, “From my totals” can spread them over a profile."
        )
    elif _is_shifts(table):
        what = "This looks like a list of shifts, which says nothing about calls."
    elif "calls" in missing and is_log(table.grid):
        what = "This looks like a call log, with a row for each call. It can be fitted as one."
    else:
        return
    raise table.refusal(f"{what} {BRING_INTERVALS} {unrecognised(table, missing)}")


def refuse_if_no_log(table: FileTable) -> None:
    """Refuse a report by interval, and a file of times that are not the arrivals of calls."""
    if not table.layout.loose or not len(table.rows) or table.answers.get("columns"):
        return
    other, bare = lay_out(table.grid, INTERVALS, {}, []), table.layout is ARRIVALS
    if bare and not _has_round_starts(other):
        refuse_if_by_agent(table)
    if (
        fits(other.layout, other.columns)
        and _counts_calls(other)
        and (bare or _has_round_starts(other))
    ):
        what = "This looks like a report by interval, from which a day can be planned."
    elif bare and _is_daily(other):
        what = "These look like daily totals."
    elif bare and _is_shifts(other):
        what = "This looks like a list of shifts."
    elif bare and _has_round_starts(other):
        what = "These times are too regular to be the arrivals of calls."
    else:
        return
    missing = lacking(table.layout, table.columns) or ["wait"]
    raise table.refusal(f"{what} {BRING_LOG} {unrecognised(table, missing)}")


def _counts_calls(table: FileTable) -> bool:
    """Whether there is a column of calls that is not just 1 or 0 for each."""
    samples = (table.sample(table.columns[r]) for r in ("calls", "handled") if table.has(r))
    return any(np.any(match(cells, WHOLE).number("whole") > 1) for cells in samples)


def _is_daily(table: FileTable) -> bool:
    """Calls with a day, and no time of day in any column."""
    days = any(map(table.has, ("date", "weekday", "day", "week", "month")))
    if not days or table.has("start") or table.has("hour") or not _counts_calls(table):
        return False
    others = [header for header in table.headers if header not in table.columns.values()]
    named = any(parse_header(header).resembles(TIME_HEADERS) for header in others)
    return not named and not any(
        (s.parts.has("hours") & (s.clock >= 3600)).any() for s in _others(table)
    )


def _is_shifts(table: FileTable) -> bool:
    headers = [parse_header(header) for header in table.headers]
    if table.has("calls") or table.has("handled"):
        return False
    spans = _has_round_starts(table) or any((stamps.span > 7200).any() for stamps in _others(table))
    return any(header.says(SHIFT) or (spans and header.says(PERSON)) for header in headers)


def _others(table: FileTable) -> list[Stamps]:
    """The first few columns that have no role, as times."""
    others = [header for header in table.headers if header not in table.columns.values()]
    return [read_stamps(table.sample(header)) for header in others[:8]]


def _has_round_starts(table: FileTable) -> bool:
    """Whether the starts are all multiples of five minutes."""
    if not table.has("start"):
        return table.has("hour") and not table.has("minute")
    clock = read_stamps(table.sample(table.columns["start"])).clock
    return bool(not np.isnan(clock).all() and not (clock % 300 > 0).any())


def is_log(grid: Grid) -> bool:
    """Whether a file has a row for each call, or for each event of one."""
    if vendors.open_log(grid, CALLS, {}, []):
        return True
    log, report = (lay_out(grid, kind, {}, []) for kind in (CALLS, INTERVALS))
    if not fits(log.layout, log.columns) or not log.layout.loose:
        return fits(log.layout, log.columns)
    if log.layout is ARRIVALS:
        return not (_counts_calls(report) or holds_calls(grid) or _has_round_starts(report))
    # A log may round its times to the hour. It then has outcomes, and no count of calls.
    counts = _counts_calls(report) or not log.has("outcome", "wait")
    return not (counts and _has_round_starts(report))
