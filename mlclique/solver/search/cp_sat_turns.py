"""What `auto` adds to the search: turns for CP-SAT, on the problems where it can be faster."""

from ..models.formulations import ModelTooLargeError, suits_lp
from ..models.task import ModelTask
from ..problem.plain import PlainProblem
from ..state.incumbent import Incumbent
from ..state.limits import SolveLimits

_MAX_EDGES = 50_000


class CpSatTurns:
    """Runs CP-SAT between slices of the search, until a turn improves nothing."""

    def __init__(self, best: Incumbent, limits: SolveLimits) -> None:
        self._best = best
        self._limits = limits
        self._helps = True

    def take_turn(self, problem: PlainProblem, effort: float) -> None:
        """Gives CP-SAT `effort` of its deterministic seconds, if the problem suits it."""
        best = self._best
        if not (self._helps and len(problem.edges) <= _MAX_EDGES and suits_lp(problem, best)):
            return
        before = best.solution, best.max_size, best.min_cost
        try:
            task = ModelTask(problem, best, None, self._limits, "cp-sat")
            task.solve_first_model("enhanced", effort)
        except ModelTooLargeError:
            self._helps = False
        self._helps &= before != (best.solution, best.max_size, best.min_cost)
        if not best.is_proven("cost"):
            best.model = None  # A result names CP-SAT only where that ended the proof.
