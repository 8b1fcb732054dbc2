"""Takes a request's body off the connection, in bounded memory."""

import asyncio
import io
import tempfile
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from dataclasses import dataclass
from typing import IO

from fastapi import HTTPException, Request

from mlclique.errors import LimitError
from mlclique.messages import quote

_IN_MEMORY_BYTES = 2**18
_IDLE_SECONDS = 60


@dataclass(frozen=True)
class Body:
    """A request's body, as it arrived."""

    content: bytes | IO[bytes]
    """A large body is a file that has no name, so that no crash can leave it behind."""
    size: int
    gzipped: bool


@asynccontextmanager
async def received_body(request: Request, limit: int) -> AsyncIterator[Body]:
    """Receive up to `limit` bytes, into memory or, if they are many, into a temporary file."""
    encoding = request.headers.get("content-encoding", "").strip().lower()
    if encoding not in ("", "identity", "gzip", "x-gzip"):
        raise HTTPException(415, f"Content-Encoding {quote(encoding)} is not taken. Use gzip.")
    _check_size(int(request.headers.get("content-length", 0)), limit)
    spool: IO[bytes] = io.BytesIO()
    try:
        try:
            async with asyncio.timeout(_IDLE_SECONDS) as idle:
                async for chunk in request.stream():
                    idle.reschedule(asyncio.get_running_loop().time() + _IDLE_SECONDS)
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
