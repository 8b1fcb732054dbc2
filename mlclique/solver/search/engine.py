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
from .heuristics import LARGE_FOR_TABU, LabelAnnealing, LeafTabu, VertexTabu
from .proof import SLICE, CostProof, Proof, SizeProof, StageState, UnlabelledProof, slice_in

SIDE_WORK_EVERY = 16
"""Slices between two rounds of heuristics and probes, which then take about a tenth of the time.

On a large graph they are more, since each new heuristic and probe must read all edges.
"""
_LARGE_GRAPH = 2_000_000
"""Edges. From here on, the rounds come half as often whenever the graph doubles."""
_LONG_PROOF = 128
"""Slices. From here on, better cliques are seldom, and probes get most of the heuristics' time."""
_SIZE_FIRST = 384
"""Slices. A merged proof that lasts this long may never end, and should at least give the size."""
FIRST_CP_SAT_TURN = 32
"""Slices. Loading CP-SAT takes about as long, so a shorter proof would gain nothing by it."""

_EARLY_TURNS = 8
"""Where the proof branches on labels, the label annealing runs before this many of its slices.

A clique that is a few nodes short can make such a proof far longer.
"""
_ANNEALING = 1_500_000
_LOOK_AGAIN = 4
"""Slices. In a large sparse graph, the first clique may lie in the wrong place altogether.

So there the heuristics run this often among the early turns.
"""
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
        self._leaf_tabu: LeafTabu | None = None
        self._probe_credit = 0
        self._has_ended_a_probe = False
        self._peeled_against: tuple[int, int] | None = None

    def advance(self) -> bool:
        """Takes a turn. True once the gap is closed."""
        turn = self._state.turn
        self._state.turn += 1
        self._prepare_turn(turn)
        if not self._gap():
            return True
        work, threads = slice_in(turn, self._limits)
        self._advance("main", 1, work * threads, threads)
        if turn and turn % self._round == 0 and self._gap():
            self._side_work(turn)
        return not self._gap()

    @cached_property
    def _problem(self) -> PlainProblem:
        """The problem, peeled for the best clique's size. What is left bounds the size."""
        with self._limits.preparing():
            problem = self._state.narrowed or self._given
            # The label kernel peels by itself, in less time than it takes to copy so many edges.
            if not self._is_large_with_few_labels(problem):
                problem = peeled(problem, self._best.size)
            self._state.narrowed = problem
            self._best.bound("size", native.graph_of(problem).degeneracy + 1)
        return problem

    @cached_property
    def _round(self) -> int:
        """The slices between two rounds of side work: a power of two."""
        return SIDE_WORK_EVERY << (len(self._given.edges) // _LARGE_GRAPH).bit_length()

    @abstractmethod
    def _peel_for_better(self) -> None:
        """Closes the gap if peeling leaves nothing for any better clique."""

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
        work, is_long = SLICE // 2 * self._round // SIDE_WORK_EVERY, turn > _LONG_PROOF
        has_heuristics = not is_long or turn % (4 * self._round) == 0
        on_labels = self._branches_on_labels()
        if has_heuristics:
            self._improve(work)
        # The label kernel peels for a better clique by itself.
        if self._gap() and not on_labels and self._peeled_against != (best.size, best.cost):
            self._peeled_against = best.size, best.cost
            self._peel_for_better()
        self._probe(3 * work if is_long else work // 2, on_labels=on_labels)
        # A single step on nodes reads all edges several times.
        if has_heuristics and self._gap() and on_labels and self._round == SIDE_WORK_EVERY:
            self._advance("on nodes", 1, work * threads, threads)
        if self._cp_sat and self._gap() and turn >= FIRST_CP_SAT_TURN and turn.bit_count() == 1:
            self._cp_sat.take_turn(self._problem, effort=turn * SLICE / 1e9)

    def _improve(self, work: int) -> None:
        """Gives about twice `work` to the heuristics that suit the best clique."""
        best, limits = self._best, self._limits
        has_few_labels = LabelAnnealing.suits(best)
        if not has_few_labels or self._round == SIDE_WORK_EVERY:
            self._tabu = self._tabu or VertexTabu(self._problem, best, best.solution.nodes)
            self._tabu.improve(work // 2 if has_few_labels else work, limits)
        self._anneal(work)
        if has_few_labels and self.goal == "size" and self._gap() and limits.allow_more():
            if not self._leaf_tabu or self._leaf_tabu.labels != best.solution.labels:
                self._leaf_tabu = LeafTabu(self._problem, best)
            self._leaf_tabu.improve(work // 2, limits)

    def _probe(self, work: int, *, on_labels: bool) -> None:
        """Looks for cliques far better than the best, which are refuted far sooner."""
        step = SLICE // 20
        self._probe_credit += work
        while self._probe_credit > 0 and (gap := self._gap()) >= 2 and self._limits.allow_more():
            # On labels, a probe for the size mostly stays easy until it comes close.
            is_bold = on_labels and self.goal == "size" and self._has_ended_a_probe
            lead = gap // 2 + 1 if is_bold else gap - gap // 4
            self._advance("probe", lead, step * self._threads, self._threads)
            self._probe_credit -= step
            if "probe" not in self._state.proofs:
                self._has_ended_a_probe = True
                # The next probe must read the graph anew.
                self._probe_credit -= SLICE // 2 * len(self._problem.edges) // _LARGE_GRAPH
        self._probe_credit = min(self._probe_credit, 0)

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

    def _branching_of(self, role: str) -> str | None:
        """None leaves it to the forecast.

        That takes the graph for a random one, and so overlooks a large clique on few labels. On a
        large dense graph the mistake is dear, since each step on nodes reads all edges.
        """
        if role == "on nodes":
            return "VERTICES"
        return "LABELS" if self._is_large_with_few_labels(self._problem) else None

    def _is_large_with_few_labels(self, problem: PlainProblem) -> bool:
        """Whether the graph is large and dense, and its best clique has few labels for its size."""
        is_large = len(problem.edges) >= _LARGE_GRAPH and native.graph_of(problem).is_dense
        return is_large and 10 * len(self._best.solution.labels) <= self._best.size


class SizeTask(_PlainTask):
    """Proves that no clique within the budget is larger. It may do much of the cost's proof too."""

    goal = "size"

    def _prepare_turn(self, turn: int) -> None:
        if turn == 0 and self._gap():
            _ = self._problem  # Peeling may close the gap.
        # On a large graph, the start has run the annealing already.
        is_early = 0 < turn <= _EARLY_TURNS and self._round == SIDE_WORK_EVERY
        if is_early and self._branches_on_labels():
            self._anneal(_ANNEALING)
        elif is_early and turn % _LOOK_AGAIN == 0 and self._given.node_count > LARGE_FOR_TABU:
            self._improve(_ANNEALING)
        if turn == _FIRST_COST_BOUND:
            self._bound_cost()
        if turn == _SIZE_FIRST and isinstance(main := self._state.proofs.get("main"), SizeProof):
            main.search.put_size_first()

    def _peel_for_better(self) -> None:
        if not bounds.may_hold(self._problem, self._best.size + 1, self._problem.budget):
            self._best.bound("size", self._best.size)

    def _proof(self, role: str, lead: int) -> Proof[Any]:
        known, best, limits = self._state.proofs.get(role), self._best, self._limits
        if known and not (isinstance(known, UnlabelledProof) and known.is_outgrown):
            return known
        problem, size = self._problem, best.size + lead
        unlabelled = known is None and UnlabelledProof.suits(problem, size)
        merges = role == "main" and "cost" in best.bounds
        if not unlabelled or (merges and _has_few_scarce_labels(problem)):
            proof = SizeProof(problem, best, limits, size, self._branching_of(role))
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

    def _peel_for_better(self) -> None:
        if not bounds.may_hold(self._problem, self._best.size, self._best.cost - 1):
            self._best.bound("cost", self._best.cost)

    def _proof(self, role: str, lead: int) -> Proof[Any]:
        return self._state.proofs.get(role) or CostProof(
            self._problem,
            self._best,
            self._limits,
            self._best.cost - lead,
            self._branching_of(role),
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
