"""The `search` engine: a proof in slices, with other work between them. See docs/search.md."""

from .. import native
from ..presolve import bounds
from ..presolve.reductions import peeled
from ..problem.plain import PlainProblem
from ..state.incumbent import Incumbent
from ..state.limits import SolveLimits, core_count
from .cp_sat_turns import CpSatTurns
from .heuristics import LabelAnnealing, VertexTabu
from .proof import FIRST_SLICE, SLICE, Proof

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


def solve(
    problem: PlainProblem, best: Incumbent, limits: SolveLimits, cp_sat: CpSatTurns | None
) -> None:
    """Proves the size first, and then the cost. The first proof may do much of the second."""
    if best.optimal or not limits.allow_more():
        return
    problem = _presolved(problem, best, limits)
    proof = _Pass(problem, best, limits, minimise_cost=False).close_gap(None, cp_sat)
    if best.optimal or not limits.allow_more():
        return
    rest = proof if proof and proof.turn_to_cost() else None
    if rest and rest.advance(FIRST_SLICE):
        return
    problem = _presolved(problem, best, limits)
    _bound_cost(problem, best, limits)
    _Pass(problem, best, limits, minimise_cost=True).close_gap(rest, cp_sat)


def _presolved(problem: PlainProblem, best: Incumbent, limits: SolveLimits) -> PlainProblem:
    """Peels the problem for the best clique's size, and bounds the size by what is left."""
    with limits.preparing():
        problem = peeled(problem, best.size)
        best.bound(max_size=native.graph_of(problem).degeneracy + 1)
    return problem


def _bound_cost(problem: PlainProblem, best: Incumbent, limits: SolveLimits) -> None:
    with limits.preparing():
        best.bound(min_cost=bounds.min_cost(problem, best.size))


class _Pass:
    """The work that closes one of the two gaps: that of the size, or that of the cost."""

    def __init__(
        self, problem: PlainProblem, best: Incumbent, limits: SolveLimits, *, minimise_cost: bool
    ) -> None:
        self._problem = problem
        self._best = best
        self._limits = limits
        self._minimise_cost = minimise_cost
        self._threads = min(limits.threads, core_count())
        self._tabu: VertexTabu | None = None
        self._annealing: LabelAnnealing | None = None
        self._probe: Proof | None = None
        self._on_nodes: Proof | None = None

    def close_gap(self, proof: Proof | None, cp_sat: CpSatTurns | None) -> Proof | None:
        """Advances that proof, or a new one, until the gap is closed or a limit is reached."""
        if not self._gap():
            return None
        proof = proof or self._proof(lead=1, merge=not self._minimise_cost)
        work, turn = FIRST_SLICE, 0
        proof.advance(work)
        while self._is_open():
            turn += 1
            if turn <= _EARLY_TURNS and not self._minimise_cost and proof.branches_on_labels():
                self._anneal(_ANNEALING)
            if turn == _FIRST_COST_BOUND and not self._minimise_cost:
                _bound_cost(self._problem, self._best, self._limits)
            work = min(2 * work, SLICE)
            proof.advance(work * self._threads, self._threads)
            if turn % SIDE_WORK_EVERY or not self._gap():
                continue
            self._improve()
            self._tighten_bound()
            if self._gap() and proof.branches_on_labels():
                self._try_nodes()
            if cp_sat and self._gap() and turn >= FIRST_CP_SAT_TURN and turn.bit_count() == 1:
                cp_sat.take_turn(self._problem, effort=turn * SLICE / 1e9)
        return proof

    def _gap(self) -> int:
        best = self._best
        return best.cost - best.min_cost if self._minimise_cost else best.max_size - best.size

    def _is_open(self) -> bool:
        return self._gap() > 0 and self._limits.allow_more()

    def _proof(self, lead: int, *, on_nodes: bool = False, merge: bool = False) -> Proof:
        return Proof(
            self._problem,
            self._best,
            self._limits,
            minimise_cost=self._minimise_cost,
            lead=lead,
            on_nodes=on_nodes,
            merge=merge,
        )

    def _anneal(self, work: int) -> None:
        """Runs the label annealing for `work`, and again for as long as the clique grows."""
        best, size = self._best, 0
        while size < best.size and LabelAnnealing.suits(best) and self._is_open():
            size = best.size
            self._annealing = self._annealing or LabelAnnealing(self._problem, best)
            self._annealing.improve(work, self._limits)

    def _improve(self) -> None:
        best = self._best
        self._tabu = self._tabu or VertexTabu(self._problem, best, best.solution.nodes)
        self._tabu.improve(SLICE // 2, self._limits)
        self._anneal(SLICE // 2)

    def _try_nodes(self) -> None:
        """Advances a second proof that branches on nodes, in case the forecast is far out."""
        self._on_nodes = self._on_nodes or self._proof(lead=1, on_nodes=True)
        self._on_nodes.advance(SLICE // 2 * self._threads, self._threads)

    def _tighten_bound(self) -> None:
        """Probes for a clique far better than the best. That is refuted far sooner."""
        for _ in range(5):
            if (gap := self._gap()) < 2:
                return
            self._probe = self._probe or self._proof(lead=gap - gap // 4)
            if self._probe.advance(SLICE // 20 * self._threads, self._threads):
                self._probe = None
