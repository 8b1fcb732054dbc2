"""The API's HTTP/1.1 connections: their errors, and how long a silent one may stay."""

import asyncio
from typing import Any

from uvicorn.protocols.http.h11_impl import H11Protocol

from .problems import problem

HEAD_BYTES = 2**16
IDLE_SECONDS = 25
"""The time that a connection has to send the whole head of its next request."""
_STALL_SECONDS = 60
"""The time for which a caller may read nothing of its answer."""


class HttpProtocol(H11Protocol):
    """HTTP/1.1 by h11, with errors in our own form and with deadlines.

    The faster httptools would buffer an endless header, and drop the body of a request that offers
    to upgrade to HTTP/2, as Java's client does by default. uvicorn's own timeout starts only after
    a first answer, and any byte ends it.
    """

    _idle_timer: asyncio.TimerHandle | None = None
    _stall_timer: asyncio.TimerHandle | None = None

    def connection_made(self, transport: Any) -> None:
        super().connection_made(transport)
        self._await_request()

    def on_response_complete(self) -> None:
        self._await_request()
        super().on_response_complete()

    def connection_lost(self, exc: Exception | None) -> None:
        for timer in (self._idle_timer, self._stall_timer):
            if timer:
                timer.cancel()
        super().connection_lost(exc)

    def _await_request(self) -> None:
        if self._idle_timer:
            self._idle_timer.cancel()
        self._idle_timer = self.loop.call_later(IDLE_SECONDS, self._close_if_idle)

    def _close_if_idle(self) -> None:
        if self.cycle is None or self.cycle.response_complete:
            self.transport.close()
            self._abort_if_stalled(None)  # Closing waits until the last answer has been read.

    def pause_writing(self) -> None:
        super().pause_writing()
        self._abort_if_stalled(None)

    def _abort_if_stalled(self, unsent_before: int | None) -> None:
        """Abort the connection if nothing has been sent since the last check."""
        if self._stall_timer:
            self._stall_timer.cancel()
        if (unsent := self.transport.get_write_buffer_size()) == unsent_before:
            self.transport.abort()
        elif unsent:
            self._stall_timer = self.loop.call_later(_STALL_SECONDS, self._abort_if_stalled, unsent)

    def send_400_response(self, msg: str) -> None:
        """Answer a request that is not valid HTTP with a problem, like every other error."""
        detail = f"The request is not valid HTTP/1.1, or its headers pass {HEAD_BYTES:,} bytes."
        answer = problem(400, detail, {"Connection": "close"})
        head = b"".join(b"%s: %s\r\n" % header for header in answer.raw_headers)
        self.transport.write(b"HTTP/1.1 400 Bad Request\r\n%s\r\n%s" % (head, answer.body))
        self.transport.close()
