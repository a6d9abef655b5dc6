"""Real servers and a real browser, all on loopback."""

import os
import shutil
import socket
import subprocess
import sys
import time
from contextlib import contextmanager
from http.client import HTTPConnection
from pathlib import Path

from playwright.sync_api import sync_playwright

ROOT = Path(__file__).parents[1]
COMMAND = (sys.executable, ROOT / "app.py")
PLAIN = (sys.executable, "-P", "-m", "streamlit", "run", "pages/main.py")  # as a host starts it
CHROMIUM = next(
    filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None
)
NGINX = shutil.which("nginx") or shutil.which("nginx", path="/usr/sbin")
PUBLIC = "holdtime.test"  # a name that Chromium is told to find on loopback


def clone(folder):
    """A copy of the product's files, as a fresh clone has them."""
    left_out = shutil.ignore_patterns(".[gvhmrp]*", "tests", "build", "*.egg-info", "__pycache__")
    return shutil.copytree(ROOT, folder / "clone", ignore=left_out)


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def fetch(port, path):
    connection = HTTPConnection("127.0.0.1", port, timeout=10)
    try:
        connection.request("GET", path)
        response = connection.getresponse()
        return response.status, response.read().decode()
    finally:
        connection.close()


def status(port, path):
    return fetch(port, path)[0]


@contextmanager
def running(command, port, health, **options):
    """A process that answers on `health`, ended afterwards."""
    process = subprocess.Popen(command, stdin=subprocess.DEVNULL, **options)
    try:
        for _ in range(600):
            assert process.poll() is None, f"{command} ended at once"
            try:
                if status(port, health) == 200:
                    break
            except OSError:
                pass
            time.sleep(0.1)
        else:
            raise TimeoutError(f"{command} did not answer within a minute")
        process.port, process.url = port, f"http://127.0.0.1:{port}"
        yield process
    finally:
        process.terminate()
        try:
            process.wait(10)
        except subprocess.TimeoutExpired:
            process.kill()
            process.wait()


def dashboard(*flags, command=COMMAND, base="", env=None, **options):
    port = free_port()
    flags = (
        "--server.address=127.0.0.1",
        f"--server.port={port}",
        "--server.headless=true",
        f"--server.baseUrlPath={base}",
        *flags,
    )
    health = f"/{base}/_stcore/health".replace("//", "/")
    return running([*command, *flags], port, health, env=os.environ | (env or {}), **options)


def nginx(site, port, folder, health="/"):
    kinds = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
    temporary = "".join(f"{kind}_temp_path {kind};" for kind in kinds)
    (folder / "nginx.conf").write_text(
        f"daemon off; pid nginx.pid; events {{}} http {{ access_log off; {temporary}\n{site} }}"
    )
    return running([NGINX, "-p", folder, "-c", "nginx.conf", "-e", "error.log"], port, health)


@contextmanager
def chromium(*more):
    flags = ["--disable-background-networking", "--enable-unsafe-swiftshader", "--no-proxy-server"]
    flags += [f"--host-resolver-rules=MAP {PUBLIC} 127.0.0.1", *more]
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=CHROMIUM, args=flags)
        yield browser
        browser.close()


def finished(page):
    """Wait until the page's script has finished."""
    page.locator("h1").wait_for()
    page.locator("[data-test-script-state=notRunning]").wait_for()
    return page


def settled(page):
    """Wait until the page has drawn as well. Streamlit fetches the code for some elements late, and
    the style sheet is one of them: until it comes, things will move."""
    finished(page).get_by_test_id("stSkeleton").first.wait_for(state="detached")
    return page
