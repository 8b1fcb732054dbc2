"""The options that say how a file is read."""

from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, StrictBool, StrictInt, StrictStr, model_validator

from ..declarations import Hint
from ..errors import OptionError
from ..messages import mention
from .base import Options
from .types import ColumnChoice, Condition, LabelColumn, NameOrNumber

MAX_CONDITIONS = 50
MAX_LABEL_COLUMNS = 2000
MAX_PARTS = 1000
MAX_HEADER_ROWS = 10
ALL_SHEETS = "*"

Format = Literal[
    "csv", "xlsx", "json", "graphml", "gexf", "gml", "sif", "dimacs", "pajek", "multinet"
]


def _digits_as_number(value: object) -> object:
    """A flag gives the items of a list as text."""
    is_digits = isinstance(value, str) and value.isascii() and value.isdigit() and len(value) < 20
    return int(str(value)) if is_digits else value


DecimalMark = Literal["point", "comma"]
RowNumber = Annotated[StrictInt, Field(ge=1, le=2**31 - 1), BeforeValidator(_digits_as_number)]
HeaderRow = Annotated[RowNumber, Hint(placeholder="ROW", example="[1, 2]")]
SheetName = Annotated[NameOrNumber, Hint(placeholder="SHEET", example='["north", "south"]')]
Separator = Annotated[StrictStr, Field(max_length=20), Hint(placeholder="TEXT")]

_EXCLUDED_BY = {
    "member": ("source", "target", "link_price", "ends_separator", "cell_prices"),
    "label_columns": ("label", "label_separator"),
    "matrix": ("source", "target", "member", "label_columns", "link_price", "ends_separator"),
    "ends_separator": ("target",),
    "cell_prices": ("link_price",),
    "sheets": ("sheet",),
}
"""For an option, the others that have no meaning beside it."""


class ReadOptions(Options):
    """How to read a file. Each is detected where the file leaves no real doubt."""

    format: Format | None = Field(
        default=None, description="The file's format. `csv` is any delimited text."
    )
    source: ColumnChoice | None = Field(
        default=None,
        description="The column (header, or number from 1) or attribute with an edge's first end.",
    )
    target: ColumnChoice | None = Field(
        default=None, description="The column or attribute with an edge's second end."
    )
    label: ColumnChoice | None = Field(
        default=None,
        description="The column or attribute with an edge's label; `none` for no labels.",
    )
    link_price: ColumnChoice | None = Field(
        default=None,
        description="The column or attribute with each link's own price. Their sum is part "
        "of the bill, and does not count against the budget.",
    )
    sheet: NameOrNumber | None = Field(
        default=None, description="The sheet (name, or number from 1) of an xlsx workbook."
    )
    sheets: Annotated[list[SheetName], Field(max_length=MAX_PARTS)] | None = Field(
        default=None,
        description="Sheets to read together, each with its name as the label; `*` for all that "
        "are visible.",
    )
    encoding: Annotated[StrictStr, Field(max_length=40)] | None = Field(
        default=None, description="The encoding of a text file, such as `cp1250`."
    )
    delimiter: Annotated[StrictStr, Field(max_length=20)] | None = Field(
        default=None, description="What separates the cells of delimited text."
    )
    header: StrictBool | None = Field(
        default=None, description="Whether the table has a header row."
    )
    header_rows: Annotated[list[HeaderRow], Field(max_length=MAX_HEADER_ROWS)] | None = Field(
        default=None,
        description="The numbers of the header's rows, as a spreadsheet shows them. Rows above "
        "are skipped.",
    )
    last_row: Annotated[RowNumber, Hint(placeholder="ROW")] | None = Field(
        default=None, description="The number of the table's last row. Rows below are skipped."
    )
    decimal: DecimalMark | None = Field(
        default=None, description="The decimal mark of numbers that are written as text."
    )
    fill_down: Annotated[list[LabelColumn], Field(max_length=MAX_CONDITIONS)] | None = Field(
        default=None, description="Columns in which an empty cell means the one above."
    )
    ends_separator: Separator | None = Field(
        default=None,
        description="What separates the two ends where `source` holds both, as in AMS-FRA.",
    )
    edges_at: Annotated[StrictStr, Field(max_length=1024), Hint(placeholder="POINTER")] | None = (
        Field(
            default=None,
            description="A JSON pointer to the list of edges in a JSON document, such as "
            "`/data/links`.",
        )
    )
    where: Annotated[list[Condition], Field(max_length=MAX_CONDITIONS)] | None = Field(
        default=None,
        description="Keep only the rows that meet every condition: a column, one of "
        "`= != < <= > >=`, and a value, such as `latency_ms <= 30`.",
    )
    skip_incomplete: StrictBool = Field(
        default=False,
        description="Drop the rows with an end that is empty or a placeholder, such as `-` or "
        "`TBD`. With `link_price`, also those whose price is no number.",
    )
    skip_hidden: StrictBool = Field(
        default=False, description="Drop the rows that a workbook hides, as its filter does."
    )
    label_separator: Separator | None = Field(
        default=None, description="What separates several labels in one cell."
    )
    label_columns: Annotated[list[LabelColumn], Field(max_length=MAX_LABEL_COLUMNS)] | None = Field(
        default=None,
        description="Columns of which each is a label. A mark such as x, or a number other than "
        "0, gives a row that label.",
    )
    matrix: StrictBool | None = Field(
        default=None,
        description="Whether the first row and the first column name nodes, and a cell with a "
        "mark or a number other than 0 is a link.",
    )
    cell_prices: StrictBool = Field(
        default=False,
        description="The number in a cell of `label_columns` or of a matrix is that link's price.",
    )
    member: ColumnChoice | None = Field(
        default=None,
        description="For a table of who is present where: the column with the nodes. Every two "
        "that share a `label` are linked by it.",
    )
    mutual: StrictBool = Field(
        default=False,
        description="Keep an edge only if its reverse has the same label, or if the file marks "
        "it as undirected.",
    )

    @model_validator(mode="after")
    def _check_shape(self) -> Self:
        for option, others in _EXCLUDED_BY.items():
            for other in others:
                if all(
                    getattr(self, name) not in (None, "", [], False) for name in (option, other)
                ):
                    cause = "can't be used with " + mention(option) + ". Leave one of them out."
                    raise OptionError.about(other, cause)
        if self.ends_separator and self.source in (None, ""):
            cause = "needs " + mention("source") + ": the column that holds both ends."
            raise OptionError.about("ends_separator", cause)
        if self.header_rows and self.header is False:
            cause = "can't be used with " + mention("header", False) + ". Leave one of them out."
            raise OptionError.about("header_rows", cause)
        if self.header_rows and self.last_row and self.last_row <= max(self.header_rows):
            raise OptionError.about("last_row", "must lie below " + mention("header_rows") + ".")
        return self


class ListOptions(Options):
    """How to read a list of fees, weights or groups."""

    column: ColumnChoice | None = Field(
        default=None,
        description="The column (header, or number from 1) with the amounts or the groups.",
    )
    decimal: DecimalMark | None = Field(default=None, description="The amounts' decimal mark.")
    sheet: NameOrNumber | None = Field(
        default=None, description="The sheet (name, or number from 1) of an xlsx workbook."
    )
    header: StrictBool | None = Field(
        default=None, description="Whether the list has a header row."
    )
