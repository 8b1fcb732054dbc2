"""The local searches, which find good cliques and prove nothing. See docs/search.md."""

from .. import _portable, native
from ..presolve.reductions import without_demands
from ..problem.plain import PlainProblem
from ..state.incumbent import Incumbent
from ..state.limits import SolveLimits
from .proof import SLICE

LARGE_FOR_TABU = 1024
"""Nodes. Beyond this, the tabu search on nodes sees one neighbourhood at a time."""
_VERY_LARGE = 100
"""Nodes. The tabu search takes many slices just to grow a larger clique, and those don't count."""


class LocalSearch:
    """A native local search that reports to an incumbent, and can be taken up again."""

    def __init__(
        self,
        search: _portable.VertexTabu | _portable.LabelAnnealing | _portable.LeafTabu,
        best: Incumbent,
    ) -> None:
        self._search = search
        self._best = best
        self._seen: tuple[list[int], int] = [], 0

    def improve(self, work: int, limits: SolveLimits, *, strictly: bool = False) -> None:
        """Searches on for about `work`. Unless `strictly`, a very large clique may grow on."""
        while True:
            self._search.run(min(work, SLICE))
            found = self._search.best
            if strictly or len(found.clique) <= max(len(self._seen[0]), _VERY_LARGE):
                work -= SLICE
            if (found.clique, found.cost) != self._seen:
                self._seen = found.clique, found.cost
                self._offer(found)
            limits.report_progress()
            if work <= 0 or self._best.optimal or not limits.allow_more():
                return

    def _offer(self, found: _portable.Found) -> None:
        self._best.offer(found.clique, found.labels)


class VertexTabu(LocalSearch):
    """The tabu search over nodes. It begins with as many of the `start` nodes as it can."""

    def __init__(self, problem: PlainProblem, best: Incumbent, start: list[int]) -> None:
        if start:
            linked = problem.linked_nodes()
            start = [node for node in start if linked[node]]
        graph = native.graph_of(without_demands(problem))
        super().__init__(
            native.code.VertexTabu(graph, problem.budget, problem.required, start), best
        )


class LabelAnnealing(LocalSearch):
    """The local search over sets of labels. It begins with those of the best clique."""

    def __init__(self, problem: PlainProblem, best: Incumbent) -> None:
        graph, start = native.graph_of(problem), best.solution.labels
        weights = [] if best.question.weights is None else best.question.weights.tolist()
        search = native.code.LabelAnnealing(graph, problem.budget, problem.required, start, weights)
        super().__init__(search, best)

    @staticmethod
    def suits(best: Incumbent) -> bool:
        """Whether the best clique has far fewer labels than nodes, so that labels are the key."""
        return 3 * len(best.solution.labels) <= 2 * best.size


class LeafTabu(LocalSearch):
    """The tabu search for a larger clique on the labels of the best one."""

    def __init__(self, problem: PlainProblem, best: Incumbent) -> None:
        self.labels = best.solution.labels
        search = native.code.LeafTabu(
            native.graph_of(problem), problem.required, best.solution.nodes, self.labels, best.cost
        )
        super().__init__(search, best)

    def _offer(self, found: _portable.Found) -> None:
        if len(found.clique) > self._best.size:
            super()._offer(found)


def usual_work(problem: PlainProblem) -> int:
    """The work for a first clique: little on a small graph, and about one pass over a large one."""
    edges = len(problem.edges)
    return min(400 * edges, 3_000_000 + 10 * edges)
