"""Charts are drawn once at each move, in the page's own colours."""

import pytest
from playwright.sync_api import expect

from tests import servers

# A new chart is drawn hidden, and shown once it has its width. Counts the lines drawn after that.
WATCH = """() => {
  window.drawn = { hidden: 0, shown: 0 };
  const old = new Set(document.querySelectorAll(".js-plotly-plot"));
  new MutationObserver((records) => {
    for (const { target } of records) {
      const chart = target.closest(".js-plotly-plot");
      if (chart && !old.has(chart) && target.closest(".cartesianlayer"))
        drawn[chart.style.visibility ? "hidden" : "shown"]++;
    }
  }).observe(document.body, { subtree: true, attributeFilter: ["d"] });
}"""
WIDTHS = """() => drawn.hidden && [...document.querySelectorAll(".js-plotly-plot")].every(
  (chart) => chart.layout?.width)"""


@pytest.mark.parametrize("path", ["", "risk"])
def test_a_move_draws_each_chart_once(server, open_page, path):
    page = open_page(f"{server.url}/{path}", 1366, 768)
    expect(page.locator(".js-plotly-plot:visible .cartesianlayer")).to_have_count(2)
    page.locator(".st-key-slider-calls").get_by_role("slider").focus()
    page.evaluate(WATCH)
    page.keyboard.press("ArrowRight")
    page.wait_for_url("**calls=620**")
    servers.settled(page).wait_for_function(WIDTHS, timeout=30_000)
    assert page.evaluate("drawn.shown") == 0


@pytest.mark.parametrize("scheme", ["light", "dark"])
def test_a_chart_s_words_have_the_page_s_colour(server, context, scheme):
    page = context.new_page()
    page.emulate_media(color_scheme=scheme)
    page.goto(server.url)
    ink = servers.settled(page).locator("h1").evaluate("title => getComputedStyle(title).color")
    for words in (".xtick text", ".ytitle", ".legendtext"):
        expect(page.locator(words).first).to_have_css("fill", ink, timeout=30_000)
