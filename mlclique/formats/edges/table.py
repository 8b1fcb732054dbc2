"""The `EdgeTable`, which every reader gives, and the rows of it that become edges."""

from collections.abc import Callable, Collection, Hashable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple, Self

import numpy as np

from ..reading import Locator, Place
from .column import Column, Mask, Rows
from .fields import SAMPLES, Field, sample


@dataclass(frozen=True)
class NodeList:
    """The nodes that a file lists apart from its edges."""

    ids: Column
    locate: Locator
    display_names: Sequence[str | None] | None = None
    complete: bool = True
    """Whether the list is meant to hold every node."""
    positions: Literal["never", "possible", "expected"] = "never"
    """Whether an edge's ends may be positions in this list, as in D3, rather than ids."""

    def take(self, rows: Rows) -> Self:
        """Only these entries of the list."""
        names = self.display_names and [self.display_names[row] for row in rows.tolist()]
        return replace(
            self,
            ids=self.ids.take(rows).compact(),
            locate=lambda entry: self.locate(int(rows[entry])),
            display_names=names,
        )


Shape = Literal["edges", "joined", "member", "matrix"]
"""In all shapes of table but the first, the source and the target are one field."""


class Roles(NamedTuple):
    """The fields that hold an edge's ends, label and price."""

    source: Field
    target: Field
    label: Field | None
    label_columns: tuple[Field, ...] = ()
    price: Field | None = None
    shape: Shape = "edges"

    @property
    def fields(self) -> list[Field]:
        """All fields that have a role."""
        optional = filter(None, [self.label, self.price])
        return [self.source, self.target, *optional, *self.label_columns]


@dataclass(frozen=True)
class EdgeRows:
    """The edges on their way through the pipeline. A missing end or label is None or blank.

    `rows` has each edge's row in the table, by which any other column's cell can be looked up.
    """

    sources: Column
    targets: Column
    labels: Column | None
    rows: Rows
    locate_row: Locator
    keeps_unused_labels: bool = False
    """Whether every value of `labels` is a label of the graph, as those of dropped rows are."""

    def locate(self, edge: int) -> Place:
        """The place of an edge in the file."""
        return self.locate_row(int(self.rows[edge]))

    def take(self, edges: Rows) -> Self:
        """Only these edges. The names that the others had stay in the columns' values."""
        labels = self.labels and self.labels.take(edges)
        sources, targets = self.sources.take(edges), self.targets.take(edges)
        return replace(self, sources=sources, targets=targets, labels=labels, rows=self.rows[edges])

    def compact(self) -> Self:
        """The same edges, without the names that none of them has."""
        labels = self.labels and self.labels.compact()
        sources, targets = self.sources.compact(), self.targets.compact()
        return replace(self, sources=sources, targets=targets, labels=labels)


@dataclass
class EdgeTable:
    """A file's edges as named columns, with what the format itself says about them."""

    fields: Sequence[Field]
    read_columns: Callable[[Sequence[Field]], Iterable[Column]]
    """Reads the cells of some fields. One call may cost a pass over the file."""
    locate: Locator
    cells: Literal["text", "typed", "objects"] = "typed"
    """Whether the cells are all text, have types, or are objects that compare as themselves."""
    ends: tuple[Field, Field] | None = None
    """The source and the target, where the format says which they are."""
    label: Field | None = None
    """The label, where the format says which it is."""
    nodes: NodeList | None = None
    listed_labels: Sequence[Hashable] = ()
    """The labels that the file declares, whether or not an edge has them."""
    directed: bool | None = None
    """Whether the edges are directed, where the file says so of the whole graph."""
    hidden: Mask | None = None
    """Whether each row is hidden, where the format can hide one."""
    stored_numbers: Collection[str] = ()
    """The cells that a workbook stored as numbers, as text. Their decimal mark is a point."""
    has_rows: bool = True
    """False for a file without edges, in which the columns that options name need not exist."""
    last_cell: tuple[int, str] | None = None
    """The last line and its last cell, where no line end follows and the file may be cut off."""
    is_grid: bool = False
    """Whether the input is rows of cells, which `header_rows` and `last_row` can number."""
    is_matrix: bool = False
    warns_of_unused: bool = False
    """Whether the format's own meaning of a further column is lost if no option names it."""
    _loaded: dict[Field, Column] = field(default_factory=dict, init=False)

    @staticmethod
    def of_columns(
        names: Sequence[str],
        columns: Sequence[Column],
        locate: Locator,
        numbers: Sequence[int | None] = (None, None, None),
    ) -> "EdgeTable":
        """A table whose format fixes its columns: the source, the target and perhaps the label."""
        fields = [
            Field(name, sample(column.values[:SAMPLES]), number)
            for name, number, column in zip(names, numbers, columns, strict=False)
        ]
        by_field = dict(zip(fields, columns, strict=True))
        table = EdgeTable(fields, lambda some: map(by_field.__getitem__, some), locate)
        table.ends, table.label = (fields[0], fields[1]), fields[2] if len(fields) > 2 else None
        table.has_rows = bool(len(columns[0].codes))
        return table

    def fix_ends(self) -> None:
        """Say that the fields called `source` and `target` are the ends."""
        by_name = {each.name: each for each in self.fields}
        self.ends = self.ends or (by_name["source"], by_name["target"])

    def load(self, fields: Sequence[Field]) -> list[Column]:
        """The cells of these fields. Each field is read once, when it is first asked for."""
        if unread := [each for each in dict.fromkeys(fields) if each not in self._loaded]:
            self._loaded.update(zip(unread, self.read_columns(unread), strict=True))
        return [self._loaded[each] for each in fields]

    def set_cells(self, field: Field, cells: Column) -> None:
        """Give a field these cells from now on."""
        self._loaded[field] = cells

    def cells_of(self, field: Field, edges: EdgeRows) -> Column:
        """Each edge's cell in any field."""
        return self.load([field])[0].take(edges.rows)

    def edge_rows(self, roles: Roles) -> EdgeRows:
        """All rows, as edges. A subclass may leave some out."""
        sources, targets, *labels = self.load([role for role in roles[:3] if role])
        rows = np.arange(len(sources.codes))
        return EdgeRows(sources, targets, labels[0] if labels else None, rows, self.locate)

    def check_cells(self, edges: EdgeRows, roles: Roles) -> None:
        """Raise for a damaged cell, such as `#N/A`. Only tables of text cells override this."""

    def note_rows(self, edges: EdgeRows, others: str) -> None:
        """Tell a preview what became of the rows that are not among these edges."""
