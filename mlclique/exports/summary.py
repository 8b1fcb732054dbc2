"""What may be said of a clique: its figures, its bill by label, and what is proven about it.

The command line's report, the drawing and the workbook all word it from here.
"""

from collections import Counter
from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from decimal import Decimal

from ..options import SolveOptions
from ..result import Clique, Cost, Edge, Result, Shortfall

_STOP_PHRASES = {
    "time_limit": "Stopped at the time limit",
    "memory_limit": "Stopped at the memory limit",
    "cancelled": "Stopped on request",
    "error": "Stopped by an error",
    None: "Still running",
}


def exact(amount: Cost | None) -> Decimal:
    """An amount as a decimal, so that sums of prices are exact. None counts as 0."""
    return Decimal(str(amount or 0))


def amount_text(amount: Cost | Decimal) -> str:
    """`9,630`, `1,250.50`, `0.0125`: no decimals, or at least two."""
    number = Decimal(str(amount))
    whole, _, decimals = f"{number:,f}".partition(".")
    decimals = decimals.rstrip("0")
    return f"{whole}.{decimals:0<2}" if decimals else whole


def label_text(label: object) -> str:
    return str(label) or "(no label)"


def node_texts(clique: Clique) -> list[str]:
    """Each node by its id, after its display name if it has another."""
    names = clique.names or [None] * clique.size
    return [
        f"{name} ({node})" if name and name != str(node) else str(node)
        for node, name in zip(clique.clique, names, strict=True)
    ]


@dataclass(frozen=True)
class LabelBill:
    """What one label of a clique is paid. An amount is None where there are no such prices."""

    label: Hashable
    links: int
    fee: Decimal | None
    link_total: Decimal | None

    @property
    def bill(self) -> Decimal:
        return (self.fee or Decimal()) + (self.link_total or Decimal())


def bills_by_label(clique: Clique, edges: Iterable[Edge] | None = None) -> list[LabelBill]:
    """The clique's labels, most used first. `edges` stands in for its own, if it is given."""
    links: Counter[Hashable] = Counter()
    totals = dict.fromkeys(clique.labels, Decimal())
    for edge in clique.edges if edges is None else edges:
        links[edge.label] += 1
        if edge.price:
            totals[edge.label] += exact(edge.price)
    fees = dict(zip(clique.labels, map(exact, clique.fees or ()), strict=False))
    has_link_prices = clique.link_total is not None
    return [
        LabelBill(label, count, fees.get(label), totals[label] if has_link_prices else None)
        for label, count in links.most_common()
    ]


def figures_of(clique: Clique) -> list[str]:
    """The fields that tell this clique from others: those that it has, less any that repeats."""
    fields = ["size", "weight", "cost", "link_total"]
    if clique.link_total is not None and clique.fees is not None:
        fields.append("bill")
    return [field for field in fields if getattr(clique, field) is not None]


def claim_of(clique: Clique) -> str:
    """What is proven about a result's own clique."""
    return "proven optimal" if clique.optimal else "not proven optimal"


def is_proven_point(point: Clique) -> bool:
    """Whether a point is proven in every goal. Releases that gave no bill left out its links."""
    return point.optimal and (point.link_total is None or point.bill is not None)


def claim_of_point(point: Clique) -> str:
    """What is proven about a point of a frontier."""
    if is_proven_point(point):
        return "proven optimal at its cost"
    return "proven in size and cost only" if point.optimal else claim_of(point)


def claim_of_alternative(other: Clique, best: Clique) -> str:
    """How an alternative stands to the result's own clique."""
    field = "link_total" if best.bill is None else "bill"
    if extra := exact(getattr(other, field)) - exact(getattr(best, field)):
        return f"an alternative, dearer by {amount_text(extra)}"
    return claim_of(best)


def shortfall_of(result: Result) -> str:
    """What a reader could miss, as the end of a verdict: `, but no edge is left`. Mostly empty."""
    found = [each for each in Shortfall if any(w.startswith(each) for w in result.warnings)]
    return ", but " + " and ".join(map(str.lower, found)) if found else ""


def stop_phrase(result: Result) -> str:
    return _STOP_PHRASES.get(result.stop_reason, "Stopped")


def gap_of(result: Result) -> str:
    """What the bounds prove about a clique that is not known to be optimal."""
    bounds = result.bounds
    if bounds.weight and bounds.weight.lower < bounds.weight.upper:
        return f"No clique within the limits weighs more than {amount_text(bounds.weight.upper)}."
    if bounds.size.lower < bounds.size.upper:
        return f"No clique within the budget has more than {bounds.size.upper:,} nodes."
    better, equal = ("heavier", "heavy") if bounds.weight else ("larger", "large")
    if bounds.bill and bounds.bill.lower < bounds.bill.upper:
        least = amount_text(bounds.bill.lower)
        return f"None is {better}, and none as {equal} has a bill below {least}."
    if bounds.cost.lower == bounds.cost.upper and bounds.link_total:
        least = amount_text(bounds.link_total.lower)
        return f"None is {better} or costs less, and none has a link total below {least}."
    least = amount_text(bounds.cost.lower)
    return f"None is {better}, and none as {equal} costs less than {least}."


def goals_of(options: SolveOptions, result: Clique) -> str:
    """The goals in their order, as words."""
    first = "the most nodes" if result.weight is None else "the greatest weight"
    if options.target_size and result.weight is None:
        first = f"{options.target_size:,} nodes or as many as can be"
    if options.minimize == "bill":
        return f"{first}, then the lowest bill"
    cost = "the fewest labels" if options.label_costs is None else "the lowest fees"
    last = "" if result.link_total is None else ", then the lowest link total"
    return f"{first}, then {cost}{last}"


def may_have_a_lower_bill(options: SolveOptions, result: Clique) -> bool:
    """Whether the clique was chosen by its cost, though its links have prices too."""
    return options.minimize == "cost" and bool(result.link_total)
