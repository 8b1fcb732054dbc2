"""A model's variables, and the sums of them that its goals and rules speak of."""

from dataclasses import dataclass, replace
from math import gcd

import numpy as np
from numpy.typing import NDArray

from ..problem.objective import Goal
from ..problem.plain import FREE, EdgeArrays, PlainProblem, Solution
from ..problem.question import Question
from .constraints import Linear


@dataclass(frozen=True)
class Sum:
    """A quantity of the clique, as `step` times a weighted sum of the variables."""

    variables: list[int]
    coefficients: list[int]
    step: int
    most: int
    """No clique within the rules has more steps than this."""

    def between(self, lower: int | None = None, upper: int | None = None) -> Linear:
        """The constraint that it has so many steps."""
        return Linear(self.variables, self.coefficients, lower, upper)


class Variables:
    """`x` for each node, `y` for each label and, where link prices count, `z` and `u`.

    A `z` says that both ends of a pair are chosen, and a `u` that the pair takes one of its edges.
    With `all` a pair has no choice, so there is no `u`.
    """

    def __init__(
        self, question: Question, problem: PlainProblem, nodes: list[int], *, priced: bool
    ) -> None:
        self._question = question
        self._budget = problem.budget
        self.edges = problem.edges
        if priced or question.max_labels is not None:
            self.edges = _every_usable_edge(question, problem)
        self.pairs = self.edges[self.edges.opens_pair()]
        self.nodes = nodes
        self.labels: list[int] = np.unique(self.edges.labels[self.edges.labels != FREE]).tolist()
        self.x = range(len(nodes))
        self.y = _after(self.x, len(self.labels))
        self.z = _after(self.y, len(self.pairs) if priced else 0)
        self.u = _after(self.z, len(self.edges) if priced and question.any_label else 0)

    def __len__(self) -> int:
        return self.u.stop

    def x_of(self, nodes: NDArray[np.integer] | list[int]) -> NDArray[np.intp]:
        """The variables of nodes that all have one."""
        return np.searchsorted(self.nodes, nodes)

    def x_among(self, nodes: list[int]) -> list[int]:
        """The variables of those nodes that have one."""
        found: list[int] = np.flatnonzero(np.isin(self.nodes, nodes)).tolist()
        return found

    def y_of(self, labels: NDArray[np.integer]) -> NDArray[np.intp]:
        return self.y.start + np.searchsorted(self.labels, labels)

    def chosen_by(self, values: list[int]) -> tuple[list[int], list[int]]:
        """The nodes and the labels that these values choose."""
        nodes = [node for node, x in zip(self.nodes, self.x, strict=True) if values[x]]
        return nodes, [label for label, y in zip(self.labels, self.y, strict=True) if values[y]]

    def values_for(self, solution: Solution) -> list[int]:
        """The values that choose this clique."""
        chosen = [np.isin(self.nodes, solution.nodes), np.isin(self.labels, solution.labels)]
        if self.z:
            chosen.append(np.isin(_pair_keys(self.pairs), _pair_keys(solution.edges)))
        if self.u:
            taken = set(_edge_keys(solution.edges))
            chosen.append(np.array([edge in taken for edge in _edge_keys(self.edges)]))
        values: list[int] = np.concatenate(chosen).astype(int).tolist()
        return values

    def sum_of(self, goal: Goal) -> Sum:
        """The goal, in the units in which a `Solution` has it."""
        question, prices = self._question, self._question.prices[self.labels].tolist()
        if goal in ("size", "weight"):
            weights = [1] * len(self.x)
            if goal == "weight" and question.weights is not None:
                weights = question.weights[self.nodes].tolist()
            return Sum(list(self.x), weights, 1, sum(sorted(weights)[-question.max_size :]))
        if goal == "cost":
            return Sum(list(self.y), prices, 1, min(self._budget, sum(prices)))
        fees = [price * question.fee_unit * (goal == "bill") for price in prices]
        links = self._link_prices()
        most = sum(fees) + sum(sorted(links, reverse=True)[: question.most_links])
        if question.max_bill is not None:
            most = min(most, question.max_bill)
        amounts = dict(zip([*self.y, *(self.u or self.z)], fees + links, strict=True))
        amounts = {variable: amount for variable, amount in amounts.items() if amount}
        step = gcd(*amounts.values()) or 1
        # What passes the cap all alone need not pass it by more than a step.
        steps = [min(amount // step, most // step + 1) for amount in amounts.values()]
        return Sum(list(amounts), steps, step, most // step)

    def _link_prices(self) -> list[int]:
        """The price of each `u`, or else of each `z`."""
        prices = self.edges.link_prices
        if prices is None or not self.z:
            return []
        if not self.u:
            prices = np.add.reduceat(prices, np.flatnonzero(self.edges.opens_pair()))
        return list(prices.tolist())


def _every_usable_edge(question: Question, problem: PlainProblem) -> EdgeArrays:
    """The graph's edges on the problem's pairs, with the labels that a plain problem leaves out."""
    usable = question.prices <= problem.budget
    usable[question.excluded_labels] = False
    edges = question.edges
    edges = edges[np.isin(_pair_keys(edges), _pair_keys(problem.edges))]
    if not question.any_label:
        return edges
    edges = edges[usable[edges.labels]]
    return replace(edges, demands=np.full(len(edges), question.per_pair, np.int32))


def _after(variables: range, count: int) -> range:
    return range(variables.stop, variables.stop + count)


def _pair_keys(edges: EdgeArrays) -> NDArray[np.int64]:
    return edges.sources.astype(np.int64) << 32 | edges.targets


def _edge_keys(edges: EdgeArrays) -> list[tuple[int, int]]:
    return list(zip(_pair_keys(edges).tolist(), edges.labels.tolist(), strict=True))
