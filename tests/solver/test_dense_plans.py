"""Weights and alternatives on graphs with large cliques. NetworkX lists every maximal one."""

import functools
import random
from itertools import combinations
from math import inf

import networkx as nx
import numpy as np
import pytest

import mlclique
from mlclique.graph import Graph
from mlclique.solver import native
from mlclique.solver.search import proof
from tests.solver.test_native import native_graph

pytestmark = pytest.mark.slow

LABELS, BUDGET = 4, 2


@functools.cache
def question(seed):
    """Edges and weights, and the greatest weight with its least cost and all its cliques."""
    rng = random.Random(seed)
    nodes, share = rng.choice([(30, 0.8), (36, 0.7), (44, 0.6), (70, 0.96)])
    pairs = combinations(range(nodes), 2)
    rows = [(*pair, label) for pair in pairs for label in range(LABELS) if rng.random() < share]
    most = rng.choice([1, 3, 100])
    weights = {node: rng.randint(1, most) for node in range(nodes)}
    cliques = {}
    for count in range(BUDGET, 0, -1):
        for labels in combinations(range(LABELS), count):
            paid = nx.Graph(row[:2] for row in rows if row[2] in labels)
            # With 70 nodes, one label has too many cliques to list, and they are far smaller.
            for clique in nx.find_cliques(paid) if count > 1 or nodes < 70 else ():
                cliques[frozenset(clique)] = sum(map(weights.get, clique)), -count
    best = max(cliques.values())
    return rows, weights, (best[0], -best[1]), {each for each in cliques if cliques[each] == best}


@pytest.mark.parametrize(("work", "threads"), [(proof.SLICE, 1), (1, 1), (100_000, 3)])
def test_the_search_finds_the_heaviest_cliques(work, threads, no_heuristics, monkeypatch):
    monkeypatch.setattr(proof, "SLICE", work)
    for seed in range(12):
        rows, weights, optimum, ties = question(seed)
        result = mlclique.solve(
            rows, BUDGET, node_weights=weights, alternatives=100, threads=threads
        )
        found = {frozenset(each.clique) for each in [result, *result.alternatives]}
        assert (result.optimal, result.weight, result.cost) == (True, *optimum)
        assert found <= ties
        assert len(found) == min(len(ties), 101)


@pytest.mark.parametrize("work", [proof.SLICE, 1])
def test_the_search_finds_the_cheapest_links_among_them(work, no_heuristics, monkeypatch):
    monkeypatch.setattr(proof, "SLICE", work)
    for seed in range(12):
        rows, weights, (_, cost), ties = question(seed)
        rng = random.Random(seed)
        prices = {row: rng.randint(1, 1000) for row in rows}
        least = min(
            sum(min(prices.get((*pair, label), inf) for label in labels) for pair in pairs)
            for pairs in (list(combinations(sorted(clique), 2)) for clique in ties)
            for labels in combinations(range(LABELS), cost)
        )
        graph = Graph.build(
            list(weights), range(LABELS), *zip(*rows, strict=True), link_prices=[*prices.values()]
        )
        result = mlclique.solve(graph, BUDGET, node_weights=weights, threads=1)
        assert (result.optimal, result.link_total) == (True, least)


def test_the_label_annealing_alone_finds_the_heaviest_clique(build):
    for seed in range(12):
        rows, weights, (heaviest, _), _ = question(seed)
        graph = native_graph(len(weights), rows, [1] * LABELS)
        annealing = native.code.LabelAnnealing(graph, BUDGET, [], [], list(weights.values()))
        annealing.run(20_000_000)
        assert sum(map(weights.get, annealing.best.clique)) == heaviest


def test_alternatives_that_share_hundreds_of_nodes_need_no_branch_for_those():
    ones, others = np.triu_indices(300, 1)
    kept = ~((ones < 10) & (ones % 2 == 0) & (others == ones + 1))
    graph = Graph.build(range(300), ["x"], ones[kept], others[kept], 0 * ones[kept])
    result = mlclique.solve(graph, 1, alternatives=100, threads=1)
    assert (result.size, len(result.alternatives)) == (295, 2**5 - 1)
    assert result.search_nodes < 295
