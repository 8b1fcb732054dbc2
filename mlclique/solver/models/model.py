"""The paper's Basic and Enhanced models, stated once for every back end. See docs/models.md."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import groupby
from typing import Any

import numpy as np
import psutil

from ...options import Formulation
from ..presolve import bounds
from ..presolve.reductions import peeled
from ..problem.plain import FREE, PlainProblem
from ..state.incumbent import Incumbent
from ..state.limits import SolveLimits
from .non_edges import independent_sets

# What a solver needs for each, as measured on CP-SAT with one thread, and rounded up.
_BYTES_PER_EDGE = 2000
_BYTES_PER_NON_EDGE = 50


class ModelTooLargeError(Exception):
    """The model would not fit in memory."""


@dataclass(frozen=True, slots=True)
class Linear:
    """`lower <= sum(coefficients * variables) <= upper`, where None is no limit."""

    variables: range | list[int]
    coefficients: list[int]
    lower: int | None = None
    upper: int | None = None


@dataclass(frozen=True, slots=True)
class AtMostOne:
    """At most one of these nodes is chosen."""

    variables: list[int]


@dataclass(frozen=True, slots=True)
class BothNeed:
    """If both nodes are chosen, so are `count` of the labels."""

    one: int
    other: int
    labels: list[int]
    count: int = 1


Constraint = Linear | AtMostOne | BothNeed


@dataclass
class Model:
    """The integer model. Its variables are binary: `x` for each node, then `y` for each label."""

    problem: PlainProblem
    best: Incumbent
    nodes: list[int]
    labels: list[int]
    enhancements: list[Constraint] = field(default_factory=list)
    hint: list[int] | None = None
    figures: dict[str, Any] = field(default_factory=dict)
    """The values behind E1 to E4."""

    def __post_init__(self) -> None:
        self.x = range(len(self.nodes))
        self.y = range(len(self.nodes), len(self.nodes) + len(self.labels))
        self.prices: list[int] = self.problem.prices[self.labels].tolist()
        self.budget = min(self.problem.budget, sum(self.prices))
        # The paper weighs a node by |L|, which ties when one label costs as much as one node.
        self.weight = self.budget + 1
        self.objective = [self.weight] * len(self.x) + [-price for price in self.prices]  # C1

    def constraints(self) -> Iterator[Constraint]:
        """The constraints, made one at a time so that building a large model can be stopped."""
        problem, edges = self.problem, self.problem.edges
        yield Linear(self.y, self.prices, upper=self.budget)  # C2
        yield from self.enhancements
        if (target_size := self.best.question.max_size) < len(self.x):
            yield Linear(self.x, [1] * len(self.x), upper=target_size)
        for variable in np.searchsorted(self.nodes, problem.required).tolist():
            yield Linear([variable], [1], lower=1)
        ones, others = (np.searchsorted(self.nodes, end) for end in (edges.sources, edges.targets))
        yield from map(AtMostOne, independent_sets(len(self.nodes), ones, others))  # C3
        paid = edges.labels != FREE
        labels = self.y.start + np.searchsorted(self.labels, edges.labels[paid])
        demands = np.ones_like(labels) if edges.demands is None else edges.demands[paid]
        rows = np.stack([ones[paid], others[paid], demands, labels], axis=1).tolist()
        for (one, other, demand), group in groupby(rows, key=lambda row: row[:3]):  # C4
            options = [row[3] for row in group]
            for needed in [options] if problem.any_label else ([label] for label in options):
                yield BothNeed(one, other, needed, demand)

    def chosen_by(self, values: list[int]) -> tuple[list[int], list[int]]:
        """The nodes and the labels that these values of the variables choose."""
        nodes = [node for node, x in zip(self.nodes, self.x, strict=True) if values[x]]
        return nodes, [label for label, y in zip(self.labels, self.y, strict=True) if values[y]]

    def take_solution(self, values: list[int]) -> None:
        self.best.offer(*self.chosen_by(values))

    def take_bound(self, objective: int) -> None:
        """Turns an upper bound on `weight * size - cost` into bounds on the size and the cost."""
        self.best.bound("size", (objective + self.budget) // self.weight)
        self.best.bound("cost", self.weight * self.best.size - objective)

    def is_solved(self) -> bool:
        return self.best.is_proven("cost")


def suits_lp(problem: PlainProblem, best: Incumbent) -> bool:
    """Estimates whether the linear relaxation is tight, so that it beats enumeration.

    It tends to be where the clique is much of the graph, and where its cost is a large set cover.
    """
    has_choice = problem.any_label and not problem.edges.opens_pair().all()
    is_cover = has_choice and len(best.solution.labels) >= best.size
    return is_cover or 5 * best.size >= 2 * int(problem.linked_nodes().sum())


def build(
    problem: PlainProblem, best: Incumbent, limits: SolveLimits, formulation: Formulation
) -> Model:
    """The Basic model, or the Enhanced one around the best clique so far."""
    if formulation == "basic":
        return basic(problem, best, limits)
    size = best.size
    unaffordable = bounds.unaffordable_nodes(problem, size)
    # E3: a node that is fixed at 0 needs no variable at all.
    problem = peeled(problem.within(~unaffordable), size, triangles=True)
    best.bound("size", bounds.max_size(problem, size)[0])
    best.bound("cost", bounds.min_cost(problem, size))
    model = basic(problem, best, limits)
    start = model.weight * size - best.cost
    model.enhancements = [
        Linear(model.x, [1] * len(model.x), upper=best.max_size),  # E1
        Linear(range(model.y.stop), model.objective, lower=start),  # E2
        Linear(model.y, model.prices, lower=best.min_cost),  # E4
    ]
    model.figures = {
        "e1_max_size": best.max_size,
        "e2_min_objective": start,
        "e3_fixed_nodes": int(unaffordable.sum()),
        "e4_min_cost": best.question.amount(best.min_cost),
    }
    chosen = np.isin(model.nodes, best.solution.nodes), np.isin(model.labels, best.solution.labels)
    model.hint = np.concatenate(chosen).astype(int).tolist()
    return model


def basic(problem: PlainProblem, best: Incumbent, limits: SolveLimits) -> Model:
    """The Basic model, over the nodes that have an edge and those of the best clique."""
    present = problem.linked_nodes()
    present[best.solution.nodes] = True
    nodes = np.flatnonzero(present).tolist()
    _check_memory(len(nodes), len(problem.edges), limits)
    labels = np.flatnonzero(np.bincount(problem.edges.labels[problem.edges.labels != FREE]))
    return Model(problem, best, nodes, labels.tolist())


def _check_memory(nodes: int, edges: int, limits: SolveLimits) -> None:
    needed = _BYTES_PER_EDGE * edges + _BYTES_PER_NON_EDGE * nodes * (nodes - 1) // 2
    limit = limits.memory_limit or psutil.virtual_memory().available
    if needed > limit:
        raise ModelTooLargeError(
            f"A model of {nodes:,} nodes and {edges:,} edges needs about {needed >> 20:,} MiB, and "
            f"the limit is {limit >> 20:,} MiB. The search engine needs far less."
        )
