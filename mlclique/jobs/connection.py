"""Connects to the store at an address, and puts the store's errors in words."""

import re
from dataclasses import dataclass, field
from typing import Any, Self
from urllib.parse import unquote

import redis
import redis.asyncio
import redis.asyncio.connection
import redis.asyncio.retry
import redis.connection
import redis.retry
from redis.backoff import NoBackoff

from ..errors import SetupError

TIMEOUT_SECONDS = 3
RECONNECT_SECONDS = 10
"""How often connections are replaced. After a failover, a name or a proxy leads to the new primary,
while an open connection stays with the old one, which may not know that it was replaced."""

_SENTINEL_URL = re.compile(
    r"(?P<scheme>rediss?)\+sentinel://(?P<login>[^/]*@)?(?P<hosts>[^/]+)/(?P<name>[^/?]+)"
    r"(?P<rest>(/\d*)?(\?.*)?)"
)
_HOST = re.compile(r"(?:\[([0-9a-fA-F:.]+)\]|([^:\s]+))(?::(\d{1,5}))?")
_SENTINEL_PORT = 26379
_SENTINEL_SECONDS = 0.5
_POOL_SIZE = 64
_FIXED_OPTIONS = {"decode_responses": False, "protocol": 2, "encoding": "utf-8"}
"""Our code expects replies in this form, so these override any options in the URL."""
_TEMPORARY_FAULTS = {
    "READONLY": "is read-only, as a replica is",
    "UNBLOCKED": "is changing its role",
    "MASTERDOWN": "is a replica that has lost its primary",
    "NOREPLICAS": "has too few replicas to take a write (its setting min-replicas-to-write)",
    "MISCONF": "can't write to its disk",
    "LOADING": "is loading its data",
    "BUSY": "is busy with a script",
}
"""The error codes of temporary faults, and what each says about the store."""


@dataclass(frozen=True)
class _Address:
    """A store's URL, taken apart. With Sentinel, `name` is that of the primary it watches."""

    options: dict[str, Any] = field(repr=False)
    sentinels: list[tuple[str, int]]
    sentinel_options: dict[str, Any] = field(repr=False)
    name: str

    @classmethod
    def parse(cls, url: str, library: Any, timeout: float) -> Self:
        """Parse for `library`, which is `redis` or `redis.asyncio`. Raises `SetupError`."""
        sentinels, name = [], ""
        try:
            if parts := _SENTINEL_URL.fullmatch(url):
                sentinels = [_sentinel(host) for host in parts["hosts"].split(",")]
                url = f"{parts['scheme']}://{parts['login'] or ''}primary{parts['rest']}"
                name = unquote(parts["name"])
            options = dict(library.connection.parse_url(url))
        except ValueError:  # Its own message is dropped, since that may quote the password.
            raise SetupError(
                "The Redis URL must look like redis://:password@host:6379/0, or like "
                "redis+sentinel://:password@host:26379,host:26379/name/0."
            ) from None
        timeouts = {"socket_timeout": timeout, "socket_connect_timeout": 1}
        options = timeouts | options | _FIXED_OPTIONS
        if not sentinels:
            return cls(options, [], {}, "")
        del options["host"]
        if options.pop("connection_class", None):
            options["ssl"] = True
        sentinel_options = {
            **{option: value for option, value in options.items() if option.startswith("ssl")},
            **dict.fromkeys(timeouts, _SENTINEL_SECONDS),
            "username": options.pop("sentinel_username", None),
            "password": options.pop("sentinel_password", None),
            "protocol": 2,
        }
        return cls(options, sentinels, sentinel_options, name)


def _sentinel(text: str) -> tuple[str, int]:
    if not (host := _HOST.fullmatch(text)):
        raise ValueError(text)
    return host[1] or host[2], int(host[3] or _SENTINEL_PORT)


class _WaitingSentinelPool(  # type: ignore[misc]
    redis.asyncio.SentinelConnectionPool, redis.asyncio.BlockingConnectionPool
):
    """A pool that finds the primary through Sentinel, and waits when all connections are in use."""


def connect(url: str, timeout: float = TIMEOUT_SECONDS) -> Any:
    """Make a blocking client that fails fast.

    It tries once more, on a new connection, if the old one is broken or leads to a replica.
    """
    address = _Address.parse(url, redis, timeout)
    retry = redis.retry.Retry(NoBackoff(), 1, (redis.ConnectionError, redis.ReadOnlyError))
    if address.sentinels:
        sentinel = redis.Sentinel(address.sentinels, sentinel_kwargs=address.sentinel_options)
        client = sentinel.master_for(address.name, retry=retry, **address.options)
    else:
        client = redis.Redis.from_pool(redis.ConnectionPool(retry=retry, **address.options))
    try:  # Only a connection checks its options. This one is made for that, and is never opened.
        client.connection_pool.connection_class(**client.connection_pool.connection_kwargs)
    except TypeError as error:
        option = str(error).rpartition(" ")[2]
        raise SetupError(f"The Redis URL has the unknown option {option}. Remove it.") from None
    return client


def connect_async(url: str, timeout: float) -> Any:
    """Make a client for an event loop. It tries once more if a connection is broken."""
    address = _Address.parse(url, redis.asyncio, timeout)
    retry = redis.asyncio.retry.Retry(NoBackoff(), 1, (redis.ConnectionError,))
    options: dict[str, Any] = address.options | {
        "retry": retry,
        "max_connections": _POOL_SIZE,
        "timeout": timeout,
    }
    if not address.sentinels:
        return redis.asyncio.Redis.from_pool(redis.asyncio.BlockingConnectionPool(**options))
    sentinel = redis.asyncio.Sentinel(address.sentinels, sentinel_kwargs=address.sentinel_options)
    return sentinel.master_for(address.name, connection_pool_class=_WaitingSentinelPool, **options)


def uses_sentinel(url: str) -> bool:
    return _SENTINEL_URL.fullmatch(url) is not None


def is_outage(error: redis.RedisError) -> bool:
    """Whether the error is temporary. Any other needs an operator."""
    if isinstance(error, redis.AuthenticationError):
        return False
    is_away = isinstance(error, redis.ConnectionError | redis.TimeoutError)
    return is_away or error.status_code in _TEMPORARY_FAULTS


def explain(error: redis.RedisError) -> str:
    """Say what is wrong with the store. It names no host, so that any caller may be told."""
    text = str(error)
    if isinstance(error, redis.AuthenticationError):
        return "The store refused the password. Check the user and the password in the Redis URL."
    if isinstance(error, redis.OutOfMemoryError):
        return "The store is full."
    if error.status_code in _TEMPORARY_FAULTS:
        return f"The store {_TEMPORARY_FAULTS[error.status_code]}."
    if isinstance(error, redis.sentinel.MasterNotFoundError):
        return "The store can't be reached: no Sentinel names a primary."
    if isinstance(error, redis.ConnectionError | redis.TimeoutError):
        return "The store can't be reached."
    if error.status_code == "UNFIT":
        return f"The store is unfit. {text.removeprefix('UNFIT ')}"
    if isinstance(error, redis.exceptions.ClusterError) or "cluster" in text.lower():
        return "The store is a Redis Cluster, which can't work. Use a single primary."
    return f"The store refused a command: {text[:200].rstrip('.')}."
