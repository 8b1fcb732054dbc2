"""One attempt at one job: fetch it, solve it in a child process, and save the outcome."""

import logging
import time
from collections.abc import Callable
from contextlib import nullcontext, suppress
from functools import partial
from typing import TypeVar

from redis import RedisError

from mlclique.errors import SetupError
from mlclique.jobs.attempts import Attempt, Progress
from mlclique.runtime.logs import log

from .context import WorkerContext
from .solver_process import AttemptResult, SolverProcess

T = TypeVar("T")

_REPORT_SECONDS = 0.1
_PATIENCE = (1, 4, 16)
"""The factor on the timeout of a transfer, for its first, second and third try."""


class _Refused(Exception):
    """The store works, and refuses one operation again and again. The text is its last error."""


def run_job(job_id: str, *, context: WorkerContext | None = None) -> None:
    """Run one attempt at a job. Stored queue entries hold this import path, so it can't move."""
    if context is None:
        raise SetupError("A stock RQ worker can't run this job. Start one with: mlclique worker")
    attempt, taken = context.begin_attempt(job_id), time.monotonic()
    try:
        with context.keeping_lease(attempt):
            loaded = _transfer(lambda _: context.attempts.load(attempt), attempt, context)
    except _Refused as error:
        cause = f"The store would not hand over the job: {error}"
        return _finish(AttemptResult(None, "error", cause), attempt, context, taken)
    if loaded is None:
        return None
    job, graph_data = loaded
    log("job started", job_id=job_id, attempt=job.number("attempts"), worker=context.name)
    if not graph_data:
        cause = "The job's graph has vanished from the store, as by eviction. Submit it again."
        return _finish(AttemptResult(None, "error", cause), attempt, context, taken)
    with SolverProcess(
        context.take_process(), job, graph_data, context.memory_limit, taken
    ) as solve:
        del loaded, graph_data
        _relay_progress(solve, attempt, context)
        return _finish(solve.attempt_result(), attempt, context, taken)


def _relay_progress(solve: SolverProcess, attempt: Attempt, context: WorkerContext) -> None:
    """Save progress and pass on a cancel, until the solve ends.

    The solve goes on while the store is unreachable.
    """
    saved, saved_proof, refusals = None, b"", 0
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
                with context.keeping_lease(attempt):
                    context.attempts.report(attempt, news)
            except RedisError:
                # The store answered a moment ago. If it keeps refusing this result, pass it over.
                if (refusals := refusals + 1) < len(_PATIENCE):
                    continue
            saved, saved_proof, refusals = best, proof, 0


def _finish(ended: AttemptResult, attempt: Attempt, context: WorkerContext, taken: float) -> None:
    """Save how the attempt ended. If the store refuses the result, fail the job and say why."""
    attempts, result = context.attempts, Progress.of(ended.result, ended.proof)
    outcome, message = ended.outcome, ended.message
    try:
        with context.keeping_lease(attempt) if result.is_large else nullcontext():
            status = _transfer(
                partial(attempts.finish, attempt, outcome, message, result), attempt, context
            )
    except _Refused as error:
        outcome = "error"
        message = (
            f"The store would not take the result, of {result.size:,} bytes: {error} "
            "Ask for less, as without sweep, or have the operator raise Redis's proto-max-bulk-len."
        )
        status = None
        with suppress(_Refused):  # The lease then lapses, and the upkeep deals with the job.
            status = _transfer(
                lambda _: attempts.finish(attempt, "error", message), attempt, context
            )
    log(
        {None: "attempt dropped", "queued": "job requeued"}.get(status, f"job {status}"),
        logging.ERROR if outcome in ("error", "crashed") else logging.INFO,
        job_id=attempt.job_id,
        outcome=outcome,
        seconds=round(time.monotonic() - taken, 3),
        detail=message,
    )


def _transfer(
    operation: Callable[[float], T], attempt: Attempt, context: WorkerContext
) -> T | None:
    """Move data to or from the store, through any outage. Returns None if the worker must stop.

    An error alone does not tell an outage from a refusal: Redis hangs up on a value that is too
    large. So after each error the lease is renewed, which is a small write. If that works every
    time, the fault lies with the operation, and `_Refused` is raised.
    """
    failures = 0
    while True:
        try:
            return operation(_PATIENCE[failures])
        except RedisError as error:
            cause = f"{str(error)[:200].rstrip('.')}."
        try:
            context.attempts.report(attempt)
        except RedisError:
            failures = 0
            if context.with_retries(lambda: context.attempts.report(attempt)) is None:
                return None
        else:
            failures += 1
            if failures == len(_PATIENCE):
                raise _Refused(cause)
