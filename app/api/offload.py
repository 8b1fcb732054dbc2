"""Parsing in another process: it holds the GIL, so a thread would stall every other request."""

import asyncio
import gc
import logging
import os
import pickle
import resource
import signal
import socket
import traceback
from collections.abc import Callable
from typing import IO, Any, NoReturn, TypeVar

import psutil
from fastapi import HTTPException

from mlclique.errors import InputError, LimitError
from mlclique.logs import log
from mlclique.processes import close_all_but, die_with_parent, volunteer_for_oom_kill

T = TypeVar("T")

_LARGE_BYTES = 2**20


class Offload:
    """Runs each call in a fork of this process, which has the readers loaded.

    Its memory is capped, and all returned when it ends. Small inputs never wait for large ones.
    """

    def __init__(self, memory_limit: int) -> None:
        self._memory_limit = memory_limit
        self._small, self._large = asyncio.Semaphore(3), asyncio.Semaphore(2)

    async def run(self, function: Callable[[bytes], T], content: bytes | IO[bytes], size: int) -> T:
        """`function` of the bytes of `content`."""
        async with self._large if size > _LARGE_BYTES else self._small:
            try:
                # Only what our own child wrote is ever unpickled.
                outcome: T | Exception = pickle.loads(await self._call(function, content))
            except (EOFError, OSError, pickle.UnpicklingError):
                detail = "The process that read the request was stopped. Try again."
                raise HTTPException(503, detail, {"Retry-After": "5"}) from None
        if isinstance(outcome, Exception):
            raise outcome
        return outcome

    async def _call(self, function: Callable[[bytes], Any], content: bytes | IO[bytes]) -> bytes:
        loop, parent = asyncio.get_running_loop(), os.getpid()
        near, far = socket.socketpair()
        with near:
            with far:
                if (child := os.fork()) == 0:
                    _answer(parent, far, function, content, self._memory_limit)
            try:
                near.setblocking(False)
                chunks = []
                while chunk := await loop.sock_recv(near, 2**20):
                    chunks.append(chunk)
                return b"".join(chunks)
            finally:
                os.kill(child, signal.SIGKILL)
                loop.run_in_executor(None, os.waitpid, child, 0)


def _answer(
    parent: int,
    channel: socket.socket,
    function: Callable[[bytes], Any],
    content: bytes | IO[bytes],
    memory_limit: int,
) -> NoReturn:
    try:
        gc.disable()  # Nothing of the server's may be finalised here.
        signal.set_wakeup_fd(-1)
        signal.signal(signal.SIGTERM, signal.SIG_DFL)
        # A copy of a client's socket would hold its connection open.
        close_all_but(channel.fileno(), *([] if isinstance(content, bytes) else [content.fileno()]))
        die_with_parent(parent, signal.SIGKILL)
        volunteer_for_oom_kill()
        channel.sendall(pickle.dumps(_outcome(function, content, memory_limit)))
        channel.close()  # The answer need not wait until our memory is freed.
    finally:
        os._exit(0)


def _outcome(function: Callable[[bytes], Any], content: bytes | IO[bytes], memory: int) -> Any:
    soft, hard = resource.getrlimit(resource.RLIMIT_DATA)
    if soft == resource.RLIM_INFINITY:
        cap = psutil.Process().memory_info().vms + memory
        resource.setrlimit(resource.RLIMIT_DATA, (cap, hard))
    try:
        return function(content if isinstance(content, bytes) else _read(content))
    except MemoryError:
        return LimitError(
            f"Reading the request takes more than {memory / 2**20:,.0f} MiB of memory, the "
            "most that the setting max_body_bytes allows for. Send a smaller graph."
        )
    except InputError as error:
        return error
    except Exception as error:
        log("reader raised", logging.ERROR, traceback=traceback.format_exc())
        return RuntimeError(f"The reader raised {type(error).__name__}.")


def _read(file: IO[bytes]) -> bytes:
    file.seek(0)
    return file.read()
