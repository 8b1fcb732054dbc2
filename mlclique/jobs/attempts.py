"""The worker's side of the store: taking a job, saving its progress, and ending it."""

import time
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple, Self

import msgspec
from redis import RedisError

from ..result import StopReason
from .connection import RECONNECT_SECONDS, REFUSABLE_BYTES, TIMEOUT_SECONDS, HungUpError, connect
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


class LoadedJob(NamedTuple):
    """A job and its graph, as a worker has fetched them."""

    job: StoredJob
    blob: bytes | None
    """The key of the graph's bytes, which is a hash of them. None if they have vanished."""
    graph_data: bytes
    """Empty if the worker holds them already."""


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
        self._sentinels = getattr(self.redis.connection_pool, "sentinel_manager", None)
        self._script = self.redis.register_script(script("change"))
        self._connected_at = time.monotonic()

    def _run(self, *arguments: Any) -> Any:
        return self._script(args=arguments)

    def _write(self, progress: Progress, patience: float, *arguments: Any) -> Any:
        """Run an operation that carries progress, with time enough to send much of it.

        Raises `HungUpError` if the store may have refused it for its size.
        """
        if not progress.is_large:
            return self._run(*arguments)
        pool = self.redis.connection_pool
        connection = pool.get_connection()
        try:
            seconds = patience * (TIMEOUT_SECONDS + progress.size / _BYTES_PER_SECOND)
            connection.update_current_socket_timeout(seconds)
            connection.send_command("EVAL", self._script.script, 0, *arguments)
            return connection.read_response()
        except RedisError as error:
            connection.disconnect()  # It may lead to a replica.
            if progress.size < REFUSABLE_BYTES // 2:  # The rest of the request is far smaller.
                raise
            raise HungUpError.if_meant_by(error) from None
        finally:
            connection.update_current_socket_timeout(-1)  # Its own timeout again.
            pool.release(connection)

    def take(self, token: str, max_running: int | None) -> Attempt | NoJob:
        """Start an attempt, under a new random `token`, at the job whose turn it is."""
        state, value = self._run("take", token, max_running or 0)
        if state == b"started":
            return Attempt(value.decode(), token)
        return NoJob(state == b"suspended", value)

    def wait_for_work(self, since: NoJob, seconds: float) -> None:
        """Return when a job may have become ready, or after `seconds`."""
        self.redis.xread({key("work"): since.mark}, block=round(seconds * 1000))

    def load(self, attempt: Attempt, held: bytes | None) -> LoadedJob | None:
        """Fetch the job, and its packed graph unless that is the blob which is `held` already.

        Returns None if the attempt has been replaced.
        """
        fields = self.redis.hgetall(key("job", attempt.job_id))
        job = StoredJob.of((name.decode(), value) for name, value in fields.items())
        if job.text("token") != attempt.token:
            return None
        blob = self.redis.hget(key("graph", job.text("graph_id") or ""), "blob")
        if blob and blob == held:
            return LoadedJob(job, blob, b"")
        data = blob and self.redis.hget(blob, "data")
        return LoadedJob(job, blob if data else None, data or b"")

    def report(
        self, attempt: Attempt, progress: Progress = NO_PROGRESS, patience: float = 1
    ) -> Instruction:
        """Renew the lease, save any progress, and learn whether to go on.

        `patience` multiplies the time that a large result may take to send.
        """
        arguments = ("report", attempt.job_id, attempt.token, *progress)
        instruction: Instruction = self._write(progress, patience, *arguments).decode()
        return instruction

    def finish(
        self,
        attempt: Attempt,
        outcome: Outcome,
        message: str,
        progress: Progress = NO_PROGRESS,
        patience: float = 1,
    ) -> str | None:
        """End the attempt. Returns the job's new status, or None if the attempt was replaced."""
        arguments = ("finish", attempt.job_id, attempt.token, *progress, outcome)
        status = self._write(progress, patience, *arguments, message.encode(errors="replace"))
        return status.decode() if status else None

    def upkeep(self, worker: str) -> None:
        """Record a heartbeat, requeue the jobs whose leases have lapsed, and repair the queue."""
        try:
            self._follow_primary()
            log_notes(self._run("upkeep", worker)[1])
        except RedisError:
            if self._sentinels:
                self._sentinels.doubt()
            raise

    def _follow_primary(self) -> None:
        """Leave a primary that has been replaced, even if it still takes writes."""
        pool = self.redis.connection_pool
        if self._sentinels:
            pool.get_master_address()  # If it has changed, this closes the connections.
        elif time.monotonic() > self._connected_at + RECONNECT_SECONDS:
            self._connected_at = time.monotonic()
            # At its limit of clients, the store might not give a closed connection back.
            with suppress(RedisError):
                held = pool.get_connection()
                try:
                    self.redis.ping()  # On a second connection, if the store allows one.
                finally:
                    pool.release(held)
                pool.disconnect(inuse_connections=False)

    def retire(self, worker: str) -> None:
        """Take a worker that is shutting down off the list of live ones."""
        self.redis.zrem(key("workers"), worker)
