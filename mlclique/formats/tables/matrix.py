"""Recognises an adjacency matrix, whose rows would otherwise be taken for edges."""

from collections.abc import Iterable, Sequence

from ...names import key_of
from ..edges.cells.marks import truth_of
from ..edges.cells.numbers import number_of, split_unit
from ..reading import Reading
from .rows import Row, filled_width

CORNER = 50
"""How many of a bare matrix's first rows and columns are looked at."""
_MIN_SIZE = 3


def may_be_a_matrix(reading: Reading) -> bool:
    """Whether the options leave open that the table is a matrix."""
    others = ("source", "target", "member", "label_columns")
    return reading.options.matrix is None and not any(map(reading.given, others))


def is_matrix(rows: Iterable[Iterable[object]], reading: Reading) -> bool:
    """Whether a square of a document's or a frame's cells is a matrix, with names or without."""
    header, *body = texts = [["" if cell is None else key_of(cell) for cell in row] for row in rows]
    return may_be_a_matrix(reading) and (names_nodes_twice(header, body) or is_bare_matrix(texts))


def names_nodes_twice(header: Row, body: Sequence[Row], is_whole: bool = True) -> bool:
    """Whether the rows start with the header's names: in their order, or else before marks."""
    if len(body) < _MIN_SIZE:
        return False
    side = next((index for index, cell in enumerate(body[0]) if cell), 0)
    lacks_corner = len(header) + 1 == len(body[0])  # As R writes it.
    across = list(header[: filled_width(header)][side + (not lacks_corner) :])
    down = [row[side] if side < len(row) else "" for row in body]
    if down[-1] not in across and " " in down[-1] and sum(map(bool, body[-1])) == 1:  # A footnote.
        del down[-1]
    if not (all(down) and len(set(down)) == len(down) and set(down) <= set(across)):
        return False
    cells = (cell for row in body[:CORNER] for cell in row[side + 1 :][:CORNER])
    are_marks = all(truth_of(split_unit(cell)[0]) is not None for cell in cells)
    return (len(down) == len(across) or not is_whole) and (down == across[: len(down)] or are_marks)


def is_bare_matrix(rows: Sequence[Row]) -> bool:
    """Whether a square of numbers has one value on its diagonal, and is symmetric or binary."""
    rows = [row[:CORNER] for row in rows[:CORNER]]
    if len(rows) < _MIN_SIZE or any(len(row) != len(rows) for row in rows):
        return False
    numbers = [[number_of(cell or "0") for cell in row] for row in rows]
    values = {number for row in numbers for number in row}
    diagonal = {row[index] for index, row in enumerate(numbers)}
    is_symmetric = numbers == list(map(list, zip(*numbers, strict=True)))
    if None in values or diagonal not in ({0}, {1}):
        return False
    return is_symmetric or values <= {0, 1} or (diagonal == {0} and len(rows) > _MIN_SIZE)
