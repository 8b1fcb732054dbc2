"""One run of the native plan search."""

from .. import _portable, native
from ..problem.objective import Goal, is_maximised
from ..problem.plain import PlainProblem, Solution
from ..search import proof
from ..state.incumbent import Incumbent
from ..state.limits import SolveLimits
from .terms import terms_of

_QUANTITIES = {"size": "WEIGHT", "weight": "WEIGHT", "cost": "COST"}
"""What the native code calls each goal. It takes a link total for a bill with known fees."""


class PlanProof(proof.Proof[_portable.PlanSearch]):
    """A search for a clique whose `goal` is `value` or better, and that ties on the goals before.

    With `wanted` above 1, it ranks that many ties by their bills instead, and moves no bound.
    """

    def __init__(
        self,
        problem: PlainProblem,
        best: Incumbent,
        limits: SolveLimits,
        goal: Goal,
        value: int | None,
        wanted: int = 1,
    ) -> None:
        question = best.question
        with limits.preparing():
            terms = terms_of(question, problem)
        search = native.code.PlanSearch(
            terms.native,
            native.code.Quantity[_QUANTITIES.get(goal, "BILL")],
            wanted,
            question.max_bill is None and best.is_proven(question.objective.first),
            native.code.Branching[proof.BRANCHING],
        )
        super().__init__(problem, best, limits, search, [goal, value, wanted])
        self.bill_unit = terms.bill_unit
        self.awaits_more = False
        """Subproblems are still to be added, so the end of its tree proves nothing."""
        self._goal = goal
        self.ranks = wanted > 1
        self._limit("cost", best.budget)
        self._limit("bill", question.max_bill)
        for tied in question.objective.tied if self.ranks else question.objective.before(goal):
            self._limit(tied, best.value(tied))
        self._limit(goal, value)

    def improve(self, work: int, seed: int) -> None:
        """Runs the heuristic from the incumbent, for about `work`."""
        self._catch_up()
        finds, known = self.search.finds, self.best.solution
        self.search.improve(work, known.nodes, self.bought_for(known), seed)
        if self.search.finds > finds:
            self._take_find()

    def bought_for(self, solution: Solution) -> list[int]:
        """Its labels that the search has to buy. Free ones are, where `max_labels` counts them."""
        question = self.best.question
        counts_all = question.max_labels is not None
        return [label for label in solution.labels if counts_all or question.prices[label]]

    def _limit(self, quantity: Goal, value: int | None) -> None:
        """Looks only for cliques in which the quantity is this value or better."""
        no_limit = native.code.unlimited
        if value is None:
            return
        if is_maximised(quantity):
            self.search.tighten(min(value, no_limit), no_limit, no_limit)
        elif quantity == "cost":
            self.search.tighten(0, value, no_limit)
        else:
            bill = value + self._fees_beside(quantity)
            self.search.tighten(0, no_limit, bill // self.bill_unit)

    def _fees_beside(self, quantity: Goal) -> int:
        return self.best.solution.fees if quantity == "link_total" else 0

    def _catch_up(self) -> None:
        if not self.ranks:
            self._limit(self._goal, self.best.value(self._goal) + step_of(self._goal))

    def _take_find(self) -> None:
        if not self.ranks:
            found = self.search.kept[0]
            self.best.offer(found.clique, found.labels)

    def _conclude(self) -> None:
        goal, search = self._goal, self.search
        if self.ranks or self.awaits_more:
            return
        if is_maximised(goal):
            self.best.bound(goal, search.weight - 1)
        elif goal == "cost":
            self.best.bound(goal, search.budget + 1)
        else:
            self.best.bound(goal, (search.bill + 1) * self.bill_unit - self._fees_beside(goal))


def step_of(goal: Goal) -> int:
    """The least change for the better."""
    return 1 if is_maximised(goal) else -1
