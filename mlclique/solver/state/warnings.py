"""What a result tells the caller that they may not have meant, or could miss."""

from collections.abc import Hashable, Iterable, Iterator
from itertools import islice

import numpy as np

from ...errors import quote
from ...graph import count_of
from ...messages import mention
from ...options import MAX_AMOUNT
from ...result import Shortfall
from ..problem.plain import EdgeArrays, Solution
from ..problem.question import Question
from .incumbent import Incumbent

_NAMES_TO_LIST = 10


def warnings_on(best: Incumbent, others: list[Solution]) -> list[str]:
    """The warnings on the best clique, and on the `others` that the result holds."""
    question = best.question
    return [
        *_on_defaults(question, [best.solution, *others]),
        *_on_the_highest_budget(best),
        *_on_a_lack_of_links(best),
        *_on_the_target(best),
        *question.graph.guesses,
    ]


def _listed(names: Iterable[Hashable], count: int, noun: str) -> str:
    words = list(map(quote, islice(names, _NAMES_TO_LIST)))
    if count > len(words):
        words.append(f"and {count_of(count - len(words), 'more ' + noun)}")
    return ", ".join(words)


def _on_defaults(question: Question, solutions: list[Solution]) -> Iterator[str]:
    graph, options = question.graph, question.options
    used = {label for solution in solutions for label in solution.labels}
    if options.label_costs is not None and (unpriced := used - set(question.listed_prices)):
        names = _listed((graph.labels[label] for label in sorted(unpriced)), len(unpriced), "label")
        yield (
            f"The price list leaves out {names}, which the answer uses at the default "
            "cost of 1. List every label's price if that is not what you meant."
        )
    if options.node_weights is None:
        return
    settled = {*question.listed_weights, *question.excluded_nodes}
    if count := graph.node_count - len(settled):
        nodes = (name for node, name in enumerate(graph.nodes) if node not in settled)
        yield (
            mention("node_weights") + f" leaves out {_listed(nodes, count, 'node')}, so each "
            "weighs 1. List every node's weight if that is not what you meant."
        )


def _on_the_highest_budget(best: Incumbent) -> Iterator[str]:
    """A budget that is left out is the highest one, which very large prices can still reach."""
    question, options = best.question, best.question.options
    if options.budget < MAX_AMOUNT or question.budget_option != "budget" or not best.optimal:
        return
    if question.objective.tied == ("size", "cost") and best.size == question.max_size:
        return
    if np.sort(question.prices)[::-1][: options.max_labels].sum(dtype=float) > question.budget:
        yield (
            f"No budget is higher than {MAX_AMOUNT:,}, and all the labels cost more than that. "
            "Give the prices in a larger unit to see whether more would buy a better clique."
        )


def _on_a_lack_of_links(best: Incumbent) -> Iterator[str]:
    question, options = best.question, best.question.options
    if best.size > 1 or options.target_size == 1:
        return
    if not question.graph.edge_count:
        yield f"{Shortfall.NO_EDGE} in the graph. Check how it was read, and what was dropped."
    elif not len(edges := _usable_edges(question)):
        rule = "the exclusions"
        if question.per_pair > 1:
            rule = mention("labels_per_pair", question.per_pair) + " and any exclusions"
        yield f"{Shortfall.NO_EDGE} after " + rule + "."
    elif options.max_labels == 0:
        yield f"{Shortfall.NO_LINK}: " + mention("max_labels") + " is 0."
    elif (cheapest := int(question.prices[edges.labels].min())) > question.budget:
        option = question.budget_option
        yield (
            f"{Shortfall.NO_LABEL}: the cheapest costs {question.amount(cheapest):,}, and "
            + mention(option)
            + f" is {getattr(options, option):,}."
        )
    elif best.optimal and question.weights is None:
        yield f"{Shortfall.NO_LINK}, so the answer is a lone node."


def _usable_edges(question: Question) -> EdgeArrays:
    """The edges that could serve a pair, whatever they cost."""
    edges, excluded = question.edges, question.excluded_nodes
    edges = edges[~(np.isin(edges.sources, excluded) | np.isin(edges.targets, excluded))]
    allowed = ~np.isin(edges.labels, question.excluded_labels)
    if not question.any_label:
        return edges[~edges.in_pair_with(~allowed)]
    return edges[allowed & (edges.count_in_pair(allowed) >= question.per_pair)]


def _on_the_target(best: Incumbent) -> Iterator[str]:
    target = best.question.options.target_size
    if not target or not 0 < best.size < target:
        return
    if not best.is_proven(best.question.objective.first):
        why = "the best clique so far has"
    elif best.question.weights is None:
        why = "the largest clique within the limits has"
    else:
        why = "the heaviest clique within the limits has"
    yield (
        f"{Shortfall.TARGET}: "
        + mention("target_size")
        + f" is {target:,}, and {why} {count_of(best.size, 'node')}."
    )
