import os

import pytest
from playwright.sync_api import expect

from tests import servers

expect.set_options(timeout=120_000)


def need(found, name):
    """Skip without a program, except in CI, where the tests must run."""
    if not found:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{name} is not on the PATH")


@pytest.fixture(scope="session")
def need_program():
    return need


@pytest.fixture(scope="package")
def browser():
    need(servers.CHROMIUM, "Chromium")
    with servers.chromium() as browser:
        yield browser


@pytest.fixture(scope="session")
def server():
    with servers.dashboard() as process:
        yield process


@pytest.fixture
def open_page(browser):
    """Open an address as a new visitor."""
    contexts = []

    def visit(url, width=1400, height=1000):
        context = browser.new_context(
            viewport={"width": width, "height": height},
            permissions=["clipboard-read", "clipboard-write"],
        )
        context.set_default_timeout(120_000)
        contexts.append(context)
        page = context.new_page()
        page.goto(url)
        return servers.settled(page)

    yield visit
    for context in contexts:
        context.close()
