"""How a file was read: its questions, totals and rows, and the controls to correct it."""

import zoneinfo
from collections.abc import Mapping
from functools import cache, partial
from typing import Any

import pandas as pd
import streamlit as st

from solver import BadColumns, Question, Refusal
from solver.surface import DATE_ORDERS, UNITS, Reading

from . import cards, controls, text
from .upload import Upload

_AUTOMATIC = "Automatic"
_DECIMALS = {".": "Point: 1,250.5", ",": "Comma: 1.250,5"}
_ENCODINGS = ("utf-8", "cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp1255", "shift_jis")
_INTERVALS = {60.0 * minutes: f"{minutes} minutes" for minutes in (5, 10, 15, 20, 30, 60)}
_ROWS, _NOT_USED = 3, "Not used"
# A role without a column of its own is a sum, if this part of it has one.
_PART_OF = {"calls": "handled", "handle_time": "talk_time"}


def show(upload: Upload, name: str, found: Reading | Refusal | None) -> None:
    for question in upload.questions.values():
        _question(upload, question, is_open=question is found)
    if isinstance(found, Reading):
        _totals(found)
        if found.guesses and not upload.confirmed:
            st.warning(
                f"**These are guesses. Correct any that is wrong.**\n{text.bullets(found.guesses)}"
            )
    elif not isinstance(found, Question):
        st.error(text.plain(found))
    if isinstance(found, Reading | BadColumns):
        _rows(found)
        _columns(upload, found)
    if isinstance(found, Reading):
        _details(upload, found)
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


def _totals(reading: Reading) -> None:
    totals = reading.totals
    parts = [f"**{text.count(round(totals.calls), 'call')}**"]
    if totals.abandoned is not None:
        parts.append(f"**{totals.abandoned:,.0f} abandoned**")
    if totals.handle_time is not None:
        parts.append(f"mean handle time **{text.seconds(totals.handle_time)}**")
    parts.append(f"**{text.count(totals.days, 'day')}**")
    st.markdown(f"Check against your report: {', '.join(parts)}.")


def _rows(found: Reading | BadColumns) -> None:
    """A few of the file's own rows, each column under its role. Those in use come first."""
    if found.preview is None or found.preview.empty:
        return
    roles = {header: found.roles[role] for role, header in found.columns.items()}
    headers = sorted(found.preview.columns, key=lambda header: header not in roles)
    rows = found.preview[headers][:_ROWS]
    # The file's headers are cells too, so that they stay text.
    table = pd.DataFrame([headers, *rows.to_numpy().tolist()]).rename(columns=str)
    config = {
        str(place): st.column_config.TextColumn(roles.get(header, _NOT_USED))
        for place, header in enumerate(headers)
    }
    st.dataframe(table, hide_index=True, column_config=config, row_height=26)


def _details(upload: Upload, reading: Reading) -> None:
    """The units and formats, and what was done to the file."""
    with cards.row("units", border=False):
        for role, unit in reading.units.items():
            label = reading.roles[role]
            _select(upload, f"Unit of {label[0].lower()}{label[1:]}", UNITS, unit, "units", role)
        if len(reading.sheets) > 1:
            _select(upload, "Sheet", reading.sheets, reading.sheet, "sheet")
        if reading.date_order:
            _select(upload, "Dates", DATE_ORDERS, reading.date_order, "date_order")
        if reading.zoned:
            zone = upload.given("time_zone")
            _select(upload, "Time zone", _zones(), zone, "time_zone", blank=_AUTOMATIC)
        if _shows_everything(upload):
            _overrides(upload, reading)
    how = f"Read as “{reading.layout}”: {text.count(len(reading.table), 'row')}."
    st.caption(" &ensp;·&ensp; ".join(map(text.plain, [how, *reading.notes])))


def _shows_everything(upload: Upload) -> bool:
    return st.session_state.get(f"every {id(upload)}", False)


def _overrides(upload: Upload, reading: Reading) -> None:
    """What the reader works out for itself, unless it is told."""
    offers: dict[str, tuple[str, Any]] = {"decimal": ("Decimal mark", _DECIMALS)}
    if "seconds" in reading.table:
        offers["interval"] = "Length of an interval", _INTERVALS
    if reading.sheet is None:
        offers["encoding"] = "Encoding of letters", _ENCODINGS
    for key, (label, options) in offers.items():
        _select(upload, label, options, upload.given(key), key, blank=_AUTOMATIC)


def _columns(upload: Upload, found: Reading | BadColumns) -> None:
    columns = found.columns | upload.answers.get("columns", {})
    # The roles come in order of importance, and most files fill only a few of them.
    usual = {*list(found.roles)[:3], "queue", "handle_time", "rostered", *columns}
    with cards.row("columns", border=False):
        for role, label in found.roles.items():
            if _shows_everything(upload) or role in usual:
                is_sum = isinstance(found, Reading) and _PART_OF.get(role) in columns
                blank = "Sum of its parts" if is_sum else _NOT_USED
                _select(upload, label, found.headers, columns.get(role), "columns", role, blank)
        st.toggle("Show every kind of column, and every option", key=f"every {id(upload)}")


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
