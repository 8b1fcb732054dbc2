"""The flags of a question, which `solve` and `model` share."""

import argparse
from typing import Any

from mlclique.messages import nearest, quote
from mlclique.options import SolveOptions
from mlclique.options.solving import LIMITS

from .flags import add_flags, values_of
from .lists import amounts, groups, number
from .terminal import Parser, flag_of

GOALS = ("node_weights", "minimize", "label_costs")
FURTHER_ANSWERS = ("sweep", "alternatives")
SOLVER = ("engine", "formulation", "time_limit", "threads", "initial_clique")
"""An option that none of these lists has is a rule."""

_EVERY_GROUP = None


def add_question_flags(parser: Parser, *also: str) -> None:
    """Add the flags that say which clique is best. `also` names further options to take."""
    placed = {*LIMITS, *GOALS, *FURTHER_ANSWERS, *SOLVER}
    others = [name for name in SolveOptions.model_fields if name not in placed]
    add_flags(parser, "limits; give at least one", SolveOptions, LIMITS)
    add_flags(parser, "weights and prices", SolveOptions, GOALS)
    rules = add_flags(parser, "rules", SolveOptions, [*others, *also])
    rules.add_argument(
        "--groups",
        type=groups,
        metavar="FILE",
        help="A table of nodes and their groups, such as regions, for the next two flags.",
    )
    for limit, word in (("min", "least"), ("max", "most")):
        rules.add_argument(
            f"--group-{limit}",
            type=_counts,
            action="extend",
            metavar="N|A=N,B=N",
            help=f"The clique holds at {word} so many nodes of every group, or of those named.",
        )


def question_of(parser: Parser, arguments: argparse.Namespace) -> dict[str, Any]:
    """The options of the solve whose flags were given."""
    values = values_of(arguments, SolveOptions)
    if values.keys().isdisjoint(LIMITS):
        parser.error(
            "--budget is required, unless --target-size, --max-bill or --max-labels is given"
        )
    if bool(arguments.groups) != bool(arguments.group_min or arguments.group_max):
        parser.error("--groups goes with --group-min or --group-max")
    if arguments.groups:
        values["quotas"] = values.get("quotas", []) + _quotas(parser, arguments)
    return values


def _counts(text: str) -> list[tuple[Any, Any]]:
    return amounts(text) if "=" in text or "{" in text else [(_EVERY_GROUP, number(text))]


def _quotas(parser: Parser, arguments: argparse.Namespace) -> list[dict[str, Any]]:
    """A quota for each group that has a limit. A group's own limit goes before that of all."""
    members: dict[str, list[str]] = arguments.groups
    limits: dict[str, dict[str, Any]] = {name: {} for name in members}
    for limit in ("min", "max"):
        flag, counts = flag_of(f"group_{limit}"), dict(getattr(arguments, f"group_{limit}") or ())
        for name, count in counts.items():
            if name is not _EVERY_GROUP and name not in members:
                guess = f" Did you mean {quote(near)}?" if (near := nearest(name, members)) else ""
                parser.error(f"{flag} names {quote(name)}, which is no group of --groups.{guess}")
            if not isinstance(count, int) or count < 0:
                parser.error(f"{flag} takes whole numbers from 0, and has {count}")
        for name in members:
            if (count := counts.get(name, counts.get(_EVERY_GROUP))) is not None:
                limits[name][limit] = count
    for name, own in limits.items():
        if len(own) == 2 and own["min"] > own["max"]:
            parser.error(f"--group-min is above --group-max for {quote(name)}")
    return [{"name": name, "nodes": members[name], **own} for name, own in limits.items() if own]
