"""The work of the `cp-sat` and `mip` engines: a model for each goal, and for each alternative."""

import math
from collections.abc import Sequence

from ...options import Formulation
from ...result import ModelInfo
from ..problem.cover import solution_of
from ..problem.objective import Goal
from ..problem.plain import PlainProblem, Solution
from ..state.alternatives import Alternatives
from ..state.incumbent import Incumbent
from ..state.limits import SolveLimits
from .backend import NoSolutionError, Taker
from .engine import ModelEngine, load, watch
from .formulations import first_model, later_model, suits_lp
from .model import Model


class ModelTask:
    """Proves the incumbent's goals or, if they are given, settles the alternatives.

    `problem` holds every clique of two or more nodes that is as good as the incumbent. The lone
    nodes that matter have been offered already, and the incumbent may be empty only where the
    question is not plain.
    """

    def __init__(
        self,
        problem: PlainProblem,
        best: Incumbent,
        alternatives: Alternatives | None,
        limits: SolveLimits,
        engine: ModelEngine,
    ) -> None:
        self._problem = problem
        self._best = best
        self._alternatives = alternatives
        self._limits = limits
        self._engine = engine

    def advance(self) -> bool:
        """Solves a model, or those of all the alternatives. True once nothing is left to prove."""
        best, objective = self._best, self._best.question.objective
        if self._alternatives:
            self._alternatives.settled = self._rank(self._alternatives)
            return self._alternatives.settled
        if not best.model or not best.is_proven(objective.first):
            self.solve_first_model(best.question.options.formulation or "enhanced")
        elif goal := next((goal for goal in objective.goals if best.gap(goal)), None):
            model = self._later_model(objective.before(goal), [goal])
            self._solve(model, _Improvement(model, best))
        return best.optimal or best.infeasible

    def solve_first_model(self, formulation: Formulation, effort: float = math.inf) -> None:
        """`effort` limits CP-SAT in its deterministic seconds, so that a run can be repeated."""
        best, limits, goals = self._best, self._limits, self._best.question.objective.goals
        # The paper's objective holds two goals. With weights or a bill, its numbers grow too large.
        goals = goals[:2] if goals[:2] == ("size", "cost") else goals[:1]
        with limits.preparing():
            model, problem = first_model(self._problem, best, limits, formulation, goals)
        if not model.variables.x:
            best.rule_out()
            return
        loaded = load(model, self._engine, limits, effort, lp_first=suits_lp(problem, best))
        if not loaded:
            return
        backend, constraints = loaded
        best.model = ModelInfo(
            formulation=formulation,
            backend=backend.name,
            variables=len(model.variables),
            constraints=constraints,
            **model.figures,
        )
        try:
            watch(backend, _Improvement(model, best), limits)
        except NoSolutionError:
            if best.size:
                raise
            best.rule_out()

    def _rank(self, alternatives: Alternatives) -> bool:
        """Finds the next best tie again and again. False if a limit ends it first."""
        best, objective = self._best, self._best.question.objective
        # No tie is better than a lone node, which has nothing to pay.
        others = [tie for tie in alternatives.ranked if tie.nodes != best.solution.nodes]
        found = [best.solution, *(tie for tie in others if tie.size == 1)]
        while len(found) <= alternatives.wanted + 1:
            # Whether there is one more than is wanted does not depend on its price.
            is_wanted = len(found) <= alternatives.wanted
            goals = objective.goals[len(objective.tied) :] if is_wanted else ()
            model = self._later_model(objective.tied, goals, found)
            tie = _NextTie(model, alternatives)
            try:
                self._solve(model, tie)
            except NoSolutionError:
                barred = [solution.nodes for solution in found]
                if any(known.nodes not in barred for known in alternatives.ranked):
                    raise  # The solver is wrong, and must not pass for a proof.
                return True
            if not (tie.found and tie.is_solved()):
                return False
            found.append(tie.found)
        return True

    def _later_model(
        self, proven: Sequence[Goal], goals: Sequence[Goal], barred: Sequence[Solution] = ()
    ) -> Model:
        with self._limits.preparing():
            return later_model(self._problem, self._best, self._limits, proven, goals, barred)

    def _solve(self, model: Model, taker: Taker) -> None:
        # The linear relaxation bounds a price well, and is of no use where any tie will do.
        if loaded := load(model, self._engine, self._limits, lp_first=any(model.objective)):
            watch(loaded[0], taker, self._limits)


class _Improvement:
    """Gives a model's cliques and bounds to the incumbent."""

    def __init__(self, model: Model, best: Incumbent) -> None:
        self._model = model
        self._best = best

    def take_solution(self, values: list[int]) -> None:
        self._best.offer(*self._model.variables.chosen_by(values))

    def take_bound(self, objective: int) -> None:
        if self._best.size:
            for goal, value in self._model.bounds_from(objective, self._best.solution).items():
                self._best.bound(goal, value)

    def is_solved(self) -> bool:
        return self._best.is_proven(self._model.goals[-1])


class _NextTie:
    """Keeps the best clique of a model from which the better ties are barred."""

    def __init__(self, model: Model, alternatives: Alternatives) -> None:
        self._model = model
        self._alternatives = alternatives
        self._bound = 0
        """On the objective, which is minus a price."""
        self.found: Solution | None = None

    def take_solution(self, values: list[int]) -> None:
        question = self._model.question
        tie = solution_of(question, *self._model.variables.chosen_by(values))
        self._alternatives.offer(tie)
        if self.found is None or question.objective.beats(tie, self.found):
            self.found = tie

    def take_bound(self, objective: int) -> None:
        self._bound = min(self._bound, objective)

    def is_solved(self) -> bool:
        return self.found is not None and self._model.objective_of(self.found) >= self._bound
