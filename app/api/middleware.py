"""The ASGI middleware, which wraps every request whatever its route."""

import asyncio
from contextlib import suppress

from starlette.datastructures import Headers
from starlette.middleware.cors import CORSMiddleware
from starlette.types import ASGIApp, Message, Receive, Scope, Send

_LINGER_SECONDS = 2


def allow_origins(app: ASGIApp, origins: list[str]) -> ASGIApp:
    """Let the pages of these origins call the API. Apply it outermost, so that it covers a 500."""
    if not origins:
        return app
    return CORSMiddleware(
        app,
        allow_origins=origins,
        allow_methods=["GET", "HEAD", "POST", "DELETE"],
        allow_headers=["*"],
        allow_private_network=True,
        expose_headers=["Location", "Retry-After", "Warning", "Content-Disposition"],
    )


class CloseAfterUnreadBody:
    """Closes the connection of a request that is answered before its body has been read.

    The body may be endless, so it can't be read to its end. But closing at once would reset the
    connection of a client that is still sending, and lose the answer. So the body is discarded for
    a short while first: a lingering close (RFC 9112, section 9.6).
    """

    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        headers = Headers(raw=scope.get("headers", []))
        unread = "transfer-encoding" in headers or headers.get("content-length", "0") != "0"
        if not unread:
            return await self._app(scope, receive, send)

        async def tracking_receive() -> Message:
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
                            await tracking_receive()
                message = {"type": "http.response.body"}
            await send(message)

        return await self._app(scope, tracking_receive, lingering_send)
