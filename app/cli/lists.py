"""Parses the values of flags: numbers, names, and amounts or quotas that are typed or in a file."""

import csv
import json
import os
import re
import shlex
from argparse import ArgumentTypeError
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from mlclique.errors import AmbiguousGraphError, InputError
from mlclique.messages import quote

from .wording import warn

if TYPE_CHECKING:
    from mlclique.formats.lists import Kind, NamedValues

_TYPED = "a list such as north=0,south=2.5"


def number(text: str) -> int | float:
    parsers: tuple[Callable[[str], int | float], ...] = (int, float)
    for parse in parsers:
        try:
            return parse(text)
        except ValueError:
            continue
    raise ArgumentTypeError(f"{quote(text)} is not a number")


def names(text: str) -> list[Any]:
    """Parse a list: `A,B`, `A,"B, the second"`, or JSON."""
    if re.match(r'\s*\[\s*["\d\]-]', text) and isinstance(listed := _json(text), list):
        return listed
    try:
        (cells,) = csv.reader([text], skipinitialspace=True, strict=True)
    except (csv.Error, ValueError):
        raise ArgumentTypeError(f"{quote(text)} is not a list such as A,B") from None
    return [cell.strip() for cell in cells]


def amounts(text: str, *, of_nodes: bool = False) -> list[tuple[Any, Any]]:
    """Parse fees or weights: `A=0,B=2.5`, a JSON object, or the path of a list."""
    if "=" not in text and not text.lstrip().startswith("{"):
        kind: Kind = "weights" if of_nodes else "fees"
        return list(_list_in_file(text, kind, f"{_TYPED}, nor a file").amounts().items())
    if re.match(r'\s*\{\s*["}]', text):
        return list(_json(text).items())
    entries = [str(entry).rpartition("=") for entry in names(text)]
    if not all(equals for _, equals, _ in entries):
        raise ArgumentTypeError(f"{quote(text)} is not {_TYPED}")
    return [(name.strip(), number(amount)) for name, _, amount in entries]


def groups(text: str) -> dict[str, list[str]]:
    """Read each group's nodes from the table at this path."""
    return _list_in_file(text, "groups", "a file").groups()


def objects(text: str) -> list[Any]:
    """Parse one JSON object or a list of them, typed or in a file."""
    if not text.lstrip().startswith(("[", "{")):
        content = _bytes_of(text, "JSON, nor a file").decode("utf-8-sig", "replace")
        if not content.lstrip().startswith(("[", "{")):
            raise ArgumentTypeError(f"{text[:200]} holds no JSON. Give a table to --groups")
        text = content
    return parsed if isinstance(parsed := _json(text), list) else [parsed]


def _list_in_file(text: str, kind: "Kind", expected: str) -> "NamedValues":
    """Read `FILE`, or `FILE#NAME` with the sheet, the column or the decimal mark that is meant."""
    from mlclique.formats.lists import read_list
    from mlclique.options.reading import ListOptions

    path, *choices = [text] if os.path.exists(text.removeprefix("@")) else text.split("#")
    mark = {"decimal": choices.pop()} if choices[-1:] in (["point"], ["comma"]) else {}
    data, chosen = _bytes_of(path, expected), dict(zip(["column"], choices[-1:], strict=False))
    while True:
        try:
            listed = read_list(data, path, kind, ListOptions.parse(chosen | mark))
        except AmbiguousGraphError as error:
            if error.options == ("sheet",) and choices and "sheet" not in chosen:
                chosen = dict(zip(["sheet", "column"], choices, strict=False))
                continue
            if error.options in (("sheet",), ("column",), ("decimal",)):
                options = ", ".join(shlex.quote(f"{text}#{c.name}") for c in error.candidates[:4])
                what = error.options[0].replace("decimal", "decimal mark")
                cause = f"more than one {what} may be meant. Write one of {options}"
                raise ArgumentTypeError(f"{path[:200]}: {cause}") from None
            raise ArgumentTypeError(f"{path[:200]}: {error}") from None
        except InputError as error:
            raise ArgumentTypeError(f"{path[:200]}: {error}") from None
        warn(f"{path[:200]}: {warning}" for warning in listed.warnings)
        return listed


def _bytes_of(text: str, expected: str) -> bytes:
    # With curl, an @ stands before a file's name.
    path = text if os.path.exists(text) else text.removeprefix("@")
    try:
        with open(path, "rb") as file:
            return file.read()
    except (OSError, ValueError):
        raise ArgumentTypeError(f"{quote(text)} is not {expected} that can be read") from None


def _json(text: str) -> Any:
    try:
        return json.loads(text)
    except (ValueError, RecursionError):
        raise ArgumentTypeError(f"{quote(text)} is not valid JSON") from None
