"""The route that streams a job's progress as server-sent events."""

import asyncio
import time
from collections.abc import AsyncGenerator, AsyncIterator, Iterator
from contextlib import aclosing, suppress
from itertools import chain
from typing import Annotated

from fastapi import APIRouter, Header, Response
from fastapi.sse import EventSourceResponse, format_sse_event
from redis import RedisError

from mlclique.jobs.stored import StoredJob, chunks_of

from ..access import Owner
from ..context import Context, Service
from ..problems import documented
from .answers import Edges, JobId, found, refuse_if_too_many_wait

router = APIRouter(prefix="/v1/jobs", tags=["jobs"])

_KEEP_ALIVE_SECONDS, _WAIT_SECONDS, _RETRY_SECONDS = 10, 5, 0.5


@router.get(
    "/{id}/events",
    response_class=Response,
    responses={
        200: {
            "description": "The stream.",
            "content": {"text/event-stream": {}},
        },
        204: {"description": "`Last-Event-ID` is that of the `end` event: there is no more."},
        **documented(401, 403, 404, 422, 429),
    },
)
async def follow_job(
    job_id: JobId,
    owner: Owner,
    service: Service,
    edges: Edges = True,
    last_event_id: Annotated[
        str,
        Header(
            alias="Last-Event-ID",
            pattern=r"^[0-9]{0,15}$",
            description="Resume after the event with this id.",
        ),
    ] = "",
) -> Response:
    """A `progress` event for each better clique or bound and each new status, then one `end`.

    The data of each event is the whole job. If the stream closes before `end`, open it again.
    While the store is away, the stream stays open and waits.
    """
    refuse_if_too_many_wait(owner, service)
    seen = int(last_event_id or 0)
    with suppress(RedisError):  # Any status but 200 would close a browser's EventSource for good.
        job = found(await service.store.job(owner, job_id), job_id)
        if job.ended and seen == job.revision:
            return Response(status_code=204)  # This is how a browser is told to stop reconnecting.
    headers = {"Cache-Control": "no-cache", "X-Accel-Buffering": "no"}
    return EventSourceResponse(_stream(service, owner, job_id, seen, edges), headers=headers)


async def _stream(
    service: Context, owner: str, job_id: str, seen: int, edges: bool
) -> AsyncIterator[bytes]:
    """Yield an event for each revision after `seen`, until the job ends or is deleted."""
    last_sent = time.monotonic()
    while not service.changes.closing:
        try:
            if (job := await service.changes.wait(owner, job_id, _WAIT_SECONDS, seen)) is None:
                return
            if job.revision != seen:
                async with aclosing(_events(service, job, seen, edges)) as chunks:
                    async for revision, chunk in chunks:
                        yield chunk
                        seen = revision
                        await service.reads.pace(owner)
                last_sent = time.monotonic()
            if job.ended:
                return
        except RedisError:  # The stream outlasts a restart of the store.
            await asyncio.sleep(_RETRY_SECONDS)
        if time.monotonic() - last_sent >= _KEEP_ALIVE_SECONDS:
            yield format_sse_event(comment="waiting")
            last_sent = time.monotonic()


async def _events(
    service: Context, job: StoredJob, seen: int, edges: bool
) -> AsyncGenerator[tuple[int, bytes], None]:
    """The chunks of the job's events after the revision `seen`, each with its event's id."""
    async with service.reads.whole(job) as whole:
        if whole is None:
            return
        # An id above the job's revision is another job's, or was lost in a failover.
        async for earlier in service.store.history(whole, seen if seen < whole.revision else 0):
            for chunk in _event(earlier, edges):
                yield earlier.revision, chunk
        for chunk in _event(whole, edges):
            yield whole.revision, chunk


def _event(job: StoredJob, edges: bool) -> Iterator[bytes]:
    """One event, in chunks. A job's JSON has no line break, so it is one line of data."""
    head = b"event: %s\ndata: " % (b"end" if job.ended else b"progress")
    return chunks_of(chain([head], job.pieces(edges=edges), [b"\nid: %d\n\n" % job.revision]))
