"""Taking a visitor's file, and putting it in the workspace once it is sure how to read it.

A page draws `ask`, and then `follow`.
"""

from collections.abc import Callable

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from solver import BadColumns, Question, Refusal, Workspace, limits
from solver.surface import Reading, is_centre_file

from . import centre, internals, links, progress, reading, text
from .upload import Upload

Reader = Callable[..., Reading]
Take = Callable[[Workspace, Upload, Reading], Workspace]


def current(name: str) -> Upload | None:
    return st.session_state.get(f"upload {name}")


def keep(name: str, title: str, data: bytes) -> None:
    before = current(name)
    if before and not before.in_use:
        before = before.before
    st.session_state[f"upload {name}"] = Upload(title, data, before=before, on_show=links.visit())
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
    name: str, reader: Reader, take: Take, top: DeltaGenerator, below: DeltaGenerator
) -> bool:
    """Read the latest upload, and have `take` put it in the workspace.

    True while it waits: for an answer, for its guesses to be confirmed, or with a fault. It has
    then changed nothing. It heads the page, at the `top`, until it is settled, and is then `below`.
    """
    if (upload := current(name)) is None:
        return False
    with top:
        if upload.outcome is None:
            _attempt(name, upload, reader)
        if isinstance(found := upload.outcome, Reading) and not upload.taken:
            _put_in_workspace(name, upload, found, take)
    if isinstance(found := upload.outcome, Question):
        upload.questions[found.key, found.item] = found
    if isinstance(found, Reading) and upload.taken and upload.on_show != links.visit():
        with below.expander(f"How {text.plain(upload.title)} was read"):
            reading.show(upload, name, found)
    else:
        with top.container(border=True, gap="xsmall"):
            _heading(name, upload)
            reading.show(upload, name, found)
    return not upload.taken


def file_line(title: str, key: str, remove: Callable[[], None], about: str = "") -> None:
    """A file's name, and the button that takes it out again."""
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(f":material/description: **{text.plain(title)}**{about}", width="stretch")
        st.button("Remove", key, on_click=remove, type="tertiary")


def _attempt(name: str, upload: Upload, reader: Reader) -> None:
    """Read the file. One of a shape that is known is read as the last of that shape was."""
    with progress.shown("Reading the file"):
        outcome = _read(upload, reader)
        if upload.may_recall and isinstance(outcome, Reading | Question | BadColumns):
            upload.may_recall = not outcome.shape  # A question can come before the headers do.
            if known := centre.current().answers_for(name, outcome.shape):
                upload.answers = known | upload.answers
                outcome = _read(upload, reader)
        upload.outcome = outcome  # Clearing the bar can end this run.


def _read(upload: Upload, reader: Reader) -> Reading | Refusal:
    try:
        return reader(upload.data, **upload.answers)
    except Refusal as error:
        return _bare(error)


def _bare(error: Refusal) -> Refusal:
    """A traceback would keep all the reader's arrays alive."""
    error.__context__ = None
    return error.with_traceback(None)


def _put_in_workspace(name: str, upload: Upload, found: Reading, take: Take) -> None:
    if found.guesses and not upload.confirmed:
        return
    with progress.shown("Adding the file"):
        try:
            workspace = take(centre.current(), upload, found)
        except Refusal as error:
            upload.outcome = _bare(error)
            return
        answers = found.confirmed_answers() if upload.answers else {}
        centre.replace(workspace.with_answers(name, found.shape, answers))
        upload.in_use, upload.taken, upload.before = True, True, None
    st.rerun()  # The header has shown the workspace without it.


def _heading(name: str, upload: Upload) -> None:
    def give_up() -> None:
        st.session_state[f"upload {name}"] = upload.before

    if upload.taken:
        stands = "is in use."
    elif upload.in_use:
        stands = "is still in use as it was read before."
    elif isinstance(upload.outcome, Reading | Question):
        stands = "is not in use until you have answered."
    else:
        stands = "is not in use. Nothing has changed."
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(f"**{text.plain(upload.title)}** {stands}", width="stretch")
        if not upload.in_use:
            st.button("Cancel", f"cancel {name}", on_click=give_up)
        if isinstance(upload.outcome, Reading):
            label = "Looks right" if upload.taken else "Read it this way"
            st.button(label, f"confirm {name}", on_click=upload.confirm, type="primary")
