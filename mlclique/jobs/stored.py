"""A job's Redis hash, and its conversion to the JSON that the API returns."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from time import monotonic
from typing import Self

import msgspec
from msgspec import Raw

from .record import ENDED
from .results import Piece, StoredClique, object_pieces

_CHUNK_BYTES, _LEAST_CHUNK_BYTES, _CHUNK_SECONDS = 2**16, 2**13, 0.002


@dataclass(frozen=True)
class StoredJob:
    """The fields of a job's hash. Those that hold JSON are passed on without being parsed."""

    fields: Mapping[str, bytes]

    @classmethod
    def of(cls, pairs: Iterable[tuple[str, bytes | None]]) -> Self:
        """Build one from names and values. An empty value counts as absent."""
        return cls({name: value for name, value in pairs if value})

    @classmethod
    def from_reply(cls, flat: Sequence[bytes]) -> Self:
        """Build one from a script's reply, in which names and values alternate."""
        return cls.of(zip(map(bytes.decode, flat[::2]), flat[1::2], strict=True))

    def text(self, name: str) -> str | None:
        return value.decode() if (value := self.fields.get(name)) else None

    def number(self, name: str) -> int:
        return int(self.fields.get(name, 0))

    def time(self, name: str) -> str | None:
        """A field of milliseconds since the epoch, as an RFC 3339 timestamp."""
        if name not in self.fields:
            return None
        seconds, milliseconds = divmod(self.number(name), 1000)
        return f"{datetime.fromtimestamp(seconds, UTC):%Y-%m-%dT%H:%M:%S}.{milliseconds:03}Z"

    @property
    def id(self) -> str:
        return self.fields["id"].decode()

    @property
    def revision(self) -> int:
        """A counter that rises with each change that a caller can see. It is an event's id."""
        return self.number("revision")

    @property
    def ended(self) -> bool:
        return self.text("status") in ENDED

    @property
    def owner(self) -> str:
        return self.fields["owner"].decode()

    @property
    def is_whole(self) -> bool:
        """Whether the large fields were read too. If not, the field `size` has their length."""
        return "options" in self.fields

    def as_of(self, revision: int, event: Mapping[bytes, bytes]) -> Self:
        """The job as it was at an earlier revision, given the event that was saved then."""
        end_fields = ("finished_at", "stop_reason", "detail", "error")
        fields = {name: value for name, value in self.fields.items() if name not in end_fields}
        fields |= {name.decode(): value for name, value in event.items()}
        return type(self)(fields | {"status": b"running", "revision": b"%d" % revision})

    def pieces(self, *, edges: bool = True) -> Iterator[Piece]:
        """The job as JSON: a `Job`, or a `JobSummary` if `result` was not read."""
        end_fields = {name: self.text(name) for name in ("stop_reason", "detail")}
        result: Iterable[Piece] = [self.fields.get("summary", b"null")]
        if "result" in self.fields:
            # The stop reason is stored with the job, since a job can end with no final result.
            result = self.result().pieces(edges=edges, **end_fields)
        head = {
            "id": self.id,
            "name": Raw(self.fields["name"]),
            "status": self.text("status"),
            "priority": self.text("priority") or "normal",
            **end_fields,
            **{name: self.time(name) for name in ("created_at", "started_at", "finished_at")},
            "attempts": self.number("attempts"),
            "resumed_from": self.text("resumed_from"),
        }
        return object_pieces(
            {
                **{name: [msgspec.json.encode(value)] for name, value in head.items()},
                "options": [self.fields["options"]],
                "graph": [self.fields["graph"]],
                "result": result,
                "error": [msgspec.json.encode(self.text("error"))],
            }
        )

    def result(self) -> StoredClique:
        """The job's result. One that it inherits claims no more than its release has proven."""
        result = StoredClique.of_result(self.fields["result"])
        is_inherited_from_older = "resumed_from" in self.fields and self.number("format") < 3
        return result.with_open_link_totals() if is_inherited_from_older else result


def chunks_of(pieces: Iterable[Piece]) -> Iterator[bytes]:
    """Join short pieces and split long ones, so that each chunk is quick to make and to send.

    Where the pieces are slow to make, as the rows of a CSV file are, the chunks are shorter.
    """
    chunk, due = bytearray(), monotonic() + _CHUNK_SECONDS
    for piece in pieces:
        view = memoryview(piece)
        for start in range(0, len(view), _CHUNK_BYTES):
            chunk += view[start : start + _CHUNK_BYTES]
            size = len(chunk)
            if size >= _CHUNK_BYTES or (size >= _LEAST_CHUNK_BYTES and monotonic() > due):
                yield bytes(chunk)
                chunk, due = bytearray(), monotonic() + _CHUNK_SECONDS
    if chunk:
        yield bytes(chunk)
