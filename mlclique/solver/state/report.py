"""Turns what is known into a `Result`, in the caller's names. Nothing leaves unverified."""

import time
from collections import deque
from collections.abc import Callable, Iterable
from itertools import repeat
from typing import Any, Literal
from weakref import WeakKeyDictionary

import numpy as np

from ...result import (
    Bounds,
    Clique,
    CompactClique,
    CompactResult,
    Edge,
    EdgeColumns,
    Result,
    StopReason,
)
from ..problem.objective import Goal, value_of
from ..problem.plain import EdgeArrays, Solution
from ..problem.question import Question, unscaled
from .findings import Findings
from .incumbent import Incumbent
from .limits import SolveLimits
from .verify import verify, verify_alternatives
from .warnings import warnings_on

EngineName = Literal["search", "cp-sat", "mip"]

_FIRST_REPORT_AFTER = 0.02
_REPORT_EVERY = 0.1
_LARGE_GRAPH = 1_000_000
_LEAST_SHARED = 200


class Report:
    """Builds the results of one solve: those that show its progress, and the last."""

    def __init__(
        self,
        findings: Findings,
        engine: EngineName,
        limits: SolveLimits,
        on_progress: Callable[[Result], None] | None,
        on_report: Callable[[], None] | None = None,
        compact: bool = False,
    ) -> None:
        self._findings = findings
        self._engine = engine
        self._limits = limits
        self._on_progress = on_progress
        self._on_report = on_report
        self._compact = compact
        self._described: WeakKeyDictionary[Solution, dict[str, Any]] = WeakKeyDictionary()
        # On a large graph, the first steps are long enough for the process to be ended in them.
        is_large = findings.question.graph.edge_count >= _LARGE_GRAPH
        self._due = time.monotonic() + (0 if is_large else _FIRST_REPORT_AFTER)
        self._sent: object = None

    def send_progress(self) -> None:
        """Calls `on_progress` if something has changed and the last call is long enough ago."""
        findings, best, now = self._findings, self._findings.best, time.monotonic()
        if self._on_progress is None or now < self._due or not best.size:
            return
        points = findings.frontier and findings.frontier.points()
        others = findings.alternatives and findings.alternatives.beside(best.solution)
        state = best.solution, dict(best.bounds), best.model, points, others
        if state != self._sent:
            self._sent = state
            self._on_progress(self.result())
            # Describing a very large clique takes long, and must not crowd out the solve.
            self._due = now + max(_REPORT_EVERY, 10 * (time.monotonic() - now))

    def result(self, stop_reason: StopReason | None = None, detail: str | None = None) -> Result:
        if self._on_report:
            self._on_report()
        clique_type = CompactClique if self._compact else Clique
        result_type = CompactResult if self._compact else Result
        findings = self._findings
        best, frontier, alternatives = findings.best, findings.frontier, findings.alternatives
        known_points = frontier.points() if frontier else []
        points = [
            clique_type.model_construct(optimal=proven, **self._describe(solution))
            for solution, proven in known_points
        ]
        ties = alternatives.beside(best.solution) if alternatives else []
        verify_alternatives(best.question, best.solution, ties)
        others = [
            clique_type.model_construct(
                optimal=_is_as_good(tie, best), **self._describe(tie, best.solution)
            )
            for tie in ties
        ]
        engine = "cp-sat" if best.model and self._engine == "search" else self._engine
        return result_type.model_construct(
            optimal=best.optimal,
            **self._describe(best.solution),
            bounds=_bounds(best),
            engine=engine,
            search_nodes=self._limits.search_nodes if engine == "search" else None,
            model=best.model,
            frontier=points if frontier else None,
            frontier_complete=frontier.complete and best.size > 0 if frontier else None,
            alternatives=others if alternatives else None,
            alternatives_complete=alternatives.complete if alternatives else None,
            warnings=[
                *warnings_on(best, [solution for solution, _ in known_points] + ties),
                *findings.warnings,
            ],
            stop_reason=stop_reason,
            detail=detail,
            timing=self._limits.timing(),
        )

    def _describe(self, solution: Solution, answer: Solution | None = None) -> dict[str, Any]:
        """A clique's fields. An alternative shares the `Edge` objects of its `answer`."""
        if solution not in self._described:
            question = self._findings.question
            fields = _describe(question, solution)
            if self._compact:
                fields |= {"edges": [], "edge_columns": _edge_columns(solution)}
            elif answer and len(known := self._describe(answer)["edges"]) >= _LEAST_SHARED:
                fields["edges"] = _edges_beside(question, solution, answer, known)
            else:
                fields["edges"] = _edges(question, solution, solution.edges)
            self._described[solution] = fields
        return self._described[solution]


def _is_as_good(alternative: Solution, best: Incumbent) -> bool:
    """Whether it is an optimum too: equal to the answer on the first two goals."""
    return all(
        value_of(alternative, goal) == best.value(goal)
        for goal in best.question.objective.goals[:2]
    )


def _quantities(question: Question) -> list[Goal]:
    """Those that a result states. Its other fields are null."""
    applies: dict[Goal, bool] = {
        "size": True,
        "cost": True,
        "link_total": question.graph.link_prices is not None,
        "weight": question.weights is not None,
        "bill": question.has_bill,
    }
    return [quantity for quantity, is_stated in applies.items() if is_stated]


def _bounds(best: Incumbent) -> Bounds:
    """A goal lies between its value and its bound. Another quantity has its value at both ends."""
    question, brackets = best.question, {}
    for quantity in _quantities(question):
        ends = best.value(quantity), best.bounds.get(quantity, best.value(quantity))
        if not best.size and quantity != question.objective.first:
            ends = (0, 0)
        lower, upper = sorted(question.stated(quantity, max(end, 0)) for end in ends)
        brackets[quantity] = {"lower": lower, "upper": upper}
    return Bounds.model_validate(brackets)


def _describe(question: Question, solution: Solution) -> dict[str, Any]:
    graph = question.graph
    fields: dict[str, Any] = {
        quantity: question.stated(quantity, max(value_of(solution, quantity), 0))
        for quantity in _quantities(question)
    }
    if solution.size:
        verify(question, solution, fields)
    fields |= {
        "clique": [graph.nodes[node] for node in solution.nodes],
        "labels": [graph.labels[label] for label in solution.labels],
        "names": None if graph.names is None else [graph.names[node] for node in solution.nodes],
    }
    if question.options.label_costs is not None:
        fields["fees"] = list(map(question.amount, question.prices[solution.labels].tolist()))
    if question.weights is not None:
        weights = question.weights[solution.nodes].tolist()
        fields["weights"] = [question.stated("weight", weight) for weight in weights]
    return fields


def _edges_beside(
    question: Question, solution: Solution, answer: Solution, known: list[Edge]
) -> list[Edge]:
    """A solution's edges. Only those are made that are not among the `known` ones of the answer."""
    own, theirs = solution.edges, answer.edges
    own_pairs, their_pairs = (
        each.sources.astype(np.int64) * question.graph.node_count + each.targets
        for each in (own, theirs)
    )
    rows = (np.searchsorted(their_pairs, own_pairs) + own.ranks()).clip(max=len(theirs) - 1)
    is_new = (their_pairs[rows] != own_pairs) | (theirs.labels[rows] != own.labels)
    edges = np.fromiter(known, object, len(known))[rows]
    edges[is_new] = np.fromiter(_edges(question, solution, own[is_new]), object)
    return list(edges)


def _edges(question: Question, solution: Solution, edges: EdgeArrays) -> list[Edge]:
    graph = question.graph
    nodes = {node: graph.nodes[node] for node in solution.nodes}
    labels = {label: graph.labels[label] for label in solution.labels}
    prices = edges.link_prices
    columns: dict[str, Iterable[object]] = {
        "source": map(nodes.__getitem__, edges.sources.tolist()),
        "target": map(nodes.__getitem__, edges.targets.tolist()),
        "label": map(labels.__getitem__, edges.labels.tolist()),
        "price": repeat(None) if prices is None else map(unscaled, prices.tolist()),
    }
    # A clique of 150 nodes has 11,000 edges. Filling their slots a column at a time is over twice
    # as fast as calling a frozen dataclass, whose constructor would outlast the whole search.
    made = list(map(object.__new__, repeat(Edge, len(edges))))
    for name, column in columns.items():
        deque(map(getattr(Edge, name).__set__, made, column), maxlen=0)
    return made


def _edge_columns(solution: Solution) -> EdgeColumns:
    """A solution's nodes, labels and edges are sorted, so its pairs come in the order needed."""
    edges = solution.edges
    per_pair = np.diff(np.flatnonzero(edges.opens_pair()), append=len(edges))
    prices = {} if edges.link_prices is None else {"prices": edges.link_prices}
    labels = np.searchsorted(solution.labels, edges.labels)
    return EdgeColumns.of(per_pair=per_pair, labels=labels, **prices)
