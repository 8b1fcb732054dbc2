"""Seeded graphs for benchmarks and tests."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from mlclique.graph import Graph

Ends = tuple[NDArray[np.intp], NDArray[np.intp]]


@dataclass(frozen=True)
class Planted:
    graph: Graph
    budget: int
    size: int
    cost: int


def random_pairs(nodes: int, density: float, seed: int) -> Ends:
    ones, others = np.triu_indices(nodes, 1)
    kept = np.random.default_rng(seed).random(len(ones)) < density
    return ones[kept], others[kept]


def random_labelled(
    nodes: int, density: float, labels: int, seed: int, *, skew: float = 0, per_pair: int = 1
) -> Graph:
    """Each pair is linked by chance. The k-th label is drawn in proportion to `k ** -skew`."""
    ones, others = (np.repeat(end, per_pair) for end in random_pairs(nodes, density, seed))
    weights = np.arange(1.0, labels + 1) ** -skew
    drawn = np.random.default_rng([seed, 1]).choice(labels, len(ones), p=weights / weights.sum())
    return Graph.build(range(nodes), range(labels), ones, others, drawn)


def planted_sparse(edges: int, seed: int = 1, *, has_hubs: bool = True) -> Planted:
    """About `edges` edges, a fifth as many nodes, 1,000 labels, hubs, and 12 nodes on 3 labels.

    Twelve nodes of the rest would need 66 random edges to share 3 of the 1,000 labels.
    """
    size, cost, labels, nodes = 12, 3, 1000, edges // 5
    random = np.random.default_rng(seed)
    weights = random.permutation(np.arange(1.0, nodes + 1) ** (-0.75 if has_hubs else 0))
    ones, others = random.choice(nodes, (2, edges), p=weights / weights.sum())
    members = random.choice(nodes, size, replace=False)
    outside = ~(np.isin(ones, members) & np.isin(others, members))
    first, second = np.triu_indices(size, 1)
    graph = Graph.build(
        range(nodes),
        range(labels),
        np.concatenate([ones[outside], members[first]]),
        np.concatenate([others[outside], members[second]]),
        np.concatenate([random.integers(labels, size=outside.sum()), np.arange(len(first)) % cost]),
    )
    return Planted(graph, cost, size, cost)


def read_dimacs(path: Path) -> tuple[int, Ends]:
    rows = [line.split() for line in path.read_text().splitlines()]
    nodes = next(int(row[2]) for row in rows if row[:1] == ["p"])
    ends = np.array([row[1:3] for row in rows if row[:1] == ["e"]], np.intp) - 1
    return nodes, (ends[:, 0], ends[:, 1])


def labelled_as_parasols(nodes: int, ends: Ends, labels: int, seed: int) -> Graph:
    """With the labels that parasols draws from that seed, so that both solve one instance."""
    pairs = nodes * (nodes - 1) // 2
    outputs = np.random.RandomState(seed).randint(2**32, size=pairs + 100, dtype=np.uint64)
    products = outputs * np.uint64(labels)
    drawn = products[products % 2**32 >= (2**32 - labels) % labels] >> np.uint64(32)
    low, high = np.minimum(*ends), np.maximum(*ends)
    return Graph.build(range(nodes), range(labels), low, high, drawn[high * (high - 1) // 2 + low])
