"""A value that is typed and followed by a click, with no Enter in between."""

import re
import sys
from pathlib import Path

import pytest
from playwright.sync_api import expect

from tests import servers

LAPTOP, PHONE = 1400, 390
SCREENS = pytest.mark.parametrize(
    ("width", "press"),
    [(LAPTOP, "click"), (LAPTOP, "tap"), (PHONE, "tap")],
    ids=["mouse", "touch", "phone"],
)
CSV = "[class*=st-key-download] button:visible"
# What the browser sends is kept back while `kept` is a list, so that no test depends on a race.
SLOW_LINE = """
const send = WebSocket.prototype.send;
WebSocket.prototype.send = function (message) {
  if (window.kept) kept.push(send.bind(this, message.slice()));
  else send.call(this, message);
};
window.deliver = () => { kept.forEach((message) => message()); kept = null; };
"""


@pytest.fixture(scope="module")
def touch_screen(profile, server):
    context = profile.browser.new_context(
        has_touch=True, permissions=["clipboard-read", "clipboard-write"]
    )
    context.set_default_timeout(60_000)
    context.add_init_script(SLOW_LINE + "try { localStorage.clear() } catch {}")
    context.new_page().goto(f"{server.url}/_stcore/health")
    yield context
    context.close()


@pytest.fixture
def visit(touch_screen):
    """Open a page, which lists in `downloads` the files that it gives."""
    page = touch_screen.new_page()
    page.downloads = []
    page.on("download", lambda download: page.downloads.append(download))

    def go(url, width=LAPTOP, before=""):
        page.add_init_script(before + ";")
        page.set_viewport_size({"width": width, "height": 900})
        page.goto(url)
        return servers.settled(page)

    yield go
    page.close()


def box(page, key):
    return page.locator(f".st-key-box-{key} input")


def menu_link(page, name):
    return page.get_by_role("link", name=name, exact=True).first


def note(page):
    return page.locator("#click-note")


def open_sidebar(page):
    if page.viewport_size["width"] == PHONE:
        page.get_by_test_id("stExpandSidebarButton").tap()


def type_and_press(field, text, *controls, press="click"):
    """The server hears of the entry only after the presses, as on a slow line."""
    controls[0].wait_for()
    field.fill(text)
    field.page.evaluate("window.kept = []")
    for control in controls:
        getattr(control, press)()
    deliver_the_entry(field.page)


def deliver_the_entry(page):
    """It must travel alone. With a second request, the outcome would be the server's race."""
    page.wait_for_function("kept.length")
    assert page.evaluate("new Promise((done) => setTimeout(() => done(kept.length), 100))") == 1
    page.evaluate("deliver()")


def text_of(download):
    return Path(download.value.path()).read_text("utf-8-sig")


@SCREENS
def test_a_typed_value_goes_along_to_the_next_page(server, visit, width, press):
    page = visit(f"{server.url}/risk?v=1", width)
    open_sidebar(page)
    type_and_press(box(page, "calls"), "777", menu_link(page, "Staffing"), press=press)
    expect(page).to_have_url(re.compile(r"/staffing\?v=1.*&calls=777&"), timeout=30_000)
    expect(page.locator(".st-key-lead")).to_be_in_viewport()
    assert not servers.settled(page).get_by_test_id("stException").count()


@SCREENS
def test_a_csv_has_the_typed_value(server, visit, width, press):
    page = visit(f"{server.url}/risk?v=1", width)
    with page.expect_download() as download:
        type_and_press(box(page, "threshold"), "77", page.locator(CSV).first, press=press)
    assert "&threshold=77&" in text_of(download)


def test_a_saved_scenario_has_the_typed_value(server, visit):
    page = visit(f"{server.url}/staffing?v=1")
    buttons = [page.get_by_role("button", name=name) for name in ("Save or open", "Save this")]
    with page.expect_download() as download:
        type_and_press(box(page, "calls"), "777", *buttons)
    assert '"calls": "777"' in text_of(download)


def test_the_only_link_ever_copied_has_the_typed_value(server, visit):
    page = visit(f"{server.url}/?v=1")
    page.evaluate("""() => {
        window.copied = [];
        navigator.clipboard.writeText = async (link) => copied.push(link);
    }""")
    box(page, "calls").fill("777")
    page.evaluate("window.kept = []")
    page.get_by_role("button", name="Copy link").click()
    expect(note(page).or_(page.locator("#copied")).filter(has_text=re.compile("."))).to_be_visible()
    page.evaluate("deliver()")
    expect(page.get_by_role("dialog")).to_contain_text("Link copied")
    assert {re.search(r"calls=\d+", link)[0] for link in page.evaluate("copied")} == {"calls=777"}


def test_a_pin_has_the_typed_value(server, visit):
    page = visit(f"{server.url}/?v=1")
    type_and_press(box(page, "calls"), "777", page.get_by_role("button", name="Pin"))
    page.wait_for_url(re.compile("pinned=(?!none)"))
    assert "777" in re.search("pinned=[^&]*", page.url)[0]


@pytest.mark.parametrize("press", ["click", "tap"])
@pytest.mark.parametrize(
    ("words", "effect"),
    [
        ("per 15 min", "[aria-label='Calls per 15 min']"),
        ("Plain Erlang C", ".st-key-lead :text('Plain Erlang C')"),
        ("Service for each number of agents", ".stDataFrame"),
    ],
    ids=["switch", "toggle", "fold"],
)
def test_another_control_does_not_undo_the_entry(server, visit, words, effect, press):
    page = visit(f"{server.url}/staffing?v=1")
    box(page, "agents").fill("77")
    page.evaluate("window.kept = []")
    control = page.get_by_text(words, exact=True)
    if press == "tap":
        control.tap()
    else:
        control.click(delay=200)  # The box reports as the button goes down.
    page.wait_for_function("kept.length")
    page.evaluate("kept.shift()()")
    page.wait_for_url("**agents=77**")
    servers.finished(page).evaluate("deliver()")
    expect(page.locator(effect).first).to_be_attached(timeout=30_000)
    assert box(servers.settled(page), "agents").input_value() == "77"
    assert "agents=77" in page.url


@SCREENS
def test_a_link_stops_once_beside_a_refused_entry(server, visit, width, press):
    page = visit(f"{server.url}/risk?v=1", width)
    open_sidebar(page)
    type_and_press(box(page, "calls"), "many", menu_link(page, "Staffing"), press=press)
    expect(note(page)).to_contain_text("click again to leave", timeout=30_000)
    expect(page.locator("h1")).to_have_text("Risk")
    page.get_by_role("alert").filter(has_text="must be a number").click()  # Nothing covers it.
    open_sidebar(page)
    getattr(menu_link(page, "Staffing"), press)()
    expect(page.locator("h1")).to_have_text("Staffing")


def test_nothing_is_downloaded_or_copied_beside_a_refused_entry(server, visit):
    page = visit(f"{server.url}/risk?v=1")
    type_and_press(box(page, "threshold"), "long", page.locator(CSV).first)
    expect(note(page)).to_have_text("Correct the entry first.", timeout=30_000)
    page.get_by_role("button", name="Copy link").click()
    expect(note(page)).to_have_text("Correct the entry first.")
    assert not page.get_by_role("dialog").count()
    page.get_by_role("button", name="Save or open").click()
    page.get_by_role("button", name="Save this scenario").click()
    expect(note(page)).to_have_text("Correct the entry first.")
    page.keyboard.press("Escape")
    buttons = [page.get_by_role("button", name=name) for name in ("Save or open", "Save this")]
    with page.expect_download() as download:
        type_and_press(box(page, "threshold"), "77", *buttons)
    assert '"77"' in text_of(download)
    assert len(page.downloads) == 1


def test_an_entry_that_comes_after_the_next_page_has_begun_is_still_taken(server, visit):
    page = visit(f"{server.url}/risk?v=1", before="window.holdtimeTyping = 'switched off'")
    box(page, "threshold").fill("77")
    menu_link(page, "Staffing").evaluate("""async (link) => {
        window.kept = [];
        document.activeElement.blur();
        await null;  // The box sets a timer for its report, and the link gets in first.
        link.click();
    }""")
    page.wait_for_function("kept.length == 2", timeout=10_000)
    page.evaluate("kept.shift()()")
    page.wait_for_url("**/staffing?v=1**")
    run = servers.settled(page).locator("#run").get_attribute("data-number")
    assumed = re.search("assumed=[^&]*", page.url)[0]
    page.evaluate("deliver()")
    expect(page.locator("#run")).not_to_have_attribute("data-number", run, timeout=30_000)
    assert not servers.settled(page).get_by_test_id("stException").count()
    menu_link(page, "Risk").click()
    expect(box(page, "threshold")).to_have_value("1:17", timeout=30_000)
    assert assumed in page.url


@pytest.fixture(scope="module")
def small_app(tmp_path_factory):
    gate = tmp_path_factory.mktemp("typing") / "gate"
    command = (sys.executable, "-m", "streamlit", "run", Path(__file__).with_name("typing_app.py"))
    env = {"HOLDTIME_TEST_GATE": str(gate)}
    with servers.dashboard(command=command, env=env, cwd=servers.ROOT) as process:
        yield process.url, gate


@pytest.fixture
def small_page(small_app, visit):
    return visit(small_app[0])


@pytest.fixture
def gate(small_app, small_page):
    """The small page's work goes on for as long as this file is there."""
    yield small_app[1]
    small_app[1].unlink(missing_ok=True)


def totals(page):
    return page.get_by_role("textbox", name="Totals")


def test_a_text_area_goes_along_a_link_in_the_page(small_page):
    type_and_press(totals(small_page), "24000", menu_link(small_page, "Onward"), press="tap")
    expect(small_page.get_by_text("Kept")).to_contain_text("24000", timeout=30_000)


def test_a_typed_date_goes_along_a_link(small_page):
    small_page.get_by_role("spinbutton", name="year").click()
    small_page.evaluate("window.kept = []")
    small_page.keyboard.type("2027")
    menu_link(small_page, "second").click()
    deliver_the_entry(small_page)
    expect(small_page.get_by_text("Kept")).to_contain_text("2027-03-02", timeout=30_000)


def test_an_entry_that_is_typed_back_to_what_it_was_holds_no_click(small_page):
    totals(small_page).fill("24000")
    totals(small_page).fill("1")
    small_page.evaluate("window.kept = []")
    menu_link(small_page, "Onward").click()
    assert small_page.evaluate("kept.length") == 1


@pytest.mark.parametrize("work", ["with a bar", "silent"])
def test_a_link_does_not_wait_for_the_end_of_slow_work(small_page, gate, work):
    gate.write_text(work)
    type_and_press(totals(small_page), "24000", menu_link(small_page, "Onward"))
    expect(small_page.get_by_text("Kept")).to_contain_text("24000", timeout=30_000)


@pytest.mark.parametrize("ending", ["too long", "a key"])
def test_a_download_that_was_given_up_does_not_come_later(small_page, gate, ending):
    gate.write_text("with a bar")
    button = small_page.get_by_role("button", name="CSV")
    type_and_press(totals(small_page), "24000", button)
    expect(note(small_page)).to_contain_text("Waiting", timeout=30_000)
    if ending == "a key":
        small_page.keyboard.press("Escape")
    else:
        expect(note(small_page)).to_contain_text("Click again when it is done")
    gate.unlink()
    servers.settled(small_page).wait_for_timeout(500)
    assert not small_page.downloads
    with small_page.expect_download() as download:
        button.click()
    assert text_of(download) == "24000"
