import http.server
import os
import shutil
import threading

import pytest
from hypothesis import settings
from playwright.sync_api import sync_playwright

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")


@pytest.fixture
def server(monkeypatch):
    """A loopback server. Queue (status, body, announced length) in `answers`; the last one repeats.

    A dict of headers may follow the three.
    """

    class Handler(http.server.BaseHTTPRequestHandler):
        def do_GET(self):
            running.requests.append((self.path, self.headers.get("User-Agent")))
            answer = running.answers.pop(0) if len(running.answers) > 1 else running.answers[0]
            status, body, length, *headers = answer
            self.send_response_only(status)
            for name, value in dict(*headers).items():
                self.send_header(name, value)
            self.send_header("Content-Length", str(length or len(body)))
            self.end_headers()
            self.wfile.write(body)

        def log_message(self, *arguments):
            pass

    monkeypatch.setenv("no_proxy", "127.0.0.1")
    running = http.server.HTTPServer(("127.0.0.1", 0), Handler)
    running.answers, running.requests, running.url = [], [], f"http://127.0.0.1:{running.server_port}"
    threading.Thread(target=running.serve_forever, args=(0.02,), daemon=True).start()
    yield running
    running.shutdown()
    running.server_close()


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
