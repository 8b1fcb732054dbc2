"""Cytoscape's edge table, which has no columns for the ends but a name such as `A (pp) B`."""

from collections.abc import Iterator

from ..edges.roles import vocabulary
from .rows import Row, RowSource, filled_rows, first_rows


def with_split_ends(rows: RowSource) -> RowSource:
    """The table with a source and a target column in front, if it is of that kind."""
    header, *body = first_rows(rows, 2) or [[]]
    names = [cell.casefold() for cell in header]
    for pair in (("shared name", "shared interaction"), ("name", "interaction")):
        if body and set(pair) <= set(names) and not vocabulary.end_pairs(header):
            split = _SplitEnds(rows, *map(names.index, pair))
            if all(split.ends_of(body[0])):
                return split
    return rows


class _SplitEnds:
    """Rows with two more cells in front: the ends, cut out of the edge's name."""

    def __init__(self, rows: RowSource, name: int, interaction: int) -> None:
        self._rows, self._name, self._interaction = rows, name, interaction

    def __iter__(self) -> Iterator[Row]:
        return (row for _, row in self.numbered())

    def numbered(self) -> Iterator[tuple[int, Row]]:
        for index, (line, row) in enumerate(filled_rows(self._rows)):
            yield line, [*(self.ends_of(row) if index else ("source", "target")), *row]

    def ends_of(self, row: Row) -> list[str]:
        if len(row) > max(self._name, self._interaction):
            ends = row[self._name].split(f" ({row[self._interaction].strip()}) ")
            if len(ends) == 2:
                return ends
        return ["", ""]
