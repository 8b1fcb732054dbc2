"""Fetches large jobs and graphs from the store, in bounded memory."""

import asyncio
import mmap
import tempfile
from collections import Counter
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from dataclasses import dataclass
from typing import Any

from fastapi import HTTPException

from mlclique.jobs.store import Store
from mlclique.jobs.stored import StoredJob

from .turns import Turns

_BYTES, _BYTES_PER_OWNER = 96 * 2**20, 32 * 2**20
_SPOOLED_BYTES_PER_OWNER = 2 * 2**30
_SMALL_GRAPH_BYTES = 2**17
"""A smaller graph is fetched without waiting for a turn."""


@dataclass
class _SharedJob:
    """One revision of a large job, and the number of requests that use it."""

    fetch: asyncio.Task[StoredJob | None]
    users: int = 0


class LargeReads:
    """Limits the memory and the time that large jobs and graphs take from the API.

    A job holds its owner's turn only while it is fetched. It is then sent from a temporary file,
    so a caller who reads slowly, or not at all, holds nothing that another needs.
    """

    def __init__(self, store: Store) -> None:
        self._store = store
        self._turns = Turns(_BYTES, _BYTES_PER_OWNER)
        self._steps = Turns(1, per_owner=1)
        self._jobs: dict[tuple[str, int, bool], _SharedJob] = {}
        self._spooled = Counter[str]()

    async def pace(self, owner: str) -> None:
        """Wait before the next step of a long answer.

        All such answers together make one step in each round of the event loop. So a poll is as
        quick beside a hundred downloads as beside one.
        """
        async with self._steps.take(owner):
            await asyncio.sleep(0)

    @asynccontextmanager
    async def whole(
        self, job: StoredJob, *, with_result: bool = True
    ) -> AsyncIterator[StoredJob | None]:
        """The job with its large fields, to be used inside the block. None if it is gone."""
        if job.is_whole:
            yield job
            return
        name, size = (job.id, job.revision, with_result), job.number("size")
        if name not in self._jobs:
            if self._spooled[job.owner] > _SPOOLED_BYTES_PER_OWNER:
                detail = "Your unfinished downloads hold over 2 GiB of results. Finish some first."
                raise HTTPException(429, detail, {"Retry-After": "30"})
            self._jobs[name] = _SharedJob(asyncio.create_task(self._fetch(job, with_result)))
            self._spooled[job.owner] += size
        shared = self._jobs[name]
        shared.users += 1
        try:
            whole = await asyncio.shield(shared.fetch)
            await self.pace(job.owner)
            yield whole
        finally:
            shared.users -= 1
            if not shared.users:
                self._jobs.pop(name).fetch.cancel()
                self._spooled[job.owner] -= size

    async def _fetch(self, job: StoredJob, with_result: bool) -> StoredJob | None:
        async with self._turns.take(job.owner, job.number("size")):
            whole = await self._store.whole_job(job, with_result=with_result)
            return whole and await asyncio.to_thread(_spooled, whole)

    @asynccontextmanager
    async def graph(self, owner: str, graph_id: str) -> AsyncIterator[bytes | None]:
        """A graph's packed bytes, to be used inside the block. None if there is no such graph."""
        size = await self._store.graph_size(owner, graph_id)
        if size < _SMALL_GRAPH_BYTES:
            yield await self._store.graph_data(owner, graph_id)
            return
        async with self._turns.take(owner, size):
            yield await self._store.graph_data(owner, graph_id)


def _spooled(job: StoredJob) -> StoredJob:
    """The job, with its large fields as views of temporary files, which go when the job does."""
    fields: dict[str, Any] = dict(job.fields)
    try:
        for name in fields.keys() & {"options", "result"}:
            with tempfile.TemporaryFile() as file:
                file.write(fields[name])
                file.flush()
                fields[name] = memoryview(mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ))
    except OSError:
        detail = "The service has no disk space from which to send the job. Try again later."
        raise HTTPException(503, detail, {"Retry-After": "30"}) from None
    return StoredJob(fields)
