"""The warm start from a clique that the caller gives."""

from dataclasses import replace

from ..problem.plain import PlainProblem
from ..state.incumbent import Incumbent
from ..state.limits import SolveLimits
from .heuristics import VertexTabu, usual_work
from .proof import SLICE, SizeProof


def fit_initial_clique(problem: PlainProblem, best: Incumbent, limits: SolveLimits) -> None:
    """Keeps as much of the caller's clique as the budget can pay for."""
    nodes = sorted({*best.question.start, *problem.required})
    inside = replace(problem, edges=problem.edges.among(nodes))
    VertexTabu(inside, best, nodes).improve(usual_work(inside), limits)
    if best.size < len(nodes):
        # A greedy choice among parallel edges can miss the labels that pay for all of it.
        # What is proven here holds inside the clique alone, so those bounds are thrown away.
        trimmed = Incumbent(best.question, best.budget, best.solution)
        SizeProof(inside, trimmed, limits, trimmed.size + 1).advance(5 * SLICE)
        best.adopt(trimmed.solution)
