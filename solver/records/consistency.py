"""Whether columns agree: a mean with a total and a count, and a wait with two timestamps."""

import numpy as np

from ..model.checks import Array
from .durations import HANDLING, as_written
from .languages import squeezed, words
from .layouts import CALL_HEADERS
from .quantities import read_counts, read_handled
from .questions import SECONDS_IN, Question
from .table import FileTable
from .wording import AVERAGE, TOTAL, parse_header

COUNT_OR_TIME = words("count_or_time")
SCALES = {unit: SECONDS_IN[unit] for unit in ("seconds", "milliseconds", "minutes")}


def drop_counts(table: FileTable, calls: Array) -> None:
    """A bare "Handle", "Talk" or "Hold" may count the calls that had such a step."""
    for role in ("handle_time", "talk_time", "hold_time", "wrap_time"):
        header = table.columns.get(role, "")
        if (
            squeezed(header) in COUNT_OR_TIME
            and not table.chose(role)
            and _counts(table, role, calls)
        ):
            table.drop(role)
            table.notes.append(f"“{header}” looks like a count of calls, and not like a time.")
            if role == "handle_time":
                table.drop("handled")
                table.columns["handled"] = header


def _counts(table: FileTable, role: str, calls: Array) -> bool:
    values = as_written(table, role)
    some = table.kept & (values > 0) & (calls >= 0)
    values, calls = values[some], calls[some]
    table.used.pop(role)
    if not _most((values % 1 == 0) & (values <= calls * 1.1 + 2)):
        return False
    if role in ("hold_time", "wrap_time"):  # Only some calls are held.
        return parse_header(table.columns.get("talk_time", "")).says(AVERAGE)
    return _most(values >= calls * 0.6 - 2) and bool(np.ptp(values) > 0 or np.ptp(calls) == 0)


def check_handle_time(table: FileTable, calls: Array) -> None:
    """Ask about a mean handle time that its total and its count contradict."""
    whole = table.has("handle_time", "total_handle_time", "handled") and not table.doubts
    if whole and not table.chose("handle_time"):
        header, means = table.columns["handle_time"], as_written(table, "handle_time")
        some = table.kept & (means > 0)
        total = table.columns["total_handle_time"]
        ratios = as_written(table, "total_handle_time") / _handled(table, calls)
        ratios = (ratios / np.where(some, means, np.nan))[some & (ratios > 0)]
        factors = (1, 1e3, 1e-3, 60, 1 / 60, 3600, 86400)  # The two may differ in their units.
        if len(ratios) and not any(0.75 < np.median(ratios) * f < 1.33 for f in factors):
            quotient = f"“{total}” divided by “{table.columns['handled']}”"
            text = f"“{header}” does not agree with {quotient}. Which is the handle time?"
            raise Question(text, "columns", {header: header, quotient: None}, "handle_time")


def divisor(table: FileTable, calls: Array, role: str) -> Array | float:
    """The calls over which each of the role's durations is summed, or 1 if they are means."""
    if not _is_total(table, calls, role):
        return _calls_for_each_held(table, calls) if role == "hold_time" else 1
    counts = _handled(table, calls)
    over = table.columns["handled" if table.has("handled") else "calls"]
    table.notes.append(f"“{table.columns[role]}” is a total, and was divided by “{over}”.")
    return counts


def _calls_for_each_held(table: FileTable, calls: Array) -> Array | float:
    """Beside a count of the calls that were held, a mean hold is most likely over those."""
    if not table.has("held"):
        return 1
    text = f"“{table.columns['hold_time']}” was taken as a mean over “{table.columns['held']}”."
    table.notes.append(text)
    table.guess(f"{text} If it is over all calls, set that column to “Not used”.", "held")
    held = read_counts(table, "held")
    return _handled(table, calls) / np.where(held > 0, held, np.nan)


def _handled(table: FileTable, calls: Array) -> Array:
    counts = read_handled(table) if table.has("handled") else calls
    return np.where(counts >= 1e-6, counts, np.nan)


def _is_total(table: FileTable, calls: Array, role: str) -> bool:
    given, header = table.answers.get("totals", {}), parse_header(table.columns[role])
    if role in given or role == "total_handle_time":
        return given.get(role, True)
    if header.says(AVERAGE) or header.says(TOTAL) or table.layout.sums:
        return not header.says(AVERAGE)
    if role in ("hold_time", "wrap_time"):
        return _is_total(table, calls, "talk_time")
    if role != "asa" and _grows_with_calls(table, calls, role):
        text = f"“{table.columns[role]}” grows with the number of calls. What does it hold?"
        options = {"The total for the interval": True, "The mean for one call": False}
        raise Question(text, "totals", options, role)
    return False


def _grows_with_calls(table: FileTable, calls: Array, role: str) -> bool:
    """Whether the column is believable as a total, and steadier or likelier so than as a mean."""
    scale = SECONDS_IN.get(table.stated_units.get(table.columns[role], ""), 1)
    values = as_written(table, role) * scale
    some = table.kept & (values > 0) & (calls >= 1)
    if not some.any() or not HANDLING.shortest <= np.median(values[some] / calls[some]) <= 3600:
        return False
    whole, each = np.log(values[some]), np.log(values[some] / calls[some])
    too_long = np.median(values[some]) > HANDLING.longest
    return bool(too_long or (some.sum() >= 3 and whole.std() > 1.2 * each.std() + 0.01))


def check_wait(table: FileTable, elapsed: Array) -> None:
    """Compare the waits with the time `elapsed` until the answer, which may show their unit."""
    if not (elapsed > 0).any():
        return
    header, waits = table.columns["wait"], as_written(table, "wait")
    some = np.flatnonzero(table.kept & (elapsed > 0) & (waits >= 0))
    some = some[:: len(some) // 10_000 + 1]
    waits, elapsed = waits[some], elapsed[some]
    stated = table.answers.get("units", {}).get("wait") or table.stated_units.get(header)
    scales = {stated: SECONDS_IN.get(stated, 1)} if stated else SCALES
    slack = 2 if (elapsed % 60).any() else 60  # Some logs give times to the minute.
    for unit, scale in scales.items():
        if not len(some) or _most(np.abs(waits * scale - elapsed) <= slack + elapsed / 20):
            if len(some) and slack == 2:
                table.stated_units[header] = unit
            return
    if table.chose("wait"):
        return
    answer = table.columns["answer_time"]
    scale = next(iter(scales.values()))
    plain = parse_header(header).resembles(CALL_HEADERS["wait"][:1]) or not table.layout.loose
    if plain and _most(waits * scale <= elapsed + slack):
        table.notes.append(
            f"“{header}” is shorter than the time until “{answer}”, and was taken as the wait. The "
            "rest may be a voice menu or ringing."
        )
    elif "wait" not in table.answers.get("units", {}):
        until = f"The time from the arrival until “{answer}”"
        text = f"“{header}” does not agree with the time until “{answer}”. Which is the wait?"
        raise Question(text, "columns", {header: header, until: None}, "wait")


def _most(flags: np.ndarray) -> bool:
    return len(flags) > 0 and bool(flags.mean() >= 0.75)
