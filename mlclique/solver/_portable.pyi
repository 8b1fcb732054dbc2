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
    @property
    def is_dense(self) -> bool:
        """Whether it is dense enough to be searched whole, and not by neighbourhoods."""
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
    """A local search over sets of labels, which begins with as many `start` labels as it can.

    It looks for the heaviest clique, or for the largest if `weights` is empty.
    """

    def __init__(
        self,
        graph: Graph,
        budget: int,
        required: list[int],
        start: list[int],
        weights: list[int],
        /,
    ) -> None: ...
    def run(self, work: int, /) -> None: ...
    @property
    def best(self) -> Found: ...

class LeafTabu:
    """A tabu search for the largest clique that these labels pay for. It begins with `clique`."""

    def __init__(
        self, graph: Graph, required: list[int], clique: list[int], labels: list[int], cost: int, /
    ) -> None: ...
    def run(self, work: int, /) -> None: ...
    @property
    def best(self) -> Found: ...

class Branching(Enum):
    """What the search splits a subproblem on. Tests and benchmarks force one or the other."""

    AUTOMATIC = 0
    LABELS = 1
    VERTICES = 2

class Search:
    """The exact search for `size` nodes within `budget`.

    Each find lowers the budget if `minimise_cost` is set, and else raises the size. The matrices of
    its labels take at most `memory` bytes.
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
        memory: int = ...,
    ) -> None: ...
    def merge(self, cost: int, /) -> bool:
        """Makes it look for `size` - 1 nodes below this cost too. False if that does not suit.

        It must come before the first run. The runs still end as soon as the size is proven.
        """
    def put_size_first(self) -> None:
        """Makes a merged search leave all work for the cheaper clique until the size is proven."""
    def turn_to_cost(self) -> None:
        """Makes a merged search look for the cheaper clique alone, in what is left of its tree."""
    def run(self, work: int, threads: int, /) -> bool:
        """Goes on for about `work` nanoseconds. True once nothing meets `size` and `budget`."""
    def surpass(self, size: int, cost: int, /) -> None:
        """Takes note of a clique that was found elsewhere."""
    def list_ties(self) -> None:
        """Makes it list each set of labels that meets the goal, which must be a proven optimum."""
    def take_ties(self) -> list[list[int]]:
        """The sets that it has listed since the last call."""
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

unlimited: int
"""A limit of a `PlanSearch` that rules nothing out."""

class Terms:
    """A question in full, on a graph's pairs. Raises `ValueError` unless it is well formed.

    A pair's quotes run from its start to the next, and so do a node's quotas. A negative label
    needs no buying. `per_pair` is 0 where a pair takes all its quotes.
    """

    def __init__(
        self,
        graph: Graph,
        quote_starts: NDArray[np.int32],
        labels: NDArray[np.int32],
        prices: NDArray[np.int64],
        per_pair: int,
        weights: NDArray[np.int64],
        fee_unit: int,
        max_labels: int,
        max_size: int,
        required: list[int],
        least_and_most: list[tuple[int, int]],
        quota_starts: NDArray[np.int32],
        quotas: NDArray[np.int32],
        /,
    ) -> None: ...

class Plan:
    """A clique, with labels that serve it, of which some may be spare."""

    @property
    def clique(self) -> list[int]: ...
    @property
    def labels(self) -> list[int]: ...
    @property
    def bill(self) -> int: ...

class Quantity(Enum):
    """The limit of a `PlanSearch` that a find tightens."""

    WEIGHT = 0
    COST = 1
    BILL = 2

class PlanSearch:
    """The exact search for a plan of at least `weight`, within `budget` and `bill`.

    With `wanted` above 1, it ranks that many sets of nodes by their bills, and keeps one more.
    `wants_heaviest` promises that no plan within the budget is heavier, whatever its bill.
    """

    def __init__(
        self,
        terms: Terms,
        goal: Quantity,
        wanted: int,
        wants_heaviest: bool,
        branching: Branching,
        /,
    ) -> None: ...
    def tighten(self, weight: int, budget: int, bill: int, /) -> None:
        """Takes each limit that is harder than the present one."""
    def rank(self, clique: list[int], bill: int, /) -> None:
        """Gives a known tie its place. It has no labels in `kept`."""
    def run(self, work: int, threads: int, /) -> bool:
        """Goes on for about `work` nanoseconds. True once no plan is within the limits."""
    def improve(self, work: int, clique: list[int], labels: list[int], seed: int, /) -> None:
        """Searches the neighbourhoods of this plan for about `work`, and leaves the tree alone."""
    @property
    def is_whole(self) -> bool:
        """Whether the graph is small or dense enough to be one subproblem, as the next two need."""
    def clear(self) -> None:
        """Drops the whole tree, so that only what is added is searched."""
    def add(self, labels: list[int], /) -> None:
        """Adds the plans that buy all of these labels."""
    def save(self) -> list[int]:
        """The limits and all that is left of the tree, between two runs. `kept` is not in it."""
    def restore(self, state: list[int], /) -> None:
        """Takes what a search with these terms saved. Raises `ValueError` if it is malformed."""
    @property
    def work_left(self) -> int:
        """What the last run left of its work. On a large graph it can be far below zero."""
    @property
    def nodes_visited(self) -> int: ...
    @property
    def finds(self) -> int:
        """How often `kept` has changed."""
    @property
    def kept(self) -> list[Plan]:
        """The best first."""
    @property
    def weight(self) -> int: ...
    @property
    def budget(self) -> int: ...
    @property
    def bill(self) -> int: ...
