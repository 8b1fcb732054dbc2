"""Converts a graph to and from the compact bytes that the store keeps."""

import hashlib
from dataclasses import dataclass
from typing import Any, Self

import msgspec
import numpy as np
from numpy.typing import NDArray

from ..graph import Amounts, Graph, Ids
from ..messages import Message

_PLAIN_FORMAT, _PRICED_FORMAT = 1, 2
"""The versions of the packed bytes. A graph without link prices is packed in the first, so that its
digest, and with it a job's fingerprint, is the same in every release."""


class _PackedArray(msgspec.Struct, array_like=True):
    """An array of integers from 0, in the narrowest little-endian type that holds them."""

    dtype: str
    data: memoryview

    @classmethod
    def of(cls, values: NDArray[Any]) -> Self:
        narrow = values.astype(np.min_scalar_type(values.max(initial=0)).newbyteorder("<"))
        return cls(narrow.dtype.str, narrow.data)

    def ids(self) -> Ids:
        return np.frombuffer(self.data, self.dtype).astype(np.int32)

    def amounts(self) -> Amounts:
        return np.frombuffer(self.data, self.dtype).astype(np.int64)


class _StoredGraph(msgspec.Struct, omit_defaults=True):
    """The stored form of a graph, in MessagePack. Changing it needs a new format."""

    format: int
    tables: bytes
    """Nodes, labels and display names, in JSON, which has room for integers of any size."""
    edges_per_source: _PackedArray
    """Edges are sorted by source, so these counts stand for the whole column of sources."""
    targets: _PackedArray
    label_ids: _PackedArray
    link_prices: _PackedArray | None = None
    guesses: bytes = b""
    """The parts of each of `Graph.guesses`, in JSON. A reader that lacks the field passes it by."""


@dataclass(frozen=True)
class PackedGraph:
    """A graph that is ready to be stored. Equal graphs have the same `digest`, and share bytes."""

    data: bytes
    digest: str
    summary: dict[str, Any]
    """The fields of a `GraphSummary`, except its id."""
    identity: str
    """The digest that the graph has without its guesses, by which a repeated request is known."""


def pack(graph: Graph) -> PackedGraph:
    """Encode a graph, and summarise it for the API."""
    stored = _StoredGraph(
        _PLAIN_FORMAT if graph.link_prices is None else _PRICED_FORMAT,
        msgspec.json.encode([graph.nodes, graph.labels, graph.names]),
        _PackedArray.of(np.bincount(graph.sources)),
        _PackedArray.of(graph.targets),
        _PackedArray.of(graph.label_ids),
        None if graph.link_prices is None else _PackedArray.of(graph.link_prices),
    )
    data = msgspec.msgpack.encode(stored)
    digest = identity = hashlib.sha256(data).hexdigest()
    if graph.guesses:
        stored.guesses = msgspec.json.encode([Message(each).json_parts() for each in graph.guesses])
        data = msgspec.msgpack.encode(stored)
        digest = hashlib.sha256(data).hexdigest()
    return PackedGraph(data, digest, summary_with_parts(graph), identity)


def summary_with_parts(graph: Graph) -> dict[str, Any]:
    """`summary_of`, with the warnings also in parts if any of them mentions an option."""
    summary = summary_of(graph)
    warnings = [Message(warning) for warning in graph.warnings]
    if any(warning.mentions for warning in warnings):
        summary["warning_parts"] = [warning.json_parts() for warning in warnings]
    return summary


def summary_of(graph: Graph) -> dict[str, Any]:
    """A graph's counts and how it was read, as the API and `mlclique inspect --json` give them."""
    return {
        "node_count": graph.node_count,
        "edge_count": graph.edge_count,
        "pair_count": graph.pair_count,
        "label_count": graph.label_count,
        "warnings": [str(warning) for warning in graph.warnings],
        "guesses": [str(guess) for guess in graph.guesses],
        "read_as": dict(graph.read_as),
        "read_as_lists": dict(graph.read_as_lists),
        "unused_columns": list(graph.unused_columns),
    }


def unpack(data: bytes) -> Graph:
    """Decode a stored graph. Its other warnings and `read_as` stay behind, in the summary."""
    stored = _decoded(data)
    nodes, labels, names = msgspec.json.decode(stored.tables)
    counts = stored.edges_per_source.ids()
    sources = np.repeat(np.arange(len(counts), dtype=np.int32), counts)
    edges = sources, stored.targets.ids(), stored.label_ids.ids()
    prices = stored.link_prices.amounts() if stored.link_prices else None
    guesses = tuple(map(Message.from_json_parts, msgspec.json.decode(stored.guesses or b"[]")))
    return Graph(nodes, labels, *edges, names, link_prices=prices, guesses=guesses)


def unpack_names(data: bytes) -> tuple[list[Any], list[Any], list[str | None] | None]:
    """Decode only a stored graph's nodes, labels and display names."""
    nodes, labels, names = msgspec.json.decode(_decoded(data).tables)
    return nodes, labels, names


def _decoded(data: bytes) -> _StoredGraph:
    stored = msgspec.msgpack.decode(data, type=_StoredGraph)
    if stored.format > _PRICED_FORMAT:
        raise ValueError("A newer mlclique stored this graph. Upgrade this process.")
    return stored
