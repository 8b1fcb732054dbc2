"""Rows of cells as an `EdgeTable`, for delimited text and spreadsheets alike."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache
from itertools import islice
from operator import itemgetter

import numpy as np

from ...errors import GraphError, ParseError, quote
from ...graph import count_of
from ...messages import mention
from ..edges.column import Column, Mask, TextCells
from ..edges.fields import SAMPLES, Field, columns_named, sample
from ..edges.table import EdgeRows, EdgeTable, Roles
from ..reading import Reading, errors_at
from .broken_cells import refuse_broken, refuse_counts
from .header import find_layout
from .joined_ends import with_split_ends
from .rows import CsvRows, Row, RowSource, filled_rows, filled_width, first_rows, is_filled

_OPENING_ROWS = 500
"""How many rows the header and the columns' samples are found from."""
_BATCH = 512


class CellTable(EdgeTable):
    """A table of text cells. It is read in one pass, and a column is numbered when asked for."""

    def __init__(self, rows: RowSource, reading: Reading) -> None:
        self._rows, self._reading = with_split_ends(rows), reading
        self._lines: list[int] = []
        self._further_lines = (line for line, _ in self._numbered_body())
        if not (opening := first_rows(self._rows, _OPENING_ROWS)):
            raise GraphError("The file has no rows. Give a row for each edge.")
        self._layout = layout = find_layout(opening, reading)
        if layout.width < 2:
            raise GraphError(
                f"The table has one column, which starts with {quote(opening[0][0])}, but an edge "
                "needs two ends. If this is delimited text, set "
                + (mention("delimiter") + "; if not, set " + mention("format") + ".")
            )
        if layout.titles:
            reading.guess(f"Skipped {count_of(layout.titles, 'row')} above the header.")
        if not (body := opening[layout.start :]):
            raise GraphError("The table has a header and no edges. Add a row for each edge.")
        self._refuse_misfits(body)
        self._column_at = cache(self._read_cells())
        fields = self._fields(body, is_whole=len(opening) < _OPENING_ROWS)
        super().__init__(fields, self._read_columns, self._line_of, "text")

    def edge_rows(self, roles: Roles) -> EdgeRows:
        """The rows, without those that repeat the header, as they do where files were joined."""
        edges = super().edge_rows(roles)
        repeats = self._repeats_of_header(roles.fields)
        if count := int(repeats.sum()):
            self._reading.warn(f"Skipped {count_of(count, 'repeat')} of the header.")
            edges = edges.take(np.flatnonzero(~repeats)).compact()
        is_bare_pairs = len(self.fields) == 2 and not (roles.source.name or roles.is_presence)
        if is_bare_pairs and self._reading.options.header is None:
            refuse_counts(edges.sources, edges.targets)
        return edges

    def lines(self) -> list[int]:
        """The line on which each row starts."""
        self._lines += self._further_lines
        return self._lines

    def refuse_broken_cells(self, edges: EdgeRows) -> None:
        """Raise for a spreadsheet's error, a rounded id or a stray quote."""
        for column, is_end in ((edges.sources, True), (edges.targets, True), (edges.labels, False)):
            if column:
                refuse_broken(column, edges.locate, len(self.fields), self._reading, is_end=is_end)

    def _fields(self, body: Sequence[Row], is_whole: bool) -> list[Field]:
        header, width = self._layout.header, self._layout.width
        names = header or [""] * width
        samples = [sample(map(itemgetter(index), body)) for index in range(width)]
        for index, name in enumerate(names):
            # A column that starts empty, or is sorted, has more values further down.
            if not is_whole and len(samples[index]) < SAMPLES:
                samples[index] = sample(self._column_at(index).values[: 2 * SAMPLES])
            if len(samples[index]) > 1 and name in samples[index][1:]:  # A repeat of the header.
                samples[index].remove(name)
        # Columns that pandas numbered from 0 have no names, and count from 1 like any others.
        numbered = list(filter(None, names)) == list(map(str, range(sum(map(bool, names)))))
        fields = columns_named([""] * width if numbered else names, samples)
        if header and not names[0] and all(map(str.isdigit, samples[0])):
            fields[0] = Field("", [], 1)  # The row numbers of pandas and R.
        return fields

    def _read_cells(self) -> Callable[[int], Column]:
        """Pass over the rows, and return what gives the column at an index."""
        width, limit = self._layout.width, self._reading.limits.max_edges
        rows = self._rows
        if isinstance(rows, CsvRows) and (cells := rows.scanned(self._line_of(0), width, limit)):
            return cells.column
        builders = [TextCells() for _ in range(width)]
        for batch in self._batches():
            for builder, texts in zip(builders, zip(*batch, strict=False), strict=False):
                builder.add(texts, len(batch))
        return lambda index: builders[index].column().trimmed()

    def _read_columns(self, fields: Sequence[Field]) -> list[Column]:
        return [self._column_at((field.number or 0) - 1) for field in fields]

    def _line_of(self, row: int) -> int:
        self._lines += islice(self._further_lines, max(0, row + 1 - len(self._lines)))
        return self._lines[row]

    def _numbered_body(self) -> Iterator[tuple[int, Row]]:
        yield from islice(filled_rows(self._rows), self._layout.start, None)

    def _batches(self) -> Iterator[list[Row]]:
        """The rows below the header that are not blank, a few at a time."""
        rows, count = iter(self._rows), 0
        first_rows(rows, self._layout.start)  # Passes over the titles and the header.
        while batch := list(islice(rows, _BATCH)):
            is_even = set(map(len, batch)) == {self._layout.width}
            if not (is_even and all(map(str.strip, map(itemgetter(0), batch)))):
                batch = list(filter(is_filled, batch))
                self._refuse_misfits(batch)
            self._reading.check_edge_count(count := count + len(batch))
            yield batch

    def _repeats_of_header(self, fields: Sequence[Field]) -> Mask:
        columns = self.load(fields)
        repeats = np.ones(len(columns[0].codes), bool)
        for field, column in zip(fields, columns, strict=True):
            forms = {field.name, field.name.lower(), field.name.upper(), field.name.title()} - {""}
            if forms.isdisjoint(column.values):
                return np.zeros_like(repeats)
            repeats &= column.mask(forms.__contains__)
        return repeats

    def _refuse_misfits(self, rows: Iterable[Row]) -> None:
        """If one of these rows has too few or too many cells, list the table's rows that do."""
        if any(map(self._misfit, rows)):
            causes = ((line, self._misfit(row)) for line, row in self._numbered_body())
            raise errors_at(((line, cause) for line, cause in causes if cause), ParseError)

    def _misfit(self, row: Row) -> str | None:
        """What is wrong with the row's number of cells, if anything."""
        width = self._layout.width
        if len(row) < width:
            count, advice = len(row), "Complete the row, or remove it."
        elif is_filled(row[width:]):
            count = filled_width(list(map(str.strip, row)))
            advice = (
                "Remove the extra cells, or put quotes around a value that holds the delimiter."
            )
        else:
            return None
        return (
            f"the row that starts with {quote(row[0])} has {count_of(count, 'cell')}, and the "
            f"table has {width} columns. {advice}"
        )
