"""A cheap clique of the target size, for an engine to start from."""

from dataclasses import replace

from ..presolve.reductions import peeled
from ..problem.plain import PlainProblem
from ..state.incumbent import Incumbent
from ..state.limits import SolveLimits
from .heuristics import LabelAnnealing, VertexTabu, usual_work
from .proof import CostProof


def cheapen(
    problem: PlainProblem, best: Incumbent, low: int, limits: SolveLimits, *, proves: bool
) -> None:
    """Looks for the least budget, from `low` on, at which a brief search reaches `best`'s size.

    It doubles the budget before it bisects, since a low one leaves little after peeling. Without
    `proves`, only heuristics run and no bound moves: the proof is left to a model.
    """
    # The last twentieth is left to the proof, which is quick from so near.
    while 20 * low < 19 * best.cost and limits.allow_more():
        budget = min(max(2 * low, best.cost // 16), (low + best.cost - 1) // 2)
        cheaper = peeled(replace(problem, budget=budget), best.size)
        if len(cheaper.edges) and cheaper.linked_nodes()[problem.required].all():
            _try_budget(cheaper, best, limits, proves=proves)
        elif proves:
            best.bound("cost", budget + 1)
        if best.cost <= budget:
            problem = cheaper
        else:
            low = budget + 1


def _try_budget(
    problem: PlainProblem, best: Incumbent, limits: SolveLimits, *, proves: bool
) -> None:
    """Looks briefly for a clique of `best`'s size within the problem's budget."""
    work = usual_work(problem)
    VertexTabu(problem, best, []).improve(work // 2, limits)
    if best.cost > problem.budget:
        LabelAnnealing(problem, best).improve(work, limits)
    if proves and best.cost > problem.budget:
        CostProof(problem, best, limits, problem.budget).advance(4 * work)
