"""Tables in which a marked cell is a link: with a column for each label, or for each node."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ....errors import GraphError, quote
from ....graph import count_of
from ....messages import mention
from ...reading import Reading, errors_at, in_words, too_large
from ..cells.marks import truth_of
from ..cells.missing import UNCALCULATED, UNCALCULATED_CAUSE
from ..cells.numbers import Floats, is_amount, without_unit
from ..column import Column, Rows, cell_in_words
from ..fields import Field, shown
from ..filters.dropping import NO_PRICE
from ..filters.units_and_totals import TOTAL
from ..prices import PriceColumn
from ..table import EdgeRows, EdgeTable


def link_by_cells(
    edges: EdgeRows, fields: Sequence[Field], table: EdgeTable, reading: Reading
) -> tuple[EdgeRows, Floats | None]:
    """An edge for each marked cell, and any `cell_prices`. Its column is its label or target."""
    # A document may leave most cells out. As text, each would take at least a byte.
    if len(fields) * len(edges.rows) > reading.limits.max_body_bytes:
        raise too_large(reading.limits.max_body_bytes)
    columns = table.load(fields)
    marked: list[Rows] = []
    zeros: list[int] = []
    count = 0
    for field in fields:
        marked.append(_marked_rows(field, edges, zeros, table, reading))
        reading.check_edge_count(count := count + len(marked[-1]))
    if zeros:
        place = in_words(edges.locate(min(zeros)))
        reading.guess(f"Took 0 as no link in {count_of(len(zeros), 'cell')}, from {place} on.")
    rows = np.concatenate(marked)
    order = np.argsort(rows, kind="stable")
    codes = np.repeat(np.arange(len(fields), dtype=np.int32), list(map(len, marked)))[order]
    links = replace(edges.take(rows[order]), keeps_unused_labels=True)
    if table.is_matrix:
        links = replace(links, targets=Column(_nodes_across(fields, edges, reading), codes))
    else:
        links = replace(links, labels=Column(_labels_of(fields, reading), codes))
        if unmarked := len(edges.rows) - np.count_nonzero(np.bincount(rows)):
            reading.warn(f"Made no edge of {count_of(int(unmarked), 'row')} without a mark.")
    if not reading.options.cell_prices:
        return links, None
    prices = PriceColumn(fields, columns, table.stored_numbers, reading)
    cells = codes.astype(np.intp) * prices.height + links.rows
    if reading.options.skip_incomplete and not (priced := prices.are_numbers(cells)).all():
        reading.warn(f"Dropped {count_of(int((~priced).sum()), 'cell')} whose price is no number.")
        links, cells = links.take(np.flatnonzero(priced)), cells[priced]
    return links, prices.of_rows(cells, links.locate, NO_PRICE)


def _marked_rows(
    field: Field, edges: EdgeRows, zeros: list[int], table: EdgeTable, reading: Reading
) -> Rows:
    """The rows with a link in this column. Those with a price of 0 are added to `zeros`."""
    cells = table.cells_of(field, edges).with_flags_as_text()
    bare = without_unit(cells.values)[0]
    truths = Column(list(map(truth_of, bare)), cells.codes)
    counts = edges.sources.mask(field.name.__ne__) if table.is_matrix else True  # No diagonal.
    if reading.options.cell_prices:
        is_zero = [
            t is False and is_amount(str(v)) for t, v in zip(truths.values, bare, strict=True)
        ]
        zeros += np.flatnonzero(np.array(is_zero, bool)[cells.codes] & counts).tolist()
    elif len(unclear := np.flatnonzero(truths.mask(lambda truth: truth is None) & counts)):
        raise errors_at(
            (edges.locate(row), _cause(field, cells[row], table)) for row in unclear.tolist()
        )
    return np.flatnonzero(truths.mask(lambda truth: truth is not False) & counts)


def _labels_of(fields: Sequence[Field], reading: Reading) -> list[str]:
    """Each column's name, without the cells that all of them share."""
    shared = set(fields[0].cells).intersection(*(f.cells for f in fields)) if fields[1:] else set()
    pieces = ([cell for cell in field.cells if cell not in shared] for field in fields)
    names = [" ".join(p) or f.name or str(f.option) for p, f in zip(pieces, fields, strict=True)]
    uses = Counter(names)
    if len(uses) < len(names):
        reading.guess(
            f"Took each column called {quote(uses.most_common(1)[0][0])} as a label of its own. If "
            "a row above names them, set " + mention("header_rows") + "."
        )
    return [n if uses[n] == 1 else f"{n} ({f.number})" for n, f in zip(names, fields, strict=True)]


def _nodes_across(fields: Sequence[Field], edges: EdgeRows, reading: Reading) -> list[str]:
    if unclear := [field for field in fields if field.repeated or not field.name]:
        raise GraphError(f"Column {unclear[0].number} of the matrix has no name of its own.")
    names = [field.name for field in fields]
    if total := next(filter(TOTAL.fullmatch, [*names, *edges.sources.values]), None):
        reading.guess(f"Took {quote(total)} as a node of the matrix. If it sums up, remove it.")
    down = [edges.sources[row] for row in range(len(edges.rows))]
    is_aligned = 2 * sum(map(str.__eq__, names, down)) > len(names)
    if is_aligned and len(down) >= len(names) and (stray := set(names) - set(down)):
        reading.guess(f"Took {quote(min(stray))} as a node, though it names no row of the matrix.")
    return names


def _cause(field: Field, cell: object, table: EdgeTable) -> str:
    if cell == UNCALCULATED:
        return UNCALCULATED_CAUSE
    column = f"column {shown(field.option)}" + (" of the matrix" if table.is_matrix else "")
    return (
        f"the {column} has {cell_in_words(cell)}, which is neither a yes nor a no. "
        "Write x, yes or a number for a link, and no, 0 or nothing for none."
    )
