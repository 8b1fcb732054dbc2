"""The store as a worker uses it."""

from dataclasses import dataclass
from typing import Any, Literal

import msgspec
from redis import ConnectionError as StoreConnectionError
from redis import Redis
from redis.backoff import NoBackoff
from redis.retry import Retry

from ..errors import SetupError
from ..result import StopReason
from .record import ResultSummary
from .schema import key, script
from .stored import StoredJob

Outcome = StopReason | Literal["stopped", "lost", "crashed"]
"""How an attempt ends: with the job, or handed back, killed from outside, or by its own fault."""
Verdict = Literal["continue", "cancel", "replaced"]

PATIENCE_SECONDS = 3


def connect(url: str) -> Redis:
    """A client that reports a dead store at once, after one try on a new connection."""
    try:
        return Redis.from_url(
            url,
            socket_timeout=PATIENCE_SECONDS,
            socket_connect_timeout=1,
            retry=Retry(NoBackoff(), 1, (StoreConnectionError,)),
            protocol=2,
        )
    except ValueError:  # Its message may quote a password.
        raise SetupError("The Redis URL must look like redis://:password@host:6379/0.") from None


@dataclass(frozen=True)
class Attempt:
    """One worker's turn at a job."""

    job: StoredJob
    token: str
    blob_key: bytes


def _result_arguments(result: dict[str, Any] | None) -> tuple[bytes, bytes]:
    if result is None:
        return b"", b""
    summary = {name: result[name] for name in ResultSummary.model_fields}
    return msgspec.json.encode(summary), msgspec.json.encode(result)


class Attempts:
    """Raises `redis.RedisError` while the store is away. Each call may then be repeated."""

    def __init__(self, connection: Redis) -> None:
        self._redis: Any = connection
        self._script = connection.register_script(script(even_when_full=True))

    def _step(self, *arguments: Any) -> Any:
        return self._script(args=arguments)

    def dequeue(self) -> Any:
        return self._step("dequeue")

    def claim(self, job_id: str, token: str) -> Attempt | None:
        """Start the attempt that the random `token` names, unless the job is no longer queued."""
        reply = self._step("claim", job_id, token)
        return Attempt(StoredJob.from_reply(reply[0]), token, reply[1]) if reply else None

    def graph_data(self, attempt: Attempt) -> bytes | None:
        """None only if the job has been ended meanwhile."""
        data: bytes | None = self._redis.hget(attempt.blob_key, "data")
        return data

    def report(self, attempt: Attempt, result: dict[str, Any] | None) -> Verdict:
        """Keep the lease, and save `result` if there is one."""
        reply = self._step("report", attempt.job.id, attempt.token, *_result_arguments(result))
        verdict: Verdict = reply.decode()
        return verdict

    def finish(
        self, attempt: Attempt, result: dict[str, Any] | None, outcome: Outcome, message: str
    ) -> str | None:
        """The job's new status, or None if the attempt had been replaced."""
        arguments = (*_result_arguments(result), outcome, message.encode(errors="replace"))
        status = self._step("finish", attempt.job.id, attempt.token, *arguments)
        return status.decode() if status else None

    def upkeep(self, worker: str) -> list[str]:
        """Say that `worker` is alive, and requeue the jobs of lost ones. Returns their ids."""
        return [job_id.decode() for job_id in self._step("upkeep", worker)]

    def retire(self, worker: str) -> None:
        self._redis.zrem(key("workers"), worker)
