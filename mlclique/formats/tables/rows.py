"""Rows of cells: what a table must offer, and the rows of delimited text (RFC 4180)."""

import _csv
import csv
import io
import re
from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import chain, islice
from typing import Protocol

from ...errors import ParseError
from ..decode.text import BLOCK, blocks_of, line_at
from ..reading import error_at
from .quotes import replace_outside_quotes
from .scan import ScannedCells, scan

Row = Sequence[str]
ALIGNED = "  "
"""The delimiter of columns that are lined up: two or more spaces."""
_CELLS_PER_LINE = 16_384  # As many as a spreadsheet has.


class RowSource(Protocol):
    """Rows that can be read more than once."""

    def __iter__(self) -> Iterator[Row]: ...

    def numbered(self) -> Iterator[tuple[int, Row]]:
        """The same rows, each with the line on which it starts."""


def first_rows(rows: Iterable[Row], count: int) -> list[Row]:
    """The first rows that are not blank, trimmed."""
    return [list(map(str.strip, row)) for row in islice(filter(is_filled, rows), count)]


def filled_rows(rows: RowSource) -> Iterator[tuple[int, Row]]:
    """The rows that are not blank, each with the line on which it starts."""
    return ((line, row) for line, row in rows.numbered() if is_filled(row))


def is_filled(row: Row) -> bool:
    """Whether any cell is not blank."""
    return bool("".join(row).strip())


def filled_width(row: Row) -> int:
    """The number of cells without the empty ones at the end."""
    width = len(row)
    while width and not row[width - 1]:
        width -= 1
    return width


class CsvRows:
    """The rows of delimited text, with any delimiter."""

    def __init__(self, text: str, delimiter: str) -> None:
        if delimiter == " ":
            text = replace_outside_quotes("\t", " ", text, delimiter)
        elif len(delimiter) > 1:  # The `csv` module takes a single character.
            gap = r"(?<=\S)[ \t]{2,}+" if delimiter == ALIGNED else re.escape(delimiter)
            text, delimiter = replace_outside_quotes(gap, "\x1f", text, delimiter), "\x1f"
        if delimiter != " " and '" ' in text:
            text = _with_loose_quotes_mended(text, delimiter)
        self._text, self._delimiter = text, delimiter

    def __iter__(self) -> Iterator[Row]:
        try:
            yield from self._reader()
        except csv.Error:
            deque(self.numbered(), 0)  # Slower, but it raises our error, with the line.
            raise

    def _reader(self) -> "_csv.Reader":
        lines = chain.from_iterable(map(io.StringIO, self._blocks()))
        return csv.reader(lines, delimiter=self._delimiter, skipinitialspace=True, strict=True)

    def numbered(self) -> Iterator[tuple[int, Row]]:
        """The rows, each with the line on which it starts."""
        line, reader = 1, self._reader()
        try:
            for row in reader:
                yield line, row
                line = reader.line_num + 1
        except csv.Error as error:
            cause = (
                "a cell is far too long, or its opening quote is never closed. Correct the cell."
                if "limit" in str(error)
                else "a quote is not closed where its cell ends, or the file is cut off. Close "
                'it, and write a quote inside a cell as "".'
            )
            raise error_at(line, cause, ParseError) from None

    def scanned(self, line: int, width: int, max_rows: int) -> ScannedCells | None:
        """The cells of the rows from this line on, if they can be found the quick way."""
        return scan(self._text.split("\n", line - 1)[-1], self._delimiter, width, max_rows)

    def _blocks(self) -> Iterator[str]:
        start = 0
        for block in blocks_of(self._text):
            if block.count(self._delimiter, BLOCK) > _CELLS_PER_LINE:
                cause = f"the row has over {_CELLS_PER_LINE:,} cells. Give each edge its own line."
                raise error_at(line_at(self._text, start + BLOCK), cause, ParseError)
            start += len(block)
            yield block


def _with_loose_quotes_mended(text: str, delimiter: str) -> str:
    """Drop spaces after a closing quote, and take `"Big" Al` as the cell that it looks like."""
    mark = re.escape(delimiter)
    text = replace_outside_quotes(rf'" ++(?=[\n{mark}]|\Z)', '"', text, delimiter)
    loose = rf'"(?<![^\n{mark}]")[^"\n{mark}]++" [^"\n{mark}]++(?![^\n{mark}])'
    return re.sub(loose, lambda cell: '"' + cell[0].replace('"', '""') + '"', text)


def opening_rows(text: str, delimiter: str, count: int = 100) -> list[Row]:
    """The first rows of a text that are not blank, as far as they can be read."""
    rows: list[Row] = []
    with suppress(ParseError):
        reader = iter(CsvRows(text[:BLOCK], delimiter))
        while len(rows) < count and (row := first_rows(reader, 1)):
            rows += row
    return rows
