"""Makes a flag of each declared option, with lists and prices in a form that is easy to type."""

import argparse
from collections.abc import Iterable
from functools import partial
from typing import Any

from mlclique.declarations import Declaration
from mlclique.options import MAX_AMOUNT, Options

from . import lists
from .terminal import Parser, flag_of, note

_ANSWERS = {"true": True, "yes": True, "false": False, "no": False}


def add_flags(
    parser: Parser, title: str, model: type[Options], names: Iterable[str] | None = None
) -> argparse._ArgumentGroup:
    """Add a group with one flag for each option of the model, or for those that are named."""
    group = parser.add_argument_group(title)
    for name in model.model_fields if names is None else names:
        option = model.declarations()[name]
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
    if sum(word.partition("=")[0] == "--sheet" for word in words) > 1:
        note("warning: Only the last --sheet counts. To read several, use --sheets A,B.")
    return parser.parse(words)


def values_of(arguments: argparse.Namespace, model: type[Options]) -> dict[str, Any]:
    """The options whose flags were given."""
    values = {}
    for name, option in model.declarations().items():
        if (value := getattr(arguments, name, None)) is not None:
            values[name] = dict(value) if option.kind == "object" else value
    return values


def _help(option: Declaration, model: type[Options]) -> str:
    """The option's description, with flags for the options that it names in backticks."""
    pieces = option.description.split("`")
    pieces[1::2] = [
        flag_of(code).replace("=", " ") if code.partition("=")[0] in model.model_fields else code
        for code in pieces[1::2]
    ]
    help = "".join(pieces).replace("%", "%%")
    if option.kind == "object":
        help += f" A FILE is a table with a row for each {option.hint.refers_to}, or a JSON object."
    if option.hint.of_objects:
        help += f" Such as: '{option.hint.example}'."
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
            return {"type": lists.number, "metavar": placeholder or "N"}
        case "array" if option.hint.of_objects:
            return {"type": lists.objects, "action": "extend", "metavar": "JSON|FILE"}
        case "array" if option.hint.one_per_flag:
            return {"action": "append", "metavar": placeholder}
        case "array":
            metavar = f"{placeholder},…" if placeholder else "A,B"
            return {"type": lists.names, "action": "extend", "metavar": metavar}
        case "object":
            parse = partial(lists.amounts, of_nodes=option.hint.refers_to == "node")
            return {"type": parse, "action": "extend", "metavar": f"{placeholder}|FILE"}
        case "string":
            return {"metavar": placeholder}
