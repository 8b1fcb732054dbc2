"""The native code. `_avx2` is the same, compiled for newer processors."""

import numpy as np
from numpy.typing import NDArray

def has_avx2() -> bool: ...

class Found:
    """Empty while nothing is found. Some labels may be spare."""

    @property
    def clique(self) -> list[int]: ...
    @property
    def labels(self) -> list[int]: ...
    @property
    def cost(self) -> int: ...

class Graph:
    def __init__(
        self,
        node_count: int,
        sources: NDArray[np.int32],
        targets: NDArray[np.int32],
        labels: NDArray[np.int32],
        prices: NDArray[np.int64],
        any_label: bool,
        /,
    ) -> None: ...
    @property
    def degeneracy(self) -> int: ...
    def peel(self, size: int, budget: int, triangles: bool, /) -> NDArray[np.uint8]:
        """For each pair, whether it may be in a clique of `size` nodes within the budget."""
    def least_prices(self, pairs: int, /) -> NDArray[np.int64]:
        """For each node, a lower bound on the price of that many of its pairs."""

class LocalSearch:
    def __init__(
        self, graph: Graph, budget: int, required: list[int], start: list[int], /
    ) -> None: ...
    def run(self, work: int, /) -> None: ...
    @property
    def best(self) -> Found: ...

class Search:
    """Looks for `size` nodes within `budget`. A find lowers the budget, or else raises the size."""

    def __init__(
        self, graph: Graph, required: list[int], size: int, budget: int, cheapen: bool, /
    ) -> None: ...
    def run(self, work: int, threads: int, /) -> bool:
        """Go on for about `work` nanoseconds. True once nothing meets `size` and `budget`."""
    def surpass(self, size: int, cost: int, /) -> None:
        """Take note of a clique that was found elsewhere."""
    @property
    def size(self) -> int: ...
    @property
    def budget(self) -> int: ...
    @property
    def best(self) -> Found: ...
