"""Navigation, and what happens around every page. A host runs this with plain `streamlit run`."""

import sys
from pathlib import Path

import streamlit as st

# Streamlit puts only this folder on the path.
if (root := str(Path(__file__).resolve().parents[1])) not in sys.path:
    sys.path.insert(0, root)

from pages.ui import boxes, cache, header, internals, links, progress, refusals, sidebar, turns
from solver import Refusal

cache.settle_imports()
internals.keep_uploads_off_disk()
internals.erase_after_visit()

TITLES = {
    "": "Waits",
    "staffing": "Staffing",
    "risk": "Risk",
    "now": "Right now",
    "fit": "My centre",
    "forecast": "Forecast",
    "day": "Day plan",
    "shifts": "Shifts",
    "check": "Model check",
}
# The pages have no icons: Streamlit would fetch each one from a font host, for the browser's tab.
pages = {
    path: st.Page(f"{path or 'waits'}/page.py", title=name, url_path=path or None, default=not path)
    for path, name in TITLES.items()
}
page = st.navigation(list(pages.values()), position="top")
icon = str(sidebar.ASSETS / "icon.svg")
st.set_page_config(f"{page.title} · Holdtime", icon, layout="wide", initial_sidebar_state=340)
st.logo(str(sidebar.ASSETS / "logo.svg"), icon_image=icon, size="large")

links.enter(page.url_path)
if (wanted := st.session_state.pop("go to", page.url_path)) != page.url_path:
    st.switch_page(pages[wanted])

# Any other exception is a fault. Streamlit logs it, and shows the visitor a short notice.
try:
    with turns.running(page.url_path, st.session_state.setdefault("works", {})):
        header.show(page.title)
        boxes.begin()
        with progress.shown("Working"):
            page.run()
except Refusal as refusal:
    refusals.show(refusal)
links.show_in_address_bar()
