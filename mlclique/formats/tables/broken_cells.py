"""Refuses cells that would pass as names, but are damaged or are no edge's."""

import re

from ...errors import ParseError, quote
from ..edges.cells.missing import SPREADSHEET_ERRORS, UNCALCULATED, UNCALCULATED_CAUSE
from ..edges.column import Column
from ..reading import Locator, Reading, error_at
from .header import unclear_header

_MIN_COUNTED_EDGES = 3
_ROUNDED = re.compile(r"\d([.,]\d+)?E\+\d\d")


def refuse_broken(
    column: Column, locate: Locator, width: int, reading: Reading, *, is_end: bool
) -> None:
    """Refuse a spreadsheet's error, a rounded id, or rows that a stray quote made one cell."""
    joined = "\0".join(column.values)
    if "#" not in joined and "\n" not in joined and "E+" not in joined:
        return
    delimiter = str(reading.read_as.get("delimiter", " "))
    column = column.compact()  # The rows that an option dropped need not be sound.
    for code, value in enumerate(column.values):
        if value in SPREADSHEET_ERRORS:
            cause = f"the cell holds the spreadsheet error {value}. Correct its formula."
        elif value == UNCALCULATED:
            cause = UNCALCULATED_CAUSE
        elif is_end and _ROUNDED.fullmatch(value):
            cause = (
                f"a spreadsheet has rewritten an id as {value}, which may have lost digits. "
                "Format the column as text or as whole numbers, and save it again."
            )
        elif "\n" in value and delimiter != " " and value.count(delimiter) >= max(2, width - 1):
            cause = f"a stray quote makes one cell of several rows: {quote(value)}. Remove it."
        else:
            continue
        raise error_at(locate(column.first_rows()[code]), cause, ParseError)


def refuse_counts(sources: Column, targets: Column) -> None:
    """Refuse a list of pairs whose first row may be the numbers of its nodes and edges."""
    first = [sources.values[0], targets.values[0]]
    edge_count = len(sources.codes) - 1
    if edge_count >= _MIN_COUNTED_EDGES and first[1] == str(edge_count) and first[0].isdecimal():
        ids = {column.values[code] for column in (sources, targets) for code in column.codes[1:]}
        numbers = all(id.isdecimal() and len(id) < 10 for id in (*ids, first[0]))
        if numbers and 0 <= int(first[0]) - max(map(int, ids)) <= 1:
            raise unclear_header(first)
