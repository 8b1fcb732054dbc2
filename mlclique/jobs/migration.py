"""Copies a stopped service's data from one store to another.

Keys are copied with plain commands, since Redis and Valkey don't read each other's dumps. RQ's keys
are not copied: the upkeep writes them anew from our records.
"""

import time
from collections import Counter
from collections.abc import Iterator
from itertools import islice
from typing import Any

from redis import OutOfMemoryError, RedisError

from ..errors import SetupError
from .connection import connect, explain
from .fitness import eviction_policy, probe_store, warn_of_unsafe_settings
from .schema import FORMAT, key, script

_TIMEOUT_SECONDS = 600
_BATCH_KEYS, _BATCH_BYTES, _BATCH_MEMBERS = 200, 2**23, 1000
_UPKEEP_SECONDS = 2.5
"""Every running API and worker does the upkeep at least once in this time."""
_MORE_ROOM = "Give it more memory and maxmemory-policy noeviction, and run this again."
_STATE = key("service")
_NOT_COPIED = {key(name).encode() for name in ("service", "upkeep", "workers", "changes", "work")}
"""These keys are about running processes, and not about jobs."""
_RECORDS = (b"job", b"graph", b"blob", b"idempotency", b"webhooks", b"metrics")
"""The kinds of keys that the upkeep can't make again."""


def copy_store(source_url: str, target_url: str) -> tuple[int, int]:
    """Copy all that is ours, and return the numbers of jobs and graphs. Raises `SetupError`.

    The target is marked as unfinished until the last key is there. No service starts on it then,
    and another run starts afresh.
    """
    source, target = connect(source_url, _TIMEOUT_SECONDS), connect(target_url, _TIMEOUT_SECONDS)
    try:
        with source, target:
            _check_source(source)
            _prepare_target(target, target_url)
            before = source.get(key("upkeep"))
            try:
                kinds = _copy_keys(source, target)
                _require_all(target, kinds)
            finally:
                target.hset(_STATE, "migrating", 1)  # A target that evicts may have dropped it.
            if source.get(key("upkeep")) != before:
                raise SetupError("A service was started on the source. Stop it, and copy again.")
            target.hdel(_STATE, "migrating")
            target.register_script(script("change"))(args=["upkeep", ""])
            target.delete(key("upkeep"))  # It would look like the trace of a running service.
    except OutOfMemoryError:
        raise SetupError(f"The copy is not complete: the target is full. {_MORE_ROOM}") from None
    except RedisError as error:
        raise SetupError(f"The copy is not complete. {explain(error)} Run it again.") from None
    return kinds[b"job"], kinds[b"graph"]


def _require_all(target: Any, copied: Counter[bytes]) -> None:
    """Count in the target, which may have dropped keys that it took."""
    found = Counter(name.split(b":")[1] for name in set(_keys(target, "*")))
    for kind in _RECORDS:
        if found[kind] < copied[kind]:
            raise SetupError(
                f"The copy is not complete: of {copied[kind]:,} keys of the kind {kind.decode()}, "
                f"the target has kept {found[kind]:,}. {_MORE_ROOM}"
            )


def _check_source(source: Any) -> None:
    stored_format, migrating = source.hmget(_STATE, "format", "migrating")
    if migrating:
        raise SetupError("The source is itself an unfinished copy. Copy from its own source.")
    if int(stored_format or FORMAT) > FORMAT:
        raise SetupError("A newer mlclique has written to the source. Upgrade this one.")
    _require_stopped(source, "source")


def _prepare_target(target: Any, url: str) -> None:
    """Make sure that nothing in the target is lost, mark it as unfinished, and empty it."""
    if policy := eviction_policy(target):
        raise SetupError(
            f"The target drops keys when it is full: its maxmemory-policy is {policy}. "
            "Set that to noeviction."
        )
    warn_of_unsafe_settings(url)
    if not target.hexists(_STATE, "migrating"):
        if any(next(_keys(target, kind, "*"), None) for kind in ("job", "graph")):
            raise SetupError(
                "The target has jobs or graphs already. Give a new folder, or an empty database."
            )
        _require_stopped(target, "target")
        if error := probe_store(url):
            raise error
        target.hset(_STATE, "migrating", 1)
    for name in _keys(target, "*"):
        if name != _STATE.encode():
            target.unlink(name)


def _require_stopped(store: Any, role: str) -> None:
    last = store.get(key("upkeep"))
    age = store.time()[0] - int(last or 0) / 1000
    if age < _UPKEEP_SECONDS:
        time.sleep(_UPKEEP_SECONDS)
        if store.get(key("upkeep")) != last:
            raise SetupError(f"A service or a worker is running on the {role}. Stop it first.")


def _keys(store: Any, *pattern: str) -> Iterator[bytes]:
    keys: Iterator[bytes] = store.scan_iter(key(*pattern), _BATCH_KEYS)
    return keys


def _copy_keys(source: Any, target: Any) -> Counter[bytes]:
    """Copy our keys, and count those of each kind."""
    names = iter(set(_keys(source, "*")) - _NOT_COPIED)  # A scan may give a key twice.
    kinds = Counter[bytes]()
    writes, pending = target.pipeline(transaction=False), 0
    while batch := list(islice(names, _BATCH_KEYS)):
        reads = source.pipeline(transaction=False)
        for name in batch:
            reads.type(name).pttl(name)
        facts = reads.execute()
        for name, kind, lifetime in zip(batch, facts[::2], facts[1::2], strict=True):
            kinds[name.split(b":")[1]] += 1
            for command in _commands(source, name, kind):
                writes.execute_command(*command)
                pending += sum(len(word) for word in command if isinstance(word, bytes))
                if pending > _BATCH_BYTES:
                    writes.execute()
                    pending = 0
            if lifetime > 0:
                writes.pexpire(name, lifetime)
        writes.execute()
    return kinds


def _commands(source: Any, name: bytes, kind: bytes) -> Iterator[tuple[Any, ...]]:
    """The commands that make a key as it is in the source. A key that has expired needs none."""
    if kind == b"string" and (value := source.get(name)) is not None:
        yield "SET", name, value
    elif kind == b"stream":
        for place, fields in source.xrange(name):
            yield "XADD", name, place, *(word for pair in fields.items() for word in pair)
    elif kind == b"hash":
        yield from _in_batches("HSET", name, source.hscan_iter(name, count=_BATCH_MEMBERS))
    elif kind == b"set":
        members = source.sscan_iter(name, count=_BATCH_MEMBERS)
        yield from _in_batches("SADD", name, ((member,) for member in members))
    elif kind == b"zset":
        scored = source.zscan_iter(name, count=_BATCH_MEMBERS)
        yield from _in_batches("ZADD", name, ((score, member) for member, score in scored))


def _in_batches(
    command: str, name: bytes, members: Iterator[tuple[Any, ...]]
) -> Iterator[tuple[Any, ...]]:
    while batch := list(islice(members, _BATCH_MEMBERS)):
        yield command, name, *(word for member in batch for word in member)
