"""Runs heavy work in a forked process. It holds the GIL, so a thread would stall the API."""

import asyncio
import logging
import pickle
import resource
import signal
import socket
import traceback
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass, replace
from functools import partial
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
_LENGTH_BYTES = 8


class _OutOfTime(BaseException):
    """A call has used up its processor time. It is no `Exception`, so that no reader catches it."""


class _TooSlowError(LimitError):
    """What the caller of such a call is told."""


@dataclass(frozen=True)
class Allowance:
    """What one kind of call may take, and what its caller is told if that is not enough."""

    seconds: float
    memory: int
    too_slow: str
    too_large: str


class Fork:
    """A process that makes calls for the API, one at a time."""

    def __init__(self, channel: socket.socket) -> None:
        self._channel = channel

    async def call(
        self, function: Callable[[bytes], T], data: bytes | memoryview | None, allowance: Allowance
    ) -> T:
        """Call `function` with `data`, or else with the bytes of the fork's file."""
        loop, size = asyncio.get_running_loop(), None if data is None else len(data)
        order = pickle.dumps((function, size, allowance.memory, allowance.seconds))
        with _as_unavailable():
            await loop.sock_sendall(self._channel, order)
            await loop.sock_sendall(self._channel, data or b"")
            reply = await self._receive(int.from_bytes(await self._receive(_LENGTH_BYTES)))
        outcome: T | BaseException = pickle.loads(reply)  # Only our own processes wrote it.
        if isinstance(outcome, _OutOfTime):
            raise _TooSlowError(allowance.too_slow)
        if isinstance(outcome, MemoryError):
            raise LimitError(allowance.too_large)
        if isinstance(outcome, BaseException):
            raise outcome
        return outcome

    async def _receive(self, size: int) -> bytearray:
        loop, received = asyncio.get_running_loop(), bytearray()
        while (left := size - len(received)) > 0:
            if not (chunk := await loop.sock_recv(self._channel, min(left, 2**20))):
                raise EOFError
            received += chunk
        return received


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
        content: bytes | memoryview | IO[bytes],
        size: int,
        allowance: Allowance,
    ) -> T:
        """Call `function` with the bytes of `content`. Return its result, or raise its error."""
        data, files = None, []
        if isinstance(content, bytes | memoryview):
            data = content
        else:
            files = [content.fileno()]
        if size <= _LARGE_BYTES and allowance.seconds > _QUICK_SECONDS:
            with suppress(_TooSlowError):  # A small body may be a large one, compressed.
                async with self._quick.take(owner):
                    with self.fork(files) as fork:
                        brief = replace(allowance, seconds=_QUICK_SECONDS)
                        return await fork.call(function, data, brief)
        async with self._slow.take(owner):
            with self.fork(files) as fork:
                return await fork.call(function, data, allowance)

    @contextmanager
    def fork(self, files: Sequence[int] = ()) -> Iterator[Fork]:
        """A process that has these open files, and is killed when the block ends."""
        with ExitStack() as stack:
            with _as_unavailable():
                channel = stack.enter_context(self._forks.child(files))
            channel.setblocking(False)
            yield Fork(channel)


@contextmanager
def _as_unavailable() -> Iterator[None]:
    """Answer 503 if a fork is gone."""
    try:
        yield
    except (EOFError, OSError):
        detail = "The process that worked on the request was stopped. Try again."
        raise HTTPException(503, detail, {"Retry-After": "5"}) from None


def _answer(channel: socket.socket, files: list[int]) -> None:
    """In the fork: receive each call, make it, and send back its result or its error."""
    with channel, channel.makefile("rb") as incoming:
        while True:
            function, size, memory, seconds = pickle.load(incoming)
            source = incoming if size is not None else open(files[0], "rb")  # noqa: SIM115
            if size is None:
                source.seek(0)
            outcome = _outcome(function, partial(source.read, size), memory, seconds)
            reply = pickle.dumps(outcome)
            channel.sendall(len(reply).to_bytes(_LENGTH_BYTES))
            channel.sendall(reply)
            if isinstance(outcome, BaseException) and not isinstance(outcome, InputError):
                return  # Some of the caller's data may be unread, and must never be unpickled.


def _outcome(
    function: Callable[[bytes], Any], read: Callable[[], bytes], memory: int, seconds: float
) -> Any:
    """In the fork: call `function` under the limits, and return its result or its error."""
    soft, hard = resource.getrlimit(resource.RLIMIT_DATA)
    if soft == resource.RLIM_INFINITY:
        cap = psutil.Process().memory_info().vms + memory
        resource.setrlimit(resource.RLIMIT_DATA, (cap, hard))
    try:
        with _processor_time(seconds):
            return function(read())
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
