"""The API's upkeep of the store and of itself, and the guard that keeps each such loop running."""

import asyncio
import gc
import logging
import traceback
from collections.abc import Awaitable, Callable

from redis import RedisError

from mlclique.jobs.connection import explain
from mlclique.jobs.store import Store
from mlclique.runtime.logs import log

from .changes import JobChanges

_FEW_WAITERS = 300
_RESTART_SECONDS = 0.5
_QUIET_SECONDS = 60
"""A loop's fault is logged again only after this long, unless it is a different one."""


async def keep_running(name: str, loop: Callable[[], Awaitable[None]]) -> None:
    """Run a loop for as long as the API does. After any error, log it and start the loop again."""
    clock, logged, logged_at = asyncio.get_running_loop(), "", 0.0
    while True:
        try:
            await loop()
        except Exception as error:
            is_store = isinstance(error, RedisError)
            cause = explain(error) if isinstance(error, RedisError) else traceback.format_exc()
            if cause != logged or clock.time() > logged_at + _QUIET_SECONDS:
                logged, logged_at = cause, clock.time()
                level = logging.WARNING if is_store else logging.ERROR
                log("background task failed, restarting it", level, task=name, cause=cause)
        await asyncio.sleep(_RESTART_SECONDS)


async def follow_primary(store: Store) -> None:
    """Keep the connections with the store's present primary."""
    while True:
        await store.connection.pool.follow_primary()
        await asyncio.sleep(0.2)


async def collect_garbage(changes: JobChanges) -> None:
    """Make the full collections, at moments when few requests wait.

    Python makes them as the number of objects grows, so while a crowd arrives. Each walks the
    objects of every request, and stalls the API for a tenth of a second for each thousand.
    """
    gc.set_threshold(*gc.get_threshold()[:2], 1000)
    while True:
        await asyncio.sleep(30)
        if changes.waiting.total() < _FEW_WAITERS:
            gc.collect()


async def run_upkeep(store: Store, retention_seconds: float) -> None:
    """Each second, requeue the jobs of dead workers, and remove what has expired."""
    while True:
        await store.upkeep(retention_seconds)
        await asyncio.sleep(1)


async def run_audit(store: Store) -> None:
    """Go round all records for ever, and repair the indexes from them.

    The first round is quick, since it is what brings the data of an earlier release up to date.
    """
    cursor, pause = 0, 0.005
    while True:
        if (cursor := await store.audit(cursor)) == 0:
            pause = 1
        await asyncio.sleep(pause)
