"""The paper's bounds, made valid for prices and parallel edges. See docs/models.md."""

import numpy as np

from .. import native
from ..problem.plain import Mask, PlainProblem
from .reductions import peeled


def max_size(problem: PlainProblem, known: int = 1) -> tuple[int, PlainProblem]:
    """E1: the largest size for which peeling leaves something, and what it leaves.

    The sizes are tried upward from a `known` one, since each leaves less to peel for the next.
    """
    low, high, step = known, native.graph_of(problem).degeneracy + 1, 2
    while low < high:
        size = low + min(step, (high - low + 1) // 2)
        if len((rest := peeled(problem, size)).edges):
            problem, low, step = rest, size, 2 * step
        else:
            high = size - 1
    return low, problem


def may_hold(problem: PlainProblem, size: int, budget: int) -> bool:
    """Whether peeling leaves anything for a clique of that size, above 1, within that budget."""
    return bool(native.graph_of(problem).peel(size, budget, False).any())


def unaffordable_nodes(problem: PlainProblem, size: int) -> Mask:
    """E3: the nodes whose own pairs in a clique of that size would pass the budget."""
    return native.graph_of(problem).least_prices(size - 1) > problem.budget


def min_cost(problem: PlainProblem, size: int) -> int:
    """E4: a clique of that size has a member that is at least the size-th cheapest."""
    prices = native.graph_of(problem).least_prices(size - 1)
    return int(np.partition(prices, size - 1)[size - 1])
