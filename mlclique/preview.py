"""An input's first rows as they stand, with the roles that the reading options give them.

`mlclique inspect` prints this, and the service sends it to the page.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Literal

from pydantic import BaseModel, Field

from .errors import AmbiguousGraphError, InputError, LimitError
from .formats import Files
from .formats.edges import fields
from .formats.edges.cells.missing import is_missing
from .formats.edges.cells.numbers import number_of, without_unit
from .formats.edges.pipeline import edges_of
from .formats.edges.table import EdgeTable
from .formats.parts import Part, parts_of_files, read_parts
from .formats.reading import Grid, Reading
from .formats.tables.rows import SHOWN_ROWS, filled_width
from .graph import Graph
from .limits import Limits
from .options import ReadOptions

_MAX_PARTS = 50
_MAX_COLUMNS = 100
_MAX_CELL_LENGTH = 200
_SAMPLES = 3
_BEFORE_ROWS = (("sheet",), ("delimiter",))
"""Where one of these is unclear, there are no rows yet, so the first candidate's are shown."""


class PreviewRow(BaseModel):
    """A row that is not blank."""

    number: int = Field(description="As a spreadsheet shows it, and as `header_rows` takes it.")
    role: Literal["header", "data", "skipped", "dropped"] = Field(
        description="A title or a total is `skipped`. A filter such as `where` has it `dropped`."
    )
    cells: list[str]


class PreviewColumn(BaseModel):
    """A column, or an attribute of the edges."""

    number: int | None = Field(description="From 1; null for an attribute.")
    name: str
    option: str | int = Field(description="The value of an option that chooses it.")
    role: str | None = Field(
        description="`source`, `target`, `ends`, `label`, `link_price`, `label_column`, `member`, "
        "`matrix_nodes` or `matrix_column`."
    )
    numeric: bool = Field(description="Whether it holds numbers, and so may be a price.")
    samples: list[str]


class PreviewPart(BaseModel):
    """A file or a sheet."""

    name: str | None = Field(description="The label that its edges may get; null if it is alone.")
    sheet: str | None
    format: str | None
    is_grid: bool = Field(description="Whether it has rows and cells, and not only attributes.")
    rows: list[PreviewRow] = Field(description="The first 50.")
    more_rows: bool
    columns: list[PreviewColumn] = Field(description="The first 100.")


@dataclass
class Preview:
    """What the input holds, and either the graph or the fault that reading it gives."""

    sheets: dict[str, bool] = field(default_factory=dict)
    """Whether each sheet of the first workbook is hidden."""
    parts: list[PreviewPart] = field(default_factory=list)
    part_count: int = 0
    graph: Graph | None = None
    fault: InputError | None = None
    fault_part: int | None = None
    doubts: list[str] = field(default_factory=list)


class _Watched(Part):
    """A part that keeps its table's columns for the preview."""

    def __init__(self, part: Part) -> None:
        super().__init__(part.reading, self._read)
        self._part, self.is_opened = part, False
        self.fields: Sequence[fields.Field] = ()

    def _read(self, reading: Reading) -> EdgeTable:
        self.is_opened = True
        table = self._part.read(reading)
        self.fields = table.fields
        return table


def preview_of(files: Files, options: ReadOptions, limits: Limits, pointer: str = "") -> Preview:
    """Read the files, and note how. Only a `LimitError` is raised: any other fault is noted."""
    whole, preview = Reading(options, limits, pointer, grid=Grid()), Preview()
    source = map(_Watched, parts_of_files(files, whole))
    parts: list[_Watched] = []
    faulty = None

    def noted() -> Iterator[Part]:
        nonlocal faulty
        for faulty in source:
            parts.append(faulty)
            yield faulty
            faulty = None

    try:
        preview.graph = read_parts(noted(), whole)
    except LimitError:
        raise
    except InputError as error:
        preview.fault = error
        with suppress(InputError):
            parts += source
    shown = parts[:_MAX_PARTS]
    if preview.fault and faulty:
        shown = shown if faulty in shown else [*shown[:-1], faulty]
        preview.fault_part = shown.index(faulty)
    for part in shown:
        if not part.is_opened:
            with suppress(InputError):
                edges_of(part.read(part.reading), part.reading)
    preview.parts, preview.part_count = list(map(_view_of, shown)), len(parts)
    preview.sheets, preview.doubts = whole.grid.sheets if whole.grid else {}, whole.doubts
    fault = preview.fault
    if isinstance(fault, AmbiguousGraphError) and fault.options in _BEFORE_ROWS and not parts[1:]:
        first = options.model_copy(update={fault.options[0]: fault.candidates[0].name})
        preview.parts = preview_of(files, first, limits).parts
    return preview


def _view_of(part: _Watched) -> PreviewPart:
    reading, grid = part.reading, part.reading.grid or Grid()
    rows = dict(list(grid.rows.items())[: SHOWN_ROWS - 1])
    columns = [*part.fields]
    width = min(_MAX_COLUMNS, max(map(filled_width, rows.values()), default=0))
    if rows:  # A table that was refused has no columns, and a title may be wider than the table.
        numbered = sorted((each for each in columns if each.number), key=lambda f: f.number or 0)
        body = [row for number, row in rows.items() if grid.roles.get(number, "data") == "data"]
        names = [*grid.names, *[""] * width][:width]
        samples = [fields.sample(row[at] for row in body if row[at:]) for at in range(width)]
        columns = [*numbered, *fields.columns_named(names, samples)[len(numbered) :]]
    roles, columns = _roles(columns, reading), columns[:_MAX_COLUMNS]
    sheet, format = (reading.read_as.get(name) for name in ("sheet", "format"))
    return PreviewPart.model_validate(
        {
            "name": None if reading.part is None else _text(reading.part),
            "sheet": sheet,
            "format": format,
            "is_grid": bool(rows),
            "rows": [
                {
                    "number": number,
                    "role": grid.roles.get(number, "skipped" if grid.roles else "data"),
                    "cells": [*map(_text, row), *[""] * len(columns)][: len(columns)],
                }
                for number, row in rows.items()
            ],
            "more_rows": len(grid.rows) > len(rows),
            "columns": [_column_of(each, roles.get(each)) for each in columns],
        }
    )


def _roles(columns: Sequence[fields.Field], reading: Reading) -> dict[fields.Field, str]:
    """The roles that reading gave the columns or, if it stopped before, that the options do."""
    if reading.read_as.get("matrix"):
        named = [each for each in columns if each.name or each.samples]
        return dict.fromkeys(named, "matrix_column") | dict.fromkeys(named[:1], "matrix_nodes")
    choices = [("label_column", choice) for choice in reading.options.label_columns or ()]
    for option in ("label", "link_price", "member", "target", "source"):
        role = "ends" if option == "source" and reading.options.ends_separator else option
        if (choice := reading.read_as.get(option, reading.given(option))) is not None:
            choices.append((role, choice))
    found = ((role, fields.matches(columns, choice)) for role, choice in choices)
    return {matched[0]: role for role, matched in found if len(matched) == 1}


def _column_of(column: fields.Field, role: str | None) -> PreviewColumn:
    values = without_unit([value for value in column.samples if not is_missing(value)])[0]
    numbers = [v for v in values if number_of(v) is not None or number_of(v, ",") is not None]
    option = column.option
    return PreviewColumn(
        number=column.number,
        name=_text(column.name),
        option=option if _text(option) == option or not column.number else column.number,
        role=role,
        numeric=3 * len(numbers) >= len(values) > 0,  # Some may be words, such as `no bid`.
        samples=list(map(_text, column.samples[:_SAMPLES])),
    )


def _text(value: object) -> str:
    """A cell as it is shown. A lone surrogate, which an odd encoding can yield, is replaced."""
    return str(value)[:_MAX_CELL_LENGTH].encode(errors="replace").decode()
