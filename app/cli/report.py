"""Prints results and tables for people to read."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from decimal import Decimal

from rich.console import Console
from rich.table import Table
from rich.text import Text

from mlclique.exports.summary import (
    amount_text,
    bills_by_label,
    figures_of,
    gap_of,
    is_proven_point,
    label_text,
    may_have_a_lower_bill,
    node_texts,
    shortfall_of,
    stop_phrase,
)
from mlclique.graph import count_of
from mlclique.options import SolveOptions
from mlclique.result import Clique, Result

from .terminal import safe

_PAIRS_SHOWN = 12


def print_table(rows: Iterable[Sequence[object]], header: Sequence[str] = ()) -> None:
    """Print aligned columns. Cells are plain text, so that no name is taken as markup."""
    rows = [[Text(safe(cell)) for cell in row] for row in rows]
    table = Table(box=None, show_header=bool(header), pad_edge=False, header_style="dim")
    for index in range(len(rows[0])):
        style = "dim" if index == 0 and not header else None
        table.add_column(header[index] if header else "", overflow="fold", style=style)
    for row in rows:
        table.add_row(*row)
    console = _console()
    with console.capture() as captured:
        console.print(table)
    print("\n".join(line.rstrip() for line in captured.get().splitlines()))


def print_result(result: Result, options: SolveOptions) -> None:
    """Print the verdict, the clique, its bill and links, and any frontier and alternatives."""
    _print_verdict(result)
    if not result.size:
        return
    print()
    time = f"{result.timing.total:.3f} s, engine {result.engine}"
    print_table([("Nodes", _nodes(result)), ("Labels", _labels(result) or "none"), ("Time", time)])
    if result.edges:
        print()
        _print_links(result)
    if may_have_a_lower_bill(options, result):
        print("\nThe labels were chosen first. With --minimize bill, the bill may be lower.")
    if result.frontier is not None:
        print()
        _print_frontier(result, result.frontier)
    if result.alternatives is not None:
        print()
        _print_alternatives(result, result.alternatives, options)


def first_few(items: Sequence[str], total: int) -> str:
    """List the first items of `total`, with an ellipsis if there are more."""
    return ", ".join([*items, "…"] if total > len(items) else items)


def _console() -> Console:
    console = Console(highlight=False)
    if not console.is_terminal:
        console.width = 100_000  # A pipe or a file gets each row on one line.
    return console


def _headline(text: str, colour: str) -> None:
    _console().print(Text(text, f"bold {colour}"))


def _print_verdict(result: Result) -> None:
    but = shortfall_of(result)
    if not result.size:
        infeasible = result.stop_reason == "infeasible"
        _headline("Infeasible." if infeasible else f"No clique. {stop_phrase(result)}.", "red")
    elif result.optimal:
        _headline(f"Optimal: {_figures(result)}{but}", "yellow" if but else "green")
    else:
        _headline(f"Best found: {_figures(result)}{but}", "yellow")
        print(f"{stop_phrase(result)}. {gap_of(result)}")
    if result.detail:
        print(safe(result.detail))


def _figures(clique: Clique) -> str:
    text = count_of(clique.size, "node")
    if clique.weight is not None:
        text += f" of weight {amount_text(clique.weight)}"
    text += f" at cost {clique.cost:,}"
    for field in figures_of(clique):
        if field in ("link_total", "bill"):
            text += f", {_heading(field).lower()} {amount_text(getattr(clique, field))}"
    return text


def _heading(field: str) -> str:
    return field.replace("_", " ").capitalize()


def _nodes(clique: Clique) -> str:
    return ", ".join(node_texts(clique))


def _labels(clique: Clique) -> str:
    return ", ".join(map(label_text, clique.labels))


def _print_rows(rows: Sequence[dict[str, str]]) -> None:
    print_table((list(row.values()) for row in rows), list(rows[0]))


def _amounts(record: object, fields: Iterable[str]) -> dict[str, str]:
    return {_heading(field): amount_text(getattr(record, field)) for field in fields}


def _print_links(clique: Clique) -> None:
    """A row for each label, most used first, with what it is paid and its first few links."""
    names = dict(zip(clique.clique, clique.names or (), strict=False))
    pairs: dict[Hashable, list[str]] = defaultdict(list)
    for edge in clique.edges:
        if len(shown := pairs[edge.label]) < _PAIRS_SHOWN:
            shown.append("–".join(str(names.get(end) or end) for end in (edge.source, edge.target)))
    fields = ["links"]
    if clique.fees is not None:
        fields.append("fee")
    if clique.link_total is not None:
        fields += ["link_total"] if clique.fees is None else ["link_total", "bill"]
    bills = bills_by_label(clique)
    rows = [
        {"Label": label_text(bill.label)}
        | _amounts(bill, fields)
        | {"Between": first_few(pairs[bill.label], bill.links)}
        for bill in bills
    ]
    if len(bills) > 1 and len(fields) > 1:
        sums = (sum((getattr(bill, field) for bill in bills), Decimal()) for field in fields)
        rows.append(dict(zip(rows[0], ["In all", *map(amount_text, sums), ""], strict=True)))
    _print_rows(rows)


def _print_alternatives(result: Result, others: Sequence[Clique], options: SolveOptions) -> None:
    tied = ["size" if result.weight is None else "weight"]
    if options.minimize == "cost":
        tied.append("cost")
    same = " and ".join(tied)
    if not others:
        known = "There is no" if result.alternatives_complete else "The solve found no"
        print(f"{known} other set of nodes with this {same}.")
        return
    unlisted = "there are more" if result.stop_reason == "optimal" else "there may be more"
    extent = "these are all" if result.alternatives_complete else unlisted
    print(f"{count_of(len(others), 'alternative')} with the same {same} ({extent}):")
    fields = [field for field in figures_of(result) if field not in tied]
    _print_rows([_amounts(o, fields) | {"Labels": _labels(o), "Nodes": _nodes(o)} for o in others])


def _print_frontier(result: Result, frontier: Sequence[Clique]) -> None:
    if not frontier:
        print("The frontier is empty: no clique of two or more nodes was found within the budget.")
        return
    known = "" if result.frontier_complete else ", as far as is known"
    print(f"The best clique at each cost{known}:")
    fields = ["cost", *(field for field in figures_of(result) if field != "cost")]
    rows = [
        _amounts(point, fields)
        | {"Proven": "yes" if is_proven_point(point) else "no"}
        | {"Labels": _labels(point), "Nodes": _nodes(point)}
        for point in frontier
    ]
    _print_rows(rows)
