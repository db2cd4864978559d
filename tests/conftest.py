import http.server
import threading

import pytest
from hypothesis import settings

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
