"""Reads a stored result of any format, and spells its cliques out."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from operator import add
from typing import Any, Self

import msgspec
import numpy as np
from msgspec import Raw
from numpy.typing import NDArray

from ...graph import PRICE_SCALE
from ...result import Edge
from .json_pieces import Piece, array_pieces, object_pieces
from .layout import CLIQUE_LISTS, NAME_LISTS, Column, ColumnReader, Links

_PIECE_BYTES = 2**16

_Fields = dict[str, Raw]


class _LabelledEdge(msgspec.Struct, gc=False):
    """What is needed of a spelled-out edge to count the uses of labels."""

    label: Any


def _closing_price(amount: int) -> bytes:
    """A price in ten-thousandths as JSON, with the brace that ends its edge."""
    whole, fraction = divmod(amount, PRICE_SCALE)
    return b"%a}" % (amount / PRICE_SCALE if fraction else whole)


class StoredClique:
    """One clique of a stored result of any format. The result itself is one too."""

    def __init__(
        self, fields: _Fields, table: list[Raw] | None, answer: "StoredClique | None" = None
    ) -> None:
        self._fields, self._table, self._answer = fields, table, answer

    @classmethod
    def of_result(cls, data: bytes) -> Self:
        fields = msgspec.json.decode(data, type=_Fields)
        if "table" not in fields:
            return cls(fields, None)
        table = msgspec.json.decode(fields.pop("table"), type=list[Raw])
        return cls(fields, table)

    def cliques(self, name: str) -> list["StoredClique"]:
        """The cliques in one of a result's lists, such as `frontier`."""
        listed = msgspec.json.decode(self._fields.get(name, b"null"), type=list[_Fields] | None)
        return [StoredClique(fields, self._table, self) for fields in listed or ()]

    def pieces(self, *, edges: bool, **more: object) -> Iterator[Piece]:
        """The JSON that the API returns, with `more` fields, and with or without the edges."""
        members: dict[str, Iterable[Piece]] = {}
        for name, value in self._fields.items():
            if name == "edges":
                members[name] = self._edges() if edges else [b"[]"]
            elif name in CLIQUE_LISTS and (cliques := self.cliques(name)):
                members[name] = array_pieces(clique.pieces(edges=edges) for clique in cliques)
            elif name in NAME_LISTS and self._table and (names := self._names(name)):
                members[name] = array_pieces([name] for name in names)
            else:
                members[name] = [value]
        members |= {name: [msgspec.json.encode(value)] for name, value in more.items()}
        return object_pieces(members)

    def parsed(self, *, edges: bool) -> Any:
        """The whole of `pieces`, as dicts and lists."""
        return msgspec.json.decode(b"".join(self.pieces(edges=edges)))

    def without_lists(self) -> "StoredClique":
        """This clique alone, without a result's frontier and alternatives."""
        own = {name: value for name, value in self._fields.items() if name not in CLIQUE_LISTS}
        return StoredClique(own, self._table, self._answer)

    def with_open_link_totals(self) -> "StoredClique":
        """This result, with no point of its frontier called optimal if links have prices.

        Formats 1 and 2 proved a point's size and cost, and not its link total.
        """
        points = self.cliques("frontier")
        if not points or bytes(self._fields.get("link_total", b"null")) == b"null":
            return self
        frontier = msgspec.json.encode([point._fields | {"optimal": False} for point in points])
        opened = {"frontier": Raw(frontier), "frontier_complete": Raw(b"false")}
        return StoredClique(self._fields | opened, self._table)

    def edges(self) -> Iterator[Edge]:
        """The clique's edges, of which only a few are in memory at a time."""
        if self._table is None:
            arrays: Iterable[Piece] = [self._fields["edges"]]
        else:
            arrays = (b"[%s]" % batch for batch in self._edge_batches())
        for array in arrays:
            yield from msgspec.json.decode(array, type=list[Edge])

    def label_uses(self) -> list[int]:
        """For each of the clique's labels, the number of edges that have it."""
        labels = msgspec.json.decode(self._fields["labels"])
        if self._table is None:
            edges = msgspec.json.decode(self._fields["edges"], type=list[_LabelledEdge])
            uses = Counter(edge.label for edge in edges)
            return [uses[label] for label in labels]
        column = self._columns()["labels"]
        positions = column.values() if isinstance(column, Column) else column
        return list(map(int, np.bincount(positions, minlength=len(labels))))

    def _names(self, field: str) -> list[bytes]:
        """The JSON of each name in one of the clique's lists."""
        assert self._table is not None
        positions = msgspec.json.decode(self._fields[field])
        return [bytes(self._table[position]) for position in positions or ()]

    def _stored_columns(self) -> dict[str, Column]:
        return msgspec.json.decode(self._fields["edges"], type=dict[str, Column])

    def _columns(self) -> Mapping[str, Column | NDArray[Any]]:
        """The columns of the edges: still compressed, unless they had to be worked out."""
        if not (columns := self._stored_columns())["labels"].is_difference:
            return columns
        assert self._answer
        return self._links().difference_from(self._answer._links())

    def _links(self) -> Links:
        nodes, labels = (msgspec.json.decode(self._fields[name]) for name in ("clique", "labels"))
        columns = {name: column.values() for name, column in self._stored_columns().items()}
        return Links(nodes, labels, columns)

    def _edges(self) -> Iterator[Piece]:
        if self._table is None:
            yield self._fields["edges"]
        else:
            yield from array_pieces([batch] for batch in self._edge_batches())

    def _edge_batches(self) -> Iterator[bytes]:
        """The edges as JSON objects with commas between, a few tens of kilobytes at a time."""
        nodes, columns = self._names("clique"), self._columns()
        prices = ColumnReader(columns["prices"]) if "prices" in columns else None
        ending = b',"label":%s,"price":' if prices else b',"label":%s,"price":null}'
        endings = [ending % label for label in self._names("labels")]
        per_pair, labels = ColumnReader(columns["per_pair"]), ColumnReader(columns["labels"])
        longest = 2 * max(map(len, nodes), default=0) + max(map(len, endings), default=1)
        batch = max(_PIECE_BYTES // longest, 1)
        for position, source in enumerate(nodes):
            later = np.arange(position + 1, len(nodes))
            targets = np.repeat(later, per_pair.read(len(later)))
            opening = b'{"source":%s,"target":' % source
            for start in range(0, len(targets), batch):
                part = targets[start : start + batch].tolist()
                ends = map(endings.__getitem__, labels.read(len(part)).tolist())
                if prices:
                    ends = map(add, ends, map(_closing_price, prices.read(len(part)).tolist()))
                yield opening + (b"," + opening).join(map(add, map(nodes.__getitem__, part), ends))
