"""The search for the size and the cost of a plain question, in turns. See docs/search.md."""

from abc import ABC, abstractmethod
from functools import cached_property
from typing import Any

from .. import native
from ..presolve import bounds
from ..presolve.reductions import peeled
from ..problem.objective import Goal
from ..problem.plain import PlainProblem
from ..state.incumbent import Incumbent
from ..state.limits import SolveLimits
from .cp_sat_turns import CpSatTurns
from .heuristics import LabelAnnealing, VertexTabu
from .proof import FIRST_SLICE, SLICE, CostProof, Proof, SizeProof, StageState, UnlabelledProof

SIDE_WORK_EVERY = 16
"""Slices between two rounds of heuristics and probes, which then take about a tenth of the time."""
FIRST_CP_SAT_TURN = 32
"""Slices. Loading CP-SAT takes about as long, so a shorter proof would gain nothing by it."""

_EARLY_TURNS = 8
"""Where the proof branches on labels, the label annealing runs before this many of its slices.

A clique that is a few nodes short can make such a proof far longer.
"""
_ANNEALING = 1_500_000
_FIRST_COST_BOUND = 5
"""Slices. The size's proof needs no bound on the cost, but one that lasts should report it."""


class _PlainTask(ABC):
    """The work that closes one gap. Each turn is a slice of the main proof, and some side work.

    Its proofs have these roles: `main`; `probe`, which looks for a clique far better than the best;
    and `on nodes`, which branches on nodes in case the forecast is far out.
    """

    goal: Goal

    def __init__(
        self,
        problem: PlainProblem,
        best: Incumbent,
        limits: SolveLimits,
        state: StageState,
        cp_sat: CpSatTurns | None,
    ) -> None:
        self._given = problem
        self._best = best
        self._limits = limits
        self._state = state
        self._cp_sat = cp_sat
        self._threads = limits.search_threads
        self._tabu: VertexTabu | None = None
        self._annealing: LabelAnnealing | None = None

    def advance(self) -> bool:
        """Takes a turn. True once the gap is closed."""
        turn = self._state.turn
        self._state.turn += 1
        self._prepare_turn(turn)
        if not self._gap():
            return True
        threads = self._threads if turn else 1
        work = min(FIRST_SLICE << min(turn, 40), SLICE)
        self._advance("main", 1, work * threads, threads)
        if turn and turn % SIDE_WORK_EVERY == 0 and self._gap():
            self._side_work(turn)
        return not self._gap()

    @cached_property
    def _problem(self) -> PlainProblem:
        """The problem, peeled for the best clique's size. What is left bounds the size."""
        with self._limits.preparing():
            problem = peeled(self._state.narrowed or self._given, self._best.size)
            self._state.narrowed = problem
            self._best.bound("size", native.graph_of(problem).degeneracy + 1)
        return problem

    @abstractmethod
    def _prepare_turn(self, turn: int) -> None:
        """Does the work that is due before this turn's slice."""

    @abstractmethod
    def _proof(self, role: str, lead: int) -> Proof[Any]:
        """The proof in that role. A new one looks for a clique that is better by `lead`."""

    def _advance(self, role: str, lead: int, work: int, threads: int) -> None:
        proof = self._state.proofs[role] = self._proof(role, lead)
        if proof.advance(work, threads) and role != "main":
            del self._state.proofs[role]

    def _gap(self) -> int:
        return self._best.gap(self.goal)

    def _branches_on_labels(self) -> bool:
        """Whether the main proof takes the whole graph, and branches on its labels."""
        main = self._state.proofs.get("main")
        return isinstance(main, SizeProof | CostProof) and main.search.favours_labels()

    def _side_work(self, turn: int) -> None:
        best, threads = self._best, self._threads
        self._tabu = self._tabu or VertexTabu(self._problem, best, best.solution.nodes)
        self._tabu.improve(SLICE // 2, self._limits)
        self._anneal(SLICE // 2)
        for _ in range(5):  # A far better clique is refuted far sooner.
            if (gap := self._gap()) >= 2:
                self._advance("probe", gap - gap // 4, SLICE // 20 * threads, threads)
        if self._gap() and self._branches_on_labels():
            self._advance("on nodes", 1, SLICE // 2 * threads, threads)
        if self._cp_sat and self._gap() and turn >= FIRST_CP_SAT_TURN and turn.bit_count() == 1:
            self._cp_sat.take_turn(self._problem, effort=turn * SLICE / 1e9)

    def _anneal(self, work: int) -> None:
        """Runs the label annealing for `work`, and again for as long as the clique grows."""
        best, size = self._best, 0
        while size < best.size and LabelAnnealing.suits(best) and self._gap():
            if not self._limits.allow_more():
                return
            size = best.size
            self._annealing = self._annealing or LabelAnnealing(self._problem, best)
            self._annealing.improve(work, self._limits)

    def _bound_cost(self) -> None:
        problem = self._problem
        with self._limits.preparing():
            self._best.bound("cost", bounds.min_cost(problem, self._best.size))


def _branching_of(role: str) -> str | None:
    return "VERTICES" if role == "on nodes" else None


class SizeTask(_PlainTask):
    """Proves that no clique within the budget is larger. It may do much of the cost's proof too."""

    goal = "size"

    def _prepare_turn(self, turn: int) -> None:
        if turn == 0 and self._gap():
            _ = self._problem  # Peeling may close the gap.
        if 0 < turn <= _EARLY_TURNS and self._branches_on_labels():
            self._anneal(_ANNEALING)
        if turn == _FIRST_COST_BOUND:
            self._bound_cost()

    def _proof(self, role: str, lead: int) -> Proof[Any]:
        known, best, limits = self._state.proofs.get(role), self._best, self._limits
        if known and not (isinstance(known, UnlabelledProof) and known.is_outgrown):
            return known
        problem, size = self._problem, best.size + lead
        unlabelled = known is None and UnlabelledProof.suits(problem, size)
        merges = role == "main" and "cost" in best.bounds
        if not unlabelled or (merges and _has_few_scarce_labels(problem)):
            proof = SizeProof(problem, best, limits, size, _branching_of(role))
            if (merges and proof.merge()) or not unlabelled:
                return proof
        return UnlabelledProof(problem, best, limits, size)


class CostTask(_PlainTask):
    """Proves that no clique of the proven size is cheaper."""

    goal = "cost"
    _is_bounded = False

    def _prepare_turn(self, turn: int) -> None:
        # What is left of a merged tree often ends in its first slice, and then needs no peeling.
        goes_on_at_once = turn == 0 and "main" in self._state.proofs
        if not (self._is_bounded or goes_on_at_once) and self._gap():
            self._is_bounded = True
            self._bound_cost()

    def _proof(self, role: str, lead: int) -> Proof[Any]:
        return self._state.proofs.get(role) or CostProof(
            self._problem, self._best, self._limits, self._best.cost - lead, _branching_of(role)
        )


def left_for_next_goal(state: StageState) -> StageState:
    """The state that the next goal begins in: with the rest of a merged tree, if there is one."""
    main = state.proofs.get("main")
    rest = main.rest_for_cost() if isinstance(main, SizeProof) else None
    return StageState({"main": rest} if rest else {}, narrowed=state.narrowed)


def _has_few_scarce_labels(problem: PlainProblem) -> bool:
    """Whether the budget binds, and the labels fit the vertex kernel."""
    prices = problem.prices
    return len(prices) <= native.code.max_kernel_labels and problem.budget < prices.sum()
