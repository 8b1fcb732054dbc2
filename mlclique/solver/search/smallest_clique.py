"""The least clique that the options allow: the required nodes, or else any one node."""

from ..presolve.reductions import plain_problem
from ..problem.cover import solution_of
from ..problem.question import Question
from ..state.incumbent import Incumbent
from ..state.limits import SolveLimits
from .proof import SLICE, CostProof, StageState

_UNLIMITED = 2**60
_SLICES_TO_EXPLAIN = 20


class InfeasibleError(Exception):
    """No clique meets the options. The message says why, unless that is yet to be found out."""


class SmallestClique(Incumbent):
    """The clique that every answer contains, with bounds on its cost.

    With `any`, that cost takes a search of its own, which goes only as far as a budget asks. Only
    the cost counts here, so its question is the bare one.
    """

    def __init__(self, asked: Question) -> None:
        question = asked.bare()
        nodes = question.required or [_any_node(question)]
        if pairs := question.missing_pairs(nodes, question.edges):
            raise InfeasibleError(f"The required nodes {pairs} are not linked.")
        self.problem = plain_problem(question, question.edges.among(nodes), _UNLIMITED)
        if pairs := question.missing_pairs(nodes, self.problem.edges):
            raise InfeasibleError(f"The required nodes {pairs} {_why_unlinked(question)}.")
        labels = self.problem.edges.labels
        super().__init__(question, _UNLIMITED, solution_of(question, nodes, labels[labels >= 0]))
        self.bound("size", len(nodes))

    def over_budget(self, limits: SolveLimits) -> InfeasibleError:
        """The error for a budget that is too low. It searches briefly for the true cost."""
        question, proof = self.question, CostProof(self.problem, self, limits, self.cost - 1)
        for _ in range(_SLICES_TO_EXPLAIN):
            if proof.advance(SLICE) or not limits.allow_more():
                break
        option = question.budget_option
        as_stated = int if option == "max_labels" else question.amount
        low, high = as_stated(self.min_cost), as_stated(self.cost)
        cost = f"{high}" if low == high else f"between {low} and {high}"
        need = f"need {cost} labels" if option == "max_labels" else f"cost {cost}"
        name = "the budget" if option == "budget" else option
        return InfeasibleError(
            f"The required nodes alone {need}, and {name} is {getattr(question.options, option)}."
        )


class SmallestCliqueTask:
    """Finds out whether an incumbent's budget pays for the smallest clique, and tells it."""

    def __init__(
        self, smallest: SmallestClique, best: Incumbent, limits: SolveLimits, state: StageState
    ) -> None:
        self._smallest = smallest
        self._best = best
        self._limits = limits
        self._proofs = state.proofs

    def advance(self) -> bool:
        smallest, best = self._smallest, self._best
        if smallest.min_cost <= best.budget < smallest.cost:
            if "smallest" not in self._proofs:
                self._proofs["smallest"] = CostProof(
                    smallest.problem, smallest, self._limits, best.budget
                )
            self._proofs["smallest"].advance(SLICE)
        if smallest.min_cost > best.budget:
            best.rule_out()
        elif smallest.cost <= best.budget:
            best.offer(smallest.solution.nodes, smallest.solution.labels)
        return not smallest.min_cost <= best.budget < smallest.cost


def _why_unlinked(question: Question) -> str:
    if question.per_pair == 1:
        return "can't be linked without an excluded label"
    usable = " that are not excluded" if question.excluded_labels else ""
    return f"have fewer than {question.per_pair:,} labels{usable}"


def _any_node(question: Question) -> int:
    excluded = set(question.excluded_nodes)
    for node in (*question.start, *range(min(len(excluded) + 1, question.graph.node_count))):
        if node not in excluded:
            return node
    raise InfeasibleError("Every node is excluded.")
