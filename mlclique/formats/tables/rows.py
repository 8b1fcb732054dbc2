"""Rows of cells: what a table must offer, and the rows of delimited text (RFC 4180)."""

import _csv
import csv
import io
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import chain, islice, takewhile
from typing import Protocol

from ...errors import ParseError
from ..decode.text import BLOCK, blocks_of, line_at
from ..edges.factorize import Packed, pack_texts
from ..reading import Place, Reading, error_at
from .quotes import replace_outside_quotes

Row = Sequence[str]
ALIGNED = "  "
"""The delimiter of columns that are lined up: two or more spaces."""
SHOWN_ROWS = 51
"""How many rows a preview is given: one more than it shows."""
_BATCH = 512
_CELLS_PER_LINE = 16_384  # As many as a spreadsheet has.


class RowSource(Protocol):
    """Rows that can be read more than once."""

    def numbered(self) -> Iterator[tuple[int, Row]]:
        """The rows, each with its number as a spreadsheet shows it."""

    def place_of(self, number: int) -> Place:
        """Where the row with this number starts in the file."""


class ListedRows:
    """Rows that are all in memory, by their numbers."""

    def __init__(self, rows: dict[int, Row], place_of: Callable[[int], Place] = int) -> None:
        self.numbered, self.place_of = lambda: iter(rows.items()), place_of


def first_rows(rows: Iterable[Row], count: int) -> list[Row]:
    """The first rows that are not blank, trimmed."""
    return [list(map(str.strip, row)) for row in islice(filter(is_filled, rows), count)]


def filled_rows(rows: RowSource, last: int | None = None) -> Iterator[tuple[int, Row]]:
    """The rows that are not blank, down to the last, each with its number."""
    numbered = takewhile(lambda row: row[0] <= last, rows.numbered()) if last else rows.numbered()
    return ((number, row) for number, row in numbered if is_filled(row))


def show(rows: RowSource, reading: Reading) -> None:
    """Give a preview the first rows, as far as they can be read, unless it has them."""
    if reading.grid and not reading.grid.rows:
        with suppress(ParseError):
            for number, row in islice(filled_rows(rows), SHOWN_ROWS):
                reading.grid.rows[number] = list(map(str.strip, row))


def in_batches(rows: Iterator[Row]) -> Iterator[list[Row]]:
    """The rows, a few at a time."""
    return iter(lambda: list(islice(rows, _BATCH)), [])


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

    def __init__(
        self, text: str, delimiter: str, first_line: int = 1, last: int | None = None
    ) -> None:
        """The text starts on `first_line` of its file. No row below `last` is parsed."""
        if delimiter == " ":
            text = replace_outside_quotes("\t", " ", text, delimiter)
        elif len(delimiter) > 1:  # The `csv` module takes a single character.
            gap = r"(?<=\S)[ \t]{2,}+" if delimiter == ALIGNED else re.escape(delimiter)
            text, delimiter = replace_outside_quotes(gap, "\x1f", text, delimiter), "\x1f"
        if delimiter != " " and '" ' in text:
            text = _with_loose_quotes_mended(text, delimiter)
        self._text, self._delimiter, self._first_line, self._last = (
            text,
            delimiter,
            first_line,
            last,
        )
        self._lines = [0]
        self._further_lines = self._ends_of_rows()

    def __iter__(self) -> Iterator[Row]:
        return self._rows(0, self._last)

    def batches(self, first: int, width: int) -> Iterator[list[Row] | Packed]:
        """The rows from this one on, a few at a time. The cells of plain ones come packed."""
        start, mark = 0, self._delimiter
        for _ in range(self.place_of(first) - self._first_line):
            start = self._text.index("\n", start) + 1
        # A row that starts with nothing may be blank, and a run of spaces is one delimiter.
        gap = re.compile(r"\s\s" if mark == " " else rf"\n[\s{re.escape(mark)}]")
        marks = (mark * (width - 1) + "\n").encode()
        others, as_zeros = (
            bytes(set(range(256)) - {*marks, *mark.encode()}),
            bytes.maketrans(marks, bytes(len(marks))),
        )
        for block in self._blocks(start) if mark.isascii() and not self._last else ():
            data, count = block.encode(), block.count("\n")
            is_even = block.endswith("\n") and data.translate(None, others) == marks * count
            if '"' in block or not is_even or gap.search("\n" + block):
                break
            if (cells := pack_texts(data.translate(as_zeros), count * width)) is None:
                break
            start += len(block)
            yield cells
        yield from in_batches(self._rows(start, self._last and self._last - first + 1))

    def _rows(self, start: int, count: int | None) -> Iterator[Row]:
        try:
            yield from islice(self._reader(start), count)
        except csv.Error as error:
            cause = (
                "a cell is far too long, or its opening quote is never closed. Correct the cell."
                if "limit" in str(error)
                else "a quote is not closed where its cell ends, or the file is cut off. Close "
                'it, and write a quote inside a cell as "".'
            )
            raise error_at(self.place_of(len(self._text) + 1), cause, ParseError) from None

    def numbered(self) -> Iterator[tuple[int, Row]]:
        return enumerate(self, 1)

    def place_of(self, number: int) -> int:
        """The row's first line, which is further down if a quoted cell has a line break."""
        self._lines += islice(self._further_lines, max(0, number - len(self._lines)))
        return self._first_line + self._lines[min(number, len(self._lines)) - 1]

    def _ends_of_rows(self) -> Iterator[int]:
        with suppress(csv.Error):
            reader = self._reader()
            yield from (reader.line_num for _ in reader)

    def _reader(self, start: int = 0) -> "_csv.Reader":
        lines = chain.from_iterable(map(io.StringIO, self._blocks(start)))
        return csv.reader(lines, delimiter=self._delimiter, skipinitialspace=True, strict=True)

    def _blocks(self, start: int) -> Iterator[str]:
        for block in blocks_of(self._text, start):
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
