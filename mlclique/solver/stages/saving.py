"""Saves a solve's progress, and restores it. What is restored is checked as any input is."""

import time
from collections.abc import Callable
from dataclasses import replace
from functools import cached_property
from itertools import islice
from typing import Any

from ...errors import VerificationError
from .. import native
from ..plans.proof import PlanProof
from ..presolve.reductions import peeled
from ..problem.cover import solution_of
from ..problem.plain import Solution
from ..problem.question import Question
from ..search.proof import CostProof, Proof, SizeProof, StageState, TiedLabelsProof, UnlabelledProof
from ..state.incumbent import Incumbent
from .order import stages_of
from .progress import Progress
from .record import (
    SavedClique,
    SavedIncumbent,
    SavedProof,
    SavedTree,
    UnusableProofError,
    decode,
    encode,
    fingerprint,
)

SEARCH_VERSION = f"2.{native.code.search_version}"
"""Raise the first part when the stages, the peeling or a proof's arguments change."""
FIRST_SAVE = 1.5
SAVE_EVERY = 2.0
"""Seconds. Where saving is slow, it is done so seldom that it takes a hundredth of the time."""

_KINDS: dict[str, Callable[..., Proof[Any]]] = {
    kind.__name__: kind
    for kind in (SizeProof, CostProof, UnlabelledProof, PlanProof, TiedLabelsProof)
}


class Saver:
    """Hands the progress to `on_proof` as bytes, if there is one."""

    def __init__(self, progress: Progress, on_proof: Callable[[bytes], None] | None) -> None:
        self._progress = progress
        self._on_proof = on_proof
        self._due = time.monotonic() + FIRST_SAVE

    def save_if_due(self) -> None:
        if time.monotonic() >= self._due:
            self.save()

    def save(self) -> None:
        if self._on_proof is None:
            return
        progress, findings, began = self._progress, self._progress.findings, time.monotonic()
        alternatives = findings.alternatives
        saved = SavedProof(
            self._fingerprint,
            progress.limits.search_nodes,
            _saved_incumbent(progress.smallest),
            list(map(_saved_incumbent, findings.incumbents)),
            list(map(_saved_incumbent, findings.frontier.sketches if findings.frontier else ())),
            list(map(_saved_clique, alternatives.ranked if alternatives else ())),
            bool(alternatives and alternatives.settled),
            SEARCH_VERSION,
            progress.stages_over,
            progress.stage.turn,
            {role: self._saved_tree(proof) for role, proof in progress.stage.proofs.items()},
        )
        self._on_proof(encode(saved))
        now = time.monotonic()
        self._due = now + max(SAVE_EVERY, min(100 * (now - began), 10 * SAVE_EVERY))

    @cached_property
    def _fingerprint(self) -> str:
        return fingerprint(self._progress.question)

    def _saved_tree(self, proof: Proof[Any]) -> SavedTree:
        incumbents = self._progress.findings.incumbents
        return SavedTree(
            type(proof).__name__,
            incumbents.index(proof.best) if proof.best in incumbents else -1,
            proof.problem.budget,
            list(proof.problem.peelings),
            proof.arguments,
            proof.search.save(),
        )


def _saved_clique(solution: Solution) -> SavedClique:
    return SavedClique(solution.nodes, solution.labels)


def _saved_incumbent(best: Incumbent) -> SavedIncumbent:
    return SavedIncumbent(best.budget, _saved_clique(best.solution), best.bounds)


def restore(data: bytes, progress: Progress, *, with_trees: bool) -> None:
    """Puts a saved state into a new `progress`, which is of no use if this raises.

    Raises:
        UnusableProofError: The state is damaged, or is of another graph or question.
    """
    saved = decode(data)
    if saved.fingerprint != fingerprint(progress.question):
        raise UnusableProofError("is of another graph or another question")
    try:
        _restore_findings(saved, progress)
        if saved.search_version != SEARCH_VERSION:
            progress.findings.warnings.append(
                "Another version of the search saved this proof, so it goes on from its cliques "
                "and bounds alone."
            )
            return
        _check_stages(saved.stages_over, progress)
        progress.stages_over = saved.stages_over
        if with_trees:
            proofs = {role: _proof(tree, progress) for role, tree in saved.trees.items()}
            progress.stage = StageState(proofs, max(saved.turn, 0))
    except (LookupError, TypeError, ValueError, OverflowError, VerificationError):
        raise UnusableProofError("is damaged") from None


def _restore_findings(saved: SavedProof, progress: Progress) -> None:
    question, findings = progress.question, progress.findings
    progress.limits.search_nodes = saved.search_nodes
    _fill(progress.smallest, saved.smallest)
    _fill(findings.best, saved.steps[0])
    if findings.frontier:
        for step in saved.steps[1:]:
            findings.frontier.steps.append(_fill(Incumbent(question, step.budget), step))
        for sketch in saved.sketches:
            findings.frontier.sketches.append(_fill(Incumbent(question, sketch.budget), sketch))
    if findings.alternatives:
        for clique in saved.alternatives:
            findings.alternatives.offer(_solution(clique, question))
        findings.alternatives.settled = saved.alternatives_settled


def _fill(best: Incumbent, saved: SavedIncumbent) -> Incumbent:
    if saved.clique.nodes:
        best.adopt(_solution(saved.clique, best.question))
    for goal, value in saved.bounds.items():
        best.bound(goal, value)
    return best


def _solution(clique: SavedClique, question: Question) -> Solution:
    """Raises unless it is a clique. Like any other, it is checked in full before it is reported."""
    graph = question.graph
    for numbers, count in ((clique.nodes, graph.node_count), (clique.labels, graph.label_count)):
        if not all(0 <= number < count for number in numbers):
            raise ValueError("A node or a label is not in the graph.")
    solution = solution_of(question, clique.nodes, clique.labels)
    if question.missing_pairs(solution.nodes, solution.edges):
        raise ValueError("The nodes are no clique on these labels.")
    return solution


def _check_stages(over: int, progress: Progress) -> None:
    """Raises unless each stage that is said to be over has left its proof behind."""
    goals, seen = progress.question.objective.goals, 0
    for stage in islice(stages_of(progress.findings), over):
        seen += 1
        if stage.kind in goals and not (stage.best.infeasible or stage.best.is_proven(stage.kind)):
            raise ValueError("A goal is not proven.")
    if seen < over:
        raise ValueError("There are not so many stages.")


def _proof(saved: SavedTree, progress: Progress) -> Proof[Any]:
    incumbents = progress.findings.incumbents
    best = progress.smallest if saved.incumbent < 0 else incumbents[saved.incumbent]
    problem = progress.problem_of(best)
    with progress.limits.preparing():
        for size, budget, triangles in saved.peelings:
            problem = peeled(replace(problem, budget=budget), size, triangles=triangles)
        problem = replace(problem, budget=saved.budget)
        proof = _KINDS[saved.kind](problem, best, progress.limits, *saved.arguments)
        proof.search.restore(saved.tree)
    return proof
