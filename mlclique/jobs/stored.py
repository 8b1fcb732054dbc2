"""A job as the store holds it, and as JSON."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Any, Self

import msgspec
from msgspec import Raw

from .record import ENDED

SUMMARY_FIELDS = (
    *("id", "owner", "revision", "name", "status", "stop_reason", "detail", "error", "attempts"),
    *("created_at", "started_at", "finished_at", "options", "graph", "summary"),
)
"""What it takes to list a job. With `result`, they make the whole job."""


@dataclass(frozen=True)
class StoredJob:
    """The fields of a job's record. Those that hold JSON are passed on without being parsed."""

    fields: Mapping[str, bytes]

    @classmethod
    def of(cls, pairs: Iterable[tuple[str, bytes | None]]) -> Self:
        return cls({name: value for name, value in pairs if value})

    @classmethod
    def from_reply(cls, flat: Sequence[bytes]) -> Self:
        """From a script's HGETALL, in which names and values alternate."""
        return cls.of(zip(map(bytes.decode, flat[::2]), flat[1::2], strict=True))

    def text(self, name: str) -> str | None:
        return value.decode() if (value := self.fields.get(name)) else None

    def number(self, name: str) -> int:
        return int(self.fields.get(name, 0))

    def time(self, name: str) -> str | None:
        if name not in self.fields:
            return None
        seconds, milliseconds = divmod(self.number(name), 1000)
        return f"{datetime.fromtimestamp(seconds, UTC):%Y-%m-%dT%H:%M:%S}.{milliseconds:03}Z"

    @property
    def id(self) -> str:
        return self.fields["id"].decode()

    @property
    def revision(self) -> int:
        """Rises with each visible change."""
        return self.number("revision")

    @property
    def ended(self) -> bool:
        return self.text("status") in ENDED

    def as_of(self, revision: int, event: Mapping[bytes, bytes]) -> Self:
        """The job as it was when it saved an earlier result."""
        ending = ("finished_at", "stop_reason", "detail", "error")
        fields = {name: value for name, value in self.fields.items() if name not in ending}
        fields |= {name.decode(): value for name, value in event.items()}
        return type(self)(fields | {"status": b"running", "revision": b"%d" % revision})

    def document(self) -> dict[str, Any]:
        """A `Job`, or a `JobSummary` if `result` was not read, for msgspec to encode."""
        ending = {name: self.text(name) for name in ("stop_reason", "detail")}
        result: dict[str, Any] | Raw | None = None
        if "result" in self.fields:
            # A job can end without its solver, so the reason is kept with the job alone.
            result = msgspec.json.decode(self.fields["result"], type=dict[str, Raw]) | ending
        elif "summary" in self.fields:
            result = Raw(self.fields["summary"])
        return {
            "id": self.id,
            "name": Raw(self.fields["name"]),
            "status": self.text("status"),
            **ending,
            **{name: self.time(name) for name in ("created_at", "started_at", "finished_at")},
            "attempts": self.number("attempts"),
            "options": Raw(self.fields["options"]),
            "graph": Raw(self.fields["graph"]),
            "result": result,
            "error": self.text("error"),
        }

    def json(self) -> bytes:
        return msgspec.json.encode(self.document())
