"""The plain problem that every question is reduced to, and that every engine solves."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from ...graph import Amounts, Ids

FREE = -1
"""The label of the one edge of a pair that costs nothing."""

_LEAST_PACKED = 20_000

Mask = NDArray[np.bool_]


@dataclass(frozen=True, eq=False)
class EdgeArrays:
    """Edges in the order and with the numbering of the `Graph` that they come from."""

    sources: Ids
    targets: Ids
    labels: Ids
    link_prices: Amounts | None = None
    demands: Ids | None = None
    """In a plain problem with `any`: how many of its pair's labels are needed, where not one."""

    def __len__(self) -> int:
        return len(self.sources)

    def __getitem__(self, kept: Mask | NDArray[np.intp] | slice) -> "EdgeArrays":
        return EdgeArrays(
            self.sources[kept],
            self.targets[kept],
            self.labels[kept],
            None if self.link_prices is None else self.link_prices[kept],
            None if self.demands is None else self.demands[kept],
        )

    def opens_pair(self) -> Mask:
        """Which edges are the first of their pair."""
        opens = np.ones(len(self), np.bool_)
        opens[1:] = (self.sources[1:] != self.sources[:-1]) | (
            self.targets[1:] != self.targets[:-1]
        )
        return opens

    def pair_numbers(self) -> NDArray[np.intp]:
        """For each edge, the number of its pair, counted from 0."""
        return np.cumsum(self.opens_pair()) - 1

    def ranks(self) -> NDArray[np.intp]:
        """For each edge, how many edges of its pair come before it."""
        rows = np.arange(len(self))
        return rows - np.maximum.accumulate(rows * self.opens_pair())

    def cheapest_first(self) -> NDArray[np.intp]:
        """The order that keeps the pairs as they are, and sorts each one's edges by link price."""
        assert self.link_prices is not None
        return np.lexsort((self.link_prices, self.pair_numbers()))

    def count_in_pair(self, chosen: Mask) -> NDArray[np.intp]:
        """For each edge, how many edges of its pair are chosen."""
        pairs = self.pair_numbers()
        return np.bincount(pairs[chosen], minlength=len(self))[pairs]

    def in_pair_with(self, chosen: Mask) -> Mask:
        """Which edges are chosen, or parallel to one that is."""
        return self.count_in_pair(chosen) > 0

    def among(self, nodes: list[int]) -> "EdgeArrays":
        """The edges between a few nodes, found without reading the others."""
        if len(nodes) < 2:
            return self[:0]
        members = np.array(sorted(nodes), np.int32)
        starts = np.searchsorted(self.sources, members)
        counts = np.searchsorted(self.sources, members, side="right") - starts
        rows = np.arange(counts.sum()) + np.repeat(starts + counts - counts.cumsum(), counts)
        # The last entry stands for all higher nodes.
        is_member = np.zeros(members[-1] + 2, np.bool_)
        is_member[members] = True
        return self[rows[is_member.take(self.targets[rows], mode="clip")]]


class PackedEdges(NamedTuple):
    """A clique's edges without their ends, which follow from its nodes.

    A solve may hold a hundred cliques of half a million edges each.
    """

    per_pair: NDArray[np.unsignedinteger] | int
    labels: NDArray[np.unsignedinteger]
    link_prices: NDArray[np.unsignedinteger] | None

    @classmethod
    def of(cls, edges: EdgeArrays, node_count: int) -> "PackedEdges | EdgeArrays":
        """The edges of a clique, packed if they are many and serve each of its pairs."""
        if len(edges) < _LEAST_PACKED:
            return edges
        counts = np.diff(np.flatnonzero(edges.opens_pair()), append=len(edges))
        if len(counts) != node_count * (node_count - 1) // 2:
            return edges
        per_pair = int(counts[0]) if (counts == counts[0]).all() else _narrow(counts)
        prices = None if edges.link_prices is None else _narrow(edges.link_prices)
        return cls(per_pair, _narrow(edges.labels), prices)

    def among(self, nodes: list[int]) -> EdgeArrays:
        """The edges again, given the clique's nodes in order."""
        members = np.array(nodes, np.int32)
        sources = members.repeat(np.arange(len(nodes))[::-1])
        targets = np.concatenate([members[after:] for after in range(1, len(nodes))])
        return EdgeArrays(
            sources.repeat(self.per_pair),
            targets.repeat(self.per_pair),
            self.labels.astype(np.int32),
            None if self.link_prices is None else self.link_prices.astype(np.int64),
        )


def _narrow(values: NDArray[np.signedinteger]) -> NDArray[np.unsignedinteger]:
    return values.astype(np.min_scalar_type(values.max()))


class Peeling(NamedTuple):
    """The removal of what can't be in a clique of `size` nodes within `budget`."""

    size: int
    budget: int
    triangles: bool


@dataclass(frozen=True, eq=False)
class PlainProblem:
    """A question whose exclusions are applied, and whose prices are whole and positive.

    It knows nothing of weights, link prices, quotas and caps other than the budget.
    """

    node_count: int
    edges: EdgeArrays
    any_label: bool
    """Whether one label of a pair is enough, or as many as the edges' `demands` say."""
    prices: NDArray[np.int64]
    budget: int
    required: list[int]
    peelings: tuple[Peeling, ...] = ()
    """What has been peeled off, in order. A saved proof names its problem by these."""

    def keeping(self, edges: Mask) -> Self:
        """The problem with these edges alone."""
        return self if edges.all() else replace(self, edges=self.edges[edges])

    def within(self, nodes: Mask) -> Self:
        """The problem with the edges among these nodes alone."""
        return self.keeping(nodes.take(self.edges.sources) & nodes.take(self.edges.targets))

    def linked_nodes(self) -> Mask:
        """Which nodes have an edge."""
        linked = np.zeros(self.node_count, np.bool_)
        linked[self.edges.sources] = linked[self.edges.targets] = True
        return linked


@dataclass(frozen=True, eq=False)
class Solution:
    """A clique, with the edges of the original graph that serve its pairs."""

    nodes: list[int]
    links: EdgeArrays | PackedEdges
    labels: list[int]
    cost: int
    """In the question's whole units, as is the weight."""
    weight: int = 0
    """Its size, where nodes have no weights. The empty clique has -1, below any other."""
    fees: int = 0
    """What the labels add to the bill. Like link prices, they are in ten-thousandths."""

    @property
    def size(self) -> int:
        return len(self.nodes)

    @property
    def edges(self) -> EdgeArrays:
        """Its links, which are spelled out anew each time if they are packed."""
        return self.links.among(self.nodes) if isinstance(self.links, PackedEdges) else self.links

    @cached_property
    def link_total(self) -> int:
        """The sum of its edges' link prices, or 0 where the graph has none."""
        return 0 if self.links.link_prices is None else int(self.links.link_prices.sum())

    @property
    def bill(self) -> int:
        return self.fees + self.link_total
