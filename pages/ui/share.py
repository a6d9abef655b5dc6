"""Copy link: the link, whether it was copied, and what it will not do for whoever gets it."""

import html
from collections.abc import Iterator

import streamlit as st

from solver.surface import PLANNING_PAGES, holds_page, is_local

from . import centre, links, state

_USUAL_LIMIT = 8_000  # characters in an address, for nginx and Apache

# Only the browser knows whether the clipboard took the link, so this says it. It runs when the
# popover opens, and again if the link changes while it is open. The newer API needs HTTPS.
_SCRIPT = """<script>
(async () => {
  const status = document.getElementById("copied");
  if (!status?.offsetParent) return;
  let copied = true;
  try {
    await navigator.clipboard.writeText(status.dataset.link);
  } catch {
    const focused = document.activeElement;
    const box = status.appendChild(document.createElement("textarea"));
    box.value = status.dataset.link;
    box.select();
    copied = document.activeElement === box && document.execCommand("copy");
    focused.focus();
  }
  status.textContent = copied
    ? "Link copied. It opens this page with these settings."
    : "Your browser would not copy the link. Select it below, and copy it yourself.";
})();
</script>"""


def copy_button() -> None:
    link = links.address()
    with st.popover("Copy link", key="copy"):
        status = f'<p id="copied" role="status" data-link="{html.escape(link)}">The link:</p>'
        st.html(status + _SCRIPT, unsafe_allow_javascript=True)
        for caveat in _caveats(link):
            st.warning(caveat)
        st.code(link, language=None, wrap_lines=True, height=120)


def _caveats(link: str) -> Iterator[str]:
    if is_local(link):
        yield (
            "**This address works only on this computer.** For someone who runs their own "
            "Holdtime, save the scenario under “Save or open” and send them the file."
        )
    workspace, page = centre.current(), state.page()
    send = "Send the centre's file as well, from “Save or open”."
    if page in PLANNING_PAGES and not holds_page(workspace, page, centre.team()):
        yield (
            "**The forecast is not in the link**, because it is too large or its teams differ. "
            f"{send}"
        )
    elif page in ("fit", "forecast") and links.lost():
        yield f"**Your own files are not in the link.** {send}"
    if len(link) > _USUAL_LIMIT:
        yield (
            f"**This link has {len(link):,} characters**, and some servers refuse more than "
            f"{_USUAL_LIMIT:,}. If it does not open, save the scenario and send the file."
        )
