"""The paper's model with the later rules, stated once for every back end. See docs/models.md."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import groupby, pairwise
from typing import Any

import numpy as np

from ..problem.objective import Goal, score, value_of
from ..problem.plain import FREE, Solution
from ..problem.question import Question
from .constraints import AtMostOne, BothNeed, Constraint, Linear, how_many
from .non_edges import independent_sets
from .variables import Variables


@dataclass
class Model:
    """The integer model of a question. It maximises its `objective`, which holds the `goals`."""

    question: Question
    variables: Variables
    goals: Sequence[Goal]
    """What it optimises, in order. With none, any solution will do."""
    sizes: tuple[int, int]
    """The least and the most nodes that the cliques of interest have."""
    cuts: list[Linear] = field(default_factory=list)
    """Constraints beyond the question's own: E1 to E4, proven goals, and barred cliques."""
    figures: dict[str, Any] = field(default_factory=dict)
    """What a result says about E1 to E4."""
    hint: list[int] | None = None

    def __post_init__(self) -> None:
        self.sums = {goal: self.variables.sum_of(goal) for goal in self.goals}
        self.factors: dict[Goal, int] = {}
        """What a step of each goal adds to the objective, or takes from it."""
        self.objective = [0] * len(self.variables)  # C1
        factor = 1
        for goal in reversed(self.goals):
            total, self.factors[goal] = self.sums[goal], -score(goal, factor)
            for variable, coefficient in zip(total.variables, total.coefficients, strict=True):
                self.objective[variable] += self.factors[goal] * coefficient
            # The paper weighs a node by |L|, which ties when one label costs as much as one node.
            factor *= total.most + 1

    def objective_of(self, solution: Solution) -> int:
        return sum(self._term(goal, solution) for goal in self.goals)

    def bounds_from(self, objective: int, known: Solution) -> dict[Goal, int]:
        """What an upper bound on the objective proves of the goals, of which there are at most two.

        The second's bound holds for the cliques that are as good as the `known` one on the first.
        """
        if len(self.goals) < 2:
            return {g: objective * self.factors[g] * self.sums[g].step for g in self.goals}
        first, second = self.goals
        total = self.sums[second]
        return {
            first: (objective + total.most) // self.factors[first],
            second: (self._term(first, known) - objective) * total.step,
        }

    def constraints(self) -> Iterator[Constraint]:
        """The constraints, made one at a time so that building a large model can be stopped."""
        cost = self.variables.sum_of("cost")
        yield cost.between(upper=cost.most)  # C2
        yield from self.cuts
        yield from self._rules()
        yield from self._clique_constraints()
        if self.variables.z:
            yield from self._link_constraints()

    def _term(self, goal: Goal, solution: Solution) -> int:
        return self.factors[goal] * (value_of(solution, goal) // self.sums[goal].step)

    def _rules(self) -> Iterator[Linear]:
        question, variables = self.question, self.variables
        if question.max_size < len(variables.x):
            yield how_many(variables.x, upper=question.max_size)
        for x in variables.x_of(question.required).tolist():
            yield how_many([x], lower=1)
        if not question.is_plain:
            yield how_many(variables.x, lower=1)
        for quota in question.quotas:  # R1
            most = max(quota.least, quota.most)  # SCIP refuses a row whose limits cross.
            yield how_many(variables.x_among(list(quota.nodes)), quota.least, most)
        if question.max_labels is not None:  # R2
            yield how_many(variables.y, upper=question.max_labels)
        if question.max_bill is not None:  # R3
            bill = variables.sum_of("bill")
            yield bill.between(upper=bill.most)

    def _clique_constraints(self) -> Iterator[Constraint]:
        variables, edges = self.variables, self.variables.edges
        ones, others = variables.x_of(edges.sources), variables.x_of(edges.targets)
        yield from map(AtMostOne, independent_sets(len(variables.x), ones, others))  # C3
        paid = edges.labels != FREE
        labels = variables.y_of(edges.labels[paid])
        demands = np.ones_like(labels) if edges.demands is None else edges.demands[paid]
        rows = np.stack([ones[paid], others[paid], demands, labels], axis=1).tolist()
        for (one, other, demand), group in groupby(rows, key=lambda row: row[:3]):  # C4
            options = [row[3] for row in group]
            for needed in [options] if self.question.any_label else ([y] for y in options):
                yield BothNeed(one, other, needed, demand)

    def _link_constraints(self) -> Iterator[Constraint]:
        variables, (least, most) = self.variables, self.sizes
        pairs, edges = variables.pairs, variables.edges
        ends = np.stack([variables.x_of(pairs.sources), variables.x_of(pairs.targets)], axis=1)
        pairs_at: list[list[int]] = [[] for _ in variables.x]
        for z, (one, other) in zip(variables.z, ends.tolist(), strict=True):  # L1
            if least < most:  # Otherwise it follows from L2.
                yield BothNeed(one, other, [z])
            for x in (one, other):
                pairs_at[x].append(z)
                yield Linear([z, x], [1, -1], upper=0)
        for x, own in enumerate(pairs_at):  # L2
            yield Linear([x, *own], [1 - least] + [1] * len(own), 0, 0 if least == most else None)
        if not variables.u:
            return
        starts = [*np.flatnonzero(edges.opens_pair()).tolist(), len(edges)]
        for z, (start, stop) in zip(variables.z, pairwise(starts), strict=True):  # L3
            choices = variables.u[start:stop]
            yield Linear([z, *choices], [-self.question.per_pair] + [1] * len(choices), 0, 0)
        for u, y in zip(variables.u, variables.y_of(edges.labels).tolist(), strict=True):  # L4
            yield Linear([u, y], [1, -1], upper=0)
