"""The plan search's work on a stage: the proof of one goal, or the ranking of the alternatives."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from ..problem.cover import solution_of
from ..problem.objective import Goal
from ..problem.plain import PlainProblem
from ..search.heuristics import LabelAnnealing
from ..search.proof import StageState, TiedLabelsProof, slice_in
from ..state.alternatives import Alternatives
from ..state.incumbent import Incumbent
from ..state.limits import SolveLimits
from .proof import PlanProof, step_of
from .terms import narrowed_for

EARLY_TURNS = 24
"""For so long, the heuristic gets a third of the work: a better clique prunes far more."""
SIDE_WORK_EVERY = 16
"""Turns between two rounds of the heuristic and the probes, which each get a slice."""
MANY_LABELS = 4
"""An optimum with so many labels has few ties, which the plain search finds faster."""
_PROBES = 16
_MANY_EDGES = 100_000


class _PlanTask:
    """What both tasks share: a main proof, which gets a slice in each turn."""

    def __init__(
        self, problem: PlainProblem, best: Incumbent, limits: SolveLimits, state: StageState
    ) -> None:
        self._given = problem
        self._best = best
        self._limits = limits
        self._state = state

    @cached_property
    def _problem(self) -> PlainProblem:
        with self._limits.preparing():
            self._state.narrowed = narrowed_for(self._best, self._state.narrowed or self._given)
        return self._state.narrowed

    def _proof(self, role: str, goal: Goal, value: int | None, wanted: int = 1) -> PlanProof:
        """The proof in that role. The other arguments are for a new one."""
        proofs = self._state.proofs
        if role not in proofs:
            proofs[role] = PlanProof(self._problem, self._best, self._limits, goal, value, wanted)
        proof = proofs[role]
        assert isinstance(proof, PlanProof)
        return proof

    def _advance_main(self, main: PlanProof, *, among_ties: bool) -> bool:
        """Gives the main proof this turn's slice. True once it has ended.

        Where it suits, a second proof lists the sets of labels that tie on the size and the cost,
        and the main one searches only those.
        """
        proofs, (work, threads) = self._state.proofs, slice_in(self._state.turn, self._limits)
        if self._state.turn == 0 and among_ties and self._has_few_ties() and main.search.is_whole:
            main.search.clear()
            proofs["tied labels"] = TiedLabelsProof(self._problem, self._best, self._limits)
        if self._state.turn == 0 and main.search.is_whole and self._ties_are_equal(main):
            # Among equals, those on the answer's own labels come first, as they change least.
            main.search.add(main.bought_for(self._best.solution))
        main.awaits_more = "tied labels" in proofs
        if not main.advance(work * threads, threads):
            return False
        if listing := proofs.get("tied labels"):
            if listing.advance(work * threads, threads):
                del proofs["tied labels"]
            for labels in listing.search.take_ties():
                main.search.add(labels)
        return listing is None

    def _ties_are_equal(self, main: PlanProof) -> bool:
        return main.ranks and self._best.question.graph.link_prices is None

    def _has_few_ties(self) -> bool:
        best, question = self._best, self._best.question
        if not (question.is_plain and question.objective.tied == ("size", "cost")):
            return False
        bought = sum(price > 0 for price in question.prices[best.solution.labels].tolist())
        has_choice = question.any_label and not self._problem.edges.opens_pair().all()
        return bought >= MANY_LABELS and (question.per_pair > 1 or not has_choice)


class GoalTask(_PlanTask):
    """Finds the optimum of one goal and proves it. Those before it must be proven."""

    def __init__(
        self,
        goal: Goal,
        problem: PlainProblem,
        best: Incumbent,
        limits: SolveLimits,
        state: StageState,
    ) -> None:
        super().__init__(problem, best, limits, state)
        self._goal = goal
        self._annealing: LabelAnnealing | None = None
        self._probe_credit = 0

    def advance(self) -> bool:
        """Takes a turn. True once the gap is closed."""
        main, turn = self._proof("main", self._goal, None), self._state.turn
        work, threads = slice_in(self._state.turn, self._limits)
        is_side_turn = turn % SIDE_WORK_EVERY == SIDE_WORK_EVERY // 2
        if (0 < turn <= EARLY_TURNS and "tied labels" not in self._state.proofs) or is_side_turn:
            self._improve(main, work // 2 if turn <= EARLY_TURNS else work)
        self._advance_main(main, among_ties=self._goal == "link_total")
        if is_side_turn:
            self._probe(work * threads, threads)
        self._state.turn += 1
        return not self._best.gap(self._goal)

    def _improve(self, main: PlanProof, work: int) -> None:
        """Runs the heuristics. A large clique is beyond the plan search's own."""
        best = self._best
        is_large = len(self._problem.edges) > _MANY_EDGES and LabelAnnealing.suits(best)
        if is_large and self._goal == best.question.objective.first:
            if not self._annealing:
                self._annealing = LabelAnnealing(_under_one_cap(self._problem, best), best)
            self._annealing.improve(2 * work, self._limits)
        main.improve(work, seed=self._state.turn - 1)

    def _probe(self, work: int, threads: int) -> None:
        """Looks for a clique far better than the best. That is refuted far sooner."""
        best, goal = self._best, self._goal
        step = work // _PROBES + 1
        self._probe_credit = min(self._probe_credit, 0) + work
        while self._probe_credit > 0 and (gap := best.gap(goal)) >= 2:
            probe = self._proof("probe", goal, best.value(goal) + step_of(goal) * (gap - gap // 4))
            if probe.advance(step, threads):
                del self._state.proofs["probe"]
            self._probe_credit -= step - min(probe.search.work_left, 0)


class AlternativesTask(_PlanTask):
    """Ranks the cliques that tie with an optimal incumbent."""

    def __init__(
        self,
        alternatives: Alternatives,
        problem: PlainProblem,
        best: Incumbent,
        limits: SolveLimits,
        state: StageState,
    ) -> None:
        super().__init__(problem, best, limits, state)
        self._alternatives = alternatives

    def advance(self) -> bool:
        """Takes a turn. True once the ranking is final."""
        alternatives, question = self._alternatives, self._best.question
        proof = self._proof("main", "bill", None, alternatives.wanted + 1)
        known = {tuple(tie.nodes): tie.bill // proof.bill_unit for tie in alternatives.ranked}
        for nodes, bill in known.items():
            proof.search.rank(list(nodes), bill)
        ended = self._advance_main(proof, among_ties=True)
        self._state.turn += 1
        for plan in proof.search.kept:
            if plan.bill < known.get(tuple(plan.clique), plan.bill + 1):
                alternatives.offer(solution_of(question, plan.clique, plan.labels))
        # No tie has a lower bill than the answer, so a list that is full of its equals is final.
        alternatives.settled = (
            ended or proof.search.bill < self._best.solution.bill // proof.bill_unit
        )
        return alternatives.settled


def _under_one_cap(problem: PlainProblem, best: Incumbent) -> PlainProblem:
    """The problem with `max_labels` as its budget, if the budget pays for any so many labels."""
    most = best.question.max_labels
    if most is None or sum(sorted(problem.prices.tolist())[::-1][:most]) > problem.budget:
        return problem
    # The native graph holds the prices, and is found by the edges, so these must be a new object.
    edges, prices = replace(problem.edges), np.ones_like(problem.prices)
    return replace(problem, edges=edges, prices=prices, budget=most)
