"""What each row of totals covers, from its header and from the spacing of the rows."""

import numpy as np
import pandas as pd

from ..model.checks import Array
from .period_starts import period_in
from .questions import DAYS_IN, MONTHS_IN, Question
from .stamps import DAY
from .table import FileTable

USUAL = ("day", "week", "month")


def find_period(table: FileTable, midnights: Array, named: str | None) -> str:
    """One of DAYS_IN or of MONTHS_IN. `named` is what the cells call themselves, if anything."""
    starts = pd.to_datetime(np.unique(midnights), unit="s")
    stated, firsts = named or period_in(table.columns["date"]), (starts.day == 1).all()
    if firsts and (len(starts) > 1 or {stated, table.answers.get("period")} & MONTHS_IN.keys()):
        steps = np.diff(starts.year * 12 + starts.month)
        period = _by_spacing(table, steps, MONTHS_IN, stated if stated in MONTHS_IN else None)
    else:
        period = _in_days(table, np.diff(np.unique(midnights)) / DAY, stated)
    if period in MONTHS_IN and not firsts:
        raise table.refusal(f"Give each {period} by its name or its first day.")
    table.notes.append(f"Each row was read as the calls of {_one(period)}.")
    return period


def days_in(period: str, starts: pd.DatetimeIndex) -> Array:
    """The length of the period from each start."""
    if period in DAYS_IN:
        return np.full(len(starts), float(DAYS_IN[period]))
    return ((starts + pd.DateOffset(months=MONTHS_IN[period])) - starts).days.to_numpy(float)


def _in_days(table: FileTable, gaps: Array, stated: str | None) -> str:
    if stated in MONTHS_IN:
        return str(stated)
    if len(gaps) > 1 and gaps.min() >= 28 and (gaps % 7).any():
        return table.answers.get("period", "month")
    if (gaps % 7).any():
        stated = None  # A date under "Week" is then a day.
    return _by_spacing(table, gaps, DAYS_IN, stated)


def _by_spacing(table: FileTable, steps: Array, lengths: dict[str, int], stated: str | None) -> str:
    """The period by which the rows step. One step alone may skip rows, and so proves little."""
    shortest = next(iter(lengths))
    fitting = [name for name, length in lengths.items() if not (steps % length).any()]
    spaced = next((name for name in fitting if lengths[name] in steps), None)
    if given := table.answers.get("period"):  # It may have been given for another file.
        if spaced in USUAL and given != spaced and (len(steps) > 1 or given not in fitting):
            text = f"The rows are {_one(spaced)} apart, not {_one(given)}. What does each cover?"
            raise Question(text, "period", {_one(spaced).capitalize(): spaced})
        return given
    if stated in fitting and (spaced in (stated, None) or len(steps) < 2):
        return str(stated)
    if spaced in USUAL or not len(steps):
        return spaced or shortest
    if spaced and (stated or (len(steps) < 2 and spaced in MONTHS_IN)):
        options = {_one(name).capitalize(): name for name in fitting}
        text = f"The rows are {_one(spaced)} apart. What does each of them cover?"
        raise Question(text, "period", options)
    period = spaced if spaced and len(steps) > 1 else shortest
    text = f"Going by the dates alone, each row was taken to cover {_one(period)}."
    table.assume(text, "period", period)
    return period


def _one(period: str) -> str:
    return period if period.endswith("s") else f"one {period}"
