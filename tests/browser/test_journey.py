"""A planner's path through the first three pages, in a real browser."""

import re
from urllib.parse import unquote, urlsplit

import pandas as pd
import pytest
from playwright.sync_api import expect

from tests import servers


def lead(page):
    return page.locator(".st-key-lead")


def type_in(page, label, value):
    box = page.get_by_role("textbox", name=label)
    box.fill(str(value))
    box.press("Enter")


def test_a_slider_changes_the_answer_and_the_link_opens_it_on_a_new_server(server, open_page):
    page = open_page(f"{server.url}/?v=1")
    expect(lead(page)).to_contain_text("79.0% of calls are answered within 20 s and 5.6% hang up")
    page.get_by_role("slider", name="Agents on the phones").press("ArrowRight")
    expect(lead(page)).to_contain_text("With 45 agents, 81.2%")

    with servers.settled(page).expect_download() as download:
        page.locator(".st-key-download-waits-offered-csv button").last.click()
    table = pd.read_csv(download.value.path()).set_index("Wait (s)")
    assert table.loc[20, "Holdtime (%)"] == pytest.approx(81.2, abs=0.05)
    assert "agents=45" in table["Link"].iloc[0]

    page.get_by_role("link", name="Risk").click()
    type_in(page, "A wait over", 60)
    expect(lead(page)).to_contain_text("over 60 s")
    answer = lead(page).inner_text()
    page.get_by_role("button", name="Copy link").click()
    expect(page.get_by_text("Link copied")).to_be_visible()
    link = urlsplit(page.evaluate("navigator.clipboard.readText()"))
    assert "arrivals=surges:1.6,0.15,600" in link.query
    with servers.dashboard() as fresh:
        expect(lead(open_page(f"{fresh.url}{link.path}?{link.query}"))).to_have_text(answer)


def test_the_back_button_returns_to_the_earlier_scenario(server, open_page):
    page = open_page(f"{server.url}/?v=1&agents=50")
    type_in(page, "Agents on the phones", 47)
    expect(lead(page)).to_contain_text("With 47 agents")
    servers.settled(page).go_back()
    expect(lead(page)).to_contain_text("With 50 agents")


@pytest.mark.parametrize("button", ["Save this scenario", "CSV"])
def test_a_saved_file_brings_back_its_page_and_settings(server, open_page, button, tmp_path):
    page = open_page(f"{server.url}/staffing?v=1&calls=900&shrinkage=0.3&view=patience")
    answer = lead(page).inner_text()
    if button != "CSV":
        page.get_by_role("button", name="Save or open").click()
    with page.expect_download() as download:
        page.get_by_role("button", name=button).first.click()
    download.value.save_as(saved := tmp_path / download.value.suggested_filename)

    other = open_page(server.url)
    other.get_by_role("button", name="Save or open").click()
    other.locator(".st-key-scenario-file input").set_input_files(saved)
    expect(lead(other)).to_have_text(answer)
    expect(other).to_have_url(re.compile(r"/staffing\?.*shrinkage=0.3&.*view=patience"))


def test_a_click_before_the_widgets_have_loaded_changes_no_setting(server, open_page):
    page, held = open_page(server.url), []
    page.route(
        re.compile(r"/(TextInput|Slider|Selectbox)\.[^/]*\.js"), lambda one: held.append(one)
    )
    page.goto(
        f"{server.url}/?v=1&calls=700&patience=erlang:3,90&service_level=0.7", wait_until="commit"
    )
    link = unquote(servers.finished(page).url)
    page.wait_for_function("window.holdtimeAddress")  # It comes with the style sheet.
    page.get_by_role("radio", name="By load").click()
    page.wait_for_url("**against=load**")
    servers.finished(page)
    assert held
    page.unroute_all(behavior="ignoreErrors")
    expect(page.get_by_role("textbox", name="Calls per hour")).to_have_value("700")
    page.get_by_role("radio", name="By time waited").click()
    page.wait_for_url(lambda url: unquote(url) == link)


def test_an_emptied_box_goes_back_and_typing_survives_a_redraw(server, open_page):
    page = open_page(f"{server.url}/staffing?v=1")
    type_in(page, "Calls per hour", "")
    expect(page.get_by_role("textbox", name="Calls per hour")).to_have_value("600")
    page.get_by_role("textbox", name="Service level (%)").fill("90")
    page.get_by_role("textbox", name="Within").fill("30")
    expect(lead(page)).to_contain_text("90% in 20 s")
    servers.settled(page).keyboard.press("Enter")
    expect(lead(page)).to_contain_text("90% in 30 s")


def test_an_example_loads_in_a_click(server, open_page):
    page = open_page(server.url)
    page.get_by_role("button", name="Examples").click()
    page.get_by_role("menuitem", name="Textbook Erlang C").click()
    expect(lead(page)).to_contain_text("With 14 agents, 88.8%")


def test_slow_work_shows_progress_and_can_be_stopped(server, open_page):
    page = open_page(server.url)
    page.goto(f"{server.url}/staffing?v=1&arrivals=sources:40,(1,3),(0.001,0.004)&view=map")
    page.get_by_role("button", name="Stop this").click()
    expect(page.get_by_role("button", name="Start again")).to_be_visible()


def test_an_outdated_chart_fades_during_slow_work(server, open_page):
    page = open_page(f"{server.url}/shifts?v=1&forecast_error=0.1")
    expect(page.locator("body")).to_have_attribute("data-pace", "quick")
    chart = page.locator(".stElementContainer:has(.stPlotlyChart)").first
    expect(chart).to_have_css("opacity", "1")
    page.get_by_text("Carry the queue over").click()
    expect(chart).to_have_css("opacity", "0.33")
    page.get_by_role("button", name="Stop this").click()
    expect(page.locator("body")).to_have_attribute("data-pace", "quick")
