"""The asynchronous client, in which each operation on jobs and stored graphs is written."""

import os
import time
from asyncio import CancelledError
from collections.abc import AsyncIterator, Callable, Mapping
from contextlib import suppress
from functools import partial
from typing import Any, ClassVar, Self, TypeVar, Unpack
from urllib.parse import quote

from pydantic import BaseModel, ValidationError

from ..errors import ServiceError
from ..jobs.record import GraphList, GraphSummary, Job, JobList, JobSummary, Status, Usage
from ..keywords import JobKeywords, ReadKeywords
from ..library import log_warnings, refuse_reading_options, split_options
from ..options import JobOptions, Options, Priority, ReadOptions, ResumeOptions
from ..result import Result
from .backends import AsyncBackend, Backend
from .body import GraphBody
from .records import StoredGraph, SubmittedJob, result_of, stored_id_of, wire_of
from .transport import Transport, idempotency_header
from .wire import Wire

DEFAULT_URL = "http://127.0.0.1:8000"
_LONG_POLL, _PROGRESS_POLL = 25.0, 0.25
_Model = TypeVar("_Model", bound=BaseModel)


class AsyncClient:
    """A connection to a running service, for asyncio.

    It has the arguments, the methods and the exceptions of `Client`, which describes them. Files
    and Python graphs are read in a thread, so that the event loop goes on meanwhile.
    """

    _backend_type: ClassVar[type[Backend]] = AsyncBackend

    def __init__(
        self,
        url: str | None = None,
        *,
        api_key: str | None = None,
        timeout: float | None = 120,
        retry_for: float = 60,
    ) -> None:
        url = url or os.environ.get("MLCLIQUE_SERVER") or DEFAULT_URL
        api_key = api_key or os.environ.get("MLCLIQUE_API_KEY")
        self._transport = Transport(url, api_key, timeout, retry_for, self._backend_type)
        self._compute = self._transport.backend.compute

    async def solve(
        self,
        graph: Any,
        budget: float | None = None,
        *,
        on_progress: Callable[[Result], None] | None = None,
        idempotency_key: str | None = None,
        **options: Unpack[JobKeywords],
    ) -> Result:
        """Submit a job, wait for its end, and return its result. Cancelling the task cancels it."""
        job = await self.submit(graph, budget, idempotency_key=idempotency_key, **options)
        try:
            return result_of(await self.wait(job, on_progress=on_progress))
        except (KeyboardInterrupt, CancelledError):
            with suppress(ServiceError):
                await self._transport.request("POST", f"{_path('jobs', job)}/cancel", retry=False)
            raise

    async def submit(
        self,
        graph: Any,
        budget: float | None = None,
        *,
        idempotency_key: str | None = None,
        **options: Unpack[JobKeywords],
    ) -> Job:
        """Queue a job, and return it without waiting."""
        keywords: dict[str, Any] = {"budget": budget, **options}
        job_options = {name: keywords.pop(name, None) for name in JobOptions.model_fields}
        solving, reading = split_options(keywords, also_known=JobOptions.model_fields)
        job_fields = _checked(JobOptions, job_options)
        if graph_id := stored_id_of(graph):
            refuse_reading_options(reading)
            body = GraphBody(wire_of(graph), fields={"graph_id": graph_id})
        else:
            body = await self._compute(partial(GraphBody.of, graph, reading))
        fields = body.wire.options(solving)
        fields |= job_fields
        headers = idempotency_header(idempotency_key)
        request = await self._compute(partial(body.request, fields, headers))
        job = await self._job(body.wire, "POST", "/v1/jobs", **request)
        if body.files:
            log_warnings(job.graph.warnings)
        return job

    async def get(self, job: Job | JobSummary | str, *, edges: bool = True) -> Job:
        """Fetch the job as it is now, with the best clique so far."""
        return await self._job(wire_of(job), "GET", _path("jobs", job), params=_query(edges))

    async def wait(
        self,
        job: Job | JobSummary | str,
        timeout: float | None = None,
        *,
        on_progress: Callable[[Result], None] | None = None,
        edges: bool = True,
    ) -> Job:
        """Wait for the job to end, or for `timeout` seconds, and return it."""
        path, query = _path("jobs", job), _query(edges)
        deadline = time.monotonic() + (float("inf") if timeout is None else timeout)
        last = None
        while True:
            left = max(0.0, deadline - time.monotonic())
            hold = min(left, _PROGRESS_POLL if on_progress else _LONG_POLL)
            current = await self._job(wire_of(job), "GET", path, wait=hold, params=query)
            if on_progress and current.result and current.result != last:
                on_progress(last := current.result)
            if current.ended or time.monotonic() >= deadline:
                return current

    async def cancel(self, job: Job | JobSummary | str) -> Job:
        """Stop the job, and return it with the best clique that it found."""
        return await self._job(wire_of(job), "POST", f"{_path('jobs', job)}/cancel", wait=5)

    async def resume(
        self,
        job: Job | JobSummary | str,
        *,
        time_limit: float | None = None,
        threads: int | None = None,
        name: str | None = None,
        priority: Priority | None = None,
        webhook_url: str | None = None,
        idempotency_key: str | None = None,
    ) -> Job:
        """Queue a new job that goes on where an ended one stopped, and return it."""
        changes = {"time_limit": time_limit, "threads": threads, "name": name}
        changes |= {"priority": priority, "webhook_url": webhook_url}
        return await self._job(
            wire_of(job),
            "POST",
            f"{_path('jobs', job)}/resume",
            json=_checked(ResumeOptions, changes),
            headers=idempotency_header(idempotency_key),
        )

    async def delete(self, job: Job | JobSummary | str) -> None:
        """Stop the job if need be, and remove it."""
        await self._transport.request("DELETE", _path("jobs", job))

    async def list(
        self,
        status: Status | None = None,
        *,
        name: str | None = None,
        graph: GraphSummary | str | None = None,
    ) -> AsyncIterator[JobSummary]:
        """Iterate over the jobs that pass these filters, newest first and without cliques."""
        graph_id = graph.id if isinstance(graph, GraphSummary) else graph
        filters = {"status": status, "graph_id": graph_id} | _checked(JobOptions, {"name": name})
        query = {parameter: value for parameter, value in filters.items() if value}
        while True:
            page = await self._call(JobList, "GET", "/v1/jobs", params=query)
            for job in page.jobs:
                yield job
            if not page.next:
                return
            query["cursor"] = page.next

    async def upload(self, graph: Any, **options: Unpack[ReadKeywords]) -> GraphSummary:
        """Store a graph on the service, to solve it many times."""
        body = await self._compute(partial(GraphBody.of, graph, ReadOptions.parse(options)))
        headers = idempotency_header(None)
        request = await self._compute(partial(body.request, {}, headers))
        stored = await self._call(StoredGraph, "POST", "/v1/graphs", **request)
        stored._wire = body.wire
        return stored

    async def get_graph(self, graph_id: str) -> GraphSummary:
        """Fetch a stored graph's summary."""
        return await self._call(GraphSummary, "GET", _path("graphs", graph_id))

    async def list_graphs(self) -> AsyncIterator[GraphSummary]:
        """Iterate over the stored graphs, newest first."""
        query: dict[str, str] = {}
        while True:
            page = await self._call(GraphList, "GET", "/v1/graphs", params=query)
            for graph in page.graphs:
                yield graph
            if not page.next:
                return
            query["cursor"] = page.next

    async def delete_graph(self, graph: GraphSummary | str) -> None:
        """Remove a stored graph. This harms no job that uses it."""
        await self._transport.request("DELETE", _path("graphs", graph))

    async def usage(self) -> Usage:
        """Fetch your queued and running jobs and your stored bytes, and the limits on each."""
        return await self._call(Usage, "GET", "/v1/usage")

    async def close(self) -> None:
        """Close the connections. Leaving an `async with` block does so too."""
        await self._transport.backend.close()

    async def __aenter__(self) -> Self:
        return self

    async def __aexit__(self, *_: object) -> None:
        await self.close()

    async def _job(self, wire: Wire, method: str, path: str, **keywords: Any) -> Job:
        """Make a request that returns a job, and put the caller's node objects into its result."""
        job = await self._call(SubmittedJob, method, path, **keywords)
        job.graph._wire = wire
        return job.model_copy(update={"result": job.result and wire.restore(job.result)})

    async def _call(self, model: type[_Model], method: str, path: str, **keywords: Any) -> _Model:
        """Make a request, and parse its answer. Fields that a newer service adds are ignored."""
        response = await self._transport.request(method, path, **keywords)
        try:
            return model.model_validate_json(response.content, extra="ignore")
        except ValidationError:
            raise self._transport.unexpected(response) from None


def _checked(model: type[Options], values: Mapping[str, Any]) -> dict[str, Any]:
    """The values that are not None, as JSON takes them. Raises `OptionError` for a wrong one."""
    given = {name: value for name, value in values.items() if value is not None}
    return model.parse(given).model_dump(mode="json", exclude_unset=True)


def _query(edges: bool) -> dict[str, str]:
    return {} if edges else {"edges": "false"}


def _path(collection: str, record: Job | JobSummary | GraphSummary | str) -> str:
    """The URL path of a job or a graph. An id such as `..` can't lead to another route."""
    id = record if isinstance(record, str) else record.id
    return f"/v1/{collection}/{quote(id, safe='', errors='replace').replace('.', '%2E') or '%20'}"
