"""Lets requests wait for a job to change. All that wait for one job share each read of it."""

import asyncio
import copy
from collections import Counter, defaultdict
from contextlib import suppress
from dataclasses import dataclass, field

from mlclique.jobs.store import Store
from mlclique.jobs.stored import StoredJob

_RECHECK_SECONDS, _RECHECKS_PER_SECOND = 2, 250
"""A notification is lost if the connection breaks, so each job is also read this often, or less
often where there are many."""


@dataclass(eq=False)
class _Waiter:
    """One request's wait for a job's end or, with `seen`, for any other revision than that."""

    seen: int | None
    answer: asyncio.Future[StoredJob | None] = field(default_factory=asyncio.Future)
    is_due: bool = False

    def takes(self, job: StoredJob) -> bool:
        return self.is_due or self.seen not in (None, job.revision)


@dataclass
class _Watch:
    """The requests that wait for one job."""

    waiters: dict[_Waiter, None] = field(default_factory=dict)
    """In the order of their arrival."""
    wants_progress: bool = False
    is_stale: asyncio.Event = field(default_factory=asyncio.Event)
    reader: asyncio.Task[None] | None = None


class JobChanges:
    """Passes the store's notifications on to the requests that wait for each job."""

    def __init__(self, store: Store) -> None:
        self.closing = False
        self.waiting = Counter[str]()
        """How many requests of each owner wait."""
        self._store = store
        self._watches: defaultdict[str, dict[str, _Watch]] = defaultdict(dict)

    async def listen(self) -> None:
        """Receive notifications until the store fails. Each job is then read again."""
        try:
            async for job_id, ended in self._store.changes():
                for watch in self._watches.get(job_id, {}).values():
                    if ended or watch.wants_progress:
                        watch.is_stale.set()
        finally:
            self._read_all()

    def close(self) -> None:
        """Make every waiting request answer now, because the API is shutting down."""
        self.closing = True
        self._read_all()

    def _read_all(self) -> None:
        for by_owner in self._watches.values():
            for watch in by_owner.values():
                watch.is_stale.set()

    async def wait(
        self, owner: str, job_id: str, seconds: float, seen: int | None = None
    ) -> StoredJob | None:
        """Return the job once it has ended, or as it is after `seconds`. None if there is none.

        With `seen`, it is returned as soon as it has another revision.
        """
        if not seconds or self.closing:
            return await self._store.job(owner, job_id)
        watch, waiter = self._watches[job_id].setdefault(owner, _Watch()), _Waiter(seen)
        watch.waiters[waiter] = None
        watch.reader = watch.reader or asyncio.create_task(self._read(watch, owner, job_id))
        if seen is not None:
            watch.wants_progress = True
            watch.is_stale.set()

        def fall_due() -> None:
            waiter.is_due = True
            watch.is_stale.set()

        timer = asyncio.get_running_loop().call_later(seconds, fall_due)
        self.waiting[owner] += 1
        try:
            return await waiter.answer
        finally:
            timer.cancel()
            self.waiting[owner] -= 1
            del watch.waiters[waiter]

    async def _read(self, watch: _Watch, owner: str, job_id: str) -> None:
        """Read the job whenever it may have changed, for as long as any request waits for it."""
        while watch.waiters:
            watch.is_stale.clear()
            job, error, asking = None, None, list(watch.waiters)
            try:
                job = await self._store.job(owner, job_id)
            except Exception as raised:
                error = raised
            live = None if job is None or job.ended or self.closing else job
            for waiter in asking:
                if not waiter.answer.done() and (live is None or waiter.takes(live)):
                    if error:
                        waiter.answer.set_exception(copy.copy(error))
                    else:
                        waiter.answer.set_result(job)
                    await asyncio.sleep(0)  # Other requests run between any two of the answers.
            if live and watch.waiters:
                seconds = max(_RECHECK_SECONDS, len(self._watches) / _RECHECKS_PER_SECOND)
                with suppress(TimeoutError):
                    async with asyncio.timeout(seconds):
                        await watch.is_stale.wait()
        del self._watches[job_id][owner]
        if not self._watches[job_id]:
            del self._watches[job_id]
