"""What a planner sees on a 1366 × 768 laptop without scrolling, and can tap on a phone."""

from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect

from tests import servers
from tests.browser.test_journey import type_in


@pytest.mark.parametrize(
    "path",
    [
        "",
        "staffing",
        "risk",
        "risk?view=surface",
        "now",
        "forecast",
        "day",
        "shifts",
        "fit",
        "check",
    ],
)
def test_the_answer_the_first_chart_and_its_download_are_in_view_and_all_from_our_host(
    server, context, open_page, path
):
    hosts = set()
    context.on("request", note := lambda request: hosts.add(urlsplit(request.url).netloc))
    page = open_page(f"{server.url}/{path}", 1366, 768)
    download = page.get_by_role("button", name="Excel" if path in ("day", "shifts") else "CSV")
    for part in (page.locator(".st-key-lead"), page.locator(".js-plotly-plot"), download):
        expect(part.first).to_be_in_viewport(ratio=0.999, timeout=30_000)
    expect(page.get_by_test_id("stException")).to_have_count(0)
    context.remove_listener("request", note)
    assert hosts - {""} == {f"127.0.0.1:{server.port}"}


def test_a_table_s_download_can_be_tapped_on_a_phone(server, open_page):
    page = open_page(f"{server.url}/day", 390, 844)
    page.locator(".stDataFrame").hover()
    expect(page.locator(".stDataFrame .stElementToolbar")).to_be_hidden(timeout=5000)
    with servers.settled(page).expect_download() as download:
        page.locator('[class*="st-key-download-day-plan-csv"] button').last.click()
    assert download.value.suggested_filename == "holdtime-day-plan.csv"


def test_a_phone_s_menu_closes_on_the_page_that_is_chosen(server, open_page):
    page = open_page(server.url, 390, 844)
    page.get_by_test_id("stExpandSidebarButton").click()
    page.get_by_role("link", name="Right now").click()
    expect(page.locator(".st-key-lead")).to_contain_text("more agents")
    expect(page.get_by_test_id("stSidebar")).to_have_attribute(
        "data-collapsed", "true", timeout=5000
    )


def test_a_fold_stays_open_when_an_entry_in_it_changes_its_label(server, open_page):
    page = open_page(server.url, 1366, 768)
    page.get_by_text("Calls arrive: in surges").click()
    type_in(page, "Surge size", 1.5)
    page.wait_for_url("**surges:1.5**")
    type_in(servers.settled(page), "Time in a surge", 20)
    page.wait_for_url("**surges:1.5,0.2,**")
    page.get_by_text("Calls arrive: in surges").click()
    expect(page.get_by_role("textbox", name="Surge size")).to_be_hidden(timeout=20_000)
