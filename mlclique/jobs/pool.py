"""The API's connections to the store: few, shared in turn, and always with the present primary.

redis-py's pools count the wait for a connection against the store, and fail a request for which
the store refuses one more connection. Here such a request waits for one of those that are open.
"""

import asyncio
import copy
import time
from collections import deque
from collections.abc import AsyncIterator, Sequence
from contextlib import asynccontextmanager, suppress
from typing import Any

import redis
from redis.asyncio import Connection

from .connection import RECONNECT_SECONDS, Address, HungUpError
from .sentinels import require_primary

Command = Sequence[Any]

_DEFAULT_SIZE = 16
_TIMEOUT_SECONDS = 2
_TICK_SECONDS = 0.25
_REFUSED_SECONDS = 1
"""After the store has refused a connection, no other is tried for this long."""


@asynccontextmanager
async def _answered_within(seconds: float) -> AsyncIterator[None]:
    """A timeout that counts ticks of the event loop, so that a busy API blames no healthy store."""
    loop = asyncio.get_running_loop()
    timer: asyncio.TimerHandle

    def tick(left: float) -> None:
        nonlocal timer
        if left > 0:
            timer = loop.call_later(_TICK_SECONDS, tick, left - _TICK_SECONDS)
        else:
            limit.reschedule(0)

    timer = loop.call_later(_TICK_SECONDS, tick, seconds - _TICK_SECONDS)
    try:
        async with asyncio.timeout(None) as limit:
            yield
    except TimeoutError:
        raise redis.TimeoutError(f"No answer within {seconds:g} s") from None
    finally:
        timer.cancel()


class Pool:
    """Connections to one store: at most `size`, and at most the `max_connections` of its URL."""

    def __init__(self, url: str, size: int | None) -> None:
        address = Address.parse(url, redis.asyncio, _TIMEOUT_SECONDS)
        self.size = min(filter(None, (size, address.max_connections)), default=_DEFAULT_SIZE)
        self._sentinels, self._options = address.sentinels, address.options
        self._seconds = self._options["socket_timeout"]
        self._kind = self._options.pop("connection_class", Connection)
        self._count = 0
        """The connections that are open, or are being opened."""
        self._idle: list[Connection] = []
        self._current: set[Connection] = set()
        """Those that may be used again. The others lead to a primary that may be replaced."""
        self._line: deque[asyncio.Future[Connection | None]] = deque()
        self._refused_until = 0.0
        self._renewed_at = time.monotonic()

    async def send(self, *commands: Command, extra_seconds: float = 0) -> list[Any]:
        """Send commands on one connection, and return their replies. They must be safe to repeat.

        Raises `HungUpError` if the connection breaks, and a new one too.
        """
        try:
            return await self._exchange(commands, extra_seconds)
        except HungUpError:
            await self._drop_broken()
        except redis.ReadOnlyError:  # The primary has been replaced.
            await self._retire_all()
        return await self._exchange(commands, extra_seconds)

    async def _exchange(self, commands: Sequence[Command], extra_seconds: float) -> list[Any]:
        connection, unread = await self._take(), len(commands)
        try:
            async with _answered_within(self._seconds + extra_seconds):
                await connection.send_packed_command(connection.pack_commands(commands))
                replies = []
                while unread:
                    unread -= 1
                    replies.append(await connection.read_response())
                return replies
        except redis.TimeoutError as error:
            self._fail_line(error)
            raise
        except redis.RedisError as error:
            raise HungUpError.if_meant_by(error) from None
        finally:
            if unread or not connection.is_connected:
                self._current.discard(connection)
            await self._give_back(connection)

    async def _take(self) -> Connection:
        """An idle connection, a new one, or the next that is given back."""
        while not self._idle:
            is_refusing = self._count and time.monotonic() < self._refused_until
            if self._count < self.size and not is_refusing:
                try:
                    return await self._open()
                except redis.RedisError as error:
                    if not self._count or isinstance(error, redis.TimeoutError):
                        self._fail_line(error)
                        raise
                    self._refused_until = time.monotonic() + _REFUSED_SECONDS
                    continue
            self._line.append(turn := asyncio.Future[Connection | None]())
            try:
                if connection := await turn:
                    return connection
            except asyncio.CancelledError:
                if turn.done() and not turn.cancelled() and not turn.exception():
                    self._pass_on(turn.result())
                raise
        return self._idle.pop()

    async def _open(self) -> Connection:
        self._count += 1
        try:
            if self._sentinels:
                host, port = await asyncio.to_thread(self._sentinels.discover_master)
                self._options |= {"host": host, "port": port}
            timeless = {"socket_timeout": None, "socket_connect_timeout": None}
            connection: Connection = self._kind(**self._options | timeless)
            self._current.add(connection)
            await self._greet(connection)
        except BaseException as error:
            self._count -= 1
            if not isinstance(error, redis.RedisError):
                self._pass_on(None)
            raise
        return connection

    async def _greet(self, connection: Connection) -> None:
        """Connect, and hear from the store that it has taken the connection."""
        try:
            async with _answered_within(self._seconds):
                await connection.send_command("HELLO")
                with suppress(redis.ResponseError):  # A proxy may not know the command.
                    greeting = await connection.read_response()
                    if self._sentinels:
                        require_primary(greeting)
        except BaseException as error:
            self._current.discard(connection)
            await connection.disconnect(nowait=True)
            if self._sentinels and isinstance(error, redis.RedisError):
                await asyncio.to_thread(self._sentinels.doubt)
            raise

    async def _give_back(self, connection: Connection) -> None:
        if connection in self._current:
            self._pass_on(connection)
        else:
            self._count -= 1
            self._pass_on(None)
            await connection.disconnect(nowait=True)

    def _pass_on(self, connection: Connection | None) -> None:
        """Hand a connection to the first in line. None tells it that there is room for one."""
        while self._line:
            if not (turn := self._line.popleft()).done():
                turn.set_result(connection)
                return
        if connection:
            self._idle.append(connection)

    def _fail_line(self, error: redis.RedisError) -> None:
        """Tell all who wait that the store is away, so that they need not find out one by one."""
        while self._line:
            if not (turn := self._line.popleft()).done():
                turn.set_exception(copy.copy(error))

    async def _drop_broken(self) -> None:
        """Try each idle connection. Sound ones stay, since a full store would give no others."""
        self._refused_until = 0
        trials = [self._exchange([("PING",)], 0) for _ in self._idle]
        await asyncio.gather(*trials, return_exceptions=True)

    async def _retire_all(self) -> None:
        """Close the idle connections, and the others when they are given back."""
        idle, self._idle, self._current = self._idle, [], set()
        self._refused_until = 0
        for connection in idle:
            await self._give_back(connection)

    close = _retire_all

    async def follow_primary(self) -> None:
        """Leave a primary that has been replaced, even if it still takes writes."""
        if self._sentinels:
            primary = await asyncio.to_thread(self._sentinels.discover_master)
            if any((each.host, each.port) != primary for each in self._current):
                await self._retire_all()
        elif "host" in self._options and time.monotonic() > self._renewed_at + RECONNECT_SECONDS:
            self._renewed_at = time.monotonic()
            if self._count < self.size:
                try:
                    self._pass_on(await self._open())
                except redis.RedisError:
                    return  # At its limit of clients, the store might give none of them back.
            await self._retire_all()
