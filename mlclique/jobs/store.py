"""The API's side of the store. Every job and graph is looked up under its owner."""

import hashlib
from collections.abc import AsyncIterator
from dataclasses import dataclass
from typing import Literal, NamedTuple

import msgspec
from redis import ResponseError

from .async_connection import AsyncConnection
from .packing import PackedGraph
from .record import UsageLimits
from .schema import SMALL_FIELDS, key, log_notes, new_id
from .stored import StoredJob
from .submission import Submission

Admission = Literal[
    "accepted",
    "repeated",
    "key_reused",
    "no_graph",
    "no_job",
    "not_ended",
    "queue_full",
    "owner_queue_full",
    "owner_store_full",
    "too_large",
]
"""What became of a request to add a job or a graph. `too_large` is more than an owner may store.
`no_job` and `not_ended` are about the job that was to be resumed."""

_JOB_BYTES = 2**17
"""A job that is larger comes without its large fields, which `whole_job` fetches."""
_PAGE_BYTES = 2**20
_EVENTS_AT_ONCE = 10


@dataclass(frozen=True)
class Statistics:
    """The figures behind /metrics and /readyz, over all owners."""

    queued: int
    startable: int
    """The queued jobs that the limit on each owner's running jobs would let start now."""
    running: int
    stored_bytes: int
    webhooks_pending: int
    workers: list[str]
    counters: dict[str, float]


class _GraphArguments(NamedTuple):
    """A graph as the script takes it. One that is stored already has only its id."""

    id: str
    summary: bytes = b""
    digest: str = ""
    data: bytes = b""


def _graph_arguments(graph: PackedGraph, seed: bytes | None = None) -> _GraphArguments:
    """Give a graph a new id, and return the script's arguments for storing it."""
    graph_id = new_id("g", seed)
    summary = msgspec.json.encode({"id": graph_id} | graph.summary)
    return _GraphArguments(graph_id, summary, graph.digest, graph.data)


def _pairs(flat: list[bytes]) -> dict[bytes, bytes]:
    """A reply in which names and values alternate."""
    return dict(zip(flat[::2], flat[1::2], strict=True))


class Store:
    """The operations of the API on the store.

    Each raises `redis.RedisError` within seconds if the store is unreachable, and those that add
    data also if it is full.
    """

    def __init__(self, connection: AsyncConnection, max_queued: int, limits: UsageLimits) -> None:
        self.limits = limits
        self._max_queued = max_queued
        self.connection = connection
        self._run, self._add = self.connection.run, self.connection.add
        self._call, self._fetch = self.connection.call, self.connection.fetch

    async def submit(
        self, owner: str, request: Submission, idempotency_key: str | None
    ) -> tuple[Admission, StoredJob | None]:
        """Queue a job. Returns what became of the request, and the job unless it was refused."""
        job_id, graph = new_id("j"), request.graph
        stored = _GraphArguments(graph) if isinstance(graph, str) else _graph_arguments(graph)
        idempotency = ("", "")
        if idempotency_key:
            digest = hashlib.sha256(idempotency_key.encode()).hexdigest()
            idempotency = (digest, request.fingerprint())
        admission, *job = await self._add(
            len(stored.data) + len(request.options),
            *("submit", owner, job_id, msgspec.json.encode(request.name), request.options),
            *(request.webhook_url or "", request.priority, *idempotency),
            *(request.resumed_from, _JOB_BYTES),
            self._max_queued,
            self.limits.max_queued_jobs_per_owner or 0,
            self.limits.max_store_bytes_per_owner or 0,
            *stored,
        )
        return admission.decode(), StoredJob.from_reply(job[0]) if job else None

    async def job(self, owner: str, job_id: str) -> StoredJob | None:
        """Fetch a job, whole if it is small. Returns None if this owner has no such job."""
        reply = await self._run("read", "job", owner, job_id, _JOB_BYTES)
        return StoredJob.from_reply(reply) if reply else None

    async def whole_job(self, job: StoredJob, *, with_result: bool) -> StoredJob | None:
        """Fetch a job again, however large it is. Returns None if it is gone."""
        names = [*SMALL_FIELDS, "options", "graph", *(["result"] if with_result else [])]
        values = await self._fetch("HMGET", key("job", job.id), *names)
        whole = StoredJob.of(zip(names, values, strict=True))
        return whole if whole.is_whole else None

    async def jobs(
        self,
        owner: str,
        status: str | None,
        limit: int,
        before: int | None,
        *,
        name: str | None = None,
        graph_id: str | None = None,
    ) -> tuple[list[StoredJob], int | None]:
        """Fetch a page of jobs without their cliques, newest first.

        Jobs are numbered as they are submitted, and the page starts below the number `before`. Also
        returns the next page's `before`, or None on the last page. A page ends early where its jobs
        are large. A job that is not whole has a page to itself.
        """
        start = "+inf" if before is None else f"({before}"
        filters = status or "", msgspec.json.encode(name) if name else "", graph_id or ""
        while True:
            jobs, last = await self._run("read", "page", owner, *filters, start, limit, _PAGE_BYTES)
            if jobs or not last:
                return [StoredJob.from_reply(job) for job in jobs], int(last) if last else None
            start = f"({int(last)}"

    async def history(self, job: StoredJob, after: int) -> AsyncIterator[StoredJob]:
        """The job's earlier states since the revision `after`: one for each result still kept."""
        stream = key("events", job.id)
        while after + 1 < job.revision and (
            events := await self._call(
                "XRANGE", stream, after + 1, job.revision - 1, "COUNT", _EVENTS_AT_ONCE
            )
        ):
            for place, event in events:
                after = int(place.split(b"-")[0])
                yield job.as_of(after, _pairs(event))

    async def changes(self) -> AsyncIterator[tuple[str, bool]]:
        """Follow all jobs. Yields the id of each that changes, and whether it has ended."""
        newest = await self._call("XREVRANGE", key("changes"), "+", "-", "COUNT", 1)
        last = newest[0][0] if newest else b"0"
        while True:
            read = await self._call("XREAD", "BLOCK", 1000, "STREAMS", key("changes"), last)
            for _, entries in read or ():
                last = entries[-1][0]
                for change in (_pairs(fields) for _, fields in entries):
                    yield change[b"job"].decode(), change[b"ended"] == b"1"

    async def cancel(self, owner: str, job_id: str, *, force: bool) -> None:
        """End a queued job, or ask a running one to stop. `force` ends a running one at once."""
        await self._run("change", "cancel", owner, job_id, int(force))

    async def delete_job(self, owner: str, job_id: str) -> bool:
        """End a job if need be, and remove it. Returns whether the owner had it."""
        return bool(await self._run("change", "delete_job", owner, job_id))

    async def add_graph(
        self, owner: str, graph: PackedGraph, idempotency_key: str
    ) -> tuple[Admission, str, bytes]:
        """Store a graph. Returns what became of it, its id, and its summary as JSON."""
        # The guesses repeat some of the warnings, and released ids were made without them.
        summary = {name: value for name, value in graph.summary.items() if name != "guesses"}
        request = msgspec.json.encode([owner, idempotency_key, graph.identity, summary])
        seed = request if idempotency_key else None  # A repeated upload then gets the same id.
        stored = _graph_arguments(graph, seed)
        max_bytes = self.limits.max_store_bytes_per_owner or 0
        admission = await self._add(len(stored.data), "add_graph", owner, max_bytes, *stored)
        return admission.decode(), stored.id, stored.summary

    async def graphs(
        self, owner: str, limit: int, before: int | None
    ) -> tuple[list[bytes], int | None]:
        """Fetch a page of graphs' summaries as JSON, newest first. It is paged as `jobs` is."""
        start = "+inf" if before is None else f"({before}"
        summaries, last = await self._run("read", "graph_page", owner, start, limit, _PAGE_BYTES)
        return summaries, int(float(last)) if last else None

    async def _graph_field(self, owner: str, graph_id: str, name: str) -> bytes | None:
        found, removed, value = await self._call(
            "HMGET", key("graph", graph_id), "owner", "removed", name
        )
        return value if found == owner.encode() and not removed else None

    async def graph_summary(self, owner: str, graph_id: str) -> bytes | None:
        """Fetch a graph's summary as JSON. Returns None if this owner has no such graph."""
        return await self._graph_field(owner, graph_id, "summary")

    async def graph_size(self, owner: str, graph_id: str) -> int:
        """The length of a graph's packed bytes, or 0 if this owner has no such graph."""
        blob = await self._graph_field(owner, graph_id, "blob")
        return int(await self._call("HSTRLEN", blob, "data")) if blob else 0

    async def graph_data(self, owner: str, graph_id: str) -> bytes | None:
        """Fetch a graph's packed bytes. Returns None if this owner has no such graph."""
        blob = await self._graph_field(owner, graph_id, "blob")
        return await self._fetch("HGET", blob, "data") if blob else None

    async def delete_graph(self, owner: str, graph_id: str) -> bool:
        """Remove a graph, sparing the jobs that need it. Returns whether the owner had it."""
        return bool(await self._run("change", "delete_graph", owner, graph_id))

    async def take_webhooks(self, limit: int, hold_seconds: float) -> list[StoredJob]:
        """Take jobs whose webhook is due. No other caller gets them for `hold_seconds`."""
        hold = round(hold_seconds * 1000)
        replies = await self._run("change", "take_webhooks", limit, hold, _JOB_BYTES)
        return [StoredJob.from_reply(reply) for reply in replies]

    async def settle_webhook(
        self, job_id: str, outcome: Literal["delivered", "retried", "abandoned"], delay: float
    ) -> None:
        """Record a webhook call's outcome. One that is `retried` is due after `delay` seconds."""
        await self._run("change", "settle_webhook", job_id, outcome, round(delay * 1000))

    async def upkeep(self, retention_seconds: float) -> None:
        """Requeue the jobs whose leases lapsed, repair the queue, and remove what has expired."""
        await self._run("change", "limit_running", self.limits.max_running_jobs_per_owner or 0)
        for operation in (("upkeep", ""), ("expire", round(retention_seconds * 1000))):
            more = True
            while more:
                more, notes = await self._run("change", *operation)
                log_notes(notes)

    async def audit(self, cursor: int) -> int:
        """Make the indexes agree with a batch of records. A round starts and ends at cursor 0."""
        following, notes = await self._run("change", "audit", cursor)
        log_notes(notes)
        return int(following)

    async def usage(self, owner: str) -> tuple[int, int, int]:
        """An owner's queued jobs, running jobs and stored bytes."""
        queued, running, stored = await self._run("read", "usage", owner)
        return queued, running, stored

    async def statistics(self) -> Statistics:
        *counts, workers, flat = await self._run("read", "statistics")
        counters = {name.decode(): float(value) for name, value in _pairs(flat).items()}
        queued, startable, running, stored, webhooks = counts
        names = [name.decode() for name in workers]
        return Statistics(queued, startable, running, stored, webhooks, names, counters)

    async def memory(self) -> tuple[int, int] | None:
        """Redis's used bytes and its limit, which is 0 for none. None if it refuses INFO."""
        try:
            info = await self._call("INFO", "memory")
        except ResponseError:
            return None
        figures = dict(line.partition(b":")[::2] for line in info.splitlines())
        return int(figures[b"used_memory"]), int(figures.get(b"maxmemory", 0))
