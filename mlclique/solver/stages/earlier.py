"""Goes on from an earlier attempt's result, which has cliques and bounds, and no open proof."""

from ...result import Clique, Cost, Result
from ..problem.cover import solution_of
from ..problem.objective import Goal, is_maximised
from ..problem.plain import Solution
from ..problem.question import Question
from ..state.incumbent import Incumbent
from .progress import Progress

_EXACT_BELOW = 10**11
"""A larger amount with four decimals has lost its last digits in the result."""


def take_up(earlier: Result, progress: Progress) -> None:
    """Adds the result's cliques and bounds to what the solve knows."""
    question, findings, best = progress.question, progress.findings, progress.findings.best
    progress.limits.search_nodes = max(progress.limits.search_nodes, earlier.search_nodes or 0)
    if not earlier.size:
        return
    best.adopt(_solution(question, earlier))
    for goal in question.objective.goals:
        if bracket := getattr(earlier.bounds, goal):
            _bound(best, goal, bracket.upper if is_maximised(goal) else bracket.lower)
    if findings.alternatives:
        for clique in earlier.alternatives or ():
            findings.alternatives.offer(_solution(question, clique))
    if findings.frontier and not progress.stages_over:
        for clique in earlier.frontier or ():
            solution = _solution(question, clique)
            point = Incumbent(question, solution.cost, solution)
            # Store formats 1 and 2 call a point optimal whatever its link total.
            for goal in question.objective.goals[:2] if clique.optimal else ():
                point.bound(goal, point.value(goal))
            findings.frontier.sketches.append(point)


def _solution(question: Question, clique: Clique) -> Solution:
    nodes = question.nodes.numbers(clique.clique, "clique")
    return solution_of(question, nodes, question.labels.numbers(clique.labels, "labels"))


def _bound(best: Incumbent, goal: Goal, stated: Cost) -> None:
    before = best.question.objective.before(goal)
    if stated < _EXACT_BELOW and (len(before) < 2 or best.is_proven(before[-1])):
        best.bound(goal, best.question.counted(goal, stated))
