"""Durations as seconds, and the unit of a column that does not state one."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..model.checks import Array
from .grid import Mask
from .patterns import Matches, compiled, match
from .quantities import LARGEST, check_amounts, read_numbers
from .questions import SECONDS_IN, Question
from .table import FileTable
from .wording import UNIT_OF

_SECONDS = r"(?P<seconds>\d\d?)(?:[.,](?P<fraction>\d{1,9})\d*)?"
CLOCKS = compiled(
    rf"(?:(?P<days>\d{{1,3}}) days?,? )?(?P<hours>\d{{1,6}}):(?P<minutes>\d\d?):{_SECONDS}",
    rf"(?P<pair>(?P<minutes>\d{{1,6}})?:){_SECONDS}(?: ?mins?)?",
    r"(?P<spelt>pt|(?=\d+ ?[a-z]+ ?\d))(?:(?P<hours>\d{1,6}) ?h[a-z]{0,4} ?)?"
    r"(?:(?P<minutes>\d{1,6}) ?m(?:ins?|inutes?)? ?)?"
    r"(?:(?P<seconds>\d{1,6})(?:\.(?P<fraction>\d{1,9}))? ?s(?:ecs?|econds?)?)?",
)


@dataclass(frozen=True)
class PlausibleRange:
    """The range, in seconds, of a believable median. Outside it, the unit is in doubt."""

    shortest: float
    longest: float


HANDLING, WAITING = PlausibleRange(15, 3600), PlausibleRange(0.05, 1800)
STAFFING = PlausibleRange(900, 10**7)


def read_durations(
    table: FileTable,
    role: str,
    usual: PlausibleRange | None,
    wanted: Mask | bool = True,
    per: Array | float = 1,
) -> Array:
    """Seconds, or NaN where the cell is empty. Totals are divided by `per`.

    Without `usual`, the column holds the lengths of intervals.
    """
    cells, header = table.cells(role, wanted), table.columns[role]
    stated = (
        table.answers.get("units", {}).get(role)
        or table.stated_units.get(header)
        or table.layout.units.get(role)
    )
    summed = not np.isscalar(per)
    numbers, found = read_numbers(table, role, cells)
    numbers = np.clip(numbers, -1e100, 1e100) / per
    bare, unit = found.matched & ~found.has("unit"), stated or "seconds"
    if (telling := bare & (numbers > 0)).any() and stated not in SECONDS_IN:
        unit = _unit_of_numbers(table, role, _typical(numbers[telling]), usual, summed)
    own = found.lookup("unit", lambda word: SECONDS_IN.get(UNIT_OF.get(word, ""), np.nan))
    values = numbers * np.where(bare, SECONDS_IN.get(unit, 1), own)
    if (~found.matched & ~found.empty).any() and (clocks := match(cells, CLOCKS)).matched.any():
        table.note(telling, f"Plain numbers among the times in “{header}” were read as {unit}")
        seconds, unit = _read_clocks(table, role, clocks, stated=stated, usual=usual, summed=summed)
        values = np.where(found.matched, values, seconds / per)
        if usual and stated is None:
            _confirm_if_long(table, role, values, usual)
    table.units[role] = unit
    check_amounts(table, role, values, found.empty | np.isnan(per), "a duration")
    return np.round(values, 9)


def as_written(table: FileTable, role: str) -> Array:
    """A column's numbers, and its clocks as seconds, with no regard to units or to faults."""
    cells = table.cells(role)
    numbers, found = read_numbers(table, role, cells)
    clocks = match(cells, CLOCKS)
    hours, minutes, seconds = (clocks.number(part, 0.0) for part in ("hours", "minutes", "seconds"))
    spelt = np.where(clocks.matched, hours * 3600 + minutes * 60 + seconds, np.nan)
    return np.clip(np.where(found.matched, numbers, spelt), 0, LARGEST)


def _typical(values: Array) -> float:
    """The median of those above zero, from a sample if there are many."""
    positive = values[values > 0]
    return float(np.median(positive[:: len(positive) // 10_000 + 1])) if len(positive) else 0.0


def _confirm_if_long(table: FileTable, role: str, values: Array, usual: PlausibleRange) -> None:
    median = _typical(values)
    if median > usual.longest:
        text = (
            f"A typical value in “{table.columns[role]}” is {median / 3600:.1f} hours. If these "
            "are totals or times of day, choose another column. Is that really one call?"
        )
        raise Question(text, "units", {"Yes": "h:mm:ss"}, role)


def _unit_of_numbers(
    table: FileTable, role: str, median: float, usual: PlausibleRange | None, summed: bool
) -> str:
    header = table.columns[role]
    if usual is None:
        if median <= 1:
            return "hours"
        return "minutes" if median <= 120 else "seconds"
    if table.layout.one_unit and (known := {"seconds", "milliseconds"} & {*table.units.values()}):
        return min(known)
    # A file with one column in minutes or milliseconds may well have others.
    odd = {unit for other, unit in table.units.items() if other != "length"}
    odd &= {"minutes", "milliseconds", "hours", "days"}
    if usual.shortest <= median <= usual.longest and not odd:
        table.notes.append(f"“{header}” states no unit and was read as seconds.")
        return "seconds"
    sure = usual.shortest <= median / 1000 <= usual.longest and median > 5 * usual.longest
    # In an interval report, a large "Handle time" may as well be a total in seconds.
    single = table.kind.is_log or summed or table.layout.one_unit
    if sure and single and (usual is HANDLING or odd == {"milliseconds"}):
        text = f"“{header}” is too large for seconds and was read as milliseconds."
        table.notes.append(text)
        if not table.layout.one_unit:
            table.assume(text, "units", "milliseconds", role)
        return "milliseconds"
    units = ["seconds", "minutes", "milliseconds"]
    if median < 1:
        units += ["hours", "days"]
    text = f"A typical value in “{header}” is {median:,.6g}. In what unit is that?"
    if median > usual.longest and not single:
        text += " If it is a total for all calls, choose the column as “Total handle time”."
    raise Question(text, "units", {unit.capitalize(): unit for unit in units}, role)


def _read_clocks(
    table: FileTable,
    role: str,
    clocks: Matches,
    stated: str | None,
    usual: PlausibleRange | None,
    summed: bool,
) -> tuple[Array, str]:
    hours = clocks.number("days", 0.0) * 24 + clocks.number("hours", 0.0)
    minutes = clocks.number("minutes", 0.0)
    seconds = clocks.number("seconds", 0.0) + clocks.fraction("fraction")
    pair, spelt = clocks.has("pair"), clocks.lookup("spelt", len) > 0
    spelt |= (
        clocks.matched
        & ~pair
        & ~(clocks.has("hours") & clocks.has("minutes") & clocks.has("seconds"))
    )
    valid = clocks.matched & (spelt | ((seconds < 60) & (pair | (minutes < 60))))
    values = np.where(valid, hours * 3600 + minutes * 60 + seconds, np.nan)
    positive = values > 0
    if not positive.any():
        return values, "m:ss"
    median = _typical(values)
    if pair[positive].any():
        if usual is None:
            in_hours = stated == "h:mm" or (stated != "m:ss" and median <= 120)
        else:
            in_hours = stated in ("h:mm", "hours")
            if stated is None and median < usual.shortest:
                raise _hours_or_minutes(table, role, f"0:{median:02.0f}")
        return np.where(pair & in_hours, values * 60, values), "h:mm" if in_hours else "m:ss"
    # Excel stores a typed 3:05 as three hours and five minutes.
    if usual and not summed and median >= 900 and not seconds[positive].any() and not spelt.any():
        if stated in ("m:ss", "minutes"):
            return values / 60, "m:ss"
        if stated not in ("h:mm", "h:mm:ss", "hours"):
            raise _hours_or_minutes(table, role, f"{median // 3600:.0f}:{median // 60 % 60:02.0f}")
    return values, "h:mm:ss"


def _hours_or_minutes(table: FileTable, role: str, example: str) -> Question:
    text = f"A typical value in “{table.columns[role]}” is {example}. What does that mean?"
    options = {"Minutes and seconds": "m:ss", "Hours and minutes": "h:mm"}
    return Question(text, "units", options, role)


def read_handle_times(
    table: FileTable,
    wanted: Mask | bool = True,
    per: Callable[[str], Array | float] = lambda role: 1,
) -> Array | None:
    """The handle time from its own column, or as talk, hold and wrap-up. None without either.

    `per(role)` is the number of calls over which that column is summed.
    """
    if table.has("handle_time"):
        return read_durations(table, "handle_time", HANDLING, wanted, per=per("handle_time"))
    if not table.has("talk_time"):
        return None
    total = read_durations(table, "talk_time", HANDLING, wanted, per=per("talk_time"))
    extras = [role for role in ("hold_time", "wrap_time") if table.has(role)]
    for role in extras:
        total = total + np.nan_to_num(read_durations(table, role, WAITING, wanted, per=per(role)))
    parts = " plus ".join(f"“{table.columns[role]}”" for role in ("talk_time", *extras))
    table.notes.append(f"The handle time is {parts}{'' if extras else ', with no wrap-up added'}.")
    return total
