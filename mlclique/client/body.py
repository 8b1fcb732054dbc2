"""The body of a request that carries a graph."""

import gzip
from dataclasses import dataclass, field
from typing import Any

import msgspec

from ..formats.decode.archives import GZIP_MAGIC
from ..formats.reading import collector_paused
from ..library import files_of, load, log_warnings
from ..options import ReadOptions
from .wire import Wire

_MIN_COMPRESSED_BYTES = 1024


@dataclass
class GraphBody:
    """A graph, ready to be sent.

    Files are sent unparsed in a form, for the service to read. A Python object, also a dict of
    graphs, is read here and sent as JSON.
    """

    wire: Wire = field(default_factory=Wire)
    files: list[tuple[str, bytes]] = field(default_factory=list)
    fields: dict[str, Any] = field(default_factory=dict)

    @classmethod
    def of(cls, graph: Any, options: ReadOptions) -> "GraphBody":
        """Prepare anything that `solve` takes."""
        if files := files_of(graph):
            return cls(files=files, fields=ReadOptions.given_in(options))
        loaded = load(graph, options)
        if loaded is not graph:
            log_warnings(loaded.warnings)
        wire = Wire(loaded)
        with collector_paused():
            fields: dict[str, Any] = {"graph": msgspec.Raw(msgspec.json.encode(wire.graph(loaded)))}
        if loaded.link_prices is not None:
            fields["link_price"] = "price"
        return cls(wire, fields=fields)

    def request(self, fields: dict[str, Any], headers: dict[str, str]) -> dict[str, Any]:
        """The keywords for an httpx request that sends the graph with these fields and headers."""
        fields = self.fields | fields
        if self.files:
            form = {
                key: value if isinstance(value, str) else msgspec.json.encode(value).decode()
                for key, value in fields.items()
            }
            files = [("graph", _form_file(name, data)) for name, data in self.files]
            return {"data": form, "files": files, "headers": headers}
        body = _compressed(msgspec.json.encode(fields))
        headers = headers | {"Content-Type": "application/json"}
        if body.startswith(GZIP_MAGIC):
            headers["Content-Encoding"] = "gzip"
        return {"content": body, "headers": headers}


def _form_file(name: str, data: bytes) -> tuple[str, bytes]:
    packed = data if data.startswith((GZIP_MAGIC, b"PK")) else _compressed(data)
    return "".join(filter(str.isprintable, name))[-200:] or "graph", packed


def _compressed(data: bytes) -> bytes:
    # With no timestamp, the same request has the same bytes, as an idempotency key demands.
    return gzip.compress(data, 1, mtime=0) if len(data) > _MIN_COMPRESSED_BYTES else data
