"""The parts of the compact form: which fields are lists, and the columns of a clique's edges."""

import gzip
import io
from typing import Any, NamedTuple, Self

import msgspec
import numpy as np
from numpy.typing import NDArray

CLIQUE_LISTS = ("frontier", "alternatives")
NAME_LISTS = ("clique", "labels", "names")


class Column(msgspec.Struct, array_like=True):
    """An array of numbers, gzipped."""

    dtype: str
    length: int
    data: bytes
    is_difference: bool = False
    """It has been through `Links.difference_from`."""

    @classmethod
    def of(cls, values: NDArray[Any], is_difference: bool) -> Self:
        data = gzip.compress(values.tobytes(), 1, mtime=0)
        return cls(values.dtype.str, len(values), data, is_difference)

    def values(self) -> NDArray[Any]:
        return np.frombuffer(gzip.decompress(self.data), self.dtype)


class Links(NamedTuple):
    """A clique's nodes and labels, as positions in the table, and the columns of its edges."""

    nodes: list[int]
    labels: list[int]
    columns: dict[str, NDArray[Any]]

    def difference_from(self, answer: "Links") -> dict[str, NDArray[Any]]:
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


class ColumnReader:
    """Reads a column from its start, without holding the whole of it."""

    def __init__(self, column: Column | NDArray[Any]) -> None:
        self._dtype = np.dtype(column.dtype)
        self._file: io.BufferedIOBase
        if isinstance(column, Column):
            self._file = gzip.GzipFile(fileobj=io.BytesIO(column.data))
        else:
            self._file = io.BytesIO(column.tobytes())

    def read(self, count: int) -> NDArray[np.intp]:
        data = self._file.read(count * self._dtype.itemsize)
        return np.frombuffer(data, self._dtype).astype(np.intp)
