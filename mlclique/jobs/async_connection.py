"""The API's connection to the store. It runs the Lua script, and follows a failover."""

import time
from contextlib import suppress
from typing import Any, get_args

from redis import ConnectionError as StoreConnectionError
from redis import OutOfMemoryError, ReadOnlyError, ResponseError
from redis.asyncio.sentinel import MasterNotFoundError

from ..errors import LimitError
from .connection import RECONNECT_SECONDS, connect_async, uses_sentinel
from .schema import Access, script

_TIMEOUT_SECONDS = 2
_BULK_TIMEOUT_SECONDS = 60
_BULK_BYTES = 2**20


class AsyncConnection:
    """Two clients of one store: `redis` fails within seconds, and `bulk` moves large values."""

    def __init__(self, url: str) -> None:
        self.redis = connect_async(url, _TIMEOUT_SECONDS)
        self.bulk = connect_async(url, _BULK_TIMEOUT_SECONDS)
        self._has_sentinel = uses_sentinel(url)
        self._scripts = {
            access: self.redis.register_script(script(access)) for access in get_args(Access)
        }
        self._connected_at = time.monotonic()

    async def close(self) -> None:
        await self.redis.aclose()
        await self.bulk.aclose()

    async def run(self, access: Access, *arguments: Any, client: Any = None) -> Any:
        """Run one of the script's operations."""
        try:
            return await self._scripts[access](args=arguments, client=client)
        except ReadOnlyError:  # After a failover, the address leads to another server.
            await self._reconnect()
            return await self._scripts[access](args=arguments, client=client)

    async def add(self, size: int, *arguments: Any) -> Any:
        """Run an operation that adds `size` bytes, which a full store refuses."""
        if size < _BULK_BYTES:
            return await self.run("add", *arguments)
        await self.check()  # A store that hangs should fail now, not after the long timeout.
        for _ in range(2):
            try:
                return await self.run("add", *arguments, client=self.bulk)
            except StoreConnectionError:
                await self.check()
            except ResponseError as error:
                if "Protocol error" not in str(error):
                    raise
        # The store is up, and hangs up on this request alone. To repeat it would never help.
        raise LimitError(
            f"The store refuses a request of {size:,} bytes. Send a smaller graph, or ask the "
            "operator to raise Redis's proto-max-bulk-len and client-query-buffer-limit."
        )

    async def _reconnect(self) -> None:
        """Have every connection opened anew before its next use."""
        self._connected_at = time.monotonic()
        for pool in (self.redis.connection_pool, self.bulk.connection_pool):
            await pool.update_active_connections_for_reconnect()
            await pool.disconnect(inuse_connections=False)

    async def follow_primary(self) -> None:
        """Leave a primary that has been replaced, even if it still takes writes."""
        if self._has_sentinel:
            with suppress(MasterNotFoundError):  # The primary may be up while no Sentinel is.
                for pool in (self.redis.connection_pool, self.bulk.connection_pool):
                    await pool.get_master_address()  # If it has changed, this reconnects.
        elif time.monotonic() > self._connected_at + RECONNECT_SECONDS:
            await self._reconnect()

    async def check(self) -> None:
        """Raise unless the store takes changes. A full one does."""
        await self.run("change", "check")

    async def has_room(self) -> bool:
        """Whether the store takes new data. Raises if it takes no changes at all."""
        try:
            await self.run("add", "check")
        except OutOfMemoryError:
            await self.check()
            return False
        return True
