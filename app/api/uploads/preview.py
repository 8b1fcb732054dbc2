"""Turns the body of `POST /v1/preview` into a preview of its files."""

from pydantic import BaseModel, Field

from mlclique.jobs.packing import summary_with_parts
from mlclique.jobs.record import GraphReading
from mlclique.options import Name
from mlclique.preview import PreviewPart, preview_of
from mlclique.runtime.settings import Settings

from ..problems import Problem, problem_of
from .fields import GraphFields, split_body
from .parsing import reading_of

_MAX_LABELS = 1000


class Sheet(BaseModel):
    """A sheet of a workbook."""

    name: str
    hidden: bool


class Preview(BaseModel):
    """The first rows of an upload as they stand, and what the reading options make of them."""

    sheets: list[Sheet] = Field(description="Of the first workbook, if there is one.")
    part_count: int
    parts: list[PreviewPart] = Field(description="Up to 50 of the files or sheets that are read.")
    graph: GraphReading | None = Field(description="Null if there is a fault.")
    labels: list[Name] = Field(description="The graph's first 1,000.")
    fault: Problem | None = Field(description="What storing the graph would be refused with.")
    fault_part: int | None = Field(description="The index in `parts` of the one with the fault.")
    doubtful: bool = Field(description="Whether a user should confirm this before it is solved.")
    doubts: list[str] = Field(description="The guesses at the header, the columns and the shape.")


def parse_preview(data: bytes, content_type: str, gzipped: bool, settings: Settings) -> bytes:
    """Read the request's files, and return a `Preview` as JSON."""
    request = split_body(data, content_type, gzipped, settings)
    del data
    options, pointer = reading_of(request, GraphFields.parse(request.values))
    found = preview_of(request.files, options, settings.limits, pointer)
    preview = Preview(
        sheets=[Sheet(name=name, hidden=hidden) for name, hidden in found.sheets.items()],
        part_count=found.part_count,
        parts=found.parts,
        graph=GraphReading(**summary_with_parts(found.graph)) if found.graph else None,
        labels=list(found.graph.labels[:_MAX_LABELS]) if found.graph else [],
        fault=problem_of(found.fault) if found.fault else None,
        fault_part=found.fault_part,
        doubtful=bool(found.doubts),
        doubts=found.doubts,
    )
    return preview.model_dump_json().encode()
