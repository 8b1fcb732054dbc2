"""Recognises an adjacency matrix, whose rows would otherwise be taken for edges."""

from collections.abc import Sequence

from ...errors import GraphError
from ..reading import Reading
from .cells.numbers import number_of

CORNER = 50
"""How many of a table's first rows and columns are looked at."""
ADVICE = "A matrix is not read: save it with one row for each edge, as source, target, label."
_MIN_SIZE = 3


def is_matrix(rows: Sequence[Sequence[str]], is_square: bool, reading: Reading) -> bool:
    """Whether these opening rows look like a matrix's, and no option says what they are.

    `is_square` says that the table has as many rows as its last row has cells.
    """
    if any(map(reading.given, ("source", "target", "member"))) or len(rows) < _MIN_SIZE:
        return False
    corner = [list(row[: CORNER + 1]) for row in rows[: CORNER + 1]]
    lacks_corner = len(rows[0]) + 1 == len(rows[1])  # As R writes it.
    across = corner[0][:CORNER] if lacks_corner else corner[0][1:]
    return _are_the_rows_names(across, corner[1:]) or (is_square and _is_bare_matrix(corner))


def refuse_matrix(rows: Sequence[Sequence[str]], is_square: bool, reading: Reading) -> None:
    """Raise if `is_matrix`."""
    if is_matrix(rows, is_square, reading):
        raise GraphError(f"The table is a matrix, with the same nodes across and down. {ADVICE}")


def _are_the_rows_names(across: list[str], rows: list[list[str]]) -> bool:
    """Whether the rows start with these names: in their order, or else before numbers alone."""
    down = [row[0] for row in rows if row]
    if len(down) < _MIN_SIZE or not all(down) or sorted(down) != sorted(across):
        return False
    return down == across or all(_is_amount(cell) for row in rows for cell in row[1:] if cell)


def _is_amount(cell: str) -> bool:
    return number_of(cell) is not None


def _is_bare_matrix(rows: list[list[str]]) -> bool:
    """Whether a square of numbers has one value on its diagonal, and is symmetric or binary."""
    if len(rows) < _MIN_SIZE or any(len(row) != len(rows) for row in rows):
        return False
    numbers = [[number_of(cell or "0") for cell in row] for row in rows]
    values = {number for row in numbers for number in row}
    diagonal = {row[index] for index, row in enumerate(numbers)}
    is_symmetric = numbers == list(map(list, zip(*numbers, strict=True)))
    if None in values or diagonal not in ({0}, {1}):
        return False
    return is_symmetric or values <= {0, 1} or (diagonal == {0} and len(rows) > _MIN_SIZE)
