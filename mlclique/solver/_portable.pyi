"""The native code. `_avx2` is the same, compiled for newer processors."""

from enum import Enum

import numpy as np
from numpy.typing import NDArray

max_kernel_labels: int
"""The most labels that the vertex kernel holds."""
search_version: int
"""It rises whenever a saved search would come to mean something else."""

def has_avx2() -> bool: ...

class Found:
    """A clique and labels that serve it, of which some may be spare. Empty until there is one."""

    @property
    def clique(self) -> list[int]: ...
    @property
    def labels(self) -> list[int]: ...
    @property
    def cost(self) -> int: ...

class Graph:
    """The edges of a plain problem, indexed. Raises `ValueError` unless they are well formed."""

    def __init__(
        self,
        node_count: int,
        sources: NDArray[np.int32],
        targets: NDArray[np.int32],
        labels: NDArray[np.int32],
        prices: NDArray[np.int64],
        any_label: bool,
        demands: NDArray[np.int32],
        /,
    ) -> None: ...
    @property
    def degeneracy(self) -> int: ...
    def affords_any(self, size: int, budget: int, /) -> bool:
        """Whether no clique of `size` nodes can cost more than the budget."""
    def peel(self, size: int, budget: int, triangles: bool, /) -> NDArray[np.uint8]:
        """For each pair, whether it may be in a clique of `size` nodes within the budget."""
    def least_prices(self, pairs: int, /) -> NDArray[np.int64]:
        """For each node, a lower bound on the price of that many of its pairs."""

class VertexTabu:
    """A tabu search over nodes, which begins with as many of the `start` nodes as it can."""

    def __init__(
        self, graph: Graph, budget: int, required: list[int], start: list[int], /
    ) -> None: ...
    def run(self, work: int, /) -> None: ...
    @property
    def best(self) -> Found: ...

class LabelAnnealing:
    """A local search over sets of labels, which begins with as many `start` labels as it can."""

    def __init__(
        self, graph: Graph, budget: int, required: list[int], start: list[int], /
    ) -> None: ...
    def run(self, work: int, /) -> None: ...
    @property
    def best(self) -> Found: ...

class Ties:
    """The `wanted` sets of nodes with the lowest link totals. The first four are a `Quotes`."""

    def __init__(
        self,
        starts: NDArray[np.int32],
        labels: NDArray[np.int32],
        prices: NDArray[np.int64],
        per_pair: int,
        wanted: int,
        looks_for_more: bool,
        /,
    ) -> None: ...
    def offer(self, clique: list[int], labels: list[int], total: int, /) -> None: ...
    @property
    def limit(self) -> int:
        """Only a total below this can change what is kept."""
    @property
    def has_more(self) -> bool:
        """Whether a further set of nodes ties, beyond those that are kept."""
    @property
    def kept(self) -> list[tuple[Found, int]]:
        """Each with its total, the lowest first."""

class Branching(Enum):
    """What the search splits a subproblem on. Tests and benchmarks force one or the other."""

    AUTOMATIC = 0
    LABELS = 1
    VERTICES = 2

class Search:
    """The exact search for `size` nodes within `budget`.

    Each find lowers the budget if `minimise_cost` is set, and else raises the size.
    """

    def __init__(
        self,
        graph: Graph,
        required: list[int],
        size: int,
        budget: int,
        minimise_cost: bool,
        branching: Branching,
        /,
    ) -> None: ...
    def merge(self, cost: int, /) -> bool:
        """Makes it look for `size` - 1 nodes below this cost too. False if that does not suit.

        It must come before the first run. The runs still end as soon as the size is proven.
        """
    def turn_to_cost(self) -> None:
        """Makes a merged search look for the cheaper clique alone, in what is left of its tree."""
    def run(self, work: int, threads: int, /) -> bool:
        """Goes on for about `work` nanoseconds. True once nothing meets `size` and `budget`."""
    def surpass(self, size: int, cost: int, /) -> None:
        """Takes note of a clique that was found elsewhere."""
    def rank_ties(self, ties: Ties, /) -> None:
        """Makes it look for every clique of exactly `size`. The goal must be a proven optimum."""
    def save(self) -> list[int]:
        """The goal and all that is left of the tree, between two runs. `best` is not in it."""
    def restore(self, state: list[int], /) -> None:
        """Takes the goal and the tree that a search with this graph and these required nodes saved.

        Raises `ValueError`, with nothing changed, if the list is malformed. One that was altered
        and is still well formed is searched as it stands, so the caller must keep a checksum.
        """
    @property
    def is_merged(self) -> bool:
        """Whether `merge` took effect, and `turn_to_cost` has not been called since."""
    @property
    def minimises_cost(self) -> bool: ...
    def favours_labels(self) -> bool:
        """Whether the label kernel takes the whole graph. Ask between two runs."""
    @property
    def nodes_visited(self) -> int: ...
    @property
    def size(self) -> int: ...
    @property
    def budget(self) -> int: ...
    @property
    def finds(self) -> int:
        """How often `best` has changed."""
    @property
    def best(self) -> Found: ...
