"""The client on a bad line: a loopback relay before a real service loses or replaces answers."""

import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

import mlclique
from mlclique.client import backends
from tests.support.data import EXAMPLE
from tests.support.jobs import HARD_BUDGET
from tests.support.service import Service, free_port

LOST = "lost"
PATH = [(n, n + 1, "north") for n in range(2000)]


@contextmanager
def relay(service, *mishaps):
    """Each mishap meets one request: `LOST`, or a status and its headers."""
    pending, requests = list(mishaps), []

    class Handler(BaseHTTPRequestHandler):
        def do_POST(self):
            body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
            requests.append((self.headers, body))
            mishap = pending.pop(0) if pending else None
            if mishap in (None, LOST):
                headers = {k: v for k, v in self.headers.items() if k != "Host"}
                real = service.http.request(self.command, self.path, content=body, headers=headers)
                status, headers, content = real.status_code, {}, real.content
            else:
                status, headers, content = *mishap, b'{"detail": "Not now."}'
            if mishap != LOST:
                self.send_response_only(status)
                for name, value in headers.items():
                    self.send_header(name, value)
                self.end_headers()
                self.wfile.write(content)

        do_GET = do_DELETE = do_POST

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        thread = threading.Thread(target=server.serve_forever, args=[0.01])
        thread.start()
        try:
            with mlclique.Client(f"127.0.0.1:{server.server_port}") as client:
                yield client, requests
        finally:
            server.shutdown()
            thread.join()


@pytest.mark.parametrize("graph", [EXAMPLE, PATH], ids=["file", "edges"])
def test_a_submit_whose_answer_is_lost_makes_one_job(service, graph):
    with relay(service, LOST, LOST) as (client, requests):
        before = len(list(mlclique.Client(service.url).list()))
        job = client.submit(graph, budget=1)
        assert len(requests) == 3
        assert [listed.id for listed in client.list()][: -before or None] == [job.id]


def test_a_delete_whose_answer_is_lost_succeeds(service):
    job = mlclique.Client(service.url).submit(EXAMPLE, budget=1)
    with relay(service, LOST) as (client, _):
        client.delete(job)
    assert service.http.get(f"/v1/jobs/{job.id}").status_code == 404


def test_without_a_timeout_a_long_poll_may_outlast_its_wait(service, hard_file):
    with mlclique.Client(service.url, timeout=None, retry_for=0) as client:
        job = client.submit(hard_file, budget=HARD_BUDGET, threads=1)
        assert not client.wait(job, timeout=0.001).ended


def test_retry_after_is_honoured(service, monkeypatch):
    pauses = []
    monkeypatch.setattr(backends, "sleep", pauses.append)
    mishaps = (429, {"Retry-After": "7"}), (503, {"Retry-After": "11"}), (502, {})
    with relay(service, *mishaps) as (client, _):
        assert client.solve(EXAMPLE, budget=2).size == 4
    assert list(map(int, pauses)) == [7, 11, 0]


@pytest.mark.parametrize(
    "mishap",
    [
        (503, {"Retry-After": "Fri, 31 Dec 2100 23:59:59 GMT"}),
        *((status, {}) for status in (500, 409, 200, 301)),
    ],
)
def test_what_no_retry_can_mend_is_raised_at_once(service, mishap):
    with relay(service, mishap) as (client, requests):
        with pytest.raises(mlclique.ServiceError) as caught:
            client.submit(EXAMPLE, budget=1)
        assert (caught.value.status, len(requests)) == (mishap[0], 1)


def test_large_uploads_are_compressed(service, hard_file):
    with relay(service) as (client, requests):
        assert client.upload(PATH).edge_count == len(PATH)
        assert client.upload(hard_file).node_count == 300
    assert requests[0][0]["Content-Encoding"] == "gzip"
    assert len(requests[1][1]) < hard_file.stat().st_size / 2


def test_no_service_is_explained():
    with pytest.raises(mlclique.ServiceError, match="mlclique serve") as caught:
        mlclique.Client(f"http://127.0.0.1:{free_port()}", retry_for=0).get("j_1")
    assert caught.value.status is None


@pytest.mark.parametrize("url", ["ftp://127.0.0.1", "http://", "http://127.0.0.1:port"])
def test_a_wrong_address_is_refused(url):
    with pytest.raises(mlclique.OptionError, match="no address"):
        mlclique.Client(url)


def test_a_key_comes_from_the_caller_or_the_environment(tmp_path, monkeypatch):
    key = "a-key-for-this-test-alone"
    with Service(tmp_path, workers=0, api_keys=f"me:{key}") as service:
        with pytest.raises(mlclique.ServiceError) as caught:
            mlclique.Client(service.url, api_key="wrong").submit(EXAMPLE, budget=1)
        assert caught.value.status == 401
        job = mlclique.Client(service.url, api_key=key).submit(EXAMPLE, budget=1)
        monkeypatch.setenv("MLCLIQUE_SERVER", service.url)
        monkeypatch.setenv("MLCLIQUE_API_KEY", key)
        assert mlclique.Client().get(job.id).status == "queued"
