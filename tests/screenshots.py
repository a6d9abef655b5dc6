"""The docs' screenshots, taken by following docs/planner/week.md: python -m tests.screenshots"""

from io import BytesIO

from PIL import Image
from playwright.sync_api import expect

from tests import servers

ASSETS, IMAGES = servers.ROOT / "assets", servers.ROOT / "docs" / "planner" / "images"


def shoot(page, words, path):
    """Save the screen once the page's answer has these words, and its charts are drawn."""
    expect(page.locator(".st-key-lead")).to_contain_text(words)
    servers.settled(page).locator(".js-plotly-plot .main-svg").first.wait_for()
    page.evaluate("document.activeElement.blur()")
    page.mouse.move(0, 0)
    page.wait_for_timeout(1500)  # Tooltips and outdated elements fade out.
    screen = Image.open(BytesIO(servers.settled(page).screenshot())).convert("RGB")
    screen.quantize(256, Image.Quantize.MAXCOVERAGE, kmeans=1).save(path, optimize=True)
    print(path.relative_to(servers.ROOT))


def type_in(page, label, value):
    box = servers.settled(page).get_by_role("textbox", name=label)
    box.fill(value)
    box.press("Enter")


def week(page):
    page.get_by_role("link", name="My centre").click()
    shoot(page, "Simulated centre", IMAGES / "my-centre.png")
    page.get_by_role("link", name="Forecast", exact=True).click()
    shoot(page, "can expect", IMAGES / "forecast.png")
    page.get_by_role("link", name="Day plan").click()
    shoot(page, "agent-hours", IMAGES / "day-plan.png")
    page.get_by_role("link", name="Shifts", exact=True).click()
    shoot(page, "paid hours", IMAGES / "shifts.png")


def questions(page):
    page.get_by_role("link", name="Staffing").click()
    expect(page.locator(".st-key-lead")).to_contain_text("Schedule")
    type_in(page, "Calls per 30 min", "250")
    page.wait_for_url("**calls=500**")
    type_in(page, "Handle time, AHT", "5:30")
    page.wait_for_url("**aht=330**")
    type_in(page, "Forecast error", "10")
    page.wait_for_url("**forecast_error=0.1**")
    shoot(page, "Schedule", ASSETS / "screenshot.png")
    page.get_by_role("link", name="Right now").click()
    expect(page.locator(".st-key-lead")).to_contain_text("clear")
    type_in(page, "Agents on the phones", "50")
    page.wait_for_url("**agents=50**")
    shoot(page, "clear", IMAGES / "right-now.png")


if __name__ == "__main__":
    expect.set_options(timeout=120_000)
    with servers.dashboard() as server, servers.chromium() as browser:
        for walk in (week, questions):
            tab = browser.new_page(viewport={"width": 1366, "height": 768}, color_scheme="light")
            tab.set_default_timeout(120_000)
            tab.goto(server.url)
            walk(servers.settled(tab))
