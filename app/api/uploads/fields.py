"""The fields of the upload routes, and how they are taken from a JSON body or a form."""

from dataclasses import dataclass
from typing import Annotated, Any

import msgspec
from pydantic import Field, StrictStr

from mlclique.declarations import Declaration
from mlclique.errors import GraphError, LimitError, OptionError, ParseError
from mlclique.formats.decode.archives import gunzip
from mlclique.formats.decode.json_text import decode_json
from mlclique.messages import pointer_to, quote
from mlclique.options import JobOptions, Options, ReadOptions, SolveOptions
from mlclique.runtime.settings import Settings

from .multipart import form_parts, is_form

_JSON_KINDS = {
    "boolean": "true or false",
    "integer": "a number",
    "number": "a number",
    "array": "a JSON list",
    "object": "a JSON object",
}
_MISPLACED = {
    **dict.fromkeys(("nodes", "edges", "links"), 'Put it inside "graph".'),
    "file": "The file goes into the field graph: curl -F graph=@FILE.",
    "options": 'Put each option beside "graph".',
    "wait": "It goes into a job's address, as in /v1/jobs?wait=60.",
}
"""Advice for common mistakes, for which suggesting the nearest field would mislead."""


class GraphFields(ReadOptions):
    """A graph to store, and how to read it."""

    graph: None = None
    """Declared only so that it can be suggested for a typo. The readers check the graph itself."""

    @classmethod
    def _advice(cls, unknown: str) -> str:
        if unknown in JobFields.model_fields:
            return "It belongs to a job: send it to /v1/jobs."
        return _MISPLACED.get(unknown) or super()._advice(unknown)


class JobFields(JobOptions, GraphFields, SolveOptions):
    """A job. Give `graph` or `graph_id`."""

    graph_id: Annotated[StrictStr, Field(max_length=64)] | None = Field(
        default=None, description="The id of a stored graph, in place of `graph`."
    )


@dataclass(frozen=True)
class RequestParts:
    """A request's body, split into the graph and the fields beside it. Neither is checked yet."""

    values: dict[str, Any]
    files: list[tuple[str, bytes]]
    """The name and the bytes of each file of a form, or else the graph's JSON without a name."""
    is_form: bool


def split_body(
    data: bytes,
    content_type: str,
    gzipped: bool,
    settings: Settings,
    file_field: str = "graph",
    model: type[Options] = JobFields,
) -> RequestParts:
    """Split a body. Anything but a form is taken as JSON, so that `curl -d` needs no header."""
    if gzipped:
        data = gunzip(data, settings.max_body_bytes)
    if is_form(content_type):
        files, texts = form_parts(data, content_type, file_field)
        _check_size(sum(map(len, texts.values())), settings)
        # Forms send a field that was left alone as empty.
        given = {name: text for name, text in texts.items() if text}
        values = {name: _form_value(name, text, model, settings) for name, text in given.items()}
        return RequestParts(values, files, is_form=True)
    try:
        raw = decode_json(data, dict[str, msgspec.Raw], limits=settings.limits)
    except ParseError:
        if data[:100].lstrip(b"\xef\xbb\xbf \t\r\n")[:1] in b"{[":
            raise
        raise ParseError(
            "The body is neither a JSON object nor a multipart form. Send a file, and the fields "
            f"beside it, as a form: curl -F {file_field}=@FILE."
        ) from None
    except GraphError:
        decode_json(data, msgspec.Raw, limits=settings.limits)
        raise OptionError.at(
            "", f'The body must be a JSON object, with the {file_field} in "{file_field}".'
        ) from None
    graph = bytes(raw.pop(file_field, b"null"))
    _check_size(sum(len(name) + len(value) for name, value in raw.items()), settings)
    values = {name: _json_value(name, bytes(value), settings) for name, value in raw.items()}
    return RequestParts(values, [] if graph == b"null" else [("", graph)], is_form=False)


def _check_size(size: int, settings: Settings) -> None:
    if size > settings.max_options_bytes:
        raise LimitError(
            f"The fields beside the graph are past the limit of {settings.max_options_bytes:,} "
            "bytes (the setting max_options_bytes). Check that the graph is in the field 'graph'."
        )


def _json_value(name: str, text: bytes, settings: Settings) -> Any:
    try:
        return decode_json(text, limits=settings.limits)
    except GraphError:
        place = pointer_to(name)
        raise OptionError.at(
            place, f"{quote(place)} holds a number that is out of range."
        ) from None


def _is_one_item(text: str, option: Declaration) -> bool:
    """Whether the form field of a list holds one item as plain text, and not JSON."""
    if text.lstrip().startswith(("[", "{", '"')) or text == "null":
        return False
    return bool(option.hint.refers_to) or not text.isdecimal()


def _form_value(name: str, data: bytes, model: type[Options], settings: Settings) -> Any:
    """Decode a form field. A text option is taken as it is, and any other is JSON."""
    if not (option := model.declarations().get(name)):
        return None  # `parse` refuses the unknown field, whatever its value.
    try:
        text = data.decode()
    except UnicodeError:
        raise ParseError(f"The form field {quote(name)} is not UTF-8. Send it in that.") from None
    if option.kind == "string":
        return text
    if option.kind == "array" and _is_one_item(text, option):
        return [text]
    if text.lower() in ("true", "false"):
        return text.lower() == "true"
    try:
        return _json_value(name, data, settings)
    except ParseError:
        example = f", such as {option.hint.example}" if option.hint.example else ""
        cause = f"is {quote(text)}, and must be {_JSON_KINDS[option.kind]}{example}."
        raise OptionError.about(name, cause) from None
