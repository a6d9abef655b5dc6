"""The top of every page: its title, the team on show, its link and files, and notices."""

from typing import Any

import streamlit as st

from solver import limits
from solver.surface import CENTRE_PAGES, history_in_words

from . import (
    address,
    cards,
    centre,
    controls,
    fading,
    internals,
    links,
    progress,
    share,
    state,
    text,
    typing_guard,
)

_CENTRE_FILE = "my-centre.holdtime"


def show(title: str) -> None:
    st.html(cards.STYLE)
    row = st.container(horizontal=True, vertical_alignment="center", key="header")
    row.title(title, anchor=False, width="stretch")
    with st.container(key="script"):
        st.html(address.SCRIPT + fading.SCRIPT + typing_guard.SCRIPT, unsafe_allow_javascript=True)
        typing_guard.mark_run()
    # A link to a plan holds what was learnt and forecast, so those come first.
    with progress.shown("Learning your centre, and forecasting"):
        links.show_in_address_bar()
    unsaved = [] if centre.is_kept() else links.lost()
    with row:
        _team()
        share.copy_button()
        with st.popover("Save or open"):
            _files()
    with st.container(gap="xsmall"):
        if unsaved:
            _unsaved(unsaved)
        if centre.set_aside() and state.page() in CENTRE_PAGES:
            _set_aside()
        for notice in st.session_state.pop("notices", []):
            st.warning(text.plain(notice))
        if len(links.stored().url()) > limits.LINK_CHARACTERS:
            st.warning(
                f"These settings are too long for a link: the limit is {limits.LINK_CHARACTERS:,} "
                "characters. To share or keep them, save the scenario."
            )


def _team() -> None:
    if len(names := centre.teams()) > 1:
        binding = controls.bound(f"select team {hash(names)}", centre.team(), centre.show_team)
        look: dict[str, Any] = {"format_func": "Team: {}".format, "label_visibility": "collapsed"}
        st.selectbox("Team", names, width=250, **look, **binding)


def _unsaved(lost: list[str]) -> None:
    """While this is on the page, the browser also asks before it leaves: see address.py."""
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall", key="unsaved"):
        warning = f":orange[:material/warning:] A reload forgets your {text.listed(lost)}."
        st.caption(warning, width="content")
        _centre_file("Download your centre's file", "unsaved centre", type="tertiary")


def _centre_file(label: str, key: str, **look: str) -> None:
    st.download_button(
        label,
        centre.current().to_bytes,
        file_name=_CENTRE_FILE,
        mime="application/octet-stream",
        key=key,
        on_click=centre.mark_kept,
        icon=":material/download:",
        **look,  # type: ignore[arg-type]
    )


def _set_aside() -> None:
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        st.caption("What you had open before is kept for this visit.", width="content")
        for place, other in reversed(list(enumerate(centre.set_aside()))):
            label = "Go back to it"
            if other.reports and other.reports == centre.current().reports:
                label = "Go back to this centre's other settings"
            elif other.reports and other.past:
                label = f"Go back to the centre with {history_in_words(other.past)}"
            look = {"icon": ":material/undo:", "on_click": centre.open_beside, "args": (other,)}
            st.button(label, f"go back {place}", type="tertiary", **look)  # type: ignore[arg-type]


def _files() -> None:
    if state.page() in CENTRE_PAGES:
        _centre_file("Save the whole centre", "save centre")
    st.download_button(
        "Save this scenario",
        links.stored().to_file,
        file_name="holdtime-scenario.json",
        mime="application/json",
        key="save scenario",
        help="What this page's link holds, as a file.",
        on_click="ignore",
        icon=":material/download:",
    )
    # A new key empties the widget, so that it does not hold on to a centre's file.
    key = f"scenario file {st.session_state.get('files opened', 0)}"
    with st.container(key="scenario file"):
        st.file_uploader(
            "Open a saved centre or scenario, or a CSV downloaded from any page",
            key=key,
            on_change=_open,
            args=(key,),
            max_upload_size=limits.FILE_BYTES // 2**20,
        )
    controls.select(
        "csv",
        "CSV downloads have",
        {
            "comma": "Commas and decimal points (1.5)",
            "semicolon": "Semicolons and decimal commas (1,5)",
        },
        "Choose semicolons if your Excel opens a download all in one column.",
    )


def _open(key: str) -> None:
    if upload := st.session_state[key]:
        links.open_file(upload.getvalue())
        internals.release_upload(upload.file_id)
        st.session_state["files opened"] = st.session_state.get("files opened", 0) + 1
