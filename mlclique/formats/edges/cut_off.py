"""Signs that a file of lines was cut off inside its last cell, which no syntax can show."""

from ...errors import ParseError, quote
from ..reading import Reading, error_at
from .column import Column
from .table import EdgeRows

_FEW_LABELS = 100
"""Among more labels than this, one is often the start of another by chance."""


def last_cell_of(text: str, delimiter: str | None = None) -> tuple[int, str] | None:
    """The text's last line and last cell, unless a line end follows them."""
    tail = text[text.rfind("\n") + 1 :]
    cell = tail.rpartition(delimiter or ("\t" if "\t" in tail else " "))[2].lstrip()
    return (text.count("\n") + 1, cell) if cell else None


def check_last_cell(line: int, cell: str, edges: EdgeRows, reading: Reading) -> None:
    """Warn if the last cell stands nowhere else and is the start of another name.

    Refuse the file if that name is one of a few labels, and the cell stops inside its word.
    """
    label = _completion(cell, edges.labels) if edges.labels else None
    if not (whole := label or _completion(cell, edges.sources, edges.targets)):
        return
    sign = f"it ends in {quote(cell)}, which stands nowhere else and is the start of {quote(whole)}"
    mid_word = cell[-1].isalpha() and whole[len(cell)].islower()
    if label and mid_word and edges.labels and len(edges.labels.values) <= _FEW_LABELS:
        advice = "Send all of it or, if it is whole, end it with a line break."
        raise error_at(line, f"the file seems cut off: {sign}. {advice}", ParseError)
    reading.guess(f"The file may be cut off: {sign}.")


def _completion(cell: str, *columns: Column) -> str | None:
    """A longer name that starts with the cell, if the columns hold the cell exactly once."""
    holding = [column for column in columns if cell in column.values]
    if sum(len(column.rows_where(lambda name: name == cell)) for column in holding) != 1:
        return None
    names = (str(name) for column in columns for name in column.values)
    return next((name for name in names if name.startswith(cell) and name != cell), None)
