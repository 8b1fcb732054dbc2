"""A flag for each field of an options model, in a form that is pleasant to type."""

import argparse
import csv
import json
import re
from collections.abc import Callable
from typing import Any

from mlclique.errors import quote
from mlclique.options import Options

from .terminal import Parser, flag_of

_ANSWERS = {"true": True, "yes": True, "false": False, "no": False}


def add_flags(parser: Parser, title: str, model: type[Options]) -> None:
    group = parser.add_argument_group(title)
    schema = model.model_json_schema()
    for name, field in schema["properties"].items():
        kind = field.get("anyOf", [field])[0]
        help = re.sub(r"`(\w+_\w+|budget)`", lambda match: flag_of(match[1]), field["description"])
        help = help.replace("`", "").replace("%", "%%")
        if field.get("default") not in (None, False):
            help += f" Default: {field['default']}."
        required = name in schema.get("required", ())
        group.add_argument(flag_of(name), help=help, required=required, **_form(name, kind))


def values_of(arguments: argparse.Namespace, model: type[Options]) -> dict[str, Any]:
    """The fields whose flags were given."""
    values = {name: getattr(arguments, name) for name in model.model_fields}
    for name, value in values.items():
        if isinstance(value, list) and value and isinstance(value[0], tuple):
            values[name] = dict(value)
    return {name: value for name, value in values.items() if value is not None}


def with_switches(argv: list[str]) -> list[str]:
    """Also take `--header false` and `--sweep=true`, as the same options are written for curl."""
    words: list[str] = []
    for word in argv:
        flag, _, answer = word.partition("=")
        if not answer and words and word.lower() in _ANSWERS:
            flag, answer = words[-1], word
        if flag in ("--header", "--sweep") and answer.lower() in _ANSWERS:
            words = words[:-1] if answer == word else words
            word = flag if _ANSWERS[answer.lower()] else f"--no-{flag[2:]}"
        words.append(word)
    return words


def _form(name: str, kind: dict[str, Any]) -> dict[str, Any]:
    if "enum" in kind:
        return {"choices": kind["enum"], "type": str.lower}
    column = "COLUMN" if name in ("source", "target", "label") else name.upper()
    forms: dict[str, dict[str, Any]] = {
        "boolean": {"action": argparse.BooleanOptionalAction},
        "integer": {"type": _number, "metavar": "N"},
        "number": {"type": _number, "metavar": "SECONDS" if name == "time_limit" else "N"},
        "array": {"type": _names, "action": "extend", "metavar": "A,B"},
        "object": {"type": _prices, "action": "extend", "metavar": "A=PRICE,B=PRICE"},
        "string": {"metavar": column},
    }
    return forms[kind["type"]]


def _number(text: str) -> int | float:
    parsers: tuple[Callable[[str], int | float], ...] = (int, float)
    for parse in parsers:
        try:
            return parse(text)
        except ValueError:
            continue
    raise argparse.ArgumentTypeError(f"{quote(text)} is not a number")


def _names(text: str) -> list[Any]:
    """`A,B`, `A,"B, the second"` or a JSON list."""
    if re.match(r'\s*\[\s*["\d\]-]', text) and isinstance(names := _json(text), list):
        return names
    try:
        (cells,) = csv.reader([text], skipinitialspace=True, strict=True)
    except (csv.Error, ValueError):
        raise argparse.ArgumentTypeError(f"{quote(text)} is not a list such as A,B") from None
    return [cell.strip() for cell in cells]


def _prices(text: str) -> list[tuple[Any, Any]]:
    """`A=0,B=2.5` or a JSON object."""
    if re.match(r'\s*\{\s*["}]', text):
        return list(_json(text).items())
    entries = [str(entry).rpartition("=") for entry in _names(text)]
    if not all(equals for _, equals, _ in entries):
        raise argparse.ArgumentTypeError(f"{quote(text)} is not a list such as north=0,south=2.5")
    return [(label.strip(), _number(price)) for label, _, price in entries]


def _json(text: str) -> Any:
    try:
        return json.loads(text)
    except (ValueError, RecursionError):
        raise argparse.ArgumentTypeError(f"{quote(text)} is not valid JSON") from None
