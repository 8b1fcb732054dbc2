"""A question in the form that the native plan search takes."""

from dataclasses import dataclass, replace
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import NDArray

from .. import _portable, native
from ..presolve.reductions import peeled
from ..problem.plain import FREE, EdgeArrays, PlainProblem
from ..problem.question import Question
from ..state.incumbent import Incumbent


@dataclass(frozen=True)
class Terms:
    """The native terms, and the unit in which they count a bill."""

    native: _portable.Terms
    bill_unit: int
    """In ten-thousandths. Every bill is a multiple of it."""


_known: WeakKeyDictionary[EdgeArrays, Terms] = WeakKeyDictionary()


def terms_of(question: Question, problem: PlainProblem) -> Terms:
    """The terms on the problem's pairs. Problems that share their edges share them too."""
    if problem.edges not in _known:
        _known[problem.edges] = _terms(question, problem)
    return _known[problem.edges]


def narrowed_for(best: Incumbent, problem: PlainProblem) -> PlainProblem:
    """The problem, less nodes that are in no clique that is as good as the incumbent."""
    question = best.question
    if "cost" in best.bounds and best.is_proven(question.objective.first):
        problem = replace(problem, budget=min(problem.budget, best.cost))
    size = best.min_size
    return peeled(problem, size) if size > 2 else problem


def _terms(question: Question, problem: PlainProblem) -> Terms:
    quotes = _quotes(question, problem)
    prices = np.zeros(len(quotes), np.int64) if quotes.link_prices is None else quotes.link_prices
    unit = int(np.gcd(np.gcd.reduce(prices), question.fee_unit)) or 1
    labels = quotes.labels
    if question.max_labels is None and not question.prices.all():
        labels = np.where(question.prices[labels] == 0, np.int32(FREE), labels)
    count, most_labels = problem.node_count, len(question.prices)
    terms = native.code.Terms(
        native.graph_of(problem),
        np.append(np.flatnonzero(quotes.opens_pair()), len(quotes)).astype(np.int32),
        labels,
        prices // unit,
        question.per_pair if question.any_label else 0,
        np.ones(count, np.int64) if question.weights is None else question.weights,
        question.fee_unit // unit,
        most_labels if question.max_labels is None else min(question.max_labels, most_labels),
        question.max_size,
        problem.required,
        [(min(quota.least, count + 1), min(quota.most, count)) for quota in question.quotas],
        *_quotas_by_node(question),
    )
    return Terms(terms, unit)


def _quotes(question: Question, problem: PlainProblem) -> EdgeArrays:
    """The usable edges of the problem's pairs. Unlike its own, they keep the free labels apart."""
    edges = question.edges
    if len(problem.edges) == len(edges):
        return edges
    if not len(problem.edges):
        return problem.edges
    linked = problem.linked_nodes()
    usable = question.prices <= question.budget
    usable[question.excluded_labels] = False
    edges = edges[linked[edges.sources] & linked[edges.targets] & usable[edges.labels]]
    if len(problem.edges) == len(edges):
        return edges
    kept, keys = _pair_keys(problem.edges), _pair_keys(edges)
    return edges[kept.take(np.searchsorted(kept, keys), mode="clip") == keys]


def _pair_keys(edges: EdgeArrays) -> NDArray[np.int64]:
    return edges.sources.astype(np.int64) << 32 | edges.targets


def _quotas_by_node(question: Question) -> tuple[NDArray[np.int32], NDArray[np.int32]]:
    """Where each node's quotas start, and then where the last end; and the quotas themselves."""
    nodes = np.array([node for quota in question.quotas for node in quota.nodes], np.intp)
    sizes = [len(quota.nodes) for quota in question.quotas]
    quotas = np.repeat(np.arange(len(sizes), dtype=np.int32), sizes)
    counts = np.bincount(nodes, minlength=question.graph.node_count)
    return np.append(0, counts.cumsum()).astype(np.int32), quotas[np.argsort(nodes, kind="stable")]
