"""From one upload to a workbook of shifts, and the centre's file, in a real browser."""

import re

import pandas as pd
from playwright.sync_api import expect

from solver.workspace import samples
from tests import servers

HISTORY = "[class*=st-key-file-history] input"


def lead(page):
    return page.locator(".st-key-lead")


def go(page, name):
    servers.settled(page).get_by_role("link", name=name, exact=True).click()
    expect(page.locator("h1")).to_have_text(name)


def saved(page, button):
    with servers.settled(page).expect_download() as download:
        page.get_by_role("button", name=button).click()
    return download.value.path()


def test_one_upload_reaches_a_workbook_of_shifts(server, open_page, tmp_path):
    page = open_page(f"{server.url}/fit")
    page.get_by_role("radio", name="Sample call log").click()
    expect(lead(page)).to_contain_text("simulated calls")
    log = pd.read_csv(saved(page, "Sample log")).assign(Queue="Secret")
    log.to_csv(path := tmp_path / "calls.csv", index=False)

    page.locator(HISTORY).set_input_files(path)
    expect(lead(page)).to_contain_text(f"Of {len(log):,} calls")
    assert "Secret" not in page.url
    go(page, "Shifts")
    expect(lead(page)).to_contain_text("your centre's forecast")
    expect(page).to_have_url(re.compile(r"/shifts\?.*patience=hyperexponential.*forecast="))
    sheets = pd.read_excel(saved(page, "The shifts in Excel"), None, engine="openpyxl")
    assert abs(sheets["Intervals"]["Calls"].sum() / (len(log) / 4) - 1) < 0.05
    assert set(sheets["Intervals"]["Queue"]) == {"Secret"}
    assert f"{sheets['Shifts']['Person'].nunique()} people" in lead(page).inner_text()


def test_a_reload_is_warned_of_until_the_file_is_saved_which_brings_all_back(server, open_page):
    page, asked = open_page(f"{server.url}/forecast"), []
    page.on("dialog", lambda dialog: (asked.append(dialog.type), dialog.dismiss()))
    page.locator(HISTORY).set_input_files(samples.REPORT)
    expect(lead(page)).to_contain_text("Expect")
    expect(page.get_by_text("A reload forgets your history")).to_be_visible()
    answer = lead(page).inner_text()
    page.locator("h1").click()  # A browser asks only those who have touched the page.
    with page.expect_event("dialog"):
        page.evaluate("setTimeout(() => location.reload())")
    expect(lead(page)).to_have_text(answer)

    file = saved(page, "Download your centre's file")
    expect(page.get_by_text("A reload forgets")).to_be_hidden()
    page.reload()
    expect(page.get_by_text("The centre is not here")).to_be_visible()
    assert asked == ["beforeunload"]
    servers.settled(page).get_by_role("button", name="Save or open").click()
    page.locator(".st-key-scenario-file input").set_input_files(file)
    expect(lead(page)).to_have_text(answer)


def test_back_leaves_the_planner_s_own_centre_alone_and_is_no_trap(server, open_page):
    page = open_page(f"{server.url}/staffing")
    go(page, "Forecast")
    expect(lead(page)).to_contain_text("This simulated centre")
    page.locator(HISTORY).set_input_files(samples.REPORT)
    expect(page).to_have_url(re.compile("log=own"))
    servers.settled(page).go_back()
    expect(page).to_have_url(re.compile("log=own"))
    expect(lead(servers.settled(page))).to_contain_text("Expect")
    page.go_back()
    expect(page.locator("h1")).to_have_text("Staffing")


def test_a_value_that_is_typed_on_the_plan_goes_along_to_the_shifts(server, open_page):
    forecast = "queue(A)start(2026-03-02T09:00)seconds(3600)calls(20,30)aht(240)"
    page = open_page(f"{server.url}/day?v=1&forecast={forecast}")
    page.get_by_role("textbox", name="Cost per agent-hour").fill("31")
    page.get_by_role("link", name="Next: shifts").click()
    expect(page.get_by_text("At 31 per paid hour")).to_be_visible()
