"""Splits a multipart form into its parts."""

from typing import Any

from python_multipart.exceptions import FormParserError
from python_multipart.multipart import MultipartParser, parse_options_header

from mlclique.errors import LimitError, OptionError, ParseError
from mlclique.messages import pointer_to, quote
from mlclique.options.reading import MAX_PARTS

_MAX_PARTS = MAX_PARTS + 100


def is_form(content_type: str) -> bool:
    return content_type.lstrip().lower().startswith("multipart/")


def form_parts(
    data: bytes, content_type: str, file_field: str
) -> tuple[list[tuple[str, bytes]], dict[str, bytes]]:
    """Parse a form. Returns the name and the bytes of each file, and the other fields by name."""
    parts: list[dict[str, list[bytes]]] = []
    ends: list[bool] = []

    def begin() -> None:
        if len(parts) == _MAX_PARTS:
            raise LimitError(f"The form has more than {_MAX_PARTS:,} parts. Send fewer files.")
        parts.append({"head": [], "body": []})

    def into(section: str) -> Any:
        return lambda chunk, start, end: parts[-1][section].append(chunk[start:end])

    advice = "Let the HTTP client write the form and its Content-Type, as curl -F does."
    try:
        boundary = parse_options_header(content_type)[1][b"boundary"]
        parser = MultipartParser(
            boundary,
            {
                "on_part_begin": begin,
                "on_header_field": into("head"),
                "on_header_value": into("head"),
                "on_header_end": lambda: parts[-1]["head"].append(b"\n"),
                "on_part_data": into("body"),
                "on_end": lambda: ends.append(True),
            },
        )
        parser.write(data)
        named = [(_disposition(b"".join(part["head"])), b"".join(part["body"])) for part in parts]
    except LimitError:
        raise
    except (FormParserError, KeyError, ValueError):
        raise ParseError(f"The body is no valid multipart form. {advice}") from None
    if not ends:
        raise ParseError(f"The form is cut off before its last boundary. {advice}")
    files: list[tuple[str, bytes]] = []
    fields: dict[str, bytes] = {}
    for (name, filename), content in named:
        if name in fields:
            detail = (
                f"The form has the field {quote(name)} twice. Send it once; a list is JSON text."
            )
            raise OptionError.at(pointer_to(name), detail)
        if name != file_field:
            fields[name] = content
        elif filename or content:  # Forms send a field that was left alone as empty.
            files.append((filename, content))
    return files, fields


def _disposition(head: bytes) -> tuple[str, str]:
    """A part's field name and file name. Each line of `head` is a header's name, then its value."""
    header = b"content-disposition"
    lines = [line[len(header) :] for line in head.split(b"\n") if line.lower().startswith(header)]
    options = parse_options_header(lines[0] if lines else b"")[1]
    filename = options.get(b"filename", b"").decode(errors="replace")
    return options[b"name"].decode(errors="replace"), filename
