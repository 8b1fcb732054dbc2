"""The check of the store that `serve`, a worker and `migrate` make at their start."""

import logging
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from redis import RedisError, ResponseError

from ..errors import SetupError
from ..runtime.logs import log
from .connection import connect, explain, is_outage
from .schema import script

_OLDEST_VERSION = 7
_SAFE_SETTINGS = {"appendonly": "yes", "appendfsync": "always", "maxmemory-policy": "noeviction"}


def probe_store(url: str) -> RedisError | None:
    """Try the store. Returns the error if it does not take changes yet, but may later.

    Raises `SetupError` where waiting would not help, as with a wrong password.
    """
    return _try_store(url, _check_version_and_script)


def ping_store(url: str) -> RedisError | None:
    """Like `probe_store`, but the store need only answer, so a replica passes too."""
    return _try_store(url, lambda redis: redis.ping())


def _try_store(url: str, check: Callable[[Any], None]) -> RedisError | None:
    with connect(url) as redis:
        try:
            check(redis)
        except RedisError as error:
            if is_outage(error):
                return error
            raise SetupError(explain(error)) from None
    return None


def _check_version_and_script(redis: Any) -> None:
    version = str(_info(redis).get("redis_version", _OLDEST_VERSION))
    if int(version.split(".")[0]) < _OLDEST_VERSION:
        raise SetupError(f"mlclique needs Redis 7 or later, or Valkey. This is {version}.")
    redis.register_script(script("change"))(args=["check"])


def warn_of_unsafe_settings(url: str) -> None:
    """Log each setting with which the store may lose jobs, and each that can't be read."""
    with connect(url) as redis, suppress(RedisError):
        actual = _settings(redis)
        for name, value in _SAFE_SETTINGS.items():
            if name not in actual:
                log("Redis does not tell a setting", logging.WARNING, check=f"{name} {value}")
            elif actual[name] != value:
                log("Redis may lose accepted jobs", logging.WARNING, set=f"{name} {value}")


def eviction_policy(redis: Any) -> str | None:
    """The policy by which the store drops jobs when it is full, if it tells of one."""
    settings = _settings(redis)
    policy = settings.get("maxmemory-policy", "")
    return policy if policy.startswith("allkeys") and settings.get("maxmemory") != "0" else None


def _settings(redis: Any) -> dict[str, str]:
    """The settings that matter for durability. A hosted Redis refuses CONFIG, but INFO has most."""
    info, settings = _info(redis), {}
    if "aof_enabled" in info:
        settings["appendonly"] = "yes" if info["aof_enabled"] else "no"
    if "maxmemory_policy" in info:
        settings["maxmemory-policy"] = info["maxmemory_policy"]
    if "maxmemory" in info:
        settings["maxmemory"] = str(info["maxmemory"])
    with suppress(ResponseError):
        settings |= redis.config_get(*_SAFE_SETTINGS)
    return settings


def _info(redis: Any) -> dict[str, Any]:
    """What the server tells about itself, which is nothing if this user may not ask."""
    try:
        return dict(redis.info())
    except ResponseError:
        return {}
