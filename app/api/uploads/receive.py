"""Has an upload parsed: on the event loop if it is small, and else in a forked process."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import TypeVar

from fastapi import Request

from mlclique.errors import LimitError, OptionError
from mlclique.formats.decode.archives import gunzip
from mlclique.jobs.submission import Submission
from mlclique.messages import quote
from mlclique.runtime.container import memory_for_jobs
from mlclique.runtime.settings import Settings

from ..context import Context
from ..sharing.callers import while_connected
from ..sharing.offload import Allowance
from .body import received_body
from .multipart import is_form
from .parsing import refers_to_graph

T = TypeVar("T")

_QUICK_BYTES = 2**14
"""JSON up to this size is parsed on the event loop, in a millisecond or two. A form never is,
since even a small file may be compressed."""
_QUICK_EDGES = 2**12
_QUICK_CELLS = 2**16
"""A few bytes can ask for far more work, as with `member`. The event loop parses under these lower
limits, which the readers check before they do that work, and leaves the rest to a fork."""


async def parse_upload(
    request: Request, owner: str, service: Context, parse: Callable[..., T], *query: str
) -> T:
    """Receive the body and call `parse` on it. `query` names the route's query parameters."""
    if unknown := [name for name in request.query_params if name not in query]:
        raise OptionError(
            f"This route has no query parameter {quote(unknown[0])}. Fields go into the body."
        )
    content_type = request.headers.get("content-type", "")
    function = partial(parse, content_type=content_type, settings=service.settings)
    async with received_body(request, service.settings.max_body_bytes) as body:
        if isinstance(body.content, bytes) and not is_form(content_type):
            plain = _if_small(body.content, body.gzipped, service.settings.max_body_bytes)
            if plain is not None:
                with suppress(LimitError):
                    return function(plain, gzipped=False, settings=_lowered(service.settings))
        if not isinstance(body.content, bytes):
            await service.store.connection.check()  # Report an outage before the long parse.
        function = partial(function, gzipped=body.gzipped)
        async with while_connected(request.receive):
            allowance = _allowance(service.settings)
            return await service.offload.run(owner, function, body.content, body.size, allowance)


def _lowered(settings: Settings) -> Settings:
    """The settings under which the event loop may parse."""
    limits = {
        "max_edges": min(settings.max_edges, _QUICK_EDGES),
        "max_body_bytes": min(settings.max_body_bytes, _QUICK_CELLS),
    }
    return settings.model_copy(update=limits)


def _allowance(settings: Settings) -> Allowance:
    """What the reading of one upload may take."""
    memory, source = 2**30 + 16 * settings.max_body_bytes, "the setting max_body_bytes"
    if (available := memory_for_jobs(processes=2)) and available < memory:
        memory, source = available, "the service's container"
    return Allowance(
        settings.max_read_seconds,
        memory,
        too_slow=f"Reading the request takes more than the limit of {settings.max_read_seconds:g} "
        "seconds (the setting max_read_seconds). Send the edges alone, as CSV or JSON, which read "
        "fastest.",
        too_large=f"Reading the request takes more than {memory / 2**20:,.0f} MiB of memory, the "
        f"most that {source} allows for. Send a smaller graph.",
    )


def _if_small(data: bytes, gzipped: bool, limit: int) -> bytes | None:
    """The uncompressed body, if it is small enough to parse on the event loop."""
    if len(data) <= _QUICK_BYTES:
        with suppress(LimitError):
            return gunzip(data, min(_QUICK_BYTES, limit)) if gzipped else data
    return None


async def check_stored_graph(
    submission: Submission, request: Request, owner: str, service: Context
) -> None:
    """Refuse a job whose options don't fit its stored graph, such as an unknown required node."""
    if not isinstance(submission.graph, str) or not refers_to_graph(submission.options):
        return
    async with while_connected(request.receive):
        allowance = _allowance(service.settings)
        await service.graphs.check(owner, submission.graph, submission.options, allowance)
