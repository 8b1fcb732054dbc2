"""Says which rule is to blame where no clique meets them all."""

from typing import Any

from ...limits import MAX_AMOUNT
from ..presolve.reductions import plain_problem
from ..problem.question import Question
from ..search.proof import FIRST_SLICE
from ..state.incumbent import Incumbent
from ..state.limits import SolveLimits
from .proof import PlanProof

_SLICES_FOR_EACH_TRY = 50
_MOST_QUOTAS_TRIED = 30
_LIFTED: dict[str, Any] = {
    "budget": MAX_AMOUNT,
    "max_bill": None,
    "max_labels": None,
    "target_size": None,
    "required_nodes": None,
    "excluded_nodes": None,
    "excluded_labels": None,
    "labels_per_pair": 1,
}
"""The options that are rules, each with the value at which it rules nothing out."""


def blame(question: Question, limits: SolveLimits) -> str:
    """The `detail` of an infeasible question. It tries the question briefly without each rule."""
    options, given = question.options, question.options.quotas or []
    for quota in question.quotas:
        if quota.least > len(quota.nodes):
            asked = f"at least {quota.least:,} of its nodes, and it has {len(quota.nodes):,}"
            return f"No clique meets {quota.title}, which asks for {asked}."
    tried = list(enumerate(question.quotas))[:_MOST_QUOTAS_TRIED]
    for index, quota in tried:
        alone = _LIFTED | {"quotas": [given[index]]}
        if quota.least and _has_clique(question, alone, limits) is False:
            return f"No clique meets {quota.title}: no {quota.least:,} of its nodes are all linked."

    without = {
        name: {name: lifted}
        for name, lifted in _LIFTED.items()
        if getattr(options, name) not in (lifted, [])
    }
    for index, quota in tried:
        without[quota.title] = {"quotas": given[:index] + given[index + 1 :]}
    culprits = [rule for rule, change in without.items() if _has_clique(question, change, limits)]
    if not culprits:
        return "No clique meets all the rules, and no one rule was found to blame."
    return f"No clique meets all the rules. There is one without {', or without '.join(culprits)}."


def _has_clique(asked: Question, changes: dict[str, Any], limits: SolveLimits) -> bool | None:
    """Whether the question has a clique once these options are changed. None if that stays open."""
    if not limits.allow_more():
        return None
    question = Question(asked.graph, asked.options.model_copy(update=changes))
    if question.lone_nodes(1):
        return True
    best = Incumbent(question, question.budget)
    problem = plain_problem(question, question.edges, question.budget)
    proof = PlanProof(problem, best, limits, question.objective.first, None)
    for _ in range(_SLICES_FOR_EACH_TRY):
        if proof.advance(FIRST_SLICE) or best.size:
            return best.size > 0
    return None
