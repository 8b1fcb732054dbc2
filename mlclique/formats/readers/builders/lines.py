"""Edges that a format of lines, such as SIF or DIMACS, gives one at a time."""

from array import array
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

from ....errors import LimitError
from ...edges.column import Column
from ...edges.fields import Field, sample
from ...edges.roles.label import SHADOWED
from ...edges.table import EdgeTable
from ...reading import Reading, error_at

_SPARE_NODES = 1_000_000
_MIN_BYTES_PER_NODE = 3
_MAX_ATTRIBUTES = 16_384  # As many as a spreadsheet has columns.


def check_declared_nodes(count: int, text_length: int, line: int) -> None:
    """Refuse a count of nodes with which a few bytes would ask for gigabytes."""
    if count > _SPARE_NODES + text_length // _MIN_BYTES_PER_NODE:
        cause = f"{count:,} nodes is past the limit of {_SPARE_NODES:,} without an edge."
        raise error_at(line, f"{cause} Correct the count.", LimitError)


class EdgeLines:
    """Gathers edges that are a source, a target and a label, and remembers their lines."""

    def __init__(self, reading: Reading) -> None:
        self._reading = reading
        self._cells: tuple[list[str | int], ...] = ([], [], [])
        self._lines = array("i")
        self._attributes: dict[str, tuple[array[int], list[Any]]] = {}
        """By name, the edges that have an attribute, and their values."""

    def __len__(self) -> int:
        return len(self._lines)

    def add(
        self,
        line: int,
        source: str | int,
        target: str | int,
        label: str,
        attributes: Mapping[str, Any] | None = None,
    ) -> None:
        """Add an edge. The ends of all edges must have one type."""
        self._reading.check_edge_count(len(self._lines) + 1)
        for name, value in attributes.items() if attributes else ():
            if name not in self._attributes:
                if len(self._attributes) == _MAX_ATTRIBUTES:
                    cause = f"the edges have over {_MAX_ATTRIBUTES:,} attributes. Remove some."
                    raise error_at(line, cause, LimitError)
                self._attributes[name] = (array("i"), [])
            self._attributes[name][0].append(len(self._lines))
            self._attributes[name][1].append(value)
        self._lines.append(line)
        self._cells[0].append(source)
        self._cells[1].append(target)
        self._cells[2].append(label)

    def table(self, label: str = "label", numbers: Sequence[int | None] = (None,) * 3) -> EdgeTable:
        """All edges. `label` names the third field, and `numbers` are the fields' columns."""
        sources, targets, labels = map(Column.of, self._cells)
        if sources.values and isinstance(sources.values[0], str):
            sources, targets = sources.trimmed(), targets.trimmed()
        columns = [sources, targets, labels.trimmed().with_whole_numbers()]
        names = ("source", "target", label)
        return EdgeTable.of_columns(names, columns, self._lines.__getitem__, numbers)

    def table_with_attributes(self, label: str, rename: Callable[[str], str] = str) -> EdgeTable:
        """All edges, with their further attributes. If none has a label, an attribute may be it."""
        sources, targets, labels = map(Column.of, self._cells)
        names, columns = ["source", "target"], [sources, targets]
        if any(labels.values):
            names.append(label)
            columns.append(labels.mapped(rename))
        table = EdgeTable.of_columns(names, columns, self._lines.__getitem__)
        own = dict(zip(table.fields, columns, strict=True))
        others = {
            Field(SHADOWED + name if name in names else name, sample(dict.fromkeys(values))): name
            for name, (_, values) in self._attributes.items()
        }

        def read_columns(fields: Sequence[Field]) -> Iterator[Column]:
            return (own.get(field) or self._attribute(others[field]) for field in fields)

        table.fields, table.read_columns = [*own, *others], read_columns
        return table

    def _attribute(self, name: str) -> Column:
        cells: list[Any] = [None] * len(self)
        for edge, value in zip(*self._attributes[name], strict=True):
            cells[edge] = value
        return Column.of_values(cells, own_objects=False)
