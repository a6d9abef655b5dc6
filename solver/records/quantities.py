"""Numbers in any country's spelling, and what 1,250 means in this file."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ..model.checks import Array
from .grid import Cells, Mask, mask
from .patterns import Matches, compiled, match, plain
from .questions import Question
from .table import FileTable
from .wording import AVERAGE, parse_header

LARGEST = 1e12
_SUFFIX = r"(?: ?(?P<unit>[a-z]+|%)\.?)?"
_EXPONENT = r"(?:e[-+]?\d{1,3})?"
# Each form is named after its decimal mark. Groups of two digits are India's.
NUMBERS = compiled(
    *(
        rf"(?P<sign>[-+])?{form}{_SUFFIX}"
        for form in (
            rf"(?P<whole>\d+){_EXPONENT}",
            r"\d{1,3}(?P<open>[.,])\d{3}",
            rf"(?P<point>\d*\.\d+|\d+\.){_EXPONENT}",
            rf"(?P<comma>\d*,\d+){_EXPONENT}",
            r"(?P<point>\d{1,3}(?:,\d{2,3})*,\d{3}(?:\.\d+)?|\d{1,3}(?:[ '’]\d{3})+\.\d+)",
            r"(?P<comma>\d{1,3}(?:\.\d{3})+(?:,\d+)?|\d{1,3}(?:[ '’]\d{3})+,\d+)",
            r"(?P<grouped>\d{1,3}(?:[ '’]\d{3})+)",
        )
    )
)
COUNT_WORDS = ("call", "calls", "contact", "contacts", "agent", "agents", "fte")


def read_counts(table: FileTable, role: str, wanted: Mask | bool = True) -> Array:
    """A column of amounts, with NaN where it is empty."""
    cells = table.cells(role, wanted)
    values, found = read_numbers(table, role, cells)
    values[found.lookup("unit", lambda word: word not in COUNT_WORDS) == 1] = np.nan
    check_amounts(table, role, values, found.empty, "a number")
    if table.layout.empty_is_zero and role != "rostered":
        values[found.empty] = 0
    return values


def read_offered(table: FileTable) -> Array:
    """The calls offered: from their own column, or as the sum of their outcomes."""
    roles = ["calls"] if table.has("calls") else ["handled", "abandoned"]
    if len(roles) > 1:
        roles += ["callbacks"] if table.has("callbacks") else []
        parts = " plus ".join(f"“{table.columns[role]}”" for role in roles)
        table.notes.append(f"The calls offered are {parts}.")
    if table.layout.empty_is_zero:
        table.note(table.empty(roles[0]), "Taken as no calls, since this export leaves a 0 empty")
    counts = {role: read_counts(table, role) for role in roles}
    if "callbacks" in counts:
        counts["callbacks"] = np.nan_to_num(counts["callbacks"])
    calls = np.sum(list(counts.values()), axis=0)
    if table.has("calls", "flowed_out"):
        offered, flowed_out = table.columns["calls"], table.columns["flowed_out"]
        table.notes.append(
            f"“{flowed_out}” are other queues' work, and were taken off “{offered}”."
        )
        calls = np.maximum(calls - np.nan_to_num(read_counts(table, "flowed_out")), 0)
    return calls


def read_handled(table: FileTable) -> Array:
    """The calls handled. Beside the calls offered they only weigh means, so one may be missing."""
    if not table.has("calls"):
        return read_counts(table, "handled")
    negative = read_numbers(table, "handled", table.cells("handled"))[0] < 0
    table.note(
        negative, f"A negative count under “{table.columns['handled']}” was taken as missing"
    )
    return np.where(negative, np.nan, read_counts(table, "handled", ~negative))


def check_amounts(table: FileTable, role: str, values: Array, empty: Mask, what: str) -> None:
    """Fault the `values` that are unreadable, negative or absurd, and blank the rows left out."""
    table.fault(np.isnan(values) & ~empty, role, f"is not {what}")
    table.fault(values < 0, role, "is negative")
    table.fault(values > LARGEST, role, "is too large to be true")
    values[~table.kept] = np.nan


def read_numbers(table: FileTable, role: str, cells: Cells) -> tuple[Array, Matches]:
    """The numbers among `cells`, without regard to a unit after them, and NaN for the rest."""
    cells = plain(cells)
    found = match(cells, NUMBERS)
    values = np.full(len(cells), np.nan)
    if not found.matched.any():
        return values, found
    point, comma, open_ = _marks(cells, found)
    if (given := table.answers.get("decimal")) or open_.any():
        decimal = given or _decimal_mark(table, role, cells, found)
        point, comma = (point | open_, comma) if decimal == "." else (point, comma | open_)
    texts = cells.filter(found.matched) if not found.complete else cells
    if found.has("unit").any():
        texts = pc.replace_substring_regex(texts, r" ?([a-zA-Z]+|%)\.?$", "")
    if comma.any():
        swapped = pc.replace_substring(pc.replace_substring(texts, ".", ""), ",", ".")
        texts = pc.if_else(comma[found.matched], swapped, texts)
    if any(hit and not set(hit.string).isdisjoint(" ,'’+") for hit in found.found):
        texts = pc.replace_substring_regex(texts, r"[ ,'’]|^\+", "")
    values[found.matched] = texts.cast(pa.float64()).to_numpy()
    return values, found


def _marks(cells: Cells, found: Matches) -> tuple[Mask, Mask, Mask]:
    """The cells with a decimal point, those with a decimal comma, and those that leave it open."""
    point, comma, open_ = found.has("point"), found.has("comma"), found.has("open")
    if open_.any():
        small = open_ & mask(pc.match_substring_regex(cells, r"^[-+]?0"))
        with_point = found.lookup("open", lambda mark: mark == ".") == 1
        return point | (small & with_point), comma | (small & ~with_point), open_ & ~small
    return point, comma, open_


def _decimal_marks_in(cells: Cells, found: Matches) -> set[str]:
    point, comma, _ = _marks(cells, found)
    return {mark for mark, seen in ((".", point), (",", comma)) if seen.any()}


def _decimal_marks_elsewhere(table: FileTable) -> set[str]:
    if not table.grid.separator:
        return set()  # A workbook's real numbers say nothing about those typed as text.
    amounts = ("number", "duration", "length")
    others = {h for role, h in table.columns.items() if table.kind.roles[role].kind not in amounts}
    samples = (plain(table.sample(header)) for header in table.headers if header not in others)
    return set().union(*(_decimal_marks_in(cells, match(cells, NUMBERS)) for cells in samples))


def _decimal_mark(table: FileTable, role: str, cells: Cells, found: Matches) -> str:
    """The decimal mark of a column in which some numbers look like 1,250 or 1.250."""
    open_ = _marks(cells, found)[2]
    doubtful = cells.filter(open_)
    example = doubtful[0].as_py()
    mark, other = (".", ",") if "." in example[:5] else (",", ".")
    alike = mask(pc.match_substring(doubtful, mark)).all()
    if alike and len(own := _decimal_marks_in(cells, found)) == 1 and table.grid.separator:
        return own.pop()
    whole = found.lookup("whole", len)
    among_whole = bool((whole <= 3).any() and not (whole > 3).any())
    shown = _decimal_marks_in(cells, found) | _decimal_marks_elsewhere(table)
    # What writes 980 without decimals would not write 1.25 as 1.250.
    padded = among_whole and mask(pc.ends_with(doubtful, "0")).any()
    if alike and (shown == {other} or (shown == {mark} and not padded)):
        return shown.pop()
    if alike and among_whole and not shown:
        table.note(open_, f"Among whole numbers, “{mark}” was read as a thousands separator")
        return other
    if alike and not shown and _cannot_be_thousands(table, role):
        table.notes.append(f"In “{table.columns[role]}”, “{mark}” was read as a decimal mark.")
        return mark
    raise Question(
        f"Row {table.numbers[open_][0]}, column “{table.columns[role]}”: what is {example}?",
        "decimal",
        {f"{example.replace(mark, '')} (thousands)": other, f"{example} (with decimals)": mark},
    )


def _cannot_be_thousands(table: FileTable, role: str) -> bool:
    """Percentages, and means in seconds. Where commas divide cells, points divide no thousands."""
    header = parse_header(table.columns[role])
    unit = header.unit or table.layout.units.get(role)
    pointed = table.grid.separator == "," and table.grid.quoting == "none"
    mean = table.kind.roles[role].kind == "duration" and header.says(AVERAGE)
    return header.share or role == "service_level" or (mean and (unit == "seconds" or pointed))
