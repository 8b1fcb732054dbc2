"""All that depends on RQ's internals: the names of its keys, and our changes to its worker.

Every live job has RQ's own record, and stands in RQ's queue or among its started jobs, so `rq info`
and `rq suspend` work. lua/rq.lua writes those keys, in the same script that changes our record.

We replace two parts of RQ. Its queue is first in, first out, so our script chooses the next job, to
let owners take turns. Its registries take minutes to notice a dead worker, and its timeouts can't
stop native code, so retries follow our own leases.
"""

import os
import secrets
import socket
from contextlib import suppress
from types import FrameType
from typing import Any, Protocol

from redis import Redis, RedisError, ResponseError
from rq import Queue, SimpleWorker, worker_registration
from rq.exceptions import NoSuchJobError, StopRequested
from rq.intermediate_queue import IntermediateQueue
from rq.job import Job
from rq.registry import FailedJobRegistry, StartedJobRegistry
from rq.results import Result
from rq.serializers import JSONSerializer
from rq.suspension import WORKERS_SUSPENDED
from rq.utils import now
from rq.worker import WorkerStatus

QUEUE = "mlclique"
TASK = "mlclique.worker.task.run_job"
"""Queue entries hold this path: the function must stay where it is."""

_QUEUE_KEY = Queue.redis_queue_namespace_prefix + QUEUE
_REGISTRATION_SECONDS = 15

LUA_CONSTANTS = {
    "name": QUEUE,
    "task": TASK,
    "queue": _QUEUE_KEY,
    "queues": Queue.redis_queues_keys,
    "taken": IntermediateQueue.get_intermediate_queue_key(_QUEUE_KEY),
    "job": Job.redis_job_namespace_prefix,
    "results": Result.get_key(""),  # type: ignore[no-untyped-call]
    "started": StartedJobRegistry.key_template.format(QUEUE),
    "failed": FailedJobRegistry.key_template.format(QUEUE),
    "suspended": WORKERS_SUSPENDED,
}
"""The table `RQ` of the Lua script. `job` and `results` are prefixes, which a job's id follows."""


class Dispatcher(Protocol):
    """What chooses a `QueueWorker`'s jobs. Each task gets it as its `context`."""

    stopping: bool
    suspended: bool

    def next_job(self) -> str | None:
        """Take a job and return its id, or wait a moment and return None."""

    def stop(self) -> None:
        """Handle a signal to stop."""


class QueueWorker(SimpleWorker):
    """RQ's worker, taking the jobs that a dispatcher chooses. The task forks its own process."""

    connection_timeout = 0
    """RQ raises the connection's timeout to this, for a blocking read that we don't make."""

    def __init__(self, connection: Redis, name: str, dispatcher: Dispatcher) -> None:
        # RQ's own preparation needs CLIENT, which a hosted Redis may refuse.
        super().__init__(
            QUEUE,
            f"{name}-{secrets.token_hex(3)}",
            connection=connection,
            serializer=JSONSerializer,
            prepare_for_work=False,
        )
        self.hostname, self.pid, self.birth_date = socket.gethostname(), os.getpid(), now()
        self._dispatcher = dispatcher

    def dequeue_job_and_maintain_ttl(
        self, timeout: int | None, max_idle_time: int | None = None
    ) -> tuple[Job, Queue]:
        """Wait for the next job, through any outage of the store."""
        while not self._dispatcher.stopping:
            self._state = (
                WorkerStatus.SUSPENDED if self._dispatcher.suspended else WorkerStatus.IDLE
            )
            if job_id := self._dispatcher.next_job():
                with suppress(RedisError, NoSuchJobError):  # It is offered again.
                    return Job.fetch(job_id, self.connection, self.serializer), self.queues[0]
        raise StopRequested

    def execute_job(self, job: Job, queue: Queue) -> None:
        self._state = WorkerStatus.BUSY
        assert job.func
        job.func(*job.args, context=self._dispatcher)

    def register(self) -> None:
        """Write this worker's whole entry in RQ's list, so that one which was lost comes back."""
        self.last_heartbeat = now()
        # Only `rq info` reads the entry, so a store that refuses it stops no job.
        with suppress(ResponseError), self.connection.pipeline(transaction=False) as pipeline:
            pipeline.hset(self.key, mapping=self.serialize() | {"state": self._state})
            worker_registration.register(self, pipeline)
            pipeline.expire(self.key, _REGISTRATION_SECONDS)
            pipeline.execute()

    def register_birth(self) -> None:
        """Do nothing, as the store may be down or full at the start. `register` does this later."""

    def register_death(self) -> None:
        with suppress(RedisError):
            super().register_death()  # type: ignore[no-untyped-call]

    def set_state(self, state: str, pipeline: Any = None) -> None:
        """Keep the state for `register` to write, since each write waits for the disk."""
        self._state = state

    def heartbeat(self, timeout: int | None = None, pipeline: Any = None) -> None:
        """Do nothing, since `register` records the heartbeat."""

    def request_stop(self, signum: int, frame: FrameType | None) -> None:
        self._dispatcher.stop()

    def subscribe(self) -> None:
        """Do not listen for RQ's commands. That needs a thread, which is unsafe across a fork."""

    def check_for_suspension(self, burst: bool) -> None:
        """Leave `rq suspend` to the script that takes a job, which can't miss it by a moment."""

    def run_maintenance_tasks(self) -> None:
        """Skip RQ's maintenance. Our upkeep does that work."""
