"""The faults of the chaos run. They strike only what the run has started."""

import random
import time
from contextlib import ExitStack, suppress
from dataclasses import dataclass, field

import psutil
from redis import Redis, RedisError

from tests.support.crowds import callers
from tests.support.service import Service
from tests.support.stores import ReplicatedStore

QUICK = ("job", "worker", "api", "queue", "stalled readers", "maxclients")
SLOW = ("serve", "everything", "store", "planned failover")
"""The name of a process stands for its kill. For `queue`, RQ's queue is deleted."""
OF_REPLICAS = ("maxclients", "planned failover")
"""The embedded store has none of these."""


@dataclass
class Faults:
    """Brings faults about, in a service and in its store unless that is the embedded one."""

    service: Service
    store: ReplicatedStore | None
    chance: random.Random
    large_job: tuple[str, str]
    """The owner and the id of a job whose answer is too large for a connection's buffers."""
    readers: ExitStack = field(default_factory=ExitStack)

    def strike(self, fault: str) -> bool:
        """Bring about one fault. Returns whether it could be done now."""
        if self.store and fault in ("store", "planned failover"):
            self.store.bring_back(self.store.fail_over(is_planned=fault != "store"))
        elif self.store and fault == "maxclients":
            self._crowd_out(self.store)
        elif fault == "stalled readers":
            self._stall()
        elif fault == "queue":
            return self._delete_queue()
        elif fault == "everything":
            self.service.kill_everything()
            self.service.start()
        elif fault == "serve":
            self.service.process.kill()
            self.service.process.wait()
            self.service.start()
        else:
            try:
                self.chance.choice(self.service.processes(fault)).kill()
            except (IndexError, psutil.NoSuchProcess):
                return False
        return True

    def _crowd_out(self, store: ReplicatedStore) -> None:
        """For half a second the primary takes no connection, and the service loses half of its."""
        with (primary := store.primary).at_maxclients():
            for client in primary.client.client_list():
                if client["cmd"] in ("evalsha", "xread", "wait") and self.chance.random() < 0.5:
                    primary.client.client_kill_filter(client["id"])
            time.sleep(0.5)

    def _stall(self) -> None:
        """Have twenty callers ask for a large job, and read nothing until the next twenty come."""
        self.readers.close()
        owner, job_id = self.large_job
        self.readers.enter_context(callers(self.service, [f"/v1/jobs/{job_id}"] * 20, owner))

    def _delete_queue(self) -> bool:
        url = self.store.primary.url if self.store else self.service.redis_url
        with suppress(RedisError), Redis.from_url(url) as store:
            store.delete("rq:queue:mlclique")
            return True
        return False
