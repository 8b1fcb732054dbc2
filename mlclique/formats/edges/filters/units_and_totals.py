"""Skips the rows that people add to a table for its reader: a row of units, and totals."""

import re
from typing import Any

import numpy as np

from ....errors import quote
from ....graph import count_of
from ....names import key_of
from ...reading import Reading, in_words
from ..cells.missing import is_blank, is_missing
from ..column import Column, Mask
from ..fields import listed
from ..roles.vocabulary import MAX_COLUMNS, are_numbers
from ..table import EdgeRows, EdgeTable

_WORD = (
    r"(grand |sub[- ]?)?totals?|sum|average|(gesamt|zwischen)?summe|gesamt(ergebnis)?|ergebnis"
    r"|(sous-)?total( général| general| geral)?|totale|totaal|somme|suma|razem"
    r"|итого|всего|合计|合計"
)
TOTAL = re.compile(rf"(?i)({_WORD}) ?:?")
_WITH_TOTAL = re.compile(rf"(?i)({_WORD})\b.*|.*\b({_WORD}) ?:?")
"""Also a subtotal, such as `Norda Total`, and a caption, such as `Total per month`."""
_BRACKETED = re.compile(r"\(.*\)|\[.*\]")
_MAX_CAPTION_LENGTH = 80
_MIN_ROWS = 3


def without_units_and_totals(
    edges: EdgeRows, table: EdgeTable, reading: Reading, *, finds_totals: bool
) -> EdgeRows:
    """The edges without a first row of units and any rows of totals. Only tables have those."""
    if table.ends or len(edges.rows) < 2:
        return edges
    skipped = np.zeros(len(edges.rows), bool)
    if _has_columns(table) and not reading.options.header_rows and (units := _units(edges, table)):
        skipped[0] = True
        place = in_words(edges.locate(0))
        reading.guess(f"Skipped {place}, which gives units or remarks: {listed(units, 4)}.")
    if finds_totals and (totals := _totals(edges, table, reading)):
        skipped[list(totals)] = True
        row, caption = min(totals.items())
        reading.guess(
            f"Skipped {count_of(len(totals), 'row')} of totals, such as "
            f"{quote(caption)} ({in_words(edges.locate(row))})."
        )
    return edges.take(np.flatnonzero(~skipped)).compact() if skipped.any() else edges


def _has_columns(table: EdgeTable) -> bool:
    """Whether the rows are those of a sheet or a frame, and not objects with named attributes.

    An object without the ends may only have misspelt their keys, so it must not be skipped.
    """
    return table.fields[0].number is not None


def _roles(edges: EdgeRows) -> list[Column]:
    """The columns of the ends and of any label."""
    return [edges.sources, edges.targets, *filter(None, [edges.labels])]


def _texts_of_row(row: int, edges: EdgeRows, table: EdgeTable) -> list[str]:
    """The row's cells that are not blank, in all columns."""
    cells = (column[edges.rows[row]] for column in table.load(table.fields[:MAX_COLUMNS]))
    return [key_of(cell) for cell in cells if not is_blank(cell)]


def _units(edges: EdgeRows, table: EdgeTable) -> list[str]:
    """The cells of the first row, if it names no end and no label, and holds no number."""
    if not all(is_missing(c[0]) or _is_bracketed(c[0]) for c in _roles(edges)):
        return []
    if not is_missing(edges.sources[0]) and edges.sources.mask(_is_bracketed).sum() > 1:
        return []  # Brackets are how this table writes its nodes.
    texts = _texts_of_row(0, edges, table)
    return [] if any(are_numbers([text]) for text in texts) else texts


def _is_bracketed(value: Any) -> bool:
    return isinstance(value, str) and bool(_BRACKETED.fullmatch(value))


def _totals(edges: EdgeRows, table: EdgeTable, reading: Reading) -> dict[int, str]:
    """The rows of totals, each with its caption."""
    totals: dict[int, str] = {}
    no_source, no_target = edges.sources.missing, edges.targets.missing
    for column, other_is_missing in ((edges.sources, no_target), (edges.targets, no_source)):
        if other_is_missing.any():
            rows = np.flatnonzero(other_is_missing & column.mask(_is_caption))
            # A name that also stands in whole rows is a node's, such as `Total Refinery`.
            nodes = _names_in(~(no_source | no_target), edges) if len(rows) else set()
            totals |= {row: column[row] for row in rows.tolist() if column[row] not in nodes}
    if not _has_columns(table):
        return totals
    if (endless := no_source & no_target).any():
        for column in table.load(table.fields[:MAX_COLUMNS]):
            cells = column.take(edges.rows)
            rows = np.flatnonzero(endless & cells.mask(_is_caption))
            totals |= {row: cells[row] for row in rows.tolist()}
    last = len(edges.rows) - 1
    is_open = last not in totals and not reading.options.last_row
    if is_open and (caption := _caption_of_last_row(edges, table)):
        totals[last] = caption
    return totals


def _is_caption(value: Any) -> bool:
    is_short_text = isinstance(value, str) and len(value) <= _MAX_CAPTION_LENGTH
    return is_short_text and bool(_WITH_TOTAL.fullmatch(value.strip()))


def _names_in(rows: Mask, edges: EdgeRows) -> set[Any]:
    ends = (edges.sources, edges.targets)
    return {end.values[code] for end in ends for code in np.unique(end.codes[rows]).tolist()}


def _caption_of_last_row(edges: EdgeRows, table: EdgeTable) -> str | None:
    """The first cell of a last row such as `Total,3,,2700`, or of one with nothing but sums."""
    if len(edges.rows) < _MIN_ROWS:
        return None
    cells = [column[-1] for column in _roles(edges)]
    if all(map(is_blank, cells)):
        texts = _texts_of_row(-1, edges, table)
        return texts[0] if texts and are_numbers(texts) else None
    words = [str(cell) for cell in cells if not (is_missing(cell) or are_numbers([str(cell)]))]
    is_total = bool(words) and all(map(TOTAL.fullmatch, words)) and cells[0] in words
    return words[0] if is_total and _last_source_is_unique(edges) else None


def _last_source_is_unique(edges: EdgeRows) -> bool:
    """Whether the last row's source is an end of no other row."""
    name = edges.sources[-1]
    rows = edges.sources.mask(lambda end: end == name) | edges.targets.mask(lambda end: end == name)
    return int(rows.sum()) == 1
