"""The options that say how a file is read."""

from typing import Annotated, Literal, Self

from pydantic import Field, StrictBool, StrictStr, model_validator

from ..declarations import Hint
from ..errors import OptionError
from ..messages import mention
from .base import Options
from .types import ColumnChoice, Condition, LabelColumn, NameOrNumber

MAX_CONDITIONS = 50
MAX_LABEL_COLUMNS = 2000

Format = Literal[
    "csv", "xlsx", "json", "graphml", "gexf", "gml", "sif", "dimacs", "pajek", "multinet"
]

_EXCLUDED_BY = {
    "member": ("source", "target", "link_price"),
    "label_columns": ("label", "label_separator"),
}
"""For each shape of table, the reading options that have no meaning in it."""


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
        description="The column or attribute with each link's own price. Among the optima, the "
        "one with the least sum of these wins. They don't count against the budget.",
    )
    sheet: NameOrNumber | None = Field(
        default=None, description="The sheet (name, or number from 1) of an xlsx workbook."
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
    label_separator: Annotated[StrictStr, Field(max_length=20), Hint(placeholder="TEXT")] | None = (
        Field(default=None, description="What separates several labels in one cell.")
    )
    label_columns: Annotated[list[LabelColumn], Field(max_length=MAX_LABEL_COLUMNS)] | None = Field(
        default=None,
        description="Columns of which each is a label. A mark such as x, or a number other than "
        "0, gives a row that label.",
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
                if all(getattr(self, name) not in (None, "", []) for name in (option, other)):
                    cause = "can't be used with " + mention(option) + ". Leave one of them out."
                    raise OptionError.about(other, cause)
        return self
