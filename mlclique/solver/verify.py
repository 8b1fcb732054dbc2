"""The independent check of a clique, against the graph and the options as they were given.

It uses nothing that an engine or a reduction has computed.
"""

from collections import Counter, defaultdict
from decimal import Decimal

from ..errors import VerificationError
from ..graph import Graph
from ..problem import Solution
from .question import Question

Pair = tuple[int, int]


def verify(question: Question, solution: Solution, cost: float) -> None:
    """Raises unless the solution is a clique that meets every option, and costs `cost`."""
    nodes, labels, edges = set(solution.nodes), set(solution.labels), solution.edges
    _require(len(nodes) == len(solution.nodes), "it repeats a node")
    _require(nodes >= set(question.required), "it lacks a required node")
    _require(nodes.isdisjoint(question.excluded_nodes), "it has an excluded node")
    _require(labels.isdisjoint(question.excluded_labels), "it uses an excluded label")

    offered = _labels_by_pair(question.graph, nodes)
    _require(len(offered) == len(nodes) * (len(nodes) - 1) // 2, "two of its nodes are not linked")
    used: dict[Pair, set[int]] = defaultdict(set)
    for source, target, label in zip(
        edges.sources.tolist(), edges.targets.tolist(), edges.labels.tolist(), strict=True
    ):
        used[source, target].add(label)
    _require(used.keys() == offered.keys(), "its edges are not its pairs")
    _require(labels == set().union(*used.values()), "its labels are not those of its edges")
    if question.options.parallel_edges == "all":
        _require(used == offered, "it leaves out a label of a pair")
    else:
        _require(len(edges) == len(used), "it serves a pair twice")
        _require(all(used[pair] <= offered[pair] for pair in used), "a pair lacks its label")
        choices = (options & labels for options in offered.values())
        needed = Counter(choice.pop() for choice in choices if len(choice) == 1)
        _require(needed.keys() == labels, "one of its labels is spare")

    total = sum(Decimal(str(question.listed_prices.get(label, 1))) for label in labels)
    _require(total == Decimal(str(cost)), f"it costs {total}, not {cost}")
    _require(total <= Decimal(str(question.options.budget)), "it is over the budget")


def _labels_by_pair(graph: Graph, nodes: set[int]) -> dict[Pair, set[int]]:
    offered: dict[Pair, set[int]] = defaultdict(set)
    key = graph.sources.dtype.type  # A key of another type would make NumPy copy the array.
    for source in nodes:
        first, end = (graph.sources.searchsorted(key(node)) for node in (source, source + 1))
        targets, labels = graph.targets[first:end].tolist(), graph.label_ids[first:end].tolist()
        for target, label in zip(targets, labels, strict=True):
            if target in nodes:
                offered[source, target].add(label)
    return offered


def _require(holds: bool, fault: str) -> None:
    if not holds:
        raise VerificationError(f"The solver's clique is wrong: {fault}.")
