"""Lays out a workbook's sheets from top to bottom. Numbers are numbers, and text stays text."""

import io
import math
from collections import defaultdict
from collections.abc import Sequence
from decimal import Decimal
from functools import cache
from typing import Any, Self

import xlsxwriter

Row = Sequence[object]

_MAX_TEXT = 16_000
"""A cell holds 32,767 units of UTF-16, and a character may take two."""
_MAX_EXACT = 10**15
"""A spreadsheet keeps fifteen digits of a number."""
_MIN_WIDTH, _MAX_WIDTH = 13, 60
_PAGE_COLUMNS = 6
"""The columns that a paragraph spans. Each is at least `_MIN_WIDTH` characters wide."""
_LINE_HEIGHT, _MAX_HEIGHT = 15, 400
_A4 = 9


class Workbook:
    """An xlsx file in memory. Its bytes are in `data` once the `with` block has ended."""

    def __init__(self) -> None:
        self._file = io.BytesIO()
        self._book = xlsxwriter.Workbook(self._file, {"in_memory": True})
        self._style = cache(lambda **properties: self._book.add_format(properties))

    def sheet(self, name: str) -> "Sheet":
        return Sheet(self._book.add_worksheet(name), self._style)

    @property
    def data(self) -> bytes:
        return self._file.getvalue()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._book.close()


class Sheet:
    """A worksheet. Each method writes below what is there, and widens the columns to fit."""

    def __init__(self, sheet: Any, style: Any) -> None:
        self._sheet, self._style = sheet, style
        self._row = 0
        self._widths: dict[int, int] = defaultdict(lambda: _MIN_WIDTH)
        sheet.set_column(0, _PAGE_COLUMNS - 1, _MIN_WIDTH)
        sheet.set_paper(_A4)
        sheet.fit_to_pages(1, 0)

    def title(self, text: str) -> None:
        self._sheet.hide_gridlines(2)
        self._sheet.set_row(self._row, 26)
        self._text(0, text, self._style(bold=True, font_size=16))
        self._row += 1

    def heading(self, text: str) -> None:
        self._row += 1
        self._text(0, text, self._style(bold=True, font_size=12))
        self._row += 1

    def note(self, text: str) -> None:
        self._row += bool(self._row)
        self._text(0, text, self._style(italic=True))
        self._row += 1

    def fact(self, name: str, value: object) -> None:
        """A name, and beside it a number or a text."""
        self._text(0, name, self._style(valign="top"))
        self._fit(0, len(name))
        if isinstance(value, int | float):
            self._cell(1, value, self._style(num_format=_number_format([value]), align="left"))
            self._row += 1
        else:
            self.paragraph(str(value), first_column=1)

    def paragraph(self, text: str, first_column: int = 0) -> None:
        """A text that wraps across the page. No spreadsheet fits a merged row's height itself."""
        style, last = self._style(text_wrap=True, valign="top"), _PAGE_COLUMNS - 1
        self._sheet.merge_range(self._row, first_column, self._row, last, "", style)
        self._text(first_column, text, style)
        lines = math.ceil(len(text) / (_MIN_WIDTH * (_PAGE_COLUMNS - first_column))) or 1
        self._sheet.set_row(self._row, min(lines * _LINE_HEIGHT, _MAX_HEIGHT))
        self._row += 1

    def table(
        self, header: Sequence[str], rows: Sequence[Row], names: int, total: Row | None = None
    ) -> None:
        """A table. Its first `names` columns hold names, and a number in any other is an amount."""
        styles: list[dict[str, Any]] = []
        for column, heading in enumerate(header):
            values = [row[column] for row in rows]
            if column >= names and values and not any(isinstance(v, str) for v in values):
                styles.append({"num_format": _number_format(values), "align": "right", "indent": 2})
            else:
                styles.append({"align": "left"})
            look = {"bold": True, "bottom": 1, "bg_color": "#EEF1F5"}
            self._cell(column, heading, self._style(**styles[-1], **look))
        self._row += 1
        plain = [self._style(**style) for style in styles]
        for row in rows:
            self._cells(row, plain)
        if total:
            self._cells(total, [self._style(bold=True, top=1, **style) for style in styles])

    def listing(self, header: Sequence[str], rows: Sequence[Row], names: int) -> None:
        """A table that has the sheet to itself. Its header stays in view, and can filter it."""
        self.table(header, rows, names)
        if len(header) > _PAGE_COLUMNS:
            self._sheet.set_landscape()
        self._sheet.freeze_panes(1, 0)
        self._sheet.repeat_rows(0)
        self._sheet.autofilter(0, 0, len(rows), len(header) - 1)

    def _cells(self, row: Row, styles: Sequence[Any]) -> None:
        for column, (value, style) in enumerate(zip(row, styles, strict=True)):
            self._cell(column, value, style)
        self._row += 1

    def _cell(self, column: int, value: Any, style: Any) -> None:
        if value is None:
            return
        if type(value) in (int, float, Decimal) and abs(value) < _MAX_EXACT:
            self._sheet.write_number(self._row, column, float(value), style)
            self._fit(column, len(f"{value:,.2f}") + 4)
        else:
            self._text(column, str(value), style)
            self._fit(column, len(str(value)))

    def _text(self, column: int, text: str, style: Any) -> None:
        text = text.encode(errors="replace").decode()
        if len(text) > _MAX_TEXT:
            text = text[:_MAX_TEXT] + "…"
        if text.startswith("<r>"):  # XlsxWriter would take it for its own markup of rich text.
            self._sheet.write_rich_string(self._row, column, "<", "r", text[2:], style)
        else:
            self._sheet.write_string(self._row, column, text, style)

    def _fit(self, column: int, characters: int) -> None:
        if (width := min(characters + 3, _MAX_WIDTH)) > self._widths[column]:
            self._widths[column] = width
            self._sheet.set_column(column, column, width)


def _number_format(amounts: Sequence[Any]) -> str:
    """Thousands apart, and no, two or four decimals: the fewest that show every amount whole."""
    distinct = set(amounts) - {None}
    for decimals in ("", "00"):
        if all(round(amount, len(decimals)) == amount for amount in distinct):
            return f"#,##0.{decimals}".rstrip(".")
    return "#,##0.0000"
