"""A visitor's file: taking it, keeping it in their memory, and settling how to read it.

A page draws `ask`, and then `follow`, which puts the file in the workspace once it can be read.
"""

import zoneinfo
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cache, partial
from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from solver import BadColumns, Question, Refusal, Workspace, limits
from solver.surface import DATE_ORDERS, UNITS, Reading, Report, is_centre_file

from . import cards, centre, controls, internals, links, progress, text

_AUTOMATIC = "Automatic"
_DECIMALS = {".": "Point: 1,250.5", ",": "Comma: 1.250,5"}
_ENCODINGS = ("utf-8", "cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp1255", "shift_jis")
_INTERVALS = {60.0 * minutes: f"{minutes} minutes" for minutes in (5, 10, 15, 20, 30, 60)}


@dataclass(eq=False)
class Upload:
    """A file, and what came of reading it with the `answers` so far.

    It is `in_use` once a reading of it is in the workspace, and `taken` if that is the latest.
    Until then the file that came `before` it can still be gone back to.
    """

    title: str
    data: bytes
    answers: dict[str, Any] = field(default_factory=dict)
    questions: dict[tuple[str, str | None], Question] = field(default_factory=dict)
    outcome: Reading | Refusal | None = None
    before: "Upload | None" = None
    in_use: bool = False
    taken: bool = False
    report: Report | None = None  # what it added to the history

    def answer(self, key: str, item: str | None, value: Any) -> None:
        """Set one of the reader's keywords, or the `item` of one that is a mapping."""
        if key == "sheet":  # Nothing that was settled about one sheet holds for another.
            self.start_over()
        if key == "columns":  # Nor does the unit of one column hold for another.
            self.answers.get("units", {}).pop(item, None)
            self.questions.pop(("units", item), None)
        self.answers[key] = value if item is None else self.answers.get(key, {}) | {item: value}
        self._changed()

    def given(self, key: str, item: str | None = None) -> Any:
        return self.answers.get(key) if item is None else self.answers.get(key, {}).get(item)

    def start_over(self) -> None:
        self.answers, self.questions = {}, {}
        self._changed()

    def _changed(self) -> None:
        self.outcome, self.taken = None, False
        progress.resume()


def current(name: str) -> Upload | None:
    return st.session_state.get(f"upload {name}")


def keep(name: str, title: str, data: bytes) -> None:
    before = current(name)
    if before and not before.in_use:
        before = before.before
    st.session_state[f"upload {name}"] = Upload(title, data, before=before)
    progress.resume()


def forget(name: str) -> None:
    st.session_state.pop(f"upload {name}", None)


def ask(name: str, label: str, help: str | None = None) -> None:
    """Take a file or pasted cells, as the visitor's latest under this `name`."""
    # A new key empties the widgets, which would forget their content on another page anyway.
    key = f"{name} {st.session_state.get(f'uploads {name}', 0)}"
    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.file_uploader(
            label,
            key=f"file {key}",
            help=help,
            on_change=_take_file,
            args=(name, f"file {key}"),
            max_upload_size=limits.FILE_BYTES // 2**20,
        )
        with st.popover("Paste cells", key=f"paste {key}"), st.form(f"form {key}", border=False):
            st.text_area("Cells from a spreadsheet, with their headers", key=f"cells {key}")
            st.form_submit_button("Read these", on_click=_take_cells, args=(name, f"cells {key}"))


def _take_file(name: str, key: str) -> None:
    if file := st.session_state[key]:
        _take(name, file.name, file.getvalue())
        internals.release_upload(file.file_id)


def _take_cells(name: str, key: str) -> None:
    if (cells := st.session_state[key]).strip():
        _take(name, "pasted cells", cells.encode(errors="replace"))


def _take(name: str, title: str, data: bytes) -> None:
    if is_centre_file(data):
        links.open_file(data)
    else:
        keep(name, title, data)
    st.session_state[f"uploads {name}"] = st.session_state.get(f"uploads {name}", 0) + 1


def follow(
    name: str,
    reader: Callable[..., Reading],
    take: Callable[[Workspace, Upload, Reading], Workspace],
    top: DeltaGenerator,
    below: DeltaGenerator,
) -> bool:
    """Read the latest upload, and have `take` put it in the workspace.

    True while it waits for an answer or has a fault. It is then shown at the `top`, and has changed
    nothing. Otherwise how it was read is shown `below`.
    """
    if (upload := current(name)) is None:
        return False
    with top:
        outcome = upload.outcome = upload.outcome or _attempt(upload, reader, take)
    if isinstance(outcome, Reading) and not upload.taken:
        upload.in_use, upload.taken, upload.before = True, True, None
        st.rerun()  # The header has shown the workspace without it.
    if isinstance(outcome, Question):
        upload.questions[outcome.key, outcome.item] = outcome
    if isinstance(outcome, Reading):
        with below:
            _questions(upload, name)
            _summary(upload.title, outcome)
            _understood(upload, outcome)
        return False
    with top.container(border=True, gap="xsmall"):
        _waiting(upload, name, outcome)
    return True


def file_line(title: str, key: str, remove: Callable[[], None], about: str = "") -> None:
    """A file's name, and the button that takes it out again."""
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(f":material/description: **{text.plain(title)}**{about}", width="content")
        st.button("Remove", key, on_click=remove, type="tertiary")


def _attempt(
    upload: Upload,
    reader: Callable[..., Reading],
    take: Callable[[Workspace, Upload, Reading], Workspace],
) -> Reading | Refusal:
    try:
        with progress.shown("Reading the file"):
            reading = reader(upload.data, **upload.answers)
            centre.replace(take(centre.current(), upload, reading))
            upload.outcome = reading  # Clearing the bar can end this run.
    except Refusal as error:
        error.__context__ = None  # A traceback would keep all the reader's arrays alive.
        return error.with_traceback(None)
    return reading


def _waiting(upload: Upload, name: str, outcome: Refusal) -> None:
    def give_up() -> None:
        st.session_state[f"upload {name}"] = upload.before

    stands = "is still in use as it was read before" if upload.in_use else "is not in use"
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(
            f"**{text.plain(upload.title)}** {stands}. Nothing has changed.", width="content"
        )
        if not upload.in_use:
            st.button("Cancel", f"cancel {name}", on_click=give_up, type="tertiary")
    _questions(upload, name)
    if not isinstance(outcome, Question):
        st.error(text.plain(outcome))
    if isinstance(outcome, BadColumns):
        _columns(upload, outcome)


def _questions(upload: Upload, name: str) -> None:
    for question in upload.questions.values():
        _question(upload, question, is_open=question is upload.outcome)
    if upload.answers:
        st.button("Undo my answers", f"undo {name}", on_click=upload.start_over, type="tertiary")


def _question(upload: Upload, question: Question, is_open: bool) -> None:
    """An answered question stays in view, so that the answer can be changed."""
    given = None if is_open else upload.given(question.key, question.item)
    chosen = next((label for label, value in question.options.items() if value == given), None)
    st.radio(
        text.plain(question.text),
        list(question.options),
        index=None,
        format_func=text.plain,
        horizontal=True,
        **controls.bound(
            f"question {id(upload)} {question.key} {question.item}",
            chosen,
            lambda label: upload.answer(question.key, question.item, question.options[label]),
        ),
    )


def _summary(title: str, reading: Reading) -> None:
    """The totals to check against one's own report, and below them what was done to the file."""
    totals = reading.totals
    parts = [f"**{text.count(round(totals.calls), 'call')}**"]
    if totals.abandoned is not None:
        parts.append(f"**{totals.abandoned:,.0f} abandoned**")
    if totals.handle_time is not None:
        parts.append(f"mean handle time **{text.seconds(totals.handle_time)}**")
    parts.append(f"**{text.count(totals.days, 'day')}**")
    with st.container(gap="xxsmall"):
        st.markdown(f"Check {text.plain(title)} against your own totals: {', '.join(parts)}.")
        if reading.notes:
            st.caption(" &ensp;·&ensp; ".join(map(text.plain, reading.notes)))


def _understood(upload: Upload, reading: Reading) -> None:
    with st.expander("What was understood: check or correct the columns and units"):
        unused = f" Not used: {text.plain(', '.join(reading.unused))}." if reading.unused else ""
        st.caption(f"Read as “{reading.layout}”: {text.count(len(reading.table), 'row')}.{unused}")
        _columns(upload, reading)
        with cards.row("units", border=False):
            for role, unit in reading.units.items():
                _select(
                    upload, f"Unit of {reading.roles[role].lower()}", UNITS, unit, "units", role
                )
            if len(reading.sheets) > 1:
                _select(upload, "Sheet", reading.sheets, reading.sheet, "sheet")
            if reading.date_order:
                _select(upload, "Dates", DATE_ORDERS, reading.date_order, "date_order")
            _overrides(upload, reading)


def _overrides(upload: Upload, reading: Reading) -> None:
    """What the reader works out for itself, unless it is told."""
    offers: dict[str, tuple[str, Any]] = {"decimal": ("Decimal mark", _DECIMALS)}
    if "seconds" in reading.table:
        offers["interval"] = "Length of an interval", _INTERVALS
    if reading.sheet is None:
        offers["encoding"] = "Encoding of letters", _ENCODINGS
    if reading.zoned:
        offers["time_zone"] = "Time zone", _zones()
    for key, (label, options) in offers.items():
        _select(upload, label, options, upload.given(key), key, blank=_AUTOMATIC)


def _columns(upload: Upload, found: Reading | BadColumns) -> None:
    columns = found.columns | upload.answers.get("columns", {})
    # The roles come in order of importance, and most files fill only a few of them.
    usual = {*list(found.roles)[:3], "queue", "handle_time", "rostered", *columns}
    every = st.toggle("Show every kind of column", key=f"every {id(upload)}")
    with cards.row("columns", border=False):
        for role, label in found.roles.items():
            if every or role in usual:
                _select(
                    upload, label, found.headers, columns.get(role), "columns", role, "Not used"
                )


def _select(
    upload: Upload,
    label: str,
    options: Any,
    value: Any,
    key: str,
    item: str | None = None,
    blank: str | None = None,
) -> None:
    """A drop-down list for one answer. `blank` names the choice of None, if there is one."""
    names = dict(options) if isinstance(options, Mapping) else {each: each for each in options}
    names = ({"": blank} if blank else {}) | names
    if value is not None:
        names.setdefault(value, str(value))
    answer = partial(upload.answer, key, item)
    binding = controls.bound(
        f"select {id(upload)} {key} {item}", value or "", lambda new: answer(new or None)
    )
    st.selectbox(label, list(names), format_func=names.__getitem__, **binding)


@cache
def _zones() -> list[str]:
    return sorted(zoneinfo.available_timezones())
