"""What a reader asks when a file is ambiguous, and the answers that it takes."""

import datetime
import zoneinfo
from collections.abc import Collection, Mapping
from typing import Any, TypedDict

import pandas as pd

from ..errors import Refusal
from ..model import checks

SECONDS_IN = {"seconds": 1, "milliseconds": 0.001, "minutes": 60, "hours": 3600, "days": 86400}
UNITS = (*SECONDS_IN, "m:ss", "h:mm", "h:mm:ss")
SHARE_UNITS = ("percent", "share", "calls")
DATE_ORDERS = ("day first", "month first", "year first")
DAYS_IN = {"day": 1, "week": 7, "fortnight": 14, "four weeks": 28}
MONTHS_IN = {"month": 1, "quarter": 3, "half-year": 6, "year": 12}
ANSWERED, ABANDONED, CUT_OFF, NOT_OFFERED = OUTCOMES = (
    "answered",
    "abandoned",
    "ended by the system",
    "not offered",
)


class Answers(TypedDict, total=False):
    """The keyword arguments of the readers. Each overrides what would be detected."""

    sheet: str
    encoding: str
    columns: Mapping[str, str | None]  # role → header, or None to leave the role unfilled
    units: Mapping[str, str]  # role → one of UNITS, or of SHARE_UNITS
    totals: Mapping[str, bool]  # role → whether its durations are sums over an interval's calls
    decimal: str  # "." or ","
    date_order: str  # one of DATE_ORDERS
    date: datetime.date  # for a file without dates
    year: int  # for dates without a year
    time_zone: str  # the clock on which to show times that carry an offset
    interval: float  # seconds
    period: str  # what each row of totals covers: one of DAYS_IN or of MONTHS_IN
    repeats: str  # "add" or "first", for rows of the same interval and queue
    outcomes: Mapping[str, str]  # a word of the log → one of OUTCOMES
    offered: Mapping[str, bool]  # a direction or a channel → whether its rows are offered calls


class Question(Refusal):
    r"""A file can be read in several ways, and only its owner knows which is right.

    Args:
        text: The question, in a planner's words.
        key: The reader's keyword that settles it.
        options: Each answer as it is shown, and the value to give back for it.
        item: The entry in question, where that keyword takes a mapping.

    Attributes:
        shape: As in `Reading`, or "" if the file's headers are not known yet.

    Example:
        >>> from solver import Question, read_intervals
        >>> report = b"Start,Calls\n03/04/2026 09:00,120\n03/04/2026 09:30,150"
        >>> try:
        ...     read_intervals(report)
        ... except Question as question:
        ...     print(list(question.options))
        ...     answers = question.answered("Day first (3 April 2026)", {})
        ['Day first (3 April 2026)', 'Month first (4 March 2026)']
        >>> answers
        {'date_order': 'day first'}
        >>> read_intervals(report, **answers).totals.calls
        270.0
    """

    shape = ""

    def __init__(
        self, text: str, key: str, options: Mapping[str, Any], item: str | None = None
    ) -> None:
        super().__init__(text, key, dict(options), item)
        self.text, self.key, self.options, self.item = text, key, dict(options), item

    def __str__(self) -> str:
        choices = [v if self.item is None else {self.item: v} for v in self.options.values()]
        return f"{self.text} Answer with {' or '.join(f'{self.key}={c!r}' for c in choices)}."

    def answered(self, option: str, answers: Mapping[str, Any]) -> dict[str, Any]:
        """The keywords for the next attempt: the earlier `answers`, and the chosen option."""
        value = self.options[option]
        if self.item is not None:
            value = {**(answers.get(self.key) or {}), self.item: value}
        return {**answers, self.key: value}


class BadColumns(Refusal):
    r"""No layout fits the headers, or a column does not hold what its role needs.

    Args:
        text: What is wrong, in a planner's words.
        headers: The file's headers, to pick from.
        roles: Every role that a column can play, with its name for planners.
        columns: The header of each role that was filled.

    Attributes:
        shape: As in `Reading`.
        preview: As in `Reading`.

    Example:
        >>> from solver import BadColumns, read_intervals
        >>> report = b"Time,Puhelut\n09:00,120\n09:30,150"
        >>> try:
        ...     read_intervals(report)
        ... except BadColumns as error:
        ...     print(error.headers, error.columns)
        ('Time', 'Puhelut') {'start': 'Time'}
        >>> read_intervals(report, columns={"calls": "Puhelut"}).totals.calls
        270.0
    """

    shape = ""
    preview: pd.DataFrame | None = None

    def __init__(
        self, text: str, headers: tuple[str, ...], roles: dict[str, str], columns: dict[str, str]
    ) -> None:
        super().__init__(text, headers, roles, columns)
        self.text, self.headers, self.roles, self.columns = text, headers, roles, columns

    def __str__(self) -> str:
        return self.text


def check_answers(answers: Mapping[str, Any], roles: Collection[str]) -> Answers:
    """The answers that are not None, or an error about the first that makes no sense."""
    if unknown := answers.keys() - Answers.__annotations__.keys():
        raise TypeError(f"Unexpected keyword argument {min(unknown)!r}.")
    given: Any = {key: value for key, value in answers.items() if value is not None}
    choices = {
        "decimal": (".", ","),
        "date_order": DATE_ORDERS,
        "period": (*DAYS_IN, *MONTHS_IN),
        "repeats": ("add", "first"),
    }
    for key in choices.keys() & given.keys():
        _one_of(key, [given[key]], choices[key])
    _one_of(
        "role", [r for key in ("columns", "units", "totals") for r in given.get(key, ())], roles
    )
    _one_of("unit", given.get("units", {}).values(), UNITS + SHARE_UNITS)
    _one_of("outcome", given.get("outcomes", {}).values(), OUTCOMES)
    if "interval" in given:
        checks.number("interval in seconds", given["interval"], 1, 86400)
    if "year" in given:
        given["year"] = checks.whole("year", given["year"], 1970, 2100)
    if "date" in given and not isinstance(given["date"], datetime.date):
        raise Refusal("The date must be a datetime.date.")
    if "time_zone" in given:
        _check_zone(given["time_zone"])
    return given


def _one_of(what: str, values: Collection[Any], allowed: Collection[str]) -> None:
    for value in values:
        if value not in allowed:
            raise Refusal(f"Unknown {what} {value!r}: use {', '.join(map(repr, allowed))}.")


def _check_zone(name: str) -> None:
    try:
        zoneinfo.ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        raise Refusal(f"Unknown time zone {name!r}: use a name like Europe/Paris.") from None
