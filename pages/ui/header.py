"""The top of every page: its title, its link, its scenario file, and notices about them."""

import streamlit as st

from solver import Refusal, limits
from solver.scenario import Link

from . import address, cards, controls, fading, share, state, text


def show(title: str) -> None:
    st.html(cards.STYLE)
    with st.container(horizontal=True, vertical_alignment="center"):
        st.title(title, anchor=False, width="stretch")
        share.copy_button()
        with st.popover("Save or open"):
            _files()
    st.container(key="script").html(address.SCRIPT + fading.SCRIPT, unsafe_allow_javascript=True)
    with st.container():
        for notice in st.session_state.pop("notices", []):
            st.warning(text.plain(notice))
        if len(state.stored().url()) > limits.LINK_CHARACTERS:
            st.warning(
                f"These settings are too long for a link: the limit is {limits.LINK_CHARACTERS:,} "
                "characters. To share or keep them, save the scenario."
            )


def _files() -> None:
    st.download_button(
        "Save this scenario",
        state.stored().to_file,
        file_name="holdtime-scenario.json",
        mime="application/json",
        key="save scenario",
        on_click="ignore",
        icon=":material/download:",
    )
    st.file_uploader(
        "Open a saved scenario, or a CSV downloaded from any page",
        ["json", "csv"],
        key="scenario file",
        on_change=_open,
        max_upload_size=limits.SCENARIO_BYTES // 2**20,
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


def _open() -> None:
    if upload := st.session_state["scenario file"]:
        try:
            st.session_state["opened"] = Link.from_file(upload.getvalue())
        except Refusal as error:
            st.session_state["notices"] = [f"{error} Nothing was changed."]
