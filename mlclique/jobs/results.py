"""A result in the compact form that the store keeps, and its way back to the API's JSON.

Spelled out, a result grows with the square of its clique, times the length of the names, times the
points of its frontier. The compact form is the same JSON object, with three changes:

- `table` holds each node, label and display name once.
- In every clique, the lists of those hold positions in `table`.
- In every clique, `edges` holds the compressed columns of an `EdgeColumns`. An alternative's
  hold only their difference from the answer's, which compresses to almost nothing.

Any other field passes through as it is, so a new one needs nothing here. A new list of cliques is
named in `_CLIQUE_LISTS`. A new column of the edges is packed like the others, and
`_edge_batches` must be taught to write it.

A result of format 1 has no `table`, and is spelled out already.
"""

import gzip
import io
from collections import Counter
from collections.abc import Hashable, Iterable, Iterator, Mapping
from operator import add
from typing import Any, NamedTuple, Self
from weakref import WeakKeyDictionary

import msgspec
import numpy as np
from msgspec import Raw
from numpy.typing import NDArray

from ..graph import PRICE_SCALE
from ..result import Clique, CompactClique, Edge, EdgeColumns, Result

Piece = bytes | Raw
"""A part of a JSON text. The parts of a large text are made one by one, as they are sent."""

_CLIQUE_LISTS = ("frontier", "alternatives")
_NAME_LISTS = ("clique", "labels", "names")
_PIECE_BYTES = 2**16
_LEAST_SHARING_NODES = 20
"""The alternatives of a smaller answer are stored whole."""

_Fields = dict[str, Raw]


class _Column(msgspec.Struct, array_like=True):
    """An array of numbers, gzipped."""

    dtype: str
    length: int
    data: bytes
    is_difference: bool = False
    """It has been through `_Links.difference_from`."""

    @classmethod
    def of(cls, values: NDArray[Any], is_difference: bool) -> Self:
        data = gzip.compress(values.tobytes(), 1, mtime=0)
        return cls(values.dtype.str, len(values), data, is_difference)

    def values(self) -> NDArray[Any]:
        return np.frombuffer(gzip.decompress(self.data), self.dtype)


class _Links(NamedTuple):
    """A clique's nodes and labels, as positions in the table, and the columns of its edges."""

    nodes: list[int]
    labels: list[int]
    columns: dict[str, NDArray[Any]]

    def difference_from(self, answer: "_Links") -> dict[str, NDArray[Any]]:
        """The columns, with 0 wherever a pair that is in the answer too has the same link there.

        This is an exclusive or, so to do it a second time brings the columns back. Both cliques
        list their nodes in one order, and a pair has as many edges in the one as in the other.
        """
        own_rows, their_rows = self._rows_within(answer.nodes), answer._rows_within(self.nodes)
        own_place = {label: place for place, label in enumerate(self.labels)}
        places = np.array([own_place.get(label, 0) for label in answer.labels], np.intp)
        columns = dict(self.columns)
        for name in columns.keys() - {"per_pair"}:
            theirs, columns[name] = answer.columns[name][their_rows], columns[name].copy()
            theirs = places[theirs] if name == "labels" else theirs
            columns[name][own_rows] ^= theirs.astype(columns[name].dtype)
        return columns

    def _rows_within(self, nodes: list[int]) -> NDArray[np.bool_]:
        """Which edges have both their ends among these nodes."""
        inside = np.isin(self.nodes, nodes)
        pairs = [inside[at + 1 :] & is_inside for at, is_inside in enumerate(inside)]
        return np.concatenate(pairs).repeat(self.columns["per_pair"])


class _ColumnReader:
    """Reads a column from its start, without holding the whole of it."""

    def __init__(self, column: _Column | NDArray[Any]) -> None:
        self._dtype = np.dtype(column.dtype)
        self._file: io.BufferedIOBase
        if isinstance(column, _Column):
            self._file = gzip.GzipFile(fileobj=io.BytesIO(column.data))
        else:
            self._file = io.BytesIO(column.tobytes())

    def read(self, count: int) -> NDArray[np.intp]:
        data = self._file.read(count * self._dtype.itemsize)
        return np.frombuffer(data, self._dtype).astype(np.intp)


class _LabelledEdge(msgspec.Struct, gc=False):
    """What is needed of a spelled-out edge to count the uses of labels."""

    label: Any


_packed_edges: WeakKeyDictionary[EdgeColumns, tuple[object, dict[str, _Column]]]
_packed_edges = WeakKeyDictionary()
"""Most cliques are the same from one report to the next, and are compressed only once. Beside an
alternative's columns are those of the answer from which they differ."""


def compact(result: Result) -> dict[str, Any]:
    """The stored form of a result that the solver gave with `compact=True`, for msgspec to encode.

    Its stop reason and detail are left out, as the store keeps those with the job.
    """
    # The type is part of the key, since 1 and 1.0 are equal and are written differently.
    table: dict[tuple[type, Hashable], int] = {}

    def fields_of(clique: Clique, answer: tuple[EdgeColumns, _Links] | None) -> dict[str, Any]:
        assert isinstance(clique, CompactClique)
        fields = clique.model_dump(mode="json", exclude={"stop_reason", "detail", *_CLIQUE_LISTS})
        for name in _NAME_LISTS:
            values = fields[name]
            fields[name] = values and [table.setdefault((type(v), v), len(table)) for v in values]
        edges, differs_from = clique.edge_columns, answer and answer[0]
        if edges not in _packed_edges or _packed_edges[edges][0] is not differs_from:
            links = _links_of(fields, edges)
            columns = links.difference_from(answer[1]) if answer else links.columns
            packed = {name: _Column.of(values, bool(answer)) for name, values in columns.items()}
            _packed_edges[edges] = differs_from, packed
        return fields | {"edges": _packed_edges[edges][1]}

    assert isinstance(result, CompactClique)
    fields = fields_of(result, None)
    own = result.edge_columns, _links_of(fields, result.edge_columns)
    for name in _CLIQUE_LISTS:
        cliques = getattr(result, name)
        answer = own if name == "alternatives" and result.size >= _LEAST_SHARING_NODES else None
        fields[name] = cliques and [fields_of(clique, answer) for clique in cliques]
    order = [name for name in Result.model_fields if name in fields]
    return {name: fields[name] for name in order} | {"table": [value for _, value in table]}


def _links_of(fields: dict[str, Any], edges: EdgeColumns) -> _Links:
    columns = {name: values for name, values in vars(edges).items() if values is not None}
    return _Links(fields["clique"], fields["labels"], columns)


def _closing_price(amount: int) -> bytes:
    """A price in ten-thousandths as JSON, with the brace that ends its edge."""
    whole, fraction = divmod(amount, PRICE_SCALE)
    return b"%a}" % (amount / PRICE_SCALE if fraction else whole)


def object_pieces(members: Mapping[str, Iterable[Piece]]) -> Iterator[Piece]:
    """A JSON object, given the pieces of each of its values."""
    yield b"{"
    for index, (name, pieces) in enumerate(members.items()):
        yield b'%s"%s":' % (b"," if index else b"", name.encode())
        yield from pieces
    yield b"}"


def array_pieces(items: Iterable[Iterable[Piece]]) -> Iterator[Piece]:
    """A JSON array, given the pieces of each of its items."""
    yield b"["
    for index, pieces in enumerate(items):
        if index:
            yield b","
        yield from pieces
    yield b"]"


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
            elif name in _CLIQUE_LISTS and (cliques := self.cliques(name)):
                members[name] = array_pieces(clique.pieces(edges=edges) for clique in cliques)
            elif name in _NAME_LISTS and self._table and (names := self._names(name)):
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
        own = {name: value for name, value in self._fields.items() if name not in _CLIQUE_LISTS}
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
        positions = column.values() if isinstance(column, _Column) else column
        return list(map(int, np.bincount(positions, minlength=len(labels))))

    def _names(self, field: str) -> list[bytes]:
        """The JSON of each name in one of the clique's lists."""
        assert self._table is not None
        positions = msgspec.json.decode(self._fields[field])
        return [bytes(self._table[position]) for position in positions or ()]

    def _stored_columns(self) -> dict[str, _Column]:
        return msgspec.json.decode(self._fields["edges"], type=dict[str, _Column])

    def _columns(self) -> Mapping[str, _Column | NDArray[Any]]:
        """The columns of the edges: still compressed, unless they had to be worked out."""
        if not (columns := self._stored_columns())["labels"].is_difference:
            return columns
        assert self._answer
        return self._links().difference_from(self._answer._links())

    def _links(self) -> _Links:
        nodes, labels = (msgspec.json.decode(self._fields[name]) for name in ("clique", "labels"))
        columns = {name: column.values() for name, column in self._stored_columns().items()}
        return _Links(nodes, labels, columns)

    def _edges(self) -> Iterator[Piece]:
        if self._table is None:
            yield self._fields["edges"]
        else:
            yield from array_pieces([batch] for batch in self._edge_batches())

    def _edge_batches(self) -> Iterator[bytes]:
        """The edges as JSON objects with commas between, a few tens of kilobytes at a time."""
        nodes, columns = self._names("clique"), self._columns()
        prices = _ColumnReader(columns["prices"]) if "prices" in columns else None
        ending = b',"label":%s,"price":' if prices else b',"label":%s,"price":null}'
        endings = [ending % label for label in self._names("labels")]
        per_pair, labels = _ColumnReader(columns["per_pair"]), _ColumnReader(columns["labels"])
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
