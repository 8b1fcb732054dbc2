"""The store's keys and ids, and the Lua script that makes every change to it atomic."""

import hashlib
import json
import logging
import secrets
from collections.abc import Iterable, Sequence
from functools import cache
from importlib import resources
from typing import Literal

from ..runtime.logs import log
from .rq_adapter import LUA_CONSTANTS

FORMAT = 3
"""The version of the stored records. Each job, each graph and the store as a whole carry it.

Format 2 keeps results compact, and adds priorities and each owner's usage. Format 3 adds a job's
open proof and `resumed_from`, and proves the link totals of a sweep's points. An older record is
read as it is, and the upkeep adds it to the newer indexes. A job has the format of its result.
"""
BUCKETS = ("0.01", "0.03", "0.1", "0.3", "1", "3", "10", "30", "100", "300", "1000", "3600")
"""The upper bounds of the buckets in the metrics' histograms, in seconds."""
SMALL_FIELDS = (
    *("id", "owner", "revision", "name", "status", "priority", "stop_reason", "detail", "error"),
    *("attempts", "created_at", "started_at", "finished_at", "summary"),
    *("webhook_url", "webhook_tries", "graph_id", "resumed_from", "format"),
)
"""The fields of a job's record that the API reads, apart from those that can be large."""

Access = Literal["read", "change", "add"]
"""What a call of the script may do. A full store refuses `add` and still allows `change`, which is
how it turns new work away and lets accepted work end."""

_PREFIX = "mlclique:"
_ID_LETTERS = "0123456789abcdefghjkmnpqrstvwxyz"
_FLAGS = {"read": "no-cluster,no-writes", "change": "no-cluster,allow-oom", "add": "no-cluster"}
_FILES = (
    *("common", "preflight", "rq", "usage", "graph_lists", "lifecycle"),
    *("reads", "requests", "attempts", "upkeep", "main"),
)
"""Each file may use what those before it define."""


def key(*parts: str) -> str:
    """The Redis key with these parts. lua/common.lua lists all keys."""
    return _PREFIX + ":".join(parts)


def new_id(kind: str, seed: bytes | None = None) -> str:
    """An id, such as `j_…` for the kind `j`, of 110 bits that are random or follow from `seed`."""
    bits = hashlib.sha256(seed).digest()[:22] if seed else secrets.token_bytes(22)
    return f"{kind}_" + "".join(_ID_LETTERS[byte % 32] for byte in bits)


@cache
def script(access: Access) -> str:
    """Assemble the Lua script from its files and from the constants that it shares with Python."""
    constants = {
        "FORMAT": FORMAT,
        "PREFIX": _PREFIX,
        "BUCKETS": BUCKETS,
        "SMALL_FIELDS": SMALL_FIELDS,
        "CHANGES": access != "read",
        "RQ": LUA_CONSTANTS,
    }
    folder = resources.files(__package__) / "lua"
    return "\n".join(
        [
            f"#!lua flags={_FLAGS[access]}",
            *(f"local {name} = {_lua(value)}" for name, value in constants.items()),
            *((folder / f"{name}.lua").read_text() for name in _FILES),
        ]
    )


def _lua(value: object) -> str:
    """A constant as Lua source."""
    if isinstance(value, dict):
        return "{" + ", ".join(f"{name} = {_lua(item)}" for name, item in value.items()) + "}"
    if isinstance(value, tuple):
        return "{" + ", ".join(map(_lua, value)) + "}"
    return json.dumps(value)


def log_notes(notes: Iterable[Sequence[bytes]]) -> None:
    """Log what an operation of lua/upkeep.lua has found amiss. A note is an event and a job."""
    for event, job_id in notes:
        log(event.decode(), logging.WARNING, job_id=job_id.decode(errors="replace"))
