"""The independent check of a clique, against the graph and the options as they were given.

It uses nothing that an engine or a reduction has computed.
"""

from decimal import Decimal

import numpy as np
from numpy.typing import NDArray

from ...errors import VerificationError
from ...graph import Amounts, Graph, Ids
from ..problem.plain import Solution
from ..problem.question import Question

Rows = NDArray[np.int64]


def verify(question: Question, solution: Solution, cost: float) -> None:
    """Raises unless the solution is a clique that meets every option, and costs `cost`."""
    nodes, labels, edges = set(solution.nodes), set(solution.labels), solution.edges
    _require(len(nodes) == len(solution.nodes), "it repeats a node")
    _require(nodes >= set(question.required), "it lacks a required node")
    _require(nodes.isdisjoint(question.excluded_nodes), "it has an excluded node")
    _require(labels.isdisjoint(question.excluded_labels), "it uses an excluded label")
    _require(len(nodes) <= (question.options.target_size or len(nodes)), "it is over the target")

    # An edge is a row of three numbers: its pair, its label and its link price.
    offered = _edges_among(question.graph, solution.nodes)
    used = _rows(question.graph, edges.sources, edges.targets, edges.labels, edges.link_prices)
    pairs = offered[np.diff(offered[:, 0], prepend=-1) != 0, 0]
    _require(len(pairs) == len(nodes) * (len(nodes) - 1) // 2, "two of its nodes are not linked")
    _require(labels == set(edges.labels.tolist()), "its labels are not those of its edges")
    if question.options.parallel_edges == "all":
        _require(np.array_equal(used, offered), "its edges are not all those of its pairs")
    elif len(pairs):
        _verify_choices(question, solution.labels, pairs, offered, used)
    _require(solution.link_total == sum(used[:, 2].tolist()), "its link total is not its edges'")

    total = sum(Decimal(str(question.listed_prices.get(label, 1))) for label in labels)
    _require(total == Decimal(str(cost)), f"it costs {total}, not {cost}")
    _require(total <= Decimal(str(question.options.budget)), "it is over the budget")


def verify_alternatives(question: Question, best: Solution, alternatives: list[Solution]) -> None:
    """Raises unless they are other sets of nodes that tie with the best, in order."""
    ties = [best, *alternatives]
    _require(len({tuple(tie.nodes) for tie in ties}) == len(ties), "an alternative is repeated")
    by_bill = question.options.minimize == "bill"
    shared = {(tie.weight, None if by_bill else tie.cost) for tie in ties}
    _require(len(shared) == 1, "an alternative does not tie")
    totals = [tie.bill for tie in ties]
    _require(totals == sorted(totals), "its alternatives are not in order")


def _verify_choices(
    question: Question, labels: list[int], pairs: Rows, offered: Rows, used: Rows
) -> None:
    """With `any`: each pair has its cheapest links on these labels, and none of them is spare."""
    count = question.options.labels_per_pair
    times = "once" if count == 1 else f"{count} times"
    serves_each = (
        len(used) == count * len(pairs) and (pairs == used[:, 0].reshape(-1, count).T).all()
    )
    _require(bool(serves_each), f"it does not serve each pair {times}")
    # Counting the offers that match also shows that a pair's labels are different ones.
    taken = used.reshape(-1, count, 3)[np.searchsorted(pairs, offered[:, 0])]
    is_used = (taken == offered[:, None]).all(axis=2).any(axis=1)
    _require(is_used.sum() == len(used), "a pair lacks its label, or that price")

    free = [label for label, price in question.listed_prices.items() if price == 0]
    unused = offered[~is_used]
    costliest = taken[~is_used, :, 2].max(axis=1)
    is_paid_for = np.isin(unused[:, 1], [*labels, *(set(free) - set(question.excluded_labels))])
    _require(not (is_paid_for & (unused[:, 2] < costliest)).any(), "a pair has a cheaper link")

    stand_ins = unused[np.isin(unused[:, 1], labels)]
    never = np.iinfo(np.int64).max
    next_price = np.full(len(pairs), never)
    np.minimum.at(next_price, np.searchsorted(pairs, stand_ins[:, 0]), stand_ins[:, 2])
    next_price = next_price.repeat(count)
    is_needed = (next_price == never) | (np.isin(used[:, 1], free) & (used[:, 2] < next_price))
    _require(set(used[is_needed, 1].tolist()) == set(labels), "one of its labels is spare")


def _edges_among(graph: Graph, nodes: list[int]) -> Rows:
    inside = np.zeros(graph.node_count, np.bool_)
    inside[nodes] = True
    rows = np.flatnonzero(inside[graph.sources] & inside[graph.targets])
    prices = None if graph.link_prices is None else graph.link_prices[rows]
    return _rows(graph, graph.sources[rows], graph.targets[rows], graph.label_ids[rows], prices)


def _rows(graph: Graph, sources: Ids, targets: Ids, labels: Ids, prices: Amounts | None) -> Rows:
    pairs = sources.astype(np.int64) * graph.node_count + targets
    return np.stack([pairs, labels, np.zeros_like(pairs) if prices is None else prices], axis=1)


def _require(holds: bool, fault: str) -> None:
    if not holds:
        raise VerificationError(f"The solver's clique is wrong: {fault}.")
