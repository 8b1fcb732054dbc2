"""Connects to the store at an address, and puts the store's errors in words."""

import re
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any, Self
from urllib.parse import unquote

import redis
import redis.asyncio.connection
import redis.connection
import redis.retry
from redis.backoff import NoBackoff

from ..errors import SetupError
from .sentinels import Host, SentinelPasswordError, Sentinels, require_primary

REFUSABLE_BYTES = 2**20
"""The least to which Redis can be told to limit a request. It never refuses a smaller one."""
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


class HungUpError(redis.ConnectionError):
    """The store had taken a connection, and closed it in the middle of a request.

    That is how Redis refuses a request that is too large, and all that a client may learn of it.
    A store that can't be connected to has refused nothing.
    """

    @classmethod
    def if_meant_by(cls, error: redis.RedisError) -> redis.RedisError:
        """This kind of error, if that is what the error of a request on a connection means."""
        is_closed = type(error) is redis.ConnectionError or str(error).startswith("Protocol error")
        return cls(str(error)) if is_closed else error


class TooFewReplicasError(redis.ConnectionError):
    """Fewer replicas than `min_replicas` have confirmed a write in time."""


@dataclass(frozen=True)
class Address:
    """A store's URL, taken apart. `options` are those of one connection."""

    options: dict[str, Any] = field(repr=False)
    max_connections: int | None
    sentinels: Sentinels | None = None

    @classmethod
    def parse(cls, url: str, library: Any, timeout: float) -> Self:
        """Parse for `library`, which is `redis` or `redis.asyncio`. Raises `SetupError`."""
        sentinels, name = [], ""
        try:
            if parts := _SENTINEL_URL.fullmatch(url):
                sentinels = [_sentinel(host) for host in parts["hosts"].split(",")]
                url = f"{parts['scheme']}://{parts['login'] or ''}primary{parts['rest']}"
                name = unquote(parts["name"])
            options: dict[str, Any] = dict(library.connection.parse_url(url))
        except ValueError:  # Its own message is dropped, since that may quote the password.
            raise SetupError(
                "The Redis URL must look like redis://:password@host:6379/0, or like "
                "redis+sentinel://:password@host:26379,host:26379/name/0."
            ) from None
        timeouts = {"socket_timeout": timeout, "socket_connect_timeout": 1}
        options = timeouts | options | _FIXED_OPTIONS
        options.pop("timeout", None)  # That of a pool.
        most: Any = options.pop("max_connections", None)
        if most is not None and most < 2:
            raise SetupError("max_connections in the Redis URL must be at least 2.")
        if not sentinels:
            return cls(options, most)
        del options["host"]
        sentinel_options = {
            **{option: value for option, value in options.items() if option.startswith("ssl")},
            **dict.fromkeys(timeouts, _SENTINEL_SECONDS),
            "ssl": "connection_class" in options,
            "username": options.pop("sentinel_username", None),
            "password": options.pop("sentinel_password", None),
            "protocol": 2,
        }
        return cls(options, most, Sentinels(sentinels, name, sentinel_options))


def _sentinel(text: str) -> Host:
    if not (host := _HOST.fullmatch(text)):
        raise ValueError(text)
    return host[1] or host[2], int(host[3] or _SENTINEL_PORT)


def connect(url: str, timeout: float = TIMEOUT_SECONDS) -> Any:
    """Make a blocking client that fails fast. It opens a connection for each thread that uses it.

    It tries once more, on a new connection, if the old one is broken or leads to a replica.
    """
    address = Address.parse(url, redis, timeout)
    sentinels = address.sentinels

    def greet(connection: Any) -> None:
        """Hear from the store that it has taken the connection."""
        connection.on_connect()
        connection.send_command("HELLO")
        with suppress(redis.ResponseError):  # A proxy may not know the command.
            greeting = connection.read_response()
            if sentinels:
                require_primary(greeting)

    retry = redis.retry.Retry(NoBackoff(), 1, (redis.ConnectionError, redis.ReadOnlyError))
    options: dict[str, Any] = address.options | {"retry": retry, "redis_connect_func": greet}
    if sentinels:
        is_encrypted = options.pop("connection_class", None) is not None
        client = sentinels.master_for(sentinels.name, ssl=is_encrypted, **options)
    else:
        client = redis.Redis.from_pool(redis.ConnectionPool(**options))
    try:  # Only a connection checks its options. This one is made for that, and is never opened.
        client.connection_pool.connection_class(**client.connection_pool.connection_kwargs)
    except TypeError as error:
        option = str(error).rpartition(" ")[2]
        raise SetupError(f"The Redis URL has the unknown option {option}. Remove it.") from None
    return client


def is_refusal(error: redis.RedisError) -> bool:
    """Whether the error is about the request alone, and not about the state of the store."""
    if isinstance(error, HungUpError):
        return True
    of_store = ("UNFIT", "NOPERM", "OOM", *_TEMPORARY_FAULTS)
    return isinstance(error, redis.ResponseError) and error.status_code not in of_store


def is_outage(error: redis.RedisError) -> bool:
    """Whether the error is temporary. Any other needs an operator."""
    if isinstance(error, redis.AuthenticationError):
        return False
    is_away = isinstance(error, redis.ConnectionError | redis.TimeoutError)
    return is_away or error.status_code in _TEMPORARY_FAULTS


def explain(error: redis.RedisError) -> str:
    """Say what is wrong with the store. It names no host, so that any caller may be told."""
    text = str(error)
    if isinstance(error, SentinelPasswordError):
        return "A Sentinel refused the password. Check sentinel_password in the Redis URL."
    if isinstance(error, TooFewReplicasError):
        return "The store has too few replicas to keep new work safe (the setting min_replicas)."
    if isinstance(error, redis.exceptions.MaxClientsReachedError):
        return "The store takes no more connections (its setting maxclients)."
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
