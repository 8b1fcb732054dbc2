"""Solves in this process, and ends on time or on Ctrl-C whatever the engine is doing."""

import os
import signal
import sys
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future, wait
from pathlib import Path
from typing import NoReturn

import psutil

from mlclique.errors import MlcliqueError
from mlclique.graph import Graph
from mlclique.options import SolveOptions
from mlclique.result import Result
from mlclique.solver import solve_graph

_GRACE_SECONDS = 0.7
_SAVING_SECONDS = 30
"""The grace of a solve with a checkpoint, which must get as far as saving it."""


class LocalSolve:
    """Runs the solver in a thread, and abandons it if it does not stop when it is asked to.

    If `abandoned` is set afterwards, the thread still runs, so the caller must end with `exit_now`.
    """

    def __init__(self, graph: Graph, options: SolveOptions, checkpoint: Path | None = None) -> None:
        self._graph, self._options, self._checkpoint = graph, options, checkpoint
        self._grace = _SAVING_SECONDS if checkpoint else _GRACE_SECONDS
        self._stop = threading.Event()
        self._outcome: Future[Result] = Future()
        self._best: Result | None = None
        self.abandoned = False

    @property
    def interrupted(self) -> bool:
        return self._stop.is_set()

    def run(self, on_progress: Callable[[Result], None]) -> Result:
        started = time.monotonic()
        deadline = started + self._options.time_limit + self._grace
        before = signal.signal(signal.SIGINT, self._on_ctrl_c)
        try:
            threading.Thread(target=self._solve, args=[on_progress], daemon=True).start()
            while not wait([self._outcome], 0.05).done:
                if self.interrupted:
                    deadline = min(deadline, time.monotonic() + self._grace)
                # A solve that is late but has no clique yet gets more time, unless interrupted.
                if time.monotonic() > deadline and (self._best or self.interrupted):
                    return self._abandon(time.monotonic() - started)
        finally:
            signal.signal(signal.SIGINT, before)
        return self._outcome.result()

    def _on_ctrl_c(self, *_: object) -> None:
        """The first asks the solver to stop. A second does not wait for its checkpoint."""
        if self.interrupted:
            self._grace = _GRACE_SECONDS
        self._stop.set()

    def _solve(self, on_progress: Callable[[Result], None]) -> None:
        def note(result: Result) -> None:
            self._best = result
            on_progress(result)

        try:
            memory = psutil.virtual_memory().available
            self._outcome.set_result(
                solve_graph(
                    self._graph,
                    self._options,
                    stop=self._stop,
                    on_progress=note,
                    memory_limit=memory,
                    checkpoint=self._checkpoint,
                )
            )
        except MemoryError:
            self._outcome.set_exception(MlcliqueError("The solver ran out of memory."))
        except BaseException as error:
            self._outcome.set_exception(error)

    def _abandon(self, seconds: float) -> Result:
        """Give up on the solver, and make a final result of the best one that it reported."""
        self.abandoned = True
        if not (best := self._best):
            exit_now(128 + signal.SIGINT)
        reason = "cancelled" if self.interrupted else "time_limit"
        spent = {"solve": seconds - best.timing.prepare, "total": seconds}
        timing = best.timing.model_copy(update=spent)
        return best.model_copy(update={"stop_reason": reason, "timing": timing})


def exit_now(code: int) -> NoReturn:
    """Exit without the interpreter's clean-up, which is not safe while an engine still runs."""
    sys.stdout.flush()
    sys.stderr.flush()
    os._exit(code)
