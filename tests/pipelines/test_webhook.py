"""The webhook, against a server of the test's own."""

import json
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

from tests.pipelines.site import sheet


class Receiver(BaseHTTPRequestHandler):
    def do_POST(self):
        self.server.told.append(json.loads(self.rfile.read(int(self.headers["Content-Length"]))))
        self.send_response(self.server.answers.pop(0) if self.server.answers else 200)
        self.end_headers()

    def log_message(self, *_):
        pass


@pytest.fixture
def hook(site, monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with HTTPServer(("127.0.0.1", 0), Receiver) as server:
        server.told, server.answers = [], []
        threading.Thread(target=server.serve_forever, daemon=True).start()
        site.configure(f'[webhook]\nurl = "http://127.0.0.1:{server.server_port}/secret"')
        yield server
        server.shutdown()


def test_it_hears_of_a_failure_once_and_nothing_of_a_good_night(site, hook):
    site.put("good.csv", sheet("TP-101"))
    site.ingest()
    assert hook.told == []

    site.put("lost.csv", sheet("TP-102", pan=38))
    site.ingest()
    site.ingest()

    (told,) = hook.told
    assert (told["event"], told["run_id"], told["tests"]) == ("problems", 2, {"fail": 1})
    assert [(p["sample_id"], p["rule"]) for p in told["problems"]] == [
        ("TP-102", "closure_exceeded")
    ]
    assert "secret" not in str(site.rows("FROM runs"))


def test_it_hears_of_a_failed_run_and_only_transient_errors_are_retried(site, hook):
    hook.answers = [503]
    site.run("ingest", "not-mounted", code=2)
    assert [(told["event"], told["exit_code"]) for told in hook.told] == [("run_failed", 2)] * 2
    assert "not-mounted does not exist" in hook.told[0]["text"]

    hook.answers = [404]
    said = site.ingest("not-mounted", code=2).stderr
    assert len(hook.told) == 3 and "HTTP 404" in said and "secret" not in said
