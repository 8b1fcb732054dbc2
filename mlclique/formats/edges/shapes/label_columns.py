"""The option `label_columns`: a table with a column for each label, in which rows are marked."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ....graph import count_of
from ...reading import Reading, errors_at, too_large
from ..cells.marks import truth_of
from ..cells.missing import UNCALCULATED, UNCALCULATED_CAUSE
from ..column import Column, Rows, cell_in_words
from ..fields import Field, shown
from ..table import EdgeRows, EdgeTable


def label_by_columns(
    edges: EdgeRows, fields: Sequence[Field], table: EdgeTable, reading: Reading
) -> EdgeRows:
    """An edge for each mark. Its label is the name of the mark's column."""
    # A document may leave most cells out. As text, each would take at least a byte.
    if len(fields) * len(edges.rows) > reading.limits.max_body_bytes:
        raise too_large(reading.limits.max_body_bytes)
    table.load(fields)
    marked: list[Rows] = []
    count = 0
    for field in fields:
        marked.append(_marked_rows(field, edges, table))
        reading.check_edge_count(count := count + len(marked[-1]))
    rows = np.concatenate(marked)
    if unmarked := len(edges.rows) - np.count_nonzero(np.bincount(rows)):
        reading.warn(f"Made no edge of {count_of(int(unmarked), 'row')} without a mark.")
    codes = np.repeat(np.arange(len(fields), dtype=np.int32), list(map(len, marked)))
    order = np.argsort(rows, kind="stable")
    labels = Column([field.name or str(field.option) for field in fields], codes[order])
    return replace(edges.take(rows[order]), labels=labels, keeps_unused_labels=True)


def _marked_rows(field: Field, edges: EdgeRows, table: EdgeTable) -> Rows:
    cells = table.cells_of(field, edges).with_flags_as_text()
    truths = cells.mapped(truth_of)
    if len(unclear := truths.rows_where(lambda truth: truth is None)):
        raise errors_at((edges.locate(row), _cause(field, cells[row])) for row in unclear)
    return truths.rows_where(bool)


def _cause(field: Field, cell: object) -> str:
    if cell == UNCALCULATED:
        return UNCALCULATED_CAUSE
    return (
        f"the column {shown(field.option)} has {cell_in_words(cell)}, which is neither a yes nor a "
        "no. Write x, yes or a number for a link, and no, 0 or nothing for none."
    )
