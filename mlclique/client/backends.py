"""The two ways in which a client waits: in an asyncio event loop, or by blocking its thread."""

import asyncio
import weakref
from collections.abc import Awaitable, Callable
from time import sleep
from typing import Any, Protocol, TypeVar

import httpx

T = TypeVar("T")


class Backend(Protocol):
    """The steps of a client that take time. One backend blocks on them, and one awaits them."""

    def __init__(self, base_url: httpx.URL, headers: dict[str, str]) -> None: ...

    async def request(self, method: str, path: str, **keywords: Any) -> httpx.Response:
        """Make one HTTP request. `keywords` go to httpx."""

    async def sleep(self, seconds: float) -> None:
        """Do nothing for a while."""

    async def compute(self, function: Callable[[], T]) -> T:
        """Call a function that may take long, such as one that reads a file."""

    async def close(self) -> None:
        """Close the connections."""


class AsyncBackend:
    """The backend of `AsyncClient`. The event loop runs other tasks while it waits."""

    def __init__(self, base_url: httpx.URL, headers: dict[str, str]) -> None:
        # Each waiting job holds a connection, and none of them should have to queue for it.
        limits = httpx.Limits(max_connections=None, max_keepalive_connections=20)
        self._http = httpx.AsyncClient(base_url=base_url, headers=headers, limits=limits)

    async def request(self, method: str, path: str, **keywords: Any) -> httpx.Response:
        return await self._http.request(method, path, **keywords)

    async def sleep(self, seconds: float) -> None:
        await asyncio.sleep(seconds)

    async def compute(self, function: Callable[[], T]) -> T:
        return await asyncio.to_thread(function)

    async def close(self) -> None:
        await self._http.aclose()


class BlockingBackend:
    """The backend of `Client`. Its coroutines never suspend, so `run_blocking` can run them."""

    def __init__(self, base_url: httpx.URL, headers: dict[str, str]) -> None:
        self._http = httpx.Client(base_url=base_url, headers=headers)
        weakref.finalize(self, self._http.close)  # `Client(url).solve(…)` closes nothing.

    async def request(self, method: str, path: str, **keywords: Any) -> httpx.Response:
        return self._http.request(method, path, **keywords)

    async def sleep(self, seconds: float) -> None:
        sleep(seconds)

    async def compute(self, function: Callable[[], T]) -> T:
        return function()

    async def close(self) -> None:
        self._http.close()


def run_blocking(operation: Awaitable[T]) -> T:
    """The outcome of a coroutine that never suspends.

    No event loop is involved, so this also works where one is running, as in a notebook.
    """
    try:
        next(operation.__await__())
    except StopIteration as end:
        outcome: T = end.value
        return outcome
    raise RuntimeError("A blocking client awaited something other than its backend.")
