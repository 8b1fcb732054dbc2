"""The work of the `cp-sat` and `mip` engines on one stage."""

from dataclasses import replace

from ..presolve import bounds
from ..presolve.reductions import peeled
from ..problem.plain import PlainProblem
from ..problem.quotes import quotes_of
from ..state.alternatives import Alternatives
from ..state.incumbent import Incumbent
from ..state.limits import SolveLimits
from . import engine
from .ties import TieModels


class ModelTask:
    """Proves the incumbent's first open goal or, if they are given, settles the alternatives.

    `problem` holds every clique of two or more nodes that is as good as the incumbent. The lone
    nodes that matter have been offered already, and the incumbent may be empty only where the
    question is not plain. A model that has no solution then calls `rule_out`.
    """

    def __init__(
        self,
        problem: PlainProblem,
        best: Incumbent,
        alternatives: Alternatives | None,
        limits: SolveLimits,
        engine_name: engine.ModelEngine,
    ) -> None:
        self._problem = problem
        self._best = best
        self._alternatives = alternatives
        self._limits = limits
        self._engine_name = engine_name

    def advance(self) -> bool:
        """Runs until the stage is over, or a limit is reached."""
        problem, best, limits = self._problem, self._best, self._limits
        if not self._alternatives and (not best.is_proven("cost") or not best.model):
            formulation = best.question.options.formulation or "enhanced"
            engine.solve(problem, best, limits, self._engine_name, formulation)
            if not (best.model and best.is_proven("cost")):
                return False
            if best.optimal:
                return True
        with limits.preparing():
            problem = peeled(replace(problem, budget=best.cost), best.size, triangles=True)
            quotes = quotes_of(best.question, problem)
            best.bound("link_total", bounds.min_link_total(problem, quotes, best.size))
            ranking = TieModels(problem, quotes, best, limits, self._engine_name)
        if self._alternatives:
            ranking.find_alternatives(self._alternatives)
            return self._alternatives.settled
        if not best.optimal:
            ranking.minimise_link_total()
        return best.optimal
