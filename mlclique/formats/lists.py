"""Lists that give each name one value: fees of labels, and weights or groups of nodes."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from math import isclose
from typing import Any, Literal, NamedTuple

import numpy as np

from ..errors import GraphError, quote
from ..limits import Limits
from ..names import key_of
from ..options.reading import ListOptions, ReadOptions
from .decode.archives import unpacked
from .decode.detect import binary_format
from .decode.json_text import decode_json
from .decode.text import decode_text
from .decode.workbook import Workbook
from .edges.cells.missing import is_missing
from .edges.cells.numbers import is_amount
from .edges.column import Column
from .edges.fields import Field, ambiguity, columns_named, describe, find, sample
from .edges.filters.units_and_totals import TOTAL
from .edges.prices import PriceColumn
from .edges.roles import vocabulary
from .readers.xlsx import sheets_of
from .reading import Reading, error_at, errors_at
from .tables.rows import CsvRows, Row, filled_rows, filled_width

Kind = Literal["fees", "weights", "groups"]
_Rows = list[tuple[int, Row]]
_YEAR = re.compile(r"20\d\d")


class Entry(NamedTuple):
    """A row of a list: its number, its name, its cell as it is written, and what that means."""

    number: int
    name: str
    cell: str
    value: Any


@dataclass
class NamedValues:
    """A list as it was read. `header` has the headings of its names and of its values."""

    header: tuple[str, str] | None
    entries: list[Entry]
    warnings: list[str] = field(default_factory=list)

    def amounts(self) -> dict[str, int | float]:
        """Each name's amount."""
        return {entry.name: entry.value for entry in self.entries}

    def groups(self) -> dict[str, list[str]]:
        """The names in each group."""
        members: dict[str, dict[str, None]] = {}
        for entry in self.entries:
            members.setdefault(entry.value, {})[entry.name] = None
        return {group: list(names) for group, names in members.items()}


def read_list(
    data: bytes, filename: str, kind: Kind, options: ListOptions | None, limits: Limits = Limits()
) -> NamedValues:
    """Read a list from delimited or typed text, a workbook or a JSON object."""
    options = options or ListOptions()
    reading = Reading(ReadOptions(**options.model_dump(exclude={"column"})), limits)
    file, *others = unpacked([(filename, data)], limits.max_body_bytes)
    if others:
        raise GraphError("The archive holds several files. Send the one with the list.")
    rows, stored = _rows_of(file.data, kind, reading)
    header, rows = _split_header(rows if kind == "groups" else _upright(rows), kind, reading)
    width = max(filled_width(header), *(filled_width(row) for _, row in rows))
    if header and (long := [n for n, row in rows if filled_width(row) > len(header)]):
        raise errors_at((n, "the row has more cells than the header. Correct it.") for n in long)
    columns = [[row[at] if at < len(row) else "" for _, row in rows] for at in range(width)]
    fields = columns_named([*header, *[""] * width][:width], list(map(sample, columns)))
    chosen = _choose_columns(fields, kind, options.column)
    numbers, (names, cells) = [n for n, _ in rows], (columns[fields.index(f)] for f in chosen)
    if "" in names:
        raise error_at(numbers[names.index("")], "the row has no name. Fill it in, or remove it.")
    entries = list(map(Entry, numbers, names, cells, cells))
    if kind != "groups":
        column = PriceColumn([chosen[1]], [Column.of(cells)], stored, reading, is_list=True)
        advice = "Correct it." if header else "Correct it or, if it is a header, remove it."
        amounts = column.of_rows(np.arange(len(rows)), numbers.__getitem__, advice).tolist()
        values = [int(each) if each.is_integer() else each for each in amounts]
        entries = _checked_amounts(list(map(Entry, numbers, names, cells, values)), kind, reading)
    headings = (chosen[0].name, chosen[1].name) if header else None
    return NamedValues(headings, [entry for entry in entries if entry.cell], reading.warnings)


def _checked_amounts(entries: list[Entry], kind: Kind, reading: Reading) -> list[Entry]:
    """The entries without a last one that is their total. Raises if a name has two amounts."""
    seen: dict[str, float] = {}
    for entry in entries:
        if seen.setdefault(entry.name, entry.value) != entry.value:
            what = "prices" if kind == "fees" else kind
            raise error_at(entry.number, f"{quote(entry.name)} has two {what}. Keep one.")
    *others, last = entries
    is_sum = len(others) > 1 and isclose(last.value, sum(entry.value for entry in others))
    if is_sum and TOTAL.fullmatch(last.name):
        reading.warn(f"Skipped line {last.number}, which sums up the others.")
        return others
    return entries


def _rows_of(data: bytes, kind: Kind, reading: Reading) -> tuple[_Rows, set[str]]:
    """The rows that are not blank, and the cells that the file itself stored as numbers."""
    if binary_format(data) == "xlsx":
        rows, stored = _rows_of_workbook(data, reading)
    elif (text := decode_text(data, reading)).lstrip().startswith("{"):
        rows, stored = _rows_of_object(text, kind, reading)
    else:
        rows, stored = _rows_of_text(text), set()
    if not rows:
        raise GraphError("The list is empty. Give a row for each name, with its value beside it.")
    return [(number, list(map(key_of, row))) for number, row in rows], stored


def _rows_of_workbook(data: bytes, reading: Reading) -> tuple[_Rows, set[str]]:
    sheets = sheets_of(Workbook(data, reading.limits), reading)
    tables = [n for n, sheet in sheets.items() if any(filled_width(row) > 1 for row in sheet)]
    if not tables:
        return [], set()
    if len(tables) > 1:
        candidates = [Field(name, sample(next(iter(sheets[name])))) for name in tables]
        raise ambiguity("More than one sheet may hold the list", ["sheet"], candidates)
    return list(filled_rows(sheets[tables[0]])), sheets[tables[0]].stored_numbers


def _rows_of_object(text: str, kind: Kind, reading: Reading) -> tuple[_Rows, set[str]]:
    """A JSON object gives each name its value, or each group the list of its nodes."""
    pairs: list[Sequence[Any]] = []
    for key, value in decode_json(text.encode(), limits=reading.limits).items():
        is_group = kind == "groups" and isinstance(value, list)
        pairs += [(node, key) for node in value] if is_group else [(key, value)]
    reading.options = ReadOptions(header=False)
    return list(enumerate(pairs, 1)), {key_of(value) for _, value in pairs if type(value) is float}


def _rows_of_text(text: str) -> _Rows:
    """The rows of delimited text, or of typed lines such as `north = 2.5` and `north 2.5`."""
    text = re.sub(r"(?m)^(#( .*)?|sep=.)$", "", text)
    lines = [line for line in text.splitlines() if line.strip()]
    # A comma comes last, as it may be a decimal mark. A title may have no delimiter at all.
    common = (mark for mark in "\t;=|," if 2 * sum(mark in line for line in lines) > len(lines))
    delimiter = next(common, None)
    if delimiter is None or delimiter == "=":
        # A typed name may hold a gap too, so only the last gap of a line becomes a delimiter.
        gap = r"=|\t" if "=" in text else r"[\t;]|, | (?=\S+ *$)"
        delimiter = "\x1f"
        text = re.sub(rf"(?m)^(.*\S) *(?:{gap})", rf"\1{delimiter}", text)
    return list(filled_rows(CsvRows(text, delimiter)))


def _upright(rows: _Rows) -> _Rows:
    """The list with a row for each name, if its names stand side by side above their amounts."""
    if len(rows) == 2 and len(rows[0][1]) == len(rows[1][1]):
        pairs = [pair for pair in zip(rows[0][1], rows[1][1], strict=True) if any(pair)]
        if len(pairs) > 1 and all(is_amount(cell) and not is_amount(name) for name, cell in pairs):
            return [(rows[1][0], pair) for pair in pairs]
    return rows


def _split_header(rows: _Rows, kind: Kind, reading: Reading) -> tuple[Row, _Rows]:
    """The header, or no cells, and the rows below it. Titles count as such only above a header."""
    first = next((at for at, (_, row) in enumerate(rows) if sum(map(bool, row)) > 1), 0)
    is_header = reading.options.header
    if is_header is None:
        is_header = _is_header([cell for cell in rows[first][1] if cell], kind)
    return (rows[first][1], rows[first + 1 :]) if is_header and rows[first + 1 :] else ([], rows)


def _is_header(cells: Row, kind: Kind) -> bool:
    """Whether the row has known headings. An unknown word, such as `on request`, is a value."""
    if any(is_missing(c) or (is_amount(c) and not _YEAR.fullmatch(c)) for c in cells[1:]):
        return False
    return any(map(vocabulary.heads_names, cells[:2])) or any(_heads(kind, c) for c in cells[1:])


def _heads(kind: Kind, cell: str) -> bool:
    return vocabulary.heads_groups(cell) if kind == "groups" else vocabulary.heads_amounts(cell)


def _choose_columns(
    fields: Sequence[Field], kind: Kind, choice: str | int | None
) -> tuple[Field, Field]:
    """The column of the names, and that of their values."""
    fields = [each for each in fields if each.samples or each.name]
    if len(fields) < 2:
        raise GraphError(
            f"The list has one column: {describe(fields)}. Give each name its value, as in "
            "north = 2.5."
        )
    first, *others = fields
    if vocabulary.counts_rows(first.name) and len(others) > 1:
        first, *others = others
    elif _heads(kind, first.name) and vocabulary.heads_names(others[0].name):
        first, others[0] = others[0], first
    if choice is not None:
        return first, find(others, "column", choice)
    rivals = named = [each for each in others if _heads(kind, each.name)]
    if kind != "groups":
        others = [f for f in others if f in named or any(map(is_amount, f.samples))] or others[:1]
        rivals = [
            f for f in others if f in named or not f.name or vocabulary.hints_at_money(f.name)
        ]
    if len(others) > 1 and not len(named) == len(rivals) == 1:
        what = "groups" if kind == "groups" else "numbers"
        raise ambiguity(f"The list has more than one column of {what}", ["column"], others)
    return first, (named or others)[0]
