"""Delimited text in any dialect: CSV, TSV, lined-up columns, and the tables that R writes."""

import re

from ..edges.cut_off import last_cell_of
from ..edges.table import EdgeTable
from ..reading import Reading
from ..tables.comments import without_comments
from ..tables.delimiter import detect_delimiter, given_delimiter, is_aligned
from ..tables.rows import ALIGNED, CsvRows, filled_width, opening_rows
from ..tables.table import CellTable
from .networkx_edgelist import edgelist_delimiter, read_edgelist

_SEP_LINE = re.compile(r'"?sep=([^\n"])"?[,;\t ]*(?=\n)', re.IGNORECASE)


def read_delimited(text: str, reading: Reading) -> EdgeTable:
    """Find the delimiter, blank out the comments, and read the rows."""
    delimiter = given_delimiter(reading)
    if declared := _SEP_LINE.match(text):
        delimiter, text = delimiter or declared[1], text[declared.end() :]
    if (before_attributes := edgelist_delimiter(text)) and delimiter in (None, before_attributes):
        reading.read_as["delimiter"] = before_attributes
        return read_edgelist(text, before_attributes, reading)
    detected = delimiter or detect_delimiter(text, reading)
    text = without_comments(text, detected, reading)
    if not delimiter and detected == " " and is_aligned(text):
        reading.guess("Took two or more spaces as the delimiter, and one as part of a name.")
        detected = ALIGNED
    delimiter = reading.read_as["delimiter"] = detected
    if _lacks_corner(text, delimiter):
        text = f'""{delimiter}{text}'
    table = CellTable(CsvRows(text, delimiter), reading)
    table.last_cell = last_cell_of(text, delimiter)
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
