"""From a key press on a slider to the last redrawn chart, in Chromium; and each page's memory."""

import statistics
import sys
from concurrent.futures import ThreadPoolExecutor, wait
from pathlib import Path

import psutil

from tests import servers
from tests.visitor import Visitor

from .measure import header, row, shown

# Resolves with the milliseconds from the next key press to the last redraw, once all is quiet.
WATCH = """() => { window.redraw = new Promise((resolve, reject) => {
  let pressed, drawn;
  addEventListener("keydown", () => (pressed ??= performance.now()), true);
  const changes = new MutationObserver((records) => {
    if (records.some((record) => record.target.closest?.(".js-plotly-plot")))
      requestAnimationFrame(() => (drawn = performance.now()));
  });
  const attributeFilter = ["d", "style"];  // A new chart is hidden until it has its width.
  changes.observe(document.body, { subtree: true, childList: true, attributeFilter });
  const poll = setInterval(() => {
    const idle = document.querySelector("[data-test-script-state=notRunning]");
    if (idle && drawn > pressed && performance.now() - drawn > 600) {
      clearInterval(poll);
      changes.disconnect();
      resolve(drawn - pressed);
    }
  }, 100);
  setTimeout(() => reject(`No redraw: pressed ${pressed}, drawn ${drawn}`), 20000);
}); }"""


BARE = (sys.executable, "-m", "streamlit", "run", Path(__file__).with_name("bare_page.py"))
LARGE = "?v=1&agents=1000&calls=10000&per=15"  # Its moves go from 70% to 112% of capacity.
MOVES, ROUNDS = 16, 3  # Each round has fresh servers, since a slider ends and loads are cached.


def move(page):
    """The seconds that one step of the calls slider takes, to a load that is not cached."""
    page.bring_to_front()
    page.locator(".st-key-slider-calls").get_by_role("slider").focus()
    page.evaluate(WATCH)
    page.keyboard.press("ArrowRight")
    return page.evaluate("window.redraw") / 1000


def peak_memory(server, link):
    process, peak = psutil.Process(server.pid), 0
    with Visitor(server, link) as visitor, ThreadPoolExecutor(1) as pool:
        opening = pool.submit(visitor.open)
        while not wait([opening], 0.01).done:
            peak = max(peak, process.memory_info().rss)
        opening.result()
    return peak / 2**20


def times():
    rounds = [each for _ in range(ROUNDS) for each in moves()]
    medians = {name: statistics.median(each[name] for each in rounds) for name in rounds[0]}
    header("page", "time", "against the bare page")
    for name, median in medians.items():
        row(name, shown(median), f"{median / medians['The bare page']:.2f}×")


def moves():
    with (
        servers.dashboard("--server.address=127.0.0.1", command=BARE) as bare,
        servers.dashboard() as ours,
        servers.chromium() as browser,
    ):
        links = {"The bare page": bare.url}
        for size, keys in (("45", ""), ("1,000", LARGE)):
            for path in ("", "staffing", "risk", *["now"] * (not keys)):
                links[f"{(path or 'waits').title()}, {size} agents"] = f"{ours.url}/{path}{keys}"
        pages = {name: browser.new_page(viewport={"width": 1366, "height": 768}) for name in links}
        for name, page in pages.items():
            page.goto(links[name])
            servers.settled(page).locator(".js-plotly-plot .main-svg").first.wait_for()
            page.wait_for_timeout(2000)
            move(page)
        # The pages take turns, since the machine's pace drifts.
        return [{name: move(page) for name, page in pages.items()} for _ in range(MOVES)]


def memory():
    header("page at 10,000 agents", "the server's peak memory")
    for link in (
        "?against=load",
        "staffing?view=map",
        "risk?view=recovery",
        "now?",
        "day?",
        "fit?",
        "check?",
    ):
        with servers.dashboard() as server:
            row(
                f"`/{link.rstrip('?')}`",
                f"{peak_memory(server, f'{link}&agents=10000&calls=136000'):.0f} MB",
            )
