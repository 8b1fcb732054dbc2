"""The state that a worker keeps from one job to the next."""

import logging
import secrets
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field

from redis import RedisError

from mlclique.jobs.attempts import Attempt, Attempts, NoJob
from mlclique.jobs.connection import explain, is_outage
from mlclique.runtime.logs import log

from .spare import SpareProcess

_HEARTBEAT_SECONDS = 0.9
_RETRY_SECONDS = 0.2
_KEPT_SECONDS = 10
"""How long the process of a job that has ended waits for its owner's next one."""


class _Interrupted(BaseException):
    """A signal to stop has come while the worker was waiting for work."""


def _new_token() -> str:
    return secrets.token_hex(8)


@dataclass
class WorkerContext:
    """A worker's name, its store and its limits, and whether it has been told to stop."""

    name: str
    attempts: Attempts
    memory_limit: int
    max_running_jobs_per_owner: int | None
    stopping: bool = False
    suspended: bool = False
    on_heartbeat: Callable[[], None] | None = None
    _token: str = field(default_factory=_new_token)
    _spare: SpareProcess | None = None
    _kept_until: float = 0.0
    _is_waiting: bool = False
    _next_heartbeat: float = 0.0
    _store_fault: str | None = None

    def stop(self) -> None:
        """Handle a signal: stop now if idle, and else once the job is handed back."""
        self.stopping = True
        if self._is_waiting:
            self._is_waiting = False
            raise _Interrupted

    def next_job(self) -> str | None:
        """Take the job whose turn it is and return its id, or wait a moment and return None.

        The same job is returned again until `begin_attempt` is called.
        """
        self.heartbeat()
        try:
            taken = self.attempts.take(self._token, self.max_running_jobs_per_owner)
            self.suspended = isinstance(taken, NoJob) and taken.suspended
            if isinstance(taken, Attempt):
                return taken.job_id
            self._prepare_process()
            with suppress(_Interrupted):
                self._wait_for_work(taken)
        except RedisError as error:
            self.log_store_status(error)
            self.pause()
        return None

    def _wait_for_work(self, since: NoJob) -> None:
        try:
            self._is_waiting = True
            self.attempts.wait_for_work(since, _HEARTBEAT_SECONDS)
        finally:
            self._is_waiting = False

    def _prepare_process(self) -> None:
        """While there is no work: have a live process ready, and no graph held for long."""
        if self.held_graph() and time.monotonic() > self._kept_until:
            self._discard_spare()
        self._spare = self._spare or SpareProcess(is_early=True)

    def held_graph(self) -> bytes | None:
        """The blob of the graph that the spare process holds. One that is lost is forgotten."""
        if self._spare and self._spare.discard_if_dead():
            self._spare = None
        return self._spare.blob if self._spare else None

    def take_process(self, owner: str) -> SpareProcess:
        """A process for this owner's job: the spare one, unless another owner has used it."""
        if self._spare and self._spare.owner not in (None, owner):
            self._discard_spare()
        spare, self._spare = self._spare, None
        return spare or SpareProcess()

    def keep_process(self, process: SpareProcess) -> None:
        """Make the process of a job that has ended well the spare one."""
        self._spare, self._kept_until = process, time.monotonic() + _KEPT_SECONDS

    def _discard_spare(self) -> None:
        spare, self._spare = self._spare, None
        if spare and not spare.discard_if_dead():
            spare.discard()

    def close(self) -> None:
        """End the spare process, and take this worker off the store's list."""
        self._discard_spare()
        with suppress(RedisError):
            self.attempts.retire(self.name)

    def begin_attempt(self, job_id: str) -> Attempt:
        """The attempt at the job that `next_job` has returned."""
        attempt, self._token = Attempt(job_id, self._token), _new_token()
        return attempt

    def heartbeat(self) -> None:
        """Tell the store that this worker is alive, and requeue the jobs of dead ones.

        It may be called at any rate, and acts about once a second.
        """
        if time.monotonic() < self._next_heartbeat:
            return
        self._next_heartbeat = time.monotonic() + _HEARTBEAT_SECONDS
        try:
            self.attempts.upkeep(self.name)
            if self.on_heartbeat:
                self.on_heartbeat()
        except RedisError as error:
            self.log_store_status(error)
        else:
            self.log_store_status(None)

    @contextmanager
    def keeping_lease(self, attempt: Attempt) -> Iterator[None]:
        """Renew the lease from a thread while the block moves data, which may take any time.

        The thread has ended when the block has, so that the worker may fork afterwards.
        """
        done = threading.Event()

        def renew() -> None:
            while not done.wait(_HEARTBEAT_SECONDS):
                with suppress(RedisError):
                    self.attempts.report(attempt)
                self.heartbeat()

        thread = threading.Thread(target=renew)
        thread.start()
        try:
            yield
        finally:
            done.set()
            thread.join()

    def log_store_status(self, error: RedisError | None) -> None:
        """Log each fault of the store once, and its end. None means that the store answered."""
        fault = explain(error) if error else None
        if fault == self._store_fault:
            return
        self._store_fault = fault
        if error is None:
            log("store is back")
        elif is_outage(error):
            log("store is away, retrying", logging.WARNING, cause=fault, error=str(error)[:200])
        else:
            log("store refuses this worker", logging.ERROR, cause=fault)

    def pause(self) -> None:
        """Wait a moment before the store is tried again."""
        time.sleep(_RETRY_SECONDS)
        self.heartbeat()
