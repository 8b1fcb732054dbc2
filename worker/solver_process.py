"""Runs the solver in a child process, and enforces its time and memory limits from outside."""

import os
import pickle
import select
import signal
import threading
import time
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, Self

import msgspec
import psutil

from mlclique.jobs.attempts import LoadedJob, Outcome
from mlclique.runtime.processes import describe_exit

from .child import Assignment, SolverReport
from .spare import SpareProcess

_GRACE_SECONDS = 0.5
"""How long the solver has to stop when asked, before it is killed."""
_PACKING_SECONDS = 120
"""The extra time that it gets while it checks and packs a result."""
_HANDOVER_SECONDS = 5
_CHECK_SECONDS = 0.02
_LEFTOVER_SHARE = 1 / 8
"""Of a job's memory: the most that a process may still use when it takes the next job."""


@dataclass(frozen=True)
class AttemptResult:
    """How an attempt ended: its best result if any, its outcome, and a message for the user."""

    result: dict[str, Any] | None
    outcome: Outcome
    message: str
    proof: bytes = b""


class SolverProcess:
    """A forked solver, with a watchdog thread that reads its results and enforces its limits.

    The limits therefore hold even if the solver or the store hangs. Leaving the `with` block kills
    the process, unless it has been released.

    The time limit counts from now, so that a slow link to the store takes nothing from it. `taken`
    is when the worker took the job, by `time.monotonic`.
    """

    def __init__(self, process: SpareProcess, loaded: LoadedJob, memory_limit: int, taken: float):
        job, graph_data = loaded.job, loaded.graph_data
        self.best: dict[str, Any] | None = None
        """The latest result of this attempt that has a clique."""
        self.proof = b""
        """The latest open proof of this attempt."""
        self._job, self._memory_limit, self._taken = job, memory_limit, taken
        self._started = started = time.monotonic()
        self._deadline = started + msgspec.json.decode(job.fields["options"])["time_limit"]
        self._stop_reason: Outcome | None = None
        self._kill_at = float("inf")
        self._last_report: SolverReport | None = None
        self._exit_code: int | None = None
        self._process, self._channel, self._pid = process, process.channel, process.pid
        self._is_released = False
        process.owner, process.blob = job.owner, loaded.blob
        # Neither the pages with which the process starts on this job nor the packed graph count.
        self._uncounted_memory = process.status.memory_info().rss + len(graph_data)
        self._channel.settimeout(_HANDOVER_SECONDS)
        with suppress(OSError):  # The watchdog deals with a process that is dead or hangs.
            self._channel.sendall(pickle.dumps(Assignment(job, graph_data, memory_limit, started)))
        self._channel.settimeout(None)
        self._watchdog = threading.Thread(target=self._watch)
        self._watchdog.start()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if not self._is_released:
            self.kill()
            self._watchdog.join()
            self._reap()
            self._channel.close()

    def release(self) -> bool:
        """Once `wait` has returned true: spare the process, if it can't harm another job.

        Its solve must have run to a proof undisturbed, and have left little memory in use.
        """
        outcome = self._last_report and self._last_report.outcome
        if outcome in ("optimal", "infeasible") and not self._stop_reason:
            left = self._process.status.memory_info().rss - self._process.memory_at_start
            self._is_released = left < self._memory_limit * _LEFTOVER_SHARE
        return self._is_released

    def wait(self, seconds: float) -> bool:
        """Wait up to `seconds`, and return whether the solve has ended."""
        self._watchdog.join(seconds)
        return not self._watchdog.is_alive()

    def stop(self, reason: Outcome) -> None:
        """Ask the solver to stop, and kill it if it does not. Only the first reason is kept."""
        if self._stop_reason is None:
            self._stop_reason, self._kill_at = reason, time.monotonic() + _GRACE_SECONDS
            with suppress(OSError):
                self._channel.send(pickle.dumps(None))

    def kill(self) -> None:
        """Have the solver killed at once, since its result is of no use any more."""
        self._stop_reason, self._kill_at = self._stop_reason or "cancelled", float("-inf")

    def attempt_result(self) -> AttemptResult:
        """How the attempt ended. Call this once `wait` has returned true."""
        outcome, message = self._outcome()
        if outcome == "memory_limit" and not message:
            message = (
                f"The job needs more than its {self._memory_limit / 2**20:,.0f} MiB of memory "
                "(the setting max_job_memory)."
            )
        if outcome == "time_limit" and not (message or self.best or "result" in self._job.fields):
            message = "The time was up before any clique was found. Raise time_limit."
        best = self.best and self._with_job_timing(self.best)
        return AttemptResult(best, outcome, message, self.proof)

    def _outcome(self) -> tuple[Outcome, str]:
        """Why the solve ended: as the solver said, as we asked, or as its exit code shows."""
        last = self._last_report
        if last and last.outcome:
            if last.outcome == "cancelled" and self._stop_reason:
                return self._stop_reason, ""
            return last.outcome, last.message
        if self._stop_reason:
            return self._stop_reason, ""
        code = self._reap()
        # SIGTERM comes from outside, as when the machine shuts down. It is not the job's crash.
        kind: Outcome = "lost" if code == -signal.SIGTERM else "crashed"
        return kind, f"its process {describe_exit(code)}."

    def _reap(self) -> int:
        """Kill the process if it still runs, and return its exit code."""
        if self._exit_code is None:
            os.kill(self._pid, signal.SIGKILL)
            self._exit_code = os.waitstatus_to_exitcode(os.waitpid(self._pid, 0)[1])
        return self._exit_code

    def _with_job_timing(self, result: dict[str, Any]) -> dict[str, Any]:
        """Add the job's time in the queue, and since its submission, to a result's timing."""
        job, elapsed = self._job, time.monotonic() - self._started
        timing = dict(result["timing"])
        if not (self._last_report and self._last_report.outcome):  # It is no final result.
            timing["solve"] = max(timing["solve"], elapsed - timing["prepare"])
        timing["queued"] = job.number("waited") / 1000
        before = max(job.number("started_at") - job.number("created_at"), 0) / 1000
        timing["total"] = before + time.monotonic() - self._taken
        return result | {"timing": {name: round(value, 6) for name, value in timing.items()}}

    def _watch(self) -> None:
        """The watchdog's loop: read reports and check the limits, until the solver ends."""
        process = self._process.status
        allowed = self._uncounted_memory + self._memory_limit
        incoming, pending = select.poll(), bytearray()
        incoming.register(self._channel, select.POLLIN)
        while not self._is_overdue(now := time.monotonic(), process):
            if incoming.poll(_CHECK_SECONDS * 1000) and not self._receive(pending):
                return
            if now >= self._deadline:
                self.stop("time_limit")
            if process.memory_info().rss > allowed:
                self.stop("memory_limit")
                # With no clique yet, it may go a quarter over the limit to report one.
                if self.best or process.memory_info().rss > allowed + self._memory_limit // 4:
                    break
        os.kill(self._pid, signal.SIGKILL)
        while self._receive(pending):  # What it had sent by then still counts.
            pass

    def _is_overdue(self, now: float, process: psutil.Process) -> bool:
        """Whether to kill the solver. One that has found a result gets the time to hand it over."""
        if now < self._kill_at:
            return False
        is_packing = self._last_report is not None and self._last_report.is_packing
        if is_packing and process.status() != psutil.STATUS_STOPPED:
            return now > self._kill_at + _PACKING_SECONDS
        return True

    def _receive(self, pending: bytearray) -> bool:
        """Read the reports that have arrived, one on each line. Returns whether more may come."""
        try:
            chunk = self._channel.recv(2**18)
        except ConnectionError:
            return False
        pending += chunk
        if b"\n" in chunk:
            *lines, pending[:] = pending.split(b"\n")
            for line in lines:
                self._last_report = message = msgspec.json.decode(line, type=SolverReport)
                self.proof = message.proof or self.proof
                if message.result:
                    self.best = self._with_job_timing(message.result)
                    # Restart the grace period for the final report, unless `kill` has been called.
                    if self._kill_at > 0:
                        self._kill_at = max(self._kill_at, time.monotonic() + _GRACE_SECONDS)
        return bool(chunk) and not (self._last_report and self._last_report.outcome)
