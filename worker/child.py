"""The code that runs in a job's child process.

It never touches the store. It gets each job from its worker over a socket, and sends reports back.
A None in place of a job is a request to stop, after which no job follows.
"""

import logging
import os
import pickle
import socket
import threading
import traceback
from itertools import combinations
from queue import SimpleQueue
from typing import Any, NamedTuple, NoReturn

import msgspec

from mlclique.errors import InputError, VerificationError
from mlclique.graph import Graph
from mlclique.jobs.attempts import Outcome
from mlclique.jobs.packing import pack, unpack
from mlclique.jobs.results import StoredClique, compact
from mlclique.jobs.stored import StoredJob
from mlclique.messages import quote
from mlclique.options import SolveOptions
from mlclique.result import Result
from mlclique.runtime.container import cpu_limit
from mlclique.runtime.logs import log
from mlclique.solver import preload, solve_graph


class Assignment(NamedTuple):
    """What a worker sends its solver. `started` is a reading of `time.monotonic`."""

    job: StoredJob
    graph_data: bytes
    """Empty for the graph of the job before."""
    memory_limit: int
    started: float


class SolverReport(msgspec.Struct):
    """What the solver sends its worker: a better result, its open proof, or its final `outcome`.

    `is_packing` says that the solver has paused to check and pack a result.
    """

    result: dict[str, Any] | None = None
    outcome: Outcome | None = None
    message: str = ""
    is_packing: bool = False
    proof: bytes = b""


class _HeldGraph:
    """The graph of the last job, which the next may use too. No job can write to it."""

    _graph: Graph | None = None

    def graph_of(self, assignment: Assignment) -> Graph:
        if assignment.graph_data or self._graph is None:
            self._graph = None
            self._graph = graph = unpack(assignment.graph_data)
            for column in (graph.sources, graph.targets, graph.label_ids, graph.link_prices):
                if column is not None:
                    column.flags.writeable = False
        return self._graph


def warm_up() -> None:
    """Load the code and the schemas in the worker, so that each fork finds them ready."""
    preload()
    cpu_limit()
    _rehearse()


def _rehearse() -> None:
    """Take a tiny graph through every step of a job."""
    sources, targets = zip(*combinations(range(8), 2), strict=True)
    labels = [edge % 7 for edge in range(len(sources))]
    graph = unpack(
        pack(Graph.build(list("abcdefgh"), list("tuvwxyz"), sources, targets, labels)).data
    )
    options = SolveOptions.parse({"budget": 4, "threads": 1})
    stored = msgspec.json.encode(_report_of(solve_graph(graph, options, compact=True)).result)
    _resumed(StoredClique.of_result(stored))


def solve_in_child(channel: socket.socket, *, is_early: bool) -> NoReturn:
    """Solve each job that comes, and send its final report, until the worker ends this process."""
    try:
        # A fork copies each page that it first writes to, which would add several milliseconds to
        # its job. One that has time to spare spends them now.
        if is_early:
            _rehearse()
        assignments, stop, held = SimpleQueue[Assignment](), threading.Event(), _HeldGraph()
        threading.Thread(target=_listen, args=(channel, assignments, stop), daemon=True).start()
        while True:
            _send(channel, _solve(channel, assignments.get(), held, stop))
    finally:
        os._exit(1)  # The worker reads the exit code only if the final report is missing.


def _solve(
    channel: socket.socket, assignment: Assignment, held: _HeldGraph, stop: threading.Event
) -> SolverReport:
    """Solve the job, sending progress on the way. Returns the final report, also on an error."""
    job = assignment.job
    try:
        result = solve_graph(
            held.graph_of(assignment),
            SolveOptions.parse(msgspec.json.decode(job.fields["options"])),
            stop=stop,
            on_progress=lambda better: _send(channel, SolverReport(_report_of(better).result)),
            on_report=lambda: _send(channel, SolverReport(is_packing=True)),
            memory_limit=assignment.memory_limit,
            resume=_resumed(job.result()) if "result" in job.fields else None,
            proof=job.fields.get("proof"),
            on_proof=lambda proof: _send(channel, SolverReport(proof=proof)),
            started=assignment.started,
            compact=True,
        )
        return _report_of(result)
    except MemoryError:
        return SolverReport(outcome="memory_limit")
    except InputError as error:
        return SolverReport(outcome="error", message=str(error))
    except Exception as error:
        log("solver raised", logging.ERROR, job_id=job.id, traceback=traceback.format_exc())
        if isinstance(error, VerificationError):
            return SolverReport(outcome="error", message=f"An answer failed its check: {error}")
        cause = f"it raised {type(error).__name__}: {quote(str(error))}."
        return SolverReport(outcome="crashed", message=cause)


def _listen(
    channel: socket.socket, assignments: SimpleQueue[Assignment], stop: threading.Event
) -> None:
    """Pass on the worker's jobs and its request to stop. End this process if the worker is gone."""
    try:
        incoming = channel.makefile("rb")
        while True:
            if assignment := pickle.load(incoming):
                assignments.put(assignment)
            else:
                stop.set()
            del assignment
    finally:
        os._exit(1)  # Another worker will take the job.


def _report_of(result: Result) -> SolverReport:
    """A result as a report. Its stop reason goes beside it, as the store keeps it with the job."""
    stored = compact(result) if result.size else None
    return SolverReport(stored, result.stop_reason, result.detail or "")


def _resumed(stored: StoredClique) -> Result:
    """An earlier attempt's result. The solver needs its nodes and labels, and not its edges."""
    return Result.model_validate(stored.parsed(edges=False))


def _send(channel: socket.socket, report: SolverReport) -> None:
    """Send a report to the worker, as one line of JSON."""
    channel.sendall(msgspec.json.encode(report) + b"\n")
