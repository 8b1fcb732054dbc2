"""`mlclique inspect`: what is read from a file, and how."""

from decimal import Decimal
from typing import TYPE_CHECKING

from mlclique.options import ReadOptions

from ..flags import add_flags, parse_flags, values_of
from ..inputs import FILE_HELP, read_file
from ..terminal import Exit, Parser, print_json, safe
from ..wording import with_flags

if TYPE_CHECKING:
    from mlclique import Graph

_SHOWN = 10


def inspect_command(parser: Parser, argv: list[str]) -> int:
    parser.usage = "%(prog)s FILE [options]"
    parser.add_argument("file", metavar="FILE", help=FILE_HELP)
    parser.add_argument("--json", action="store_true", help="Print the summary as JSON.")
    add_flags(parser, "reading the file", ReadOptions)
    arguments = parse_flags(parser, argv)
    graph = read_file(arguments.file, ReadOptions.parse(values_of(arguments, ReadOptions)))
    if arguments.json:
        from mlclique.jobs.packing import summary_of

        print_json(summary_of(graph))
    else:
        _print_graph(graph)
    return Exit.OK


def _print_graph(graph: "Graph") -> None:
    import numpy as np

    from mlclique.exports.summary import label_text
    from mlclique.graph import count_of

    from ..report import print_table

    uses = np.bincount(graph.label_ids, minlength=graph.label_count)
    labels = [
        f"{label_text(graph.labels[label])} ({uses[label]:,})"
        for label in np.argsort(-uses, kind="stable")[:_SHOWN]
    ]
    nodes = [
        f"{graph.names[index]} ({node})" if graph.names and graph.names[index] else str(node)
        for index, node in enumerate(graph.nodes[:_SHOWN])
    ]
    settings = [(name, _setting(value)) for name, value in graph.read_as.items()]
    lists = {**graph.read_as_lists, "not_used": graph.unused_columns}
    settings += [(name, ", ".join(map(_setting, items))) for name, items in lists.items() if items]
    print_table(
        [
            *((name.replace("_", " ").capitalize(), value) for name, value in settings),
            ("Nodes", _count_and_examples(nodes, graph.node_count)),
            ("Labels", _count_and_examples(labels, graph.label_count)),
            (
                "Edges",
                f"{graph.edge_count:,}, between {count_of(graph.pair_count, 'pair')} of nodes",
            ),
            *_price_range(graph),
        ]
    )
    if graph.warnings:
        print()
    for warning in graph.warnings:
        print(safe(f"warning: {with_flags(warning)}"))


def _price_range(graph: "Graph") -> list[tuple[str, str]]:
    """A row with the lowest and the highest link price, by which a misread mark would show."""
    from mlclique.graph import PRICE_SCALE

    if graph.link_prices is None or not graph.edge_count:
        return []
    amounts = int(graph.link_prices.min()), int(graph.link_prices.max())
    low, high = (Decimal(amount) / PRICE_SCALE for amount in amounts)
    return [("Prices", f"from {low} to {high}")]


def _count_and_examples(items: list[str], total: int) -> str:
    from ..report import first_few

    return f"{total:,}: {first_few(items, total)}" if items else f"{total:,}"


def _setting(value: object) -> str:
    """A value of `read_as`, in words."""
    words: dict[object, str] = {
        True: "yes",
        False: "no",
        None: "none",
        "\t": "tab",
        " ": "space",
        ",": "comma",
    }
    return f"column {value}" if type(value) is int else words.get(value, str(value))
