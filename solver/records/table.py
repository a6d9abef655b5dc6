"""A file's rows with the roles of its columns, and the record of what was done to them."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from copy import deepcopy
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
import pyarrow.compute as pc

from ..errors import Refusal
from .grid import Cells, Grid, Ints, Mask, mask
from .layouts import FileKind, Layout
from .masking import masked
from .patterns import match, plain
from .questions import Answers, BadColumns, Question
from .shapes import dated_twins, shape_of

PREVIEW_ROWS = 5


@dataclass(frozen=True)
class Totals:
    r"""A file's sums, which a planner can check against their own report.

    Args:
        calls: The calls offered.
        abandoned: The number that abandoned, or None if the file does not say.
        handle_time: The mean over the answered calls in seconds, or None if the file does not say.
        days: The number of calendar days that the rows cover.

    Example:
        >>> from solver import read_intervals
        >>> read_intervals(b"Time,Calls,AHT\n09:00,100,200\n09:30,300,240").totals
        Totals(calls=400.0, abandoned=None, handle_time=230.0, days=1)
    """

    calls: float
    abandoned: float | None
    handle_time: float | None
    days: int


@dataclass(frozen=True, eq=False)
class Reading:
    r"""A file as a table, and how it was understood.

    Args:
        table: The rows, with durations in seconds. Each reader lists its columns.
        notes: What was skipped, repaired or assumed, in sentences.
        totals: The sums to check against the file's source.
        layout: The name of the layout that was recognised, such as "Avaya CMS".
        headers: All the file's headers.
        roles: Every role that a column can play, with its name for planners.
        columns: The header of the column that was used for each role.
        unused: The headers of the other columns that hold something.
        units: The unit in which the file gave each role's durations.
        date_order: One of `DATE_ORDERS`, or None if no date depends on it.
        dated: False if the file has no dates, so that those in the table are made up.
        zoned: Whether the times are in UTC or have an offset, so that `time_zone` moves them.
        sheet: The name of the sheet that was read, or None for delimited text.
        sheets: The names of all the workbook's sheets.
        guesses: A sentence for each thing that neither a vendor's layout, the file itself nor an
            answer confirms. Empty for a confirmed reading.
        preview: Up to five of the file's rows as text, under `headers`, without callers' numbers.
        shape: A fingerprint of the headers, which next week's file from the same export shares.
        settled: What `confirmed_answers` gives a copy of.

    Example:
        >>> from solver import read_intervals
        >>> reading = read_intervals(b"Time,Offered,AHT (min)\n09:00,120,4\n09:30,150,5")
        >>> reading.columns
        {'start': 'Time', 'calls': 'Offered', 'handle_time': 'AHT (min)'}
        >>> reading.units, reading.dated
        ({'handle_time': 'minutes'}, False)
    """

    table: pd.DataFrame
    notes: list[str]
    totals: Totals
    layout: str
    headers: tuple[str, ...]
    roles: dict[str, str]
    columns: dict[str, str]
    unused: tuple[str, ...]
    units: dict[str, str]
    date_order: str | None
    dated: bool
    zoned: bool
    sheet: str | None
    sheets: tuple[str, ...]
    guesses: tuple[str, ...] = ()
    preview: pd.DataFrame | None = None
    shape: str = ""
    settled: dict[str, Any] = field(default_factory=dict, repr=False)

    def confirmed_answers(self) -> dict[str, Any]:
        r"""The keywords that read a file of this `shape` this way, with no question and no guess.

        They are the answers that were given and those that accept each guess, as plain values that
        JSON can hold. `date` and `year` belong to one file, and are left out.

        Example:
            >>> from solver import read_intervals
            >>> report = b"Time,Calls (Leeds)\n09:00,120\n09:30,150"
            >>> reading = read_intervals(report)
            >>> reading.guesses
            ('“Calls (Leeds)” was taken as “Calls offered”.',)
            >>> read_intervals(report, **reading.confirmed_answers()).guesses
            ()
        """
        return deepcopy(self.settled)


@dataclass(kw_only=True)
class FileTable:
    """A file while it is being read.

    Arrays of values stay aligned with `rows` throughout; `kept` marks those still in use.
    """

    grid: Grid
    rows: Ints  # The rows of `grid` below the header.
    kept: Mask
    headers: tuple[str, ...]
    columns: dict[str, str]  # The header of each role that is filled.
    kind: FileKind
    layout: Layout
    answers: Answers
    notes: list[str]
    title: list[list[str]] = field(default_factory=list)  # The rows above the header.
    stated_units: dict[str, str] = field(default_factory=dict)  # By header.
    doubts: dict[str, Refusal] = field(default_factory=dict)  # Raised if the role is used.
    used: dict[str, str] = field(default_factory=dict)  # Those of `columns` that were read.
    seen: set[str] = field(default_factory=set)  # Headers that were read, though they have no role.
    passed_over: list[str] = field(default_factory=list)  # Columns that are not in `grid`.
    origins: Ints | None = None  # The file's row for each of `rows`, if `grid` was rearranged.
    units: dict[str, str] = field(default_factory=dict)
    date_order: str | None = None
    dated: bool = True
    zoned: bool = False
    unpivoted_from: "FileTable | None" = None
    guesses: list[str] = field(default_factory=list)
    guessed_roles: set[str] = field(default_factory=set)
    assumed: dict[str, Any] = field(default_factory=dict)  # The answers that accept other guesses.

    @property
    def shape(self) -> str:
        """The fingerprint of the file's own headers."""
        own = self.unpivoted_from or self
        first_row = own.grid.rest(own.rows[:1])[0].to_pylist()
        return shape_of(own.headers, first_row, own.grid.sheets)

    @property
    def numbers(self) -> Ints:
        """The rows as the file's owner counts them."""
        return (self.rows if self.origins is None else self.origins) + 1

    def has(self, *roles: str) -> bool:
        """Whether all these roles are filled."""
        return all(role in self.columns for role in roles)

    def cells(self, role: str, wanted: Mask | bool = True) -> Cells:
        """The role's column, empty in the rows that are left out or not `wanted`."""
        if role in self.doubts:
            raise self.doubts[role]
        header = self.used[role] = self.columns[role]
        return self.grid.column(self.headers.index(header), self.rows, self.kept & wanted)

    def empty(self, role: str) -> Mask:
        """The rows that have nothing in the role's column, or only a dash or the like."""
        cells = self.cells(role)
        empty = mask(pc.equal(cells, ""))
        short = np.flatnonzero(~empty & (pc.binary_length(cells).to_numpy() < 8))
        empty[short] = match(cells.take(short), []).empty
        return empty

    def chose(self, role: str) -> bool:
        """Whether the user chose the role's column, or chose to have none."""
        return role in self.answers.get("columns", {})

    def drop(self, role: str) -> None:
        """Go on as if no column played the role."""
        for each in (self.columns, self.doubts, self.used, self.units):
            each.pop(role, None)

    def sample(self, header: str) -> Cells:
        """A column's cells in up to a thousand rows from all over the table."""
        step = len(self.rows) // 1000 + 1
        return self.grid.column(self.headers.index(header), self.rows[::step][self.kept[::step]])

    def values(self, header: str) -> Cells:
        """The cells of the sample that hold something."""
        cells = plain(self.sample(header))
        return cells.filter(~match(cells, []).empty)

    def unread(self) -> list[str]:
        """The headers of the columns that were not read, and that hold something."""
        others = (h for h in self.headers if h not in self.seen and h not in self.used.values())
        return [header for header in others if len(self.values(header))]

    def spare(self) -> list[str]:
        """Those of the unread columns that have no role either."""
        return [header for header in self.unread() if header not in self.columns.values()]

    def guess(self, text: str, *roles: str) -> None:
        """Mark the reading as a guess, unless the user chose for all the `roles` in doubt."""
        if not all(map(self.chose, roles)):
            self.guesses.append(text)
            self.guessed_roles.update(roles)

    def assume(self, text: str, key: str, value: Any, item: str | None = None) -> None:
        """Mark the reading as a guess that an answer, as `Question` describes one, would accept."""
        self.guesses.append(text)
        self.assumed[key] = value if item is None else self.assumed.get(key, {}) | {item: value}

    def note(self, which: Mask, what: str) -> None:
        """Note `what` about some rows, if there are any, with their numbers."""
        if (which := which & self.kept).any():
            self.notes.append(f"{what}: {listed(self.numbers[which])}.")

    def leave_out(self, which: Mask, why: str) -> None:
        """Go on without some rows, and note which and why."""
        self.note(which, f"Left out {why}")
        self.kept = self.kept & ~which

    def fault(self, which: Mask, role: str | None, cause: str) -> None:
        """Stop at the first of some damaged rows or, in a long log, go on without them."""
        which = which & self.kept
        if not which.any():
            return
        column = f", column “{self.columns[role]}”" if role else ""
        if self.kind.is_log and which.sum() <= self.kept.sum() / 2:
            # Never the cell itself: in a damaged line it may be a caller's number.
            subject = f"the cell under “{self.columns[role]}”" if role else "the row"
            self.leave_out(which, f"as damaged, because {subject} {cause}")
            return
        row, numbers = self.rows[which][:1], pd.unique(self.numbers[which])
        subject = "this row"
        if role:
            text = self.grid.column(self.headers.index(self.columns[role]), row)[0].as_py()
            text = masked(text) if self.kind.is_log else text
            subject = f"“{text[:40]}”" if text else "the empty cell"
        others = f" The same goes for {listed(numbers[1:])}." if len(numbers) > 1 else ""
        raise self.refusal(f"Row {numbers[0]}{column}: {subject} {cause}.{others}")

    def refusal(self, text: str) -> BadColumns:
        """An error with which the user can choose other columns."""
        error = BadColumns(text, self.headers, self.kind.labels, self.columns)
        error.shape, error.preview = self.shape, self.preview()
        return error

    @contextmanager
    def named_in_questions(self) -> Iterator[None]:
        """Give the table's shape to any question that is raised meanwhile."""
        try:
            yield
        except Question as question:
            question.shape = self.shape
            raise

    def preview(self, shown: Sequence[str] = ()) -> pd.DataFrame:
        """The first rows in use, with long numbers masked except under the headers `shown`."""
        rows = (self.rows[self.kept] if self.kept.any() else self.rows)[:PREVIEW_ROWS]
        columns = []
        for at, header in enumerate(self.headers):
            texts = [text[:120] for text in self.grid.column(at, rows).to_pylist()]
            columns.append(texts if header in shown else list(map(masked, texts)))
        frame = pd.DataFrame(zip(*columns, strict=True), columns=list(self.headers), dtype="str")
        if self.unpivoted_from is not None:
            own = self.unpivoted_from.preview()
            frame[own.columns] = own.reindex(frame.index, fill_value="")
        return frame

    def reading(self, frame: pd.DataFrame, totals: Totals) -> Reading:
        """The result, with all that was noted on the way."""
        for role, header in self.answers.get("columns", {}).items():
            if header is not None and header not in self.used.values():
                label = self.kind.roles[role].label
                self.notes.append(f"{quoted([header], 1)} was not needed as “{label}”.")
        unused = tuple(dict.fromkeys(map(masked, self.unread() + self.passed_over)))
        # What was read as a time or an amount is no caller's number, however long it is.
        amounts = [h for role, h in self.used.items() if self.kind.roles[role].kind != "text"]
        if unused:
            self.notes.append(f"Columns not used: {quoted(unused, 12)}.")
        return Reading(
            table=frame.reset_index(drop=True),
            notes=list(dict.fromkeys(self.notes)),
            totals=totals,
            layout=self.layout.name,
            headers=self.headers,
            roles=self.kind.labels,
            columns={role: self.used[role] for role in self.kind.roles if role in self.used},
            unused=unused,
            units=self.units,
            date_order=self.date_order,
            dated=self.dated,
            zoned=self.zoned,
            sheet=self.grid.sheet,
            sheets=self.grid.sheets,
            guesses=tuple(dict.fromkeys(self.guesses)),
            preview=self.preview(shown=amounts),
            shape=self.shape,
            settled=self._settled(frame["arrival" if self.kind.is_log else "start"]),
        )

    def _settled(self, times: pd.Series) -> dict[str, Any]:
        found = dict(self.assumed)
        if self.guessed_roles:
            found["columns"] = dict.fromkeys(sorted(self.guessed_roles)) | self.used
        ends = times.iloc[[0, len(times) // 2, -1]].dt
        if self.date_order and (ends.day != ends.month).any():  # 03/03 shows no order.
            found["date_order"] = self.date_order
        for key, value in self.answers.items():
            if isinstance(value, Mapping):
                found[key] = found.get(key, {}) | dict(value)
            elif key not in ("date", "year"):
                found[key] = float(self.answers["interval"]) if key == "interval" else value
        if "columns" in found:  # Next week, "Week 12" beside "Week 13" is the wrong column.
            passing = dated_twins(self.headers)
            found["columns"] = {r: h for r, h in found["columns"].items() if h not in passing}
        return found


def listed(numbers: Ints) -> str:
    """Row numbers in words: "row 4", "2 rows (4, 9)", or the first ten of many."""
    numbers = np.sort(pd.unique(numbers))
    if len(numbers) == 1:
        return f"row {numbers[0]}"
    first = ", ".join(map(str, numbers[:10]))
    return f"{len(numbers):,} rows ({first}{', …' if len(numbers) > 10 else ''})"


def quoted(texts: Sequence[str], most: int) -> str:
    """The first few of some headers or cells, for a message."""
    more = f" and {len(texts) - most:,} more" if len(texts) > most else ""
    return ", ".join(f"“{masked(text)[:60]}”" for text in texts[:most]) + more
