"""The incumbent: the best clique found within one budget, and the bounds on the optimum."""

from collections.abc import Iterable

import numpy as np

from ...errors import VerificationError
from ...result import ModelInfo
from ..problem.cover import solution_of
from ..problem.objective import Goal, score, value_of
from ..problem.plain import Solution
from ..problem.question import Question


class Incumbent:
    """The best clique within `budget`, and bounds that only ever tighten. Engines report to it."""

    def __init__(self, question: Question, budget: int, solution: Solution | None = None) -> None:
        self.question = question
        self.budget = budget
        self.solution = solution or solution_of(question, [], [])
        self.bounds: dict[Goal, int] = dict.fromkeys(question.objective.goals, 0)
        """For each goal, the best value that is not ruled out.

        The second goal's holds for every clique that is at least as good as this one on the first,
        so it stays true as the clique improves. The third's stays 0 until two goals are proven.
        """
        self.bounds[question.objective.first] = _heaviest_possible(question)
        self.model: ModelInfo | None = None

    @property
    def size(self) -> int:
        return self.solution.size

    @property
    def cost(self) -> int:
        return self.solution.cost

    @property
    def max_size(self) -> int:
        return self.bounds.get("size", self.question.max_size)

    @property
    def min_size(self) -> int:
        """No clique of fewer nodes is as good as this one."""
        weights = self.question.weights
        if weights is None or not self.size:
            return max(self.size, 1)
        heaviest = np.cumsum(np.sort(weights)[::-1][: self.size])
        return int(np.searchsorted(heaviest, self.solution.weight)) + 1

    @property
    def min_cost(self) -> int:
        return self.bounds.get("cost", 0)

    def value(self, goal: Goal) -> int:
        return value_of(self.solution, goal)

    def gap(self, goal: Goal) -> int:
        """By how much a clique could still be better on this goal."""
        return score(goal, self.value(goal) - self.bounds[goal])

    def is_proven(self, goal: Goal) -> bool:
        """Whether there is a clique, and none beats it on this goal or on one before it."""
        goals = (*self.question.objective.before(goal), goal)
        return self.size > 0 and not any(map(self.gap, goals))

    @property
    def optimal(self) -> bool:
        return self.is_proven(self.question.objective.goals[-1])

    @property
    def infeasible(self) -> bool:
        """Whether it is proven that no clique meets the rules within this budget."""
        return not self.size and self.gap(self.question.objective.first) == 0

    def offer(self, nodes: list[int], labels: Iterable[int]) -> None:
        """Keeps this clique, served by some of these labels, if it beats the best."""
        if nodes and self.question.weight_of(nodes) >= self.solution.weight:
            self.adopt(solution_of(self.question, nodes, labels))

    def adopt(self, solution: Solution) -> None:
        """Keeps the solution if it meets the rules and beats the best.

        One beyond the target size is cut down first.
        """
        question = self.question
        if solution.size > question.max_size:
            nodes = sorted(solution.nodes, key=lambda node: -question.weight_of([node]))
            nodes = list(dict.fromkeys([*question.required, *nodes]))[: question.max_size]
            solution = solution_of(question, nodes, solution.labels)
        is_better = question.objective.beats(solution, self.solution)
        if is_better and solution.cost <= self.budget and question.allows(solution):
            self.solution = solution
            self._check()

    def bound(self, goal: Goal, value: int) -> None:
        """Takes a newly proven bound, if it is on a goal and tighter than the known one."""
        if goal in self.bounds and score(goal, value) > score(goal, self.bounds[goal]):
            self.bounds[goal] = value
            self._check()

    def rule_out(self) -> None:
        """Takes note of a proof that there is no clique."""
        first = self.question.objective.first
        self.bound(first, value_of(solution_of(self.question, [], []), first))

    def _check(self) -> None:
        for goal in self.bounds if self.size else ():
            if self.gap(goal) < 0:
                raise VerificationError(
                    f"A clique whose {goal} is {self.value(goal)} contradicts the bound of "
                    f"{self.bounds[goal]}."
                )


def _heaviest_possible(question: Question) -> int:
    if question.weights is None:
        return question.max_size
    heaviest: list[int] = np.sort(question.weights)[-question.max_size :].tolist()
    return sum(heaviest)
