"""The routes that submit, read, list, cancel, resume and delete jobs."""

from collections.abc import Iterator
from contextlib import nullcontext, suppress
from functools import partial
from typing import Annotated, Any

import msgspec
from fastapi import APIRouter, Header, HTTPException, Query, Request, Response
from redis import RedisError

from mlclique.errors import OptionError
from mlclique.jobs.record import Job, JobList, Status
from mlclique.jobs.results import Piece, array_pieces, object_pieces
from mlclique.jobs.stored import StoredJob
from mlclique.jobs.submission import Submission
from mlclique.runtime.logs import log

from ..access import Owner
from ..context import Context, Service
from ..problems import documented, not_found
from ..sharing.callers import while_connected
from ..spec import JOB_BODY, JOB_LINKS, RESUME_BODY
from ..uploads.parsing import parse_job, parse_resume
from ..uploads.receive import check_stored_graph, parse_upload
from .answers import (
    Cursor,
    Edges,
    JobId,
    JobResponse,
    found,
    may_wait,
    refuse_if_past_a_limit,
    refuse_if_too_many_wait,
)

router = APIRouter(prefix="/v1/jobs", tags=["jobs"], responses=documented(401, 403, 422, 503))

_CANCEL_SECONDS = 0.8
"""How long a worker has to save its last clique, before the job is ended without it."""

Wait = Annotated[
    float,
    Query(
        ge=0,
        le=60,
        allow_inf_nan=False,
        description="Hold the answer until the job ends, for at most this many seconds.",
    ),
]
IdempotencyKey = Annotated[
    str,
    Header(
        alias="Idempotency-Key",
        max_length=255,
        description="Any text of your own. The same request with it returns the same job.",
    ),
]


def _accepted(description: str) -> dict[str, Any]:
    """Describe a successful answer to a submit, for the spec."""
    location = {"description": "The job's address.", "schema": {"type": "string"}}
    headers = {"Location": location}
    return {"model": Job, "description": description, "headers": headers, "links": JOB_LINKS}


_SUBMIT_ANSWERS = {
    200: _accepted("The job has already ended."),
    202: _accepted("The job is queued or running."),
    **documented(400, 404, 408, 413, 415, 429),
}


@router.post("", status_code=202, openapi_extra=JOB_BODY, responses=_SUBMIT_ANSWERS)
async def submit_job(
    request: Request,
    owner: Owner,
    service: Service,
    wait: Wait = 0,
    edges: Edges = True,
    idempotency_key: IdempotencyKey = "",
) -> Response:
    """Queue a job. By the time of the answer, the job and its graph are on disk."""
    submission = await parse_upload(request, owner, service, parse_job, "wait", "edges")
    await check_stored_graph(submission, request, owner, service)
    return await _queue(submission, request, owner, service, wait, edges, idempotency_key)


@router.post(
    "/{id}/resume",
    status_code=202,
    openapi_extra=RESUME_BODY,
    responses=_SUBMIT_ANSWERS | documented(409),
)
async def resume_job(
    request: Request,
    job_id: JobId,
    owner: Owner,
    service: Service,
    wait: Wait = 0,
    edges: Edges = True,
    idempotency_key: IdempotencyKey = "",
) -> Response:
    """Queue a new job with the same graph and question, which goes on where this one stopped.

    This job must have ended, and stays as it is. What the body leaves out is as in this job.
    """
    changes = await parse_upload(request, owner, service, parse_resume, "wait", "edges")
    job = await service.store.job(owner, job_id)
    async with service.reads.whole(job, with_result=False) if job else nullcontext() as whole:
        submission = Submission.resuming(job_id, whole, changes, service.settings.max_time_limit)
    return await _queue(submission, request, owner, service, wait, edges, idempotency_key)


async def _queue(
    submission: Submission,
    request: Request,
    owner: str,
    service: Context,
    wait: float,
    edges: bool,
    idempotency_key: str,
) -> Response:
    """Hand a request to the store, and answer with its job or with the reason for its refusal."""
    admission, job = await service.store.submit(owner, submission, idempotency_key)
    if admission == "no_job":
        raise not_found("job", submission.resumed_from)
    if admission == "not_ended":
        raise HTTPException(409, "The job has not ended. Wait for its end, or cancel it first.")
    if admission == "no_graph" and submission.resumed_from:
        raise HTTPException(404, "The job's graph has been deleted. Submit it with a new job.")
    if admission == "no_graph":
        raise not_found("graph", str(submission.graph))
    if admission == "key_reused":
        raise OptionError.at(
            "", "This Idempotency-Key was used with a different request. Use a new key."
        )
    refuse_if_past_a_limit(admission, service.settings)
    assert job
    log(f"job {admission}", job_id=job.id, owner=owner)
    # The job is accepted, and a 429 or a 503 would say that it is not.
    if wait and not job.ended and may_wait(owner, service):
        with suppress(RedisError):
            async with while_connected(request.receive):
                job = await service.changes.wait(owner, job.id, wait) or job
    location = {"Location": f"{service.settings.root_path}/v1/jobs/{job.id}"}
    write = partial(StoredJob.pieces, edges=edges)
    return JobResponse(service, job, write, 200 if job.ended else 202, location)


@router.get("", response_model=JobList)
async def list_jobs(
    owner: Owner,
    service: Service,
    status: Annotated[Status | None, Query(description="Only jobs with this status.")] = None,
    limit: Annotated[int, Query(ge=1, le=1000, description="The most jobs on the page.")] = 50,
    cursor: Cursor = None,
    name: Annotated[str | None, Query(description="Only jobs with exactly this name.")] = None,
    graph_id: Annotated[str | None, Query(description="Only jobs on this graph.")] = None,
) -> Response:
    """Your jobs, newest first, without their cliques.

    A page holds fewer jobs than `limit` where they are large, or where those that pass a filter
    are far apart. Only the last has no `next`.
    """
    before = int(cursor) if cursor else None
    jobs, last = await service.store.jobs(
        owner, status, limit, before, name=name, graph_id=graph_id
    )

    def page(listed: list[StoredJob]) -> Iterator[Piece]:
        following = [msgspec.json.encode(last and str(last))]
        return object_pieces(
            {"jobs": array_pieces(map(StoredJob.pieces, listed)), "next": following}
        )

    if jobs and not jobs[0].is_whole:
        return JobResponse(service, jobs[0], lambda whole: page([whole]), with_result=False)
    return Response(b"".join(page(jobs)), media_type="application/json")


@router.get("/{id}", response_model=Job, responses=documented(404, 429))
async def get_job(
    request: Request,
    job_id: JobId,
    owner: Owner,
    service: Service,
    wait: Wait = 0,
    edges: Edges = True,
) -> Response:
    """The job, with the best clique so far."""
    if wait:
        refuse_if_too_many_wait(owner, service)
    async with while_connected(request.receive) if wait else nullcontext():
        job = found(await service.changes.wait(owner, job_id, wait), job_id)
    return JobResponse(service, job, partial(StoredJob.pieces, edges=edges))


@router.post("/{id}/cancel", response_model=Job, responses=documented(404))
async def cancel_job(
    job_id: JobId, owner: Owner, service: Service, wait: Wait = 0, edges: Edges = True
) -> Response:
    """Stop the job and keep its best clique. Safe to repeat.

    The answer is the ended job, within a second, with `wait` or without.
    """
    await service.store.cancel(owner, job_id, force=False)
    job = found(await service.changes.wait(owner, job_id, _CANCEL_SECONDS), job_id)
    if not job.ended:
        await service.store.cancel(owner, job_id, force=True)
        job = found(await service.store.job(owner, job_id), job_id)
    log("job asked to stop", job_id=job_id, status=job.text("status"))
    return JobResponse(service, job, partial(StoredJob.pieces, edges=edges))


@router.delete("/{id}", status_code=204, responses=documented(404))
async def delete_job(job_id: JobId, owner: Owner, service: Service) -> None:
    """Stop the job if need be, and remove it.

    A graph that was uploaded with it goes too, unless another job has used that graph's id.
    """
    if not await service.store.delete_job(owner, job_id):
        raise not_found("job", job_id)
    log("job deleted", job_id=job_id)
