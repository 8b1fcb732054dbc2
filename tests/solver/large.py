"""Random questions that are too large for `oracle`, and two plainer brute forces for them."""

import random
from itertools import combinations

import networkx

from tests.solver.oracle import Case


def _pairs(rng, nodes, density, labels, parallel, skew):
    weights = [rank**-skew for rank in range(1, labels + 1)]
    return {
        pair: set(rng.choices(range(labels), weights, k=rng.randint(1, parallel)))
        for pair in combinations(range(nodes), 2)
        if rng.random() < density
    }


def few_labels(seed):
    """A case, and the least cost of each size, found by trying every set of labels."""
    rng = random.Random(seed)
    nodes, density = rng.choice([(28, 0.95), (40, 0.8), (70, 0.6), (140, 0.3), (280, 0.12)])
    labels = rng.randint(2, 5)
    pairs = _pairs(rng, nodes, density, labels, rng.choice([1, 1, 2]), rng.choice([0, 1]))
    options = {"budget": rng.randint(1, labels), "parallel_edges": rng.choice(["any", "all"])}
    if rng.random() < 0.3:
        options["label_costs"] = {label: rng.choice([0, 1, 1, 2]) for label in range(labels)}
    case, least = Case(nodes, labels, pairs, options), {}
    test = any if options["parallel_edges"] == "any" else all
    for count in range(labels + 1):
        for paid in combinations(range(labels), count):
            if (cost := case.price(paid)) <= case.budget:
                graph = networkx.empty_graph(nodes)
                graph.add_edges_from(p for p in pairs if test(x in paid for x in pairs[p]))
                for size in range(1, networkx.max_weight_clique(graph, None)[1] + 1):
                    least[size] = min(cost, least.get(size, cost))
    return case, least


def many_labels(seed):
    """A case, and the least cost of each size, found by listing every clique within the budget."""
    rng = random.Random(seed)
    nodes, density = rng.choice(
        [(17, 1), (24, 0.85), (33, 0.7), (65, 0.45), (129, 0.3), (256, 0.15), (300, 0.12)]
    )
    labels = rng.choice([12, 20, 40, 70, 130, 247, 249, 600])
    pairs = _pairs(rng, nodes, density, labels, rng.choice([1, 1, 1, 2]), rng.choice([0, 0, 1]))
    if nodes == 300:  # A hub that comes first in no order has more candidates than any kernel.
        pairs |= {(0, other): {other % 3} for other in range(1, nodes)}
    options = {"budget": rng.choice([3, 5, 8, 11, 14]), "parallel_edges": "all"}
    if nodes == 300:
        options["required_nodes"] = [0]
    case, least = Case(nodes, labels, pairs, options), {}
    masks = {pair: sum(1 << label for label in found) for pair, found in pairs.items()}

    def extend(size, used, candidates):
        least[size] = min(used.bit_count(), least.get(size, labels))
        for index, (node, needs) in enumerate(candidates):
            if needs.bit_count() <= options["budget"]:
                later = [
                    (other, needs | more | masks[node, other])
                    for other, more in candidates[index + 1 :]
                    if (node, other) in masks
                ]
                extend(size + 1, needs, later)

    if nodes == 300:
        extend(1, 0, [(node, masks[0, node]) for node in range(1, nodes)])
    else:
        extend(0, 0, [(node, 0) for node in range(nodes)])
    return case, least
