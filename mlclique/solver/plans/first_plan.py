"""First cliques for a question that is not plain. Nothing here moves a bound."""

from dataclasses import replace

from ..problem.plain import PlainProblem
from ..state.incumbent import Incumbent
from ..state.limits import SolveLimits
from .proof import PlanProof


def improve_plan(problem: PlainProblem, best: Incumbent, limits: SolveLimits, work: int) -> None:
    """Runs the heuristic on the first goal."""
    PlanProof(problem, best, limits, best.question.objective.first, None).improve(work, seed=0)


def fit_initial_plan(
    problem: PlainProblem, best: Incumbent, limits: SolveLimits, work: int
) -> None:
    """Keeps the best part of the caller's clique that the rules allow."""
    inside = replace(
        problem, edges=problem.edges.among([*{*best.question.start, *problem.required}])
    )
    # What is proven here holds inside the clique alone, so those bounds are thrown away.
    trimmed = Incumbent(best.question, best.budget, best.solution)
    PlanProof(inside, trimmed, limits, best.question.objective.first, None).advance(work)
    best.adopt(trimmed.solution)
