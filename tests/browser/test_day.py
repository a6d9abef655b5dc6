"""A planner's own forecast, from the upload to the download, in a real browser."""

import re

import pandas as pd
from playwright.sync_api import expect

from tests import servers

FORECAST = "Time;Skill;Volume;AHT;Staffed\n09:00;=SUM(A1);300;4;44\n09:30;=SUM(A1);300;4;45\n"


def lead(page):
    return page.locator(".st-key-lead")


def test_an_upload_is_questioned_planned_downloaded_and_shared(server, open_page):
    page = open_page(f"{server.url}/day?v=1")
    expect(lead(page)).to_contain_text("a simulated sample day")
    file = {"name": "monday.csv", "mimeType": "text/csv", "buffer": FORECAST.encode()}
    page.locator('[class*="st-key-file-forecast"] input').set_input_files(file)
    page.get_by_text("Minutes", exact=True).click()
    expect(lead(page)).to_contain_text("600 calls from monday.csv take 45.0 agent-hours")
    expect(page.get_by_text("Misses a target in 1 of 2 intervals").last).to_be_visible()

    with servers.settled(page).expect_download() as download:
        page.get_by_role("button", name="The plan in Excel").click()
    sheets = pd.read_excel(download.value.path(), sheet_name=None, engine="openpyxl")
    assert sheets["Intervals"][["Queue", "Shortfall"]].to_numpy().tolist() == [
        ["=SUM(A1)", 1],
        ["=SUM(A1)", 0],
    ]
    other = open_page(sheets["Assumptions"].iloc[-1, 1])
    expect(lead(other)).to_contain_text("600 calls from the link take 45.0 agent-hours")


def test_an_edit_changes_the_plan_and_the_back_button_undoes_it(server, open_page):
    forecast = "queue(A)start(2026-03-02T09:00)seconds(1800)calls(100,300)aht(240)"
    page = open_page(f"{server.url}/day?v=1&view=edit&forecast={forecast}", height=2000)
    expect(lead(page)).to_contain_text("The 400 calls")
    form = page.get_by_test_id("stForm").filter(has_text="Apply changes")
    cell = form.get_by_test_id("glide-cell-1-0")  # The grid is a canvas, with a hidden copy.
    expect(cell).to_have_text("100")
    form.locator(".dvn-scroller").dblclick(position={"x": 120, "y": 52})
    box = page.locator(".gdg-input")
    box.fill("300")
    form.get_by_text("before the what-if").click()  # Unlike Enter, this hands the edit on at once.
    expect(cell).to_have_text("300")
    expect(box).to_have_count(0)
    form.get_by_role("button", name="Apply changes").click()
    expect(lead(page)).to_contain_text("600 calls from the link (edited)")
    expect(page).to_have_url(re.compile(r"calls\(300,300\)"))
    servers.settled(page).go_back()
    expect(lead(page)).to_contain_text("The 400 calls")
