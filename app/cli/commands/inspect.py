"""`mlclique inspect`: what is read from a file, and how."""

from decimal import Decimal
from typing import TYPE_CHECKING

from mlclique.options import ReadOptions

from ..flags import add_flags, parse_flags, values_of
from ..inputs import FILE_HELP, limits_in_force, opened
from ..terminal import Exit, Parser, print_json, safe
from ..wording import with_flags

if TYPE_CHECKING:
    from mlclique import Graph
    from mlclique.preview import Preview, PreviewPart

_SHOWN = 10
_PARTS_SHOWN = 3
_CELL_WIDTH = 24


def inspect_command(parser: Parser, argv: list[str]) -> int:
    parser.usage = "%(prog)s FILE... [options]"
    parser.add_argument("file", metavar="FILE", nargs="+", help=FILE_HELP)
    parser.add_argument("--json", action="store_true", help="Print the summary as JSON.")
    add_flags(parser, "reading the file", ReadOptions)
    arguments = parse_flags(parser, argv)
    preview = _preview(arguments.file, ReadOptions.parse(values_of(arguments, ReadOptions)))
    if not arguments.json:
        faulty = [] if preview.fault_part is None else [preview.parts[preview.fault_part]]
        for part in faulty or preview.parts[:_PARTS_SHOWN]:
            _print_rows(part)
    if preview.fault:
        raise preview.fault
    assert preview.graph
    if arguments.json:
        from mlclique.jobs.packing import summary_of

        parts = [part.model_dump() for part in preview.parts]
        print_json(summary_of(preview.graph) | {"parts": parts, "doubts": preview.doubts})
    else:
        _print_graph(preview.graph)
    return Exit.OK


def _preview(paths: list[str], options: ReadOptions) -> "Preview":
    from mlclique.library import files_of
    from mlclique.preview import preview_of

    limits = limits_in_force()
    with opened(paths) as files:
        return preview_of(files_of(files, limits.max_body_bytes), options, limits)


def _print_rows(part: "PreviewPart") -> None:
    """Print the first rows with their numbers and roles, under the roles of the columns."""
    from ..report import print_table

    if not part.rows:
        return
    if title := part.name or part.sheet:
        print(safe(title))
    # Of a wide table, the columns that have a role come first in line for the room.
    by_need = sorted(range(len(part.columns)), key=lambda at: not part.columns[at].role)
    shown = sorted(by_need[:_SHOWN])
    header = [f"{at + 1} {part.columns[at].role or ''}".strip() for at in shown]
    rows = [
        [row.number, row.role, *(_shortened(row.cells[at]) for at in shown)]
        for row in part.rows[:_SHOWN]
    ]
    print_table([*rows, *([["…"]] if part.rows[_SHOWN:] else [])], ["Row", "Role", *header])
    print()


def _shortened(cell: str) -> str:
    text = " ".join(cell.split())
    return text if len(text) <= _CELL_WIDTH else text[: _CELL_WIDTH - 1] + "…"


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
