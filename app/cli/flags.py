"""Makes a flag of each declared option, with lists and prices in a form that is easy to type."""

import argparse
import csv
import json
import os
import re
from collections.abc import Callable
from typing import Any

from mlclique.declarations import Declaration
from mlclique.errors import InputError
from mlclique.messages import quote
from mlclique.options import MAX_AMOUNT, Options

from .terminal import Parser, flag_of

_ANSWERS = {"true": True, "yes": True, "false": False, "no": False}


def add_flags(parser: Parser, title: str, model: type[Options]) -> argparse._ArgumentGroup:
    """Add a group with one flag for each option of the model."""
    group = parser.add_argument_group(title)
    for name, option in model.declarations().items():
        help = _help(option, model)
        group.add_argument(flag_of(name), help=help, required=option.required, **_syntax(option))
    return group


def parse_flags(parser: Parser, argv: list[str]) -> argparse.Namespace:
    """Parse, taking also `--header false` and `--sweep=true`, as options are written for curl."""
    switches = parser.switches()
    words: list[str] = []
    for word in argv:
        flag, _, answer = word.partition("=")
        if word.lower() in _ANSWERS and words and words[-1] in switches:
            flag, answer = words.pop(), word
        if flag in switches and answer.lower() in _ANSWERS:
            word = flag if _ANSWERS[answer.lower()] else f"--no-{flag[2:]}"
        words.append(word)
    return parser.parse(words)


def values_of(arguments: argparse.Namespace, model: type[Options]) -> dict[str, Any]:
    """The options whose flags were given."""
    values = {}
    for name, option in model.declarations().items():
        if (value := getattr(arguments, name)) is not None:
            values[name] = dict(value) if option.kind == "object" else value
    return values


def _help(option: Declaration, model: type[Options]) -> str:
    """The option's description, with flags for the options that it names in backticks."""
    pieces = option.description.split("`")
    pieces[1::2] = [flag_of(code) if code in model.model_fields else code for code in pieces[1::2]]
    help = "".join(pieces).replace("%", "%%")
    if option.kind == "object":
        help += " A FILE is a table of labels and prices, or a JSON object."
    if option.default not in (None, False, MAX_AMOUNT):
        help += f" Default: {option.default}."
    return help


def _syntax(option: Declaration) -> dict[str, Any]:
    """How the flag's value is written, as keywords for argparse."""
    placeholder = option.hint.placeholder
    if option.choices:
        return {"choices": option.choices, "type": str.lower}
    match option.kind:
        case "boolean":
            return {"action": argparse.BooleanOptionalAction}
        case "integer" | "number":
            return {"type": _number, "metavar": placeholder or "N"}
        case "array" if option.hint.one_per_flag:
            return {"action": "append", "metavar": placeholder}
        case "array":
            metavar = f"{placeholder},…" if placeholder else "A,B"
            return {"type": _names, "action": "extend", "metavar": metavar}
        case "object":
            return {"type": _prices, "action": "extend", "metavar": f"{placeholder}|FILE"}
        case "string":
            return {"metavar": placeholder}


def _number(text: str) -> int | float:
    parsers: tuple[Callable[[str], int | float], ...] = (int, float)
    for parse in parsers:
        try:
            return parse(text)
        except ValueError:
            continue
    raise argparse.ArgumentTypeError(f"{quote(text)} is not a number")


def _names(text: str) -> list[Any]:
    """Parse a list: `A,B`, `A,"B, the second"`, or JSON."""
    if re.match(r'\s*\[\s*["\d\]-]', text) and isinstance(names := _json(text), list):
        return names
    try:
        (cells,) = csv.reader([text], skipinitialspace=True, strict=True)
    except (csv.Error, ValueError):
        raise argparse.ArgumentTypeError(f"{quote(text)} is not a list such as A,B") from None
    return [cell.strip() for cell in cells]


def _prices(text: str) -> list[tuple[Any, Any]]:
    """Parse prices: `A=0,B=2.5`, a JSON object, or the path of a price list."""
    if "=" not in text and not text.lstrip().startswith("{"):
        return _prices_in_file(text)
    if re.match(r'\s*\{\s*["}]', text):
        return list(_json(text).items())
    entries = [str(entry).rpartition("=") for entry in _names(text)]
    if not all(equals for _, equals, _ in entries):
        raise argparse.ArgumentTypeError(f"{quote(text)} is not a list such as north=0,south=2.5")
    return [(label.strip(), _number(price)) for label, _, price in entries]


def _prices_in_file(text: str) -> list[tuple[Any, Any]]:
    from mlclique.formats.lists import read_amounts

    # With curl, an @ stands before a file's name.
    path = text if os.path.exists(text) else text.removeprefix("@")
    try:
        with open(path, "rb") as file:
            return list(read_amounts(file.read(), path).items())
    except (OSError, ValueError) as error:
        if isinstance(error, InputError):
            raise argparse.ArgumentTypeError(f"{path[:200]}: {error}") from None
        raise argparse.ArgumentTypeError(
            f"{quote(text)} is not a list such as north=0,south=2.5, nor a file that can be read"
        ) from None


def _json(text: str) -> Any:
    try:
        return json.loads(text)
    except (ValueError, RecursionError):
        raise argparse.ArgumentTypeError(f"{quote(text)} is not valid JSON") from None
