"""Random questions that are too large for `oracle`, and two plainer brute forces for them.

Each function returns a case, and for each size the least cost of a clique within the budget.
"""

import functools
import random
from collections import Counter, defaultdict
from itertools import combinations

import numpy as np

from mlclique.graph import Graph
from tests.solver.cases import Case

PRICES = [[0, 1, 1, 2], [1, 2, 3, 7], [40, 55, 300, 1000], [10**6, 10**6 + 1, 3 * 10**6, 1]]


def _pairs(rng, nodes, density, labels, parallel, skew):
    weights = [rank**-skew for rank in range(1, labels + 1)]
    return {
        pair: set(rng.choices(range(labels), weights, k=rng.randint(1, parallel)))
        for pair in combinations(range(nodes), 2)
        if rng.random() < density
    }


def _add_prices(case, rng):
    """Prices the labels, and scales the budget so that it pays for about as many."""
    choices = rng.choice(PRICES)
    case.options["label_costs"] = {label: rng.choice(choices) for label in range(case.labels)}
    case.options["budget"] = case.options["budget"] * sum(choices) // len(choices)


def _clique_number(rows, candidates, best=0, size=0):
    """The most nodes in a clique among the candidates. Sets of nodes are the bits of a number."""
    while size + candidates.bit_count() > best:
        if not candidates:
            return size
        node = candidates.bit_length() - 1
        candidates ^= 1 << node
        best = _clique_number(rows, candidates & rows[node], best, size + 1)
        if not candidates & ~rows[node]:
            break  # The node is linked to all that are left, so no clique is better without it.
    return best


def _try_every_label_set(case, most=None):
    takes_all = case.options["parallel_edges"] == "all"
    demand = case.options.get("labels_per_pair", 1)
    required, least = case.options.get("required_nodes", []), {}
    pairs_by_labels = defaultdict(list)
    for pair, labels in case.pairs.items():
        pairs_by_labels[frozenset(labels)].append(pair)
    for count in range((most or case.labels) + 1):
        for paid in combinations(range(case.labels), count):
            if (cost := case.price(paid)) > case.budget:
                continue
            rows = [0] * case.nodes
            for labels, pairs in pairs_by_labels.items():
                if len(labels.intersection(paid)) >= (len(labels) if takes_all else demand):
                    for one, other in pairs:
                        rows[one] |= 1 << other
                        rows[other] |= 1 << one
            if all(rows[one] >> other & 1 for one, other in combinations(required, 2)):
                candidates = 2**case.nodes - 1
                for node in required:
                    candidates &= rows[node]
                for size in range(len(required) + _clique_number(rows, candidates), 0, -1):
                    least[size] = min(cost, least.get(size, cost))
    return {size: cost for size, cost in least.items() if size >= len(required)}


def _list_every_clique(case):
    pairs, least = case.pairs, {}
    prices = [case.options.get("label_costs", {}).get(label, 1) for label in range(case.labels)]

    def extend(size, cost, candidates):
        least[size] = min(cost, least.get(size, cost))
        for index, (node, needs) in enumerate(candidates):
            if (total := sum(prices[label] for label in needs)) <= case.options["budget"]:
                later = [
                    (other, needs | more | pairs[node, other])
                    for other, more in candidates[index + 1 :]
                    if (node, other) in pairs
                ]
                extend(size + 1, total, later)

    if case.options.get("required_nodes") == [0]:
        extend(1, 0, [(node, pairs[0, node]) for node in range(1, case.nodes)])
    else:
        extend(0, 0, [(node, set()) for node in range(case.nodes)])
    return least


@functools.cache
def few_labels(seed):
    """Random labels, few enough to try every set of them."""
    rng = random.Random(seed)
    nodes, density = rng.choice(
        [(28, 0.95), (40, 0.8), (70, 0.6), (140, 0.3), (280, 0.12), (530, 0.06)]
    )
    labels = rng.randint(2, 5)
    pairs = _pairs(rng, nodes, density, labels, rng.choice([1, 1, 2]), rng.choice([0, 1]))
    options = {"budget": rng.randint(1, labels), "parallel_edges": rng.choice(["any", "all"])}
    case = Case(nodes, labels, pairs, options)
    if rng.random() < 0.3:
        _add_prices(case, rng)
    return case, _try_every_label_set(case)


@functools.cache
def multiplex(seed):
    """Each label links most pairs of some of the nodes, as a carrier does. Cliques are large."""
    rng = random.Random(seed)
    nodes, labels = rng.choice([(15, 10), (17, 9), (24, 8), (33, 7), (49, 6)])
    pairs = defaultdict(set)
    for label in range(labels):
        present = rng.sample(range(nodes), rng.randint(3, min(nodes, 24)))
        share = rng.choice([0.5, 0.8, 0.95, 1])
        for pair in combinations(sorted(present), 2):
            if rng.random() < share:
                pairs[pair].add(label)
    rule = rng.choice(["any", "any", "all"])
    budget = rng.randint(1, 5) if rule == "any" else rng.randint(3, labels - 1)
    case = Case(nodes, labels, dict(pairs), {"budget": budget, "parallel_edges": rule})
    if rng.random() < 0.5:
        _add_prices(case, rng)
    if rng.random() < 0.3:
        affordable = (pair for pair in pairs if case.cost(pair) <= case.budget)
        case.options["required_nodes"] = list(next(affordable, [0]))
    return case, _try_every_label_set(case)


@functools.cache
def many_labels(seed):
    """Too many labels to try their sets. Every clique within the budget is listed."""
    rng = random.Random(seed)
    nodes, density = rng.choice(
        [(17, 1), (24, 0.85), (33, 0.7), (65, 0.45), (129, 0.3), (256, 0.15), (300, 0.12)]
    )
    labels = rng.choice([12, 20, 40, 70, 130, 247, 249, 600])
    parallel = rng.choice([1, 1, 1, 2, 3, 10 if nodes < 100 else 1])
    pairs = _pairs(rng, nodes, density, labels, parallel, rng.choice([0, 0, 1]))
    options = {"budget": rng.choice([3, 5, 8, 11, 14]) + 2 * (parallel - 1)}
    case = Case(nodes, labels, pairs, {**options, "parallel_edges": "all"})
    if nodes == 300:  # A hub that comes first in no order has more candidates than any kernel.
        pairs |= {(0, other): {other % 3} for other in range(1, nodes)}
        case.options["required_nodes"] = [0]
    if rng.random() < 0.4:
        _add_prices(case, rng)
    return case, _list_every_clique(case)


@functools.cache
def dense(seed):
    """Many cliques of about the best size, so that a proof takes many slices."""
    rng = random.Random(seed)
    nodes, density = rng.choice([(22, 0.95), (36, 0.8), (70, 0.55)])
    labels = rng.choice([16, 30, 60])
    pairs = _pairs(rng, nodes, density, labels, 1, 0)
    case = Case(nodes, labels, pairs, {"budget": rng.randint(9, 13), "parallel_edges": "all"})
    if seed % 3 == 0:
        _add_prices(case, rng)
    return case, _list_every_clique(case)


@functools.cache
def scanned(seed):
    """Scores of labels, several on a pair, and a budget for two of them."""
    rng = random.Random(seed)
    nodes, labels, rule = rng.choice([12, 20, 35]), rng.choice([70, 85]), ("any", "all")[seed % 2]
    pairs = _pairs(rng, nodes, 0.9, labels, 40 if rule == "any" else 2, rng.choice([0.3, 1]))
    case = Case(nodes, labels, pairs, {"budget": 2, "parallel_edges": rule})
    if seed % 3 == 0:
        prices = {label: rng.choice([4, 5, 6, 7]) for label in range(labels)}
        case.options |= {"label_costs": prices, "budget": 11}
    if seed % 8 == 2:
        case.options["labels_per_pair"] = 2
    if seed % 5 == 4:
        case.options["required_nodes"] = [0]
    return case, _try_every_label_set(case, most=2)


@functools.cache
def joined(seed, groups, size, density):
    """Random groups with four labels inside, and label 0 on every pair between two groups.

    It returns the edges, and the largest clique on label 0 and two more. A clique of the whole is
    one clique of each group, so those are tried apart.
    """
    rng, nodes = random.Random(seed), groups * size
    ones, others = np.triu_indices(nodes, 1)
    between = ones // size != others // size
    edges = [np.column_stack([ones, others, 0 * ones])[between]]
    totals = Counter()
    for first in range(0, nodes, size):
        pairs = _pairs(rng, size, density, 4, 6, 0)
        edges += [[(first + a, first + b, 1 + label)] for a, b in pairs for label in pairs[a, b]]
        for paid in combinations(range(4), 2):
            rows = [0] * size
            for (one, other), labels in pairs.items():
                if labels & set(paid):
                    rows[one] |= 1 << other
                    rows[other] |= 1 << one
            totals[paid] += _clique_number(rows, 2**size - 1)
    graph = Graph.build(range(nodes), range(5), *np.concatenate(edges).T)
    return graph, max(totals.values())
