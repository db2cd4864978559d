import http.server
import os
import shutil
import threading

import pytest
from hypothesis import settings
from playwright.sync_api import sync_playwright

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")

# What the search should do and does not; docs/accuracy.md lists these cases. Each must leave once it passes.
KNOWN_FAULTS = {
    "test_events_are_found_whole_through_ordinary_troubles[one large]": "the large event is missed",
    "test_two_outlines_come_before_the_turn_that_they_share[05]": "the shared turn comes first",
    "test_two_outlines_come_before_the_turn_that_they_share[07]": "the shared turn comes first",
    "test_noisy_motifs_are_found_among_many_look_alikes[1]": "without a length, loose look-alikes come first",
    "test_noisy_motifs_are_found_among_many_look_alikes[2]": "without a length, loose look-alikes come first",
    "test_kinds_that_share_their_main_peak_are_told_apart": "its F1 is 0.93, not 1",
    "test_a_brief_daily_event_is_listed_once_and_not_as_a_day_or_a_pair[18-96-0.15]": "the day is listed",
    "test_events_that_follow_each_other_closely_are_all_counted[1]": "one start is 9 points early",
    "test_the_shortlist_reaches_its_target": "it has 0.856",
    "test_the_reference_files[motif_in_one_channel]": "the events end 3 points early",
    "test_a_motif_is_found_again_in_another_recording": "the slow beginning of a chirp is cut off",
}


def pytest_collection_modifyitems(items):
    for item in items:
        if item.name in KNOWN_FAULTS:
            item.add_marker(
                pytest.mark.xfail(reason=KNOWN_FAULTS[item.name], raises=AssertionError, strict=True)
            )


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
