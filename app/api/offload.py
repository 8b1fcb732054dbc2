"""Parsing in another process: it holds the GIL, so a thread would stall every other request."""

import asyncio
import multiprocessing
import os
import resource
import signal
from collections.abc import Callable
from multiprocessing import reduction
from multiprocessing.connection import Connection
from typing import IO, Any, TypeVar

import psutil
from fastapi import HTTPException

from mlclique.errors import InputError, LimitError
from mlclique.processes import die_with_parent, volunteer_for_oom_kill

T = TypeVar("T")

_LARGE_BYTES = 2**20


class Offload:
    """Runs each call in a fresh process, forked from one that has the readers loaded.

    Its memory is capped, and all returned when it ends. Small inputs never wait for large ones.
    """

    def __init__(self, memory_limit: int) -> None:
        self._memory_limit = memory_limit
        self._small, self._large = asyncio.Semaphore(3), asyncio.Semaphore(2)
        self._context = multiprocessing.get_context("forkserver")
        self._context.set_forkserver_preload([f"{__package__}.preloaded"])

    async def run(self, function: Callable[[bytes], T], content: bytes | IO[bytes], size: int) -> T:
        """`function` of the bytes of `content`. The function and its value must pickle."""
        async with self._large if size > _LARGE_BYTES else self._small:
            try:
                outcome: T | InputError = await asyncio.to_thread(self._call, function, content)
            except (EOFError, OSError):
                detail = "The process that read the request was stopped. Try again."
                raise HTTPException(503, detail, {"Retry-After": "5"}) from None
        if isinstance(outcome, Exception):
            raise outcome
        return outcome

    def _call(self, function: Callable[[bytes], Any], content: bytes | IO[bytes]) -> Any:
        near, far = self._context.Pipe()
        arguments = (far, function, isinstance(content, bytes), self._memory_limit)
        process = self._context.Process(target=_answer, args=arguments, daemon=True)
        with near:
            with far:
                process.start()
            if isinstance(content, bytes):
                near.send_bytes(content)
            else:
                reduction.send_handle(near, content.fileno(), process.pid)
            return near.recv()


def _answer(
    channel: Connection, function: Callable[[bytes], Any], inline: bool, memory_limit: int
) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    die_with_parent(os.getppid(), signal.SIGKILL)
    volunteer_for_oom_kill()
    soft, hard = resource.getrlimit(resource.RLIMIT_DATA)
    if soft == resource.RLIM_INFINITY:
        cap = psutil.Process().memory_info().vms + memory_limit
        resource.setrlimit(resource.RLIMIT_DATA, (cap, hard))
    try:
        outcome = function(channel.recv_bytes() if inline else _read(channel))
    except MemoryError:
        outcome = LimitError(
            f"Reading the request takes more than {memory_limit / 2**20:,.0f} MiB of memory, the "
            "most that the setting max_body_bytes allows for. Send a smaller graph."
        )
    except InputError as error:
        outcome = error
    except Exception as error:
        channel.send(RuntimeError(f"The reader raised {type(error).__name__}."))
        raise  # The traceback goes to the log.
    channel.send(outcome)


def _read(channel: Connection) -> bytes:
    with open(reduction.recv_handle(channel), "rb") as file:
        file.seek(0)
        return file.read()
