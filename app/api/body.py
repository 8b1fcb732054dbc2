"""Receiving a request's body in bounded memory, and leaving one unread."""

import asyncio
import io
import tempfile
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress
from dataclasses import dataclass
from typing import IO

from fastapi import HTTPException, Request
from starlette.datastructures import Headers
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from mlclique.errors import LimitError, quote

_IN_MEMORY_BYTES = 2**18
_SILENCE_SECONDS = 60
_LINGER_SECONDS = 2


@dataclass(frozen=True)
class Body:
    content: bytes | IO[bytes]
    """A large body is a file that has no name, so that no crash can leave it behind."""
    size: int
    gzipped: bool


@asynccontextmanager
async def received(request: Request, limit: int) -> AsyncIterator[Body]:
    encoding = request.headers.get("content-encoding", "").strip().lower()
    if encoding not in ("", "identity", "gzip", "x-gzip"):
        raise HTTPException(415, f"Content-Encoding {quote(encoding)} is not taken. Use gzip.")
    _check_size(int(request.headers.get("content-length", 0)), limit)
    spool: IO[bytes] = io.BytesIO()
    try:
        try:
            async with asyncio.timeout(_SILENCE_SECONDS) as silence:
                async for chunk in request.stream():
                    silence.reschedule(asyncio.get_running_loop().time() + _SILENCE_SECONDS)
                    size = spool.tell() + len(chunk)
                    _check_size(size, limit)
                    if size > _IN_MEMORY_BYTES and isinstance(spool, io.BytesIO):
                        chunk, spool = spool.getvalue() + chunk, tempfile.TemporaryFile(buffering=0)  # noqa: SIM115
                    while chunk:
                        chunk = chunk[spool.write(chunk) :]
        except TimeoutError:
            raise HTTPException(408, "The body stopped arriving. Send the request again.") from None
        except OSError:
            detail = "The service has no disk space for the upload. Try again later."
            raise HTTPException(503, detail, {"Retry-After": "30"}) from None
        content = spool.getvalue() if isinstance(spool, io.BytesIO) else spool
        yield Body(content, spool.tell(), "gzip" in encoding)
    finally:
        spool.close()


def _check_size(size: int, limit: int) -> None:
    if size > limit:
        raise LimitError(
            f"The request body is past the limit of {limit:,} bytes (the setting max_body_bytes). "
            "Send a smaller graph, or ask the operator to raise it."
        )


class CloseAfterUnreadBody:
    """Ends the connection of a request that is answered before its body is read.

    The body may be endless, so it can't be skipped. But closing at once would reset the connection
    under a client that is still sending, and lose the answer (RFC 9112, section 9.6).
    """

    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        headers = Headers(raw=scope.get("headers", []))
        unread = "transfer-encoding" in headers or headers.get("content-length", "0") != "0"
        if not unread:
            return await self._app(scope, receive, send)

        async def noting_receive() -> Message:
            nonlocal unread
            message = await receive()
            unread = message.get("more_body", False)
            return message

        async def lingering_send(message: Message) -> None:
            if unread and message["type"] == "http.response.start":
                message = {**message, "headers": [*message["headers"], (b"connection", b"close")]}
            elif unread and not message.get("more_body"):
                await send({**message, "more_body": True})
                with suppress(TimeoutError):
                    async with asyncio.timeout(_LINGER_SECONDS):
                        while unread:
                            await noting_receive()
                message = {"type": "http.response.body"}
            await send(message)

        return await self._app(scope, noting_receive, lingering_send)
