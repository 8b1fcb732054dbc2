"""Where a solve stands."""

from dataclasses import replace
from functools import cached_property

from ..presolve.reductions import plain_problem
from ..problem.plain import PlainProblem
from ..search.proof import StageState
from ..search.smallest_clique import SmallestClique
from ..state.findings import Findings
from ..state.incumbent import Incumbent
from ..state.limits import SolveLimits


class Progress:
    """The whole state of a solve between two slices. `saving.py` turns it into bytes and back."""

    def __init__(self, findings: Findings, limits: SolveLimits) -> None:
        self.question = findings.question
        self.findings = findings
        self.limits = limits
        self.stages_over = 0
        self.stage = StageState()

    @cached_property
    def smallest(self) -> SmallestClique:
        """Raises `InfeasibleError` if no budget would pay for one."""
        with self.limits.preparing():
            return SmallestClique(self.question)

    def problem_of(self, best: Incumbent) -> PlainProblem:
        """The problem that one of its incumbents answers."""
        if best is self.smallest:
            return self.smallest.problem
        return replace(self._whole, budget=min(best.budget, self._whole.budget))

    @cached_property
    def _whole(self) -> PlainProblem:
        with self.limits.preparing():
            return plain_problem(self.question, self.question.edges, self.question.budget)
