"""The quick way through a long JSON list of edges that all have one shape.

It decodes a piece at a time, so the edges never exist as objects all at once. At anything
irregular it gives up, and the general reader takes the whole document, and names any fault.
"""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from operator import attrgetter
from typing import Any, Literal

import msgspec
import numpy as np

from ....errors import LimitError
from ...decode.json_text import decode_json
from ...edges.cells.missing import is_blank
from ...edges.column import Column, TextCells
from ...edges.fields import Field
from ...edges.roles.vocabulary import MAX_COLUMNS
from ...edges.table import EdgeTable
from ...reading import ROLES, Locator, Reading
from ..builders.records import Record, fields_of
from .edge_list import is_header

_PIECE = 2**15
_PIECES_PER_SAMPLE = 64


def read_in_bulk(array: memoryview, locate: Locator, reading: Reading) -> EdgeTable | None:
    """Read a valid JSON array of flat edges whose ends and labels each have one type."""
    if not (opening := re.match(rb"\[\s*(\[[^\]]*\]|\{[^}]*\})", array[:_PIECE])):
        return None
    keys = [reading.given(role) or role for role in ROLES]
    try:
        first = msgspec.json.decode(opening[1])
        if isinstance(first, dict):
            cells = [first.get(key) for key in dict.fromkeys(keys)]
            return _objects(array, list(map(str, keys)), _types(cells), locate, reading)
        if keys == list(ROLES) and not is_header(first, reading):
            return _lists(array, _types(first), locate, reading)
    except LimitError:
        raise
    except (_Irregular, msgspec.MsgspecError, ValueError, OverflowError, RecursionError):
        pass
    return None


class _Irregular(Exception):
    """The edges are not of the one shape that this module reads."""


def _types(cells: Sequence[Any]) -> list[type]:
    """The types of the first edge's ends and label."""
    types: list[type] = list(map(type, cells))
    if len(types) != len(ROLES) or not set(types) <= {str, int} or not str(cells[2]).strip():
        raise _Irregular
    return types


def _lists(array: memoryview, types: list[type], locate: Locator, reading: Reading) -> EdgeTable:
    decode = _decoder(types, ROLES, {}, array_like=True)
    columns = _columns(map(decode, _pieces(array, b"]")), types, reading)
    return EdgeTable.of_columns(ROLES, columns, locate, numbers=(1, 2, 3))


def _objects(
    array: memoryview, keys: list[str], types: list[type], locate: Locator, reading: Reading
) -> EdgeTable:
    """Read the three likely columns now. The others are sampled, and read if they are asked for."""
    samples: list[Record] = []

    def batches() -> Iterator[list[Any]]:
        others: dict[str, Any] = {}
        decode = _decoder(types, keys, others)
        for index, piece in enumerate(_pieces(array, b"}")):
            try:
                edges = decode(piece)
            except msgspec.ValidationError:  # Perhaps an attribute's first value.
                edges = None
            if edges is None or index % _PIECES_PER_SAMPLE == 0:
                samples.extend(records := msgspec.json.decode(piece, type=list[dict[str, Any]]))
            if edges is None:
                _note_attributes(records, keys, others)
                decode = _decoder(types, keys, others)
                edges = decode(piece)
            if piece.count(b"{") != len(edges) or piece.find(b"[", 1) > 0:
                raise _Irregular
            yield edges

    def read_columns(fields: Sequence[Field]) -> Iterator[Column]:
        unread = [field.name for field in fields if field.name not in loaded]
        loaded.update(zip(unread, _further_columns(array, unread, reading), strict=True))
        return (loaded[field.name] for field in fields)

    loaded = dict(zip(keys, _columns(batches(), types, reading), strict=True))
    return EdgeTable(list(fields_of(samples)), read_columns, locate)


def _note_attributes(records: list[Record], keys: list[str], others: dict[str, Any]) -> None:
    """Add the records' further attributes to `others`, each with the type to decode it as.

    An attribute that has only been blank gets a type that admits no value. The piece with its
    first value then fails to decode, and so is sampled.
    """
    for record in records:
        for key in record.keys() - keys:
            if not is_blank(record[key]):
                others[key] = msgspec.Raw
            else:
                others.setdefault(key, Literal[""] | None)


def _further_columns(array: memoryview, keys: Sequence[str], reading: Reading) -> list[Column]:
    """Read these attributes, of any type, in one more pass."""
    if not keys:
        return []
    names = {f"cell{index}": key for index, key in enumerate(keys)}
    edge = msgspec.defstruct("Edge", [(name, Any, None) for name in names], rename=names, gc=False)
    edges = decode_json(bytes(array), list[edge], limits=reading.limits)  # type: ignore[valid-type]
    return [Column.of_values(list(map(attrgetter(name), edges)), False) for name in names]


def _decoder(
    types: list[type], keys: Sequence[str], others: Mapping[str, Any], *, array_like: bool = False
) -> Callable[[bytes], list[Any]]:
    """A decoder of edges. `keys` and `types` are those of the ends and the label."""
    if len(keys) + len(others) > MAX_COLUMNS:
        raise _Irregular
    names = {f"other{index}": key for index, key in enumerate(others)}
    edge = msgspec.defstruct(
        "Edge",
        [
            *zip(ROLES, types, strict=True),
            *((name, others[key], None) for name, key in names.items()),
        ],
        rename=dict(zip(ROLES, keys, strict=True)) | names,
        array_like=array_like,
        forbid_unknown_fields=True,
        gc=False,
    )
    return msgspec.json.Decoder(list[edge]).decode  # type: ignore[valid-type]


def _columns(batches: Iterable[list[Any]], types: list[type], reading: Reading) -> list[Column]:
    builders = [TextCells() if kind is str else _IntegerCells() for kind in types]
    count = 0
    for edges in batches:
        reading.check_edge_count(count := count + len(edges))
        for role, builder in zip(ROLES, builders, strict=True):
            builder.add(map(attrgetter(role), edges), len(edges))
    return [builder.column() for builder in builders]


def _pieces(array: memoryview, closing: bytes) -> Iterator[bytes]:
    """The array, cut into short arrays. A cut inside an edge or a string fails to decode."""
    between, start = re.compile(re.escape(closing) + rb"\s*,"), 1
    while start < len(array):
        cut = between.search(array, start + _PIECE)
        piece = b"[%s]" % array[start : cut.start() + 1 if cut else -1]
        if b"\\" in piece and b"\\u0000" in piece:  # `TextCells` takes no zero byte.
            raise _Irregular
        yield piece
        start = cut.end() if cut else len(array)


class _IntegerCells:
    """Builds a column from batches of integers, as `TextCells` does from texts."""

    def __init__(self) -> None:
        self._batches: list[Any] = []

    def add(self, cells: Iterator[int], count: int) -> None:
        self._batches.append(np.fromiter(cells, np.int64, count))

    def column(self) -> Column:
        return Column.of_integers(np.concatenate(self._batches))
