"""The worker's side of the store: taking a job, saving its progress, and ending it."""

import time
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple, Self

import msgspec
from redis.sentinel import MasterNotFoundError

from ..result import StopReason
from .connection import RECONNECT_SECONDS, TIMEOUT_SECONDS, connect, uses_sentinel
from .record import ResultSummary
from .schema import key, log_notes, script
from .stored import StoredJob

Outcome = StopReason | Literal["stopped", "lost", "crashed"]
"""How an attempt ends. A stop reason ends the job too. The other three put it back in the queue:
`stopped` by a clean shutdown, `lost` through no fault of the job, or `crashed`."""
Instruction = Literal["continue", "cancel", "replaced"]
"""What the store tells a running attempt. `replaced` means that the job is no longer its own."""

_LARGE_BYTES = 2**16
_BYTES_PER_SECOND = 2**20
"""The speed of the link that the first try at a large write assumes."""


@dataclass(frozen=True)
class Attempt:
    """One run of a job by one worker.

    The store accepts the attempt's writes only while the job holds its `token` (a fencing token).
    """

    job_id: str
    token: str


@dataclass(frozen=True)
class NoJob:
    """The answer to a worker for which there is nothing to do."""

    suspended: bool
    """An operator has run `rq suspend`."""
    mark: bytes
    """The id of the last entry in the stream `work`. A later one means that a job may be ready."""


class Progress(NamedTuple):
    """What an attempt saves in one write. A part that is empty leaves the stored one as it is."""

    summary: bytes = b""
    result: bytes = b""
    """A compact result, as JSON."""
    proof: bytes = b""
    """The solver's open proof, which only the solver can read."""

    @classmethod
    def of(cls, result: dict[str, Any] | None, proof: bytes = b"") -> Self:
        if result is None:
            return cls(proof=proof)
        summary = {name: result[name] for name in ResultSummary.model_fields}
        return cls(msgspec.json.encode(summary), msgspec.json.encode(result), proof)

    @property
    def size(self) -> int:
        return sum(map(len, self))

    @property
    def is_large(self) -> bool:
        """Whether it may take long to send."""
        return self.size >= _LARGE_BYTES


NO_PROGRESS = Progress()


class Attempts:
    """The operations of a worker on the store.

    Each raises `redis.RedisError` while the store is unreachable, and is then safe to repeat.
    """

    def __init__(self, url: str) -> None:
        self.redis = connect(url)
        self._url = url
        self._script = self.redis.register_script(script("change"))
        self._connected_at = time.monotonic()

    def _run(self, *arguments: Any) -> Any:
        return self._script(args=arguments)

    def _write(self, result: Progress, patience: float, *arguments: Any) -> Any:
        """Run an operation that carries a result, with time enough to send a large one."""
        if not result.is_large:
            return self._run(*arguments)
        seconds = patience * (TIMEOUT_SECONDS + result.size / _BYTES_PER_SECOND)
        with connect(self._url, seconds) as patient:
            return self._script(args=arguments, client=patient)

    def take(self, token: str, max_running: int | None) -> Attempt | NoJob:
        """Start an attempt, under a new random `token`, at the job whose turn it is."""
        state, value = self._run("take", token, max_running or 0)
        if state == b"started":
            return Attempt(value.decode(), token)
        return NoJob(state == b"suspended", value)

    def wait_for_work(self, since: NoJob, seconds: float) -> None:
        """Return when a job may have become ready, or after `seconds`."""
        self.redis.xread({key("work"): since.mark}, block=round(seconds * 1000))

    def load(self, attempt: Attempt) -> tuple[StoredJob, bytes | None] | None:
        """Fetch the job, and its packed graph unless that has vanished from the store.

        Returns None if the attempt has been replaced.
        """
        fields = self.redis.hgetall(key("job", attempt.job_id))
        job = StoredJob.of((name.decode(), value) for name, value in fields.items())
        if job.text("token") != attempt.token:
            return None
        blob = self.redis.hget(key("graph", job.text("graph_id") or ""), "blob")
        return job, blob and self.redis.hget(blob, "data")

    def report(self, attempt: Attempt, result: Progress = NO_PROGRESS) -> Instruction:
        """Renew the lease, save `result` if there is one, and learn whether to go on."""
        arguments = (attempt.job_id, attempt.token, *result)
        instruction: Instruction = self._write(result, 1, "report", *arguments).decode()
        return instruction

    def finish(
        self,
        attempt: Attempt,
        outcome: Outcome,
        message: str,
        result: Progress = NO_PROGRESS,
        patience: float = 1,
    ) -> str | None:
        """End the attempt. Returns the job's new status, or None if the attempt was replaced.

        `patience` multiplies the time that a large result may take to send.
        """
        arguments = (attempt.job_id, attempt.token, *result, outcome)
        status = self._write(
            result, patience, "finish", *arguments, message.encode(errors="replace")
        )
        return status.decode() if status else None

    def upkeep(self, worker: str) -> None:
        """Record a heartbeat, requeue the jobs whose leases have lapsed, and repair the queue."""
        self._follow_primary()
        log_notes(self._run("upkeep", worker))

    def _follow_primary(self) -> None:
        """Leave a primary that has been replaced, even if it still takes writes."""
        pool = self.redis.connection_pool
        if uses_sentinel(self._url):
            try:
                pool.get_master_address()  # If it has changed, this closes the connections.
            except MasterNotFoundError:
                return  # The primary may well be up while the Sentinels are not.
        elif time.monotonic() > self._connected_at + RECONNECT_SECONDS:
            self._connected_at = time.monotonic()
            pool.disconnect(inuse_connections=False)

    def retire(self, worker: str) -> None:
        """Take a worker that is shutting down off the list of live ones."""
        self.redis.zrem(key("workers"), worker)
