"""The quick way through delimited text: NumPy finds every cell, and no row becomes an object.

It takes text whose rows all have one length, and whose quotes are all as RFC 4180 has them. At
anything else it gives up, and the `csv` module reads the rows, and names any fault.
"""

import numpy as np
from numpy.typing import NDArray

from ..edges.column import Column, Mask, Rows
from ..edges.factorize import PADDING

_BLOCK = 2**18
_MAX_LINES_IN_A_CELL = 1000
_MAX_ROW_BYTES = 2**16 - 1
_QUOTE, _LINE_END = b'"\n'

Bytes = NDArray[np.uint8]
Offsets = NDArray[np.uint16]


class ScannedCells:
    """Where each cell of a text is. A column is cut out when it is asked for."""

    def __init__(self, data: bytes, row_starts: Rows, cell_ends: Offsets) -> None:
        """`cell_ends` has a row for each column, and counts from the start of the text's row."""
        self._data, self._row_starts, self._cell_ends = data, row_starts, cell_ends
        self._columns: dict[int, Column] = {}
        self._drop_blank_rows()

    def column(self, index: int) -> Column:
        """The trimmed cells of one column."""
        if index not in self._columns:
            ends = self._row_starts + self._cell_ends[index]
            starts = (
                self._row_starts + self._cell_ends[index - 1] + 1 if index else self._row_starts
            )
            quoted = np.frombuffer(self._data, np.uint8)[starts] == _QUOTE
            if is_quoted := quoted.any():
                starts, ends = starts + quoted, ends - quoted
            column = Column.of_spans(self._data, starts, ends - starts)
            if is_quoted and '"' in "".join(column.values):
                column = column.mapped(lambda value: value.replace('""', '"'))
            self._columns[index] = column.trimmed()
        return self._columns[index]

    def _drop_blank_rows(self) -> None:
        blank = np.ones(len(self._row_starts), bool)
        for index in range(len(self._cell_ends)):
            if "" not in (column := self.column(index)).values:
                return
            if not (blank := blank & ~column.mask(bool)).any():
                return
        kept = np.flatnonzero(~blank)
        self._columns = {index: each.take(kept).compact() for index, each in self._columns.items()}


def scan(text: str, delimiter: str, width: int, max_rows: int) -> ScannedCells | None:
    """Find the cells of rows with this many columns, or return None if the text is irregular."""
    if not delimiter.isascii():
        return None
    data = b"".join([text.encode(), b"\n", PADDING])
    size = len(data) - len(PADDING)
    row_starts, cell_ends = [], []
    start = count = 0
    while start < size:
        if not (end := _end_of_block(data, start, size)):
            return None
        rows = _rows_of_block(np.frombuffer(data, np.uint8, end - start, start), delimiter, width)
        if rows is None or (count := count + len(rows[0])) > max_rows:
            return None
        row_starts.append(rows[0] + start)
        cell_ends.append(rows[1])
        start = end
    return ScannedCells(data, np.concatenate(row_starts), np.concatenate(cell_ends, axis=1))


def _end_of_block(data: bytes, start: int, size: int) -> int | None:
    """The end of a line, outside quotes, about a block further on."""
    quotes, end = 0, start
    for length in (_BLOCK, *[0] * _MAX_LINES_IN_A_CELL):
        begin, end = end, data.find(b"\n", end + length) + 1 or size
        if end - start > _BLOCK + _MAX_ROW_BYTES:
            return None
        if (quotes := quotes + data.count(b'"', begin, end)) % 2 == 0:
            return end
    return None


def _rows_of_block(block: Bytes, delimiter: str, width: int) -> tuple[Rows, Offsets] | None:
    """The starts of the block's rows and the ends of their cells, or None if it is irregular."""
    is_separator = (block == ord(delimiter)) | (block == _LINE_END)
    if (is_quote := block == _QUOTE).any():
        if not _quotes_enclose_cells(is_quote, is_separator):
            return None
        is_separator &= ~np.logical_xor.accumulate(is_quote)
    ends: Rows = np.flatnonzero(is_separator)
    starts: Rows = np.concatenate([[0], ends[:-1] + 1])
    ends_row = block[ends] == _LINE_END
    if (is_empty_line := ends_row & (block[ends - 1] == _LINE_END)).any():
        starts, ends, ends_row = (each[~is_empty_line] for each in (starts, ends, ends_row))
    if not len(ends):
        return starts, np.empty((width, 0), np.uint16)
    cells = int(ends_row.argmax()) + 1
    is_even = len(ends) == cells * ends_row.sum() and ends_row[cells - 1 :: cells].all()
    if not is_even or cells < width:
        return None
    starts, ends = starts.reshape(-1, cells), ends.reshape(-1, cells)
    if (ends[:, -1] - starts[:, 0]).max() > _MAX_ROW_BYTES:
        return None
    # Separators may trail a row, but no further cells.
    if (ends[:, width:] > starts[:, width:]).any():
        return None
    # A run of spaces is one separator, and not an empty cell.
    if delimiter == " " and (ends[:, :width] == starts[:, :width]).any():
        return None
    return starts[:, 0].copy(), (ends[:, :width] - starts[:, :1]).astype(np.uint16).T


def _quotes_enclose_cells(is_quote: Mask, is_separator: Mask) -> bool:
    """Whether each quote opens a cell, closes one, or is doubled inside one."""
    quotes, may_adjoin = np.flatnonzero(is_quote), is_quote | is_separator
    return bool(may_adjoin[quotes[::2] - 1].all() and may_adjoin[quotes[1::2] + 1].all())
