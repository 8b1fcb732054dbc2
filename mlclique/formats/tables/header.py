"""Tells a table's header from the titles above it and from the edges below it."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import chain
from statistics import mode

from ...errors import AmbiguousGraphError, Candidate
from ...messages import mention
from ..edges.fields import folded, listed
from ..edges.filters.conditions import columns_in_conditions
from ..edges.roles import vocabulary
from ..reading import NO_LABEL, Reading, number_in
from .rows import Row, filled_width

MAX_TITLE_ROWS = 30
# A row is isolated if none of its cells stands in another row. A header is isolated, so it can be
# told from an edge only in a table that is long enough and has hardly any isolated edges.
_MIN_ROWS_TO_JUDGE = 20
_FEW_ISOLATED = 0.02
_MOST_ISOLATED = 0.5
_CELLS_SHOWN = 4
# What pandas, R and spreadsheets call columns that have no names.
_NUMBERED = re.compile(r"(?i)(V|X|_c|col|column|field|var|unnamed:)?[ _]?(\d{1,3})")


def is_plain_header(row: Row, reading: Reading) -> bool:
    """Whether the row has the names that the options ask for, or the usual ones for the ends."""
    has_ends = vocabulary.end_pairs(row, marks=False) or vocabulary.joined_by_cytoscape(row)
    return bool(has_ends) or _has_chosen_names(row, reading)


def _has_chosen_names(row: Row, reading: Reading) -> bool:
    wanted = _names_among(reading.chosen_columns()) - {NO_LABEL}
    is_wide = filled_width(row) > 1 or needs_one_column(reading)
    return bool(wanted) and is_wide and wanted <= set(map(folded, row))


def needs_one_column(reading: Reading) -> bool:
    """Whether one column is enough: of both ends, or of the members that a part links."""
    has_members = reading.given("member") is not None and reading.part is not None
    return has_members or bool(reading.options.ends_separator)


def _names_among(choices: Sequence[str | int]) -> set[str]:
    return {folded(str(choice)) for choice in choices if number_in(choice) is None}


def count_titles(rows: Sequence[Row], reading: Reading) -> int:
    """How many titles stand above a row of words that occur nowhere below it."""

    def is_title(row: Row, header: Row) -> bool:
        if _has_chosen_names(row, reading):
            return False
        # A header may have dates too, so there must be a further sign.
        is_known = vocabulary.end_pairs(header) or any(map(vocabulary.hints_at_a_label, header))
        is_note = vocabulary.heads_dates(row) or row[0].casefold() == "date"
        is_dated = any(map(vocabulary.is_dated, row)) and (is_known or is_note)
        if is_dated or any(cell.endswith(":") for cell in row):
            return True
        has_ends = vocabulary.end_pairs(row) and not vocabulary.heads_dates(row)
        return not has_ends and sum(map(bool, row)) < sum(map(bool, header))

    count = 0
    for index, row in enumerate(rows[:-1][:MAX_TITLE_ROWS]):
        if _recurring_cells(row, rows[index + 1 :]):
            break
        is_words = not any(vocabulary.is_dated(c) or vocabulary.are_numbers([c]) for c in row)
        if index and is_words and all(is_title(above, row) for above in rows[:index]):
            below = set(chain(*_without_repeats(row, rows[index + 1 :]))) - {""}
            count = index if below.isdisjoint(row) else count
    return count


def find_header(rows: Sequence[Row], reading: Reading) -> int | None:
    """The index of the header: a row that names the ends, or else a first row unlike the rest."""
    usual = mode(map(filled_width, rows))
    if (index := _row_naming_the_ends(rows, usual, reading)) is not None:
        if not reading.options.header and _may_be_an_edge(rows[index], rows[index + 1 :], reading):
            raise unclear_header(rows[index])
        return index
    wide = (index for index, row in enumerate(rows) if sum(map(bool, row)) >= min(usual, 2))
    first = next((index for index in wide if len(rows[index]) >= usual), 0)
    if first >= MAX_TITLE_ROWS:
        first = 0
    first = max([first, *_naming_a_label(rows, usual)])
    in_conditions = _names_among(columns_in_conditions(reading))
    if reading.options.header or not in_conditions.isdisjoint(map(folded, rows[first])):
        return first
    if _looks_like_header(rows[first], rows[first + 1 :], reading):
        return first
    return None


def _row_naming_the_ends(rows: Sequence[Row], width: int, reading: Reading) -> int | None:
    """The likeliest row with the names of the ends, unless an edge stands above it."""
    plain = [i for i, row in enumerate(rows[:MAX_TITLE_ROWS]) if is_plain_header(row, reading)]
    if not plain:
        return None
    # A title may mention a column too, but it is seldom as wide as the table.
    cells = mode(map(len, rows))
    plain = [i for i in plain if _has_chosen_names(rows[i], reading)] or plain
    index = min(plain, key=lambda i: (len(rows[i]) < width, len(rows[i]) != cells))
    below = rows[index + 1 :]
    edge_above = any(len(row) >= width and _recurring_cells(row, below) > 1 for row in rows[:index])
    return None if edge_above else index


def _naming_a_label(rows: Sequence[Row], width: int) -> Iterator[int]:
    """The full rows that name a label, above the first row that has a value of the table."""
    for index, row in enumerate(rows[:MAX_TITLE_ROWS]):
        if _recurring_cells(row, rows[index + 1 :]) or index == len(rows) - 1:
            return
        named = any(map(vocabulary.names_a_label, row[: vocabulary.MAX_COLUMNS]))
        if named and filled_width(row) >= width:
            yield index


def _may_be_an_edge(row: Row, body: Sequence[Row], reading: Reading) -> bool:
    """Whether a row that names the ends may be an edge all the same, as `start,end,antonym` is."""
    if any(choice in row for choice in reading.chosen_columns()):
        return False
    ends = {index for pair in vocabulary.end_pairs(row) for index in pair}
    others = [
        "" if index in ends or vocabulary.names_a_label(cell) else cell
        for index, cell in enumerate(row)
    ]
    return len(row) == 3 and _recurring_cells(others, _without_repeats(row, body)) > 0


def _without_repeats(row: Row, body: Sequence[Row]) -> list[Row]:
    folded = "\0".join(row).casefold()
    return [other for other in body if "\0".join(other).casefold() != folded]


def _is_numbered(row: Row, body: Sequence[Row]) -> bool:
    """Whether the row is `V1, V2, V3`, or `0, 1, 2` above a column that has no numbers."""
    found = [_NUMBERED.fullmatch(cell) for cell in row if cell]
    parts = [(match[1], int(match[2])) for match in found if match]
    if len(parts) < max(2, len(found)) or parts[0][1] > 1:
        return False
    if parts != [(parts[0][0], parts[0][1] + step) for step in range(len(parts))]:
        return False
    if parts[0][0]:
        return not {*row} & {cell for other in body for cell in other if cell}
    columns = zip(*(other for other in body if len(other) == len(row)), strict=True)
    return not row[0] or any(
        not any(map(str.isdigit, column)) and any(column) for column in columns
    )


def _recurring_cells(row: Row, body: Sequence[Row]) -> int:
    """How many of the row's cells come again in their own column."""
    others = [other for other in body if other != row]
    return sum(
        any(len(other) > index and other[index] == cell for other in others)
        for index, cell in enumerate(row[: vocabulary.MAX_COLUMNS])
        if cell
    )


def _looks_like_header(row: Row, body: Sequence[Row], reading: Reading) -> bool:
    """Judge a first row whose names we don't know by how it differs from the rows below."""
    if not body:
        return False
    counts = Counter(cell for other in body if other != row for cell in set(other) if cell)
    names_a_label = any(vocabulary.names_a_label(cell) and not counts[cell] for cell in row)
    if names_a_label and vocabulary.end_pairs(row):
        return True
    if _is_numbered(row, body):
        return _taken_as_header(row, reading)
    cells_in_body = sum(cell in counts for cell in row)
    has_a_number = any(vocabulary.are_numbers([cell]) for cell in row)
    if has_a_number or cells_in_body > 1 or _recurring_cells(row, body):
        return False
    if any(vocabulary.names_a_label(cell) or vocabulary.names_an_end(cell) for cell in row):
        return _taken_as_header(row, reading)
    if cells_in_body:
        return False
    if any(map(vocabulary.names_a_node, row[: vocabulary.MAX_COLUMNS])):
        return _taken_as_header(row, reading)
    isolated = sum(all(counts[cell] <= 1 for cell in other) for other in body) / len(body)
    if _stands_out(row, body) or (len(body) >= _MIN_ROWS_TO_JUDGE and isolated <= _FEW_ISOLATED):
        return _taken_as_header(row, reading)
    # Many an edge shares no end with another, but few have a label of their own too.
    if isolated > (_FEW_ISOLATED if filled_width(row) < 3 else _MOST_ISOLATED):
        advice = "If it is a header, set " + mention("header", True) + "."
        reading.doubt(f"Took the row {_cells(row)} as an edge. " + advice)
        return False
    raise unclear_header(row)


def _taken_as_header(row: Row, reading: Reading) -> bool:
    advice = "If it is an edge, set " + mention("header", False) + "."
    reading.doubt(f"Took the row {_cells(row)} as the header. " + advice)
    return True


def unclear_header(row: Row) -> AmbiguousGraphError:
    """The refusal of a table whose first row may be a header or an edge."""
    return AmbiguousGraphError(
        f"It is not clear whether the row {_cells(row)} is a header or an edge. Say which with "
        + (mention("header", True) + " or " + mention("header", False) + "."),
        ["header"],
        [Candidate(answer, tuple(cell[:60] for cell in row[:3])) for answer in ("true", "false")],
    )


def _stands_out(row: Row, body: Sequence[Row]) -> bool:
    """Whether the row is `city1, city2` above other names, or a word above codes or numbers."""
    for a, _ in vocabulary.end_pairs(row):
        stem = _stem(row[a])
        if len(stem) > 2 and not any(len(other) > a and _stem(other[a]) == stem for other in body):
            return True
    for index, cell in enumerate(row[: vocabulary.MAX_COLUMNS]):
        below = [other[index] for other in body if len(other) > index and other[index]]
        if cell and below and vocabulary.are_numbers(below):
            return True
        if cell and len(below) > 2 and all(map(_is_code, below)) and not _is_code(cell):
            return True
    return False


def _stem(cell: str) -> str:
    """The cell without its last word: `city` for `city1`."""
    return "".join(vocabulary.split_words(cell)[:-1])


def _is_code(cell: str) -> bool:
    return cell.isupper() or bool(re.search(r"\d", cell))


def _cells(row: Row) -> str:
    return f"({listed(row, _CELLS_SHOWN)})"
