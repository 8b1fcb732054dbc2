"""Says why a question is infeasible, by trying it without each of its rules in turn."""

import threading
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from ...graph import count_of
from ...options import SolveOptions
from ..models.formulations import ModelTooLargeError
from ..problem.question import Question
from ..search.smallest_clique import InfeasibleError
from ..state.findings import Findings
from ..state.limits import SolveLimits
from ..state.report import EngineName
from .progress import Progress
from .runner import run_stages

_SECONDS = 4
"""For all the tries together, unless the solve itself took longer. One may take a quarter."""
_RULES_TO_LIST = 5
_LIMITING = (
    *("required_nodes", "excluded_nodes", "excluded_labels", "target_size"),
    *("budget", "max_bill", "max_labels", "labels_per_pair"),
)
_ANY_CLIQUE = {"node_weights": None, "minimize": "cost", "initial_clique": None}
"""What only chooses among the cliques has no part in whether there is one."""


def blame(question: Question, limits: SolveLimits, engine: EngineName) -> str:
    """The `detail` of an infeasible question."""
    if plain_cause := next(_plain_causes(question), None):
        return plain_cause[0].upper() + plain_cause[1:]
    culprits: list[str] = []
    seconds = max(_SECONDS, limits.timing().total)
    reserve = max(limits.seconds_left() - seconds, 0)
    for rule, change in _without_each_rule(question):
        left = min(limits.seconds_left() - reserve, seconds / 4)
        if left <= 0 or limits.cancelled or len(culprits) == _RULES_TO_LIST:
            break
        options = question.options.model_copy(update=_ANY_CLIQUE | change | {"time_limit": left})
        if _finds_a_clique(Question(question.graph, options), limits, engine):
            culprits.append(rule)
    if not culprits:
        return "No clique meets all the rules."
    rules = culprits[0] if len(culprits) == 1 else "any one of " + ", ".join(culprits)
    return f"No clique meets all the rules. Without {rules}, there is one."


def _plain_causes(question: Question) -> Iterator[str]:
    """The quotas that no set of nodes can meet, linked or not."""
    for quota in question.quotas:
        needs = f"{quota.title} needs {count_of(quota.least, 'node')}"
        if quota.least > len(quota.nodes):
            yield f"{needs}, and lists only {len(quota.nodes):,}."
        if quota.least > (usable := len(quota.nodes.difference(question.excluded_nodes))):
            yield f"{needs}, and excluded_nodes leaves it {usable:,}."
        if quota.least > question.max_size:
            yield f"{needs}, and target_size is {question.max_size:,}."
        if quota.most < (held := len(quota.nodes.intersection(question.required))):
            allows = f"{quota.title} allows {count_of(quota.most, 'node')}"
            yield f"{allows}, and required_nodes has {held:,} of its nodes."


def _without_each_rule(question: Question) -> Iterator[tuple[str, dict[str, Any]]]:
    """Each rule by its name, with the change of the options that drops it."""
    given, quotas = SolveOptions.given_in(question.options), question.options.quotas or []
    for name in _LIMITING:
        if given.get(name, []) != []:
            yield name, {name: SolveOptions.model_fields[name].default}
    for index, quota in enumerate(question.quotas):
        yield quota.title, {"quotas": quotas[:index] + quotas[index + 1 :]}


class _FirstClique(threading.Event):
    """Stops a try at its first clique, or when the whole solve is cancelled."""

    def __init__(self, findings: Findings, outer: SolveLimits) -> None:
        super().__init__()
        self._findings = findings
        self._outer = outer

    def is_set(self) -> bool:
        return self._findings.best.size > 0 or self._outer.cancelled


def _finds_a_clique(question: Question, outer: SolveLimits, engine: EngineName) -> bool:
    findings = Findings(question)
    limits = SolveLimits(question.options, _FirstClique(findings, outer), outer.memory_limit)
    with suppress(InfeasibleError, ModelTooLargeError):
        run_stages(Progress(findings, limits), engine)
    return findings.best.size > 0
