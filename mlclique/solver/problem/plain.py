"""The plain problem that every question is reduced to, and that every engine solves."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from ...graph import Amounts, Ids

FREE = -1
"""The label of the one edge of a pair that costs nothing."""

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

    def __getitem__(self, kept: Mask | NDArray[np.intp]) -> "EdgeArrays":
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
        members = np.array(sorted(nodes), np.int32)
        starts = np.searchsorted(self.sources, members)
        counts = np.searchsorted(self.sources, members, side="right") - starts
        rows = np.arange(counts.sum()) + np.repeat(starts + counts - counts.cumsum(), counts)
        ends = self.targets[rows]
        return self[rows[members.take(np.searchsorted(members, ends), mode="clip") == ends]]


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
        return self.keeping(nodes[self.edges.sources] & nodes[self.edges.targets])

    def linked_nodes(self) -> Mask:
        """Which nodes have an edge."""
        linked = np.zeros(self.node_count, np.bool_)
        linked[self.edges.sources] = linked[self.edges.targets] = True
        return linked


@dataclass(frozen=True, eq=False)
class Solution:
    """A clique, with the edges of the original graph that serve its pairs."""

    nodes: list[int]
    edges: EdgeArrays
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

    @cached_property
    def link_total(self) -> int:
        """The sum of its edges' link prices, or 0 where the graph has none."""
        return 0 if self.edges.link_prices is None else int(self.edges.link_prices.sum())

    @property
    def bill(self) -> int:
        return self.fees + self.link_total
