"""Makes a question into a plain problem, and a problem into a smaller one."""

from dataclasses import replace

import numpy as np

from .. import native
from ..problem.plain import FREE, EdgeArrays, Peeling, PlainProblem
from ..problem.question import Question


def plain_problem(question: Question, edges: EdgeArrays, budget: int) -> PlainProblem:
    """The problem on some of the question's edges, with all its other options applied."""
    graph, prices = question.graph, question.prices
    edges = EdgeArrays(edges.sources, edges.targets, edges.labels)
    barred = prices > budget
    barred[question.excluded_labels] = True
    if barred.any():
        unusable = barred[edges.labels]
        edges = edges[~(unusable if question.any_label else edges.in_pair_with(unusable))]
    if question.per_pair > 1:
        edges = _with_demands(edges, question)
    elif not prices.all():
        edges = _without_free_labels(edges, question)
    total = sum(prices[~barred].tolist())
    problem = PlainProblem(
        graph.node_count, edges, question.any_label, prices, min(budget, total), question.required
    )
    if question.useless_nodes:
        allowed = np.ones(graph.node_count, np.bool_)
        allowed[question.useless_nodes] = False
        problem = problem.within(allowed)
    return _around_required(problem) if question.required else problem


def _without_free_labels(edges: EdgeArrays, question: Question) -> EdgeArrays:
    """Drops the edges of free labels. A pair that costs nothing keeps one edge, marked `FREE`."""
    free = question.prices[edges.labels] == 0
    free_pair = edges.in_pair_with(free) if question.any_label else ~edges.in_pair_with(~free)
    marked = replace(edges, labels=np.where(free_pair, np.int32(FREE), edges.labels))
    return marked[np.where(free_pair, edges.opens_pair(), ~free)]


def _with_demands(edges: EdgeArrays, question: Question) -> EdgeArrays:
    """Drops the pairs with too few labels. Of the others, each free label lowers the demand."""
    edges = edges[edges.count_in_pair(np.ones(len(edges), np.bool_)) >= question.per_pair]
    free = question.prices[edges.labels] == 0
    demands = question.per_pair - edges.count_in_pair(free)
    labels = np.where(demands > 0, edges.labels, np.int32(FREE))
    marked = replace(edges, labels=labels, demands=np.maximum(demands, 1).astype(np.int32))
    return marked[np.where(demands > 0, ~free, edges.opens_pair())]


def _around_required(problem: PlainProblem) -> PlainProblem:
    """Keeps the nodes that are linked to all required ones, as the native code expects."""
    pairs = problem.edges[problem.edges.opens_pair()]
    required = np.zeros(problem.node_count, np.bool_)
    required[problem.required] = True
    ends = np.concatenate(
        [pairs.targets[required[pairs.sources]], pairs.sources[required[pairs.targets]]]
    )
    links = np.bincount(ends, minlength=problem.node_count)
    return problem.within(required | (links == len(problem.required)))


def without_labels(problem: PlainProblem) -> PlainProblem:
    """The relaxation in which every linked pair is free: the plain maximum clique problem."""
    pairs = problem.edges[problem.edges.opens_pair()]
    free = EdgeArrays(pairs.sources, pairs.targets, np.full_like(pairs.labels, FREE))
    return replace(problem, edges=free)


def without_demands(problem: PlainProblem) -> PlainProblem:
    """A restriction without `demands`: each pair needs all of its most useful labels.

    Its cliques are cliques of the problem, so it serves a heuristic, but no proof.
    """
    edges = problem.edges
    if edges.demands is None:
        return problem
    uses = np.bincount(edges.labels[edges.labels != FREE], minlength=len(problem.prices))
    usefulness = (uses / np.maximum(problem.prices, 1))[edges.labels]
    order = np.lexsort((-usefulness, edges.pair_numbers()))
    kept = edges[np.sort(order[edges.ranks() < edges.demands])]
    return replace(problem, edges=replace(kept, demands=None), any_label=False)


def peeled(problem: PlainProblem, size: int, *, triangles: bool = False) -> PlainProblem:
    """The problem without nodes that can't be in an affordable clique of `size` nodes or more.

    With `triangles`, pairs that lie in too few triangles go as well.
    """
    alive = native.graph_of(problem).peel(size, problem.budget, triangles).view(np.bool_)
    if alive.all():
        return problem
    if len(alive) < len(problem.edges):
        starts = np.flatnonzero(problem.edges.opens_pair())
        alive = alive.repeat(np.diff(starts, append=len(problem.edges)))
    rest = problem.keeping(alive)
    return replace(rest, peelings=(*problem.peelings, Peeling(size, problem.budget, triangles)))
