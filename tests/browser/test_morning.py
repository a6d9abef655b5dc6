"""Across the pages: a whole morning by keyboard, and names that try to be more than text."""

import re
from urllib.parse import urlencode

from playwright.sync_api import expect

from tests import servers


def tab_to(page, target, key="Enter"):
    expect(target).to_be_enabled()
    servers.settled(page)
    element = target.element_handle()
    for _ in range(300):
        if element.evaluate("element => element.contains(document.activeElement)"):
            page.keyboard.press(key)
            return
        page.keyboard.press("Tab")
    raise AssertionError(f"The Tab key never reaches {target}")


def test_the_keyboard_alone_fits_a_log_plans_a_day_checks_the_risk_and_shares_it(server, open_page):
    page = open_page(server.url)
    lead = page.locator(".st-key-lead")
    tab_to(page, page.get_by_role("link", name="My centre"))
    expect(lead).to_contain_text("Simulated centre")
    servers.settled(page).get_by_role("radio", name="Sample report").focus()
    page.keyboard.press("ArrowRight")
    page.keyboard.press("Space")
    expect(lead).to_contain_text("simulated calls")
    tab_to(page, page.get_by_role("link", name="Next: the forecast"))
    expect(lead).to_contain_text("can expect")
    tab_to(page, page.get_by_role("link", name="Next: the plan"))
    expect(lead).to_contain_text("the simulated centre's forecast")
    tab_to(page, page.get_by_role("link", name="Risk"))
    expect(lead).to_contain_text("at least one caller")
    tab_to(page, page.locator("summary", has_text="Take an interval from my centre"))
    tab_to(page, page.get_by_role("button", name="Take this interval"))
    page.wait_for_url("**patience=hyperexponential**")
    tab_to(page, page.get_by_role("textbox", name="A wait over"), "ControlOrMeta+A")
    page.keyboard.type("2:01\n")
    expect(lead).to_contain_text("over 121 s")
    tab_to(page, page.get_by_role("button", name="Copy link"))
    expect(page.get_by_text("Link copied")).to_be_visible()
    link = page.evaluate("navigator.clipboard.readText()")
    assert re.search(r"/risk\?v=1&calls=1\d\d\b.*&threshold=121&", link)
    expect(open_page(link, width=390).locator(".st-key-lead")).to_have_text(lead.inner_text())


def test_markup_in_a_file_or_a_link_stays_text(server, open_page, tmp_path):
    name = "**b** <i>i</i> ![p](/x.png) [l](/y) www.example.org :red[r] :smile: $m$ `c`"
    rows = [f"2026-03-02 09:{m},{q},{n}" for m in ("00", "30") for q, n in ((name, 90), ("z", 1))]
    (file := tmp_path / "_a_ `b`.csv").write_text("\n".join(["Start,Queue,Calls", *rows]))
    page = open_page(f"{server.url}/day?{urlencode({'v': 1, 'patience': name, 'forecast': name})}")
    expect(page.get_by_test_id("stAlertContentWarning")).to_have_count(2)
    page.locator(".stMain input[type=file]").set_input_files(file)
    expect(page.locator(".st-key-lead")).to_contain_text("of any one team")
    for visit in (page, open_page(page.url)):
        lead = visit.locator(".st-key-lead")
        assert name in lead.inner_text().replace("\u2060", "")
        expect(lead.locator("a, img, i, em, code, .katex")).to_have_count(0)
