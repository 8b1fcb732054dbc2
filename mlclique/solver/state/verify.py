"""The independent check of a clique, against the graph and the options as they were given.

It uses nothing that an engine or a reduction has computed, and neither the question's units nor its
`Objective`: of a `Question` it takes only the options, and the numbers of the names in them.
"""

from collections.abc import Mapping
from decimal import Decimal

import numpy as np
from numpy.typing import NDArray

from ...errors import VerificationError
from ...graph import PRICE_SCALE, Amounts, Graph, Ids
from ..problem.plain import Solution
from ..problem.question import Question

Rows = NDArray[np.int64]


def verify(question: Question, solution: Solution, stated: Mapping[str, float]) -> None:
    """Raises unless the solution is a clique that meets every option, with the `stated` figures."""
    nodes, labels, edges = set(solution.nodes), set(solution.labels), solution.edges
    _require(len(nodes) == len(solution.nodes), "it repeats a node")
    fault = _broken_rule_on_nodes(question, nodes)
    _require(fault is None, str(fault))
    for node in nodes & {node for node, weight in question.listed_weights.items() if not weight}:
        is_needed = _broken_rule_on_nodes(question, nodes - {node}) is not None
        _require(is_needed, "no rule needs one of its nodes of weight 0")
    _require(labels.isdisjoint(question.excluded_labels), "it uses an excluded label")

    # An edge is a row of three numbers: its pair, its label and its link price.
    offered = _edges_among(question.graph, solution.nodes)
    used = _rows(question.graph, edges.sources, edges.targets, edges.labels, edges.link_prices)
    pairs = offered[np.diff(offered[:, 0], prepend=-1) != 0, 0]
    _require(len(pairs) == len(nodes) * (len(nodes) - 1) // 2, "two of its nodes are not linked")
    _require(
        labels == set(np.unique(edges.labels).tolist()), "its labels are not those of its edges"
    )
    if question.options.parallel_edges == "all":
        _require(np.array_equal(used, offered), "its edges are not all those of its pairs")
    elif len(pairs):
        _verify_choices(question, solution.labels, pairs, offered, used)
    _require(
        solution.link_total == sum(used[used[:, 2] != 0, 2].tolist()),
        "its link total is not its edges'",
    )
    _verify_figures(question, solution, stated)


def verify_alternatives(question: Question, best: Solution, alternatives: list[Solution]) -> None:
    """Raises unless they are other sets of nodes that tie with the best, in order."""
    ties = [best, *alternatives]
    _require(len({tuple(tie.nodes) for tie in ties}) == len(ties), "an alternative is repeated")
    by_bill = question.options.minimize == "bill"
    shared = {(tie.weight, None if by_bill else tie.cost) for tie in ties}
    _require(len(shared) == 1, "an alternative does not tie")
    totals = [tie.bill for tie in ties]
    _require(totals == sorted(totals), "its alternatives are not in order")


def _broken_rule_on_nodes(question: Question, nodes: set[int]) -> str | None:
    if not nodes:
        return "it has no node"
    if not nodes >= set(question.required):
        return "it lacks a required node"
    if not nodes.isdisjoint(question.excluded_nodes):
        return "it has an excluded node"
    if len(nodes) > (question.options.target_size or len(nodes)):
        return "it is over the target"
    for given, numbered in zip(question.options.quotas or (), question.quotas, strict=True):
        held = len(nodes & numbered.nodes)
        if held < (given.min or 0) or (given.max is not None and held > given.max):
            return f"it breaks {numbered.title}"
    return None


def _exact(amount: float) -> Decimal:
    return Decimal(str(amount))


def _verify_figures(question: Question, solution: Solution, stated: Mapping[str, float]) -> None:
    options, labels = question.options, solution.labels
    cost = sum((_exact(question.listed_prices.get(label, 1)) for label in labels), Decimal())
    weight = sum(_exact(question.listed_weights.get(node, 1)) for node in solution.nodes)
    link_total = Decimal(solution.link_total) / PRICE_SCALE
    bill = link_total + (0 if options.label_costs is None else cost)
    figures = {"size": len(solution.nodes), "weight": weight, "cost": cost}
    for name, true in (figures | {"link_total": link_total, "bill": bill}).items():
        # Beyond 10^11, a float has no room for four decimals, and can only be the nearest.
        is_right = name not in stated or float(true) == float(stated[name])
        _require(is_right, f"its {name} is {true}, not {stated.get(name)}")
    _require(cost <= _exact(options.budget), "it is over the budget")
    _require(options.max_bill is None or bill <= _exact(options.max_bill), "its bill is too high")
    has_room = options.max_labels is None or len(labels) <= options.max_labels
    _require(has_room, "it has too many labels")


def _verify_choices(
    question: Question, labels: list[int], pairs: Rows, offered: Rows, used: Rows
) -> None:
    """With `any`: each pair has its cheapest links on these labels, and none of them is spare."""
    options = question.options
    count = options.labels_per_pair
    times = "once" if count == 1 else f"{count} times"
    serves_each = (
        len(used) == count * len(pairs) and (pairs == used[:, 0].reshape(-1, count).T).all()
    )
    _require(bool(serves_each), f"it does not serve each pair {times}")
    if np.array_equal(used, offered):
        return  # There was no choice.
    # Counting the offers that match also shows that a pair's labels are different ones.
    taken = used.reshape(-1, count, 3)[np.searchsorted(pairs, offered[:, 0])]
    is_used = (taken == offered[:, None]).all(axis=2).any(axis=1)
    _require(is_used.sum() == len(used), "a pair lacks its label, or that price")

    free = [label for label, price in question.listed_prices.items() if price == 0]
    unused = offered[~is_used]
    costliest = taken[~is_used, :, 2].max(axis=1)
    at_hand = set(free) - set(question.excluded_labels) if options.max_labels is None else set()
    is_paid_for = np.isin(unused[:, 1], [*labels, *at_hand])
    _require(not (is_paid_for & (unused[:, 2] < costliest)).any(), "a pair has a cheaper link")

    stand_ins = unused[np.isin(unused[:, 1], labels)]
    never = np.iinfo(np.int64).max
    next_price = np.full(len(pairs), never)
    np.minimum.at(next_price, np.searchsorted(pairs, stand_ins[:, 0]), stand_ins[:, 2])
    next_price = next_price.repeat(count)
    # A label that no pair needs must save more than its fee, and be free unless the bill counts.
    bill_counts = options.minimize == "bill" or options.max_bill is not None
    for label in set(labels) - set(used[next_price == never, 1].tolist()):
        own = used[:, 1] == label
        saving = Decimal(sum((next_price[own] - used[own, 2]).tolist())) / PRICE_SCALE
        fee = 0 if options.label_costs is None else _exact(question.listed_prices.get(label, 1))
        _require(saving > fee and (bill_counts or label in free), "one of its labels is spare")


def _edges_among(graph: Graph, nodes: list[int]) -> Rows:
    inside = np.zeros(graph.node_count, np.bool_)
    inside[nodes] = True
    rows = np.flatnonzero(inside.take(graph.sources))
    rows = rows[inside[graph.targets[rows]]]
    prices = None if graph.link_prices is None else graph.link_prices[rows]
    return _rows(graph, graph.sources[rows], graph.targets[rows], graph.label_ids[rows], prices)


def _rows(graph: Graph, sources: Ids, targets: Ids, labels: Ids, prices: Amounts | None) -> Rows:
    pairs = sources.astype(np.int64) * graph.node_count + targets
    return np.stack([pairs, labels, np.zeros_like(pairs) if prices is None else prices], axis=1)


def _require(holds: bool, fault: str) -> None:
    if not holds:
        raise VerificationError(f"The solver's clique is wrong: {fault}.")
