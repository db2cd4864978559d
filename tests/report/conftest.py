import os
import shutil

import pytest
from playwright.sync_api import sync_playwright

from tests.report.browsing import ready

# Ubuntu allows the sandbox only to the Chrome that is installed from its package.
BROWSERS = ["google-chrome", "chromium", "chromium-browser"]


@pytest.fixture(scope="module")
def browser():
    program = next(filter(None, map(shutil.which, BROWSERS)), None)
    if not program:
        pytest.skip("needs Chromium or Chrome on the PATH")
    with sync_playwright() as playwright:
        flags = ["--disable-gpu", "--disable-quic", "--disable-background-networking"]
        yield playwright.chromium.launch(
            executable_path=program, args=flags, chromium_sandbox=os.getuid() != 0
        )


@pytest.fixture
def open_page(browser):
    """A page may load nothing but itself, and may report no error."""
    problems, requests = [], []
    page = browser.new_page(offline=True)
    page.set_default_timeout(15_000)
    page.on("console", lambda message: problems.append(message.text))
    page.on("pageerror", lambda error: problems.append(error))
    page.on("dialog", lambda dialog: problems.append(dialog.message) or dialog.dismiss())
    page.on("request", lambda request: requests.append(request.url))
    yield lambda path: page.goto(path.as_uri()) and ready(page)
    page.close()
    assert not problems
    assert all(url.startswith(("data:", "blob:")) or url.endswith("/report.html") for url in requests)
