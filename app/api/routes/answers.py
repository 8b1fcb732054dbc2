"""What the routes share: their parameters, and the answers that carry a job."""

from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from functools import partial
from typing import Annotated

from fastapi import HTTPException, Path, Query, Response
from starlette.requests import ClientDisconnect
from starlette.types import Receive, Scope, Send

from mlclique.errors import LimitError
from mlclique.jobs.results import Piece
from mlclique.jobs.store import Admission
from mlclique.jobs.stored import StoredJob, chunks_of
from mlclique.runtime.settings import Settings

from ..context import Context
from ..problems import not_found
from ..sharing.callers import while_connected

JobId = Annotated[str, Path(alias="id", description="The job's id.")]
GraphId = Annotated[str, Path(alias="id", description="The graph's id.")]
Cursor = Annotated[
    str | None, Query(pattern=r"^[0-9]{1,18}$", description="`next` of the page before.")
]
Edges = Annotated[
    bool, Query(description="With `false`, `edges` is empty, in every clique of the result.")
]


def found(job: StoredJob | None, job_id: str) -> StoredJob:
    """Return the job, or raise 404 if there is none."""
    if job is None:
        raise not_found("job", job_id)
    return job


def may_wait(owner: str, service: Context) -> bool:
    """Whether one more of this owner's requests may wait for a job."""
    return service.changes.waiting[owner] < service.settings.max_waiters_per_owner


def refuse_if_too_many_wait(owner: str, service: Context) -> None:
    if not may_wait(owner, service):
        detail = (
            f"{service.settings.max_waiters_per_owner:,} of your requests wait for jobs already "
            "(the setting max_waiters_per_owner). Try later, or ask without waiting."
        )
        raise HTTPException(429, detail, {"Retry-After": "5"})


def refuse_if_past_a_limit(admission: Admission, settings: Settings) -> None:
    """Raise the error for a job or a graph that the store had no place for."""
    most_bytes = f"{settings.max_store_bytes_per_owner or 0:,} bytes"
    if admission == "too_large":
        raise LimitError(
            f"This alone is more than the {most_bytes} that one owner may store (the setting "
            "max_store_bytes_per_owner). Send a smaller graph."
        )
    if admission == "owner_store_full":
        detail = (
            f"Your jobs and graphs would pass {most_bytes} (the setting "
            "max_store_bytes_per_owner). Delete some. /v1/usage shows your use."
        )
        raise HTTPException(429, detail, {"Retry-After": "30"})
    if admission == "owner_queue_full":
        detail = (
            f"You have {settings.max_queued_jobs_per_owner:,} jobs queued, the most for one owner "
            "(the setting max_queued_jobs_per_owner). Try later."
        )
        raise HTTPException(429, detail, {"Retry-After": "5"})
    if admission == "queue_full":
        most = settings.max_queued_jobs
        detail = f"The queue is full, with {most:,} jobs (the setting max_queued_jobs). Try later."
        raise HTTPException(429, detail, {"Retry-After": "5"})


class JobResponse(Response):
    """An answer with a job's JSON, or a file of its clique, which is made as it is sent.

    A large job is fetched only when its owner's turn has come.
    Other requests run between any two chunks. `write` gives the body for the whole job.
    """

    def __init__(
        self,
        service: Context,
        job: StoredJob,
        write: Callable[[StoredJob], Iterable[Piece]],
        status: int = 200,
        headers: Mapping[str, str] | None = None,
        *,
        with_result: bool = True,
        media_type: str = "application/json",
    ) -> None:
        self.status_code, self.media_type, self.background = status, media_type, None
        self.init_headers(headers)
        self._job_id, self._write = job.id, write
        self._pace = partial(service.reads.pace, job.owner)
        self._whole = service.reads.whole(job, with_result=with_result)

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        with suppress(ClientDisconnect):
            async with while_connected(receive), self._whole as job:
                await self._send(self._write(found(job, self._job_id)), send)

    async def _send(self, pieces: Iterable[Piece], send: Send) -> None:
        chunks = chunks_of(pieces)
        chunk, following = next(chunks), next(chunks, None)
        if following is None:
            self.headers["content-length"] = str(len(chunk))
        start = {"status": self.status_code, "headers": self.raw_headers}
        await send({"type": "http.response.start", **start})
        while following is not None:
            await send({"type": "http.response.body", "body": chunk, "more_body": True})
            await self._pace()
            chunk, following = following, next(chunks, None)
        await send({"type": "http.response.body", "body": chunk})
