"""Stores beside the service: the system's Redis, alone or with replicas and Sentinels."""

import subprocess
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any, Self

import redis

from tests.support.programs import program
from tests.support.service import free_port, until


class RedisServer:
    """The system's redis-server, set up as the docs advise. `lines` add to its configuration."""

    def __init__(self, folder: Path, *lines: str) -> None:
        folder.mkdir(parents=True, exist_ok=True)
        self.folder, self.port = folder, free_port()
        self.url = f"redis://127.0.0.1:{self.port}/0"
        self.client: Any = redis.Redis.from_url(self.url, protocol=2, retry=None)
        self._configuration = folder / "redis.conf"
        own = ["bind 127.0.0.1", f"port {self.port}", *self._defaults(), *lines]
        self._configuration.write_text("\n".join([*own, ""]))

    def _defaults(self) -> list[str]:
        return ["appendonly yes", "appendfsync always", 'save ""', "repl-diskless-sync-delay 0"]

    def __enter__(self) -> Self:
        self.start()
        return self

    def __exit__(self, *_: object) -> None:
        self.client.close()
        self.kill()

    def start(self, *flags: str) -> None:
        command = [program("redis-server"), str(self._configuration), *flags]
        self.process = subprocess.Popen(command, cwd=self.folder, stdout=subprocess.DEVNULL)
        until(self._answers)

    def kill(self) -> None:
        self.process.kill()
        self.process.wait()

    def _answers(self) -> bool:
        with suppress(redis.ConnectionError):
            with suppress(redis.AuthenticationError, redis.ResponseError):
                self.client.ping()
            return True
        return False

    @contextmanager
    def at_maxclients(self) -> Iterator[None]:
        """Take no new connection while the block lasts, even in place of one that closes."""
        self.client.config_set("maxclients", 1)
        try:
            yield
        finally:
            self.client.config_set("maxclients", 10_000)

    def follow(self, primary: "RedisServer") -> None:
        """Become a replica of `primary`, and wait until the copy is whole."""
        self.client.replicaof("127.0.0.1", primary.port)
        until(lambda: self.client.info("replication")["master_link_status"] == "up")
        primary.client.set("synced", 1)
        until(lambda: primary.client.wait(1, 100))


class Sentinel(RedisServer):
    """One of three Sentinels, which watches `primary` under the name `jobs`."""

    def __init__(self, folder: Path, primary: RedisServer, *lines: str) -> None:
        super().__init__(
            folder,
            f"sentinel monitor jobs 127.0.0.1 {primary.port} 2",
            "sentinel down-after-milliseconds jobs 2000",
            "sentinel failover-timeout jobs 4000",
            *lines,
        )

    def _defaults(self) -> list[str]:
        return []

    def start(self, *flags: str) -> None:
        super().start("--sentinel", *flags)

    def primary_port(self) -> int:
        return int(self.client.sentinel_get_master_addr_by_name("jobs", return_responses=True)[1])

    def is_ready(self) -> bool:
        """Whether it knows the two other Sentinels, and could promote either replica."""
        state = self.client.sentinel_master("jobs")
        replicas = self.client.sentinel_slaves("jobs")
        links = [(each["flags"], each["master-link-status"]) for each in replicas]
        is_calm = (state["flags"], state["num-other-sentinels"]) == ("master", 2)
        return is_calm and links == [("slave", "ok")] * 2


class ReplicatedStore:
    """A primary, two replicas and three Sentinels."""

    def __init__(self, folder: Path, stack: ExitStack) -> None:
        self.servers = [stack.enter_context(RedisServer(folder / name)) for name in "abc"]
        for replica in self.servers[1:]:
            replica.follow(self.servers[0])
        self.sentinels = [
            stack.enter_context(Sentinel(folder / name, self.servers[0])) for name in "xyz"
        ]
        hosts = ",".join(f"127.0.0.1:{sentinel.port}" for sentinel in self.sentinels)
        self.url = f"redis+sentinel://{hosts}/jobs/0"

    @property
    def primary(self) -> RedisServer:
        port = self.sentinels[0].primary_port()
        return next(server for server in self.servers if server.port == port)

    @property
    def replicas(self) -> list[RedisServer]:
        primary = self.primary
        return [server for server in self.servers if server is not primary]

    def await_calm(self) -> None:
        """Wait until both replicas follow the primary, and all Sentinels know it."""

        def is_calm() -> bool:
            ports = {sentinel.primary_port() for sentinel in self.sentinels}
            is_followed = self.primary.client.info("replication")["connected_slaves"] == 2
            return is_followed and len(ports) == 1 and all(map(Sentinel.is_ready, self.sentinels))

        until(is_calm, 120)

    def fail_over(self, *, is_planned: bool) -> RedisServer:
        """Have the primary replaced: by `SENTINEL FAILOVER`, or by a kill. Returns the old one."""
        old = self.primary

        def is_ordered() -> bool:
            with suppress(redis.ResponseError):  # One is under way, or no replica is fit.
                self.sentinels[0].client.sentinel_failover("jobs")
            return bool(self.sentinels[0].client.sentinel_master("jobs")["flags"] != "master")

        if is_planned:
            until(lambda: self.primary is not old or is_ordered(), 60)
        else:
            old.kill()
        until(lambda: self.primary is not old, 120)
        return old

    def bring_back(self, old: RedisServer) -> None:
        """Make the old primary a replica now. The Sentinels would, some ten seconds later."""
        if old.process.poll() is None:
            old.client.replicaof("127.0.0.1", self.primary.port)
        else:
            old.start("--replicaof", "127.0.0.1", str(self.primary.port))
