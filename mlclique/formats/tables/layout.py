"""Where a table's header, columns and rows are, by the options or else as they are found."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import dropwhile, islice, takewhile, zip_longest
from statistics import mode

from ...errors import GraphError, OptionError
from ...graph import count_of
from ...messages import mention
from ..reading import Reading
from .header import count_titles, find_header
from .matrix import CORNER, is_bare_matrix, may_be_a_matrix, names_nodes_twice
from .rows import Row, RowSource, filled_rows, filled_width

OPENING_ROWS = 500
"""How many rows the header and the columns' samples are found from."""
_RULE = re.compile(r"[-=+:| ]{2,}")


@dataclass(frozen=True)
class Layout:
    """Where a table's header and its rows are."""

    header: dict[int, Row]
    """The header's rows, by number."""
    headings: list[tuple[str, ...]]
    """For each column, its cells in those rows that are not blank."""
    body: dict[int, Row]
    """The first rows below them that are not blank, trimmed."""
    is_matrix: bool


def find_layout(source: RowSource, reading: Reading) -> Layout:
    """Find the header's rows, unless `header_rows` gives them, and the columns."""
    options, given = reading.options, sorted(set(reading.options.header_rows or ()))
    trimmed = ((n, list(map(str.strip, row))) for n, row in filled_rows(source, options.last_row))
    wanted = ((n, row) for n, row in trimmed if not given or n in given or n > given[-1])
    opening: dict[int, Row] = dict(islice(wanted, OPENING_ROWS + len(given)))
    if empty := [number for number in given if number not in opening]:
        raise OptionError.about("header_rows", f"has the row {empty[0]}, which is empty.")
    if not opening:
        raise GraphError("The file has no rows. Give a row for each edge.")
    numbers, rows = list(opening), list(opening.values())
    index = _header_of_matrix(rows, len(given), reading)
    if is_matrix := index is not None:
        reading.read_as["matrix"] = True
    elif not given and options.header is not False:
        titles = count_titles(rows, reading)
        index = find_header(rows[titles:], reading)
        index = None if index is None else titles + index
    if not given and index is not None:
        given = [numbers[index]]
        if index:
            advice = "If the header is elsewhere, set " + mention("header_rows") + "."
            reading.guess(f"Skipped {count_of(index, 'row')} above the header. " + advice)
    reading.read_as["header"] = bool(given)
    header = {number: opening[number] for number in given}
    body = {number: row for number, row in opening.items() if not given or number > given[-1]}
    if header and body and _RULE.fullmatch("".join(body[min(body)])):
        del body[min(body)]
    headings = _headings(header, list(body.values()), is_matrix, source)
    headings += [()] * (max(reading.numbered_roles(), default=0) - len(headings))
    return Layout(header, headings, body, is_matrix)


def _header_of_matrix(rows: Sequence[Row], header_rows: int, reading: Reading) -> int | None:
    """The index of the row with the nodes' names, if the table is a matrix."""
    if not (reading.options.matrix or may_be_a_matrix(reading)):
        return None
    untitled = list(dropwhile(lambda row: filled_width(row) < 2, rows))
    is_whole, width = len(rows) < OPENING_ROWS, max(map(filled_width, rows))
    titles = sum(1 for _ in takewhile(lambda row: filled_width(row) < width - 1, rows))
    for index in [header_rows - 1] if header_rows else sorted({len(rows) - len(untitled), titles}):
        if index < len(rows) and names_nodes_twice(rows[index], rows[index + 1 :], is_whole):
            if not reading.options.matrix:
                reading.doubt(
                    "Took the table as a matrix, in which a number other than 0 is a link. Confirm "
                    "it with " + mention("matrix", True) + "."
                )
            return index
    is_square = len(untitled) == len(rows[-1]) or CORNER < len(untitled) < width
    if is_square and not header_rows and is_bare_matrix(untitled):
        raise GraphError("The table is a matrix without names. Name its nodes across and down.")
    return titles if reading.options.matrix else None


def _headings(
    header: dict[int, Row], body: Sequence[Row], is_matrix: bool, source: RowSource
) -> list[tuple[str, ...]]:
    """Each column's cells in the header. The table has as many columns as this has items."""
    if not header:
        width = mode(map(len, body))
        return [()] * min(width, max(filled_width(row[:width]) for row in body))
    rows = [list(row) for row in header.values()]
    if len(rows[-1]) + 1 == max(map(len, body), default=0) and (is_matrix and rows[-1][0]):
        rows[-1].insert(0, "")
    elif rows[-1][0] in ("#", "%") and all(len(row) < len(rows[-1]) for row in body):
        del rows[-1][0]
    if len(rows) > 1:
        merged = getattr(source, "merged_across", {})
        for number, row in zip(header, rows, strict=True):
            for first, last in merged.get(number, ()):
                row[first : last + 1] = row[first : first + 1] * len(row[first : last + 1])
        # Text has no merged cells. There, a caption reaches over the names that need it.
        for at, name in enumerate(rows[-1]):
            for row in rows[:-1] if at and name and rows[-1].count(name) > 1 else ():
                row += [""] * (at + 1 - len(row))
                row[at] = row[at] or row[at - 1]
    # A column with no name counts only if it is in regular use.
    usual = mode(map(filled_width, body)) if body else 0
    width = max(*map(filled_width, rows), min(usual, max(map(len, rows))))
    columns = islice(zip_longest(*rows, fillvalue=""), width)
    return [tuple(filter(None, dict.fromkeys(cells))) for cells in columns]
