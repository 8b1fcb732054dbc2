"""Loads a model into a back end, and watches that solve it."""

import math
import queue
import time
from concurrent.futures import ThreadPoolExecutor
from typing import Literal

from ..state.limits import SolveLimits
from .backend import Backend, Taker
from .model import Model

ModelEngine = Literal["cp-sat", "mip"]

_POLL = 0.02
_GRACE = 0.3
"""Seconds to wait for a solver that was told to stop. Presolve can take far longer to notice."""


def load(
    model: Model,
    engine: ModelEngine,
    limits: SolveLimits,
    effort: float = math.inf,
    *,
    lp_first: bool,
) -> tuple[Backend, int] | None:
    """A back end with the model in it, and its number of constraints. None at a limit."""
    with limits.preparing():
        backend = _backend(engine, model, effort, lp_first=lp_first)
        constraints = 0
        for constraint in model.constraints():
            limits.report_progress()
            if not limits.allow_more():
                return None
            backend.add(constraint)
            constraints += 1
    return backend, constraints


def _backend(engine: ModelEngine, model: Model, effort: float, *, lp_first: bool) -> Backend:
    # OR-Tools takes half a second to load, so it is loaded only for a job that needs it.
    if engine == "mip":
        from .mip import Scip

        return Scip(model)
    from .cp_sat import CpSat

    return CpSat(model, effort, lp_first=lp_first)


def watch(backend: Backend, taker: Taker, limits: SolveLimits) -> None:
    """Runs the back end in a thread, so that this one can report, stop it and take signals."""
    if taker.is_solved() or not limits.allow_more():
        return None
    updates: queue.SimpleQueue[list[int] | int | None] = queue.SimpleQueue()
    pool = ThreadPoolExecutor(2)
    solving = pool.submit(
        backend.solve, max(limits.seconds_left(), 0.001), limits.threads, updates.put
    )
    solving.add_done_callback(lambda _: updates.put(None))

    def interrupt() -> None:
        while not solving.done():  # A request that comes before the solve has begun is lost.
            backend.interrupt()
            time.sleep(_POLL)

    give_up = None
    objective = None
    try:
        while give_up is None or time.monotonic() < give_up:
            limits.report_progress()
            if give_up is None and (taker.is_solved() or not limits.allow_more()):
                give_up = time.monotonic() + _GRACE
                pool.submit(interrupt)
            try:
                item = updates.get(timeout=_POLL)
            except queue.Empty:
                continue
            if item is None:
                return solving.result()
            if isinstance(item, list):
                taker.take_solution(item)
            elif objective is None or item < objective:
                objective = item
            if objective is not None:  # With a better clique, the same bound says more.
                taker.take_bound(objective)
    finally:
        if give_up is None and not solving.done():
            pool.submit(interrupt)
        pool.shutdown(wait=False)
