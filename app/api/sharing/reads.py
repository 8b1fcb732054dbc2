"""Fetches large jobs from the store, in bounded memory."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

from mlclique.jobs.store import Store
from mlclique.jobs.stored import StoredJob

from .turns import Turns

_BYTES, _BYTES_PER_OWNER = 96 * 2**20, 32 * 2**20
_LEAST_BYTES = 2 * 2**20
"""Each read is counted as at least this large, which bounds the number of connections in use."""
_SMALL_GRAPH_BYTES = 2**17
"""A smaller graph is fetched without waiting for a turn."""


class LargeReads:
    """Limits the bytes of large jobs and graphs that the API holds at one time."""

    def __init__(self, store: Store) -> None:
        self._store = store
        self._turns = Turns(_BYTES, _BYTES_PER_OWNER)

    @asynccontextmanager
    async def whole(
        self, job: StoredJob, *, with_result: bool = True
    ) -> AsyncIterator[StoredJob | None]:
        """The job with its large fields, to be used inside the block. None if it is gone."""
        if job.is_whole:
            yield job
            return
        async with self._turns.take(job.owner, max(job.number("size"), _LEAST_BYTES)):
            yield await self._store.whole_job(job, with_result=with_result)

    @asynccontextmanager
    async def graph(self, owner: str, graph_id: str) -> AsyncIterator[bytes | None]:
        """A graph's packed bytes, to be used inside the block. None if there is no such graph."""
        size = await self._store.graph_size(owner, graph_id)
        if size < _SMALL_GRAPH_BYTES:
            yield await self._store.graph_data(owner, graph_id)
            return
        async with self._turns.take(owner, max(size, _LEAST_BYTES)):
            yield await self._store.graph_data(owner, graph_id)
