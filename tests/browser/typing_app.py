"""Two pages with what the calculator lacks: a text area, a date, a link and work of any length.

The work goes on for as long as the file named by HOLDTIME_TEST_GATE is there.
"""

import os
import time
from datetime import date
from functools import partial
from pathlib import Path

import streamlit as st

from pages.ui import cards, controls, typing_guard

GATE = Path(os.environ["HOLDTIME_TEST_GATE"])
kept = st.session_state.setdefault("kept", {"totals": "1", "day": date(2026, 3, 2)})


def bound(name):
    return controls.bound(name, kept[name], partial(kept.__setitem__, name))


def first():
    st.text_area("Totals", **bound("totals"))
    st.date_input("Day", **bound("day"))
    st.page_link(SECOND, label="Onward")
    bar = st.empty()
    while GATE.exists():
        if GATE.read_text() == "with a bar":
            bar.progress(0.5)
        time.sleep(0.05)
    st.download_button("CSV", partial(str, kept["totals"]), on_click="ignore", key="file")


def second():
    st.text(f"Kept {kept['totals']} from {kept['day']}")


SECOND = st.Page(second)
page = st.navigation([st.Page(first), SECOND], position="top")
st.html(cards.STYLE)
st.title(page.title)
st.html(typing_guard.SCRIPT, unsafe_allow_javascript=True)
typing_guard.mark_run()
page.run()
