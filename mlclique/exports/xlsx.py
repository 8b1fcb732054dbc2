"""Writes a workbook to hand in: the question, its answer and bill, the nodes and the order list."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from ..graph import count_of
from ..options import Quota, SolveOptions
from ..result import Clique, Edge, Result
from .sheets import Sheet, Workbook
from .summary import (
    bills_by_label,
    claim_of,
    claim_of_alternative,
    claim_of_point,
    figures_of,
    gap_of,
    goals_of,
    label_text,
    may_have_a_lower_bill,
    node_texts,
    shortfall_of,
    stop_phrase,
)

MEDIA_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
MAX_LINKS = 250_000
"""The longest order list. A workbook is made in memory, while a CSV may have any length."""

_HEADINGS = {
    "size": "Nodes",
    "weight": "Weight",
    "cost": "Cost",
    "link_total": "Link total",
    "bill": "Bill",
}
_RULES = {
    "target_size": "Target size",
    "budget": "Budget",
    "max_bill": "Highest bill",
    "max_labels": "Most labels",
    "labels_per_pair": "Labels for each pair",
    "parallel_edges": "Labels of a pair that count",
    "required_nodes": "Required nodes",
    "excluded_nodes": "Excluded nodes",
    "excluded_labels": "Excluded labels",
}
"""The options that limit the answer, by their headings. Quotas have a table of their own."""


@dataclass(frozen=True)
class Plan:
    """The clique that a workbook is about: a result's own, a point or an alternative."""

    clique: Clique
    edges: Sequence[Edge]
    claim: str
    role: str = ""
    """Which of the result's other cliques it is, in words."""


def workbook_of(
    result: Result, options: SolveOptions, plan: Plan | None = None, title: str | None = None
) -> bytes:
    """An xlsx file. It reads no `edges` but the plan's, which is the result's own unless given."""
    plan = plan or Plan(result, result.edges, claim_of(result))
    with Workbook() as book:
        _write_plan(book.sheet("Plan"), result, options, plan, title)
        _write_nodes(book.sheet("Nodes"), plan.clique)
        _write_order_list(book.sheet("Order list"), plan)
        if result.frontier is not None:
            claims = list(map(claim_of_point, result.frontier))
            sheet = book.sheet("Frontier")
            _write_cliques(sheet, "Point", result, result.frontier, claims)
            if not result.frontier_complete:
                sheet.note("Points may be missing.")
        if result.alternatives is not None:
            claims = [claim_of_alternative(other, result) for other in result.alternatives]
            sheet = book.sheet("Alternatives")
            _write_cliques(sheet, "Alternative", result, result.alternatives, claims)
            complete = result.alternatives_complete
            sheet.note("There are no others." if complete else "There may be others.")
    return book.data


def _write_plan(
    sheet: Sheet, result: Result, options: SolveOptions, plan: Plan, title: str | None
) -> None:
    clique = plan.clique
    sheet.title(title or "Plan")
    sheet.heading("Answer")
    sheet.fact("Status", _sentence(plan.claim) + ("" if plan.role else shortfall_of(result)))
    if plan.role:
        sheet.fact("This plan", plan.role)
    elif not result.optimal:
        sheet.fact("Known so far", f"{stop_phrase(result)}. {gap_of(result)}")
    sheet.fact("Nodes", clique.size)
    sheet.fact("Labels", len(clique.labels))
    sheet.fact("Links", len(plan.edges))
    fees = None if options.label_costs is None else clique.cost
    amounts = {"Weight": clique.weight, "Fees": fees, "Link total": clique.link_total}
    for name, amount in (amounts | {"Bill": clique.bill}).items():
        if amount is not None:
            sheet.fact(name, amount)
    if plan.edges:
        sheet.heading("By label")
        _write_bills(sheet, plan)

    sheet.heading("Question")
    sheet.fact("Goals", _sentence(goals_of(options, result)))
    for name, value in _rules(options):
        sheet.fact(name, value)
    for number, quota in enumerate(options.quotas or (), 1):
        sheet.fact(f"Quota {number}", _quota_text(quota))

    notes = list(result.warnings)
    if may_have_a_lower_bill(options, result):
        notes.append("The labels were chosen first. With minimize=bill, the bill may be lower.")
    if notes:
        sheet.heading("Notes")
    for note in notes:
        sheet.paragraph(note)


def _sentence(words: str) -> str:
    return words[0].upper() + words[1:]


def _rules(options: SolveOptions) -> Iterator[tuple[str, object]]:
    given = SolveOptions.given_in(options)
    for name, heading in _RULES.items():
        if (value := given.get(name)) not in (None, []):
            yield heading, ", ".join(map(str, value)) if isinstance(value, list) else value


def _quota_text(quota: Quota) -> str:
    limits = {"at least": quota.min, "at most": quota.max}
    words = " and ".join(f"{word} {count:,}" for word, count in limits.items() if count is not None)
    group = f"{quota.name}: " if quota.name else ""
    return f"{_sentence(words)} of {group}{', '.join(map(str, quota.nodes))}"


def _write_bills(sheet: Sheet, plan: Plan) -> None:
    clique, bills = plan.clique, bills_by_label(plan.clique, plan.edges)
    columns = {"Links": "links"}
    if clique.fees is not None:
        columns["Fee"] = "fee"
    if clique.link_total is not None:
        columns["Link total"] = "link_total"
    if clique.bill is not None:
        columns["Bill"] = "bill"
    amounts = [[getattr(bill, field) for field in columns.values()] for bill in bills]
    rows = [[_label(bill.label), *row] for bill, row in zip(bills, amounts, strict=True)]
    total = ["Total", *map(sum, zip(*amounts, strict=True))]
    sheet.table(["Label", *columns], rows, names=1, total=total)


def _label(label: object) -> object:
    return label_text(label) if label == "" else label


def _write_nodes(sheet: Sheet, clique: Clique) -> None:
    names = {"Node": clique.clique} | ({"Name": clique.names} if clique.names else {})
    columns = names | ({"Weight": clique.weights} if clique.weights else {})
    sheet.listing(list(columns), list(zip(*columns.values(), strict=True)), names=len(names))


def _write_order_list(sheet: Sheet, plan: Plan) -> None:
    if len(plan.edges) > MAX_LINKS:
        links = count_of(len(plan.edges), "link")
        sheet.note(f"The plan has {links}, too many for this sheet. Its CSV lists them all.")
        return
    names = dict(zip(plan.clique.clique, plan.clique.names or (), strict=False))
    header = ["From", "To", *(["From name", "To name"] if names else []), "Label"]
    has_prices = plan.clique.link_total is not None
    rows = [
        [
            *(edge.source, edge.target),
            *([names[edge.source], names[edge.target]] if names else []),
            _label(edge.label),
            *([edge.price] if has_prices else []),
        ]
        for edge in plan.edges
    ]
    sheet.listing([*header, "Price"] if has_prices else header, rows, names=len(header))


def _write_cliques(
    sheet: Sheet, noun: str, result: Result, cliques: Sequence[Clique], claims: Sequence[str]
) -> None:
    fields = figures_of(result)
    rows = [
        [
            number,
            *(getattr(clique, field) for field in fields),
            _sentence(claim),
            ", ".join(map(label_text, clique.labels)),
            ", ".join(node_texts(clique)),
        ]
        for number, (clique, claim) in enumerate(zip(cliques, claims, strict=True), 1)
    ]
    header = [noun, *map(_HEADINGS.__getitem__, fields), "Status", "Its labels", "Its nodes"]
    sheet.listing(header, rows, names=1)
