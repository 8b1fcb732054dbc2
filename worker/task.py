"""One attempt at one job: fetch it, solve it in a child process, and save the outcome."""

import logging
import time
from collections.abc import Callable
from contextlib import nullcontext, suppress
from dataclasses import dataclass
from functools import partial
from typing import TypeVar

import redis
from redis import RedisError

from mlclique.errors import SetupError
from mlclique.jobs.attempts import Attempt, Progress
from mlclique.jobs.connection import is_refusal
from mlclique.runtime.logs import log

from .context import WorkerContext
from .solver_process import AttemptResult, SolverProcess

T = TypeVar("T")

_REPORT_SECONDS = 0.1
_MAX_REFUSALS = 3
"""A store that restarts also hangs up, so it must refuse this often in a row to be believed."""
_MAX_PATIENCE = 64
"""The largest factor on the timeout of a transfer. Each timeout doubles it."""


class _Refused(Exception):
    """The store works, and refuses one operation again and again. The text is its last error."""


@dataclass
class _Tries:
    """What the failures of one transfer have shown so far."""

    patience: float = 1
    refusals: int = 0

    def is_refused_after(self, error: RedisError) -> bool:
        """Note one more failure, and return whether to give up. An outage is no reason to."""
        if isinstance(error, redis.TimeoutError):
            self.patience = min(2 * self.patience, _MAX_PATIENCE)
        self.refusals = self.refusals + 1 if is_refusal(error) else 0
        return self.refusals >= _MAX_REFUSALS


def run_job(job_id: str, *, context: WorkerContext | None = None) -> None:
    """Run one attempt at a job. Stored queue entries hold this import path, so it can't move."""
    if context is None:
        raise SetupError("A stock RQ worker can't run this job. Start one with: mlclique worker")
    attempt, taken = context.begin_attempt(job_id), time.monotonic()
    held = context.held_graph()
    try:
        with context.keeping_lease(attempt):
            loaded = _transfer(lambda _: context.attempts.load(attempt, held), context)
    except _Refused as error:
        cause = f"The store would not hand over the job: {error}"
        return _finish(AttemptResult(None, "error", cause), attempt, context, taken)
    if loaded is None:
        return None
    job = loaded.job
    log("job started", job_id=job_id, attempt=job.number("attempts"), worker=context.name)
    if not loaded.blob:
        cause = "The job's graph has vanished from the store, as by eviction. Submit it again."
        return _finish(AttemptResult(None, "error", cause), attempt, context, taken)
    process = context.take_process(job.owner)
    with SolverProcess(process, loaded, context.memory_limit, taken) as solve:
        del loaded
        _relay_progress(solve, attempt, context)
        ended = solve.attempt_result()
        if solve.release():
            context.keep_process(process)
    return _finish(ended, attempt, context, taken)


def _relay_progress(solve: SolverProcess, attempt: Attempt, context: WorkerContext) -> None:
    """Save progress and pass on a cancel, until the solve ends.

    The solve goes on while the store is unreachable.
    """
    saved, saved_proof, tries = None, b"", _Tries()
    while not solve.wait(_REPORT_SECONDS):
        if context.stopping:
            solve.stop("stopped")
        context.heartbeat()
        try:
            instruction = context.attempts.report(attempt)
        except RedisError as error:
            context.log_store_status(error)
            continue
        if instruction == "replaced":
            solve.kill()
        elif instruction == "cancel":
            solve.stop("cancelled")
        elif solve.best is not saved or solve.proof is not saved_proof:
            proof, best = solve.proof, solve.best
            news = Progress.of(
                None if best is saved else best, b"" if proof is saved_proof else proof
            )
            try:
                with context.keeping_lease(attempt) if news.is_large else nullcontext():
                    context.attempts.report(attempt, news, tries.patience)
            except RedisError as error:
                if not tries.is_refused_after(error):  # Else this progress is passed over.
                    continue
            saved, saved_proof, tries = best, proof, _Tries()


def _finish(ended: AttemptResult, attempt: Attempt, context: WorkerContext, taken: float) -> None:
    """Save how the attempt ended. If the store refuses the result, fail the job and say why."""
    attempts, result = context.attempts, Progress.of(ended.result, ended.proof)
    outcome, message = ended.outcome, ended.message
    try:
        with context.keeping_lease(attempt) if result.is_large else nullcontext():
            status = _transfer(partial(attempts.finish, attempt, outcome, message, result), context)
    except _Refused as error:
        outcome = "error"
        message = (
            f"The store would not take the result, of {result.size:,} bytes: {error} "
            "Ask for less, as without sweep, or have the operator raise Redis's proto-max-bulk-len."
        )
        status = None
        with suppress(_Refused):  # The lease then lapses, and the upkeep deals with the job.
            status = _transfer(lambda _: attempts.finish(attempt, "error", message), context)
    log(
        {None: "attempt dropped", "queued": "job requeued"}.get(status, f"job {status}"),
        logging.ERROR if outcome in ("error", "crashed") else logging.INFO,
        job_id=attempt.job_id,
        outcome=outcome,
        seconds=round(time.monotonic() - taken, 3),
        detail=message,
    )


def _transfer(operation: Callable[[float], T], context: WorkerContext) -> T | None:
    """Move data to or from the store, through any outage. Returns None if the worker must stop.

    Raises `_Refused` if the store is there and will not have it.
    """
    tries = _Tries()
    while True:
        try:
            return operation(tries.patience)
        except RedisError as error:
            if tries.is_refused_after(error):
                raise _Refused(f"{str(error)[:200].rstrip('.')}.") from None
            if not is_refusal(error):
                context.log_store_status(error)
                if context.stopping:
                    return None
            context.pause()
