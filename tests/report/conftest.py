import pytest

from tests.report.browsing import ready


@pytest.fixture
def open_page(browser):
    """A page may load nothing but itself, and may report no error."""
    problems, requests = [], []
    page = browser.new_context(offline=True).new_page()
    page.set_default_timeout(15_000)
    page.on("console", lambda message: problems.append(message.text))
    page.on("pageerror", lambda error: problems.append(error))
    page.on("dialog", lambda dialog: problems.append(dialog.message) or dialog.dismiss())
    page.on("request", lambda request: requests.append(request.url))
    yield lambda path: page.goto(path.as_uri()) and ready(page)
    page.context.close()
    assert not problems
    assert all(url.startswith(("data:", "blob:")) or url.endswith("/report.html") for url in requests)
