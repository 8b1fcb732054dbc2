"""Many callers at once, on plain sockets: some who wait for a job, and some who read nothing."""

import resource
import socket
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager
from http.client import HTTPResponse

from tests.support.service import Service, key_of


@contextmanager
def callers(
    service: Service, paths: Iterable[str], owner: str = ""
) -> Iterator[list[socket.socket]]:
    """Ask for each path on a connection of its own, and read nothing yet."""
    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    resource.setrlimit(resource.RLIMIT_NOFILE, (max(soft, min(hard, 16384)), hard))
    headers = "".join(f"{name}: {value}\r\n" for name, value in key_of(owner).items())
    with ExitStack() as stack:
        connections = []
        for path in paths:
            connection = stack.enter_context(socket.socket())
            connection.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 2**16)  # It stalls soon.
            connection.settimeout(90)
            connection.connect(("127.0.0.1", service.http.base_url.port))
            connection.sendall(f"GET {path} HTTP/1.1\r\nHost: localhost\r\n{headers}\r\n".encode())
            connections.append(connection)
        yield connections


def answer_on(connection: socket.socket) -> tuple[int, bytes]:
    """The status and the body of the answer to one of the `callers`."""
    with HTTPResponse(connection) as answer:
        answer.begin()
        return answer.status, answer.read()
