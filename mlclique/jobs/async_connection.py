"""The API's connection to the store. It runs the Lua script, and waits for the replicas."""

import asyncio
import hashlib
import time
from functools import cache
from typing import Any

from redis import OutOfMemoryError
from redis.exceptions import NoScriptError

from ..errors import LimitError
from .connection import REFUSABLE_BYTES, HungUpError, TooFewReplicasError
from .pool import Command, Pool
from .schema import Access, key, script

_BULK_SECONDS = 60
_REPLICA_SECONDS, _REPLICA_BYTES_PER_SECOND = 1, 2**22
"""How long the replicas have to confirm a write."""


@cache
def _digest(access: Access) -> str:
    return hashlib.sha1(script(access).encode(), usedforsecurity=False).hexdigest()


class AsyncConnection:
    """Commands to one store. Slow ones get half of the connections, so that no poll waits."""

    def __init__(self, url: str, max_connections: int | None, min_replicas: int) -> None:
        self.pool = Pool(url, max_connections)
        self._slow = asyncio.Semaphore(max(self.pool.size // 2, 1))
        self._min_replicas = min_replicas
        self._replicas_lacked_at = 0.0

    async def call(self, *command: Any) -> Any:
        """Run a command that the store answers at once."""
        return (await self.pool.send(command))[0]

    async def fetch(self, *command: Any) -> Any:
        """Run a command whose reply may be large."""
        async with self._slow:
            return (await self.pool.send(command, extra_seconds=_BULK_SECONDS))[0]

    async def run(self, access: Access, *arguments: Any) -> Any:
        """Run one of the script's operations."""
        return (await self._run(access, arguments))[0]

    async def _run(
        self, access: Access, arguments: Command, *after: Command, seconds: float = 0
    ) -> list[Any]:
        try:
            first = "EVALSHA", _digest(access), 0, *arguments
            return await self.pool.send(first, *after, extra_seconds=seconds)
        except NoScriptError:
            first = "EVAL", script(access), 0, *arguments
            return await self.pool.send(first, *after, extra_seconds=seconds)

    async def add(self, size: int, *arguments: Any) -> Any:
        """Run an operation that adds `size` bytes, and wait until the replicas have it.

        A full store refuses it. Raises `LimitError` if the store will never take that much at once.
        """
        if size < REFUSABLE_BYTES and not self._min_replicas:
            return await self.run("add", *arguments)
        since = time.monotonic()
        async with self._slow:
            if self._replicas_lacked_at > since:  # Those in line need not each wait in vain.
                raise TooFewReplicasError
            # A store that hangs or lacks replicas should fail now, before it has taken the job.
            await self._replicated("change", ["check"], 0)
            try:
                return await self._replicated("add", arguments, size)
            except HungUpError:
                if size < REFUSABLE_BYTES:
                    raise
        raise LimitError(
            f"The store refuses a request of {size:,} bytes. Send a smaller graph, or ask the "
            "operator to raise Redis's proto-max-bulk-len and client-query-buffer-limit."
        )

    async def _replicated(self, access: Access, arguments: Command, size: int) -> Any:
        """Run an operation of `size` bytes, and raise unless `min_replicas` confirm it."""
        seconds = _BULK_SECONDS if size >= REFUSABLE_BYTES else 0
        if not self._min_replicas:
            return (await self._run(access, arguments, seconds=seconds))[0]
        # WAIT covers all that came before this connection's last write. A repeated request writes
        # nothing, though its job may not have reached the replicas yet, so a write is added.
        write = "HINCRBY", key("service"), "waits", 1
        patience = _REPLICA_SECONDS + size / _REPLICA_BYTES_PER_SECOND
        wait = "WAIT", self._min_replicas, round(patience * 1000)
        reply, _, replicas = await self._run(
            access, arguments, write, wait, seconds=seconds + patience
        )
        if replicas < self._min_replicas:
            self._replicas_lacked_at = time.monotonic()
            raise TooFewReplicasError
        return reply

    async def check(self) -> None:
        """Raise unless the store takes changes. A full one does."""
        await self.run("change", "check")

    async def is_accepting(self) -> bool:
        """Whether the store has the room and the replicas for new data. Raises as `check` does."""
        try:
            await self.add(0, "check")
        except (OutOfMemoryError, TooFewReplicasError):
            await self.check()
            return False
        return True
