"""A connection that sends no request does not stay."""

import select
import socket
from contextlib import ExitStack, suppress

import pytest

from tests.support.jobs import EASY
from tests.support.service import Service

pytestmark = pytest.mark.slow

IMPATIENT = """
import sys
if "mlclique.app.api" in sys.orig_argv:
    import mlclique.app.api.protocol as protocol
    protocol.IDLE_SECONDS = 1
"""


def test_a_connection_with_no_request_is_closed_and_one_that_waits_is_not(tmp_path, monkeypatch):
    (tmp_path / "sitecustomize.py").write_text(IMPATIENT)
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    with Service(tmp_path, workers=0) as service, ExitStack() as stack:
        job, address = service.submit(**EASY), ("127.0.0.1", service.settings["port"])
        waiting = stack.enter_context(socket.create_connection(address, 10))
        waiting.sendall(
            b"GET /v1/jobs/%s?wait=3 HTTP/1.1\r\nHost: localhost\r\n\r\n" % job["id"].encode()
        )
        silent, half, trickling, answered = (
            stack.enter_context(socket.create_connection(address, 10)) for _ in range(4)
        )
        for connection in (half, trickling):
            connection.sendall(b"GET /healthz HTTP/1.1\r\nHost: local")
        answered.sendall(b"GET /healthz HTTP/1.1\r\nHost: localhost\r\n\r\nGET /hea")
        with suppress(ConnectionError):
            for _ in range(100):
                if select.select([trickling], [], [], 0.1)[0]:
                    break
                trickling.sendall(b"x")
            else:
                pytest.fail("A connection stays for as long as it sends a byte now and then.")
        for connection in (silent, half, answered):
            with suppress(ConnectionError):
                while connection.recv(1000):  # This times out if the connection stays open.
                    pass
        assert waiting.recv(100).startswith(b"HTTP/1.1 200")
