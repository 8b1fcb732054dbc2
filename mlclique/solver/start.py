"""The first cliques: the least one that the options allow, and the caller's own."""

from dataclasses import replace

from ..problem import Problem
from ..result import Clique
from .best import Best
from .cover import solution_of
from .heuristic import Heuristic, usual_work
from .question import Question
from .reduce import plain_problem
from .run import Run
from .search import SLICE, Proof

_UNLIMITED = 2**60


class InfeasibleError(Exception):
    """No clique meets the options. The message says why."""


def least_clique(question: Question, run: Run) -> Best:
    """The required nodes, or else one node. It is over budget only if time ran out."""
    if question.required:
        return _required_clique(question, run)
    excluded = set(question.excluded_nodes)
    nodes = (*question.start, *range(min(len(excluded) + 1, question.graph.node_count)))
    for node in nodes:
        if node not in excluded:
            return Best(question, solution_of(question, [node], []), 1)
    raise InfeasibleError("Every node is excluded.")


def _required_clique(question: Question, run: Run) -> Best:
    nodes = question.required
    if pair := question.missing_pair(nodes, question.edges):
        raise InfeasibleError(f"The required nodes {pair} are not linked.")
    problem = plain_problem(question, question.edges.among(nodes), _UNLIMITED)
    if pair := question.missing_pair(nodes, problem.edges):
        raise InfeasibleError(
            f"The required nodes {pair} can't be linked without an excluded label."
        )
    best = Best(
        question, solution_of(question, nodes, range(question.graph.label_count)), len(nodes)
    )
    if best.cost:
        proof = Proof(problem, best, cheapen=True)
        # A sweep ends at the least cost. Anything else can go on from a cost within the budget.
        while not proof.advance(SLICE) and run.goes_on():
            if best.cost <= question.budget and not question.options.sweep:
                break
    if best.min_cost > question.budget:
        raise InfeasibleError(
            f"The required nodes alone cost {question.amount(best.cost)}, "
            f"and the budget is {question.options.budget}."
        )
    return best


def adopt_earlier(question: Question, clique: Clique, best: Best) -> None:
    """Take up a clique of an earlier attempt at the same job."""
    nodes = question.nodes.numbers(clique.clique, "clique")
    best.offer(nodes, question.labels.numbers(clique.labels, "labels"))


def fit_initial_clique(problem: Problem, best: Best, run: Run) -> None:
    """Keep as much of the caller's clique as the budget can pay for."""
    nodes = sorted({*best.question.start, *problem.required})
    inside = replace(problem, edges=problem.edges.among(nodes))
    Heuristic(inside, best, nodes).improve(usual_work(inside), run)
    if best.size < len(nodes):
        # A greedy choice among parallel edges can miss the labels that pay for all of it.
        # What is proven here holds inside the clique alone, so those bounds are thrown away.
        trimmed = Best(best.question, best.solution, len(nodes))
        Proof(inside, trimmed, cheapen=False).advance(5 * SLICE)
        best.adopt(trimmed.solution)
