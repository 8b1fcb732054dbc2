"""Turns the body of `POST /v1/lists` into the list as it was read."""

from typing import Literal

from pydantic import BaseModel, Field

from mlclique.errors import OptionError
from mlclique.formats.decode.json_text import decode_json
from mlclique.formats.lists import read_list
from mlclique.options.reading import ListOptions
from mlclique.runtime.settings import Settings

from .fields import split_body


class ListFields(ListOptions):
    """A list of fees, weights or groups, and how to read it."""

    kind: Literal["fees", "weights", "groups"] = Field(description="What the list gives each name.")


class ListRow(BaseModel):
    """A row of a list."""

    number: int = Field(description="Its line, or its row in the sheet.")
    name: str = Field(description="The label or the node.")
    cell: str = Field(description="Its value, as it is written.")
    value: int | float | str = Field(description="Its amount or its group, as it was read.")


class ListReading(BaseModel):
    """A list as it was read."""

    header: list[str] | None = Field(description="The headings of the names and of the values.")
    rows: list[ListRow]
    amounts: dict[str, int | float] | None = Field(
        description="Fees or weights, in the form of `label_costs` and `node_weights`."
    )
    groups: dict[str, list[str]] | None = Field(description="Each group's nodes, for `quotas`.")
    warnings: list[str]


def parse_list(data: bytes, content_type: str, gzipped: bool, settings: Settings) -> bytes:
    """Read the request's list, and return a `ListReading` as JSON."""
    request = split_body(data, content_type, gzipped, settings, "list", ListFields)
    fields = ListFields.parse(request.values)
    if len(request.files) != 1:
        raise OptionError.at("/list", "/list is required, once. Give a file, or its text.")
    filename, content = request.files[0]
    if not request.is_form and content.startswith(b'"'):
        content = decode_json(content, str, limits=settings.limits).encode()
    options = ListOptions(**fields.model_dump(exclude={"kind"}))
    found = read_list(content, filename, fields.kind, options, settings.limits)
    reading = ListReading(
        header=list(found.header) if found.header else None,
        rows=[ListRow(**entry._asdict()) for entry in found.entries],
        amounts=None if fields.kind == "groups" else found.amounts(),
        groups=found.groups() if fields.kind == "groups" else None,
        warnings=found.warnings,
    )
    return reading.model_dump_json().encode()
