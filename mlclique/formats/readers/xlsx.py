"""An Excel workbook: finds the sheet with the edges, and reads it as a table."""

import re
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import lru_cache

import numpy as np

from ...errors import GraphError, OptionError, quote
from ...graph import count_of
from ...messages import mention
from ...names import key_of
from ...options.reading import ALL_SHEETS
from ..decode.number_formats import shown_as
from ..decode.workbook import Workbook, unescaped
from ..decode.xml_text import XmlReader
from ..edges.cells.missing import UNCALCULATED
from ..edges.fields import Field, ambiguity, describe, matches
from ..edges.roles import vocabulary
from ..edges.table import EdgeRows, EdgeTable, Roles
from ..reading import Reading, error_at, too_large
from ..tables.header import MAX_TITLE_ROWS, is_plain_header
from ..tables.rows import Row, first_rows
from ..tables.table import CellTable
from .builders.elements import typed

_MAX_MERGES_PER_ROW = 64
_RANGE = re.compile(r"([A-Z]{1,3})(\d{1,7}):([A-Z]{1,3})(\d{1,7})")


class SheetTable(CellTable):
    """A sheet's cells as a table, with what its styles say about them."""

    def __init__(self, name: str, sheet: "Sheet", reading: Reading) -> None:
        reading.read_as.update(format="xlsx", sheet=name)
        self._sheet = sheet
        sheet.warn_of_stale_formulas(reading)
        super().__init__(sheet, reading)
        self.stored_numbers = sheet.stored_numbers
        if sheet.hidden:
            self.hidden = np.isin(self.row_numbers(sheet.height), sheet.hidden)

    def check_cells(self, edges: EdgeRows, roles: Roles) -> None:
        """Also warn of cells that are struck out, and of names that the sheet shows as dates."""
        super().check_cells(edges, roles)
        columns = {(field.number or 0) - 1: field for field in roles.fields}
        if struck := [number for number, column in self._sheet.struck if column in columns]:
            numbers = np.array(self.row_numbers(self._sheet.height))[edges.rows]
            if len(found := numbers[np.isin(numbers, struck)]):
                self._reading.guess(
                    f"Read {count_of(len(found), 'row')} with cells that are struck out, from "
                    f"line {found[0]} on. If they no longer hold, delete them."
                )
        for column in sorted(columns.keys() & self._sheet.dates.keys()):
            cells = self.cells_of(columns[column], edges)
            if len(rows := cells.rows_where(self._sheet.dates[column].__contains__)):
                self._reading.guess(
                    f"Read {quote(cells[rows[0]])} (line {edges.locate(rows[0])}), which the sheet "
                    "shows as a date. If it was a name or a price, retype it as text."
                )


def read_xlsx(workbook: Workbook, reading: Reading) -> EdgeTable:
    """Read the sheet that the option names, or else the visible one with the edges."""
    sheets = sheets_of(workbook, reading)
    name = _choose(sheets, reading)
    return SheetTable(name, sheets[name], reading)


def sheets_of(workbook: Workbook, reading: Reading) -> dict[str, "Sheet"]:
    """The sheets that `sheet` or `sheets` names, or else the visible ones, by name."""
    if reading.grid and not reading.grid.sheets:
        reading.grid.sheets.update((name, name in workbook.hidden) for name in workbook.sheets)
    known = [Field(name, [], number) for number, name in enumerate(workbook.sheets, 1)]
    option, one = "sheets" if reading.options.sheets else "sheet", reading.given("sheet")
    names: list[str] = []
    choices: Sequence[str | int | None] = reading.options.sheets or ()
    for choice in choices or [one]:
        if choice is None or (choice == ALL_SHEETS and option == "sheets"):
            names += (name for name in workbook.sheets if name not in workbook.hidden)
        elif found := matches(known, choice):
            names.append(found[0].name)
        else:
            there = ", ".join(quote(field.name) for field in known[:20])
            detail = f"There is no sheet {quote(choice)}. There are: {there}."
            raise OptionError.at(f"/{option}", detail)
    parts = {workbook.sheets[name]: name for name in names}
    return {name: Sheet(workbook, part, reading) for part, name in parts.items()}


def _choose(sheets: dict[str, "Sheet"], reading: Reading) -> str:
    """The one sheet that looks most like a table of edges."""
    heads = {name: first_rows(sheet, MAX_TITLE_ROWS) for name, sheet in sheets.items()}
    filled = [Field(name, list(filter(None, rows[0]))) for name, rows in heads.items() if rows]
    if not filled:
        raise GraphError("The workbook has no cells to read. Give a row for each edge.")
    ranks = [_rank(heads[field.name], reading) for field in filled]
    if len(likely := [f for f, rank in zip(filled, ranks, strict=True) if rank == max(ranks)]) > 1:
        advice = "Choose one, as in " + mention("sheet", likely[0].name) + ", or read each as a "
        advice += "label, as in " + mention("sheets", [field.name for field in likely[:20]]) + "."
        raise ambiguity("More than one sheet may hold the edges", ["sheet"], likely, advice)
    if others := [field for field in filled if field is not likely[0]]:
        report = reading.doubt if sorted(ranks)[-2] > 1 else reading.guess
        report(f"Read the sheet {quote(likely[0].name)}, and not {describe(others)}.")
    return likely[0].name


def _rank(rows: list[Row], reading: Reading) -> int:
    """How much a sheet's first rows look like edges: 0 for notes, up to 3 for a plain header."""
    wide = [row for row in rows if sum(map(bool, row)) > 1]
    headers = wide[:-1] or (wide if len(rows) == 1 else [])
    headers = [row for row in headers if not vocabulary.heads_dates(row)]
    if any(is_plain_header(row, reading) for row in headers):
        return 3
    ends = [row[one] for row in headers for one, _ in vocabulary.end_pairs(row)]
    if ends:  # `Site A` is as plain as `From`, and `Address 1` is not.
        return 3 if any(vocabulary.names_a_node(end[:-1]) for end in ends) else 2
    is_of_prose = any(cell.endswith((":", ".")) for row in wide for cell in row)
    return int(2 * len(wide) > len(rows) and not is_of_prose)


@lru_cache(maxsize=2**14)
def _column(letters: str) -> int:
    """The index of a column such as `AB`, from 0."""
    if not re.fullmatch("[A-Z]{1,3}", letters):
        raise ValueError(letters)
    return sum((ord(letter) - 64) * 26**power for power, letter in enumerate(letters[::-1])) - 1


class Sheet(XmlReader):
    """A worksheet's rows, with each cell as text. Only cells that are not blank are kept."""

    def __init__(self, workbook: Workbook, part: str, reading: Reading) -> None:
        super().__init__(reading.limits)
        self.hidden: list[int] = []
        """The numbers of the rows that are hidden, by a filter or by hand."""
        self.stored_numbers: set[str] = set()
        """The texts of the cells that are numbers with a fraction."""
        self.struck: list[tuple[int, int]] = []
        """The row's number and the column's index of each cell that is struck out."""
        self.dates: defaultdict[int, set[str]] = defaultdict(set)
        """By column, the texts of the numbers that are shown as dates."""
        self.merged_across: dict[int, list[tuple[int, int]]] = {}
        """For each of `header_rows`, the first and the last column of its merged cells."""
        self._reading, self._workbook = reading, workbook
        self._style = ""
        self._zero_formulas: defaultdict[int, list[dict[int, str]]] = defaultdict(list)
        """By column, the rows in which a formula's saved value is 0."""
        self._calculated_columns: set[int] = set()
        self._numbers: list[int] = []
        self._rows: list[dict[int, str]] = []
        self._row: dict[int, str] = {}
        self._number, self._column, self._type = 0, -1, "n"
        self._value: str | None = None
        self._formula = False
        self._merged = self._size = 0
        workbook.read(part, self)
        if workbook.awaits_calculation:
            self._mark_uncalculated()
        self.height = len(self._rows)
        self._width = 1 + max(map(max, self._rows), default=0)
        # As delimited text, each of these cells would take at least a byte.
        self._count(self._width * len(self._rows))

    def __iter__(self) -> Iterator[Row]:
        for cells in self._rows:
            row = [""] * self._width
            for column, text in cells.items():
                row[column] = text
            yield row

    def numbered(self) -> Iterator[tuple[int, Row]]:
        return zip(self._numbers, self, strict=True)

    def place_of(self, number: int) -> int:
        return number

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "c":
            place = attributes.get("r")
            self._column = _column(place.rstrip("0123456789")) if place else self._column + 1
            self._type, self._value, self._formula = attributes.get("t", "n"), None, False
            self._style = attributes.get("s", "0")
        elif tag == "row":
            self._number, self._column = int(attributes.get("r", self._number + 1)), -1
            if attributes.get("hidden") in ("1", "true"):
                self.hidden.append(self._number)
        elif tag == "mergeCell" and (merged := _RANGE.fullmatch(attributes.get("ref", ""))):
            self._merge(_column(merged[1]), int(merged[2]), _column(merged[3]), int(merged[4]))

    def end(self, tag: str, text: str) -> None:
        if tag == "v" or (tag == "t" and "rPh" not in self.path):
            self._value = (self._value or "") + text
        elif tag == "f":
            self._formula = True
        elif tag == "c":
            if self._formula and self._value == "0" and self._type in ("n", "str"):
                self._zero_formulas[self._column].append(self._row)
            elif self._formula and self._value:
                self._calculated_columns.add(self._column)
            if (cell := self._cell()).strip():
                self._row[self._column] = cell
                self._count(len(cell))
                if self._style in self._workbook.styles.struck:
                    self.struck.append((self._number, self._column))
        elif tag == "row" and self._row:
            self._numbers.append(self._number)
            self._rows.append(self._row)
            self._row = {}
            self._reading.check_edge_count(len(self._rows) - MAX_TITLE_ROWS)

    def _count(self, size: int) -> None:
        """Add to the cells' size as text, which is limited: one shared string can fill many."""
        self._size += size
        if self._size > self._reading.limits.max_body_bytes:
            raise too_large(self._reading.limits.max_body_bytes)

    def _cell(self) -> str:
        if not self._value:
            # A program that writes formulas leaves them for the spreadsheet to calculate.
            return UNCALCULATED if self._formula and self._type != "str" else ""
        if self._type == "s":
            return self._workbook.strings[abs(int(self._value))]
        if self._type == "n":
            return self._number_as_text(typed(self._value, "double"))
        if self._type == "b":
            return "FALSE" if self._value == "0" else "TRUE"
        return unescaped(self._value)

    def _number_as_text(self, number: str | int | float | None) -> str:
        text = key_of(number)
        if type(number) is float:
            self.stored_numbers.add(text)
        if self._style in self._workbook.styles.dates:
            self.dates[self._column].add(text)
        code = self._workbook.styles.codes.get(self._style)
        return shown_as(text, code) if code and text.isdigit() else text

    def _mark_uncalculated(self) -> None:
        """Mark the columns whose formulas are all 0, which libraries save in place of a value."""
        for column, rows in self._zero_formulas.items():
            if column not in self._calculated_columns:
                for row in rows:
                    row[column] = UNCALCULATED

    def warn_of_stale_formulas(self, reading: Reading) -> None:
        """Warn if every formula is 0: a spreadsheet may have saved them again without a check."""
        count = sum(map(len, self._zero_formulas.values()))
        if count > 1 and not self._calculated_columns and not self._workbook.awaits_calculation:
            reading.guess(
                f"All {count:,} formulas of the sheet are saved as 0. If they were never "
                "calculated, recalculate the workbook, and save it."
            )

    def _merge(self, column: int, first: int, last_column: int, last: int) -> None:
        """Copy a merged cell into each of its rows. In a header, its columns have it too."""
        for number in self._reading.options.header_rows or ():
            if first <= number <= last:
                self.merged_across.setdefault(number, []).append((column, last_column))
        rows = self._rows[bisect_left(self._numbers, first) : bisect_right(self._numbers, last)]
        self._merged += len(rows)
        if self._merged > _MAX_MERGES_PER_ROW * len(self._rows):
            raise error_at(first, "merged cells overlap, or are too many. Unmerge them.")
        if rows and column in rows[0]:
            self._count(len(rows) * len(rows[0][column]))
            for row in rows:
                row[column] = rows[0][column]
