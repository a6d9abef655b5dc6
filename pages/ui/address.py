"""The browser's address bar and history, where Streamlit's own handling falls short."""

# Streamlit escapes the colons, commas and brackets that make a link readable, so they are put back.
# It goes to a page in two steps, the path and the keys, in either order. Back should not stop at
# the address in between, which has no keys or already has the next page's.
# Back leaves a planner's own centre as it is, so the address that it lands on may be rewritten.
# That must not add a step, or Back would never get past it.
# While the header says that a reload would lose work, the browser asks before it leaves.
# On a phone, the menu would stay open over the page that was chosen in it.
# After a lost connection the server may be a new one, which would miss the visitor's next move, so
# the page is run again from its address.
SCRIPT = """<script>
if (!window.holdtimeAddress) {
  window.holdtimeAddress = true;
  const readable = (url) =>
    new URL(url ?? "", location).href.replace(/%(3A|2C|28|29)/g, decodeURIComponent);
  const push = history.pushState.bind(history);
  const replace = history.replaceState.bind(history);
  history.replaceState = (state, title, url) => replace(state, title, readable(url));
  let wentBack = false;
  addEventListener("popstate", () => (wentBack = true));
  for (const kind of ["pointerdown", "keydown", "input"])
    addEventListener(kind, () => (wentBack = false), true);
  addEventListener("beforeunload", (event) => {
    if (document.querySelector(".st-key-unsaved")) event.preventDefault();
  });
  history.pushState = (state, title, url) => {
    const bare = !new URLSearchParams(location.search).has("v");
    const sameKeys = new URL(readable(url)).search === location.search;
    (bare || sameKeys || wentBack ? replace : push)(state, title, readable(url));
  };
  history.replaceState(history.state, "", location.href);
  addEventListener("click", ({ target }) => {
    if (innerWidth < 768 && target.closest("[data-testid=stSidebarNavLink]"))
      document.querySelector("[data-testid=stSidebarCollapseButton] button")?.click();
  });
  const app = document.querySelector("[data-test-connection-state]");
  if (app) {
    new MutationObserver(() => {
      if (app.dataset.testConnectionState === "CONNECTED") dispatchEvent(new Event("popstate"));
    }).observe(app, { attributeFilter: ["data-test-connection-state"] });
  }
}
</script>"""
