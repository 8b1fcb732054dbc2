"""Rows of cells as an `EdgeTable`, for delimited text and spreadsheets alike."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import chain, dropwhile, islice
from operator import itemgetter

import numpy as np

from ...errors import GraphError, ParseError, quote
from ...graph import count_of
from ...messages import mention
from ...names import key_of
from ..edges.column import Column, Mask, TextCells
from ..edges.fields import SAMPLES, Field, columns_named, sample
from ..edges.roles import vocabulary
from ..edges.table import EdgeRows, EdgeTable, Roles
from ..reading import NoRows, Place, Reading, error_at, errors_at, in_words
from .broken_cells import refuse_broken, refuse_counts
from .header import needs_one_column
from .layout import OPENING_ROWS, find_layout
from .rows import (
    SHOWN_ROWS,
    CsvRows,
    ListedRows,
    Row,
    RowSource,
    filled_rows,
    filled_width,
    in_batches,
    is_filled,
    show,
)


class CellTable(EdgeTable):
    """A table of text cells. It is read in one pass, and a column is numbered when asked for."""

    def __init__(self, rows: RowSource, reading: Reading) -> None:
        self._rows, self._reading = rows, reading
        self._numbers: list[int] = []
        self._further_numbers = (number for number, _ in self._numbered_body())
        self._uneven = 0
        show(rows, reading)
        self._layout = layout = find_layout(rows, reading)
        self._width, names = len(layout.headings), list(map(" ".join, layout.headings))
        if grid := reading.grid:
            grid.names = names
            grid.roles = dict.fromkeys(layout.header, "header") | dict.fromkeys(layout.body, "data")
        if self._width < 2 and not needs_one_column(reading):
            words = [" ".join(row).split() for row in (layout.header | layout.body).values()]
            advice = "If this is delimited text, set " + mention("delimiter") + "; if not, set "
            cause = f"The table has one column, which starts with {quote(words[0][0])}, but an "
            cause += "edge needs two ends. "
            raise GraphError(cause + (_advice_on(words) or advice + mention("format") + "."))
        if not layout.body:
            raise NoRows("The table has a header and no edges. Add a row for each edge.")
        self._builders = self._read_cells()
        self._columns: dict[int, Column] = {}
        super().__init__(self._fields(names), self._read_columns, self._place_of, "text")
        self.is_grid, self.is_matrix = True, layout.is_matrix
        if joined := vocabulary.joined_by_cytoscape(names):
            self._add_ends(*map(self._column_at, joined))

    @classmethod
    def of_values(
        cls, rows: Iterable[Iterable[object]], locate: Callable[[int], Place], reading: Reading
    ) -> "CellTable":
        """The table of a frame's or a document's rows, whose cells are taken as text."""
        values = [list(row) for row in rows]
        texts = (["" if v is None else key_of(v).replace("\0", "") for v in row] for row in values)
        table = cls(ListedRows(dict(enumerate(texts, 1)), lambda row: locate(row - 1)), reading)
        table.stored_numbers = {key_of(v) for v in chain(*values) if isinstance(v, float)}
        return table

    def edge_rows(self, roles: Roles) -> EdgeRows:
        """The rows, without those that repeat the header, as they do where files were joined."""
        edges = super().edge_rows(roles)
        if len(repeats := np.flatnonzero(is_repeat := self._repeats_of_header(roles.fields))):
            above = int(repeats[0]) - 1
            is_caption = above >= 0 and not (edges.sources[above] and edges.targets[above])
            if is_caption and not self._reading.options.skip_incomplete:
                cause = "another table starts here, under its own caption. Put each on its own "
                cause += "sheet and set " + mention("sheets") + ", or end the first with "
                raise error_at(edges.locate(above), cause + mention("last_row") + ".")
            self._reading.warn(f"Skipped {count_of(len(repeats), 'repeat')} of the header.")
            edges = edges.take(np.flatnonzero(~is_repeat)).compact()
        is_bare_pairs = len(self.fields) == 2 and not roles.source.name and roles.shape == "edges"
        if is_bare_pairs and self._reading.options.header is None and not self._layout.header:
            refuse_counts(edges.sources, edges.targets)
        return edges

    def row_numbers(self, count: int) -> list[int]:
        """The numbers of the table's rows as a spreadsheet shows them: at least of this many."""
        self._numbers += islice(self._further_numbers, max(0, count - len(self._numbers)))
        return self._numbers

    def note_rows(self, edges: EdgeRows, others: str) -> None:
        if grid := self._reading.grid:
            kept = set(edges.rows[:SHOWN_ROWS].tolist())
            for row, number in enumerate(self.row_numbers(SHOWN_ROWS)[:SHOWN_ROWS]):
                if row not in kept and grid.roles.get(number) == "data":
                    grid.roles[number] = others

    def check_cells(self, edges: EdgeRows, roles: Roles) -> None:
        """Raise for a spreadsheet's error, a rounded id or a stray quote."""
        for column, is_end in ((edges.sources, True), (edges.targets, True), (edges.labels, False)):
            if column:
                refuse_broken(column, edges.locate, len(self.fields), self._reading, is_end=is_end)

    def _fields(self, names: list[str]) -> list[Field]:
        layout, body = self._layout, self._fitted(list(self._layout.body.values()))
        samples = [sample(map(itemgetter(index), body)) for index in range(self._width)]
        for index, name in enumerate(names):
            # A column that starts empty, or is sorted, has more values further down.
            if len(body) > OPENING_ROWS // 2 and len(samples[index]) < SAMPLES:
                samples[index] = sample(self._column_at(index).values[: 2 * SAMPLES])
            if len(samples[index]) > 1 and name in samples[index][1:]:  # A repeat of the header.
                samples[index].remove(name)
        if layout.is_matrix:
            return columns_named(names, samples)
        # Columns that pandas numbered from 0 have no names, and count from 1 like any others.
        numbered = list(filter(None, names)) == list(map(str, range(sum(map(bool, names)))))
        # Nor is a count in a skipped first row the name of a column that is chosen by number.
        counts = self._reading.numbered_roles() if self._reading.options.header_rows else []
        plain = ["" if numbered or name in map(str, counts) else name for name in names]
        fields = columns_named(plain, samples)
        if layout.header and not names[0] and all(map(str.isdigit, samples[0])):
            fields[0] = Field("", [], 1)  # The row numbers of pandas and R.
        pieces = (cells if len(layout.header) > 1 else () for cells in layout.headings)
        return [replace(field, cells=cells) for field, cells in zip(fields, pieces, strict=True)]

    def _add_ends(self, names: Column, kinds: Column) -> None:
        """Add a source and a target, cut out of Cytoscape's names for edges, if these are such."""
        ends = [names[row].split(f" ({kinds[row]}) ") for row in range(len(names.codes))]
        for index, name in enumerate(("source", "target") if len(ends[0]) == 2 else ()):
            column = Column.of([end[index] if len(end) == 2 else "" for end in ends]).trimmed()
            self.fields = [*self.fields, Field(name, sample(column.values[:SAMPLES]))]
            self.set_cells(self.fields[-1], column)

    def _read_cells(self) -> dict[int, TextCells]:
        """Pass over the rows below the header, and gather each column's cells."""
        builders = {index: TextCells() for index in range(self._width)}
        rows, count = self._rows, 0
        for batch in (
            rows.batches(min(self._layout.body), self._width)
            if isinstance(rows, CsvRows)
            else in_batches(row for _, row in self._numbered_body())
        ):
            if isinstance(batch, list):
                batch = self._without_blanks(batch)
                for builder, texts in zip(
                    builders.values(), zip(*batch, strict=False), strict=False
                ):
                    builder.add(texts, len(texts))
                count += len(batch)
            else:
                for index, builder in builders.items():
                    builder.add_packed(batch[:, index :: self._width])
                count += batch.shape[1] // self._width
            self._reading.check_edge_count(count)
        if self._uneven and self._reading.numbered_roles():
            first = next(number for number, row in self._numbered_body() if self._is_uneven(row))
            self._reading.guess(
                f"Read {count_of(self._uneven, 'row')} with more or fewer cells than the table's "
                f"{self._width} columns, from {in_words(self._rows.place_of(first))} on."
            )
        return builders

    def _without_blanks(self, rows: list[Row]) -> list[Row]:
        is_even = set(map(len, rows)) == {self._width}
        if not (is_even and all(map(str.strip, map(itemgetter(0), rows)))):
            rows = self._fitted(list(filter(is_filled, rows)))
        return rows

    def _column_at(self, index: int) -> Column:
        if index not in self._columns:
            self._columns[index] = self._builders.pop(index).column().trimmed()
        return self._columns[index]

    def _read_columns(self, fields: Sequence[Field]) -> list[Column]:
        return [self._column_at((field.number or 0) - 1) for field in fields]

    def _place_of(self, row: int) -> Place:
        return self._rows.place_of(self.row_numbers(row + 1)[row])

    def _numbered_body(self) -> Iterator[tuple[int, Row]]:
        first, rows = (
            min(self._layout.body),
            filled_rows(self._rows, self._reading.options.last_row),
        )
        yield from dropwhile(lambda row: row[0] < first, rows)

    def _repeats_of_header(self, fields: Sequence[Field]) -> Mask:
        columns = self.load(fields)
        repeats = np.ones(len(columns[0].codes), bool)
        for field, column in zip(fields, columns, strict=True):
            forms = {field.name, field.name.lower(), field.name.upper(), field.name.title()} - {""}
            if forms.isdisjoint(column.values):
                return np.zeros_like(repeats)
            repeats &= column.mask(forms.__contains__)
        return repeats

    def _fitted(self, rows: list[Row]) -> list[Row]:
        """The rows with a cell for each column. Raises if the options allow for no such row."""
        if not (uneven := list(filter(self._is_uneven, rows))):
            return rows
        if any(map(self._is_misfit, uneven)):
            raise errors_at(self._misfits(), ParseError)
        self._uneven += len(uneven)
        return [[*row, *[""] * (self._width - len(row))] for row in rows]

    def _is_uneven(self, row: Row) -> bool:
        return len(row) < self._width or is_filled(row[self._width :])

    def _is_misfit(self, row: Row) -> bool:
        """Whether an uneven row is refused. A footnote may be dropped, and a matrix a triangle."""
        if len(row) == 1 and self._reading.options.skip_incomplete:
            return False
        if needed := self._reading.numbered_roles():
            return len(row) < max(needed) and not self._reading.options.skip_incomplete
        return not self._layout.is_matrix or len(row) > self._width

    def _misfits(self) -> Iterator[tuple[Place, str]]:
        """The places of the rows with too few or too many cells, and what is wrong there."""
        advice = _advice_on(list(self._layout.body.values()))
        advice = advice or "Correct it, or put quotes around a value that holds the delimiter."
        for number, row in self._numbered_body():
            if self._is_uneven(row) and self._is_misfit(row):
                count = count_of(len(row) if len(row) < self._width else filled_width(row), "cell")
                cause = f"the row that starts with {quote(row[0])} has {count}, and the table has "
                yield self._rows.place_of(number), f"{cause}{self._width} columns. {advice}"


def _advice_on(rows: Sequence[Row]) -> str:
    """What rows of many lengths may be."""
    widths = list(map(len, rows[1:]))
    if len(widths) > 2 and set(np.diff(widths)) in ({1}, {-1}):
        return "If this is a triangle of a matrix, name its nodes across and down."
    if len(set(widths)) > 2 and len({row[0] for row in rows}) == len(rows):
        return "If this is an adjacency list, which is not read, give each edge its own row."
    return ""
