"""Runs heavy work in a forked process. It holds the GIL, so a thread would stall the API."""

import asyncio
import logging
import pickle
import resource
import signal
import socket
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from typing import IO, Any, NoReturn, TypeVar

import psutil
from fastapi import HTTPException

from mlclique.errors import InputError, LimitError
from mlclique.runtime.logs import log

from .fork_server import ForkServer
from .turns import Turns

T = TypeVar("T")

_LARGE_BYTES = 2**20
_QUICK_SECONDS = 1


class _OutOfTime(BaseException):
    """A call has used up its processor time. It is no `Exception`, so that no reader catches it."""


@dataclass(frozen=True)
class Allowance:
    """What one kind of call may take, and what its caller is told if that is not enough."""

    seconds: float
    memory: int
    too_slow: str
    too_large: str


class Offload:
    """Runs each call in a process of its own, with limits on its processor time and memory.

    The process returns all its memory when it ends, and is killed if the call is cancelled. Small
    inputs are first tried briefly in a lane of their own, so that they never wait for a slow call.
    No owner may take all the places of a lane.
    """

    def __init__(self) -> None:
        self._forks = ForkServer(_answer)
        self._quick, self._slow = Turns(4, per_owner=3), Turns(3, per_owner=2)

    async def run(
        self,
        owner: str,
        function: Callable[[bytes], T],
        content: bytes | IO[bytes],
        size: int,
        allowance: Allowance,
    ) -> T:
        """Call `function` with the bytes of `content`. Return its result, or raise its error."""
        try:
            if size <= _LARGE_BYTES:
                with suppress(_OutOfTime):  # A small body may be a large one, compressed.
                    async with self._quick.take(owner):
                        seconds = min(_QUICK_SECONDS, allowance.seconds)
                        return await self._try(function, content, allowance.memory, seconds)
            async with self._slow.take(owner):
                return await self._try(function, content, allowance.memory, allowance.seconds)
        except _OutOfTime:
            raise LimitError(allowance.too_slow) from None
        except MemoryError:
            raise LimitError(allowance.too_large) from None

    async def _try(
        self,
        function: Callable[[bytes], T],
        content: bytes | IO[bytes],
        memory: int,
        seconds: float,
    ) -> T:
        """Make the call in one fork, with `seconds` of processor time."""
        data, files = (content, []) if isinstance(content, bytes) else (b"", [content.fileno()])
        loop, chunks = asyncio.get_running_loop(), []
        try:
            with self._forks.child(files) as channel:
                channel.setblocking(False)
                await loop.sock_sendall(channel, pickle.dumps((function, memory, seconds)))
                await loop.sock_sendall(channel, data)
                channel.shutdown(socket.SHUT_WR)
                while chunk := await loop.sock_recv(channel, 2**20):
                    chunks.append(chunk)
            # Only what our own processes wrote is ever unpickled.
            outcome: T | BaseException = pickle.loads(b"".join(chunks))
        except (EOFError, OSError, pickle.UnpicklingError):
            detail = "The process that worked on the request was stopped. Try again."
            raise HTTPException(503, detail, {"Retry-After": "5"}) from None
        if isinstance(outcome, BaseException):
            raise outcome
        return outcome


def _answer(channel: socket.socket, files: list[int]) -> None:
    """In the fork: receive a call, make it, and send back its result or its error."""
    with channel, channel.makefile("rb") as incoming:
        function, memory, seconds = pickle.load(incoming)
        source = open(files[0], "rb") if files else incoming  # noqa: SIM115
        if files:
            source.seek(0)
        channel.sendall(pickle.dumps(_outcome(function, source, memory, seconds)))


def _outcome(
    function: Callable[[bytes], Any], source: IO[bytes], memory: int, seconds: float
) -> Any:
    """In the fork: call `function` under the limits, and return its result or its error."""
    soft, hard = resource.getrlimit(resource.RLIMIT_DATA)
    if soft == resource.RLIM_INFINITY:
        cap = psutil.Process().memory_info().vms + memory
        resource.setrlimit(resource.RLIMIT_DATA, (cap, hard))
    try:
        with _processor_time(seconds):
            return function(source.read())
    except MemoryError:
        return MemoryError()
    except (InputError, _OutOfTime) as error:
        return error
    except Exception as error:
        log("offloaded call raised", logging.ERROR, traceback=traceback.format_exc())
        return RuntimeError(f"The offloaded call raised {type(error).__name__}.")


@contextmanager
def _processor_time(seconds: float) -> Iterator[None]:
    """Raise `_OutOfTime` in the block after this much processor time.

    Elapsed time would not do: a busy machine must not turn a good file into a refused one.
    """

    def interrupt(*_: object) -> NoReturn:
        raise _OutOfTime

    signal.signal(signal.SIGPROF, interrupt)
    signal.setitimer(signal.ITIMER_PROF, seconds, 1)  # It repeats, as a finaliser may swallow it.
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)
