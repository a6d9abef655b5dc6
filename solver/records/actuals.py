"""The service that a report says was given: service level, abandonment and ASA."""

import re
from collections.abc import Callable

import numpy as np

from ..model.checks import Array
from .consistency import divisor
from .durations import WAITING, as_written, read_durations
from .grid import Mask
from .languages import folded, phrases
from .quantities import check_amounts, read_handled, read_numbers
from .questions import SECONDS_IN, BadColumns, Question
from .table import FileTable
from .wording import FORECAST, UNIT_OF, parse_header

COUNTS = ("answered_in_time", "abandoned")
FORMS = {"Percentages": "percent", "Shares of 1": "share", "Numbers of calls": "calls"}
_WITHIN = folded("|".join(phrases("words", "within")))
_UNITS = "|".join(word for word, unit in UNIT_OF.items() if unit in ("seconds", "minutes"))
# "60 seconds", "80/20" and "within 20". A bare "Service level 80" may as well name a target.
THRESHOLDS = (
    rf"(?<![\d.,:])(?P<number>\d{{1,3}})[- ]?(?P<unit>{_UNITS})\b",
    r"(?<![\d/])[5-9]\d ?%? ?/ ?(?P<number>\d{1,3})(?P<unit>)(?![\d/])",
    rf"(?:\b(?:{_WITHIN})|<=?|≤) ?(?P<number>\d{{1,3}})(?P<unit>)\b(?! ?[%:h])",
)


def read_actuals(table: FileTable, calls: Array) -> dict[str, Array]:
    """The `actual_` columns that the file has, and `abandoned` as a count."""
    if table.has("calls") and parse_header(table.columns["calls"]).says(FORECAST):
        return {}  # The figures beside a forecast are predictions.
    found: dict[str, Array] = {}
    some = np.where(calls > 0, calls, np.nan)

    def level(role: str) -> dict[str, Array]:
        values, form = _amounts(table, role, calls)
        return {"actual_service_level": _as_shares(table, role, values, form, some)}

    def abandonment(role: str) -> dict[str, Array]:
        values, form = _amounts(table, role, calls, found.get("actual_service_level"))
        shares = _as_shares(table, role, values, form, some)
        counts = values if form == "calls" else shares * calls
        return {"actual_abandonment": shares, "abandoned": counts}

    def asa(role: str) -> dict[str, Array]:
        return {"actual_asa": read_durations(table, role, WAITING, per=divisor(table, calls, role))}

    # A report's own service level follows its own definition. A count is not rounded.
    found |= _first(table, ("service_level", "answered_in_time"), level)
    found |= _first(table, ("abandoned", "abandonment"), abandonment)
    return found | _first(table, ("asa",), asa)


def service_level_terms(table: FileTable) -> dict[str, float | str]:
    """`actual_within` and `actual_definition`, as far as the header and the layout give them."""
    role = "service_level" if "service_level" in table.used else "answered_in_time"
    header, terms = table.used[role], dict[str, float | str]()
    if within := _threshold(header):
        terms["actual_within"] = within
        table.notes.append(f"Going by its header, “{header}” has a threshold of {within:g} s.")
    if role == "service_level" and table.layout.definition:
        terms["actual_definition"] = table.layout.definition
        table.notes.append(f"In this export, “{header}” counts a hang-up in time as met.")
    elif role == "answered_in_time" and not parse_header(header).share:
        terms["actual_definition"] = "offered"
        table.notes.append(f"“{header}” gives the service level as a share of all calls offered.")
    return terms


def _threshold(header: str) -> float | None:
    text = folded(re.sub(r"(?<=[a-z])(?=[A-Z])|_", " ", header))
    for pattern in THRESHOLDS:
        if found := re.search(pattern, text):
            return float(found["number"]) * SECONDS_IN[UNIT_OF.get(found["unit"], "seconds")]
    return None


def _first(
    table: FileTable, roles: tuple[str, ...], read: Callable[[str], dict[str, Array]]
) -> dict[str, Array]:
    """What the first of the roles gives. No plan needs them, so a doubt only makes a note."""
    for role in sorted(filter(table.has, roles), key=lambda role: not table.chose(role)):
        needed = role in table.used or table.chose(role)
        try:
            return read(role)
        except (Question, BadColumns) as doubt:
            if needed:
                raise
            label = table.kind.roles[role].label
            table.notes.append(f"“{label}” was left out until its column is chosen. {doubt.text}")
            table.guess(f"“{label}” was left out, because its column is in doubt.", role)
            table.drop(role)
    return {}


def _amounts(
    table: FileTable, role: str, calls: Array, levels: Array | None = None
) -> tuple[Array, str]:
    """A column's numbers, and whether they are in "percent", a "share" or "calls"."""
    values, found = read_numbers(table, role, table.cells(role))
    check_amounts(table, role, values, found.empty, "a number")
    if table.layout.empty_is_zero and role in COUNTS:
        values[found.empty] = 0
    elif role == "abandoned" and found.empty.any() and table.has("handled"):
        values[found.empty & (read_handled(table) >= calls)] = 0
    if (given := table.answers.get("units", {}).get(role)) in FORMS.values():
        return values, str(given)
    if (found.lookup("unit", lambda unit: unit == "%") == 1).any():
        return values, "percent"
    some = table.kept & (values > 0) & (calls > 0)
    levels = np.full(len(calls), np.nan) if levels is None else levels
    if role == "abandoned" and _is_percent_unanswered(table, values, calls, some):
        text = (
            f"“{table.columns[role]}” was read as percentages, since that is what "
            f"“{table.columns['handled']}” leaves of the calls."
        )
        table.assume(text, "units", "percent", role)
        return values, "percent"
    if form := _form(table, role, values[some], calls[some], levels[some]):
        return values, form
    text = f"“{table.columns[role]}” has values such as {values[some][0]:.4g}. What are they?"
    raise Question(text, "units", FORMS, role)


def _is_percent_unanswered(table: FileTable, values: Array, calls: Array, some: Mask) -> bool:
    """Whole percentages without their sign look like counts, but the calls handled tell."""
    if not table.has("calls", "handled") or some.sum() < 3:
        return False
    was_used = "handled" in table.used
    unanswered = (calls - as_written(table, "handled"))[some]
    if not was_used:
        table.used.pop("handled")
    as_percent = np.abs(values[some] - 100 * unanswered / calls[some]) <= 1
    as_count = np.abs(values[some] - unanswered) <= 1
    return bool(as_percent.mean() > 0.9 and as_count.mean() < 0.6)


def _form(table: FileTable, role: str, values: Array, calls: Array, levels: Array) -> str | None:
    """What these amounts above 0 are, or None if that is in doubt."""
    countable = not (values % 1).any() or (calls % 1).any()
    if not len(values) or (role in COUNTS and countable):
        return "calls" if role in COUNTS else "share"
    header = parse_header(table.columns[role])
    if values.max() > 1.5:
        if role not in COUNTS and np.mean(values > 100) < 0.1:
            return "percent"
        return "calls" if countable and not header.share and (values <= calls).all() else None
    if role in ("service_level", "answered_in_time"):
        return "share"
    # 0.5 may be half of the calls or half a percent. But some whole call must have abandoned, and
    # no call is both abandoned and answered in time.
    if np.mean(values / 100 * calls < 0.5) > 0.25:
        return "share"
    if np.mean(values + levels > 1.05) > 0.25:
        return "percent"
    return None if "%" in table.columns[role] or np.median(values) > 0.25 else "share"


def _as_shares(table: FileTable, role: str, values: Array, form: str, calls: Array) -> Array:
    if form == "calls":
        shares = values / calls
    elif form == "percent":
        shares = values / 100
    else:
        shares = values
    if form == "calls" and role != "abandoned":
        table.notes.append(f"“{table.columns[role]}” was divided by the calls offered.")
    over = shares > 1 + 1e-9
    table.note(
        over, f"“{table.columns[role]}” is more than all the calls, and was taken as missing"
    )
    return np.where(over, np.nan, shares)
