"""The paper's bounds, made valid for prices and parallel edges. See docs/models.md."""

from bisect import bisect_left

import numpy as np

from ..problem import Mask, Problem
from . import native


def max_size(problem: Problem) -> int:
    """E1: the largest size for which peeling leaves something."""
    graph = native.graph_of(problem)
    sizes = range(2, graph.degeneracy + 2)
    return 1 + bisect_left(
        sizes, True, key=lambda size: not graph.peel(size, problem.budget, False).any()
    )


def too_dear(problem: Problem, size: int) -> Mask:
    """E3: the nodes whose own pairs in a clique of that size would pass the budget."""
    return native.graph_of(problem).least_prices(size - 1) > problem.budget


def min_cost(problem: Problem, size: int) -> int:
    """E4: a clique of that size has a member that is at least the size-th cheapest."""
    prices = native.graph_of(problem).least_prices(size - 1)
    return int(np.partition(prices, size - 1)[size - 1])
