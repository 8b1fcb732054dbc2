"""Checks a job's options against its stored graph, which stays unpacked for the next question."""

import asyncio
from contextlib import ExitStack, suppress
from dataclasses import dataclass, field

import msgspec
from fastapi import HTTPException

from mlclique.errors import OptionError
from mlclique.graph import Graph
from mlclique.jobs.packing import unpack
from mlclique.options import SolveOptions
from mlclique.solver import check_options

from .offload import Allowance, Fork, Offload
from .reads import LargeReads
from .turns import Turns

_QUICK_BYTES = 2**11
"""A graph and options up to this size are checked on the event loop."""
_MAX_IDLE, _IDLE_SECONDS = 4, 10

_graph: Graph | None = None
"""In a fork: the graph that it holds."""


@dataclass
class _OpenGraph:
    """The process that holds one graph, if there is one yet, and the requests that need it."""

    lock: asyncio.Lock = field(default_factory=asyncio.Lock)
    users: int = 0
    fork: Fork | None = None
    cleanup: ExitStack = field(default_factory=ExitStack)
    expiry: asyncio.TimerHandle | None = None

    def close(self) -> None:
        self.cleanup.close()
        self.fork = None


class OpenGraphs:
    """Keeps a process for each of the few graphs that were last asked about.

    A misspelt name can take long to match with the nearest, so no check runs in the API itself.
    """

    def __init__(self, offload: Offload, reads: LargeReads) -> None:
        self._offload, self._reads = offload, reads
        self._turns = Turns(4, per_owner=3)
        self._open: dict[tuple[str, str], _OpenGraph] = {}
        """The one that was used last comes last."""

    async def check(self, owner: str, graph_id: str, options: bytes, allowance: Allowance) -> None:
        """Raise `OptionError` unless the options, as JSON, fit the graph or there is none."""
        name = owner, graph_id
        self._open[name] = graph = self._open.pop(name, None) or _OpenGraph()
        graph.users += 1
        if graph.expiry:
            graph.expiry.cancel()
        try:
            async with graph.lock, self._turns.take(owner):
                try:
                    await self._check(graph, owner, graph_id, options, allowance)
                except BaseException as error:
                    if not isinstance(error, OptionError):  # It may be in the middle of a call.
                        graph.close()
                    raise
        finally:
            graph.users -= 1
            self._rest(name)

    async def _check(
        self, graph: _OpenGraph, owner: str, graph_id: str, options: bytes, allowance: Allowance
    ) -> None:
        if graph.fork:
            with suppress(HTTPException):  # The process has been killed since its last call.
                return await graph.fork.call(_check_held, options, allowance)
            graph.close()
        async with self._reads.graph(owner, graph_id) as data:
            if data is None:
                return None  # The store refuses the job.
            if len(data) + len(options) <= _QUICK_BYTES:
                return _check_options(unpack(data), options)
            graph.fork = graph.cleanup.enter_context(self._offload.fork())
            await graph.fork.call(_hold, data, allowance)
        return await graph.fork.call(_check_held, options, allowance)

    def _rest(self, name: tuple[str, str]) -> None:
        """After a check: keep the graph for a while, in place of one that has rested longer."""
        graph = self._open[name]
        if not graph.users and graph.fork:
            graph.expiry = asyncio.get_running_loop().call_later(_IDLE_SECONDS, self._close, name)
        elif not graph.users:
            self._close(name)
        for idle in [each for each, held in self._open.items() if not held.users][:-_MAX_IDLE]:
            self._close(idle)

    def _close(self, name: tuple[str, str]) -> None:
        graph = self._open.pop(name)
        graph.close()
        if graph.expiry:
            graph.expiry.cancel()


def _check_options(graph: Graph, options: bytes) -> None:
    """Raise `OptionError` if these options, as JSON, don't fit this graph."""
    check_options(graph, SolveOptions.parse(msgspec.json.decode(options)))


def _hold(data: bytes) -> None:
    global _graph
    _graph = unpack(data)


def _check_held(options: bytes) -> None:
    assert _graph
    _check_options(_graph, options)
