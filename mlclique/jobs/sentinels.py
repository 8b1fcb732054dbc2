"""Finds a store's primary as the Sentinel client specification says.

redis-py asks `SENTINEL MASTERS`, which names the old primary until a failover's last step, many
seconds after the new one has been chosen. `get-master-addr-by-name` names the new one at once.
"""

import logging
import threading
from typing import Any

import redis
from redis.sentinel import MasterNotFoundError

from ..runtime.logs import log

Host = tuple[str, int]


class SentinelPasswordError(redis.AuthenticationError):
    """A Sentinel has refused the password, and none has named a primary."""


class Sentinels(redis.Sentinel):
    """The Sentinels of one store. Only the one that answered last has a connection open."""

    def __init__(self, hosts: list[Host], name: str, options: dict[str, Any]) -> None:
        super().__init__(hosts, sentinel_kwargs=options)
        self.name = name
        self.primary: Host | None = None
        """The primary that was last named."""
        self._lock = threading.Lock()
        self._are_away = False

    def discover_master(self, service_name: str = "") -> Host:
        """Ask for the primary. While no Sentinel answers, it is taken to be where it was."""
        with self._lock:
            fault: redis.RedisError = MasterNotFoundError(f"No Sentinel knows {self.name!r}")
            for _ in range(len(self.sentinels)):
                try:
                    named: Any = self.sentinels[0].sentinel_get_master_addr_by_name(
                        self.name, return_responses=True
                    )
                except redis.AuthenticationError as error:
                    fault, named = SentinelPasswordError(str(error)), None
                except redis.RedisError:
                    named = None
                if named:
                    self.primary, self._are_away = (named[0].decode(), int(named[1])), False
                    return self.primary
                self._move_on()
            if self.primary is None:
                raise fault
            if not self._are_away:
                self._are_away = True
                log("no Sentinel answers, keeping the primary", logging.WARNING, cause=str(fault))
            return self.primary

    def doubt(self) -> None:
        """Ask another Sentinel next. This one has named no primary, and may be cut off."""
        with self._lock:
            self._move_on()

    def _move_on(self) -> None:
        self.sentinels[0].connection_pool.disconnect()
        self.sentinels.append(self.sentinels.pop(0))


def require_primary(greeting: list[Any]) -> None:
    """Raise unless this answer to `HELLO` is a primary's. `ROLE` would need an admin's rights."""
    if greeting[greeting.index(b"role") + 1] != b"master":
        raise MasterNotFoundError("The server that a Sentinel names is a replica")
