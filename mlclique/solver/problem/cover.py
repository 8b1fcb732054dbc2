"""Decides which labels serve each pair of a clique."""

from collections.abc import Iterable

import numpy as np

from .plain import EdgeArrays, Mask, PackedEdges, Solution
from .question import Question


def solution_of(question: Question, nodes: Iterable[int], paid: Iterable[int]) -> Solution:
    """Serves the pairs with labels that are paid for or free, and leaves no label or node spare."""
    members = _without_spare_nodes(sorted(nodes), question)
    edges = question.edges.among(members)
    if question.any_label and len(edges):
        usable = np.zeros(len(question.prices), np.bool_)
        usable[list(paid)] = True
        # Under `max_labels` a free label takes a place, so it is added only if a pair needs one.
        if question.max_labels is None or not _serve_all(usable, edges, question):
            usable |= question.prices == 0
        usable[question.excluded_labels] = False
        edges = edges[usable[edges.labels]]
        if (edges.ranks() >= question.per_pair).any():
            edges = _without_spare_labels(edges, question)
            edges = _chosen(edges, question.per_pair)
    labels = np.flatnonzero(np.bincount(edges.labels))
    cost = sum(question.prices[labels].tolist())
    weight = question.weight_of(members) if members else -1
    links = PackedEdges.of(edges, len(members))
    return Solution(members, links, labels.tolist(), cost, weight, cost * question.fee_unit)


def _serve_all(labels: Mask, edges: EdgeArrays, question: Question) -> bool:
    return bool((edges.count_in_pair(labels[edges.labels]) >= question.per_pair).all())


def _without_spare_nodes(nodes: list[int], question: Question) -> list[int]:
    """Drops each node of weight 0 that no rule needs."""
    if question.weights is None:
        return nodes
    for spare in np.array(nodes, np.intp)[question.weights[nodes] == 0].tolist():
        if question.allows_nodes(rest := [node for node in nodes if node != spare]):
            nodes = rest
    return nodes


def _without_spare_labels(edges: EdgeArrays, question: Question) -> EdgeArrays:
    """Tries to do without each label in turn: the costliest first, then the least used."""
    has_prices = edges.link_prices is not None
    bill_counts = has_prices and (
        "bill" in question.objective.goals or question.max_bill is not None
    )
    pairs = edges.pair_numbers()
    options = np.bincount(pairs)
    by_label = np.argsort(edges.labels, kind="stable")
    labels, starts, uses = np.unique(edges.labels[by_label], return_index=True, return_counts=True)
    groups = np.split(by_label, starts[1:])
    kept = np.ones(len(edges), np.bool_)
    for index in np.lexsort((uses, -question.prices[labels])):
        if has_prices and question.prices[labels[index]] == 0:
            break  # From here on they are free, and may lower the link total.
        served = pairs[groups[index]]
        if options[served].min() <= question.per_pair:
            continue
        if bill_counts and _earns_its_place(labels[index], edges[kept], question):
            continue
        options[served] -= 1
        kept[groups[index]] = False
    if question.max_bill is not None and not kept.all():
        # A lower bill may leave room to do without a label that had to stay.
        return _without_spare_labels(edges[kept], question)
    return edges[kept]


def _earns_its_place(label: int, edges: EdgeArrays, question: Question) -> bool:
    """Whether the bill needs a label that no pair needs."""
    without = _bill(edges[edges.labels != label], question)
    limit = None if "bill" in question.objective.goals else question.max_bill
    return without > max(_bill(edges, question), limit or 0)


def _bill(edges: EdgeArrays, question: Question) -> int:
    """The fees of all these edges' labels, and the prices of each pair's cheapest edges."""
    assert edges.link_prices is not None
    links = edges.link_prices[edges.cheapest_first()][edges.ranks() < question.per_pair]
    fees: int = sum(question.prices[np.unique(edges.labels)].tolist()) * question.fee_unit
    return fees + int(links.sum())


def _chosen(edges: EdgeArrays, per_pair: int) -> EdgeArrays:
    """Each pair's `per_pair` cheapest edges, on labels that are all needed for that total."""
    if edges.link_prices is None:
        return edges[edges.ranks() < per_pair]
    edges = edges[edges.cheapest_first()]
    while True:
        edges = edges[np.isin(edges.labels, edges.labels[edges.ranks() < per_pair])]
        taken = edges.ranks() < per_pair
        spare = np.setdiff1d(
            edges.labels[taken], edges.labels[taken & ~_replaceable(edges, per_pair)]
        )
        if not len(spare):
            break
        edges = edges[edges.labels != spare[0]]
    edges = edges[taken]
    return edges[np.lexsort((edges.labels, edges.pair_numbers()))]


def _replaceable(edges: EdgeArrays, per_pair: int) -> Mask:
    """Which edges cost as much as the cheapest that their pair does not take."""
    assert edges.link_prices is not None
    pairs, is_next = edges.pair_numbers(), edges.ranks() == per_pair
    next_price = np.full(len(edges), -1)
    next_price[pairs[is_next]] = edges.link_prices[is_next]
    replaceable: Mask = edges.link_prices == next_price[pairs]
    return replaceable
