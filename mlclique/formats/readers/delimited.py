"""Delimited text in any dialect: CSV, TSV, lined-up columns, and the tables that R writes."""

import re

from ..edges.cut_off import last_cell_of
from ..edges.table import EdgeTable
from ..reading import Reading
from ..tables.comments import without_comments
from ..tables.delimiter import detect_delimiter, given_delimiter, is_aligned
from ..tables.rows import ALIGNED, CsvRows, filled_width, opening_rows, show
from ..tables.table import CellTable
from .networkx_edgelist import edgelist_delimiter, read_edgelist

_SEP_LINE = re.compile(r'"?sep=([^\n"])"?[,;\t ]*(?=\n)', re.IGNORECASE)


def read_delimited(text: str, reading: Reading) -> EdgeTable:
    """Find the delimiter, blank out the comments, and read the rows."""
    options, delimiter, first_line = reading.options, given_delimiter(reading), 1
    if declared := _SEP_LINE.match(text):  # A spreadsheet does not show this line as a row.
        delimiter, text, first_line = delimiter or declared[1], text[declared.end() + 1 :], 2
    if (before_attributes := edgelist_delimiter(text)) and delimiter in (None, before_attributes):
        reading.read_as["delimiter"] = before_attributes
        return read_edgelist(text, before_attributes, reading)
    titles, last = min(options.header_rows or [1]) - 1, options.last_row
    own_lines = "\n".join(text[: 2**20].split("\n")[titles:last]) if titles or last else text
    detected = delimiter or detect_delimiter(own_lines, reading)
    if not delimiter and detected == " " and is_aligned(own_lines, reading):
        reading.guess("Took two or more spaces as the delimiter, and one as part of a name.")
        detected = ALIGNED
    delimiter = reading.read_as["delimiter"] = detected
    # A row that is given as the header is no comment, and neither are those above it.
    head = (
        CsvRows(text, delimiter).place_of(max(options.header_rows) + 1) - 1
        if options.header_rows
        else 0
    )
    *above, below = text.split("\n", head)
    plain = "\n".join(
        [*above, without_comments(below, " " if detected == ALIGNED else delimiter, reading)]
    )
    corner = f'""{delimiter}' if _lacks_corner(plain, delimiter) else ""
    if reading.grid:
        show(CsvRows(corner + text[: 2**20], delimiter), reading)
    table = CellTable(CsvRows(corner + plain, delimiter, first_line, last), reading)
    table.last_cell = last_cell_of(plain, delimiter)
    return table


def _lacks_corner(text: str, delimiter: str) -> bool:
    """Whether R wrote it: with row numbers, and no cell for them in the header."""
    header, *body = opening_rows(text, delimiter) or [[]]
    if len(body) < 2 or len(header) < 2 or {filled_width(row) for row in body} != {len(header) + 1}:
        return False
    numbers = [row[0] for row in body]
    if re.match(r'".*\n"\d+"', text):
        return len(set(numbers)) == len(body) and all(map(str.isdigit, numbers))
    counted = numbers == [str(row) for row in range(1, len(body) + 1)]
    named = not any(map(str.isdigit, header)) and not text[0].isspace()
    return counted and named and len(header) > 2 and delimiter in ("\t", " ")
